"""Decides whose work runs next. All slow work on the server is a job of this one scheduler.

A job runs in a thread of its own, and offers its core at each `checkpoint`. The priorities share
the time by their weights. Within one priority, visitors take turns.
"""

import math
import threading
import time
from collections.abc import Callable, Hashable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import count
from typing import Any, NamedTuple, TypeVar

from cachetools import TTLCache

from sipso.slices import checking, cores

T = TypeVar("T")
# Pages and side jobs are much Python, and two at once were slower than one after another.
_BUT_ONE = max(1, cores() - 1)


class Priority(NamedTuple):
    name: str
    weight: float  # its share of the time, while others have work too
    most: int  # jobs that run at once
    slice: float  # seconds that it keeps its core at least, as to change threads is costly
    patience: float  # seconds after which it takes a running job for stuck, and starts beside it


# fmt: off
PICTURE = Priority("a picture, or its page", 100, most=1,           slice=0.05,  patience=0.25)
WORKER_PICTURE = PICTURE._replace(name="a picture that worker.py makes")
SIDE = Priority("a score or a side plot",    12,  most=_BUT_ONE,    slice=0.002, patience=2)
SLOW = Priority("a slow picture or a file",  1,   most=_BUT_ONE,    slice=0.002, patience=10)
SPARE = Priority("a study, or many runs",    1,   most=cores(),     slice=0.002, patience=10)
# fmt: on
_ALL = PICTURE, WORKER_PICTURE, SIDE, SLOW, SPARE
# A job that is expected to take, or has taken, more seconds than this goes down to that priority.
_DEMOTIONS = {PICTURE: (0.5, SLOW), SIDE: (5.0, SPARE)}
_TURN = 0.1  # seconds, before the next visitor's job of the same priority
_MOST_BEGUN = 16  # jobs of one priority, as each holds memory
_TICK = 0.025  # seconds between looks for a job that is stuck, as in compiling
_places = count()


def _demoted(priority: Priority, seconds: float) -> Priority:
    """The priority of a job that takes so many seconds."""
    most, lower = _DEMOTIONS.get(priority, (math.inf, priority))
    return lower if seconds > most else priority


@dataclass(eq=False)
class Job:
    priority: Priority
    visitor: Hashable
    place: int = field(default_factory=_places.__next__)  # in its priority's line
    spent: float = 0.0  # seconds of processor time
    mark: float = 0.0  # its thread's, as this slice began
    turn_ends: float = _TURN  # in those seconds
    begun: bool = False
    iterations: int = 0  # flown so far
    planned: int = 0  # iterations in all, if that is known
    stopped: bool = False
    wanted_by: int = 0
    result: "Future[Any]" = field(default_factory=Future)
    go: threading.Event = field(default_factory=threading.Event)


