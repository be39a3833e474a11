"""A run gives the right answer or says that it may not have, and a good run says nothing."""

import numpy as np
import pytest
from scipy.optimize import LinearConstraint, OptimizeWarning, rosen

from sipso import minimize
from tests.optimize.problems import BOX, KNOWN, bowl

pytestmark = pytest.mark.filterwarnings("error")
every_seed = pytest.mark.parametrize("seed", range(2))

risk, SHARES, INVESTED, LEAST_RISK = KNOWN["portfolio"]
COSTS, AMOUNTS = np.array([4, 6, 9, 5, 3, 8]), np.array([30, 40, 20, 25, 25])
ROUTES = np.vstack([np.kron(np.eye(2), np.ones(3)), np.tile(np.eye(3), 2)])
ONES = np.ones(4)


def call(fun, bounds, constraints=None, **more):
    return {"fun": fun, "bounds": bounds, "constraints": constraints, "vectorized": True} | more


def equal(rows, sums):
    return LinearConstraint(rows, sums, sums)


def away_from(*centre):
    return lambda x: bowl(x, np.array(centre)[:, None])


SOLVABLE = {
    "redundant balances": (call(COSTS.dot, [(0, 40)] * 6, equal(ROUTES, AMOUNTS)), 365),
    "supply that just meets demand": (
        call(
            COSTS.dot,
            [(0, 40)] * 6,
            [
                LinearConstraint(ROUTES[:2], ub=AMOUNTS[:2]),
                LinearConstraint(ROUTES[2:], AMOUNTS[2:]),
            ],
        ),
        365,
    ),
    "one equality twice": (call(risk, SHARES, [INVESTED, equal(3 * ONES, 3)]), LEAST_RISK),
    "two inequalities": (
        call(risk, SHARES, [LinearConstraint(ONES, lb=1), LinearConstraint(ONES, ub=1)]),
        LEAST_RISK,
    ),
    "beside whole numbers": (
        call(
            lambda x: risk(x[:4]) + (x[4] - 1) ** 2,
            SHARES + [(0, 3)] * 2,
            equal([[1, 1, 1, 1, 0, 0], [0, 0, 0, 0, 1, 1]], [1, 3]),
            integrality=[0, 0, 0, 0, 1, 1],
        ),
        LEAST_RISK,
    ),
    **{
        f"a sum of {total:g}": (
            call(risk, [(0, total)] * 4, equal(ONES, total)),
            LEAST_RISK * total**2,
        )
        for total in (1e8, 1e12)
    },
    "one whole number in the sum": (
        call(away_from(1, 2, 7), [(0, 10)] * 3, equal([1, 1, 1], 10), integrality=[0, 0, 1]),
        0,
    ),
    "triples": (
        call(
            np.tile([-3, -2, -1], 10).dot,
            [(0, 10)] * 30,
            LinearConstraint(np.kron(np.eye(10), np.ones(3)), ub=10),
        ),
        -300,
    ),
}


@every_seed
@pytest.mark.parametrize("name", SOLVABLE)
def test_the_polish_finds_it(name, seed):
    problem, least = SOLVABLE[name]
    result = minimize(**problem, polish=True, seed=seed)
    assert result.success and result.fun == pytest.approx(least, rel=1e-5, abs=1e-9)


@every_seed
@pytest.mark.parametrize("name", ["triples", "two inequalities", "redundant balances"])
def test_without_it_the_polish_is_advised(name, seed):
    with pytest.warns(OptimizeWarning, match="pass polish=True") as caught:
        result = minimize(**SOLVABLE[name][0], seed=seed)
    assert "polish=True" in result.message and caught[0].filename == __file__


@every_seed
@pytest.mark.parametrize("polish", [False, True])
def test_whole_numbers_that_an_equality_ties_are_doubted(polish, seed):
    problem = call(np.array([4, 6, 8, 12, 15]).dot, [(0, 20)] * 5, equal([3, 5, 7, 11, 13], 200))
    with pytest.warns(OptimizeWarning, match="far above the minimum"):
        minimize(**problem, integrality=True, polish=polish, seed=seed)


