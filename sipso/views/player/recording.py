"""A run's frames, seen in one plane: all that a scene is built from."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from sipso.engine.algorithms import ADAPTIVE, Algorithm
from sipso.engine.flight import Flight
from sipso.engine.measures import MeasureBuffer, Part, new_buffer
from sipso.engine.stepper import Mishaps
from sipso.networks.network import Network
from sipso.numerics.jit import Floats, Ints
from sipso.problems.benchmark import Benchmark, Curve, Places, Rocks
from sipso.problems.problem import Problem
from sipso.runs.guard import guarded
from sipso.runs.settings import Settings
from sipso.views.projection import ALL, DEFAULT_VIEW, Plane, View, plane_for

MAX_PARTICLE_FRAMES, MAX_FRAMES = 125_000, 2_000
MOST_LINES, MOST_COORDINATES = 60, 50  # of a swarm that is seen whole
MAX_LINE_VALUES = 700_000  # a byte each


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
    buffer: MeasureBuffer
    target: float  # the goal in the buffer's values; not finite if there is none
    steps_to_goal: int | None
    effective_degree: Ints  # a particle is fully informed while this is above kc
    informed: str
    frozen_on_wall: bool  # at the end
    kc_moves: bool
    switches: tuple[tuple[int, int | str], ...] = ()
    sign: int = 1  # the buffer's values times this are the user's
    samples: int | None = None  # the most points that its landscape may ask for
    span: tuple[int, int] | None = None  # its first and last iteration, if a race outlasts it
    mishaps: Mishaps | None = None  # of a typed rule

    @property
    def dimensions(self) -> int:
        return len(self.problem.low)

    @property
    def goal(self) -> float | None:
        return self.sign * self.target if np.isfinite(self.target) else None

    @property
    def reassigned(self) -> bool:
        """Whether others than the hubs are fully informed."""
        return self.informed != "hubs"

    @property
    def entry(self) -> Benchmark | None:
        return self.problem.entry if isinstance(self.problem, Problem) else None

    @property
    def drawing(self) -> Curve | Places | None:
        return self.entry.drawing if self.entry else None

    @property
    def rocks(self) -> Rocks:
        return self.problem.rocks if isinstance(self.problem, Problem) else ()

    @property
    def least(self) -> float:
        return self.problem.least if isinstance(self.problem, Problem) else 0.0

    @property
    def best_positions(self) -> Floats:
        return self.buffer.best[:, : self.dimensions]


def line_values(particles: int, dimensions: int) -> int:
    """The number of values in one frame of a swarm that is shown in all its coordinates."""
    return min(particles, MOST_LINES) * min(dimensions, MOST_COORDINATES)


def buffer_for(flight: Flight, frames: Ints, plane: Plane, whole: bool) -> MeasureBuffer:
    """A blank buffer for a recording. If not all particles can be kept whole, those kept are spread
    evenly over the roles and degrees."""
    rows = np.vstack([plane.origin, plane.axes])
    if not whole:
        return new_buffer(flight.flock, frames, rows)
    order = np.argsort(flight.flock.effective_degree, kind="stable")
    picks = np.linspace(0, len(order) - 1, min(len(order), MOST_LINES)).round().astype(int)
    part = Part(order[picks].astype(np.int64), min(flight.dimensions, MOST_COORDINATES))
    return new_buffer(flight.flock, frames, rows, part)


def frames_for(runs: tuple[Settings, ...], view: View = DEFAULT_VIEW, detail: float = 1) -> Ints:
    last, shares = runs[0].iterations, min(len(runs), 2)
    room = min(MAX_FRAMES, max(100, MAX_PARTICLE_FRAMES * shares // sum(r.particles for r in runs)))
    if view == ALL:
        each = sum(line_values(run.particles, run.size) for run in runs)
        room = min(room, MAX_LINE_VALUES * shares // each)
    switches = [iteration for run in runs for iteration, _ in run.switch]
    return thinned(last, int(detail * min(room, last)), switches)


def thinned(last: int, room: int, marks: Iterable[int]) -> Ints:
    """The iterations to keep as frames: all, if there is room. Otherwise up to the first hundred,
    where most happens, and then evenly spaced ones."""
    room = max(12, room)
    if last <= room:
        return np.arange(last + 1)
    dense = min(100, room // 4)
    stride = -(-(last - dense) // (room - dense))
    return np.unique([*range(dense), *range(dense, last, stride), *marks, last])


def recording_of(
    flight: Flight,
    problem: Terrain,
    plane: Plane,
    buffer: MeasureBuffer,
    label: str,
    network_name: object,
) -> Recording:
    """Make the recording of a flight that has just written its buffer."""
    algorithm = flight.algorithm
    return Recording(
        label, algorithm, problem, flight.network, algorithm.network or network_name, plane, buffer,
        float(flight.flock.status["goal"][0]), flight.steps_to_goal, flight.flock.effective_degree,
        flight.tuning.informed if algorithm.has_kc else "hubs", flight.frozen_on_wall,
        kc_moves=bool(flight.flock.status["adaptive"][0]),
        mishaps=flight.stepper.mishaps(),
    )  # fmt: skip


@guarded
def record(settings: Settings, view: View, frames: Ints, label: str = "") -> Recording:
    plane, flight = plane_for(settings, view), settings.launch()
    buffer = buffer_for(flight, frames, plane, view == ALL)
    settings.fly(flight, settings.iterations, buffer)
    assert flight.problem
    return replace(
        recording_of(flight, flight.problem, plane, buffer, label, settings.network),
        kc_moves=settings.kc == ADAPTIVE or bool(settings.switch),
        switches=settings.switch,
        sign=settings.sign,
        # A function in Python may be slow, so its landscape costs less than its run.
        samples=min(max(flight.evaluations // 2, 2_000), 40_000) if settings.objective else None,
    )
