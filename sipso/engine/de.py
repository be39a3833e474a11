"""Differential evolution, DE/rand/1/bin (Storn and Price, 1997).

The personal bests p are its population, and the positions x its trials: a trial that is better
replaces its parent, just as a particle updates its best.
"""

from sipso.engine.flock import Flock
from sipso.engine.measures import MeasureBuffer
from sipso.engine.stepper import Stepper, finish_iteration
from sipso.numerics.jit import Floats, inline, kernel, routine
from sipso.numerics.stream import CHOICE, MOVE, Key, branch, draw, draw_pair, iteration_key
from sipso.numerics.vectors import VECTOR_SIZE, clip, count_from, load, magnitude, store, where
from sipso.problems.landscape import Landscape

F, CR = 0.5, 0.9


@inline
def _three_others(dice: Key, i: int, count: int) -> tuple[int, int, int]:
    """Draw three different particles, none of them i. Each is drawn among those left."""
    a = int(draw(dice, 0, 0) * (count - 1))
    b = int(draw(dice, 0, 1) * (count - 2))
    c = int(draw(dice, 0, 2) * (count - 3))
    c += c >= b
    b += b >= a
    c += c >= a
    return a + (a >= i), b + (b >= i), c + (c >= i)


@routine
def _breed(flock: Flock, to_x: Floats) -> None:
    """Make trials: p_a + F (p_b − p_c) in one coordinate, and in each other with chance CR."""
    status, p = flock.status[0], flock.p
    keys = iteration_key(status.seed, MOVE, status.iteration + 1)
    choices = iteration_key(status.seed, CHOICE, status.iteration + 1)
    for i in range(len(p)):
        key, dice = branch(keys, i), branch(choices, i)
        a, b, c = _three_others(dice, i, len(p))
        sure = int(draw(dice, 0, 3) * status.size)
        for d in range(0, status.size, VECTOR_SIZE):
            low, high = load(flock.low, d), load(flock.high, d)
            lot, place = draw_pair(key, 0, d)
            mutant = load(p[a], d) + F * (load(p[b], d) - load(p[c], d))
            anywhere = clip(low + place * (high - low), low, high)
            mutant = where((mutant < low) | (mutant > high), anywhere, mutant)  # as SciPy does
            crossed = (lot < CR) | (magnitude(count_from(d) - sure) < 0.5)
            store(to_x[i], d, where(crossed, mutant, load(p[i], d)))


@kernel
def _move(flock: Flock, to_x: Floats, _: Floats) -> None:
    _breed(flock, to_x)


@kernel
def _loop(flock: Flock, land: Landscape, buffer: MeasureBuffer, steps: int) -> None:
    for _ in range(steps):
        _breed(flock, flock.x)
        finish_iteration(flock, land, buffer)


class DifferentialEvolution(Stepper):
    move, loop = _move, _loop
