"""Links come from strangers: any mix of words gives a page, with notices at worst."""

import random
import re

import pytest
from streamlit.testing.v1 import AppTest

from sipso.dashboard.layout.pages import PAGES
from tests.harness import ROOT, scene_asked_for

VALUES = {
    "function": ["f4", "himmelblau", "formula", "slide", "route", "masts"],
    "formula": ["x*y*z", "sum(x)", "sqrt(-1-x^2)", "1/0*x", "-1/abs(x)", "0*x"],
    "bounds": ["0:1", "1:1", "0:1,0:2,0:3", "-1e300:1e300"],
    "goal": ["0", "-1e300"],
    "maximize": ["1"],
    "algorithm": ["gpso", "lfipso", "slpso", "sfpso", "de", "random-search", "own"],
    "rule": ["v = w*v + r1*(g - x)", "x = 0/0", "v = 9*v + mean(q)", "x = p + randn()*k"],
    "hub_rule": ["v = mean(q - x)", "v = 0"],
    "kc": ["adaptive", "-1", "0", "900"],
    "switch": ["0:3", "2:adaptive", "900:2"],
    "seed": ["0", "4294967295"],
    "network": ["karate", "ring", "complete", "star", "random", "2:0-1", "4:", "file"],
    "particles": ["5", "23"],
    "dimensions": ["2", "9"],
    "rotated": ["true"],
    "include_self": ["no"],
    "inertia": ["0.9:0.4", "1.5", "0"],
    "walls": ["bounce", "redraw"],
    "informed": ["random", "least-linked"],
    "axes": ["learned"],
    "view": ["pca", "2,1", "3,9", "all"],
    "rocks": ["none", "0:0:3,10:0:3"],
    "at": ["0", "3"],
    "present": ["1"],
    "lanes": [
        "slpso,gpso",
        "sipso:adaptive,sipso:99,sipso",
        "sipso,sipso",
        "gpso:3,lpso",
        "own,own:2",
    ],
    "functions": ["f1,decoy", "formula,f2", "masts,route"],
    "algorithms": ["slpso", "sipso,sipso:5,gpso", "lpso,sipso:adaptive", "own,gpso,de"],
    "lesson": ["who-talks-to-whom", "finding-kc", "do-not-trust-one-run"],
}
JUNK = ["", " ", "-7", "1e99", "<b>", "1,,2", "٣", "a" * 3000]


@pytest.mark.parametrize("name", [name for name in PAGES if name != "paper"])
def test_no_link_breaks_a_page(name):
    dice = random.Random(name)
    for _ in range(25):
        words = {"iterations": dice.choice(["1", "12"]), "runs": "2"}
        for word in dice.sample(list(VALUES), 6):
            words[word] = dice.choice(JUNK if dice.random() < 0.15 else VALUES[word])
        app = AppTest.from_file(ROOT / "app.py", default_timeout=300).switch_page(
            PAGES[name].script
        )
        app.query_params.update(words)
        app.run()
        assert not app.exception and not app.error, words
        if name in ("explore", "compare"):
            # A bad word gives way to its default. Only these leave no study to draw.
            causes = "the last seed must be|for equal evaluations|Choose at least one function"
            refused = any(re.match(causes, said.value) for said in (*app.warning, *app.info))
            assert bool(app.get("plotly_chart")) != refused, words
        else:
            assert scene_asked_for(app)["lanes"], words
