"""A plain function as the algorithm of Swarm, minimize and show."""

import copy
import pickle
import random
import runpy
from functools import partial

import numpy as np
import pytest
from numpy.random import default_rng
from scipy import stats

import sipso
from sipso.engine.python.algorithm import read_algorithm
from sipso.errors import InputError
from tests.harness import ROOT

# Most rules here only show a mechanism, and are no good as searches.
pytestmark = pytest.mark.filterwarnings("ignore:(The |Nothing)")


def bare_bones(swarm):
    """Draw around the midpoint of my best and my leader's."""
    own, leader = swarm.own_bests, swarm.leader_bests
    return swarm.rng.normal((own + leader) / 2, abs(own - leader))


def sphere(x):
    return float(x @ x)


def flown(rule, steps=3, **options):
    return sipso.Swarm("sphere", algorithm=rule, **{"seed": 1, "dimensions": 5} | options).step(
        steps
    )


def test_it_is_the_same_run_as_a_bare_loop():
    swarm = flown(bare_bones, 0, network="complete")
    own, rng = swarm.positions, np.random.default_rng(1)
    for _ in range(40):
        leader = own[(own**2).sum(1).argmin()]
        x = rng.normal((own + leader) / 2, abs(own - leader)).clip(-100, 100)
        own = np.where(((x**2).sum(1) < (own**2).sum(1))[:, None], x, own)
    assert np.array_equal(swarm.step(40).positions, x)


def test_the_state_has_the_swarms_values_and_may_be_kept():
    seen = []

    def watch(swarm):
        seen.append(swarm)
        swarm.memory["calls"] = swarm.memory.get("calls", 0) + swarm.is_hub.any()
        return swarm.positions / 2

    swarm = flown(watch, 2, kc=4, iterations=8)
    shared = [
        "positions",
        "velocities",
        "fitness",
        "degrees",
        "is_hub",
        "best_position",
        "iteration",
    ]
    then, edges = {name: getattr(swarm, name) for name in shared}, swarm.edges
    swarm.step(3)
    state = seen[2]
    for name, value in then.items():
        assert np.array_equal(getattr(state, name), value), name
    assert sorted(map(sorted, state.edges.tolist())) == sorted(map(sorted, edges.tolist()))
    assert np.array_equal(state.velocities, -state.positions)
    assert (state.progress, state.memory) == (0.25, {"calls": 5})
    assert state.low.tolist() == [-100] * 5 and state.high.tolist() == [100] * 5
    near = [0, *edges[(edges == 0).any(1)].sum(1)]
    leader = min(near, key=state.own_best_values.__getitem__)
    assert np.array_equal(state.leader_bests[0], state.own_bests[leader])


def test_walls_and_the_speed_limit_act_after_it():
    start = flown(bare_bones, 0).positions
    leap = lambda swarm: swarm.positions + 1000  # noqa: E731
    stopped, limited = flown(leap, 1), flown(leap, 1, speed_limit=0.01)
    assert (stopped.positions == 100).all() and not stopped.velocities.any()
    assert np.allclose(limited.positions, np.minimum(start + 2, 100))


def test_asking_again_and_copying_change_no_run():
    told = sipso.Swarm(None, [(-100, 100)] * 5, algorithm=bare_bones, seed=1)
    for _ in range(11):
        told.ask()
        told.tell([sphere(x) for x in told.ask()])
    half = flown(bare_bones, 5)
    for swarm in (told, copy.deepcopy(half).step(5), pickle.loads(pickle.dumps(half)).step(5)):
        assert np.array_equal(swarm.positions, flown(bare_bones, 10).positions)
    assert not np.array_equal(told.positions, flown(bare_bones, 10, seed=2).positions)


def test_minimize_and_show_take_it():
    for more in ({}, {"maxfev": 6000}):
        result = sipso.minimize(sphere, [(-5, 5)] * 3, algorithm=bare_bones, seed=1, **more)
        assert result.fun < 1e-8
    assert sipso.minimize("sphere", dimensions=3, algorithm=bare_bones, seed=1).fun < 1e-8
    shown = sipso.show([flown(bare_bones, 0), flown("sipso", 0)], iterations=20)
    assert "bare_bones" in shown._repr_html_()


def writes(swarm):
    step = swarm.positions / 2
    swarm.positions[0] = 0
    return step


