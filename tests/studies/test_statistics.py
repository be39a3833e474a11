import numpy as np
import pandas as pd
import pytest
from scipy import stats

from sipso.errors import InputError
from sipso.runs.settings import Settings
from sipso.studies.execute import Outcome
from sipso.studies.plan import sweep
from sipso.studies.rows import as_frame, as_row
from sipso.studies.statistics import against, holm, median_with_interval, paired_test, summarise
from sipso.studies.sweep import read_thresholds
from sipso.views.findings import findings


def table(values_by_kc, steps=None, **words):
    return as_frame(
        as_row(
            Outcome(Settings.read({"kc": kc, "seed": seed} | words), v, steps and steps[seed], 0)
        )
        for kc, values in values_by_kc.items()
        for seed, v in enumerate(values)
    )


def test_the_criteria_worked_by_hand():
    (row,) = summarise(table({5: [10, 30, 500, 900]}, [100, 300, None, None])).itertuples()
    assert (row.success, row.quality, row.speed, row.median) == (0.5, 20, 200, 265)
    assert row.ert == (100 + 300 + 2 * 1000) / 2
    assert (row.success_low, row.success_high) == pytest.approx((0.15, 0.85), abs=1e-3)


def test_no_success_has_no_quality_and_no_goal_has_no_success_rate():
    (failed,) = summarise(table({5: [500, 900]})).itertuples()
    assert failed.success == 0 and np.isnan(failed.quality) and failed.ert == np.inf
    assert summarise(table({5: [1, 2]}, formula="x*y"))["success"].isna().all()


def test_a_medians_interval_is_the_textbook_pair_of_ranks():
    assert median_with_interval(np.arange(1, 21)) == (10.5, 6, 15)
    assert np.isnan(median_with_interval([1, 2, 3])[1:]).all()


def test_holm_worked_by_hand():
    assert holm([0.04, 0.01, 0.03, 0.6]) == pytest.approx([0.09, 0.04, 0.09, 0.6])


def test_a_paired_test_sees_small_gaps_that_always_go_one_way():
    values = np.geomspace(1e-100, 1, 10)
    assert paired_test(values, values * np.linspace(1.1, 1.2, 10)) == (2 / 2**10, 1)
    assert paired_test(values, values) == (1, 0)
    assert paired_test(np.array([-1, -2, 3.0]), np.zeros(3))[1] == 0


def test_with_ties_p_is_that_of_every_way_to_sign_the_ranks():
    rng = np.random.default_rng(1)
    for size in rng.integers(4, 16, 150):
        gaps = rng.choice([-2.0, -1, 1, 2, 3], size)
        ranks = stats.rankdata(np.abs(gaps))
        signs = 2 * (np.arange(2**size)[:, None] >> np.arange(size) & 1) - 1
        as_one_sided = np.abs(signs @ ranks) >= abs(np.sign(gaps) @ ranks)
        assert paired_test(-10 - gaps, np.full(size, -10.0))[0] == as_one_sided.mean()


@pytest.mark.parametrize("size", [7, 30, 50, 51, 100])
def test_without_ties_p_is_scipys(size):
    gaps = np.random.default_rng(size).normal(0.3, 1, size)
    p = paired_test(-10 - gaps, np.full(size, -10.0))[0]
    assert p == pytest.approx(stats.wilcoxon(gaps).pvalue, rel=1e-12)


def test_equal_ratios_are_a_tie():
    values = np.array([3, 7, 11, 130, 1700, 19.0])
    assert paired_test(values, values * [3, 3, 3, 3, 1 / 3, 3]) == (14 / 64, 4 / 6)


def test_pairs_go_by_seed_and_rounding_is_a_tie():
    runs = table({2: 100 * np.arange(12.0) + 1, 3: 100 * np.arange(12.0) + 2})
    assert against(runs.sample(frac=1, random_state=1), "SIPSO, kc = 2")["effect"].tolist() == [1]
    ackley = table({2: [4e-15] * 12, 3: [8e-15] * 12}, function="f8")
    assert against(ackley, "SIPSO, kc = 2")["p"].tolist() == [1]


@pytest.mark.parametrize(("size", "effect"), [(1e-19, 1), (1e-27, 0)])
def test_a_shifted_sphere_ties_only_at_its_own_rounding(size, effect):
    runs = table({2: [size] * 12, 3: [9 * size] * 12}, function="f2", shifted=True)
    assert against(runs, "SIPSO, kc = 2")["effect"].tolist() == [effect]


def test_when_maximising_higher_wins():
    runs = table({2: np.arange(12.0), 3: np.arange(12.0) + 20}, formula="x*y", maximize=True)
    assert findings(runs)[0].headline == "Ends best: kc = 3"


def test_the_best_kc_is_named_with_its_equals():
    noise = np.random.default_rng(1).uniform(1, 2, (4, 20))
    (found,) = findings(table({1: noise[0] + 9, 2: noise[1], 3: noise[2], 4: noise[3] + 9}))
    assert found.headline == "Ends best: kc = 2, level with 3"
    assert "better than kc = 1, 4" in found.detail
    assert findings(table({1: noise[0], 2: noise[1]}))[0].headline == "No kc plainly ends best"


def test_a_finding_covers_speed_and_success():
    steps = {1: [50] * 8 + [None] * 12, 2: range(100, 120), 3: [*range(300, 319), None]}
    runs = pd.concat([table({kc: [1] * 20}, list(at)) for kc, at in steps.items()])
    speed, success, _ = findings(runs.reset_index(drop=True))
    assert speed.headline == "Fastest: kc = 2"  # and not kc = 1, whose failures count as slow
    assert speed.detail == "Median steps to the goal: 110 at kc = 2, against 310 at kc = 3."
    assert success == (
        "Succeeds most: kc = 2, 3",
        "There 95% to 100% of runs reach the goal, and 40% at kc = 1.",
    )


def test_a_sweep_runs_from_all_hubs_to_none():
    assert sweep(Settings.read(), 20) == list(range(1, 15))
    assert sweep(Settings.read({"network": "star"}), 2) == [0, 1, 49]
    wide = sweep(Settings.read({"network": "les-miserables"}), 2)
    assert (wide[0], wide[-1]) == (0, 36) and 10 < len(set(wide)) <= 14


@pytest.mark.parametrize("text", ["9-2", "1-99999999", "five", ""])
def test_bad_thresholds_are_refused(text):
    with pytest.raises(InputError, match="kc"):
        read_thresholds(text)
