from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint, rosen

from sipso import minimize
from sipso.errors import InputError
from tests.optimize.problems import BOX, KNOWN, bowl

pytestmark = pytest.mark.filterwarnings("error")
PAST_TWO = {"type": "ineq", "fun": lambda x: x[0] - 2}


@pytest.mark.parametrize("name", KNOWN)
def test_known_optima_are_found_in_nine_runs_of_ten(name):
    fun, bounds, constraints, least = KNOWN[name]
    options = {"constraints": constraints, "polish": True, "vectorized": True}
    runs = [minimize(fun, bounds, seed=seed, **options) for seed in range(100, 110)]
    assert sum(abs(run.fun / least - 1) < 1e-3 for run in runs) >= 9
    for run in runs:
        assert run.success and run.fun == pytest.approx(fun(run.x), rel=1e-12)
        assert run.maxcv <= (1.000001e-6 if name == "portfolio" else 0)


@pytest.mark.parametrize(
    "constraints",
    [
        [PAST_TWO],
        {"type": "INEQ", "fun": lambda x, edge: x[0] - edge, "args": (2,)},
        NonlinearConstraint(lambda x: x[0], 2, np.inf),
        NonlinearConstraint(lambda x: x[:2], [2, -9], np.inf),
        LinearConstraint([1, 0, 0], 2),
        LinearConstraint(scipy.sparse.csr_array([[1, 0, 0]]), 2),
        (LinearConstraint(np.eye(3), ub=9), PAST_TWO),
        Bounds([2, -9, -9], 9),
    ],
)
def test_every_form_gives_the_same_run_however_it_is_called(constraints):
    options = {"maxiter": 15, "seed": 1}
    expected = minimize(bowl, BOX, constraints=PAST_TWO, **options)
    assert expected.x[0] >= 2 and expected.fun < 1.5
    with ThreadPoolExecutor(2) as pool:
        for how in ({}, {"vectorized": True}, {"workers": pool.map}):
            found = minimize(bowl, BOX, constraints=constraints, **options, **how)
            assert np.array_equal(found.population, expected.population)


@pytest.mark.parametrize("algorithm", ["sipso", "slpso", "de"])
@pytest.mark.parametrize("scale", [1e-100, 1, 1e100])
def test_feasible_beats_infeasible_at_any_scale_and_only_it_is_evaluated(scale, algorithm):
    seen = []
    tiny = {"type": "ineq", "fun": lambda x: 1e-30 * (1e-4 - bowl(x, 3))}
    options = {"constraints": tiny, "algorithm": algorithm, "maxiter": 150, "seed": 1}
    result = minimize(lambda x: seen.append(x) or scale * bowl(x), BOX, **options)
    assert result.success and result.nfev == len(seen)
    assert (bowl(np.array(seen).T, 3) <= 1e-4).all()
    assert result.fun == scale * bowl(np.array(seen).T).min() == result.best_by_iteration[-1]
    assert result.best_by_iteration[0] == np.inf


@pytest.mark.parametrize("polish", [False, True])
def test_no_feasible_point_is_no_success(polish):
    impossible = [LinearConstraint([[1, 0, 0], [0, 1, 0]], [7, -9]), PAST_TWO]
    result = minimize(bowl, BOX, constraints=impossible, maxfev=3000, polish=polish, seed=1)
    assert (result.success, result.status, result.fun, result.x[0]) == (False, 4, np.inf, 5)
    assert result.maxcv == result.constr_violation == 2 and "maxcv = 2" in result.message
    assert [each.tolist() for each in result.constr] == [[2, 0], [0]]
    assert (result.population_energies[:5] == np.inf).all()


@pytest.mark.parametrize("polish", [False, True])
@pytest.mark.parametrize("nothing", [np.nan, np.ma.masked])
def test_a_constraint_without_a_value_is_broken(nothing, polish):
    options = {"maxiter": 100, "seed": 1, "polish": polish}
    partly = NonlinearConstraint(lambda x: 1.0 if x[0] >= 2 else nothing, 0, np.inf)
    assert 2 <= minimize(bowl, BOX, constraints=partly, **options).x[0] < 2.01
    never = minimize(bowl, BOX, constraints={"type": "eq", "fun": lambda x: nothing}, **options)
    assert (never.status, never.maxcv) == (4, np.inf)
    assert minimize(lambda x: nothing, BOX, constraints=PAST_TWO, **options).status == 3


def test_an_equality_holds_within_its_tolerance_and_asks_for_polish():
    sphere = {"type": "eq", "fun": lambda x: bowl(x, 0) - 1}
    with pytest.warns(UserWarning, match="pass polish=True"):
        result = minimize(bowl, BOX, constraints=sphere, vectorized=True, seed=1)
    assert result.success and result.maxcv == abs(bowl(result.x, 0) - 1) <= 1.000001e-6


