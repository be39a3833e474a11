"""Notices on what a rule does, from rules as students type them."""

import json
import pickle
import re
import warnings

import numpy as np
import pytest

import sipso
from sipso.engine.typed.checks import check_rule
from sipso.engine.typed.examples import EXAMPLES, PAPER_HUB_RULE, PAPER_RULE
from sipso.engine.typed.probe import COUNT, Probe
from sipso.engine.typed.reader import read_rule
from sipso.errors import InputError
from sipso.lessons.reader import read_lessons
from sipso.problems.formula.tree import FormulaError
from sipso.runs.settings import Settings
from tests.engine.typed.flying import flight
from tests.engine.typed.test_reader import manuals_rules, mutated
from tests.engine.typed.test_spellings import TEXTBOOK
from tests.engine.typed.test_stepper import NUMPY
from tests.harness import ROOT

RUN = {"formula": "sum((x-2)^2)", "dimensions": 10, "iterations": 500}
CONSTRICTED = (
    "phi = c1 + c2; K = 2/abs(2 - phi - sqrt(phi^2 - 4*phi)); "
    "v = K*(v + c1*r1*(p - x) + c2*r2*(g - x))"
)


def report(text, **words):
    """B stands for the textbook's rule."""
    run = Settings.read(RUN | {"rule": re.sub(r"\bB\b", TEXTBOOK, text)} | words)
    return check_rule(read_rule(run.rule), run.conditions())


MISTAKES = {
    "v = w*v + c1*r1*(pbest - p) + c2*r2*(gbest - p)": (
        "c1*r1*(p - p) is always 0", "never looks at the particle's position"),
    "v = w*v + c1*r1*(p - x) + c2*r2*(g* - x)": ("where the origin is, through c2*r2*(g*(-x))",),
    "v = w*v + c1*r1*(p - x) + c2*r2*(g + x)": ("origin is, through c2*r2*(g + x)",),
    "v = w*v + c1*r1*p - x + c2*r2*g - x": ("origin",),
    "x = w*v + c1*r1*(p - x) + c2*r2*(g - x)": ("It gives a step, and not a place",),
    "A = 2*(1 - t)*(2*r1 - 1); x = g - A*abs(2*r2*g - x)": ("origin",),  # the grey wolf's
    "x = clip(x + r1*(g - x), -1, 1)": ("origin",),
    "T = 500; w = 0.9 - (0.5/T)*t; B": ("w goes only from 0.9 to 0.899",),
    "w = 0.9*0.99^t; B": ("w goes only from 0.9 to 0.891",),
    "a = exp(-0.01*t); w = 0.4 + 0.5*a; B": ("w goes only from 0.9 to 0.895",),
    "w = 0.9*0.99^t; c1 = 2.5 - 2*t; B": ("w goes only",),
    "w = 0.9*0.99999^iteration; B": ("in 500 iterations. Use t",),
    "v = (0.9 - t/1000)*v + r1*(g - x)": ("0.9 - t/1000 goes only from 0.9 to 0.899",),
    "v = 0.9*v - t*v/1000 + r1*(g - x)": ("The step hardly changes over the run",),
    "w = 0.9 - 0.5*k/500; B": ("k is the particle's degree",),
    "v = w*v + sum(rand()*(q - x))/k": ("has k + 1 terms",),
    "x = g +- abs(p - x)*log(1/r1)": ("sign(rand() - 0.5)", "drift towards lower"),
    "B + 0.1*rand()": ("drift towards higher",),
    CONSTRICTED: ("K is NaN (not a number), so nothing moves: sqrt(φ^2 - 4*φ) is the root",),
    "d = (g - x)/abs(g - x); v = w*v + d": ("d is NaN (not a number) in some steps",),
    "v = w*v + mean(ln(q - x))": ("v is NaN",),
    "M = 32767; v = w*v + c1*rand()/M*(p - x) + c2*rand()/M*(g - x)": ("pulls are next to",),
    "v = w*v + c1*r1*(p - x) + c2*mod(rand(), 100)/100*(g - x)": ("pull to g is next to nothing",),
    "v = w*v + c1*r1*(p - x) + c2*floor(r2)*(g - x)": ("c2*floor(r2)*(g - x) is always 0",),
    "y = p; v = r1*(y - p) + r2*(g - x)": ("r1*(y - p) is always 0",),
    "v = w*v + c1*r1*(x - p) + c2*r2*(x - g)": ("push the particle away",),
    "v = w*v": ("Nothing pulls",),
}  # fmt: skip


