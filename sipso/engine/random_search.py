"""Random search: fresh uniform points every iteration. The least that an optimiser must beat."""

from sipso.engine.flock import Flock
from sipso.engine.measures import MeasureBuffer
from sipso.engine.stepper import Stepper, finish_iteration
from sipso.numerics.jit import Floats, kernel, routine
from sipso.numerics.stream import MOVE, branch, draw_pair, iteration_key
from sipso.numerics.vectors import VECTOR_SIZE, clip, load, store
from sipso.problems.landscape import Landscape


@routine
def _scatter(flock: Flock, to_x: Floats) -> None:
    status = flock.status[0]
    keys = iteration_key(status.seed, MOVE, status.iteration + 1)
    for i in range(len(to_x)):
        key = branch(keys, i)
        for d in range(0, status.size, VECTOR_SIZE):
            low, high = load(flock.low, d), load(flock.high, d)
            store(to_x[i], d, clip(low + draw_pair(key, 0, d)[0] * (high - low), low, high))


@kernel
def _move(flock: Flock, to_x: Floats, _: Floats) -> None:
    _scatter(flock, to_x)


@kernel
def _loop(flock: Flock, land: Landscape, buffer: MeasureBuffer, steps: int) -> None:
    for _ in range(steps):
        _scatter(flock, flock.x)
        finish_iteration(flock, land, buffer)


class RandomSearch(Stepper):
    move, loop = _move, _loop
