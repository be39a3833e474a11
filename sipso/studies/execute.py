"""Making runs, alone or on a pool."""

import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass
from functools import lru_cache, partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from sipso.engine.flight import Flight
from sipso.engine.measures import BEST, KC, new_buffer
from sipso.loading.faults import RuleFailure
from sipso.numerics.jit import Floats, Ints
from sipso.runs.guard import guarded
from sipso.runs.objective import FunctionFailure
from sipso.runs.settings import Settings
from sipso.slices import checking, checkpoint

T = TypeVar("T")
_BATCH = 0.02  # seconds of runs that a thread is given at once
_STRETCH = 10_000  # iterations whose measures are held at once, for a trace


@dataclass(frozen=True, slots=True)
class Outcome:
    settings: Settings
    best_value: float  # in the user's sign
    steps_to_goal: int | None
    hubs: int  # at the end
    curves: Floats | None = None  # [checkpoint, BEST | MEAN | DIVERSITY], in the engine's sign
    frozen: bool = False  # on a wall, at the end
    failure: str = ""  # of a rule or function in Python. The run then has no result.
    # The evaluations at the start and at each improvement, and the best values in the user's sign.
    trace: tuple[Ints, Floats] | None = None
    in_function: bool = False  # where the failure lies

    @classmethod
    def failed(cls, run: Settings, error: object) -> "Outcome":
        where = f"On {run.function_label}{', shifted,' * run.shifted} with seed {run.seed}"
        in_function = isinstance(error, FunctionFailure)
        return cls(run, np.nan, None, 0, failure=f"{where}, {error}", in_function=in_function)


@lru_cache(maxsize=16)
def checkpoints(iterations: int) -> Ints:
    """The iterations at which curves are sampled. They lie closer in the fast first part."""
    even = np.linspace(0, 1, 61)
    shares = even * np.sqrt(even)  # a root is exactly rounded on every machine, and a power is not
    return np.unique((iterations * shares).round().astype(np.int64))


def _fly_traced(settings: Settings, flight: Flight) -> tuple[Floats, tuple[Ints, Floats]]:
    """Fly to the end. Return the measures at the checkpoints, and the trace."""
    last, before = settings.iterations, np.nan
    sampled, steps, values = [], [], []
    for start in range(0, last + 1, _STRETCH):
        at = np.arange(start, min(start + _STRETCH, last + 1))
        settings.fly(flight, int(at[-1]), buffer := new_buffer(flight.flock, at))
        best = buffer.measures[:, BEST]
        kept = best != np.append(before, best[:-1])
        sampled.append(buffer.measures[np.isin(at, checkpoints(last))])
        steps.append(at[kept])
        values.append(best[kept])
        before = best[-1]
    spent = settings.particles * (np.concatenate(steps) + 1)
    return np.concatenate(sampled), (spent, settings.sign * np.concatenate(values))


@guarded
def make_run(settings: Settings, curves: bool = False, trace: bool = False) -> Outcome:
    flight, measures, improvements = settings.launch(), None, None
    if trace:
        measures, improvements = _fly_traced(settings, flight)
    else:
        buffer = new_buffer(flight.flock, checkpoints(settings.iterations)) if curves else None
        settings.fly(flight, settings.iterations, buffer)
        measures = buffer.measures if buffer else None
    return Outcome(
        settings,
        settings.sign * flight.best_value,
        flight.steps_to_goal,
        int((flight.flock.degree > flight.kc).sum()),
        measures[:, :KC].copy() if curves and measures is not None else None,
        flight.frozen_on_wall,
        trace=improvements,
    )


def try_run(settings: Settings, job: Callable[..., Outcome] = make_run, **wanted: bool) -> Outcome:
    """Make a run, or an outcome that records its failure, so that other runs go on."""
    try:
        return job(settings, **wanted)
    except RuleFailure as error:
        return Outcome.failed(settings, error)


@guarded
def every_iteration(settings: Settings) -> tuple[Floats, Ints]:
    """Make a run. Return its measures at every iteration, and the degree of each F(k) column."""
    flight = settings.launch()
    buffer = new_buffer(flight.flock, np.arange(settings.iterations + 1))
    settings.fly(flight, settings.iterations, buffer)
    return buffer.measures, np.unique(flight.flock.degree)


def batches(runs: Iterable[Settings], seconds: float) -> Iterator[list[Settings]]:
    """Group short runs, so that handing them out costs little beside making them."""
    batch: list[Settings] = []
    filled = 0.0
    for run in runs:
        batch.append(run)
        filled += run.cost
        if filled >= seconds:
            yield batch
            batch, filled = [], 0
    if batch:
        yield batch


def run_batch(job: Callable[[Settings], T], batch: list[Settings]) -> list[T]:
    return [job(settings) for settings in batch]


def on_threads(
    runs: Iterable[Settings], workers: int, job: Callable[..., Any] = try_run, batch: float = _BATCH
) -> Generator[Any, None, None]:
    """Make runs on threads, and yield each when it ends. The engine releases the GIL."""
    with ThreadPoolExecutor(workers) as pool:
        yield from in_parallel(runs, pool.submit, 2 * workers, job, batch)


def in_parallel(
    runs: Iterable[Settings],
    submit: Callable[[Callable[[], list[T]]], Future[list[T]]],
    ahead: int,
    job: Callable[[Settings], T],
    batch: float = _BATCH,
) -> Generator[T, None, None]:
    """Yield results as they finish. Only `ahead` batches wait at once, so memory stays flat.

    Closing the generator stops its runs, also those under way.
    """
    stop = threading.Event()

    def check(_: int) -> None:
        if stop.is_set():
            raise InterruptedError

    def work(some: list[Settings]) -> list[T]:
        with checking(check):
            return run_batch(job, some)

    waiting = (partial(work, some) for some in batches(runs, batch))
    flying: set[Future[list[T]]] = set()
    try:
        while flying := flying | set(map(submit, islice(waiting, ahead - len(flying)))):
            done, flying = wait(flying, timeout=0.2, return_when=FIRST_COMPLETED)
            for future in done:
                yield from future.result()
            checkpoint()
    finally:
        stop.set()
        for future in flying:
            future.cancel()
