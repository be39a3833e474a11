import json
import shutil
import signal
import subprocess
import sys
import time
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pandas as pd
import pytest
from click.testing import CliRunner

import sipso
from sipso.cli import main
from sipso.studies.store import locked
from tests.harness import ROOT, SIPSO

SMALL = [
    "study",
    "--functions",
    "f1,f5",
    "--algorithms",
    "sipso,gpso,slpso",
    "--kc",
    "2-3,adaptive",
]
SMALL += ["--runs", "3", "--iterations", "200"]
LONG = ["study", "--kc", "1-14", "--runs", "25", "--iterations", "500"]
STORED = Path(__file__).parents[1] / "data" / "study-format-1"
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX signals and limits")


def contents(folder):
    return {path.name: (path.read_bytes(), path.stat().st_mtime_ns) for path in folder.iterdir()}


def lines(folder):
    path = folder / "runs.csv"
    return path.read_bytes().count(b"\n") if path.exists() else 0


def start_and_wait_for_rows(words, folder):
    process = subprocess.Popen(
        [*SIPSO, *words, "--out", folder], cwd=ROOT, stderr=subprocess.PIPE, text=True
    )
    while lines(folder) < 10:
        assert process.poll() is None, process.stderr.read()
        time.sleep(0.01)
    return process


@cache
def unbroken():
    """The rows of the long study, when nothing disturbs it."""
    with TemporaryDirectory() as folder:
        assert CliRunner().invoke(main, [*LONG, "--out", folder]).exit_code == 0
        return Path(folder, "runs.csv").read_bytes()


def test_rows_are_the_swarms_own_runs_whatever_the_workers(command, tmp_path):
    for workers in (1, 3):
        assert (
            command(*SMALL, "--workers", workers, "--out", tmp_path / str(workers)).exit_code == 0
        )
    assert (tmp_path / "1/runs.csv").read_bytes() == (tmp_path / "3/runs.csv").read_bytes()
    runs = pd.read_csv(tmp_path / "1/runs.csv", converters={"best_value": float})
    assert len(runs) == 2 * 5 * 3
    for run in runs.itertuples():
        kc = 5 if pd.isna(run.kc) else run.kc if run.kc == "adaptive" else int(run.kc)
        options = {"algorithm": run.algorithm, "kc": kc, "seed": run.seed, "iterations": 200}
        best = sipso.Swarm(run.function, history=True, **options).step(200).history["best_value"]
        assert best[200] == run.best_value
        steps = best.index[best <= 100]
        assert steps[0] == run.steps_to_goal if len(steps) else pd.isna(run.steps_to_goal)


@posix
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_a_stopped_study_resumes_to_the_same_file(command, tmp_path, name):
    process = start_and_wait_for_rows(LONG, tmp_path)
    process.send_signal(getattr(signal, name))
    said = process.communicate()[1]
    assert "Traceback" not in said and ("resumes" in said) == (name == "SIGINT")
    missing = 351 - lines(tmp_path)
    assert missing and f"{missing} of them new" in command(*LONG, "--out", tmp_path).output
    assert (tmp_path / "runs.csv").read_bytes() == unbroken()


@posix
def test_a_full_disk_loses_nothing(command, tmp_path):
    import resource

    def small_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (5000, 5000))

    words = [*SIPSO, *LONG, "--out", tmp_path]
    failed = subprocess.run(words, cwd=ROOT, preexec_fn=small_disk, capture_output=True, text=True)
    assert (
        failed.returncode == 1 and "resumes" in failed.stderr and "Traceback" not in failed.stderr
    )
    assert (tmp_path / "runs.csv").stat().st_size == 5000
    command(*LONG, "--out", tmp_path)
    assert (tmp_path / "runs.csv").read_bytes() == unbroken()


