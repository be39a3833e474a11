"""traces.csv: what it holds, that it resumes, and who can read it."""

import io
import signal
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import sipso
from sipso.errors import InputError
from sipso.runs.settings import Settings
from sipso.studies import execute
from sipso.studies.rows import read_runs
from sipso.studies.traces import read_traces
from tests.studies.test_store import LONG, contents, lines, posix, start_and_wait_for_rows

WORDS = ["study", "--functions", "f2,f5", "--algorithms", "sipso:auto,slpso,de:particles=20"]
WORDS += ["--runs", "3", "--iterations", "60", "--dimensions", "4"]


def files(folder):
    return [(folder / name).read_bytes() for name in ("runs.csv", "traces.csv")]


def read(folder):
    runs = read_runs(files(folder)[0])
    return runs, read_traces(files(folder)[1], runs)


@pytest.fixture
def folder(command, tmp_path):
    assert command(*WORDS, "--traces", "--workers", 1, "--out", tmp_path / "first").exit_code == 0
    return tmp_path / "first"


def test_a_trace_is_the_swarms_own_improvements(folder):
    runs, traces = read(folder)
    assert list(traces) == list(range(18))
    for at, run in runs.iterrows():
        swarm = sipso.Swarm(
            run.function, algorithm=run.algorithm, kc=run.kc or 5, seed=run.seed, dimensions=4,
            particles=run.particles, iterations=int(run.iterations), history=True,
        )  # fmt: skip
        best = swarm.step(int(run.iterations)).history["best_value"]
        kept = best[(best.diff() != 0) | (best.index == run.iterations)]
        assert traces[at][1].tolist() == kept.tolist()
        assert traces[at][0].tolist() == (run.particles * (kept.index + 1)).tolist()
        assert traces[at][0][-1] == swarm.evaluations


def test_a_long_run_is_traced_in_stretches_with_the_same_curves(monkeypatch):
    run = Settings.read({"iterations": 100})
    whole, plain = execute.make_run(run, trace=True), execute.make_run(run, curves=True)
    monkeypatch.setattr(execute, "_STRETCH", 7)
    parts = execute.make_run(run, curves=True, trace=True)
    assert np.array_equal(parts.trace, whole.trace) and np.array_equal(parts.curves, plain.curves)


def test_a_maximised_formula_rises(command, tmp_path):
    words = ["--formula=3-x^2-y^2", "--maximize", "--runs", 2, "--iterations", 30, "--traces"]
    command("study", *words, "--out", tmp_path)
    runs, traces = read(tmp_path)
    for at, (_, best) in traces.items():
        assert best[0] < best[-1] == runs["best_value"][at] > 2.9
    assert len(traces) == 2


def test_the_files_are_the_same_however_they_came_about(command, folder, tmp_path):
    command(*WORDS, "--traces", "--workers", 3, "--out", tmp_path / "threads")
    command(*WORDS, "--out", tmp_path / "later")
    assert not (tmp_path / "later/traces.csv").exists()
    assert "0 of them new" in command(*WORDS, "--traces", "--out", tmp_path / "later").stdout
    assert files(folder) == files(tmp_path / "threads") == files(tmp_path / "later")
    before = contents(folder)
    command(*WORDS, "--traces", "--out", folder)
    assert all(contents(folder)[name] == before[name] for name in ("runs.csv", "traces.csv"))


