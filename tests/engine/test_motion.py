"""Inertia, the pulls, the speed limit and the walls."""

import inspect
import pickle

import numpy as np
import pytest

import sipso
from sipso.engine.pulls import next_step
from sipso.engine.tuning import TUNING, WALLS
from sipso.errors import InputError
from sipso.numerics.stream import MOVE, WALL, uniforms
from sipso.runs.settings import Settings

MOTIONS = [
    {"inertia": 0},
    {"inertia": -0.4, "c1": 0, "c2": 2.5},
    {"inertia": (0.9, 0.4), "c1": 2, "c2": 0.5},
    {"speed_limit": 0.05, "informed": "random"},
    {"speed_limit": 0.6, "walls": "bounce", "inertia": 1.1, "informed": "least-linked"},
    *({"inertia": 1.5, "c1": 8, "c2": 7, "walls": walls} for walls in WALLS),
]


def plain_step(flight, inertia=0.7298, c1=1.49609, c2=1.49609, speed_limit=None, walls="stop", **_):
    """The rules as the documentation states them, for a run of 12 iterations in ±5.12."""
    flock, t, half = flight.flock, flight.iteration, 5.12
    x, v, p = (table[:, :11].copy() for table in (flock.x, flock.v, flock.p))
    w = np.interp(t, [0, 12], np.broadcast_to(inertia, 2))
    graph, u = flight.network.to_graph(), uniforms(flight.seed, MOVE, t + 1, (14, 14, 11))
    for i in graph:
        informers = sorted({i, *graph[i]})
        if flock.effective_degree[i] > flight.kc:
            pull = ((c1 + c2) * u[i, : len(informers)] * (p[informers] - x[i])).mean(axis=0)
        else:
            leader = min(informers, key=lambda j: flock.p_value[j])
            pull = c1 * u[i, 0] * (p[i] - x[i]) + c2 * u[i, 1] * (p[leader] - x[i])
        v[i] = w * v[i] + pull
    limited = np.abs(v) > 2 * half * (speed_limit or np.inf)
    v[limited] = np.sign(v[limited]) * 2 * half * (speed_limit or 0)
    new = x + v
    out, wall = np.abs(new) > half, half * np.sign(new)
    if walls == "redraw":
        new[out] = (x + uniforms(flight.seed, WALL, t + 1, (14, 1, 11))[:, 0] * (wall - x))[out]
    while walls == "bounce" and (np.abs(new) > half).any():
        new = 2 * new.clip(-half, half) - new
    return new.clip(-half, half), np.where(out, 0, v), w, limited.any(axis=1), out.any(axis=1)


@pytest.mark.parametrize("motion", MOTIONS, ids=str)
def test_the_engine_and_the_inspected_steps_follow_the_plain_rules(motion):
    run = {"function": "f5", "particles": 14, "dimensions": 11, "kc": 3, "iterations": 12}
    flight, walls_met, limits_met = Settings.read(run | motion).launch(), 0, 0
    for _ in range(20):
        x, v, w, limited, at_wall = plain_step(flight, **motion)
        steps = [next_step(flight, i) for i in range(14)]
        flight.run(1)
        moved = flight.flock.x[:, :11]
        np.testing.assert_allclose([moved, flight.flock.v[:, :11]], [x, v], atol=1e-11)
        assert np.array_equal([step.landing for step in steps], moved)
        assert [step.at_wall for step in steps] == at_wall.tolist()
        assert [step.at_speed_limit for step in steps] == limited.tolist()
        for step in steps:
            assert step.inertia == pytest.approx(w)
            if not (step.at_wall or step.at_speed_limit):
                free = step.position + step.momentum + step.pulls.sum(axis=0)
                np.testing.assert_allclose(free, step.landing, atol=1e-12)
        walls_met, limits_met = walls_met + at_wall.sum(), limits_met + limited.sum()
    assert walls_met or "walls" not in motion
    assert bool(limits_met) == ("speed_limit" in motion)


def test_defaults_spelled_out_keep_every_bit_and_a_tiny_change_is_tiny():
    def positions(**options):
        return sipso.Swarm("f1", seed=3, **options).step(20).positions

    plain = positions()
    spelled = {name: option.default for name, option in TUNING.items()}
    assert np.array_equal(positions(**spelled), plain)
    assert np.array_equal(positions(inertia="0.7298:0.7298", c1="1.49609"), plain)
    for name in ("inertia", "c1", "c2"):
        assert 0 < np.abs(positions(**{name: spelled[name] + 1e-12}) - plain).max() < 1e-6