def test_a_file_cut_anywhere_is_made_whole(command, tmp_path):
    command(*SMALL, "--out", tmp_path)
    whole = (tmp_path / "runs.csv").read_bytes()
    for size in (0, 20, whole.index(b"\n") + 1, 500, len(whole) - 1):
        (tmp_path / "runs.csv").write_bytes(whole[:size])
        assert command(*SMALL, "--out", tmp_path).exit_code == 0
        assert (tmp_path / "runs.csv").read_bytes() == whole


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (["--iterations", "201"], "iterations is '200' there and '201' here"),
        (["--runs", "4"], "runs is 3 there and 4 here"),
        (["--kc", "2"], "different study"),
        (["--shifted"], "shifted"),
    ],
)
def test_another_study_is_refused_untouched(command, tmp_path, change, message):
    command(*SMALL, "--out", tmp_path)
    before = contents(tmp_path)
    refused = command(*SMALL, *change, "--out", tmp_path)
    assert refused.exit_code == 1 and message in refused.output
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("runs.csv", lambda text: text.replace("false", "FALSE"), "changed by another program"),
        ("manifest.json", lambda text: "[]", "not a study's manifest"),
        ("manifest.json", lambda text: json.dumps(json.loads(text) | {"format": 9}), "format 9"),
    ],
)
def test_a_folder_changed_by_others_is_refused(command, tmp_path, name, change, message):
    command(*SMALL, "--out", tmp_path)
    (tmp_path / name).write_text(change((tmp_path / name).read_text()))
    before = contents(tmp_path)
    assert message in command(*SMALL, "--out", tmp_path).output
    assert contents(tmp_path)["runs.csv"] == before["runs.csv"]


def test_a_folder_being_written_is_refused(tmp_path):
    with locked(tmp_path):
        words = [*SIPSO, *SMALL, "--out", tmp_path]
        refused = subprocess.run(words, cwd=ROOT, capture_output=True, text=True)
    assert "another process is writing" in refused.stderr and not lines(tmp_path)


def test_a_folder_of_format_1_resumes(command, tmp_path):
    shutil.copy(STORED / "manifest.json", tmp_path)
    stored = (STORED / "runs.csv").read_text().encode()
    (tmp_path / "runs.csv").write_bytes(stored[: len(stored) // 2])
    assert command(*SMALL, "--out", tmp_path).exit_code == 0
    assert (tmp_path / "runs.csv").read_bytes() == stored


def test_a_formula_and_a_network_file_make_a_study(command, tmp_path):
    (tmp_path / "net.txt").write_text("a b\nb c\nc d\n")
    words = ["study", "--formula=-x^2-y^2+1", "--maximize", "--goal", "0.9", "--runs", "2"]
    words += [
        "--algorithms",
        "sipso,gpso",
        "--network",
        tmp_path / "net.txt",
        "--out",
        tmp_path / "s",
    ]
    assert "4 of them new" in command(*words).output
    assert "0 of them new" in command(*words).output
    runs = pd.read_csv(tmp_path / "s/runs.csv")
    assert runs["best_value"].between(0.9, 1).all() and set(runs["particles"]) == {4}


def test_a_sweep_of_kc_resumes_with_the_thresholds_of_earlier_releases(command, tmp_path):
    words = ["study", "--network", "star", "--particles", 6, "--runs", 1, "--iterations", 5]
    command(*words, "--vary", "kc=0-5", "--out", tmp_path / "old")
    assert "6 runs, 0 of" in command(*words, "--vary", "kc", "--out", tmp_path / "old").stdout
    for new in (3, 0):
        said = command(*words, "--vary", "kc", "--out", tmp_path / "new").stdout
        assert f"3 runs, {new} of" in said


def test_auto_kc_keeps_its_runs_though_each_seed_has_its_own_number(command, tmp_path):
    words = ["study", "--kc", "auto", "--runs", 12, "--iterations", 5, "--out", tmp_path]
    assert all(f"12 runs, {new} of" in command(*words).stdout for new in (12, 0))
    assert pd.read_csv(tmp_path / "runs.csv")["auto_kc"].nunique() > 1
