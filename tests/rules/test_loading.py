"""What of a file is run, which of its functions are rules, and what they are told."""

import os
import pickle
import runpy
import sys
import warnings

import numpy as np
import pytest

import sipso
from sipso.loading.statements import needed
from sipso.runs.algorithms import RULES_VARIABLE, rule_files
from sipso.runs.guard import trial
from sipso.runs.rule_files import read_rule_files
from sipso.runs.settings import Settings
from sipso.studies.execute import every_iteration, make_run
from sipso.views.player.export import standalone
from sipso.views.player.score import trials
from sipso.views.player.spec import SceneSpec
from sipso.views.tables import measures_csv, particles_csv
from tests.harness import ROOT
from tests.rules.test_files import GOOD, written
from tests.rules.test_marking import PSO, STEP

RULE = "def rule(swarm):\n    return np.array(TABLE) * w\n"


@pytest.mark.parametrize(
    ("kept", "dropped"),
    [
        ("import numpy as np", "import matplotlib.pyplot as plt\nplt.plot(TABLE)"),
        ("half = 0.5\nw = half * 2", "other = w * 2\nprint(w, TABLE)"),
        ("TABLE = []\nfor i in range(3):\n    TABLE.append(i)", "for i in TABLE:\n    print(i)"),
        ("TABLE[0] = 1\nnp.random.shuffle(TABLE)", "best = run(rule)\nnp.save('a', best)"),
        ("def fill(t):\n    t[0] = 1\nfill(TABLE)", "def show(t):\n    print(t)\nshow(TABLE)"),
        ("def start():\n    global w\n    w = 1\nstart()", "def main():\n    run(rule)\nmain()"),
        ("np.random.seed(1)", "def own():\n    np.random.seed(2)\nown()"),
        ("w = 0.7", "for w in (0.4, 0.9):\n    run(rule)"),
        ("rule.calls = 0\nw = tuned(rule)", "swarm = Swarm(algorithm=rule)\nswarm.step(9)"),
        ("from numpy import *", "if __name__ == '__main__':\n    w = input()"),
    ],
    ids=range(10),
)
def test_a_demo_is_left_out_and_what_sets_the_rule_up_is_not(kept, dropped):
    start = f"import numpy as np\n{RULE}"
    text = f"{start}{kept}\n{dropped}\n"
    body = needed("a.py", text, frozenset({"rule"}))
    lines = {n for one in body for n in range(one.node.lineno, one.node.end_lineno + 1)}
    assert lines == set(range(1, f"{start}{kept}".count("\n") + 2))


CALL = "    def __call__(self, s):\n        return s.leader_bests\n"
PLAIN = "def pso(s, w=1):\n    return w * s.leader_bests\n"


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        (f"def sphere(x):\n    return x @ x\ndef plot(history): ...\n{PLAIN}", ["pso"]),
        (f"{PLAIN}def mine(swarm):\n    return swarm.positions + pso(swarm)\n", ["mine"]),
        (f"{PLAIN}def slow(s):\n    return pso(s, 0.4)\n", ["pso", "slow"]),
        (f"from functools import partial\n{PLAIN}slow = partial(pso, w=0.4)", ["pso", "slow"]),
        ("def made(w):\n    return lambda s: w * s.own_bests\nslow = made(0.4)", ["slow"]),
        (f"class Mine:\n{CALL}mine_again = Mine()", ["mine"]),
        (f"class Mine:\n    def __init__(self, w): ...\n{CALL}slow = Mine(0.4)", ["slow"]),
        (f"class Mine:\n{CALL}class Child(Mine): ...", ["mine", "child"]),
        (f"class P:\n    def go(self):\n        self.positions\ndef run(f):\n    P()\n{PLAIN}",
         ["pso"]),
        ("globals()['odd'] = lambda swarm: swarm.own_bests", ["odd"]),
        (f"a, b = 1, 2\n{PLAIN}", ["pso"]),
        (f"{PLAIN}def report(swarm):\n    print(swarm.best_position)", ["pso"]),
        (f"import numba\n@numba.njit(cache=True)\ndef one():\n    return 1\nw = one()\n"
         f"{PLAIN.replace('w=1', 'w=w')}", ["pso"]),
        ("import sipso\nlog = []\ndef pso(swarm):\n    log.append(1)\n    return swarm.own_bests\n"
         "sipso.Swarm('sphere', algorithm=pso).step(2)\nprint(log.pop())", ["pso"]),
    ],
    ids=range(14),
)  # fmt: skip
def test_which_functions_are_rules(tmp_path, monkeypatch, text, rules):
    monkeypatch.setenv(RULES_VARIABLE, str(written(tmp_path, mine=text) / "mine.py"))
    assert list(rule_files().algorithms) == rules
    for name in rules:
        assert np.isfinite(make_run(Settings.read({"algorithm": name, "iterations": 2})).best_value)