@pytest.mark.parametrize(
    ("problem", "why"),
    [
        (call(lambda x: np.floor(1000 * risk(x)), SHARES, INVESTED), "show to be a minimum"),
        (SOLVABLE["triples"][0] | {"maxfev": 600}, "raise maxfev"),
        (call(rosen, BOX * 5, maxfev=600), "raise maxfev"),
    ],
)
def test_a_polish_that_fails_says_why(problem, why):
    with pytest.warns(OptimizeWarning, match=f"the polish failed.*{why}"):
        minimize(**problem, polish=True, seed=1, x0=np.full(len(problem["bounds"]), 0.25))


@every_seed
@pytest.mark.parametrize(
    "problem",
    [
        call(lambda x: bowl(x, 4.5), BOX * 10),
        call(lambda x: bowl(x, 4.5) ** 0.5, BOX * 10),
        call(lambda x: bowl(x, -4), BOX * 10, integrality=True),
    ],
)
def test_a_swarm_that_is_frozen_on_a_wall_says_so(problem, seed):
    with pytest.warns(OptimizeWarning, match='frozen on a wall.*walls="bounce"'):
        frozen = minimize(**problem, algorithm="gpso", seed=seed)
    assert minimize(**problem, algorithm="gpso", seed=seed, walls="bounce").fun < frozen.fun


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("slope", [0, 1])
def test_a_plateau_is_no_convergence(slope, seed):
    def fenced(x):
        return np.where(np.abs(x - 3).max(axis=0) <= 1, bowl(x, 0), 1e10 + slope * bowl(x, 3))

    result = minimize(fenced, [(-10, 10)] * 2, tol=1e-8, vectorized=True, seed=seed)
    assert result.fun == pytest.approx(8, rel=1e-6)


@pytest.mark.parametrize("polish", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
def test_an_answer_in_the_first_sliver_of_many_decades_is_sent_to_the_logarithm(sign, polish):
    def fun(x):
        return (np.log10(sign * x[0]) + 9) ** 2 + (x[1] - 2) ** 2

    bounds, options = sorted([sign * 1e-12, sign]), {"maxiter": 200, "polish": polish, "seed": 1}
    with pytest.warns(OptimizeWarning, match=r"logarithm: give the bounds \(-12, 0\)"):
        minimize(fun, [bounds, (0, 5)], **options)
    advised = minimize(lambda x: fun([sign * 10 ** x[0], x[1]]), [(-12, 0), (0, 5)], **options)
    assert advised.fun == pytest.approx(0, abs=1e-8)


def test_a_run_that_learned_nothing_says_so():
    with pytest.warns(OptimizeWarning, match=r"was 1e\+10 at every point"):
        minimize(lambda x: 1e10, BOX, maxiter=9, seed=1)
    assert minimize(lambda x: 1e10, BOX, maxiter=9, tol=0.01, seed=1).status == 1
    with pytest.warns(OptimizeWarning, match="start already met tol"):
        minimize(lambda x: 1e4 + bowl(x), BOX, tol=0.1, seed=1)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("polish", [False, True])
@pytest.mark.parametrize(
    ("problem", "least"),
    [
        (call(lambda x: bowl(x, 9), BOX), 48),
        (call(lambda x: bowl(x, 6), BOX * 10, algorithm="gpso"), 30),
        (call(lambda x: bowl(x, 0), [(0, 5)] * 4), 0),
        (call(lambda x: x.sum(axis=0), BOX * 3), -45),
        (call(lambda x: bowl(x, 0.3), [(1e-12, 1)] * 2), 0),
        (call(lambda x: bowl(x, 0), [(0.01, 1)] * 2), 2e-4),
        (call(rosen, [(-2, 0.5), (-2, 2)]), 0.25),
        (call(lambda x: np.abs(x - 1).max(axis=0), BOX), 0),
        (call(bowl, BOX, maxfev=20_000), 0),
        (call(bowl, BOX, LinearConstraint([1, 0, 0], 2)), 1),
        (call(bowl, BOX, LinearConstraint([1, 0, 0], -2)), 0),
        (call(lambda x: np.abs(x - 1).sum(axis=0), BOX, LinearConstraint([1, 1, 1], 4)), 1),
        (call(bowl, [(0, 9)] * 3, equal([1, 2, 3], 20), integrality=True), 14),
        (call(*KNOWN["g06"][:3]), KNOWN["g06"][3]),
    ],
)
def test_a_good_run_is_not_doubted(problem, least, polish, seed):
    result = minimize(**problem, polish=polish, seed=seed)
    assert result.fun == pytest.approx(least, rel=1e-4, abs=1e-6) and "But" not in result.message