def test_either_file_cut_anywhere_is_made_whole_even_without_the_flag(command, folder):
    whole = files(folder)
    for name, data in zip(("runs.csv", "traces.csv"), whole):
        for size in (0, 20, data.index(b"\n", 500) + 1, len(data) // 2, len(data) - 1):
            (folder / name).write_bytes(data[:size])
            assert command(*WORDS, "--out", folder).exit_code == 0
            assert files(folder) == whole


@posix
def test_a_killed_study_resumes_to_the_same_traces(command, tmp_path):
    process = start_and_wait_for_rows([*LONG, "--traces"], tmp_path / "killed")
    process.send_signal(signal.SIGKILL)
    process.communicate()
    assert lines(tmp_path / "killed") < 351
    for name in ("killed", "whole"):
        command(*LONG, "--traces", "--out", tmp_path / name)
    assert files(tmp_path / "killed") == files(tmp_path / "whole")


def test_memory_does_not_grow_with_the_traces(tmp_path):
    def peak(runs):
        tracemalloc.start()
        try:
            sipso.study("f2", runs=runs, out=tmp_path / str(runs), traces=True, workers=2)
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    _, few, many = peak(1), peak(20), peak(100)
    assert many - few < (tmp_path / "100/traces.csv").stat().st_size / 5


def test_traces_that_a_spreadsheet_saved_are_not_overwritten(command, folder):
    (folder / "traces.csv").write_bytes(saved := files(folder)[1].replace(b"\n", b"\r\n"))
    assert "traces.csv was changed by another program" in command(*WORDS, "--out", folder).stderr
    assert files(folder)[1] == saved
    for name in ("manifest.json", "runs.csv"):
        (folder / name).unlink()
    assert "has a traces.csv but no manifest" in command(*WORDS, "--out", folder).stderr


def test_a_spreadsheet_may_sort_round_and_filter(folder):
    runs, traces = read(folder)
    table = pd.read_csv(folder / "traces.csv").sort_values("raw_y")
    table = table[table["run_id"] != 2].iloc[:, ::-1]
    text = table.to_csv(index=False, sep=";", decimal=",", float_format="%.2E")
    some = runs[runs["algorithm"] != "slpso"].iloc[::-1]
    found = read_traces(f"My study\r\n\r\n{text}".encode("utf-16"), some)
    assert set(found) == set(some.index[some["seed"] != 2])
    for at, (spent, best) in found.items():
        assert spent.tolist() == traces[at][0].tolist()
        assert best == pytest.approx(traces[at][1], rel=0.005, abs=0)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: text.replace("raw_y", "y"), "the column raw_y is missing"),
        (lambda text: text[: text.index("\n") + 1], "a header but no runs"),
        (lambda text: text[: text.rindex("\n", 0, -1)], "cut short"),
        (lambda text: text.replace(",4,", ",5,"), "none of these runs"),
        (lambda text: text.replace(".", ","), "line 2: it has more cells"),
        (lambda text: text.replace(",1,50,", ",1,1.050,", 1), "line 2: evaluations must be"),
        (lambda text: text.replace(",1,50,", ",1,50,x", 1), "line 2: raw_y must be"),
        (lambda text: text.replace(",1,50,", ",1,50,-", 1), "gets worse"),
        (lambda text: text + text.partition("\n")[2], "an evaluation twice"),
        (lambda text: "PK\x03\x04", "a workbook"),
    ],
)
def test_a_damaged_file_is_refused_with_its_cause(folder, change, message):
    runs, traces = files(folder)
    with pytest.raises(InputError, match=message):
        read_traces(change(traces.decode()).encode(), read_runs(runs))


def test_the_traces_of_another_formula_are_refused(tmp_path):
    for name in ("1", "2"):
        sipso.study(formula=f"{name}+x^2+y^2", iterations=9, out=tmp_path / name, traces=True)
    with pytest.raises(InputError, match=r"ends at 2.*in runs.csv at 1.*another study"):
        read_traces(files(tmp_path / "2")[1], read(tmp_path / "1")[0])


@pytest.mark.filterwarnings("ignore")
def test_iohinspector_finds_our_final_values_and_running_times(folder):
    ioh = pytest.importorskip("iohinspector", reason="IOHinspector is not installed")
    polars = pytest.importorskip("polars", reason="IOHinspector brings it")
    runs = read(folder)[0].query("function == 'sphere'")
    data = polars.read_csv(io.BytesIO(files(folder)[1])).filter(function_name="sphere")

    def by_algorithm(table, column):
        return dict(zip(table["algorithm_name"].str.partition(":")[0], table[column]))

    ends = ioh.aggregate_convergence(data, eval_max=10**4).groupby("algorithm_name").tail(1)
    medians = runs.groupby("algorithm")["best_value"].median()
    assert by_algorithm(ends, "median") == pytest.approx(medians.to_dict(), abs=0)
    times = ioh.aggregate_running_time(data, f_min=0.01, f_max=0.01)
    spent = (runs["particles"] * (runs["steps_to_goal"] + 1)).groupby(runs["algorithm"])
    assert by_algorithm(times, "success_count") == spent.count().to_dict()
    assert by_algorithm(times, "min") == spent.min().fillna(np.inf).to_dict()
    assert by_algorithm(times, "mean") == pytest.approx(
        spent.agg(lambda own: own.fillna(np.inf).mean()).to_dict()
    )
    assert spent.count().sum() > 3
    names = ["algorithm_name", "function_name"]
    shares = ioh.get_data_ecdf(data, free_vars=names, f_min=1e-8, f_max=1e8).groupby(names)["eaf"]
    assert shares.ngroups == 3 and (shares.last() > shares.first()).all()
