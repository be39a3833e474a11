"""Functions to optimise from a Python file, in commands, stored studies and pages."""

import json
import shlex
import shutil

import numpy as np
import pytest

import sipso
from sipso.errors import InputError
from sipso.runs.algorithms import RULES_VARIABLE, SECONDS_VARIABLE
from sipso.runs.functions import PROBLEMS_VARIABLE, loaded_functions, offering, problem_files
from sipso.runs.settings import Settings
from sipso.studies.command import study_command
from sipso.studies.execute import make_run
from sipso.studies.rows import read_runs
from sipso.views.player.scene import build_scene
from tests.harness import ROOT, scene_asked_for
from tests.rules.test_files import written
from tests.rules.test_pages import opened
from tests.test_study_pages import cells
from tests.test_study_pages import opened as opened_study

KINKED = '''import numpy as np
def kinked(x):
    """A bowl with a step in it."""
    if x[0] > 2:
        return 50.0
    return float(np.sum((x - 1) ** 2)) + 3 * x[1]
'''


@pytest.fixture(autouse=True)
def load(monkeypatch, tmp_path):
    for name in (RULES_VARIABLE, SECONDS_VARIABLE, PROBLEMS_VARIABLE):
        monkeypatch.setenv(name, "")

    def load(text):
        path = written(tmp_path / "own", mine=text) / "mine.py"
        monkeypatch.setenv(PROBLEMS_VARIABLE, str(path))
        problem_files(afresh=True)
        return path

    return load


def kinked(x):
    return 50.0 if x[0] > 2 else float(np.sum((x - 1) ** 2)) + 3 * x[1]


@pytest.mark.parametrize("algorithm", ["sipso", "slpso", "de"])
def test_it_is_the_run_that_swarm_makes(command, load, algorithm):
    words = "--bounds=-3:4", "--dimensions", 3, "--iterations", 40, "--algorithm", algorithm
    ended = json.loads(command("run", "--problems", load(KINKED), *words, "--json").stdout)
    swarm = sipso.Swarm(kinked, [(-3, 4)] * 3, algorithm=algorithm, seed=1, iterations=40).step(40)
    assert (ended["function"], ended["best_value"]) == ("kinked", swarm.best_value)


def test_which_functions_join_and_with_what_box(load):
    load(
        "from functools import partial\nBOUNDS = (-1, 3)\nimport not_needed\n"
        "def stress(x): return x\ndef cost(x, k=1): return k * sum(stress(x))\n"
        "cost.bounds, cost.goal = [(0, 1), (2, 3), (4, 5)], 6.5\n"
        "def sphere(x, y): return x * x + y * y\ndef scaled(a, b): ...\ndef rule(swarm): ...\n"
        "def made(k):\n    return lambda x: k * x[0]\nsteep = made(2)\nresult = input()\n"
    )
    assert loaded_functions() == ["cost", "your_sphere", "steep"] and not problem_files().faults
    cost, sphere, steep = (
        Settings.read({"function": name, "bounds": "7:8", "dimensions": 4, "iterations": 60})
        for name in loaded_functions()
    )
    assert (cost.size, cost.target, sphere.size, steep.size) == (3, 6.5, 2, 4)
    ends = [make_run(run).best_value for run in (cost, sphere, steep, steep.changed(maximize=True))]
    assert ends == pytest.approx([6, 0, -2, 6], abs=1e-4)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("def f(:", "mine.py, line 1: SyntaxError"),
        ("x = 1", "has no function to optimise"),
        ("def f(x): ...\nbounds = [(0, 1), (0, missing)]", "mine.py, line 2: NameError"),
        ("def f(x): ...\nf.bounds = [(1, 0), (2, 3), (4, 5)]", "low ≤ high"),
        ("def f(x, y): ...\nf.dimensions = 3", "disagree"),
        ("def f(x):\n    return x[5]", "(mine.py, line 2) failed at ("),
        ("def f(x):\n    return x", "must return one number; got shape (2,)"),
        ("def f(x):\n    while True: pass", "function f (mine.py, line 2) was stopped after 0.3 s"),
    ],
    ids=range(8),
)
def test_a_fault_names_its_cause(command, load, text, said):
    result = command("run", "--problems", load(text), "--rule-seconds", 0.3)
    assert result.exit_code == 1 and said in result.stderr


def test_noise_follows_the_seed(load):
    load("import numpy as np\ndef noisy(x):\n    return x @ x + np.random.rand()")
    run = Settings.read({"function": "noisy", "iterations": 5})
    assert make_run(run).best_value == make_run(run).best_value


def test_the_landscape_is_the_functions_and_blank_where_it_fails(load):
    load("def f(x):\n    assert x[0] < 4\n    return x[0] + 10 * x[1]")
    problem = Settings.read({"function": "f"}).problem()
    grid = problem.slices(np.zeros((1, 2)), np.eye(2), np.array([[5.0, 1.0]]), 3)[0]
    np.testing.assert_equal(grid, [[-15, -10, np.nan], [-5, 0, np.nan], [5, 10, np.nan]])
    load(KINKED)
    (lane,) = build_scene((Settings.read({"function": "kinked", "iterations": 30}),)).content[
        "lanes"
    ]
    assert lane["tiles"] and lane["whole"]["levels"].min() >= 0


def test_a_link_cannot_load_one(load):
    path = str(load(KINKED))
    for words in ({"problems": path}, {"function": path}, {"objective": path}):
        with pytest.raises(InputError):
            Settings.read(words, on_page=True)


