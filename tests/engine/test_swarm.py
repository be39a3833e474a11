"""What holds for every algorithm."""

import copy
import pickle
import tracemalloc

import numpy as np
import pytest

import sipso
from sipso.engine.algorithms import ALGORITHMS
from sipso.errors import InputError
from sipso.problems.catalog import BENCHMARKS
from sipso.problems.problem import built_in


@pytest.fixture(params=[*ALGORITHMS, "adaptive"])
def options(request):
    return {"kc": "adaptive"} if request.param == "adaptive" else {"algorithm": request.param}


def same(one, other):
    names = (
        "positions",
        "velocities",
        "fitness",
        "best_position",
        "best_value",
        "evaluations",
        "kc",
    )
    return all(np.array_equal(getattr(one, name), getattr(other, name)) for name in names)


def test_single_steps_equal_one_call(options):
    one, other = (sipso.Swarm("f4", seed=8, **options) for _ in range(2))
    for _ in range(60):
        one.step()
    assert same(one, other.step(60))
    assert (one.iteration, one.evaluations) == (60, 50 * 61)


def test_a_pickled_swarm_goes_on_as_if_never_stopped(options):
    swarm = sipso.Swarm("f5", seed=8, shifted=True, rotated=True, **options).step(37)
    assert same(pickle.loads(pickle.dumps(swarm)).step(40), swarm.step(40))


def test_ask_and_tell_give_the_compiled_run(options):
    problem = built_in("f5", 4)
    told = sipso.Swarm(None, [(-5.12, 5.12)] * 4, seed=2, particles=9, **options)
    while told.iteration < 60:
        assert np.array_equal(told.ask(), told.ask())
        told = pickle.loads(pickle.dumps(told)) if told.evaluations % 100 == 0 else told
        told.tell(problem.values(told.ask()))
    assert same(told, sipso.Swarm("f5", dimensions=4, seed=2, particles=9, **options).step(60))


@pytest.mark.parametrize("seed", range(5))
def test_seeded_properties(options, seed):
    dice = np.random.default_rng([seed, len(str(options))])
    name = str(dice.choice([name for name in BENCHMARKS if name != "quartic"]))
    size = int(dice.integers(2, 20)) if BENCHMARKS[name].scalable else None
    shifted, rotated = dice.random(2) < 0.5 * BENCHMARKS[name].movable
    problem = built_in(name, size, seed, shifted, rotated)
    swarm = sipso.Swarm(
        name, seed=seed, dimensions=size, shifted=shifted, rotated=rotated,
        particles=int(dice.integers(4 if "de" in options.values() else 2, 40)), **options,
    )  # fmt: skip
    for _ in range(40):
        before, x = swarm.best_value, swarm.step().positions
        assert (np.abs(x) <= problem.high).all()
        assert swarm.best_value <= min(before, swarm.fitness.min())
        assert swarm.best_value == problem.values(swarm.best_position[None])[0]
        assert np.array_equal(swarm.fitness, problem.values(x))
    by_degree = {k: swarm.fitness[swarm.degrees == k].mean() for k in set(swarm.degrees)}
    assert swarm.fitness_by_degree == pytest.approx(by_degree)
    assert swarm.mean_fitness == pytest.approx(swarm.fitness.mean())
    assert swarm.diversity == pytest.approx(np.sqrt(x.var(axis=0).sum()))


@pytest.mark.parametrize("kc", [0, 2, 5, 99, "adaptive"])
@pytest.mark.parametrize("width", [1e-200, 1, 1e200])
def test_diversity_by_role_is_measured_from_the_whole_swarms_centre(kc, width):
    swarm = sipso.Swarm(lambda x: abs(x).sum(), [(-width, width)] * 11, kc=kc, seed=3).step(60)
    x = swarm.positions / width
    squares = ((x - x.mean(axis=0)) ** 2).sum(axis=1)
    for role, members in (("hubs", swarm.is_hub), ("non_hubs", ~swarm.is_hub)):
        expected = np.sqrt(squares[members].mean()) if members.any() else np.nan
        assert swarm.diversity_by_role[role] / width == pytest.approx(expected, 1e-12, nan_ok=True)


def test_a_collapsed_swarm_has_no_diversity_in_either_role():
    swarm = sipso.Swarm(sum, [(0, 1)] * 2, x0=np.full((50, 2), 0.3), seed=1)
    assert swarm.diversity_by_role == {"hubs": 0, "non_hubs": 0}


