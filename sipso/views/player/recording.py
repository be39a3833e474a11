"""A run's frames, seen in one plane: all that a scene is built from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from sipso.engine.algorithms import ADAPTIVE, Algorithm
from sipso.engine.flight import Flight, Pulse
from sipso.engine.measures import Tape, blank_tape
from sipso.networks.network import Network
from sipso.numerics.jit import Floats, Ints
from sipso.settings import Settings
from sipso.views.projection import Plane, View, plane_for

MAX_PARTICLE_FRAMES, MAX_FRAMES = 125_000, 2_000


class Terrain(Protocol):
    """What a scene needs of a `Problem`. A user's Python function can give it too."""

    @property
    def low(self) -> Floats: ...
    @property
    def high(self) -> Floats: ...
    @property
    def optima(self) -> Floats: ...
    def slices(self, centres: Floats, axes: Floats, reach: Floats, side: int) -> Floats: ...


@dataclass(frozen=True)
class Recording:
    label: str
    algorithm: Algorithm
    problem: Terrain
    network: Network
    network_name: object  # if it has one, for the layout
    plane: Plane
    tape: Tape
    steps_to_goal: int | None
    standing: Ints  # a particle is fully informed while this is above kc
    informed: str
    frozen_on_wall: bool  # at the end
    kc_moves: bool
    switches: tuple[tuple[int, int | str], ...] = ()
    sign: int = 1  # the tape's values times this are the user's
    samples: int | None = None  # the most points that its landscape may ask for
    span: tuple[int, int] | None = None  # its first and last iteration, if a race outlasts it

    @property
    def dimensions(self) -> int:
        return len(self.problem.low)

    @property
    def reassigned(self) -> bool:
        """Whether others than the hubs are fully informed."""
        return self.informed != "hubs"

    @property
    def best_positions(self) -> Floats:
        return self.tape.best[:, : self.dimensions]


def frames_for(runs: tuple[Settings, ...], detail: float = 1) -> Ints:
    last = runs[0].iterations
    room = min(
        MAX_FRAMES,
        max(100, MAX_PARTICLE_FRAMES * min(len(runs), 2) // sum(r.particles for r in runs)),
    )
    switches = [iteration for run in runs for iteration, _ in run.switch]
    return thinned(last, int(detail * min(room, last)), switches)


def thinned(last: int, room: int, marks: Iterable[int]) -> Ints:
    """Every iteration if there is room; else the first hundred, where most happens, then fewer."""
    room = max(12, room)
    if last <= room:
        return np.arange(last + 1)
    dense = min(100, room // 4)
    stride = -(-(last - dense) // (room - dense))
    return np.unique([*range(dense), *range(dense, last, stride), *marks, last])


def recording_of(
    flight: Flight, problem: Terrain, plane: Plane, tape: Tape, label: str, network_name: object
) -> Recording:
    """Of a flight that has just written its tape."""
    algorithm = flight.algorithm
    return Recording(
        label, algorithm, problem, flight.network, algorithm.network or network_name, plane, tape,
        flight.steps_to_goal, flight.flock.standing,
        flight.tuning.informed if algorithm.has_kc else "hubs", flight.frozen_on_wall,
        kc_moves=bool(flight.flock.status["adaptive"][0]),
    )  # fmt: skip


def record(
    settings: Settings, view: View, frames: Ints, pulse: Pulse | None = None, label: str = ""
) -> Recording:
    plane, flight = plane_for(settings, view, pulse), settings.launch()
    tape = blank_tape(flight.flock, frames, np.vstack([plane.origin, plane.axes]))
    settings.fly(flight, settings.iterations, tape, pulse)
    assert flight.problem
    return replace(
        recording_of(flight, flight.problem, plane, tape, label, settings.network),
        kc_moves=settings.kc == ADAPTIVE or bool(settings.switch),
        switches=settings.switch,
        sign=settings.sign,
    )
