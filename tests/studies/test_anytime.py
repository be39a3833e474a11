import numpy as np
import pandas as pd
import pytest

from sipso.runs.settings import Settings
from sipso.studies.anytime import Trace, targets_reached, with_outcomes, with_traces
from sipso.studies.execute import make_run
from sipso.studies.rows import as_frame, as_row, read_runs
from sipso.studies.traces import read_traces
from sipso.views.figures.anytime import anytime, convergence, targets_text


def made_up(values, least=0.0, function="sphere", contender="A", maximize=False):
    traces = [Trace(np.array([10, 20, 30]), np.array(one, float)) for one in values]
    columns = {"function": function, "dimensions": 2, "contender": contender, "least": least}
    return pd.DataFrame({"trace": traces, "maximize": maximize, **columns})


def live(*runs):
    outcomes = [make_run(run, curves=True) for run in runs]
    return with_outcomes(as_frame(map(as_row, outcomes)), outcomes)


@pytest.mark.parametrize("least", [0, 4])
def test_shares_worked_by_hand(least):
    # A gap of 100 reaches 1 target, a gap of 1 reaches 11, and one of 0 all 51.
    runs = made_up(least + np.array([[500, 1, 0], [100, 100, 1]]), least)
    spent, share = targets_reached(runs)["A"]
    assert spent.tolist() == [10, 20, 30]
    assert share == pytest.approx(np.array([0 + 1, 11 + 1, 51 + 11]) / 102)


def test_each_function_weighs_the_same():
    runs = pd.concat([made_up([[0, 0, 0]] * 3), made_up([[900] * 3], function="ackley")])
    assert targets_reached(runs.reset_index())["A"][1].tolist() == [0.5, 0.5]


@pytest.mark.parametrize(("scale", "offset"), [(1, 0), (1024, -7), (-2, 3)])
def test_without_an_optimum_neither_scale_nor_sign_matters(scale, offset):
    values = offset + scale * np.array([[1, 0.09, 0], [1, 1, 0.5]])
    runs = made_up(values, np.nan, "formula", ["A", "B"], scale < 0)
    found = targets_reached(runs)
    assert found["A"][1] * 51 == pytest.approx([1, 6, 51])
    assert found["B"][1] * 51 == pytest.approx([1, 2])
    assert "not known" in targets_text(runs) and "COCO" not in targets_text(runs)


def test_a_function_with_no_finite_value_reaches_nothing():
    runs = made_up([[np.inf] * 3, [np.nan] * 3], np.nan, "formula")
    assert not anytime(runs)["data"][0]["y"].any()


def test_a_drawings_targets_lie_above_its_own_least_value():
    run = Settings.read({"function": "slide", "iterations": 30})
    runs = live(run)
    gap = runs["best_value"][0] - run.problem().least
    assert run.problem().least > 1 > gap
    reached = np.floor(5 * (2 - np.log10(gap))) + 1
    assert targets_reached(runs)[run.label][1][-1] == pytest.approx(reached / 51)


def test_a_stored_route_has_a_known_least_value_only_with_the_usual_rocks():
    runs = live(Settings.read({"function": "route", "iterations": 5}))
    assert with_traces(runs, {})["least"][0] == runs["least"][0] > 0
    assert np.isnan(with_traces(runs.assign(goal=runs["goal"] + 0.01), {})["least"][0])


def test_stored_and_live_runs_give_the_same_curves(command, tmp_path):
    words = {"formula": "3-x^2-y^2", "maximize": True, "iterations": 300}
    flags = "--formula=3-x^2-y^2 --maximize --iterations=300 --algorithms=gpso --runs=3 --traces"
    command("study", *flags.split(), "--out", str(tmp_path))
    stored = read_runs((tmp_path / "runs.csv").read_bytes())
    stored = with_traces(stored, read_traces((tmp_path / "traces.csv").read_bytes(), stored))
    runs = live(*(Settings.read({**words, "algorithm": "gpso", "seed": s}) for s in (1, 2, 3)))
    np.testing.assert_equal(convergence(stored), convergence(runs))
    (spent, exact), (seen, sampled) = (targets_reached(one)["GPSO"] for one in (stored, runs))
    assert len(spent) > len(seen)
    assert sampled == pytest.approx(exact[np.searchsorted(spent, seen, side="right") - 1])
