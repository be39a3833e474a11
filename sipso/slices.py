"""Long work goes in short slices, between which it can be paused or stopped.

The work calls `checkpoint`. Whoever runs it says, with `checking`, what happens there.
"""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

SLICE = 0.003  # seconds
Check = Callable[[int], object]  # gets the iterations flown since the last call; it raises to stop
_checks: ContextVar[tuple[Check, ...]] = ContextVar("checks", default=())


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def checkpoint(iterations: int = 0) -> None:
    """Let the work wait here for its next turn, or end if nobody wants it any more."""
    for check in _checks.get():
        check(iterations)


@contextmanager
def checking(check: Check) -> Iterator[None]:
    """Call `check` at each checkpoint that this thread passes meanwhile."""
    token = _checks.set((*_checks.get(), check))
    try:
        yield
    finally:
        _checks.reset(token)


class Slicer:
    """Splits equal pieces of work into ranges that take about one slice each.

    It times the caller's loop, so it needs to know nothing of the work but a first guess.
    """

    def __init__(self, size: int = 1) -> None:
        self.size = max(1, size)

    def split(self, count: int) -> Iterator[range]:
        done = 0
        while done < count:
            start, part = time.perf_counter(), range(done, min(count, done + self.size))
            yield part
            spent = max(time.perf_counter() - start, SLICE / 32)
            done, self.size = part.stop, max(1, int(len(part) * SLICE / spent))
