"""Many iterations in one call, for functions that are compiled too."""

from sipso.engine.flock import Flock
from sipso.engine.measures import Tape, write_tape
from sipso.engine.rules import absorb_values, move_all
from sipso.engine.slpso import Learning, accept_value
from sipso.numerics.jit import is_ready, kernel
from sipso.problems.landscape import Landscape, measure_points


@kernel
def run_informed(flock: Flock, land: Landscape, tape: Tape, steps: int) -> None:
    status = flock.status[0]
    for _ in range(steps):
        kc = status.kc
        move_all(flock, flock.x, flock.v)
        measure_points(land, flock.x, flock.value, status.seed, status.evaluations)
        absorb_values(flock)
        if len(tape.iterations):
            write_tape(flock, tape, kc, tape.shares[:0])


@kernel
def run_learning(flock: Flock, learning: Learning, land: Landscape, tape: Tape, steps: int) -> None:
    status = flock.status[0]
    last = status.iteration + steps
    while status.iteration < last:
        before = status.iteration
        measure_points(land, learning.trial, learning.trial_value, status.seed, status.evaluations)
        accept_value(flock, learning)
        if status.iteration > before:
            write_tape(flock, tape, status.kc, learning.shares)


def is_compiled(learning: bool = False) -> bool:
    """In memory, or in the cache on disk."""
    return is_ready(run_learning if learning else run_informed)
