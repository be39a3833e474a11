"""The homework of docs/teaching.md, worked from its questions and held against its answers."""

import re
from urllib.parse import parse_qsl

import networkx as nx
import numpy as np
import pytest

from sipso.engine.tuning import INERTIA, PULL
from sipso.studies.execute import make_run
from sipso.views.player.spec import SceneSpec
from sipso.views.stability import most_pull
from tests.engine.test_rules import plain_step
from tests.harness import ROOT
from tests.test_challenges import LESSONS, opened
from tests.test_lessons import runs_of

pytestmark = pytest.mark.pinned
GUIDE = (ROOT / "docs/teaching.md").read_text("utf-8")
HOMEWORK = re.findall(r"(?m)^\| \d+ \| (.*) \| (.*) \|$", GUIDE)
QUESTIONS = [question for question, _ in HOMEWORK]


def numbers(question):
    """Those of its words, and not of its link."""
    found = re.findall(r"(?<![\w.])−?\d+(?:\.\d+)?", re.sub("`.*?`", "", question))
    return [float(each.replace("−", "-")) for each in found]


def runs(question):
    return SceneSpec.read(dict(parse_qsl(re.search(r"\?(.*?)`", question)[1]))).runs


def steps(run, **changes):
    return make_run(run.changed(**changes)).steps_to_goal


def landing(bests, draws, kc):
    """Of the first question's particle, by the rules that the engine is tested against."""
    x, v, w = numbers(QUESTIONS[0])[:3]
    assert w == INERTIA
    count = len(bests)
    x, v, p = np.full((count, 1), x), np.full((count, 1), v), np.array(bests)[:, None]
    draws = np.tile(np.array(draws)[:, None], (count, 1, 1))
    last_leads = -np.arange(count)
    moved, _ = plain_step(x, v, p, last_leads, nx.complete_graph(count), kc, True, draws, -99, 99)
    return f"{moved[0, 0]:.2f}"


def a_non_hubs_step(question):
    given = np.array(numbers(question))
    return landing(given[3:5], given[5:] / PULL, kc=1)


def a_hubs_step(question):
    bests, weights = np.reshape(numbers(question), (2, -1))
    return landing(bests, weights / (2 * PULL), kc=0)


def a_non_hubs_edge(question):
    return " and ".join(f"{most_pull(w, 2):.2f}" for w in numbers(question))


def fewest_informers(question):
    w, pull = numbers(question)
    return str(next(n for n in range(1, 50) if pull < most_pull(w, n)))


def inertias_that_arrive(question):
    first, second, last = numbers(question)
    tried = np.arange(first, last + 1e-9, second - first).round(2).tolist()
    return " and ".join(str(w) for w in tried if steps(*runs(question), inertia=w))


def hubs_against_random(question):
    return " and ".join(str(steps(*runs(question), informed=who)) for who in ("hubs", "random"))


def who_wins_centred_and_shifted(question):
    def first(shifted):
        return min(runs(question), key=lambda run: steps(run, shifted=shifted) or np.inf)

    return ", then ".join(first(shifted).algorithm.upper() for shifted in (False, True))


def slug(question):
    return re.search(r"lesson=([\w-]+)", question)[1]


def pulls_that_need_no_momentum(question):
    own, rule = runs_of(slug(question))[0], re.search("`(v = .*?)`", question)[1]
    found = [c for c in numbers(question) if steps(own, rule=rule.replace("c*", f"{c}*"))]
    return "only " + " and ".join(f"{c:g}" for c in found)


def draws_that_can_go(question):
    own, (half,) = runs_of(slug(question))[0], numbers(question)
    ways = {"r1": "r1", "r2": "r2", "both": "r1|r2"}
    ends = {way: steps(own, rule=re.sub(ways[way], str(half), own.rule)) for way in ways}
    good, bad = ([way for way in ways if bool(ends[way]) == side] for side in (True, False))
    return f"{' and '.join(good)}, but not {' or '.join(bad)}"


def a_rule_that_beats_the_textbook(question):
    rule = "v = 0.85*v + r1*(p - x) + r2*(g - x)"
    return f"any that opens as {opened(LESSONS[slug(question)], rule=rule)['title']}, like `{rule}`"


WORKINGS = [
    a_non_hubs_step,
    a_hubs_step,
    a_non_hubs_edge,
    fewest_informers,
    inertias_that_arrive,
    hubs_against_random,
    who_wins_centred_and_shifted,
    pulls_that_need_no_momentum,
    draws_that_can_go,
    a_rule_that_beats_the_textbook,
]


@pytest.mark.parametrize(("working", "row"), list(zip(WORKINGS, HOMEWORK, strict=True)))
def test_the_guides_answer_is_right(working, row):
    question, answer = row
    assert working(question) == answer
