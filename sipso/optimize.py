"""`minimize`: a whole run on the user's own objective, with SciPy's conventions."""

import inspect
import math
import os
import pickle
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, OptimizeResult, OptimizeWarning

from sipso.engine.objective import read_value
from sipso.engine.swarm import MAX_STEPS, Swarm
from sipso.engine.tuning import TUNING
from sipso.errors import InputError, quoted, suggestion, whole_number
from sipso.numerics.jit import Floats
from sipso.problems.bounds import read_points

_SWARM_OPTIONS = (
    "algorithm",
    "kc",
    "particles",
    "dimensions",
    "network",
    "shifted",
    "rotated",
    *TUNING,
)
_UNUSED = ("jac", "hess", "hessp", "tol", "disp")  # what scipy.optimize.minimize may hand over


def minimize(
    fun: str | Callable[..., Any],
    *positional: Any,
    bounds: Any = None,
    args: Any = (),
    x0: ArrayLike | None = None,
    maxiter: int = 1000,
    target: float | None = None,
    callback: Callable[..., Any] | None = None,
    vectorized: bool = False,
    workers: int | Callable[..., Any] = 1,
    seed: Any = None,
    rng: Any = None,
    **options: Any,
) -> OptimizeResult:
    """minimize(fun, bounds, ...) finds the lowest `fun(x, *args)` in a box.

    It makes `maxiter` iterations, unless the best value reaches `target` or `callback` returns
    True or raises StopIteration. A `vectorized` function gets shape (dimensions, points).
    `options` are those of `Swarm`. It also serves as a `method=` of `scipy.optimize.minimize`.
    """
    if len(positional) > 1:
        raise TypeError("minimize takes fun and bounds by position, and the rest by name")
    if positional and "constraints" in options:  # SciPy calls method(fun, x0, bounds=…, …)
        x0 = positional[0]
    elif positional and bounds is not None:
        raise TypeError("minimize got bounds twice")
    elif positional:
        bounds = positional[0]
    options = _swarm_options(options)
    if isinstance(bounds, Bounds) and x0 is not None:
        options.setdefault("dimensions", read_points(x0).shape[1])
    maxiter = whole_number("maxiter", maxiter, 0, MAX_STEPS)
    if target is not None and (not isinstance(target, Real) or math.isnan(target)):
        raise InputError(f"target must be a number; got {quoted(target)}")
    stops = None if callback is None else _stop_test(callback)
    options |= {"seed": _read_seed(seed, rng), "iterations": maxiter, "x0": x0}

    with _objective(fun, args, vectorized, workers) as (objective, takes_all):
        swarm = Swarm(objective, bounds, vectorized=takes_all, **options)
        stopped = False
        if target is None and stops is None:
            swarm.step(maxiter)
        while swarm.iteration < maxiter and not stopped and not _reached(swarm, target):
            swarm.step()
            stopped = stops is not None and stops(swarm)

    result = _state(swarm)
    result.status, result.message = _ending(swarm, target, stopped)
    result.success = result.status == 0
    return result


def _swarm_options(options: dict[str, Any]) -> dict[str, Any]:
    if options.pop("constraints", None):
        raise InputError("a swarm handles bounds but no other constraints: add a penalty to fun")
    for name in _UNUSED:
        if options.pop(name, None):
            warnings.warn(f"sipso.minimize does not use {name}", OptimizeWarning, stacklevel=3)
    for name in options.keys() - _SWARM_OPTIONS:
        known = [*_SWARM_OPTIONS, *inspect.signature(minimize).parameters]
        raise TypeError(f"minimize has no option {name!r}{suggestion(name, known)}")
    return options


def _read_seed(seed: Any, rng: Any) -> Any:
    if seed is not None and rng is not None:
        raise InputError("give seed or rng, not both")
    source = rng if seed is None else seed
    if isinstance(source, np.random.RandomState):
        return int(source.randint(2**32, dtype=np.int64))
    if isinstance(source, np.random.Generator | np.random.SeedSequence | np.random.BitGenerator):
        return int(np.random.default_rng(source).integers(2**32))
    return source


@dataclass(frozen=True)
class _WithArguments:
    """Unlike a closure, this can be pickled for worker processes."""

    fun: Callable[..., Any]
    args: tuple[Any, ...]

    def __call__(self, x: Floats) -> Any:
        return self.fun(x, *self.args)


@contextmanager
def _objective(fun: Any, args: Any, vectorized: bool, workers: Any) -> Iterator[tuple[Any, bool]]:
    """What the swarm calls, and whether that takes all points at once."""
    if not callable(workers) and workers != -1:
        workers = whole_number("workers (or −1 for all cores)", workers, 1, 1024)
    if isinstance(fun, str):
        yield fun, False
        return
    if not callable(fun):
        raise InputError(f"fun must be callable; got {quoted(fun)}")
    args = args if isinstance(args, tuple | list) else (args,)
    one = _WithArguments(fun, tuple(args)) if args else fun
    if workers == 1:
        yield one, vectorized
        return
    if vectorized:
        warnings.warn("workers overrides vectorized, as in SciPy", OptimizeWarning, stacklevel=4)
    if callable(workers):
        yield partial(_mapped, workers, one), True
        return
    try:
        pickle.dumps(one)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise InputError(
            f"worker processes need a function defined at the top of a module ({error}); "
            "or pass a thread pool's map as workers"
        ) from error
    with ProcessPoolExecutor(os.cpu_count() if workers == -1 else workers) as pool:
        yield partial(_mapped, pool.map, one), True


def _mapped(spread: Callable[..., Any], fun: Callable[..., Any], columns: Floats) -> list[float]:
    return [read_value(value) for value in spread(fun, list(columns.T.copy()))]


def _stop_test(callback: Callable[..., Any]) -> Callable[[Swarm], bool]:
    if not callable(callback):
        raise InputError(f"callback must be callable; got {quoted(callback)}")
    try:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # a built-in without a signature
        wants_result = False

    def stops(swarm: Swarm) -> bool:
        try:
            if wants_result:
                return bool(callback(intermediate_result=_state(swarm)))
            return bool(callback(swarm.best_position))
        except StopIteration:
            return True

    return stops


def _reached(swarm: Swarm, target: float | None) -> bool:
    return target is not None and swarm.best_value <= target


def _state(swarm: Swarm) -> OptimizeResult:
    return OptimizeResult(
        x=swarm.best_position,
        fun=swarm.best_value,
        nit=swarm.iteration,
        nfev=swarm.evaluations,
        seed=swarm.seed,
        population=swarm.positions,
        population_energies=swarm.fitness,
    )


def _ending(swarm: Swarm, target: float | None, stopped: bool) -> tuple[int, str]:
    if not swarm.best_value < math.inf:
        return 3, "The objective was NaN or infinite at every point tried."
    if _reached(swarm, target):
        return 0, "The target was reached."
    if stopped:
        return 2, "The callback stopped the run."
    if target is not None:
        return 1, "maxiter iterations were made without reaching the target."
    return 0, "maxiter iterations were made."
