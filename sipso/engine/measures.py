"""Diversity and mean fitness, and the buffer in which a run records them."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from sipso.engine.flock import OWN_BEST, SWARM_BEST, Flock, copy_row
from sipso.numerics.elementary import TINY, square
from sipso.numerics.jit import Floats, Ints, inline, kernel, routine
from sipso.numerics.vectors import VECTOR_SIZE, fill, load, magnitude, padded, rows, total

if TYPE_CHECKING:
    import pandas as pd

# The columns of MeasureBuffer.measures. F(k) follows, one column for each degree that occurs.
BEST, MEAN, DIVERSITY, KC, BY_DEGREE = range(5)
# The columns of MeasureBuffer.particles: x and p in the plane, f(x), `choice` and `found`.
POINT, OWN, VALUE, CHOICE, FOUND = 0, 2, 4, 5, 6
ROLES = ("hubs", "non_hubs")
MOVES = 0  # the column of MeasureBuffer.tally before those for OWN_BEST and SWARM_BEST


class Part(NamedTuple):
    """The part of a swarm's positions that a buffer keeps."""

    particles: Ints
    coordinates: int  # the first so many


class MeasureBuffer(NamedTuple):
    """Room for the measures at chosen iterations and, if it has a plane, for the particles."""

    iterations: Ints  # rising
    written: Ints  # one number: the rows filled so far
    measures: Floats
    column: Ints  # of each particle's degree, among the F(k)
    counts: Floats  # scratch, one for each F(k)
    plane: Floats  # origin and two axes; the rest has no rows without them
    particles: Floats  # [row, particle, column]
    best: Floats  # the best position, in all dimensions
    tally: Ints  # [row, is fully informed, what]: moves and finds since the row before
    shares: Floats  # [row, operator]: the mean of SLPSO's selection shares
    # Older pickles lack the rest.
    squares: Floats = np.zeros((0, 0))  # [row, effective degree]: its part of σ², in any unit
    effective_column: Ints = np.zeros(0, np.int64)  # of each particle, among the squares
    whole: Ints = np.zeros(0, np.int64)  # the particles of which more than the plane is kept
    positions: Floats = np.zeros((0, 0, 0))  # [row, one of those, one of its first coordinates]


Tape = MeasureBuffer  # its name in older pickles


def new_buffer(
    flock: Flock, iterations: Ints, plane: Floats | None = None, part: Part | None = None
) -> MeasureBuffer:
    whole, coordinates = part or (np.zeros(0, np.int64), 0)
    degrees, column = np.unique(flock.degree, return_inverse=True)
    count, width = flock.x.shape
    frames = 0 if plane is None else len(iterations)
    return MeasureBuffer(
        np.ascontiguousarray(iterations, np.int64),
        np.zeros(1, np.int64),
        np.empty((len(iterations), BY_DEGREE + len(degrees))),
        column.astype(np.int64),
        np.empty(len(degrees)),
        np.empty((0, width)) if plane is None else padded(plane),
        np.zeros((frames, count, FOUND + 1)),
        rows(frames, width),
        np.zeros((frames, 2, 3), np.int64),
        np.zeros((frames, 4)),
        np.zeros((len(iterations), len(degrees))),
        np.searchsorted(degrees, flock.effective_degree).astype(np.int64),
        whole,
        np.empty((frames, len(whole), coordinates)),
    )


@inline
def _diversity(x: Floats, column: Ints, by_effective_degree: Floats) -> float:
    """The diversity σ = √(Σ ‖x_i − x̄‖² / N). It is computed from offsets to one particle, so that
    a collapsed swarm gives exactly 0."""
    count, width = x.shape
    spread = fill(0.0)
    for i in range(count):
        for d in range(0, width, VECTOR_SIZE):
            spread += magnitude(load(x[i], d) - load(x[0], d))
    unit = total(spread) / count  # keeps the squares from overflow and underflow
    if unit < TINY:
        return 0.0
    squares, per_unit = fill(0.0), 1.0 / unit
    for d in range(0, width, VECTOR_SIZE):
        anchor, centre = load(x[0], d), fill(0.0)
        for i in range(count):
            centre += load(x[i], d) - anchor
        centre = centre / count
        for i in range(count):
            own = square((load(x[i], d) - anchor - centre) * per_unit)
            squares += own
            by_effective_degree[column[i]] += total(own)
    return unit * math.sqrt(total(squares) / count)