def test_a_helper_is_not_marked_in_place_of_the_broken_file_that_imports_it(tmp_path):
    files = {
        "one/pso": "from utils import pso\ndef (",
        "one/utils": PLAIN,
        "two": "import tool\n" + PSO,
    }
    found = read_rule_files(written(tmp_path, **files, tool="def double(a):\n    return 2 * a"))
    assert list(found.algorithms) == ["my_pso"]
    assert [str(fault)[:14] for fault in found.faults] == ["pso.py, line 2"]


def test_packages_relative_imports_and_an_edit_of_a_helper(tmp_path, monkeypatch):
    files = {
        "one/src/mine": "from .own import W\ndef pso(swarm):\n    from lib.deep import V\n"
        "    return swarm.leader_bests * W / V\n",
        "one/src/own": "W = 2\nprint(1 / 0)",
        "one/lib/deep": "from . import other\nV = other.V",
        "one/lib/other": "V = 2",
    }
    monkeypatch.setenv(RULES_VARIABLE, str(written(tmp_path, **files)))
    before = Settings.read({"algorithm": "pso", "iterations": 2})
    assert not trial(before).failure
    written(tmp_path, **{"one/lib/other": "V = 2\nV = V / 0"})
    rule_files(afresh=True)
    after = Settings.read(before.values())
    assert after.method.source != before.method.source
    assert "(other.py, line 2)" in trial(after).failure


def test_a_file_never_runs_in_the_programs_own_process(tmp_path, monkeypatch):
    log = tmp_path / "processes"
    note = f"    import os; print(os.getpid(), file=open({str(log)!r}, 'a'))\n    return"
    monkeypatch.setenv(
        RULES_VARIABLE, str(written(tmp_path, mine=GOOD.replace("    return", note)))
    )
    run = Settings.read({"algorithm": "pull", "iterations": 3})
    for work in (make_run, every_iteration, measures_csv, particles_csv, trials):
        work(run)
    standalone(SceneSpec(run, view="pca"))
    assert log.read_text() and str(os.getpid()) not in log.read_text().split()


def changed(*pairs, before=""):
    text = PSO
    for old, new in zip(pairs[::2], pairs[1::2]):
        assert old in text
        text = text.replace(old, new)
    return f"import numpy as np\n{before}{text}"


DRAW = "swarm.rng.random((2, *swarm.positions.shape))"
CASES = {
    "sound": (changed(), []),
    "walls written in": (changed("x + v", "np.clip(x + v, -100, 100)"), []),
    "a few fresh points": (
        changed("x + v", "np.where(r1 < 0.05, swarm.rng.uniform(-100, 100, x.shape), x + v)"), []),
    "a generator from the seed": (
        changed("swarm.rng.", "np.random.default_rng(swarm.rng.integers(999))."), []),
    "a velocity": (changed("x + v", "v"), ["return a velocity"]),
    "shrinks": (changed("x + v", "0.9 * x + v"), ["where the origin is"]),
    "pushes": (changed("swarm.own_bests - x", "x - swarm.own_bests",
                       "swarm.best_position - x", "x - swarm.best_position"), ["push"]),
    "no pull": (changed("x + v", "x + swarm.velocities"), ["Nothing pulls"]),
    "weak": (changed(DRAW, f"{DRAW} / 32767"), ["next to nothing"]),
    "still": (changed("x + v", "x"), ["Nothing moves"]),
    "drifts": (changed("x + v", "swarm.best_position + abs(v)"), ["higher coordinates"]),
    "numpy's": (changed("swarm.rng.", "np.random."), ["seed"]),
    "numpy's, seeded": (changed("swarm.rng.", "np.random.", before="np.random.seed(1)\n"),
                        ["seed"]),
    "scipy's": (changed(DRAW, "uniform.rvs(size=2)", before="from scipy.stats import uniform\n"),
                ["seed"]),
    "a default": (changed("(swarm):", "(swarm, own=np.random.default_rng(1)):",
                          "swarm.rng.", "own."), ["seed"]),
    "an unseeded velocity": (changed("swarm.rng.", "np.random.default_rng().", "x + v", "v"),
                             ["return a velocity", "seed"]),
}  # fmt: skip


