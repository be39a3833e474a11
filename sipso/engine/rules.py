"""The two velocity rules, the speed limit and the walls. Each line acts on eight coordinates."""

from sipso.engine.flock import Flock
from sipso.engine.measures import MeasureBuffer
from sipso.engine.stepper import Stepper, finish_iteration
from sipso.engine.tuning import BOUNCE, INERTIA, PULL, STOP
from sipso.numerics.elementary import TINY, nearest_whole
from sipso.numerics.jit import Floats, Index, Ints, inline, kernel, routine
from sipso.numerics.stream import (
    MOVE,
    WALL,
    Key,
    branch,
    draw_pair,
    iteration_key,
    start_column,
    start_row,
    stir_started,
    stirred_pair,
)
from sipso.numerics.vectors import VECTOR_SIZE, Vector, clip, fill, load, magnitude, store, where
from sipso.problems.landscape import Landscape

# v ← w v + pull is worked out in the paper's form, η (w/η v + pull/η). At the defaults w/η is
# exactly 1 and c/η exactly 2.05, so those runs have the bits of the paper's rule as it is written.
ETA, C = INERTIA, 2.05


@inline
def inertia_at(iteration: int, iterations: int, first: float, last: float) -> float:
    """The inertia w for the step from this iteration to the next."""
    return last if iteration >= iterations else first + (last - first) * (iteration / iterations)


@inline
def _single_informed(
    flock: Flock, i: int, leader: Index, d: int, x: Vector, at: int, c1: float, c2: float
) -> Vector:
    """U(0, c1) (p_i − x) + U(0, c2) (p_b − x), where b is the informer with the best p."""
    u1, u2 = stirred_pair(flock.hashes[0], at)
    return c1 * u1 * (load(flock.p[i], d) - x) + c2 * u2 * (load(flock.p[leader], d) - x)


@inline
def _fully_informed(flock: Flock, informers: Ints, d: int, x: Vector, key: Key) -> Vector:
    """Σ_j U(0, 1) (p_j − x), over the informers j; two at a time, as a hash gives two draws."""
    n, hashes = len(informers), flock.hashes[1]
    end = VECTOR_SIZE * ((n + 1) >> 1)
    start_column(hashes, end, key, d)
    stir_started(hashes, end)
    pull = fill(0.0)
    for pair in range(n >> 1):
        one, other = Index(informers[Index(2 * pair)]), Index(informers[Index(2 * pair + 1)])
        u1, u2 = stirred_pair(hashes, VECTOR_SIZE * pair)
        pull += u1 * (load(flock.p[one], d) - x) + u2 * (load(flock.p[other], d) - x)
    if n & 1:
        u1, _ = stirred_pair(hashes, end - VECTOR_SIZE)
        pull += u1 * (load(flock.p[Index(informers[Index(n - 1)])], d) - x)
    return pull


@inline
def _turned_back(flock: Flock, i: int, d: int, old: Vector, x: Vector, wall: Vector) -> Vector:
    """Where a coordinate that flew from `old` to x, through a wall, bounces to or is redrawn."""
    status = flock.status[0]
    if status.walls == BOUNCE:  # from wall to wall, as often as it takes
        lap = 2.0 * (load(flock.high, d) - load(flock.low, d))
        depth = magnitude(x - wall - lap * nearest_whole((x - wall) / lap))
        return where(x < wall, wall + depth, wall - depth)
    key = branch(iteration_key(status.seed, WALL, status.iteration + 1), i)
    return old + draw_pair(key, 0, d)[0] * (wall - old)


@inline
def fly(flock: Flock, i: int, d: int, old: Vector, v: Vector, to_x: Floats, to_v: Floats) -> None:
    """x ← x + v, within the speed limit. A coordinate that meets a wall loses its velocity."""
    status = flock.status[0]
    low, high = load(flock.low, d), load(flock.high, d)
    if status.speed_limit > 0:
        limit = status.speed_limit * (high - low)
        v = clip(v, 0.0 - limit, limit)
    x = old + v
    inside = clip(x, low, high)
    outside = x != inside
    if status.walls != STOP:
        inside = where(outside, clip(_turned_back(flock, i, d, old, x, inside), low, high), x)
    # At rest v shrinks by w for ever, and would stick among the slow subnormal numbers.
    store(to_v[i], d, where(outside | (magnitude(v) < TINY), 0.0, v))
    store(to_x[i], d, inside)


@routine
def _move_all(flock: Flock, to_x: Floats, to_v: Floats) -> None:
    """Move every particle, using the present bests. It writes in place or into spare rows."""
    status = flock.status[0]
    kc = status.kc
    w = inertia_at(status.iteration, status.iterations, status.inertia[0], status.inertia[1]) / ETA
    c1, c2 = C * (status.c1 / PULL), C * (status.c2 / PULL)
    keys = iteration_key(status.seed, MOVE, status.iteration + 1)
    count, width = flock.x.shape
    block = flock.hashes.shape[1] // width  # the particles whose draws are made together
    for first in range(0, count, block):
        particles = range(first, min(first + block, count))
        at = 0
        for i in particles:
            if flock.effective_degree[i] <= kc:
                start_row(flock.hashes[0], at, branch(keys, i), width)
                at += width
        stir_started(flock.hashes[0], at)
        at = 0
        for i in particles:
            if flock.effective_degree[i] > kc:
                informers = flock.informers[flock.first[i] : flock.first[i + 1]]
                key, share = branch(keys, i), (c1 + c2) / len(informers)  # φ / n
                for d in range(0, width, VECTOR_SIZE):
                    x, v = load(flock.x[i], d), load(flock.v[i], d)
                    v = ETA * (w * v + share * _fully_informed(flock, informers, d, x, key))
                    fly(flock, i, d, x, v, to_x, to_v)
            else:
                leader = Index(flock.choice[i])
                for d in range(0, width, VECTOR_SIZE):
                    x, v = load(flock.x[i], d), load(flock.v[i], d)
                    v = ETA * (w * v + _single_informed(flock, i, leader, d, x, at + d, c1, c2))
                    fly(flock, i, d, x, v, to_x, to_v)
                at += width


@kernel
def _move(flock: Flock, to_x: Floats, to_v: Floats) -> None:
    _move_all(flock, to_x, to_v)


@kernel
def _loop(flock: Flock, land: Landscape, buffer: MeasureBuffer, steps: int) -> None:
    for _ in range(steps):
        _move_all(flock, flock.x, flock.v)
        finish_iteration(flock, land, buffer)


class TwoRules(Stepper):
    move, loop = _move, _loop