def assigns(swarm):
    swarm.positions = swarm.own_bests


def stores(swarm):
    swarm.note = 1


def misspells(swarm):
    return swarm.own_best


def one_row(swarm):
    middle = swarm.positions.mean(axis=0)
    return middle


def forgets(swarm):
    swarm.positions / 2


def late(swarm):
    return swarm.positions * (1 / (2 - swarm.iteration))


def not_finite(swarm):
    return swarm.positions * np.nan


def leaves(swarm):
    raise SystemExit("bye")


def ragged(swarm):
    return [[1, 2], [3]]


@pytest.mark.parametrize(
    ("rule", "below", "iteration", "said"),
    [
        (writes, 2, 1, "read-only"),
        (assigns, 1, 1, "read-only"),
        (stores, 1, 1, "swarm.memory"),
        (misspells, 1, 1, "Did you mean 'own_bests'"),
        (one_row, 2, 1, "shape (50, 5); got shape (5,)"),
        (forgets, 1, 1, "got nothing"),
        (late, 1, 3, "ZeroDivisionError"),
        (not_finite, 1, 1, "nan at [0, 0]"),
        (leaves, 1, 1, "SystemExit: bye"),
        (ragged, 1, 1, "got a list"),
    ],
)
def test_a_fault_has_its_name_file_line_and_iteration(rule, below, iteration, said):
    swarm, line = flown(rule, 0), rule.__code__.co_firstlineno + below
    with pytest.raises(InputError) as caught:
        swarm.step(5)
    place = (
        f"the rule {rule.__name__} (test_python.py, line {line}) failed in iteration {iteration}"
    )
    assert place in str(caught.value) and said in str(caught.value)
    assert swarm.iteration == iteration - 1


def _hubs(swarm):
    return swarm.is_hub[:, None]


def scaled(swarm, by=0.5):
    return swarm.positions * by * _hubs(swarm)


class Scaler:
    def __call__(self, swarm):
        return self.move(swarm)

    def move(self, swarm):
        return scaled(swarm)


@pytest.mark.parametrize("rule", [scaled, partial(scaled, by=0.1), Scaler(), Scaler().move])
def test_a_rule_that_asks_for_hubs_has_a_kc(rule):
    swarm = flown(rule, 1, kc=3)
    assert np.array_equal(swarm.positions.any(axis=1), swarm.degrees > 3)
    swarm.kc = 7
    assert np.array_equal(swarm.step().positions.any(axis=1), swarm.degrees > 7)


def test_hubs_are_never_silently_missing():
    assert not read_algorithm(bare_bones).has_kc
    with pytest.raises(InputError, match=r"write swarm\.is_hub"):
        flown(lambda swarm: getattr(swarm, "_".join(["is", "hub"])))


@pytest.mark.parametrize(
    "rule",
    [
        lambda swarm: np.random.rand(50, 5),  # noqa: NPY002
        lambda swarm: swarm.positions * random.random(),
        lambda swarm: default_rng().random((50, 5)),
        lambda swarm: stats.norm.rvs(swarm.leader_bests),
        lambda swarm, own=default_rng(1): own.normal(swarm.leader_bests),  # noqa: B008
    ],
)
def test_draws_that_ignore_the_seed_are_pointed_out(rule):
    with pytest.warns(UserWarning) as said:
        flown(rule)
    assert any("draw from swarm.rng" in str(one.message) for one in said)


def test_what_is_no_rule_is_refused():
    with pytest.raises(InputError, match="one argument"):
        flown(lambda x, v: x + v)


@pytest.mark.parametrize(
    ("name", "function", "particles", "iterations", "bar"),
    [
        # The papers give means of 4e-14 and 5e-10, and of 7e-28.
        ("clpso", "sphere", 40, 5000, 1e-9),
        ("clpso", "rastrigin", 40, 5000, 1e-2),
        ("grey_wolf", "sphere", 30, 500, 1e-22),
        ("evolution_strategy", "sphere", 50, 300, 1e-10),
    ],
)
def test_the_examples_do_as_published(name, function, particles, iterations, bar):
    rule = runpy.run_path(ROOT / "examples" / "rules.py")[name]
    options = {"particles": particles, "iterations": iterations, "seed": 1}
    swarm = sipso.Swarm(function, algorithm=rule, **options).step(iterations)
    assert swarm.best_value < bar
