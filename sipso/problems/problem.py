"""A compiled function in its box, at a given dimension, shift and rotation."""

from dataclasses import dataclass

import numpy as np

from sipso.errors import InputError, whole_number
from sipso.numerics.jit import Floats
from sipso.numerics.stream import SHIFT, Key, uniforms
from sipso.numerics.vectors import padded, rows
from sipso.problems.benchmark import MAX_DIMENSIONS, Benchmark, Rocks
from sipso.problems.catalog import BENCHMARKS, benchmark
from sipso.problems.formula.assembler import assemble
from sipso.problems.formula.tree import Formula
from sipso.problems.landscape import Landscape, draw_rotation, evaluate, evaluate_planes
from sipso.slices import Slicer, checkpoint

FORMULA = -1  # the code of every typed formula
MAX_ROTATED_DIMENSIONS = 1_000


@dataclass(frozen=True, eq=False)
class Problem:
    """A function in its box. It holds scratch memory, so each thread makes its own."""

    landscape: Landscape
    low: Floats
    high: Floats
    goal: float | None
    unmoved_optima: Floats
    # Older pickles lack the rest.
    name: str = ""  # in the catalog
    rocks: Rocks = ()

    @property
    def is_compiled(self) -> bool:
        """Whether kernels can evaluate its `landscape`. If not, only `values` is right."""
        return True

    @property
    def entry(self) -> Benchmark | None:
        return BENCHMARKS.get(self.name)

    @property
    def least(self) -> float:
        """The value at the optimum for a drawing, and 0 for any other function."""
        drawn = self.entry and self.entry.drawing
        return float(self.values(self.unmoved_optima)[0]) if drawn else 0.0

    @property
    def dimensions(self) -> int:
        return len(self.low)

    @property
    def optima(self) -> Floats:
        """The known best points that lie in the box, one a row."""
        shift, pivot, rotation = self._moves()
        points = (self.unmoved_optima - pivot) @ rotation.T + pivot + shift
        return points[((points >= self.low) & (points <= self.high)).all(axis=1)]

    def values(self, points: Floats, seed: int = 0, spent: int = 0) -> Floats:
        out = np.empty(len(points))
        evaluate(self.landscape, padded(points), out, Key(seed), spent)
        return out

    def slices(self, centres: Floats, axes: Floats, reach: Floats, side: int) -> Floats:
        """A side × side grid of noise-free values round each centre, ± its reach on each axis."""
        shift, pivot, rotation = self._moves()
        centres = centres - shift
        if len(self.landscape.rotation):
            centres, axes = (centres - pivot) @ rotation + pivot, axes @ rotation
        planes = rows(3 * len(centres), self.dimensions).reshape(len(centres), 3, -1)
        planes[:, 0, : self.dimensions] = centres
        planes[:, 1:, : self.dimensions] = reach[:, :, None] * axes
        out = np.empty((len(centres), side, side))
        ticks = np.linspace(-1, 1, side)
        for part in Slicer(100_000 // (side * self.dimensions)).split(len(planes) * side):
            evaluate_planes(self.landscape, planes, ticks, part.start, part.stop, out)
            checkpoint()
        return out

    def _moves(self) -> tuple[Floats, Floats, Floats]:
        land, size = self.landscape, self.dimensions
        rotation = land.rotation[:, :size] if len(land.rotation) else np.eye(size)
        return land.shift[:size], land.pivot[:size], rotation


def built_in(
    name: str,
    dimensions: int | None = None,
    seed: int = 0,
    shifted: bool = False,
    rotated: bool = False,
    rocks: Rocks | None = None,
) -> Problem:
    """A function of the catalog. The seed draws its shift and its rotation."""
    entry = benchmark(name)
    size = entry.dimensions if dimensions is None else checked_size(entry, dimensions, rotated)
    if (shifted or rotated) and not entry.movable:
        raise InputError(cannot_move(entry))
    rocks = (entry.rocks or ()) if rocks is None else rocks
    low, high = (np.full(size, float(wall)) for wall in entry.box)
    optima, goal = entry.solution(size, rocks)

    land = _landscape(entry.code, size, np.empty((0, 2)), entry.constants(size, rocks))
    land = land._replace(moved=bool(shifted or rotated))
    if shifted:
        land.shift[:size] = 0.8 * high * (2 * uniforms(seed, SHIFT, 0, (1, 1, size))[0, 0] - 1)
    if rotated:
        land = land._replace(rotation=rows(size, size))
        land.pivot[:size] = sum(optima) / len(optima)  # turning about the optimum keeps its place
        draw_rotation(land.rotation, Key(seed))
    return Problem(land, low, high, goal, optima, entry.name, rocks)


def checked_size(entry: Benchmark, dimensions: int, rotated: bool = False) -> int:
    size = whole_number(
        "dimensions", dimensions, 2, MAX_ROTATED_DIMENSIONS if rotated else MAX_DIMENSIONS
    )
    if entry.most_dimensions:
        return whole_number(f"dimensions, for {entry.name},", size, 2, entry.most_dimensions)
    if size != entry.dimensions:
        raise InputError(f"dimensions must be {entry.dimensions} for {entry.name}; got {size}")
    return size


def cannot_move(entry: Benchmark) -> str:
    return f"{entry.name} cannot be shifted or rotated, as each coordinate is a place in a drawing"


def typed(
    formula: Formula, low: Floats, high: Floats, goal: float | None, maximize: bool
) -> Problem:
    """The problem for a user's formula. To maximise it, the swarm minimises its negative."""
    size = len(low)
    land = _landscape(FORMULA, size, assemble(formula, size, negate=maximize), np.zeros(0))
    if goal is not None and maximize:
        goal = -goal
    return Problem(land, low, high, goal, np.empty((0, size)))


def _landscape(code: int, size: int, program: Floats, constants: Floats) -> Landscape:
    shift, pivot, scratch = table = rows(3, size)
    memory = np.zeros(2 * len(program))
    return Landscape(
        code, size, False, shift, pivot, table[:0], constants, scratch, program, memory
    )
