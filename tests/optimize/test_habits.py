"""Calls written with the habits of SciPy, pyswarms and NumPy."""

import numpy as np
import pytest
import scipy.optimize
from scipy.optimize import Bounds, OptimizeWarning

from sipso import Swarm, minimize
from sipso.errors import InputError
from tests.optimize.problems import BOX, bowl

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize(
    "bounds",
    [
        ([-5, -5], [5, 5]),
        [(-5, -5), (5, 5)],
        ((0, 0), (5, 10)),
        [np.zeros(2), np.array([5, 10])],
        (np.array([-5, 0]), np.array([5, 10])),
    ],
)
def test_two_corners_in_two_dimensions_are_read_as_pairs_with_a_warning(bounds):
    with pytest.warns(OptimizeWarning, match="pyswarms") as caught:
        result = minimize(bowl, bounds, maxfev=200, seed=1)
    assert [each.filename for each in caught] == [__file__]
    as_pairs = Bounds(*np.transpose(bounds))
    assert result.fun == minimize(bowl, as_pairs, maxfev=200, seed=1).fun
    with pytest.warns(OptimizeWarning, match="pyswarms"):
        Swarm(bowl, bounds)


@pytest.mark.parametrize(
    "bounds", [([-5], [5]), ([0, -5], [9, 5]), (np.zeros(3), np.ones(3)), ([0] * 30, [1] * 30)]
)
def test_other_corners_are_refused_by_name(bounds):
    for start in (minimize, Swarm):
        with pytest.raises(InputError, match=r"pyswarms.*zip\(lows, highs\)"):
            start(bowl, bounds)


@pytest.mark.parametrize(
    "bounds", [[(0, 1), (2, 3)], ((0, 1), (2, 3)), ([-5, 5], [-5, 5]), [(0, 0), (2, 3)]]
)
def test_ordinary_pairs_are_not_doubted(bounds):
    assert minimize(bowl, bounds, maxiter=1).success


@pytest.mark.parametrize("nothing", [(), [], None])
def test_scipys_defaults_may_be_spelled_out(nothing):
    options = {"vectorized": True, "seed": 1}
    spelled = {"constraints": nothing, "maxiter": None, "integrality": None, "tol": None}
    result = minimize(bowl, BOX, **spelled, **options)
    assert np.array_equal(result.population, minimize(bowl, BOX, **options).population)


def test_as_a_method_it_repeats_one_pair_and_moves_x0_inside():
    method = {"method": minimize, "bounds": [(-5, 5)], "options": {"maxiter": 0, "seed": 1}}
    assert scipy.optimize.minimize(bowl, [9, 0, -9], **method).population[0].tolist() == [5, 0, -5]
    method["options"]["maxiter"] = 60
    hops = scipy.optimize.basinhopping(bowl, [4, 4], 3, stepsize=9, minimizer_kwargs=method, rng=1)
    assert hops.fun < 1e-4
    with pytest.raises(InputError, match="bounds are required"):
        scipy.optimize.minimize(bowl, [0, 1], method=minimize)


@pytest.mark.parametrize(
    ("fun", "vectorized"),
    [
        (lambda x: np.ma.sqrt(x[0]) + 1, False),
        (lambda x: np.ma.sqrt(x[:1]) + 1, False),
        (lambda x: np.ma.sqrt(x[0]) + 1, True),
        (lambda x: list(np.ma.sqrt(x[0]) + 1), True),
        (lambda x: list(np.ma.sqrt(x.T[:, :1]) + 1), True),
    ],
)
def test_a_masked_value_never_wins(fun, vectorized):
    result = minimize(fun, BOX, vectorized=vectorized, maxiter=9, seed=1)
    swarm = Swarm(fun, BOX, vectorized=vectorized, seed=1).step(9)
    assert result.x[0] >= 0 and result.fun == swarm.best_value >= 1


def test_masks_count_in_tell_bounds_and_x0():
    swarm = Swarm(None, BOX, particles=4, seed=1, algorithm="gpso")
    swarm.ask()
    swarm.tell(np.ma.masked_less([3, -1, 2, 4], 0))
    assert swarm.best_value == 2 and np.isnan(swarm.fitness[1])
    with pytest.raises(InputError, match="finite"):
        minimize(bowl, np.ma.masked_less(BOX, 0))
    with pytest.raises(InputError, match="coordinate 1 is nan"):
        minimize(bowl, BOX, x0=np.ma.masked_less([1, -1, 1], 0))


@pytest.mark.parametrize(
    ("name", "hint"),
    [
        ("options", "entries as keywords"),
        ("maximize", "-f"),
        ("popsize", "'particles'"),
        ("swarmsize", "'particles'"),
        ("n_particles", "'particles'"),
        ("w", "'inertia'"),
        ("iters", "'(maxiter|iterations)'"),
        ("mutation", "It takes .*bounds"),
    ],
)
def test_other_libraries_names_point_at_ours(name, hint):
    for start in (minimize, Swarm):
        with pytest.raises(TypeError, match=f"no option '{name}'.*{hint}"):
            start(bowl, BOX, **{name: 1})


def test_minimize_and_swarm_point_at_their_own_word():
    with pytest.raises(TypeError, match="Did you mean 'maxiter'"):
        minimize(bowl, BOX, iterations=9)
    with pytest.raises(TypeError, match="Did you mean 'iterations'"):
        Swarm(bowl, BOX, maxiter=9)