@pytest.mark.parametrize("walls", WALLS)
@pytest.mark.parametrize("inertia", [-1, 1.5])
def test_an_exploding_swarm_stays_finite_and_in_its_box(walls, inertia):
    low, high = np.array([[-1e300, 1e300], [0, 1e-320], [3, 3], [1, 1 + 1e-15], [-1, 0.1]]).T
    swarm = sipso.Swarm(
        lambda x: x[4], list(zip(low, high)), vectorized=True, seed=1,
        inertia=inertia, c1=8, c2=8, walls=walls,
    )  # fmt: skip
    for _ in range(300):
        x = swarm.step().positions
        assert ((low <= x) & (x <= high)).all() and (
            np.abs(swarm.velocities) <= 2 * (high - low)
        ).all()
    assert np.isfinite(swarm.diversity)


@pytest.mark.parametrize("motion", MOTIONS, ids=str)
def test_swarm_minimize_settings_and_a_pickle_make_one_run(motion):
    settings = Settings.read(motion | {"iterations": 40})
    flight = Settings.read(settings.as_text()).launch()
    flight.run(40)
    swarm = sipso.Swarm("f1", seed=1, iterations=40, **motion).step(15)
    assert np.array_equal(
        pickle.loads(pickle.dumps(swarm)).step(25).positions, flight.flock.x[:, :30]
    )
    result = sipso.minimize("f1", seed=1, maxiter=40, **motion)
    assert np.array_equal(result.x, flight.best_position)


def test_a_swarm_is_frozen_on_a_wall_only_if_it_never_leaves():
    frozen = dict.fromkeys(("stop", "bounce"), 0)
    for walls in frozen:
        for seed in range(20):
            run = {"function": "f2", "algorithm": "gpso", "shifted": True, "walls": walls}
            flight = Settings.read(run | {"seed": seed}).launch()
            assert not flight.frozen_on_wall
            flight.run(1000)
            verdict = flight.frozen_on_wall
            flight.run(2000)
            assert verdict == (np.abs(flight.best_position) == 100).any()
            frozen[walls] += verdict
    assert 0 < frozen["stop"] < 20 and not frozen["bounce"]


def test_a_fixed_coordinate_is_no_wall():
    flight = Settings.read({"formula": "x^2 + y", "bounds": "-1:1,2:2"}).launch()
    flight.run(300)
    assert not flight.frozen_on_wall


@pytest.mark.parametrize(
    ("bad", "message"),
    [
        ({"inertia": 1.6}, "inertia must be between -1 and 1.5; got 1.6"),
        ({"inertia": (0.9, -2)}, "inertia must be between -1 and 1.5; got 0.9:-2"),
        *(({"inertia": w}, "a first and a last") for w in ("0,9", "0.9:", (1, 1, 1), (), None)),
        *(({"c1": c}, "c1 must be a number") for c in (np.nan, "1e999", True, "1_0", 10**400)),
        ({"c2": -0.1}, "c2 must be between 0 and 8"),
        ({"speed_limit": 0}, "speed_limit must be between 0.0001 and 1; got 0"),
        ({"walls": "bounse"}, "Did you mean 'bounce'"),
        ({"informed": 3}, "informed must be one of hubs, random, least-linked"),
    ],
    ids=lambda _: "",
)
def test_bad_values_are_named(bad, message):
    for read in (lambda: sipso.Swarm("f1", **bad), lambda: Settings.read(bad)):
        with pytest.raises(InputError, match=message):
            read()


def test_keywords_show_in_the_signature_and_a_wrong_one_is_named():
    assert inspect.signature(sipso.Swarm).parameters["c1"].default == 1.49609
    for make in (sipso.Swarm, sipso.minimize):
        with pytest.raises(TypeError, match="Did you mean 'inertia'"):
            make("f1", intertia=0.5)


def test_a_setting_that_the_algorithm_ignores_gets_a_warning():
    with pytest.warns(UserWarning, match="slpso does not use inertia"):
        sipso.Swarm("f1", algorithm="slpso", inertia=0.5)
