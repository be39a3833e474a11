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
    assert [5, 0, -5] in scipy.optimize.minimize(bowl, [9, 0, -9], **method).population.tolist()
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


def line(x, a, b):
    return bowl(x, a) + b


@pytest.mark.parametrize(
    ("fun", "args"),
    [
        (line, np.array([1.0, 2.0])),
        (line, range(1, 3)),
        (lambda x, *both: line(x, *both), np.array([1.0, 2.0])),
        (lambda x, both: line(x, *both), np.array([1.0, 2.0])),
        (lambda x: line(x, 1, 2), None),
        (lambda x, b=2: line(x, 1, b), None),
    ],
)
def test_args_are_read_as_scipy_reads_them(fun, args):
    options = {"maxiter": 9, "seed": 1}
    rule = {"type": "ineq", "fun": fun, "args": args}  # which always holds
    found = minimize(fun, BOX, args=args, constraints=rule, **options)
    assert found.fun == minimize(line, BOX, args=(1, 2), **options).fun


@pytest.mark.parametrize("fun", [lambda x, a, b: int("mine"), lambda x, both: int("mine")])
def test_the_objectives_own_error_is_not_hidden_by_a_second_reading_of_args(fun):
    with pytest.raises(ValueError, match="mine"):
        minimize(fun, BOX, args=np.ones(2))


def test_a_callback_of_any_arguments_gets_two_unless_it_can_take_only_one():
    seen = []
    minimize(bowl, BOX, maxiter=2, callback=lambda *a: seen.append(len(a)))
    minimize(bowl, BOX, maxiter=2, callback=lambda *a: (lambda xk: seen.append(len(xk)))(*a))
    assert seen == [2, 2, 3, 3]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"algorithm": "de"},
        {"polish": True},
        {"maxiter": None, "maxfev": 9000},
        {"integrality": [1, 0, 0]},
        {"constraints": Bounds(2, 5)},
    ],
)
def test_a_run_can_go_on_from_its_population(options, seed):
    result = minimize(bowl, BOX, **{"maxiter": 20, "seed": seed, "vectorized": True} | options)
    points, values = result.population, result.population_energies
    assert np.array_equal(points[0], result.x) and values[0] == result.fun == values.min()
    assert values[values < np.inf] == pytest.approx(bowl(points.T)[values < np.inf])
    assert minimize(bowl, BOX, x0=points, maxiter=0).fun <= result.fun


@pytest.mark.parametrize("size", [2, 5, 50])
def test_a_function_of_rows_is_refused_with_as_many_particles_as_dimensions(size):
    options = {"bounds": [(0, 1)] * size, "particles": size, "vectorized": True}
    with pytest.raises(InputError, match=r"takes a row for each.*x\.T"):
        minimize(lambda x: (x**2).sum(axis=1), **options)
    with pytest.raises(InputError, match="constraint"):
        minimize(bowl, constraints={"type": "ineq", "fun": lambda x: x.sum(axis=1)}, **options)
