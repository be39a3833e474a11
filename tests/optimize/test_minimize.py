from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.optimize
from scipy.optimize import Bounds, OptimizeResult, OptimizeWarning, rosen

from sipso import minimize
from sipso.errors import InputError
from tests.optimize.problems import BOX, bowl


@pytest.mark.parametrize("algorithm", ["sipso", "gfipso", "slpso"])
@pytest.mark.parametrize(
    "bounds",
    [
        [(-3, 7)],
        [(2, 2), (-5, 5)],
        [(2, 2)],
        [(-1e300, 1e300)] * 2,
        [(1, 1 + 1e-15), (0, 1e-310)],
        [(-1e-9, 1e9), (1e6, 1e6 + 1)],
    ],
)
def test_awkward_boxes_hold_every_point_and_the_counts_are_true(bounds, algorithm):
    seen = []

    def objective(x):
        seen.append(x.copy())
        value = np.abs(x - 1).sum()
        x[:] = np.nan
        return value

    result = minimize(objective, bounds, maxiter=40, seed=1, algorithm=algorithm)
    low, high = np.array(bounds).T
    assert ((seen >= low) & (seen <= high)).all()
    assert (result.nfev, result.nit, result.success) == (len(seen), 40, True)
    assert result.fun == np.abs(result.x - 1).sum() == np.abs(np.array(seen) - 1).sum(1).min()


@pytest.mark.parametrize(
    ("bounds", "message"),
    [
        ([(0, 1), (1, 0)], r"low ≤ high; coordinate 1 has \(1.0, 0.0\)"),
        ([(0, np.inf)], "finite"),
        ([(np.nan, 1)], "finite"),
        ([(None, 1)], "finite"),
        ([(-1e308, 1e308)], "within"),
        ((0, 1), "pairs"),
        ([], "pairs"),
        (None, "required"),
    ],
)
def test_bad_bounds_are_named(bounds, message):
    with pytest.raises(InputError, match=message):
        minimize(bowl, bounds)


@pytest.mark.parametrize("algorithm", ["sipso", "slpso"])
@pytest.mark.parametrize("bad", [np.nan, np.inf])
def test_values_that_are_not_finite(bad, algorithm):
    options = {"maxiter": 300, "seed": 1, "algorithm": algorithm}
    somewhere = minimize(lambda x: bowl(x) if x[0] > 0 else bad, BOX, **options)
    assert somewhere.success and somewhere.fun < 1e-8
    everywhere = minimize(lambda x: bad, BOX, **options)
    assert not everywhere.success and "NaN or infinite" in everywhere.message
    np.testing.assert_equal(everywhere.fun, bad)


@pytest.mark.parametrize("value", [[1.0, 2.0], None, "1", 1j, {}])
def test_a_wrong_return_is_named(value):
    with pytest.raises(InputError, match="the objective must return one number"):
        minimize(lambda x: value, BOX)


def test_a_vectorized_objective_gets_columns_and_gives_the_same_run():
    shapes = set()
    together = minimize(lambda x: shapes.add(x.shape) or bowl(x), BOX, vectorized=True, seed=4)
    assert shapes == {(3, 50)}
    assert np.array_equal(together.population, minimize(bowl, BOX, seed=4).population)
    with pytest.raises(InputError, match=r"shape \(dimensions, points\).*got shape \(3,\)"):
        minimize(lambda x: x.sum(axis=1), BOX, vectorized=True)


def test_workers_do_not_change_the_run():
    options = {"args": (2.0,), "maxiter": 5, "seed": 4}
    with ThreadPoolExecutor(2) as pool:
        found = [minimize(bowl, BOX, workers=w, **options).fun for w in (1, 2, pool.map)]
    assert len(set(found)) == 1
    with pytest.raises(InputError, match="top of a module"):
        minimize(lambda x: 0.0, BOX, workers=2)


def test_without_a_seed_runs_differ_and_can_be_repeated():
    one, other = (minimize(bowl, BOX, maxiter=3) for _ in range(2))
    assert one.fun != other.fun
    assert minimize(bowl, BOX, maxiter=3, seed=one.seed).fun == one.fun
    assert (
        len({minimize(bowl, BOX, maxiter=3, rng=np.random.default_rng(5)).fun for _ in "ab"}) == 1
    )


def test_x0_is_a_point_or_a_whole_swarm():
    assert minimize(bowl, BOX, x0=[1, 1, 1], maxiter=0).fun == 0
    start = np.random.default_rng(1).uniform(-5, 5, (7, 3))
    kept = minimize(bowl, BOX, x0=start, maxiter=0).population
    assert sorted(kept.tolist()) == sorted(start.tolist())
    with pytest.raises(InputError, match=r"coordinate 2 is 9\.0"):
        minimize(bowl, BOX, x0=[0, 0, 9])


def test_callbacks_of_both_kinds_can_stop_the_run():
    def modern(intermediate_result):
        if intermediate_result.nit == 4:
            raise StopIteration

    stopped = minimize(bowl, BOX, callback=modern)
    assert (stopped.nit, stopped.nfev, stopped.success) == (4, 250, False)
    assert "callback" in stopped.message
    assert minimize(bowl, BOX, callback=lambda xk: xk.shape == (3,)).nit == 1


def test_a_target_ends_the_run_or_is_reported_missed():
    reached = minimize(bowl, BOX, target=1e-3, seed=1)
    assert reached.success and reached.fun <= 1e-3
    assert minimize(bowl, BOX, maxiter=reached.nit - 1, seed=1).fun > 1e-3
    assert not minimize(bowl, BOX, target=-1, maxiter=5).success


@pytest.mark.parametrize("bounds", [[(-2, 2)] * 2, Bounds(-2, 2), Bounds([-2, -2], [2, 2])])
def test_it_is_a_method_for_scipy(bounds):
    options = {"seed": 1, "maxiter": 400, "kc": 3}
    result = scipy.optimize.minimize(rosen, [0, 0], method=minimize, bounds=bounds, options=options)
    assert isinstance(result, OptimizeResult) and result.x == pytest.approx([1, 1], abs=1e-3)


def test_what_a_swarm_cannot_use_is_said():
    with pytest.raises(InputError, match="constraints"):
        scipy.optimize.minimize(bowl, [0] * 3, method=minimize, bounds=BOX, constraints={"a": 1})
    with pytest.warns(OptimizeWarning, match="jac"):
        minimize(bowl, BOX, jac=bowl, maxiter=1)
    with pytest.raises(TypeError, match="Did you mean 'maxiter'"):
        minimize(bowl, BOX, max_iter=1)


@pytest.mark.pinned
@pytest.mark.parametrize(
    ("options", "value", "nfev"),
    [
        ({}, 0.013315978781104687, 1550),
        ({"algorithm": "slpso"}, 0.012446167592332746, 1550),
        ({"target": 0.05, "kc": "adaptive", "vectorized": True}, 0.039849231474486935, 300),
        ({"x0": [1, 2, 3], "algorithm": "lpso", "particles": 9}, 0.046545704229034035, 279),
        (
            {"fun": "f4", "bounds": None, "shifted": True, "dimensions": 4},
            0.006192186675896247,
            1550,
        ),
    ],
)
def test_calls_keep_the_results_of_the_first_release(options, value, nfev):
    call = {"fun": lambda x: np.abs(x - 1).max(axis=0), "bounds": BOX, "maxiter": 30, "seed": 7}
    result = minimize(**call | options)
    assert (result.fun, result.nfev) == (value, nfev)
