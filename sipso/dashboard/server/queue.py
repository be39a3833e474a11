"""Whose work is done first, and how much may wait."""

import asyncio
import threading
from collections import deque
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass

from sipso.engine.flight import Pulse

_LONGEST_TURN = 0.25  # seconds; then a slow job, as in compiling, goes on beside the next
_line: deque[object] = deque()
_moved = threading.Condition()


@contextmanager
def urgent() -> Iterator[None]:
    """For work that somebody is watching for. Such jobs take turns: side by side they would all
    finish late, as each of NumPy's calls hands the interpreter to another."""
    ticket = object()
    try:
        with _moved:
            _line.append(ticket)
            # A ticket can come first and be passed over before its thread has even woken.
            while ticket in _line and (first := _line[0]) is not ticket:
                if not _moved.wait(_LONGEST_TURN) and _line and _line[0] is first:
                    _line.popleft()
                    _moved.notify_all()
        yield
    finally:
        with _moved:
            if ticket in _line:
                _line.remove(ticket)
                _moved.notify_all()


def give_way(patience: float) -> bool:
    """Wait for the urgent work to end, but no more seconds than this. Says whether it has."""
    with _moved:
        return _moved.wait_for(lambda: not _line, patience)


class QueueFull(Exception):
    pass


@dataclass
class _Job:
    answer: "asyncio.Future[bytes]"
    dropped: threading.Event
    waiting: int = 0


class Queue:
    """Equal jobs are done once, and one that nobody waits for stops. For one event loop only."""

    def __init__(self, name: str, threads: int, room: int) -> None:
        self._pool, self._room = ThreadPoolExecutor(threads, name), room
        self._jobs: dict[Hashable, _Job] = {}

    def __len__(self) -> int:
        return len(self._jobs)

    async def answer(self, key: Hashable, work: Callable[[Pulse], bytes]) -> bytes:
        if key not in self._jobs:
            if len(self) >= self._room:
                raise QueueFull
            self._jobs[key] = self._start(work)
        job = self._jobs[key]
        job.waiting += 1
        try:
            return await asyncio.shield(job.answer)
        finally:
            job.waiting -= 1
            if not job.waiting:
                del self._jobs[key]
                job.dropped.set()
                job.answer.cancel()

    def _start(self, work: Callable[[Pulse], bytes]) -> _Job:
        dropped = threading.Event()

        def pulse() -> None:
            if dropped.is_set():
                raise InterruptedError

        return _Job(asyncio.wrap_future(self._pool.submit(work, pulse)), dropped)