@inline
def _write_measures(flock: Flock, buffer: MeasureBuffer, row: Floats, squares: Floats) -> None:
    """Write the swarm's measures into `row`. Means leave out values that are not finite."""
    by_degree, counts = row[BY_DEGREE:], buffer.counts
    for k in range(len(counts)):
        by_degree[k] = counts[k] = 0.0
    everything = finite = 0.0
    for i in range(len(flock.value)):
        if math.isfinite(flock.value[i]):
            by_degree[buffer.column[i]] += flock.value[i]
            counts[buffer.column[i]] += 1.0
            everything += flock.value[i]
            finite += 1.0
    for k in range(len(counts)):
        by_degree[k] /= counts[k]
    row[BEST], row[KC] = flock.status[0].best_value, flock.status[0].kc
    row[MEAN] = everything / finite
    row[DIVERSITY] = _diversity(flock.x, buffer.effective_column, squares)


@inline
def _project(point: Floats, plane: Floats) -> tuple[float, float]:
    across = up = fill(0.0)
    for d in range(0, len(point), VECTOR_SIZE):
        offset = load(point, d) - load(plane[0], d)
        across += offset * load(plane[1], d)
        up += offset * load(plane[2], d)
    return total(across), total(up)


@inline
def _write_particles(flock: Flock, buffer: MeasureBuffer, row: int, shares: Floats) -> None:
    for i in range(len(shares)):
        for operator in range(4):
            buffer.shares[row, operator] += shares[i, operator] / len(shares)
    for i in range(len(flock.x)):
        out = buffer.particles[row, i]
        out[POINT], out[POINT + 1] = _project(flock.x[i], buffer.plane)
        out[OWN], out[OWN + 1] = _project(flock.p[i], buffer.plane)
        out[VALUE], out[CHOICE] = flock.value[i], flock.choice[i]
    for at in range(len(buffer.whole)):
        source, target = flock.x[buffer.whole[at]], buffer.positions[row, at]
        for d in range(len(target)):
            target[d] = source[d]
    copy_row(buffer.best[row], flock.best)


@routine
def write_buffer(flock: Flock, buffer: MeasureBuffer, kc: int, shares: Floats) -> None:
    """Record an iteration in the buffer. Call it after each one, with the kc of its move."""
    row, iteration = buffer.written[0], flock.status[0].iteration
    if row == len(buffer.iterations):
        return
    if len(buffer.plane) and iteration > 0:
        for i in range(len(flock.x)):
            tally, found = buffer.tally[row, int(flock.effective_degree[i] > kc)], flock.found[i]
            tally[MOVES] += 1
            tally[OWN_BEST] += found >= OWN_BEST
            tally[SWARM_BEST] += found == SWARM_BEST
            buffer.particles[row, i, FOUND] = max(buffer.particles[row, i, FOUND], found)
    if iteration == buffer.iterations[row]:
        _write_measures(flock, buffer, buffer.measures[row], buffer.squares[row])
        if len(buffer.plane):
            _write_particles(flock, buffer, row, shares)
        buffer.written[0] += 1


@kernel
def write(flock: Flock, buffer: MeasureBuffer, kc: int, shares: Floats) -> None:
    write_buffer(flock, buffer, kc, shares)


def diversity_by_role(buffer: MeasureBuffer, degrees: Ints) -> Floats:
    """σ as [row, role]: the root mean square distance of the fully informed, and of the others,
    from the centre of the whole swarm. NaN for a role that nobody has."""
    measures, squares = buffer.measures[: buffer.written[0]], buffer.squares[: buffer.written[0]]
    present, counts = np.unique(degrees, return_counts=True)
    hub, whole = present > measures[:, [KC]], squares.sum(axis=1)
    whole[whole == 0] = 1  # a collapsed swarm
    with np.errstate(invalid="ignore"):
        ratios = [
            (squares * role).sum(axis=1) / whole * len(degrees) / (role @ counts)
            for role in (hub, ~hub)
        ]
        return measures[:, [DIVERSITY]] * np.sqrt(np.column_stack(ratios))


def table_rows(buffer: MeasureBuffer, degrees: Ints) -> Floats:
    """The buffer's rows that are written so far: the measures, then σ by role."""
    return np.hstack([buffer.measures[: buffer.written[0]], diversity_by_role(buffer, degrees)])


def measures_table(parts: list[Floats], degrees: Ints) -> "pd.DataFrame":
    """Make a table from every iteration's `table_rows`. In older pickles they lack σ by role."""
    import pandas as pd  # slow to load, and most runs need no table

    names = ["best_value", "mean_fitness", "diversity", "kc"]
    names += [f"fitness_k{k}" for k in np.unique(degrees)]
    names += [f"diversity_{role}" for role in ROLES]
    values, at = np.full((sum(map(len, parts)), len(names)), np.nan), 0
    for part in parts:
        values[at : at + len(part), : part.shape[1]] = part
        at += len(part)
    table = pd.DataFrame(values, pd.Index(np.arange(at), name="iteration"), names)
    return table.astype({"kc": int})