def test_callables_are_known_only_while_they_are_offered():
    with offering([kinked, lambda x: x[0], "f1"], [lambda swarm: swarm.positions - 9]) as names:
        assert names == (["kinked", "lambda", "f1"], ["lambda"])
        run = Settings.read({"function": "lambda", "algorithm": "lambda", "iterations": 3})
    assert make_run(run.changed(seed=2)).best_value == -5
    with pytest.raises(InputError, match="function must be one of"):
        Settings.read({"function": "kinked"})


def test_data_beside_the_file_and_helpers_beside_a_rules(load, tmp_path, monkeypatch):
    late = "def rule(swarm):\n    from far import STEP\n    return swarm.positions - STEP"
    rules = written(tmp_path / "rules", mine=late, far="STEP = 20")
    monkeypatch.setenv(RULES_VARIABLE, str(rules / "mine.py"))
    (written(tmp_path / "own", near="K = 2") / "data.txt").write_text("7")
    load(
        "from pathlib import Path\nDATA = [0]\nsame = DATA\n"
        "same[0] = int(Path(__file__).with_name('data.txt').read_text())\n"
        "def f(x):\n    from near import K\n    return K * x[0] + DATA[0]"
    )
    run = Settings.read({"function": "f", "algorithm": "rule", "iterations": 2})
    assert make_run(run).best_value == 2 * -5 + 7


STUDY = ("study", "--bounds=-3:4", "--kc", "2,5", "--runs", 3, "--iterations", 20, "--goal", 1)


@pytest.mark.pinned
def test_a_folder_of_format_4_resumes_with_its_own_source_alone(
    command, load, tmp_path, monkeypatch
):
    stored = ROOT / "tests/data/study-format-4"
    out, rows = shutil.copytree(stored, tmp_path / "out"), (stored / "runs.csv").read_bytes()
    (out / "runs.csv").write_bytes(b"".join(rows.splitlines(True)[:3]))
    text = json.loads((stored / "manifest.json").read_text())["files"]["mine.py"]
    edited = command(*STUDY, "--problems", load(text.replace("50", "60")), "--out", out)
    assert edited.exit_code == 1 and "another source of mine.py" in edited.stderr
    assert "4 of them new" in command(*STUDY, "--problems", load(text), "--out", out).stdout
    assert (out / "runs.csv").read_bytes() == rows
    monkeypatch.setenv(PROBLEMS_VARIABLE, "")
    assert set(read_runs(rows)["function"]) == {"kinked"}


def test_it_works_on_every_page_and_one_that_fails_is_left_out(load):
    load(f"{KINKED}def broken(x):\n    return 1 / 0\n")
    words = {"function": "kinked", "bounds": "0:3", "goal": 2}
    for page in ("playground", "race"):
        lane = scene_asked_for(opened(page, **words))["lanes"][0]
        assert (lane["goal"], lane["dimensions"]) == (2, 2) and lane["bestValue"][-1] >= 1
    for more in ({}, {"show": "budget"}, {"against": "inertia=0.4,0.7"}):
        assert opened("explore", runs=2, vary="kc=2,5", **words, **more).get("plotly_chart")
    words |= {"function": "sphere", "functions": "sphere,broken,kinked", "algorithms": "sipso,de"}
    compare = opened("compare", runs=2, **words)
    assert "function broken" in compare.warning[0].value and compare.get("plotly_chart")
    assert {cell.function: cell.target for cell in cells(compare)} == {"sphere": 0.01, "kinked": 2}
    assert compare.session_state["session"].shown.query["bounds"] == "0:3"


@pytest.fixture
def rule(monkeypatch, tmp_path):
    text = "def drift(swarm):\n    return swarm.leader_bests\n"
    monkeypatch.setenv(RULES_VARIABLE, str(written(tmp_path / "own", rule=text) / "rule.py"))


def test_the_command_of_a_refusal_names_the_files_but_no_path(
    command, load, rule, monkeypatch, tmp_path
):
    folder, rivals = load(KINKED).parent, [{"algorithm": "drift"}]
    line = study_command({"iterations": 5}, ["kinked"], rivals, 2, None)
    assert tmp_path.name not in line
    for name in (RULES_VARIABLE, PROBLEMS_VARIABLE):
        monkeypatch.setenv(name, "")
    monkeypatch.chdir(folder)
    assert command(*shlex.split(line)[1:]).exit_code == 0
    runs = read_runs((folder / "study" / "runs.csv").read_bytes())
    assert set(zip(runs["function"], runs["algorithm"])) == {("kinked", "drift")}


def test_a_study_of_a_callable_leaves_loaded_rules_out(rule):
    short = {"runs": 2, "iterations": 5}
    assert set(sipso.study(lambda x: x @ x, **short)["algorithm"]) == {"sipso"}
    assert set(sipso.study("sphere", "drift", **short)["algorithm"]) == {"drift"}
    with pytest.raises(ValueError, match="Give both as callables"):
        sipso.study(lambda x: x @ x, "drift", **short)


def test_its_goal_stays_when_functions_are_varied(load):
    load(KINKED)
    query = "runs=2&function=kinked&goal=3&vary=kc=2,5&against=function=kinked,f2"
    goals = {cell.function: cell.target for cell in cells(opened_study("explore", query))}
    assert goals == {"kinked": 3, "sphere": 0.01}