@pytest.mark.parametrize("text", MISTAKES)
def test_a_mistake_gets_its_notices_and_no_others(text):
    notices = report(text).notices
    assert len(notices) == len(MISTAKES[text]), notices
    for notice, words in zip(notices, MISTAKES[text]):
        assert words in notice and "\n" not in notice


def offered():
    lessons = read_lessons()[0]
    quoted = "".join(path.read_text("utf-8") for path in (ROOT / "sipso/lessons").glob("*.md"))
    return [
        PAPER_RULE, PAPER_HUB_RULE, *EXAMPLES.values(), *manuals_rules(),
        *(text for lesson in lessons for pair in lesson.rules.values() for text in pair if text),
        *re.findall(r"`([vx] = [^`]*)`", quoted),
    ]  # fmt: skip


SOUND = """
w = 0.6; B + 0.001*randn()
B + r3*(l - x)
w = 0.9*0.99^iteration; B
w = 0.5 + rand()/2; B
w = 0.9 - 0.03*k; B
w = 0.4 + 0.5*sin(pi*t); B
B; v = clip(v, -0.01, 0.01)
B + max(0, sign(0.01 - r3))*randn()
B + max(0, t - 0.99)*randn()
x = clip(x + w*v + r1*(g - x), -5, 5)
a = r1*p + (1 - r1)*g; x = a + sign(rand() - 0.5)*(1 - t/2)*abs(p - x)*log(1/r2)
x = (r1*p + r2*g)/(r1 + r2) + abs(p - g)*tan(pi*(r3 - 0.5))
x = x + exp(-(g - x)^2)*(g - x) + 0.2*(rand() - 0.5)
x = 0.7*x + 0.3*g + 0.1*randn()
v = w*v + sign(g - x)*r1
"""


@pytest.mark.parametrize("text", SOUND.strip().splitlines())
def test_a_sound_rule_gets_none(text):
    assert report(text).notices == ()


@pytest.mark.parametrize(
    "words",
    [
        {},
        {"bounds": "0.001:3"},
        {"bounds": "-1e-9:1e-9", "iterations": 1},
        {"bounds": "1e9:1.00000001e9", "iterations": 50_000},
        {"bounds": "-1e30:1e30", "network": "complete"},
        {"inertia": 0, "c1": 0, "c2": 0, "network": "star"},
        {"inertia": "0.9:0.4", "network": "ring"},
    ],
    ids=str,
)
def test_the_rules_that_we_offer_get_none_in_any_run(words):
    assert len(offered()) > 20
    for text in offered():
        assert report(text, **words).notices == (), text


def test_the_check_follows_the_run():
    assert report(CONSTRICTED, c1=2.05, c2=2.05) == ((), ("φ: 4.1", "K: 0.7298"), "")
    assert report(CONSTRICTED).nan_source == "K"
    assert report("v = sum(rand()*(q - x))/k", include_self=False).notices == ()
    assert "NaN" in report("v = g - x; v = v*sqrt(x)/sqrt(x)").notices[0]
    assert report("v = g - x; v = v*sqrt(x)/sqrt(x)", bounds="1:2").notices == ()


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("T = 500; w = 0.9 - (0.5/T)*t", ("T: 500", "w: 0.9 → 0.899")),
        ("w = 0.9 - 0.5*iteration/iterations", ("w: 0.9 → 0.4",)),
        ("w = 0.9 - 0.5*iteration", ("w: 0.9 → -249",)),
        ("w = 0.9 - t/1e5", ("w: 0.9 → 0.89999",)),
        ("w = 0.4 + 0.5*sin(pi*t)", ("w: 0.4 to 0.9",)),
        ("w = 1 - k/20", ("w: 0.3 to 0.9, by degree",)),
        ("w = 0.5 + rand()/2; unused = 3", ("w: random, about 0.5 to 1",)),
        ("c1 = abs(g - x)", ()),
    ],
)
def test_each_coefficient_is_shown_with_its_range(text, shown):
    assert report(f"{text}; B").ranges == shown