@pytest.mark.parametrize("case", CASES)
def test_notices_from_a_file_and_from_swarm(tmp_path, monkeypatch, case):
    text, expected = CASES[case]
    path = written(tmp_path, mine=text) / "mine.py"
    monkeypatch.setenv(RULES_VARIABLE, str(path))
    loaded = trial(Settings.read({"algorithm": "my_pso", "function": "sphere"})).notices
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        sipso.Swarm("sphere", algorithm=runpy.run_path(path)["my_pso"], seed=1)
    for said in (loaded, [str(one.message) for one in given]):
        assert len(said) == len(expected) and all(map(str.__contains__, said, expected)), said


def test_a_draw_that_comes_late_is_found_by_flying_twice(tmp_path, monkeypatch):
    text = changed("x + v", "x + v + (np.random.rand() if swarm.iteration == 50 else 0)")
    monkeypatch.setenv(RULES_VARIABLE, str(written(tmp_path, mine=text)))
    assert "follow the seed" in trial(Settings.read({"algorithm": "my_pso"})).notices[0]


def test_of_the_examples_only_the_grey_wolf_gets_a_notice(monkeypatch):
    monkeypatch.setenv(RULES_VARIABLE, str(ROOT / "examples/rules.py"))
    said = {name: trial(Settings.read({"algorithm": name})) for name in rule_files().algorithms}
    assert [name for name, one in said.items() if one.notices or one.failure] == ["grey_wolf"]
    assert len(said) == 3 and "where the origin is" in said["grey_wolf"].notices[0]


@pytest.mark.filterwarnings("ignore:The ")
@pytest.mark.parametrize(
    "trace",
    ["global n; n += 1", "seen.append(1); n = len(seen)", "add(1); n = len(seen)",
     "my_pso.n = n = getattr(my_pso, 'n', 0) + 1", "n = next(counter)", "n = own.random()",
     "n = np.random.rand()", "n = nested()"],
)  # fmt: skip
def test_checking_a_given_rule_changes_no_run(tmp_path, monkeypatch, trace):
    text = (
        "import itertools, numpy as np\nnp.random.seed(1)\nn, seen = 0, []\nadd = seen.append\n"
        "counter, own = itertools.count(), np.random.default_rng(1)\n"
        "def outer(k):\n    def inner():\n        nonlocal k\n        k += 1\n        return k\n"
        "    return inner\nnested = outer(0)\n"
        f"def my_pso(swarm):\n    {trace}\n{STEP}    return x + v + n\n"
    )

    def flown():
        rule = runpy.run_path(written(tmp_path, mine=text) / "mine.py")["my_pso"]
        return sipso.Swarm("sphere", algorithm=rule, seed=1).step(2).positions

    checked = flown()
    monkeypatch.setattr("sipso.engine.swarm.notices_on_given", lambda _: [])
    assert np.array_equal(checked, flown())


def test_the_state_has_the_settings_and_the_neighbours():
    seen = []

    def watch(swarm):
        seen.append((swarm.inertia, swarm.c1, swarm.c2, swarm.iterations, swarm.neighbours))
        return swarm.leader_bests

    swarm = sipso.Swarm("sphere", algorithm=watch, inertia=(0.9, 0.4), c1=1, iterations=10, seed=1)
    swarm.step(2).c2 = 2
    swarm.step()
    assert np.allclose([one[:4] for one in seen[::2]], [[0.9, 1, 1.49609, 10], [0.8, 1, 2, 10]])
    links = {(i, int(j)) for i, near in enumerate(seen[0][4]) for j in near}
    assert links == {pair for a, b in swarm.edges.tolist() for pair in ((a, b), (b, a))}


def remembering(swarm):
    """Half way between my last two leaders. Its memory holds a whole state."""
    last, swarm.memory["last"] = swarm.memory.get("last", swarm), swarm._replace(memory=None)
    return (last.leader_bests + swarm.leader_bests) / 2 + swarm.rng.random(swarm.positions.shape)


@pytest.mark.pinned
@pytest.mark.filterwarnings("ignore:The ")
def test_a_swarm_that_a_release_pickled_with_its_rule_flies_on():
    stored = pickle.loads((ROOT / "tests/data/release-d61be22/python-rule.pickle").read_bytes())
    fresh = sipso.Swarm("sphere", algorithm=remembering, seed=1, dimensions=3, particles=8)
    assert np.array_equal(stored.step(3).positions, fresh.step(6).positions)


