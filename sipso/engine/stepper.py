"""What an algorithm must do: propose points and take their values, or both in a compiled loop."""

from collections.abc import Callable
from typing import ClassVar, NamedTuple

import numpy as np

from sipso.engine.bests import absorb, absorb_values
from sipso.engine.flock import Flock
from sipso.engine.measures import MeasureBuffer, write_buffer
from sipso.numerics.jit import Floats, inline, is_ready
from sipso.numerics.vectors import padded
from sipso.problems.landscape import Landscape, measure_points


class Mishaps(NamedTuple):
    """Counts of NaNs, wall hits and moves, in coordinates, over all particles and iterations."""

    first_nan: int | None  # the iteration that the first NaN would have been part of
    nans: int  # each stayed where it was, at rest
    wall_hits: int
    moves: int


class Stepper:
    """Moves all particles at once. A subclass gives the two kernels, or overrides the methods."""

    move: ClassVar[Callable[..., None]]  # (flock, to_x, to_v)
    loop: ClassVar[Callable[..., None]]  # (flock, landscape, buffer, steps)

    def __init__(self, flock: Flock) -> None:
        self.flock = flock
        self.next_x, self.next_v = padded(flock.x), padded(flock.v)

    @classmethod
    def has_loop(cls) -> bool:
        """Whether `run` does what ask and tell do. It does not if a subclass changed only those."""
        for parent in cls.__mro__[: cls.__mro__.index(Stepper)]:
            if vars(parent).keys() & {"loop", "run"}:
                return True
            if vars(parent).keys() & {"move", "ask", "tell"}:
                break
        return False

    @classmethod
    def is_compiled(cls) -> bool:
        """Whether its compiled loop is in memory, or in the cache on disk."""
        return is_ready(getattr(cls, "loop", absorb) if cls.has_loop() else absorb)

    @property
    def shares(self) -> Floats:
        """The chances of the operators, as [particle, operator]. Empty if there are none."""
        return np.empty((0, 4))

    def mishaps(self) -> Mishaps | None:
        """The NaNs and wall hits so far, if it counts them."""
        return None

    def ask(self, started: bool) -> Floats:
        """The next points, as padded rows. Before the first `tell`, the starting positions."""
        if started:
            type(self).move(self.flock, self.next_x, self.next_v)
        return self.next_x

    def tell(self, values: Floats, started: bool) -> None:
        self.flock.value[:] = values
        absorb(self.flock, self.next_x, self.next_v)

    def run(self, land: Landscape, buffer: MeasureBuffer, steps: int) -> None:
        type(self).loop(self.flock, land, buffer, steps)


@inline
def finish_iteration(flock: Flock, land: Landscape, buffer: MeasureBuffer) -> None:
    """Finish an iteration after the move: evaluate, update the bests and write the buffer."""
    status = flock.status[0]
    kc = status.kc
    measure_points(land, flock.x, flock.value, status.seed, status.evaluations)
    absorb_values(flock)
    if len(buffer.iterations):
        write_buffer(flock, buffer, kc, buffer.shares[:0])
