"""A run's frames, seen in one plane."""

from dataclasses import dataclass

import numpy as np

from sipso.engine.flight import Pulse
from sipso.engine.measures import Tape, blank_tape
from sipso.networks.network import Network
from sipso.numerics.jit import Floats, Ints
from sipso.problems.problem import Problem
from sipso.settings import Settings
from sipso.views.projection import Plane, View, plane_for

MAX_PARTICLE_FRAMES, MAX_FRAMES = 125_000, 2_000


@dataclass(frozen=True)
class Recording:
    settings: Settings
    problem: Problem
    network: Network
    plane: Plane
    tape: Tape
    steps_to_goal: int | None
    standing: Ints  # a particle is fully informed while this is above kc
    frozen_on_wall: bool  # at the end

    @property
    def best_positions(self) -> Floats:
        return self.tape.best[:, : self.settings.size]


def frames_for(runs: tuple[Settings, ...], detail: float = 1) -> Ints:
    """Every iteration if there is room; else the first hundred, where most happens, then fewer."""
    last = runs[0].iterations
    room = min(
        MAX_FRAMES,
        max(100, MAX_PARTICLE_FRAMES * min(len(runs), 2) // sum(r.particles for r in runs)),
    )
    room = max(12, int(detail * min(room, last)))
    if last <= room:
        return np.arange(last + 1)
    dense = min(100, room // 4)
    stride = -(-(last - dense) // (room - dense))
    switches = [iteration for run in runs for iteration, _ in run.switch]
    return np.unique([*range(dense), *range(dense, last, stride), *switches, last])


def record(settings: Settings, view: View, frames: Ints, pulse: Pulse | None = None) -> Recording:
    plane, flight = plane_for(settings, view, pulse), settings.launch()
    tape = blank_tape(flight.flock, frames, np.vstack([plane.origin, plane.axes]))
    settings.fly(flight, settings.iterations, tape, pulse)
    assert flight.problem
    return Recording(
        settings, flight.problem, flight.network, plane, tape, flight.steps_to_goal,
        flight.flock.standing, flight.frozen_on_wall,
    )  # fmt: skip
