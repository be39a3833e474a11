"""sipso.study, and how the command ends."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from click.testing import CliRunner

import sipso
from sipso.cli import main, results
from sipso.studies.rows import read_runs
from sipso.views.exploration import exploration
from tests.harness import ROOT

SHORT = {"runs": 3, "iterations": 20}
FLAGS = ["study", "--runs", "3", "--iterations", "20"]


def sample(swarm):
    return swarm.rng.normal(swarm.leader_bests, 0.1)


@pytest.mark.parametrize(
    ("keywords", "flags"),
    [
        ({}, ""),
        ({"functions": ["f1", "ackley"], "kc": range(2, 4)}, "--functions f1,ackley --kc 2-3"),
        ({"algorithms": "sipso,gpso", "kc": [3, "auto"]}, "--algorithms sipso,gpso --kc 3,auto"),
        (
            {"vary": {"kc": np.array([2, 6]), "inertia": [0.4, (0.9, 0.4)]}, "shifted": True},
            "--vary kc=2,6 --vary inertia=0.4,0.9:0.4 --shifted",
        ),
        ({"vary": {"speed_limit": [None, 0.1]}}, "--vary speed_limit=none,0.1"),
        ({"vary": ["kc", "function=f2,f5"]}, "--vary kc --vary function=f2,f5"),
        ({"formula": "x^2+y^2", "bounds": (-1, 2)}, "--formula x^2+y^2 --bounds=-1:2"),
    ],
)
def test_the_function_makes_the_commands_study(command, tmp_path, keywords, flags):
    assert command(*FLAGS, *flags.split(), "--out", tmp_path).exit_code == 0
    stored = pd.read_csv(tmp_path / "runs.csv", converters={"best_value": float})
    pd.testing.assert_frame_equal(sipso.study(**SHORT, **keywords), stored)
    pd.testing.assert_frame_equal(sipso.study(**SHORT, **keywords, out=tmp_path), stored)


def test_a_closure_gives_the_runs_of_the_same_formula():
    top, box = 3, {"bounds": [(-2, 2), (0, 5)], "maximize": True, "goal": 2.9}
    own = sipso.study(lambda x: top - abs(x[0]) - abs(x[1] - 1), **box, **SHORT)
    typed = sipso.study(formula="3 - abs(x) - abs(y - 1)", **box, **SHORT)
    results = ["best_value", "steps_to_goal", "dimensions", "goal"]
    pd.testing.assert_frame_equal(own[results], typed[results])
    assert own["steps_to_goal"].notna().all()


def test_callables_stand_beside_names():
    functions = [lambda x: x @ x, lambda x: 100 + x @ x, "sphere"]
    runs = sipso.study(functions, [sample, "gpso"], dimensions=3, **SHORT)
    assert runs.groupby(["function", "algorithm"]).size().tolist() == [3] * 6
    assert set(runs["algorithm"]) == {"sample", "gpso"}
    assert runs["best_value"][:6].max() < 100 <= runs["best_value"][6:12].min()
    with pytest.raises(ValueError, match="algorithm must be one of"):
        sipso.study(algorithms="sample")


def test_a_graph_is_a_network_also_among_varied_ones():
    graph = nx.star_graph(9)
    runs = sipso.study("f2", network=graph, **SHORT)
    swarm = sipso.Swarm("f2", network=graph, seed=1, iterations=20).step(20)
    assert runs["best_value"][0] == swarm.best_value and set(runs["hubs"]) == {1}
    both = sipso.study("f2", vary={"network": [graph, "ring"]}, **SHORT)
    assert both.query("network == 'file'")["best_value"].tolist() == runs["best_value"].tolist()
    assert set(both["network"]) == {"file", "ring"}


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"iteration": 5}, TypeError, "Did you mean 'iterations'"),
        ({"function": "f2"}, TypeError, "Did you mean 'functions'"),
        ({"swarmsize": 5}, TypeError, "Did you mean 'particles'"),
        ({"functions": [3]}, ValueError, "a name or a callable"),
        ({"functions": []}, ValueError, "at least one function"),
        ({"kc": []}, ValueError, "kc needs a value"),
        ({"vary": {"inertia": 0.5}}, ValueError, "needs 2 to"),
        ({"vary": {"function": [abs, sum]}}, ValueError, "numbers or names"),
        ({"vary": ["kc", "c1", "c2"]}, ValueError, "one or two settings"),
        ({"vary": "kc", "kc": 3}, ValueError, "not both"),
        ({"traces": True}, ValueError, "give out"),
        ({"workers": 0}, ValueError, "workers must be"),
        (
            {"functions": lambda x: 1 / 0},
            ValueError,
            r"seed 1.*test_call.py, line \d+.*ZeroDivision",
        ),
        ({"algorithms": lambda swarm: 1 / 0}, ValueError, "seed 1.*ZeroDivision"),
    ],
)
def test_bad_input_is_named(keywords, error, message):
    with pytest.raises(error, match=message):
        sipso.study(**keywords, **SHORT)


def test_a_word_without_effect_gives_a_warning():
    with pytest.warns(UserWarning, match="inertia does not apply to de"):
        sipso.study(algorithms=["sipso", "de"], inertia=0.5, **SHORT)
    with pytest.warns(UserWarning, match="bounds does not apply to these functions"):
        sipso.study("sphere", bounds=(0, 1), **SHORT)


def test_a_folder_resumes_only_with_the_same_callable(tmp_path):
    calls = []

    def made(lift):
        return sipso.study(lambda x: calls.append(0) or x @ x + lift, out=tmp_path, **SHORT)

    first, spent = made(0), len(calls)
    assert made(0).equals(first) and len(calls) == spent * 4 // 3
    with pytest.raises(ValueError, match="a function or rule has changed"):
        made(1)


def test_the_name_is_lazy_and_stays_a_function():
    code = "import sipso.cli, sys; assert 'pandas' not in sys.modules; "
    code += "assert sipso.study.__name__ == 'study' and 'streamlit' not in sys.modules"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


@pytest.mark.parametrize(
    ("flags", "varied"),
    [
        ("--kc 1,5,12", ["kc"]),
        ("--vary kc=2,9 --vary network=scale-free,random", ["kc", "network"]),
        ("--kc 2,9 --vary inertia=0.4,0.7 --algorithms sipso,gpso", ["kc", "inertia"]),
    ],
)
def test_the_command_ends_with_explores_findings_and_table(command, tmp_path, flags, varied):
    said = command(*FLAGS, *flags.split(), "--out", tmp_path).stdout
    found, table = exploration(read_runs((tmp_path / "runs.csv").read_bytes()), varied)
    assert "of them new" in said.splitlines()[0] and found
    assert all(text in said for text in (*(f.headline for f in found), *table.shown.iloc[:, -1]))
    written = pd.read_csv(tmp_path / "exploration.csv")
    assert written["median"].tolist() == pytest.approx(table.exact["median"].tolist())
    assert "dimensions: 30" in (tmp_path / "exploration.tex").read_text("utf-8")


@pytest.mark.parametrize(
    ("algorithms", "more"), [("sipso", []), ("sipso,de", ["tests"]), ("sipso,de,gpso", ["ranking"])]
)
def test_a_comparison_ends_with_compares_tables(command, tmp_path, algorithms, more):
    said = command(*FLAGS, "--algorithms", algorithms, "--out", tmp_path).stdout
    assert sorted(path.stem for path in tmp_path.glob("*.tex")) == ["criteria", *more]
    assert all(f"{name}.csv holds" in said for name in ("criteria", *more))


def test_a_narrow_terminal_in_a_small_code_page_loses_nothing(tmp_path):
    runner = CliRunner(charset="cp1252", env={"COLUMNS": "50"})
    words = [*FLAGS, "--kc", "1,5", "--functions", "f1,f2", "--out", str(tmp_path)]
    said = runner.invoke(main, words).stdout
    table = exploration(read_runs((tmp_path / "runs.csv").read_bytes()), ["kc"])[1]
    assert all(
        cell.translate({0x2605: "*", 0x25CF: "o"}) in said for cell in table.shown.iloc[:, -1]
    )
    assert "?" not in said and max(len(line) for line in said.splitlines()[1:-1]) < 50


def test_a_huge_study_is_summarised_by_its_first_seeds(command, tmp_path, monkeypatch):
    monkeypatch.setattr(results, "MAX_ROWS", 100)
    said = command(*FLAGS, "--kc", "1-45", "--out", tmp_path).stdout
    assert "holds 135 runs" in said and "the first 2 of the 3 seeds" in said
    assert "of 45 rows" in said
    assert pd.read_csv(tmp_path / "exploration.csv")["runs"].tolist() == [2] * 45


@pytest.mark.parametrize("rules", [False, True])
def test_a_failing_function_is_named_and_the_others_go_on(command, tmp_path, monkeypatch, rules):
    for variable in ("SIPSO_PROBLEMS", "SIPSO_RULES"):
        monkeypatch.setenv(variable, "")
    (tmp_path / "f.py").write_text(
        "def good(x):\n    return x @ x\ndef bad(x):\n    return 1 / 0\n"
    )
    (tmp_path / "r.py").write_text(
        "def mine(swarm):\n    return swarm.rng.normal(swarm.own_bests)\n"
    )
    files = ["--problems", tmp_path / "f.py", *["--rules", tmp_path / "r.py"] * rules]
    result = command(*FLAGS, *files, "--workers", 1, "--out", tmp_path / "s")
    assert result.exit_code == 1 and "the function bad (f.py, line 4)" in result.stderr
    assert pd.read_csv(tmp_path / "s/runs.csv")["function"].tolist() == ["good"] * 3 * (1 + rules)