def test_an_objective_that_raises_leaves_the_swarm_usable(options):
    calls = []

    def moody(x):
        calls.append(x)
        if len(calls) == 130:
            raise ZeroDivisionError("mine")
        return x @ x

    swarm = sipso.Swarm(moody, [(-1, 1)] * 3, seed=1, **options)
    with pytest.raises(ZeroDivisionError, match="mine"):
        swarm.step(9)
    unbroken = sipso.Swarm(lambda x: x @ x, [(-1, 1)] * 3, seed=1, **options).step(9)
    assert same(swarm.step(9 - swarm.iteration), unbroken)


def test_the_history_holds_every_iteration(options):
    kept, stepped = (sipso.Swarm("f1", seed=1, history=keep, **options) for keep in (True, False))
    history = kept.step(20).step(10).history
    assert history.index.tolist() == list(range(31))
    for _, row in history.iterrows():
        measures = [stepped.best_value, stepped.mean_fitness, stepped.diversity, stepped.kc]
        splits = [*stepped.fitness_by_degree.values(), *stepped.diversity_by_role.values()]
        assert np.array_equal(row, measures + splits, equal_nan=True)
        stepped.step()


def test_nothing_is_kept_without_a_history():
    swarm = sipso.Swarm("f2", seed=1, dimensions=2).step(10)
    size = len(pickle.dumps(swarm))
    tracemalloc.start()
    swarm.step(20_000)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(pickle.dumps(swarm)) == size and peak < 20_000


@pytest.mark.parametrize("algorithm", ["gpso", "sfipso", "slpso"])
def test_a_converged_swarm_holds_no_subnormal_velocity(algorithm):
    swarm = sipso.Swarm("f1", algorithm=algorithm, seed=1, dimensions=2).step(20_000)
    speeds = np.abs(swarm.velocities)
    assert ((speeds == 0) | (speeds >= np.finfo(float).tiny)).all()


CHANGES = {
    "inertia": 0.1,
    "c1": 0.5,
    "c2": 2.5,
    "speed_limit": 0.01,
    "walls": "bounce",
    "informed": "least-linked",
}


@pytest.mark.parametrize("axes", ["fixed", "learned"])
@pytest.mark.parametrize("function", ["f5", np.ptp])
@pytest.mark.parametrize(("name", "value"), [*CHANGES.items(), ("inertia", (0.9, 0.4))])
def test_a_setting_acts_from_the_next_step_and_is_kept(name, value, function, axes):
    def made(**more):
        bounds = None if function == "f5" else [(-5, 5)] * 9
        return sipso.Swarm(function, bounds, seed=1, axes=axes, **more)

    swarm = made()
    setattr(swarm, name, value)
    swarm = pickle.loads(pickle.dumps(swarm))
    assert getattr(swarm, name) == value and name in dir(swarm)
    assert same(swarm.step(2), made(**{name: value}).step(2))
    unchanged = copy.deepcopy(swarm)
    setattr(swarm, name, getattr(made(), name))
    assert same(swarm, unchanged) and not same(swarm.step(), unchanged.step())


def test_inertia_set_between_ask_and_tell_acts_on_the_step_after():
    swarm = sipso.Swarm(None, [(-1e9, 1e9)] * 2, seed=1, c1=0, c2=0, inertia=0.01)
    for inertia in (0.01, 0.5):
        points = swarm.ask()
        swarm.inertia = inertia
        swarm.tell(points[:, 0])
    assert swarm.ask() == pytest.approx(points + 0.5 * swarm.velocities)


@pytest.mark.parametrize(
    ("name", "value", "error", "message"),
    [
        ("inertia", 9, InputError, "between -1 and 1.5"),
        ("walls", "wrap", InputError, "one of stop"),
        ("particles", 9, AttributeError, "cannot change in flight"),
        ("algorithm", "gpso", AttributeError, "cannot change in flight"),
        ("bounds", [(0, 1)], AttributeError, "cannot change in flight"),
        ("network", "ring", AttributeError, "cannot change in flight"),
        ("axes", "learned", AttributeError, "cannot change in flight"),
        ("include_self", False, AttributeError, "cannot change in flight"),
        ("seed", 2, AttributeError, "seed"),
        ("intertia", 0.1, AttributeError, "Did you mean 'inertia'"),
        ("w", 0.1, AttributeError, "Did you mean 'inertia'"),
        ("k_c", 3, AttributeError, "Did you mean 'kc'"),
        ("C1", 1, AttributeError, "Did you mean 'c1'"),
        ("wall", "bounce", AttributeError, "Did you mean 'walls'"),
    ],
)
def test_what_cannot_act_raises_and_changes_nothing(name, value, error, message):
    swarm = sipso.Swarm("f2", seed=1)
    with pytest.raises(error, match=message):
        setattr(swarm, name, value)
    assert same(swarm.step(3), sipso.Swarm("f2", seed=1).step(3)) and name not in vars(swarm)


