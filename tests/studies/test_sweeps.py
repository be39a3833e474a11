"""Studies whose contenders differ in a setting, and their folders."""

import io
import json
import shutil

import pandas as pd
import pytest

from sipso.errors import InputError
from sipso.runs.labels import VARIABLE
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.studies.execute import Outcome, make_run
from sipso.studies.plan import Study, contenders
from sipso.studies.rows import as_frame, as_row, read_runs
from sipso.studies.statistics import in_one_unit, summarise
from sipso.studies.sweep import read_sweep, read_thresholds, usual_few, usual_values
from sipso.views.findings import evaluations_note, findings, frozen_note
from tests.harness import ROOT

STORED = ROOT / "tests" / "data" / "study-format-2"
STUDY = (
    "study --functions f2,f5 --vary inertia=0.6,0.9:0.4 --walls bounce --particles 20 --runs 2 "
    "--iterations 80 --algorithms sipso:3:informed=random,gpso:speed_limit=0.2:particles=10,de"
)


def plan(vary, algorithms=("sipso",), **shared):
    return Study.plan(shared, ["f2"], contenders(algorithms, [5]), 2, vary=read_sweep(vary))


@pytest.mark.parametrize("name", [name for name in VARIABLE if name != "kc"])
def test_any_setting_is_swept_stored_and_read_again(name, command, tmp_path):
    short = [] if name == "iterations" else ["--iterations", 20]
    assert command("study", "--vary", name, "--runs", 1, *short, "--out", tmp_path).exit_code == 0
    runs = read_runs((tmp_path / "runs.csv").read_bytes())
    assert runs["contender"].nunique() == len(usual_values(name)) > 1
    assert runs["contender"].str.startswith(name.replace("_", " ") + " = ").all()
    assert runs["best_value"].nunique() > 1
    assert read_sweep(read_sweep(name).text) == read_sweep(name)
    if OPTIONS[name].default is not None or OPTIONS[name].span:
        assert len(set(usual_few(name))) in (2, 3)


@pytest.mark.parametrize(
    ("vary", "algorithms", "cause"),
    [
        ("seed=1,2", ["sipso"], "vary must be one of"),
        ("inertia=0.5,0.50", ["sipso"], "2 to 1,000 values"),
        ("c1=1,5; 2,5", ["sipso"], "decimal points"),
        ("inertia", ["de"], "does not apply to de"),
        ("walls", ["gpso:walls=bounce"], "cannot set it"),
        ("particles=10,40000", ["sipso"], "would get no iteration"),
    ],
)
def test_a_bad_sweep_names_its_cause(vary, algorithms, cause):
    with pytest.raises(InputError, match=cause):
        plan(vary, algorithms)


def test_particles_get_equal_evaluations_and_speed_is_counted_in_them():
    study = plan("particles=10,20,100", ["sipso", "de"], iterations=199, goal=5000)
    for cell in study.cells:
        flight = cell.launch()
        cell.fly(flight, cell.iterations)
        assert flight.evaluations == 10_000
    outcome = make_run(study.cells[0])
    flight = study.cells[0].launch()
    flight.run(outcome.steps_to_goal)
    runs = in_one_unit(as_frame(as_row(make_run(cell)) for cell in study.cells))
    assert summarise(runs)["speed"][0] == flight.evaluations
    assert evaluations_note(runs).startswith("Every run has 10,000 evaluations,")


def test_unequal_evaluations_are_said():
    rows = [as_row(Outcome(Settings.read({"particles": n}), 1.0, 5, 0)) for n in (10, 20)]
    assert "not equal: runs have from 10,010 to 20,020" in evaluations_note(
        in_one_unit(as_frame(rows))
    )


def test_findings_name_the_swept_values():
    rows = [
        as_row(Outcome(Settings.read({"walls": walls, "seed": seed}), value + seed, None, 0))
        for walls, value in (("stop", 900), ("bounce", 1), ("redraw", 500))
        for seed in range(12)
    ]
    values = {f"walls = {walls}": walls for walls in ("stop", "bounce", "redraw")}
    assert findings(as_frame(rows), "walls", values)[0].headline == "Ends best: walls = bounce"


def test_runs_frozen_on_a_wall_are_counted():
    rivals = contenders(["gpso", "gpso:walls=bounce"], [5])
    outcomes = list(map(make_run, Study.plan({"shifted": True}, ["f2"], rivals, 10)))
    count = sum(outcome.frozen for outcome in outcomes)
    said = frozen_note(as_frame(map(as_row, outcomes)), outcomes)
    assert count and f": {count} of 10 runs of walls = stop. " in said and "walls=bounce" in said


@pytest.mark.parametrize(
    ("flags", "number"),
    [
        ("--algorithms sipso,gpso,slpso --network ring --inertia 0.7298", 1),
        ("--vary kc=2,3", 1),
        ("--walls bounce", 2),
        ("--algorithms sipso,gpso:particles=10", 2),
    ],
)
def test_format_2_is_written_only_when_needed(flags, number, command, tmp_path):
    command("study", *flags.split(), "--runs", 1, "--iterations", 5, "--out", tmp_path)
    assert json.loads((tmp_path / "manifest.json").read_text())["format"] == number


def test_another_value_of_a_later_setting_is_another_study(command, tmp_path):
    words = ["study", "--runs", 1, "--iterations", 5, "--out", tmp_path]
    command(*words)
    assert "walls is 'stop' there and 'bounce' here" in command(*words, "--walls", "bounce").output


@pytest.mark.pinned
def test_a_folder_of_format_2_resumes(command, tmp_path):
    shutil.copy(STORED / "manifest.json", tmp_path)
    stored = (STORED / "runs.csv").read_bytes()
    (tmp_path / "runs.csv").write_bytes(stored[: len(stored) // 2])
    said = command(*STUDY.split(), "--out", tmp_path).output
    assert "inertia does not apply to de" in said and "Every run has 1,620 evaluations" in said
    assert (tmp_path / "runs.csv").read_bytes() == stored


def test_format_2_reads_alike_from_a_german_spreadsheet():
    text = (STORED / "runs.csv").read_text()
    runs = read_runs(text.encode())
    assert set(runs["inertia"]) == {0.6, (0.9, 0.4), 0.7298} and runs["contender"].nunique() == 5
    german = text.replace(",", ";").replace(".", ",").upper()
    for saved in (german, pd.read_csv(io.StringIO(text), dtype=str).to_csv()):
        pd.testing.assert_frame_equal(read_runs(saved.encode()), runs)


@pytest.mark.parametrize(
    "cell", ["00:00.4", "1:00", "01:00:00", "12:00:00 AM", "01. Mai", "60%", ""]
)
def test_a_cell_that_a_spreadsheet_spoiled_is_refused(cell):
    text = (STORED / "runs.csv").read_text().replace("0.9 to 0.4", cell)
    with pytest.raises(InputError, match="line 4: inertia"):
        read_runs(text.encode())


def test_a_range_of_kc_holds_both_its_ends():
    assert read_thresholds("2-4,7–7,adaptive") == [2, 3, 4, 7, "adaptive"]


def test_three_sweeps_at_once_are_refused(command, tmp_path):
    words = ["--vary", "c1=1,2", "--vary", "c2=1,2", "--vary", "kc", "--runs", 1]
    refused = command("study", *words, "--out", tmp_path)
    assert refused.exit_code == 1 and "one or two settings" in refused.output
