"""Rules from a file or a folder, in commands and stored studies."""

import json
import pickle
import shutil

import pandas as pd
import pytest

from sipso.errors import InputError
from sipso.runs.algorithms import RULES_VARIABLE, SECONDS_VARIABLE, rule_files
from sipso.runs.rule_files import read_rule_files
from sipso.runs.settings import Settings
from sipso.studies.execute import make_run
from sipso.studies.rows import read_runs
from tests.harness import ROOT

BONES = "x = (p + g)/2 + abs(p - g)*randn()"
GOOD = '''from math import sqrt
def pull(swarm):
    """Draw around my leader’s best, señor."""
    return swarm.rng.normal(swarm.leader_bests, abs(swarm.leader_bests - swarm.own_bests))
def _private(swarm): ...
def helper(a, b): ...
'''
IDLE = "def pull(swarm):\n    return swarm.positions\n"
LATE = "def pull(swarm):\n    return swarm.positions / (1 if swarm.iteration < 4 else None)\n"
SHORT = ("--functions", "f2", "--dimensions", 4, "--iterations", 60, "--runs", 8)


@pytest.fixture(autouse=True)
def no_rules(monkeypatch):
    """The flag sets the variable, which this puts back."""
    monkeypatch.setenv(RULES_VARIABLE, "")
    monkeypatch.setenv(SECONDS_VARIABLE, "")


def written(folder, **files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).with_suffix(".py").write_text(text, "utf-8")
    return folder


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_file_is_the_same_however_it_was_saved(tmp_path, encoding):
    clean = read_rule_files(written(tmp_path, mine=GOOD) / "mine.py")
    (tmp_path / "mine.py").write_bytes(GOOD.replace("\n", "\r\n").encode(encoding))
    found = read_rule_files(tmp_path / "mine.py")
    assert found == clean and list(found.algorithms) == ["pull"]
    assert found.algorithms["pull"].about == "Draw around my leader’s best, señor."


def test_names_are_never_confused(tmp_path):
    files = {"a b,c": IDLE, "late/mine": IDLE, "x": IDLE.replace("pull", "GPSO"), "_skip": IDLE}
    names = read_rule_files(written(tmp_path, **files)).algorithms
    assert list(names) == ["a_b_c.pull", "late_mine.pull", "your_gpso"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("x = 1\ndef f(:", "mine.py, line 2: SyntaxError"),
        ("\n\nimport not_there", "mine.py, line 3: ModuleNotFoundError"),
        ("raise SystemExit", "mine.py, line 1: SystemExit"),
        ("def f(x, v): ...", "mine.py has no rule"),
        ("\0\1\2", "mine.py: this is not a text file"),
        ("#" * 1_000_001, "at most 1,000,000 bytes"),
    ],
    ids=range(6),
)
def test_a_file_that_gives_no_rule_says_why(command, tmp_path, text, said):
    result = command("run", "--rules", written(tmp_path, mine=text) / "mine.py")
    assert result.exit_code == 1 and said in result.stderr


def test_only_the_one_who_starts_the_program_loads_a_file(tmp_path):
    path = str(written(tmp_path, mine=GOOD) / "mine.py")
    for words in ({"rules": path}, {"algorithm": path}, {"algorithm": "pull"}, {"outside": path}):
        with pytest.raises(InputError):
            Settings.read(words, on_page=True)


def test_the_flag_works_before_and_after_the_command(command, tmp_path):
    path, run = written(tmp_path, mine=GOOD) / "mine.py", ("run", "--algorithm", "pull", "--json")
    before, after = command("--rules", path, *run), command(*run, "--rules", path)
    assert before.stdout == after.stdout and json.loads(after.stdout)["algorithm"] == "pull"
    command("export", "--lanes", "pull,sipso", "--iterations", 20, "--out", tmp_path / "race.html")
    assert "pull · SIPSO" in (tmp_path / "race.html").read_text("utf-8")


