"""Marking a class: every student has a row, no hand-in stops another, and one can run alone."""

import json
import os
import shutil
import sys
import zipfile

import pandas as pd
import pytest
from openpyxl import load_workbook

from sipso.studies import store
from sipso.studies.rows import read_runs
from sipso.studies.traces import read_traces
from tests.harness import ROOT
from tests.rules.test_files import no_rules, written  # noqa: F401

STEP = """    x, (r1, r2) = swarm.positions, swarm.rng.random((2, *swarm.positions.shape))
    v = swarm.inertia * swarm.velocities + swarm.c1 * r1 * (swarm.own_bests - x)
    v += swarm.c2 * r2 * (swarm.best_position - x)
"""
PSO, VELOCITY = (f"def my_pso(swarm):\n{STEP}    return {end}\n" for end in ("x + v", "v"))
DEMO = """import matplotlib.pyplot as plt
import not_installed
print("my demo ran")
plt.plot([1, 2]); plt.savefig("mine.png"); plt.show()
def sphere(x):
    return (x**2).sum()
"""
SHORT = ("--functions", "f2", "--dimensions", 4, "--iterations", 40, "--runs", 8)


def notebook(*cells):
    cells = [{"cell_type": "code", "source": cell} for cell in cells]
    return json.dumps({"nbformat": 4, "cells": cells})


def moodle(path, numbers=None, **students):
    with zipfile.ZipFile(path, "w") as download:
        for student, files in students.items():
            number = (numbers or {}).get(student, 1000 + sum(student.encode()))
            for file, text in files.items() if isinstance(files, dict) else [("pso.py", files)]:
                download.writestr(f"{student} Sample_{number}_assignsubmission_file_/{file}", text)
    return path