@pytest.mark.parametrize(
    ("constraints", "message"),
    [
        (lambda x: x[0], "must each be"),
        ({"type": "le", "fun": bowl}, "eq, ineq"),
        ({"type": "ineq", "fun": lambda x: x[0] > 2}, "not True or False"),
        ({"type": "ineq", "fun": lambda x: [x[0] >= 1, x[1] - 1]}, "not True or False"),
        (NonlinearConstraint(lambda x: (x[1], float(x[0]) > 1), 0, 9), "not True or False"),
        ({"type": "ineq", "fun": lambda x: x[0] > 0 and x[1] - 1}, "not True or False"),
        ({"type": "ineq", "fun": lambda x: None}, "numbers; got None"),
        ({"type": "ineq", "fun": lambda x: x[x > 0]}, "as many numbers"),
        (LinearConstraint([1, 1], 0), "2 columns, for 3"),
        (NonlinearConstraint(bowl, 1, 0), "lb ≤ ub"),
        (NonlinearConstraint(lambda x: x, [0, 0], 1), "2 limits for 3"),
    ],
)
def test_bad_constraints_are_named(constraints, message):
    with pytest.raises(InputError, match=message):
        minimize(bowl, BOX, constraints=constraints, seed=1)


@pytest.mark.parametrize("fun", [np.sum, np.transpose])
def test_a_constraint_that_is_not_vectorized_is_named(fun):
    with pytest.raises(InputError, match=r"\(values, 50\); got shape"):
        minimize(bowl, BOX, constraints={"type": "eq", "fun": fun}, vectorized=True)


def test_the_objective_sees_whole_numbers_and_the_ends_as_often_as_the_rest():
    seen = []
    options = {"integrality": [1, 0], "algorithm": "random-search", "vectorized": True, "seed": 1}
    minimize(lambda x: seen.append(x) or bowl(x), [(-1.7, 2.2), (0, 1)], maxiter=399, **options)
    whole, free = np.hstack(seen)
    values, counts = np.unique(whole, return_counts=True)
    assert values.tolist() == [-1, 0, 1, 2] and counts == pytest.approx([5000] * 4, rel=0.04)
    assert len(np.unique(free)) == 20_000


@pytest.mark.parametrize("algorithm", ["sipso", "slpso", "de"])
def test_integers_bounds_and_constraints_hold_through_polish(algorithm):
    seen = []
    options = {"integrality": [True, False, True], "constraints": LinearConstraint([0, 1, 1], ub=4)}
    result = minimize(
        lambda x: seen.append(x) or bowl(x, np.array([9, 2.6, 2.6])),
        BOX,
        x0=[0.4, 0, -4.9],
        **options | {"polish": True, "maxiter": 60, "seed": 1, "algorithm": algorithm},
    )
    assert seen[0].tolist() == [0, 0, -5] and result.x == pytest.approx([5, 2, 2], abs=1e-4)
    points = np.vstack([seen, result.population])
    assert (points[:, ::2] % 1 == 0).all() and (np.abs(points) <= 5).all()


def test_integrality_is_checked():
    assert minimize("sphere", dimensions=3, integrality=True, polish=True, maxiter=99).fun == 0
    with pytest.raises(InputError, match=r"no whole number lies in \(0.2, 0.8\)"):
        minimize(bowl, [(0.2, 0.8)], integrality=True)
    for wrong in ([True, False], [0, 1, 2], "yes"):
        with pytest.raises(InputError, match="each of the 3 coordinates"):
            minimize(bowl, BOX, integrality=wrong)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_polish_finishes_a_descent_at_any_scale(scale):
    result = minimize(lambda x: scale * rosen(x), BOX, maxiter=20, polish=True, seed=1)
    assert result.fun < 1e-10 * scale < result.best_by_iteration[-1]


@pytest.mark.parametrize(
    "fun",
    [
        lambda x: np.abs(x - 0.3).max(),
        lambda x: np.floor(bowl(x)),
        lambda x: bowl(x) if x[0] > 2 else np.nan,
        lambda x: bowl(x, 9),
    ],
)
def test_polish_is_counted_stays_inside_and_is_never_worse(fun):
    seen, box, options = [], [(-5, 5), (0.1, 0.7), (2, 2)], {"maxiter": 30, "seed": 1}
    polished = minimize(lambda x: seen.append(x) or fun(x), box, polish=True, **options)
    plain = minimize(fun, box, **options)
    assert polished.fun == fun(polished.x) <= plain.fun and polished.nfev == len(seen) > plain.nfev
    assert np.array_equal(np.clip(seen, *np.transpose(box)), seen)


def test_all_of_it_works_through_scipy(capsys):
    options = {"integrality": [1, 0, 0], "polish": True, "disp": True, "maxfev": 20_000, "seed": 1}
    result = scipy.optimize.minimize(
        bowl, [0] * 3, method=minimize, bounds=BOX, constraints=PAST_TWO, tol=0.01, options=options
    )
    assert result.x == pytest.approx([2, 1, 1]) and result.message == "The swarm converged."
    assert "best 1" in capsys.readouterr().out