def test_a_run_carries_its_source_and_shares_no_globals(tmp_path, monkeypatch):
    counting = "n = [1]\ndef pull(swarm):\n    n[0] += 1\n    return swarm.positions / n[0]\n"
    monkeypatch.setenv(RULES_VARIABLE, str(written(tmp_path, mine=counting)))
    settings = Settings.read({"algorithm": "pull", "iterations": 3})
    packed, best = pickle.dumps(settings), make_run(settings).best_value
    written(tmp_path, mine=IDLE)
    rule_files(afresh=True)
    assert Settings.read(settings.values()) != settings == settings.changed(seed=1)
    monkeypatch.setenv(RULES_VARIABLE, "")
    assert make_run(pickle.loads(packed)).best_value == best


def test_a_folder_gives_one_ranking_and_failures_stop_nobody(command, tmp_path, monkeypatch):
    folder = written(tmp_path / "class", good=GOOD, idle=IDLE, late=LATE, broken="def (")
    result = command("study", "--rules", folder, *SHORT, "--out", tmp_path / "out")
    assert result.exit_code == 1 and "broken: broken.py, line 1" in result.stderr
    assert "(late.py, line 2) failed in iteration 5: TypeError" in result.stderr
    ranking = pd.read_csv(tmp_path / "out" / "ranking.csv", index_col="contender")
    assert ranking.index.tolist() == [
        "good.pull",
        "SIPSO, kc = 5",
        "idle.pull",
        "broken",
        "late.pull",
    ]
    idle = ranking.loc["idle.pull"]
    assert (idle["file"], idle["mean_rank"], idle["sphere_effect"]) == ("idle.py", 3, -1)
    assert idle["sphere_p_holm"] == 2 * 2 / 2**8 and "(−)" in result.stdout
    monkeypatch.setenv(RULES_VARIABLE, "")
    assert len(read_runs((tmp_path / "out" / "runs.csv").read_bytes())) == 24


def test_a_study_resumes_with_its_own_source_alone(command, tmp_path):
    def study(folder, *more):
        return command("study", "--rules", folder, *SHORT, "--out", tmp_path / "out", *more)

    study(written(tmp_path / "a", mine=GOOD), "--workers", 1)
    manifest = json.loads((tmp_path / "out" / "manifest.json").read_text())
    assert (manifest["format"], manifest["files"]) == (3, {"mine.py": GOOD})
    rows = (table := tmp_path / "out" / "runs.csv").read_bytes()
    table.write_bytes(rows[: len(rows) // 2])
    refused = study(written(tmp_path / "a", mine=GOOD.replace("normal", "laplace")))
    assert refused.exit_code == 1 and "another source of mine.py" in refused.stderr
    assert study(written(tmp_path / "b", moved=GOOD), "--workers", 2).exit_code == 0
    assert table.read_bytes() == rows


def test_a_typed_rule_in_a_study(command, tmp_path):
    def study(rule):
        return command("study", "--rule", rule, *SHORT, "--kc", "3,5", "--out", tmp_path)

    assert "holds 24 runs" in study(BONES).stdout
    runs = read_runs((tmp_path / "runs.csv").read_bytes())
    assert runs["contender"].unique().tolist() == ["Your rule", "SIPSO, kc = 3", "SIPSO, kc = 5"]
    assert "holds a different study" in study("x = g").stderr


@pytest.mark.pinned
def test_a_stored_folder_of_format_3_resumes_to_the_same_file(command, tmp_path):
    stored = ROOT / "tests" / "data" / "study-format-3"
    out, rows = shutil.copytree(stored, tmp_path / "out"), (stored / "runs.csv").read_bytes()
    (out / "runs.csv").write_bytes(b"".join(rows.splitlines(True)[:3]))
    source = json.loads((stored / "manifest.json").read_text())["files"]["mine.py"]
    rules = ("--rules", written(tmp_path / "rules", mine=source), "--rule", BONES)
    size = "--functions f2 --runs 3 --iterations 30 --dimensions 4 --particles 10 --workers 1"
    assert "7 of them new" in command("study", *rules, *size.split(), "--out", out).stdout
    assert (out / "runs.csv").read_bytes() == rows