PULL = "def rule(swarm):\n    x = swarm.positions\n    return x + ({}) * (swarm.leader_bests - x)\n"
TOOLS = (
    "P = {'w': 0.1}\nQ = [0.1]\nsame = Q\nsame[0] = 0.6\n"
    "def put(w):\n    P['w'] = w\ndef get():\n    return P['w']\n"
)
HIDDEN = {
    "another name": ("P = {'w': 0.1}\nmine = P\nmine['w'] = 0.6", "P['w']"),
    "a loop's name": ("T = [[0.1], [0.2]]\nfor row in T:\n    row[0] *= 3", "T[1][0]"),
    "a view": ("T = np.ones(4)\nhalf = T[:2]\nhalf *= 0.6", "T[0]"),
    "a result": ("T = [0.6, 0.1]\nlast = T.pop()", "T[-1]"),
    "a registry": ("T = [float]\ndef add(f):\n    T.append(f)\n@add\ndef f():\n    return 0.6",
                   "T[-1]()"),
    "an object": ("from dataclasses import dataclass\n@dataclass\nclass C:\n    w: float = 0.1\n"
                  "    def put(self, w):\n        self.w = w\n        return self\n"
                  "c = C()\nprint(c.put(0.6))", "c.w"),
    "a class": ("class C:\n    w = 0.1\n    def __init__(self):\n        type(self).w = 0.6\nC()",
                "C.w"),
    "a closure": ("def made(w):\n    def put(v):\n        nonlocal w\n        w = v\n"
                  "    return put, lambda: w\nput, get = made(0.1)\nput(0.6)", "get()"),
    "a module": ("import tools\ntools.put(0.6)", "tools.P['w']"),
    "imported": ("from tools import get, put\nput(0.6)", "get()"),
    "within a helper": ("from tools import Q", "Q[0]"),
    "a generator": ("g = np.random.default_rng(1)\na = g.random()\nw = g.random()", "w"),
    "numpy's": ("np.random.seed(1)\na = np.random.rand()\nw = np.random.rand()", "w"),
    "a match": ("w = 0.1\nmatch 0.6:\n    case w: pass", "w"),
    "decorated": ("import functools\ndef half(f):\n    @functools.wraps(f)\n    def g(*a):\n"
                  "        return f(*a) / 2\n    return g\n@half", "0.6"),
}  # fmt: skip


@pytest.mark.filterwarnings("ignore:The ")
@pytest.mark.parametrize("case", HIDDEN)
def test_a_rule_flies_as_plain_python_makes_it(tmp_path, monkeypatch, case):
    before, weight = HIDDEN[case]
    text = f"import numpy as np\n{before}\n{PULL.format(weight)}"
    path = written(tmp_path, mine=text, tools=TOOLS) / "mine.py"
    monkeypatch.setenv(RULES_VARIABLE, str(path))
    monkeypatch.syspath_prepend(tmp_path)
    values = {"function": "sphere", "seed": 1, "iterations": 5}
    plain = sipso.Swarm(algorithm=runpy.run_path(path)["rule"], **values).step(5)
    sys.modules.pop("tools", None)
    assert list(rule_files().algorithms) == ["rule"]
    assert make_run(Settings.read(values | {"algorithm": "rule"})).best_value == plain.best_value


@pytest.mark.parametrize(("after", "notices"), [("", 1), ("w = 0.7", 0)])
def test_a_trial_that_changes_a_setting_gets_a_notice(tmp_path, after, notices):
    text = (
        f"import sipso\nw, log = 0.7, []\n{PULL.format('w')}for w in (0.4, 0.9):\n"
        f"    sipso.Swarm('sphere', algorithm=rule).step(2)\n{after}"
    ).replace("    return", "    log.append(1)\n    return")
    said = read_rule_files(written(tmp_path, mine=text)).entries["rule"].notices
    assert [one[:44] for one in said] == ["mine.py, line 7 tries the rule and changes w"] * notices


def test_each_file_sets_up_its_own_logging(tmp_path):
    text = "import logging\nlogging.basicConfig(level='INFO')\nlogging.info('I am {}')\n" + PLAIN
    for name in "abcde":  # more than there are idle workers
        found = read_rule_files(written(tmp_path / name, mine=text.format(name)))
        assert found.entries["pso"].printed == f"INFO:root:I am {name}\n"
