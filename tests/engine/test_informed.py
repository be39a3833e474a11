"""Giving the hubs' rule to other particles."""

import numpy as np
import pytest

import sipso
from sipso.engine.measures import MOVES, new_buffer
from sipso.runs.settings import Settings

PLACEMENTS = ("hubs", "random", "least-linked")


@pytest.mark.parametrize("informed", PLACEMENTS)
@pytest.mark.parametrize("network", ["scale-free", "star", "ring", "karate"])
def test_as_many_are_fully_informed_as_there_are_hubs(informed, network):
    swarm = sipso.Swarm("f1", seed=2, network=network, informed=informed)
    for swarm.kc in (*range(-1, 50), "adaptive"):
        chosen, degrees = swarm.step(3).is_fully_informed, swarm.degrees
        assert np.array_equal(swarm.is_hub, degrees > swarm.kc)
        assert chosen.sum() == swarm.is_hub.sum()
        if informed == "hubs":
            assert np.array_equal(chosen, swarm.is_hub)
        if informed == "least-linked":
            assert degrees[chosen].max(initial=0) <= degrees[~chosen].min(initial=99)


@pytest.mark.parametrize("informed", PLACEMENTS[1:])
def test_ties_fall_by_the_seed_and_favour_nobody(informed):
    swarms = [
        sipso.Swarm("f1", seed=seed, network="star", particles=5, kc=1, informed=informed)
        for seed in range(400)
    ]
    shares = np.mean([swarm.is_fully_informed for swarm in swarms], axis=0)
    assert shares == pytest.approx(
        [0.2] * 5 if informed == "random" else [0] + [0.25] * 4, abs=0.07
    )


def test_only_the_rule_differs():
    hubs, others = (sipso.Swarm("f1", seed=2, informed=informed) for informed in PLACEMENTS[:2])
    assert np.array_equal(hubs.positions, others.positions)
    moved_alike = (hubs.step().positions == others.step().positions).all(axis=1)
    assert np.array_equal(moved_alike, hubs.is_fully_informed == others.is_fully_informed)


def test_the_measures_by_role_follow_the_rule_and_fitness_the_degree():
    swarm = sipso.Swarm("f1", seed=1, informed="least-linked").step(30)
    squares = ((swarm.positions - swarm.positions.mean(axis=0)) ** 2).sum(axis=1)
    chosen = swarm.is_fully_informed
    expected = np.sqrt([squares[chosen].mean(), squares[~chosen].mean()])
    assert list(swarm.diversity_by_role.values()) == pytest.approx(expected)
    assert swarm.fitness_by_degree[2] == pytest.approx(swarm.fitness[swarm.degrees == 2].mean())

    flight = Settings.read({"informed": "least-linked"}).launch()
    buffer = new_buffer(flight.flock, np.arange(1, 31), np.zeros((3, 30)))
    for row in range(30):
        flight.run(1, buffer)
        assert buffer.tally[row, 1, MOVES] == chosen.sum()
        assert buffer.tally[row, 1, 1] == (flight.flock.found[chosen] > 0).sum()


def test_on_rosenbrock_the_hubs_placement_takes_the_fewest_steps():
    def median_steps(informed):
        flights = [Settings.read({"informed": informed, "seed": s}).launch() for s in range(21)]
        for flight in flights:
            flight.run(1000)
        return np.median([flight.steps_to_goal or 1001 for flight in flights])

    hubs, random, least_linked = map(median_steps, PLACEMENTS)
    assert hubs < random < least_linked
