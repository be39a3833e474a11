"""The user's function as an `Objective`: point by point, all at once, or spread over workers."""

import inspect
import itertools
import os
import pickle
import random
import signal
import sys
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import OptimizeWarning

from sipso.engine.objective import evaluate, read_value, read_values
from sipso.engine.swarm import Swarm
from sipso.errors import InputError, quoted, whole_number
from sipso.numerics.jit import Floats
from sipso.optimize.arguments import with_arguments
from sipso.optimize.trials import Objective

_MOST_ON_WINDOWS = 61  # processes that Python can wait for there
_USE_THREADS = "or pass a thread pool's map as workers"
_SAME_DRAWS = (
    "each worker process gets a copy of the objective's random generator, so draws will repeat; "
    "call np.random.default_rng() inside the objective"
)


@contextmanager
def objective_of(fun: Any, args: Any, vectorized: bool, workers: Any) -> Iterator[Objective]:
    """Yield the `Objective` for `fun`, which is a callable or a swarm on a built-in function."""
    if not callable(workers) and workers != -1:
        workers = whole_number("workers (or −1 for all cores)", workers, 1, 1024)
    if isinstance(fun, Swarm):
        yield _built_in(fun)
        return
    if not callable(fun):
        raise InputError(f"fun must be callable; got {quoted(fun)}")
    one = with_arguments(fun, args)
    if workers == 1:
        yield _at_once(one) if vectorized else partial(_in_turn, one)
        return
    if vectorized:
        warnings.warn("workers overrides vectorized, as in SciPy", OptimizeWarning, stacklevel=4)
    if callable(workers):
        yield partial(_mapped, workers, one)
        return
    if _holds_generator(fun, args):
        warnings.warn(_SAME_DRAWS, OptimizeWarning, stacklevel=4)
    with _pool(one, process_count(workers)) as pool:
        yield partial(_mapped, pool.map, one)


def _built_in(swarm: Swarm) -> Objective:
    problem, spent = swarm.parts().flight.problem, 0  # noise is drawn by the count of evaluations

    def values(points: Floats, _: list[float]) -> Floats:
        nonlocal spent
        assert problem
        spent += len(points)
        return problem.values(points, swarm.seed, spent - len(points))

    return values


def _at_once(fun: Callable[..., Any]) -> Objective:
    calls = itertools.count()
    return lambda points, _: evaluate(fun, points, vectorized=True, first=not next(calls))


def _in_turn(fun: Callable[..., Any], points: Floats, done: list[float]) -> Floats:
    for point in points.copy():
        done.append(read_value(fun(point)))
    return np.array(done)


def _mapped(
    spread: Callable[..., Any], fun: Callable[..., Any], points: Floats, done: list[float]
) -> Floats:
    for value in spread(fun, list(points.copy())):
        done.append(read_value(value))
    return read_values(done, len(points), "workers must return")


def _holds_generator(fun: Any, args: Any) -> bool:
    held = list(args) if isinstance(args, tuple | list) else [args]
    held += getattr(getattr(fun, "__self__", fun), "__dict__", {}).values()
    with suppress(TypeError, ValueError):  # not every callable is a function
        held += inspect.getclosurevars(fun).globals.values()
    kinds = np.random.Generator | np.random.RandomState | random.Random
    return any(isinstance(each, kinds) for each in held)


def process_count(workers: int) -> int:
    if workers == -1:
        affinity = getattr(os, "sched_getaffinity", None)
        workers = len(affinity(0)) if affinity else os.cpu_count() or 1
    return min(workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else workers


@contextmanager
def _pool(fun: Callable[..., Any], count: int) -> Iterator[ProcessPoolExecutor]:
    """Yield a pool of processes, after checking that they can load `fun`."""
    needs = "worker processes need a function defined at the top of a module"
    try:
        packed = pickle.dumps(fun)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(f"{needs} ({error}); {_USE_THREADS}") from error
    pool = ProcessPoolExecutor(count, initializer=_start_worker, initargs=(packed,))
    try:
        try:
            failure = pool.submit(_failure_to_load, packed).result()
        except BrokenProcessPool:
            raise InputError(
                "worker processes could not start. Each runs your script again, so save it as a "
                f'file and call minimize under `if __name__ == "__main__":`; {_USE_THREADS}'
            ) from None
        if failure:
            raise InputError(
                f"{needs}, and cannot import one from a notebook or a prompt ({failure}). "
                f"Move it to a .py file and import it; {_USE_THREADS}"
            )
        yield pool
    except BaseException as error:
        pool.shutdown(wait=not isinstance(error, KeyboardInterrupt), cancel_futures=True)
        raise
    pool.shutdown()


def _start_worker(packed: bytes) -> None:
    # Workers start from one random state: the parent's, or what the objective's module sets.
    with suppress(Exception):  # the pool asks again, and reports it
        pickle.loads(packed)
    np.random.seed()  # noqa: NPY002
    random.seed()
    # Ctrl-C reaches the workers too, and each would print a traceback.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)


def _failure_to_load(packed: bytes) -> str:
    try:
        pickle.loads(packed)
    except (AttributeError, ImportError) as error:
        return str(error)
    return ""
