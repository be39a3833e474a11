import networkx as nx
import numpy as np
import pytest

import sipso
from sipso.engine.pulls import next_step
from sipso.numerics.stream import MOVE, START, uniforms
from sipso.problems.problem import built_in
from sipso.runs.settings import Settings


def plain_step(x, v, p, p_value, graph, kc, include_self, draws, low, high):
    """The two rules as the documentation states them."""
    v = v.copy()
    for i in graph:
        informers = sorted({*graph[i], *[i] * include_self} or {i})
        u = draws[i, : max(2, len(informers))]
        if graph.degree[i] > kc:
            pull = (4.1 * u[: len(informers)] * (p[informers] - x[i])).mean(axis=0)
        else:
            leader = min(informers, key=lambda j: p_value[j])
            pull = 2.05 * u[0] * (p[i] - x[i]) + 2.05 * u[1] * (p[leader] - x[i])
        v[i] = 0.7298 * (v[i] + pull)
    free = x + v
    return free.clip(low, high), np.where((free < low) | (free > high), 0, v)


@pytest.mark.parametrize("include_self", [True, False])
@pytest.mark.parametrize(
    "options",
    [
        {"kc": 3},
        {"kc": 3, "dimensions": 520},  # a row longer than the usual room for draws
        {"kc": 3, "network": "star", "particles": 131},  # and so many informers
        {"kc": 2, "network": "random", "seed": 4, "particles": 60},
        {"kc": -1, "network": "random", "seed": 4, "particles": 60},
        *({"algorithm": name} for name in ("gpso", "gfipso", "lpso", "lfipso", "sfpso", "sfipso")),
    ],
)
def test_the_engine_follows_the_plain_rules(options, include_self):
    options = {"seed": 5, "particles": 14, "dimensions": 11, "include_self": include_self} | options
    size = options["dimensions"]
    swarm, problem = sipso.Swarm("rastrigin", **options), built_in("rastrigin", size)
    graph = nx.empty_graph(options["particles"])
    graph.add_edges_from(swarm.edges.tolist())
    start = uniforms(swarm.seed, START, 0, (len(graph), 2, size))
    x, v = 10.24 * start[:, 0] - 5.12, 5.12 * start[:, 1] - 2.56
    p, p_value = x.copy(), problem.values(x)
    for t in range(1, 21):
        draws = uniforms(swarm.seed, MOVE, t, (len(graph), len(graph), size))
        x, v = plain_step(x, v, p, p_value, graph, swarm.kc, include_self, draws, -5.12, 5.12)
        better = problem.values(x) < p_value
        p[better], p_value[better] = x[better], problem.values(x)[better]
        swarm.step()
        np.testing.assert_allclose([swarm.positions, swarm.velocities], [x, v], atol=1e-9)
    assert swarm.best_value == pytest.approx(p_value.min())


def test_a_step_worked_by_hand():
    """Three particles in a row at 4, 1 and −2, on x². The middle one is a hub."""
    swarm = sipso.Swarm(
        lambda x: x[0] ** 2,
        [(-10, 10)],
        network=nx.path_graph(3),
        kc=1,
        seed=1,
        x0=[[4], [1], [-2]],
    )
    v = swarm.velocities[:, 0]
    u = uniforms(1, MOVE, 1, (3, 3, 1))[:, :, 0]
    expected = [
        4 + 0.7298 * (v[0] + 2.05 * u[0, 1] * (1 - 4)),
        1 + 0.7298 * (v[1] + (4.1 * u[1, 0] * (4 - 1) + 4.1 * u[1, 2] * (-2 - 1)) / 3),
        -2 + 0.7298 * (v[2] + 2.05 * u[2, 1] * (1 + 2)),
    ]
    assert swarm.mean_fitness == 7
    assert swarm.fitness_by_degree == {1: 10, 2: 1}
    assert swarm.diversity == pytest.approx(6**0.5)
    np.testing.assert_allclose(swarm.step().positions[:, 0], expected, rtol=1e-14)


def test_a_tie_goes_to_the_lowest_index_and_is_no_improvement():
    swarm = sipso.Swarm(lambda x: 1.0, [(-99, 99)], algorithm="gpso", seed=1, x0=[[3], [0], [-3]])
    pull = 2.05 * uniforms(1, MOVE, 1, (3, 2, 1))[1, 1, 0] * 3
    expected = 0.7298 * (swarm.velocities[1, 0] + pull)
    assert swarm.step().positions[1, 0] == pytest.approx(expected)
    assert swarm.step(5).best_position == [3]


@pytest.mark.parametrize(("kc", "algorithm"), [(14, "sfpso"), (1, "sfipso")])
@pytest.mark.parametrize("function", ["f1", "f4", "f8"])
def test_the_ends_of_kc_are_the_pure_swarms_bit_for_bit(kc, algorithm, function):
    end = sipso.Swarm(function, kc=kc, seed=3).step(200)
    pure = sipso.Swarm(function, algorithm=algorithm, seed=3).step(200)
    assert np.array_equal(end.positions, pure.positions)


def test_kc_changes_the_rule_alone_and_from_the_next_step():
    low, high = (sipso.Swarm("f1", kc=kc, seed=2) for kc in (2, 9))
    assert np.array_equal(low.positions, high.positions) and np.array_equal(low.edges, high.edges)
    same_role = low.is_hub == high.is_hub
    moved_alike = (low.step().positions == high.step().positions).all(axis=1)
    assert np.array_equal(moved_alike, same_role)
    switched = sipso.Swarm("f1", kc=2, seed=2)
    switched.kc = 9
    assert np.array_equal(switched.step().positions, high.positions)


@pytest.mark.parametrize("words", [{}, {"include_self": False}, {"kc": "adaptive"}, {"kc": 1}])
def test_the_inspected_pulls_add_up_to_the_real_step(words):
    flight, walls = Settings.read({"dimensions": 9, "particles": 20} | words).launch(), 0
    for _ in range(30):
        steps = [next_step(flight, i) for i in range(20)]
        hubs = flight.flock.degree > flight.kc
        flight.run(1)
        for step, landed, hub in zip(steps, flight.flock.x[:, :9], hubs):
            free = step.position + step.momentum + step.pulls.sum(axis=0)
            np.testing.assert_allclose(free.clip(-30, 30), landed, atol=1e-12)
            assert np.array_equal(step.landing, landed)
            assert hub or len(step.pulls) == 2
            walls += step.at_wall
    assert walls