@pytest.mark.parametrize(
    "text", [*NUMPY, "mean(q - x) + sum(q)/k", "w*t + c1 - c2*iteration/iterations + l - g"]
)
def test_the_probe_works_a_rule_out_as_the_engine_does(text):
    run = flight(f"x = {text}", network="ring", size=2, iterations=40, inertia=(0.9, 0.4))
    flock, i = run.flock, np.arange(COUNT) % 14
    flock.low[:2], flock.high[:2], flock.status["iteration"] = -1e300, 1e300, 10
    flock.p[:] /= 80
    informers = flock.informers.reshape(14, 3)[i]
    states = {"x": flock.x[i, :1], "v": flock.v[i, :1], "p": flock.p[i, :1], "g": flock.best[0]}
    states |= {"l": flock.p[flock.choice[i], :1], "q": flock.p[informers, 0], "k": 2.0}
    states |= {"w": 0.775, "t": 0.25, "iteration": 10, "iterations": 40, "include_self": True}
    with np.errstate(all="ignore"):
        step = Probe(read_rule(f"x = {text}"), states | {"c1": 1.49609, "c2": 1.49609}).step
    landed = flock.x[:, 0] + np.nan_to_num(step[:14, 0], nan=0)
    np.testing.assert_allclose(landed.clip(-1e300, 1e300), run.ask()[:, 0], 1e-9, 1e-9)


def test_any_rule_that_reads_can_be_checked():
    run, checked = Settings.read({"algorithm": "own"}).conditions(), 0
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for text in [*mutated(500, seed=2), "v = 1/0", "x = 0/0", "v = -v\n" * 200]:
            try:
                rule = read_rule(text)
            except FormulaError:
                continue
            assert all(len(notice) < 300 for notice in check_rule(rule, run).notices)
            checked += 1
    assert checked > 30


FLAGS = [word for name, value in RUN.items() for word in (f"--{name}", value)]


def test_the_commands_say_how_a_rule_was_read_and_what_is_amiss(command, tmp_path):
    rules = ("--rule", "w = 0.9*0.99^t; v = w v + r1(gbest - x)", "--hub-rule", CONSTRICTED)
    run = command("run", *FLAGS, *rules, "--json")
    study = command("study", *FLAGS, *rules, "--runs", 2, "--workers", 1, "--out", tmp_path)
    for result in (run, study):
        lines = result.stderr.splitlines()
        assert lines.count("Non-hubs' rule read as w = 0.9*0.99^t; v = w*v + r1*(g - x)") == 1
        assert "Non-hubs' rule sets w: 0.9 → 0.891" in lines
        assert sum(line.startswith("Non-hubs' rule: w goes only") for line in lines) == 1
        assert sum(line.startswith("Hubs' rule: K is NaN") for line in lines) == 1
    hubs = json.loads(run.stdout)["hubs"]
    assert f"K was NaN in {hubs * 5_000:,} of 250,000 moves" in run.stderr


@pytest.mark.parametrize(
    "rules", [{"rule": TEXTBOOK}, {"rule": TEXTBOOK, "hub_rule": "x = g"}, {"hub_rule": "x = g"}]
)
def test_swarm_and_minimize_fly_a_typed_rule_as_a_link_does(rules):
    settings = Settings.read({"function": "sphere", "seed": 3, "iterations": 40} | rules)
    settings.fly(linked := settings.launch(), 40)
    swarm = pickle.loads(pickle.dumps(sipso.Swarm("sphere", seed=3, **rules).step(15)))
    assert swarm.step(25).best_value == linked.best_value
    assert sipso.minimize("sphere", seed=3, maxiter=40, **rules).fun == linked.best_value
    assert linked.best_value != sipso.Swarm("sphere", seed=3).step(40).best_value


@pytest.mark.parametrize("limit", [{"maxiter": 5}, {"maxfev": 20_000}])
@pytest.mark.parametrize("function", [("sphere",), (lambda x: x @ x, [(-1, 1)] * 2)])
def test_minimize_warns_once(function, limit):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        sipso.minimize(*function, rule="v = r1*(g* - x)", seed=1, **limit)
    assert sum("origin" in str(one.message) for one in caught) == 1


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"rule": TEXTBOOK, "algorithm": "sipso"}, "not both"),
        ({"rule": abs}, "Give a Python function as algorithm="),
        ({"hub_rule": "v = best - x"}, "hub rule, at character 5"),
    ],
)
def test_a_bad_keyword_is_refused(keywords, cause):
    with pytest.raises(InputError, match=cause):
        sipso.Swarm("sphere", **keywords)


def test_a_typed_rule_cannot_change_in_flight_and_the_name_stays_free_elsewhere():
    with pytest.raises(AttributeError, match="cannot change in flight"):
        sipso.Swarm("sphere", rule=TEXTBOOK).rule = "x = g"
    (swarm := sipso.Swarm("sphere")).rule = "my note"
    assert swarm.rule == "my note"


def test_bests_that_cancel_are_not_said_to_push():
    assert "push" not in str(report("x = x + r1*sign(g - p)"))
    assert "push" in str(report("x = x + r1*(x - g)"))