class Scheduler:
    def __init__(self, capacity: int) -> None:
        self.capacity = capacity
        self._lock = threading.Condition()
        self._waiting: dict[Priority, list[Job]] = {priority: [] for priority in _ALL}
        self._running: dict[Job, float] = {}  # and since when
        self._used = dict.fromkeys(self._waiting, 0.0)  # seconds ÷ weight
        self._clock = 0.0  # in that unit: what the last to be served had used
        self._shared: dict[Hashable, Job] = {}
        self._recent: TTLCache[Hashable, None] = TTLCache(100, 10)  # visitors of the last 10 s
        self._own = threading.local()
        self._watching = False

    @contextmanager
    def job(self, priority: Priority, visitor: Hashable) -> Iterator[None]:
        """Do what follows as a job, in this thread."""
        with self._as(Job(priority, visitor)):
            yield

    def start(self, work: Callable[[], T], priority: Priority, visitor: Hashable) -> Future[T]:
        """Do the work as a job, in a new thread."""
        return self._start(Job(priority, visitor), work).result

    @contextmanager
    def shared(
        self, key: Hashable, work: Callable[[], T], priority: Priority, visitor: Hashable
    ) -> Iterator[Future[T]]:
        """Start a job, or join the one with this key. It stops once all who want it have left."""
        with self._lock:
            job = self._shared.get(key) or self._start(Job(priority, visitor), work)
            self._shared[key], job.wanted_by = job, job.wanted_by + 1
        try:
            yield job.result
        finally:
            with self._lock:
                job.wanted_by -= 1
                if not job.wanted_by:
                    self._shared.pop(key).stopped = True
                    job.go.set()

    def progress(self, key: Hashable) -> float | None:
        """The share of a shared job's iterations that are flown, if that is known."""
        job = self._shared.get(key)
        return min(0.99, job.iterations / job.planned) if job and job.planned else None

    @property
    def shared_jobs(self) -> int:
        return len(self._shared)

    @property
    def visitors(self) -> int:
        """How many have had a job done lately, up to 100."""
        with self._lock:
            return len(self._recent)

    def waiting(self, priority: Priority) -> int:
        return len(self._waiting[priority])

    @property
    def busy(self) -> bool:
        """Whether somebody is waiting for a picture, a score or a side plot."""
        with self._lock:
            lines = (priority for priority, line in self._waiting.items() if line)
            active = (*lines, *(job.priority for job in self._running))
            return any(priority.weight >= SIDE.weight for priority in active)

    def expect(self, priority: Priority, seconds: float, iterations: int = 0) -> None:
        """Tell what this thread's job has turned out to be, and wait for its turn as that."""
        job, priority = self._own.job, _demoted(priority, seconds)
        job.planned = iterations
        if priority != job.priority:
            with self.paused():
                job.priority, job.begun = priority, False

    @contextmanager
    def paused(self) -> Iterator[None]:
        """Give up the core meanwhile, as in waiting for other jobs."""
        job = self._own.job
        with self._lock:
            self._leave(job)
            self._dispatch()
        yield
        self._next_slice(job)

    def _start(self, job: Job, work: Callable[[], Any]) -> Job:
        def do() -> None:
            try:
                with self._as(job):
                    result = work()
            except BaseException as error:  # for whoever waits
                job.result.set_exception(error)
            else:
                job.result.set_result(result)

        job.result.set_running_or_notify_cancel()  # so that no one who waits can cancel it for all
        threading.Thread(target=do, daemon=True).start()
        return job

    @contextmanager
    def _as(self, job: Job) -> Iterator[None]:
        def check(iterations: int) -> None:
            job.iterations += iterations
            held = time.monotonic() - self._running.get(job, math.inf)  # −∞ while it is paused
            if job.stopped or held >= job.priority.slice:
                self._next_slice(job)

        self._own.job = job
        try:
            self._next_slice(job)
            with checking(check):
                yield
        finally:
            with self._lock:
                self._recent[job.visitor] = None
                self._leave(job)
                self._send_back(job.visitor, job.priority)
                self._dispatch()

    def _next_slice(self, job: Job) -> None:
        with self._lock:
            self._leave(job)
            job.priority = _demoted(job.priority, job.spent)
            if not job.stopped:
                job.go.clear()
                # Time that a priority had no use for is not saved up.
                self._used[job.priority] = max(self._used[job.priority], self._clock)
                self._waiting[job.priority].append(job)
                if job.spent > job.turn_ends:
                    job.turn_ends = job.spent + _TURN
                    self._send_back(job.visitor, job.priority)
                self._dispatch()
        job.go.wait()
        job.mark = time.thread_time()
        if job.stopped:
            raise InterruptedError

    def _leave(self, job: Job) -> None:
        if job in self._running:
            seconds = time.monotonic() - self._running.pop(job)
            job.spent += time.thread_time() - job.mark
            self._used[job.priority] += min(seconds, _TURN) / job.priority.weight
        elif job in self._waiting[job.priority]:
            self._waiting[job.priority].remove(job)

    def _send_back(self, visitor: Hashable, priority: Priority) -> None:
        """A visitor who has had a turn goes to the end of the line, with all their jobs."""
        for job in self._waiting[priority]:
            if job.visitor == visitor:
                job.place = next(_places)

    def _dispatch(self) -> None:
        """Hand out the free cores."""
        for priority in sorted(self._waiting, key=self._used.__getitem__):
            line = self._waiting[priority]
            while line and self._has_room(priority):
                begun = [job for job in line if job.begun]
                job = min(begun if len(begun) >= _MOST_BEGUN else line, key=lambda job: job.place)
                line.remove(job)
                job.begun, self._clock = True, self._used[priority]
                self._running[job] = time.monotonic()
                job.go.set()
        if not self._watching and any(self._waiting.values()):
            self._watching = True
            threading.Thread(target=self._watch, daemon=True).start()

    def _has_room(self, priority: Priority) -> bool:
        """Whether a job may start. Lower ones do not count: they stop at their next checkpoint."""
        now, running = time.monotonic(), []
        for job, start in self._running.items():
            other = job.priority
            # All threads share one interpreter, so even on a free core it gets only its share.
            ahead = other.weight > priority.weight and self._used[priority] > self._used[other]
            if ahead and now - start < other.patience:
                return False
            if other.weight >= priority.weight and now - start < priority.patience:
                running.append(other)
        return len(running) < self.capacity and running.count(priority) < priority.most

    def _watch(self) -> None:
        with self._lock:
            while any(self._waiting.values()):
                self._lock.wait(_TICK)
                self._dispatch()
            self._watching = False


SCHEDULER = Scheduler(cores())
