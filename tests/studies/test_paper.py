import random
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sipso.problems.catalog import PAPER_FUNCTIONS, benchmark
from sipso.runs.settings import contender_label
from sipso.studies.execute import every_iteration, make_run
from sipso.studies.paper.claims import ranks, verdicts
from sipso.studies.paper.dynamics import follow, jitter, rises
from sipso.studies.paper.protocol import RIVALS
from sipso.studies.paper.results import SHIPPED, Results, shipped


@pytest.mark.parametrize("part", ["reported", "tuning", "neighbours_only"])
def test_a_shipped_run_of_every_cell_replays_exactly(part):
    study, runs, dice = getattr(shipped().protocol, part), shipped().runs(part), random.Random(1)
    for at, cell in enumerate(study.cells):
        row = runs.iloc[at * study.runs + dice.randrange(study.runs)]
        outcome = make_run(cell.changed(seed=int(row["seed"])))
        assert (row["function"], row["contender"]) == (cell.function, cell.label)
        assert outcome.best_value == row["best_value"]
        np.testing.assert_equal(np.array(outcome.steps_to_goal, float), row["steps_to_goal"])


def test_the_shipped_dynamics_replay():
    arrays, cells = shipped().arrays, shipped().protocol.dynamics.cells
    for at, cell in enumerate(cells):
        traits = follow(cell.changed(seed=at + 1)).traits
        assert traits.tolist() == arrays["traits"][at // 3, at % 3, at].tolist()
    assert np.array_equal(
        every_iteration(cells[1].changed(iterations=1000))[0], arrays["example"][1]
    )


def test_the_shipped_curves_replay():
    study = shipped().protocol.dynamics
    curves = [follow(study.cells[1].changed(seed=seed)).curves for seed in study.seeds]
    quartiles = np.quantile(curves, [0.25, 0.5, 0.75], axis=0)
    assert np.array_equal(quartiles, shipped().curves("rosenbrock", "sipso")[1])


def test_rounding_is_not_a_rise():
    assert rises(np.array([7.0, np.nextafter(7, 8), 7.0, 7.000001, 0.0, 0.0])) == 1 / 5


def test_jitter_is_the_mean_step_in_powers_of_ten():
    values = 10 ** np.random.default_rng(1).uniform(-290, 290, 500)
    assert jitter(values) == pytest.approx(np.abs(np.diff(np.log10(values))).mean(), rel=1e-14)
    assert jitter(np.array([1.0, 100.0, 10.0])) == pytest.approx(1.5, rel=1e-14)


def test_the_full_protocol_ships_small_with_tuning_on_other_seeds():
    plan = shipped().protocol
    assert (plan.reported.runs, shipped().iterations) == (100, 5000)
    assert not set(plan.reported.seeds) & set(plan.tuning.seeds)
    assert sum(path.stat().st_size for path in SHIPPED.parent.glob("*.npz")) < 3_000_000


def test_distributions_agree_with_an_independent_implementation():
    """data/reference.csv has 100 runs a cell, on another random stream."""
    runs = shipped().runs("reported").groupby(["function", "contender"])
    reference = pd.read_csv(Path(__file__).parents[1] / "data" / "reference.csv")
    for cell in reference.itertuples():
        label = contender_label(cell.algorithm, None if np.isnan(cell.kc) else int(cell.kc))
        ours = runs.get_group((benchmark(cell.function).name, label))
        won = ours["steps_to_goal"].count()
        counts = [[won, 100 - won], [cell.successes, 100 - cell.successes]]
        assert stats.fisher_exact(counts).pvalue > 0.05 / len(reference), cell
        found = [cell.final_q25, ours["best_value"].median(), cell.final_q75]
        low, median, high = np.maximum(found, 1e-12 * (cell.function >= "f5"))
        assert 0.99 * low <= median <= 1.01 * high, cell
        if cell.successes >= 50:
            assert ours["steps_to_goal"].median() == pytest.approx(cell.steps_median, rel=0.2), cell


def test_ranks_allow_for_ties_and_failure():
    columns = ["ours", *map(str.upper, RIVALS)]
    rows = [[1, 1, 1, 0, 2, np.nan, 3], [np.nan, 1, 2, np.nan, 3, 4, 5]]
    assert ranks(pd.DataFrame(rows, columns=columns), "ours").tolist() == [2, 6]


def test_verdicts_come_from_the_data():
    def first_claim(functions_won):
        reported = shipped().arrays["reported"].copy().reshape(len(PAPER_FUNCTIONS), -1, 3)
        reported[:functions_won, :, 1], reported[functions_won:, :, 1] = 9, np.nan
        return verdicts(Results(shipped().arrays | {"reported": reported.reshape(-1, 3)}))[
            0
        ].outcome

    assert list(map(first_claim, (8, 5, 0))) == ["holds", "holds in part", "does not hold"]


def test_the_command_writes_tables_and_a_report_that_stands_alone(command, tmp_path):
    words = ["paper", "--runs", 2, "--iterations", 40, "--out", tmp_path]
    assert command(*words).exit_code == 0
    written = {path.name for path in tmp_path.iterdir()}
    assert {"runs.csv", "results.npz", "table1.csv", "table4.tex", "report.html"} <= written
    assert {"walls.csv", "placement.tex", "bounce", "bounce-tuning", "placement"} <= written
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "2 runs of 40 iterations" in report and "Figure 5" in report and "<h3>11. " in report
    assert "of 11 verdicts survive" in report and report.count("<h4>Particles bounce") == 11
    assert "Do hubs matter? Our experiment" in report and "of 24 comparisons" in report
    assert not re.search(r"<script[^>]* src=", report)
    assert "different study" in command(*words, "--runs", 3).output


def test_a_claimed_rank_is_met_by_that_rank_or_a_better_one():
    checks = pd.concat(one.evidence for one in verdicts(shipped())[1:4])
    met = checks["met"].groupby(np.sign(checks["found"] - checks["claimed rank"])).mean()
    assert met.to_dict() == {-1: 1, 0: 1, 1: 0}
