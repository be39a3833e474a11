"""Learned axes, and the eigenvectors that they rest on."""

import pickle

import numpy as np
import pytest

import sipso
from sipso.engine.pulls import next_step
from sipso.engine.tuning import WALLS
from sipso.errors import InputError
from sipso.numerics.eigen import sweep
from sipso.numerics.jit import kernel
from sipso.numerics.stream import MOVE, uniforms
from sipso.numerics.vectors import padded
from sipso.runs.settings import Settings

LEARNED = {"axes": "learned"}


@kernel
def sweeps(matrix, basis, room, count):
    for _ in range(count):
        sweep(matrix, basis, room)


def turn(size, seed):
    return np.linalg.qr(np.random.default_rng(seed).normal(size=(size, size)))[0]


@pytest.mark.parametrize("size", [1, 2, 7, 8, 19])
@pytest.mark.parametrize("spectrum", ["even", "steep", "repeated"])
def test_sweeps_find_numpys_eigenvectors(size, spectrum):
    steps = np.arange(size)
    values = {"even": steps + 1.0, "steep": 0.3**steps, "repeated": steps % 2}[spectrum]
    matrix = turn(size, 1) * values @ turn(size, 1).T
    basis = padded(np.eye(size))
    sweeps(padded(matrix), basis, padded(matrix), 20)
    basis = basis[:, :size]
    found = np.diag(basis @ matrix @ basis.T)
    values, vectors = np.linalg.eigh(matrix)
    np.testing.assert_allclose(basis @ basis.T, np.eye(size), atol=1e-13)
    np.testing.assert_allclose(basis @ matrix @ basis.T, np.diag(found), atol=1e-13)
    np.testing.assert_allclose(np.sort(found), values, atol=1e-12)
    if spectrum != "repeated":
        np.testing.assert_allclose(abs(basis[found.argsort()] @ vectors), np.eye(size), atol=1e-5)


@pytest.mark.parametrize(
    "motion", [{}, {"inertia": 0.4, "c1": 0.5, "c2": 2.5, "speed_limit": 0.1}], ids=str
)
def test_the_engine_and_the_inspected_steps_follow_the_plain_rule(motion):
    bounds = "-1:1,-50:200,0:0.01,-3:3,-9:2,-1:1,0:5,-2:2,-4:4"
    run = {"formula": "sum(x)^2 + 0.01*sum(x^2)", "bounds": bounds, "particles": 30, "kc": 3}
    settings = Settings.read(run | motion | LEARNED)
    flight, shape, free, missed = settings.launch(), 0, 0, []
    flock, frame, graph = flight.flock, flight.stepper.frame, flight.network.to_graph()
    low, high = np.array(settings.bounds).T
    width, c1, c2 = high - low, settings.c1, settings.c2
    for t in range(40):
        x, v, p, basis = (table[:, :9].copy() for table in (flock.x, flock.v, flock.p, frame.basis))
        spread = np.cov((p / width).T)
        shape = (1 - 0.7 / 9) * shape + 0.7 / 9 * spread / spread.trace()
        np.testing.assert_allclose(frame.shape[:, :9], shape, atol=1e-12)
        turned = basis @ shape @ basis.T
        missed.append(np.linalg.norm(turned - np.diag(np.diag(turned))) / np.linalg.norm(shape))

        u = uniforms(flight.seed, MOVE, t + 1, (30, 30, 9))
        for i in graph:
            informers, gaps = sorted({i, *graph[i]}), (p - x[i]) / width @ basis.T
            if graph.degree[i] > 3:
                pull = ((c1 + c2) * u[i, : len(informers)] * gaps[informers]).mean(axis=0)
            else:
                leader = min(informers, key=lambda j: flock.p_value[j])
                pull = c1 * u[i, 0] * gaps[i] + c2 * u[i, 1] * gaps[leader]
            v[i] = settings.inertia * v[i] + pull @ basis * width
        limit = (settings.speed_limit or np.inf) * width
        steps = [next_step(flight, i) for i in graph]
        flight.run(1)
        expected = (x + v.clip(-limit, limit)).clip(low, high)
        np.testing.assert_allclose(flock.x[:, :9], expected, atol=1e-10)
        for step, landing in zip(steps, flock.x[:, :9]):
            assert np.array_equal(step.landing, landing)
            if not (step.at_wall or step.at_speed_limit):
                arrows = step.position + step.momentum + step.pulls.sum(axis=0)
                np.testing.assert_allclose(arrows, landing, atol=1e-10)
                free += 1
    assert free > 300 and np.median(missed) < 0.02  # one sweep an iteration keeps up