@pytest.fixture
def mark(command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def mark(rules, *more):
        result = command("study", "--rules", rules, *SHORT, "--out", "marks", *more)
        path = tmp_path / "marks" / "ranking.csv"
        if path.is_file():
            result.table = pd.read_csv(path, index_col=0, converters={"cause": str, "notices": str})
        return result

    return mark


def page(student):
    with open(f"marks/feedback/{student}_sample.html", encoding="utf-8") as file:
        return file.read()


def test_a_class_as_it_arrives(mark, tmp_path):
    caller = f"class Mine:\n    def __call__(self, swarm):\n        return _go(swarm)\n{PSO}"
    download = moodle(
        tmp_path / "class.zip",
        Demo=DEMO + PSO + "name = input()\nraise SystemExit\n",
        Helped={
            "pso.py": "from utils import speed\ndef pso(s):\n    return s.positions + speed(s)\n",
            "utils.py": VELOCITY.replace("my_pso", "speed"),
            "venv/pyvenv.cfg": "",
            "venv/lib/site-packages/other.py": PSO,
        },
        Other={"pso.py": "import utils\ndef pso(s):\n    return utils.speed(s)\n",
               "utils.py": PSO.replace("my_pso", "speed")},
        Object=caller.replace("my_pso", "_go"),
        Notebook={"work.ipynb": notebook("%matplotlib inline\n!pip install x", PSO)},
        Velocity=VELOCITY,
        Slipped={"a.ipynb": notebook("x = 1", "def pso(swarm):\n    return swarm.position\n")},
        Closure="def _made():\n    def pso(swarm):\n        return w * swarm.positions\n"
        "    return pso\n    w = 1\npso = _made()\n",
        Report={"report.pdf": "%PDF"},
        Script="def sphere(x):\n    return x @ x\n",
    )  # fmt: skip
    result = mark(download)
    table = result.table
    assert result.exit_code == 1 and "4 not ranked" in result.stderr and len(table) == 11
    assert table.loc["helped_sample", "student"] == "Helped Sample"
    same = [f"{name}_sample" for name in ("demo", "helped", "other", "object", "notebook")]
    assert table.loc[same, "sphere_median"].nunique() == 1 and not table.loc[same, "notices"].any()
    causes = table["cause"][table["place"].isna()].to_dict()
    assert "(a.ipynb, cell 2, line 2)" in causes.pop("slipped_sample")
    assert "(pso.py, line 3)" in causes.pop("closure_sample")
    assert "report.pdf" in causes.pop("report_sample")
    assert "has no rule" in causes.pop("script_sample") and not causes
    velocity = table.loc["velocity_sample"]
    assert "Did you return a velocity?" in velocity["notices"] and velocity["owes_place_to_centre"]
    assert table["owes_place_to_centre"].eq(True).sum() == 1 and velocity["shifted_place"] == 7
    assert "my demo ran" in page("demo") and "my demo ran" not in result.output
    assert "return swarm.position<" in page("slipped") and "<svg" in page("helped")
    assert "Helped" not in page("demo") and "helped_sample" not in page("demo")
    assert sorted(os.listdir()) == ["class.zip", "marks"]
    assert load_workbook("marks/overview.xlsx").worksheets[0].max_row == 12


STOPPERS = {
    "Loop": ("while True: pass", "(pso.py, line 2) was stopped after 0.5 s"),
    "Sleep": ("import time; time.sleep(999)", "(pso.py, line 2) was stopped"),
    "Deaf": (
        "while True:\n        try:\n            while True: pass\n        except: pass",
        "was stopped",
    ),
    "Native": ("sum(range(10**15))", "(pso.py, line 2) was stopped"),
    "Asks": ("input()", "input(), and nobody"),
    "Exits": ("import os; os._exit(3)", "ended Python, with exit status 3"),
    "Crashes": ("import faulthandler; faulthandler._sigsegv()", "line 2) crashed Python"),
    "Interrupts": ("raise KeyboardInterrupt", "line 2) failed: KeyboardInterrupt"),
}
if sys.platform == "linux":
    STOPPERS["Huge"] = ("import numpy; numpy.ones(400_000_000)", "too much memory")


def test_no_hand_in_stops_another(mark, tmp_path):
    bad = {n: f"def pso(swarm):\n    {code}\n" for n, (code, _) in STOPPERS.items()}
    meddling = "import numpy as np\nnp.seterr(all='raise')\nnp.ravel = None\n"
    result = mark(
        moodle(
            tmp_path / "class.zip", **bad,
            Meddles=meddling + PSO,
            Zeros="import numpy as np\n" + PSO.replace("x + v", "x + v + 1 / (1 / np.ravel(0.0))"),
            Endless=PSO + "while True:\n    pass\n",
            Quits=PSO + "import os\nos._exit(0)\n",
        ),
        "--rule-seconds", 0.5, "--shifted",
    )  # fmt: skip
    for name, (_, cause) in STOPPERS.items():
        assert cause in result.table.loc[f"{name.lower()}_sample", "cause"], name
    assert result.exit_code == 1 and result.table["place"].notna().sum() == 5


def test_a_rule_that_hangs_late_is_not_flown_again(mark, tmp_path):
    late = f"""def pso(swarm):
    if swarm.iteration == 120:
        print(file=open({str(tmp_path / "tries")!r}, "a"), flush=True)
        while True: pass
    return swarm.leader_bests
"""
    more = "--iterations", 130, "--rule-seconds", 0.5, "--workers", 1
    result = mark(moodle(tmp_path / "class.zip", Late=late, Good=PSO), *more)
    assert "line 4) was stopped" in result.table.loc["late_sample", "cause"]
    assert (tmp_path / "tries").read_text() == "\n" and "holds 16 runs" in result.stdout


def test_a_late_or_corrected_hand_in_runs_alone(mark, tmp_path):
    counted = PSO + f"open({str(tmp_path / 'read')!r}, 'a').write('.')\n"
    first = mark(
        moodle(
            tmp_path / "a.zip",
            Good=counted,
            Wrong=VELOCITY,
            Broken="def (",
            Fails="def f(swarm): 1/0",
        )
    )
    rows = (tmp_path / "marks/runs.csv").read_text().splitlines()
    late = moodle(tmp_path / "b.zip", Wrong=PSO.replace("my_", "new_"), Late=PSO, Broken=PSO)
    refused = mark(late)
    assert refused.exit_code == 1 and "--update" in refused.stderr
    result = mark(late, "--update")
    assert "Replacing Wrong Sample's" in result.stderr and "Adding Late Sample's" in result.stderr
    assert "holds 40 runs, 24 of them new" in result.stdout
    assert (tmp_path / "read").read_text() == "." and "<svg" in page("good")
    now = (tmp_path / "marks/runs.csv").read_text().splitlines()
    assert set(rows) - set(now) == {row for row in rows if ",wrong_sample," in row}
    assert result.table["cause"]["fails_sample"] == first.table["cause"]["fails_sample"] != ""
    assert result.table["place"].notna().sum() == 5 and not result.table["notices"].any()
    manifest = json.loads((tmp_path / "marks/manifest.json").read_text())
    assert manifest["files"][manifest["rules"]["wrong_sample"]["file"]].startswith("def new_pso")
    assert "Place 1" in page("wrong") or "Place 2" in page("wrong")
    other = mark(late, "--update", "--dimensions", 5)
    assert "dimensions is '4' there and '5' here" in other.stderr
    # One that came by mail goes into a folder with the student's name.
    result = mark(written(tmp_path / "mail", **{"Fails Sample/mine": PSO}), "--update")
    assert result.exit_code == 0 and result.table["student"].tolist().count("Fails Sample") == 1


def test_a_late_namesake_replaces_nobody(mark, tmp_path):
    mark(moodle(tmp_path / "a.zip", {"Twin": 7001}, Twin=PSO), "--shifted")
    late = moodle(tmp_path / "b.zip", {"Twin": 7002}, Twin=VELOCITY)
    for _ in range(2):
        table = mark(late, "--shifted", "--update").table
        assert sorted(table["student"].dropna()) == ["Twin Sample", "Twin Sample 7002"]


def test_a_late_file_with_a_taken_name_leaves_the_first_its_own(mark, tmp_path):
    mark(written(tmp_path / "class", one=PSO), "--shifted")
    table = mark(written(tmp_path / "class", two=VELOCITY), "--shifted", "--update").table
    assert table["student"].dropna().to_dict() == {"my_pso": "one", "two.my_pso": "two"}


def test_a_table_that_is_open_elsewhere_hides_nothing(mark, tmp_path, monkeypatch):
    folder, replace = written(tmp_path / "class", good=PSO, bad="def f(swarm): 1/0"), os.replace
    mark(folder)

    def locked(old, new):
        if str(new).endswith(("ranking.csv", "runs.csv", "overview.xlsx")):
            raise PermissionError(13, "Permission denied")
        replace(old, new)

    monkeypatch.setattr(store.Path, "replace", locked)
    result = mark(folder)
    assert "not ranked" in result.stdout and "See ranking-2.csv" in result.stderr
    marks = tmp_path / "marks"
    assert (marks / "ranking-2.csv").read_bytes() == (marks / "ranking.csv").read_bytes()


def test_a_student_checks_their_own_file(command, mark, tmp_path):
    path = written(tmp_path / "mine", pso=DEMO + VELOCITY) / "pso.py"
    plain = command("run", *SHORT[2:6])
    unused = command("run", "--rules", path, *SHORT[2:6])
    assert unused.stdout == plain.stdout and "add --algorithm my_pso" in unused.stderr
    own = command("run", "--rules", path, "--algorithm", "my_pso", *SHORT[2:6], "--json")
    assert json.loads(own.stdout)["algorithm"] == "my_pso" and "my demo ran" in own.stderr
    assert mark(path).table.loc["my_pso", "notices"] in own.stderr and "SIPSO" not in own.stderr


@pytest.mark.parametrize("seconds", ["0", "-1", "soon", "inf"])
def test_a_limit_must_be_a_time(mark, tmp_path, seconds):
    result = mark(written(tmp_path / "class", good=PSO), f"--rule-seconds={seconds}")
    assert result.exit_code == 1 and "must be a number above 0" in result.stderr


@pytest.mark.pinned
def test_a_download_that_a_release_marked_resumes_under_its_names(mark, command, tmp_path):
    stored = ROOT / "tests/data/release-d61be22/marks"
    rows = (stored / "runs.csv").read_bytes()
    out = shutil.copytree(stored, tmp_path / "marks")
    (out / "runs.csv").write_bytes(b"".join(rows.splitlines(True)[:4]))
    manifest = json.loads((stored / "manifest.json").read_text())
    folder = written(tmp_path / "class", **manifest["files"])
    result = mark(folder, "--runs", 3)
    assert (out / "runs.csv").read_bytes() == rows and "First Sample" in set(
        result.table["student"]
    )
    for name in manifest["rules"]:
        assert "must be one of" not in command("run", "--rules", folder, "--algorithm", name).stderr


def test_traces_follow_a_corrected_hand_in(mark, tmp_path):
    def traces():
        runs = read_runs((tmp_path / "marks/runs.csv").read_bytes())
        found = read_traces((tmp_path / "marks/traces.csv").read_bytes(), runs)
        assert len(found) == len(runs)
        return {(runs["algorithm"][at], runs["seed"][at]): found[at][1].tolist() for at in found}

    mark(moodle(tmp_path / "a.zip", Good=PSO, Wrong=VELOCITY), "--traces")
    before = traces()
    mark(moodle(tmp_path / "b.zip", Wrong=PSO, Late=PSO), "--update")
    after = traces()
    assert {name for (name, seed) in before if before[name, seed] != after[name, seed]} == {
        "wrong_sample"
    }
    assert after["late_sample", 1] == after["good_sample", 1] and "<svg" in page("late")
