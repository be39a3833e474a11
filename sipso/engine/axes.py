"""Learned axes, our extension: the two rules, with their draws made along the swarm's own axes.

The axes are the eigenvectors of a running covariance of the personal bests.
All is measured in widths of the box, so a coordinate's unit does not matter.
"""

from typing import NamedTuple

import numpy as np

from sipso.engine.flock import Flock
from sipso.engine.measures import MeasureBuffer
from sipso.engine.rules import fly, inertia_at
from sipso.engine.stepper import Stepper, finish_iteration
from sipso.errors import InputError
from sipso.numerics.eigen import multiply, sweep
from sipso.numerics.jit import Floats, inline, kernel, routine
from sipso.numerics.stream import MOVE, Key, branch, draw_pair, iteration_key
from sipso.numerics.vectors import (
    VECTOR_SIZE,
    Vector,
    fill,
    load,
    magnitude,
    rows,
    store,
    total,
    where,
)
from sipso.problems.landscape import Landscape

MAX_DIMENSIONS = 100  # an iteration costs about (particles + dimensions) × dimensions²
# Over the dimensions: the newest covariance's share in the running one. Axes that follow the
# swarm faster lock it into the few directions that it happens to span.
RATE = 0.7
_FAINT = 1e-140  # of a width. Squares of less would be among the slow subnormal numbers.


class Frame(NamedTuple):
    shape: Floats  # the running covariance, scaled to a trace of at most 1
    basis: Floats  # an axis in each row
    # Room to work in, which holds nothing from one kernel to the next.
    square: Floats
    spare: Floats
    p: Floats
    x: Floats


def check_dimensions(size: int) -> None:
    if size > MAX_DIMENSIONS:
        raise InputError(f"learned axes take at most {MAX_DIMENSIONS} dimensions; got {size:,}")


@routine
def _in_widths(flock: Flock, points: Floats, out: Floats) -> None:
    """Write the points to `out` as offsets from the best point, in widths of the box. Offsets keep
    their precision when the swarm has drawn together."""
    for d in range(0, out.shape[1], VECTOR_SIZE):
        width, origin = load(flock.high, d) - load(flock.low, d), load(flock.best, d)
        width = where(width > 0.0, width, 1.0)
        for i in range(len(out)):
            share = (load(points[i], d) - origin) / width
            store(out[i], d, where(magnitude(share) < _FAINT, 0.0, share))


@routine
def _learn_axes(flock: Flock, frame: Frame) -> None:
    gaps, squares = frame.spare, fill(0.0)
    _in_widths(flock, flock.p, gaps)
    for d in range(0, gaps.shape[1], VECTOR_SIZE):
        summed = fill(0.0)
        for i in range(len(gaps)):
            summed += load(gaps[i], d)
        mean = summed / len(gaps)
        for i in range(len(gaps)):
            gap = load(gaps[i], d) - mean
            store(gaps[i], d, gap)
            squares += gap * gap
    trace = total(squares)
    if trace < _FAINT * _FAINT:  # they lie on one point, which has no direction
        return
    multiply(gaps.T, gaps, frame.square)
    rate = RATE / len(frame.basis)
    weight = rate / trace
    for k in range(len(frame.shape)):
        for d in range(0, gaps.shape[1], VECTOR_SIZE):
            entry = (1 - rate) * load(frame.shape[k], d) + weight * load(frame.square[k], d)
            store(frame.shape[k], d, where(magnitude(entry) < _FAINT, 0.0, entry))
    # A sweep is most of the cost, and a larger matrix changes more slowly.
    if flock.status[0].iteration % ((len(frame.basis) + 9) // 10) == 0:
        sweep(frame.shape, frame.basis, frame.square)


@inline
def _pull(flock: Flock, frame: Frame, i: int, d: int, key: Key) -> Vector:
    """The pull on particle i along eight of the axes, by the rule of its role."""
    status, p, x = flock.status[0], frame.p, load(frame.x[i], d)
    if flock.effective_degree[i] <= status.kc:
        u1, u2 = draw_pair(key, 0, d)
        own, leader = load(p[i], d), load(p[flock.choice[i]], d)
        return status.c1 * u1 * (own - x) + status.c2 * u2 * (leader - x)
    first, end = flock.first[i], flock.first[i + 1]
    pull = fill(0.0)
    for at in range(first, end, 2):
        u1, u2 = draw_pair(key, at - first, d)
        pull += u1 * (load(p[flock.informers[at]], d) - x)
        if at + 1 < end:
            pull += u2 * (load(p[flock.informers[at + 1]], d) - x)
    return (status.c1 + status.c2) / (end - first) * pull


@routine
def _move_all(flock: Flock, frame: Frame, to_x: Floats, to_v: Floats) -> None:
    """Move every particle. Only the pulls use the learned axes, not the speed limit or walls."""
    status, size = flock.status[0], len(frame.basis)
    for k in range(size):
        for d in range(size):
            frame.square[d, k] = frame.basis[k, d]
    _in_widths(flock, flock.p, frame.spare)
    multiply(frame.spare, frame.square, frame.p)
    _in_widths(flock, flock.x, frame.spare)
    multiply(frame.spare, frame.square, frame.x)
    keys = iteration_key(status.seed, MOVE, status.iteration + 1)
    for i in range(len(flock.x)):
        key = branch(keys, i)
        for d in range(0, size, VECTOR_SIZE):
            store(frame.x[i], d, _pull(flock, frame, i, d, key))
    multiply(frame.x, frame.basis, frame.spare)
    w = inertia_at(status.iteration, status.iterations, status.inertia[0], status.inertia[1])
    for i in range(len(flock.x)):
        for d in range(0, size, VECTOR_SIZE):
            pull = load(frame.spare[i], d) * (load(flock.high, d) - load(flock.low, d))
            fly(flock, i, d, load(flock.x[i], d), w * load(flock.v[i], d) + pull, to_x, to_v)


@kernel
def _move(flock: Flock, frame: Frame, to_x: Floats, to_v: Floats) -> None:
    _move_all(flock, frame, to_x, to_v)


@kernel
def _learn(flock: Flock, frame: Frame) -> None:
    _learn_axes(flock, frame)


@kernel
def _loop(flock: Flock, frame: Frame, land: Landscape, buffer: MeasureBuffer, steps: int) -> None:
    for _ in range(steps):
        _move_all(flock, frame, flock.x, flock.v)
        finish_iteration(flock, land, buffer)
        _learn_axes(flock, frame)


class LearnedAxes(Stepper):
    loop = _loop

    def __init__(self, flock: Flock) -> None:
        count, size = len(flock.x), int(flock.status["size"][0])
        check_dimensions(size)
        super().__init__(flock)
        shape, basis, square = rows(3 * size, size).reshape(3, size, -1)
        basis[:, :size] = np.eye(size)
        room = rows(3 * count, size).reshape(3, count, -1)
        self.frame = Frame(shape, basis, square, *room)

    def ask(self, started: bool) -> Floats:
        if started:
            _move(self.flock, self.frame, self.next_x, self.next_v)
        return self.next_x

    def tell(self, values: Floats, started: bool) -> None:
        super().tell(values, started)
        _learn(self.flock, self.frame)

    def run(self, land: Landscape, buffer: MeasureBuffer, steps: int) -> None:
        _loop(self.flock, self.frame, land, buffer, steps)