def steps_on_a_valley(rotation, axes, seed):
    weights = np.logspace(0, 4, 6)
    result = sipso.minimize(
        lambda x: weights @ (rotation @ (x - 1)) ** 2, [(-5, 5)] * 6,
        vectorized=True, target=1e-6, axes=axes, seed=seed,
    )  # fmt: skip
    return result.nit


def test_rotation_hardly_matters_to_learned_axes_and_cripples_fixed_ones():
    def slowing(axes):
        upright = [steps_on_a_valley(np.eye(6), axes, seed) for seed in range(7)]
        slanted = [steps_on_a_valley(turn(6, seed), axes, seed) for seed in range(7)]
        return np.median(slanted) / np.median(upright)

    # The axes start as the coordinates, so an upright valley has a head start.
    assert 0.85 < slowing("learned") < 1.35 and slowing("fixed") > 4


def test_units_do_not_matter():
    def positions(units):
        def valley(x):
            return (x.T / units).sum(axis=1) ** 2 + x[0] / units[0]

        bounds = np.outer(units, [-1, 2])
        return sipso.Swarm(valley, bounds, vectorized=True, seed=2, **LEARNED).step(50).positions

    units = 2.0 ** np.array([-300, 0, 40, 700])
    assert np.array_equal(positions(units) / units, positions(np.ones(4)))


@pytest.mark.parametrize("walls", WALLS)
@pytest.mark.parametrize("motion", [{}, {"inertia": 1.5, "c1": 8, "c2": 8}], ids=str)
@pytest.mark.parametrize("value", [lambda x: x[4], lambda x: x[4] * np.nan, lambda x: x[0] ** 0])
def test_odd_boxes_and_values_leave_the_swarm_in_its_box(walls, motion, value):
    low, high = np.array([[-1e300, 1e300], [0, 1e-320], [3, 3], [1, 1 + 1e-15], [-1, 0.1]]).T
    swarm = sipso.Swarm(
        value, list(zip(low, high)), vectorized=True, seed=1, walls=walls, **motion, **LEARNED
    )
    for _ in range(100):
        x = swarm.step().positions
        assert ((low <= x) & (x <= high)).all() and np.isfinite(swarm.velocities).all()


@pytest.mark.parametrize("size", [2, 3])
def test_a_swarm_that_collapses_keeps_true_axes(size):
    swarm = sipso.Swarm("f2", dimensions=size, algorithm="gfipso", seed=1, **LEARNED).step(6000)
    basis = swarm._flight.stepper.frame.basis
    np.testing.assert_allclose(basis @ basis.T, np.eye(size), atol=1e-11)
    assert swarm.best_value < 1e-200 and np.isfinite(swarm.positions).all()


def test_stepping_asking_and_a_pickle_make_one_run():
    whole = sipso.Swarm("f1", seed=1, **LEARNED).step(30)
    told = sipso.Swarm("f1", seed=1, **LEARNED).step(10)
    for _ in range(10):
        points = told.ask()
        assert np.array_equal(told.ask(), points)
        told.tell(told._flight.problem.values(points, 1))
    assert np.array_equal(pickle.loads(pickle.dumps(told)).step(10).positions, whole.positions)
    result = sipso.minimize("f1", seed=1, maxiter=30, **LEARNED)
    assert np.array_equal(result.x, whole.best_position)


def test_limits_are_refused_at_once():
    with pytest.raises(InputError, match="at most 100 dimensions; got 101"):
        sipso.Swarm("f1", dimensions=101, **LEARNED)
    with pytest.raises(InputError, match="at most 100 dimensions; got 101"):
        Settings.read({"dimensions": 101} | LEARNED)
    long = {"dimensions": 100, "iterations": 2000}
    assert Settings.read(long | LEARNED).cost > 5 * Settings.read(long).cost


def test_the_race_in_the_manual_is_won_by_far():
    race = {"function": "rosenbrock", "dimensions": 10, "rotated": True}

    def end(seed, axes):
        return sipso.Swarm(seed=seed, axes=axes, **race).step(1000).best_value

    assert sum(end(seed, "learned") < end(seed, "fixed") / 100 for seed in range(1, 21)) >= 18
