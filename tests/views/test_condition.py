import numpy as np
import pytest

from sipso import Swarm
from sipso.problems.catalog import BENCHMARKS
from sipso.runs.settings import Settings
from sipso.views.player.condition import condition
from sipso.views.player.recording import frames_for, record

SEEDS = range(1, 13)


def said(seed, **words):
    """The line at each iteration."""
    settings = Settings.read({"seed": seed, **words})
    found = condition(settings, record(settings, (1, 2), frames_for((settings,))))
    if not found:
        return [""] * (settings.iterations + 1)
    return [found["words"][state] for state in found["states"]]


@pytest.mark.parametrize("seed", SEEDS)
def test_a_swarm_past_the_edge_flies_apart_and_what_holds_it_is_named(seed):
    assert set(said(seed, inertia=1.05)[20:]) == {"Flying apart: only the walls hold them"}
    held = said(seed, inertia=1.05, speed_limit=0.05)
    assert set(held[100:]) == {"Flying apart: only the speed limit holds them"}


@pytest.mark.parametrize("seed", SEEDS)
def test_falling_inertia_flies_apart_and_then_settles(seed):
    lines = said(seed, inertia="0.9:0.4")
    assert any(line.startswith("Flying apart") for line in lines[:100])
    assert not any(line.startswith("Flying apart") for line in lines[230:])


@pytest.mark.parametrize("seed", SEEDS)
def test_a_swarm_that_stops_short_is_frozen_and_one_that_converges_is_not(seed):
    for words in ({"inertia": 0.1, "c1": 0.3, "c2": 0.3, "iterations": 2000}, {"c2": 0, "kc": 14}):
        lines = said(seed, **words)
        assert lines[5] == "" and lines[-1] == "Frozen: all have stopped, short of the goal"
    assert not any(said(seed, inertia=0.5, function="sphere", dimensions=2))


def test_without_a_goal_frozen_means_on_a_slope():
    bowl = {"function": "formula", "formula": "(x1 - 1)^2 + x2^2 + 3"}
    assert not any(said(1, inertia=0.5, **bowl))
    assert said(1, c2=0, kc=14, **bowl)[-1] == "Frozen: all have stopped, on a slope"


@pytest.mark.parametrize("function", BENCHMARKS)
def test_motion_near_the_papers_never_flies_apart(function):
    for seed in (1, 2, 3):
        for inertia in (0.7298, 0.73):
            lines = said(seed, function=function, inertia=inertia, iterations=300)
            assert not any(line.startswith("Flying") for line in lines)


def test_the_wall_that_is_named_holds_every_particle():
    frozen = 0
    for seed in SEEDS:
        lines = said(seed, c1=0, kc=14)
        first = next((at for at, line in enumerate(lines) if "wall in" in line), None)
        if first is not None:
            frozen += 1
            positions = Swarm("f1", seed=seed, c1=0, kc=14).step(first).positions
            np.testing.assert_allclose(abs(positions[:, int(lines[first].split("x")[-1]) - 1]), 30)
    assert frozen