def test_a_setting_that_the_algorithm_does_not_use_raises():
    with pytest.raises(InputError, match="de does not use inertia"):
        sipso.Swarm("f2", algorithm="de").inertia = 0.1


def test_a_users_own_attributes_stay_theirs():
    swarm = sipso.Swarm("f2", seed=1)
    own = {"label": "A", "calls": 0, "inertias": [0.9], "inertia0": 0.9, "w": [1, 2, 3]}
    own |= {"best_values": [], "algorithm": "sipso", "particles": 50, "bounds": [(-100, 100)]}
    for name, value in own.items():
        setattr(swarm, name, value)
    swarm = pickle.loads(pickle.dumps(swarm))
    assert {name: getattr(swarm, name) for name in own} == own and not hasattr(swarm, "other")


def test_a_subclass_keeps_the_names_that_it_took():
    class Mine(sipso.Swarm):
        c2 = "mine"

        def __init__(self):
            self.c1 = "early"
            super().__init__("f2", seed=1)
            self.particles, self.axes, self.w, self.c2 = [], "a plot", 0.5, "still mine"
            self.inertia = 0.1

    mine = copy.deepcopy(Mine())
    with pytest.warns(UserWarning, match="kept, but does not act"):
        mine.walls = [(0, 1)]
    assert (mine.c1, mine.c2, mine.axes, mine.walls) == ("early", "still mine", "a plot", [(0, 1)])
    assert same(mine.step(3), sipso.Swarm("f2", seed=1, inertia=0.1).step(3))


def test_an_older_pickle_flies_on_without_the_setting_that_never_acted():
    swarm = sipso.Swarm("f2", seed=1)
    vars(swarm)["inertia"] = 0.1  # as assigning it used to
    with pytest.warns(UserWarning, match="inertia = 0.1 never acted"):
        loaded = pickle.loads(pickle.dumps(swarm))
    assert loaded.inertia == 0.7298 and same(loaded.step(3), swarm.step(3))


@pytest.mark.parametrize("size", [2, 3, 8])
def test_a_function_of_rows_is_refused_in_a_square_too(size):
    options = {"bounds": [(0, 1)] * size, "particles": size, "vectorized": True, "seed": 1}
    for rows in (lambda x: x.sum(axis=1), lambda x: x @ np.arange(size), lambda x: x[:, -1]):
        with pytest.raises(InputError, match="takes a row for each"):
            sipso.Swarm(rows, **options)
    fixed_size = sipso.Swarm(lambda x: x[0] + np.zeros(size), **options)
    assert same(fixed_size.step(3), sipso.Swarm(lambda x: x[0], **options).step(3))


def test_a_refused_tell_loses_nothing():
    swarm = sipso.Swarm(None, [(0, 1)], seed=1)
    with pytest.raises(InputError, match="must follow ask"):
        swarm.tell(np.zeros(50))
    points = swarm.ask()
    with pytest.raises(InputError, match=r"50 numbers.*shape \(49,\)"):
        swarm.tell(np.zeros(49))
    swarm.tell(points[:, 0])
    assert swarm.best_value == points.min()
    with pytest.raises(InputError, match=r"use ask\(\)"):
        swarm.step()


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"particles": 1}, "particles must be between 2 and 100,000; got 1"),
        ({"dimensions": 1}, "dimensions must be between 2"),
        ({"kc": 2.5}, "kc must be a whole number"),
        ({"kc": "best"}, "or 'adaptive'"),
        ({"seed": -1}, "seed must be between 0"),
        ({"algorithm": "sipos"}, "Did you mean 'sipso'"),
        ({"network": 3}, "a name or a NetworkX graph"),
        ({"particles": 100_000, "dimensions": 10_000}, "particles × dimensions"),
    ],
)
def test_bad_arguments_are_named(bad, message):
    with pytest.raises(InputError, match=message):
        sipso.Swarm("sphere", **bad)
