"""A function as kernels see it: which one, how it is shifted and rotated, and its evaluation."""

import math
from collections.abc import Callable
from typing import NamedTuple

from sipso.numerics.jit import Floats, inline, kernel, routine
from sipso.numerics.stream import NOISE, ROTATION, Key, branch, draw, iteration_key, normal
from sipso.numerics.vectors import VECTOR_SIZE, fill, load, slide, store, total
from sipso.problems import functions
from sipso.problems.benchmark import Benchmark
from sipso.problems.catalog import BENCHMARKS
from sipso.problems.formula.machine import execute


class Landscape(NamedTuple):
    """The data of f(pivot + R (x − shift − pivot)). Rows are padded to whole vectors."""

    code: int
    size: int
    moved: bool
    shift: Floats
    pivot: Floats
    rotation: Floats  # Rᵀ; no rows when not rotated
    constants: Floats  # the function's own
    scratch: Floats
    program: Floats  # of a typed formula
    memory: Floats


@inline
def _rotate(land: Landscape, x: Floats, z: Floats) -> None:
    for d in range(0, land.size, VECTOR_SIZE):
        turned = fill(0.0)
        for j in range(land.size):
            turned += (x[j] - land.shift[j] - land.pivot[j]) * load(land.rotation[j], d)
        store(z, d, load(land.pivot, d) + turned)


@inline
def _unmove(land: Landscape, x: Floats, z: Floats) -> None:
    """Write to z the point x in the function's own coordinates."""
    if len(land.rotation):
        _rotate(land, x, z)
    else:
        for d in range(0, land.size, VECTOR_SIZE):
            store(z, d, load(x, d) - load(land.shift, d))


Height = Callable[[Landscape, Floats], float]


@inline
def _typed(land: Landscape, z: Floats) -> float:
    if len(land.program):
        return execute(land.program, land.memory, z)
    raise NotImplementedError("this function was not in the catalog when the engine was compiled")


def _before(others: Height, entry: Benchmark) -> Height:
    code, value = entry.code, entry.value

    @inline
    def height(land: Landscape, z: Floats) -> float:
        return value(z, land.size, land.constants) if land.code == code else others(land, z)

    return height


# One chain of `if`s, a link for each function of the catalog.
_height: Height = _typed
for _entry in reversed({entry.code: entry for entry in BENCHMARKS.values()}.values()):
    _height = _before(_height, _entry)


@inline
def _measure_ackley(land: Landscape, points: Floats, out: Floats) -> None:
    for first in range(0, len(points), VECTOR_SIZE):
        count = min(VECTOR_SIZE, len(points) - first)
        squares = ripples = fill(0.0)
        for i in range(first, first + count):
            if land.moved:
                _unmove(land, points[i], land.scratch)
            sums = functions.ackley_sums(land.scratch if land.moved else points[i], land.size)
            squares, ripples = slide(squares, fill(sums[0])), slide(ripples, fill(sums[1]))
        store(land.scratch, 0, functions.ackley_of_sums(squares, ripples, land.size))
        for i in range(count):
            out[first + i] = land.scratch[VECTOR_SIZE - count + i]


@routine
def measure_points(land: Landscape, points: Floats, out: Floats, seed: Key, spent: int) -> None:
    """Evaluate each row. Noise depends on the seed and on the evaluations `spent` before."""
    if land.code == functions.ACKLEY and len(points) > 1:
        _measure_ackley(land, points, out)
        return
    for i in range(len(points)):
        if land.moved:
            _unmove(land, points[i], land.scratch)
        out[i] = _height(land, land.scratch if land.moved else points[i])
    if land.code == functions.QUARTIC:
        key = iteration_key(seed, NOISE, 0)
        for i in range(len(points)):
            out[i] += draw(branch(key, spent + i), 0, 0)


@kernel
def evaluate(land: Landscape, points: Floats, out: Floats, seed: Key, spent: int) -> None:
    measure_points(land, points, out, seed, spent)


@kernel
def evaluate_planes(
    land: Landscape, planes: Floats, ticks: Floats, first: int, end: int, out: Floats
) -> None:
    """Noise-free values on grids centre + a·across + b·up, for planes[k] = (centre, across, up).

    The planes are in the function's own coordinates, which spares a rotation at each point.
    Only the rows from `first` to `end` are filled, counted through all the grids.
    """
    z = land.scratch
    for row in range(first, end):
        k, b = row // len(ticks), row % len(ticks)
        centre, across, up = planes[k, 0], planes[k, 1], planes[k, 2]
        for a in range(len(ticks)):
            for d in range(0, land.size, VECTOR_SIZE):
                offset = ticks[a] * load(across, d) + ticks[b] * load(up, d)
                store(z, d, load(centre, d) + offset)
            out[k, b, a] = _height(land, z)


@inline
def dot(a: Floats, b: Floats) -> float:
    terms = fill(0.0)
    for d in range(0, len(a), VECTOR_SIZE):
        terms += load(a, d) * load(b, d)
    return total(terms)


@kernel
def draw_rotation(matrix: Floats, seed: Key) -> None:
    """Draw a uniformly random orthogonal matrix by Gram–Schmidt: LAPACK's bits vary by machine."""
    for i in range(len(matrix)):
        row, key = matrix[i], branch(iteration_key(seed, ROTATION, 0), i)
        for d in range(len(matrix)):
            row[d] = normal(key, 0, d)
        for j in range(2 * i):  # twice over, to remove what rounding left
            earlier = matrix[j % i]
            overlap = dot(row, earlier)
            for d in range(0, len(row), VECTOR_SIZE):
                store(row, d, load(row, d) - overlap * load(earlier, d))
        length = math.sqrt(dot(row, row))
        for d in range(len(matrix)):
            row[d] /= length
