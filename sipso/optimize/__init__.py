"""`minimize`: a whole run on the user's own objective, with SciPy's conventions."""

import inspect
import math
import warnings
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import Bounds, OptimizeResult, OptimizeWarning

from sipso.engine.swarm import MAX_STEPS, Swarm
from sipso.engine.tuning import TUNING
from sipso.errors import InputError, quoted, suggestion, whole_number
from sipso.optimize.calls import objective_of
from sipso.optimize.search import Search
from sipso.optimize.trials import Trials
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
    maxiter: int | None = None,
    maxfev: int | None = None,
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
    budget = math.inf if maxfev is None else whole_number("maxfev", maxfev, 1, 10**15)
    if maxiter is None:
        maxiter = 1000 if maxfev is None else MAX_STEPS
    maxiter = whole_number("maxiter", maxiter, 0, MAX_STEPS)
    if target is not None and (not isinstance(target, Real) or math.isnan(target)):
        raise InputError(f"target must be a number; got {quoted(target)}")
    stops = None if callback is None else _stop_test(callback)
    options |= {"seed": _read_seed(seed, rng), "iterations": maxiter, "x0": x0}

    built = Swarm(fun, bounds, **options) if isinstance(fun, str) else None
    if built:
        options |= {"seed": built.seed, "shifted": False, "rotated": False}
        problem = built._flight.problem
        assert problem
        bounds = np.column_stack([problem.low, problem.high])
    options["bounds"] = bounds
    with warnings.catch_warnings(action="ignore" if built else None):
        swarm = Swarm(None, **options)
    with objective_of(built or fun, args, vectorized, workers) as objective:
        search = Search(
            swarm, options, Trials(objective, len(swarm.best_position)), maxiter, budget
        )
        stopped = False
        if built and target is None and stops is None and maxfev is None:
            search.run_compiled(built)
        else:
            search.step()
        while not (search.over or stopped or _reached(search, target)):
            search.step()
            stopped = stops is not None and stops(search)

    result = _state(search)
    result.status, result.message = _ending(search, target, stopped)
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


def _stop_test(callback: Callable[..., Any]) -> Callable[[Search], bool]:
    if not callable(callback):
        raise InputError(f"callback must be callable; got {quoted(callback)}")
    try:
        wants_result = set(inspect.signature(callback).parameters) == {"intermediate_result"}
    except ValueError:  # a built-in without a signature
        wants_result = False

    def stops(search: Search) -> bool:
        try:
            if wants_result:
                return bool(callback(intermediate_result=_state(search)))
            return bool(callback(search.trials.x.copy()))
        except StopIteration:
            return True

    return stops


def _reached(search: Search, target: float | None) -> bool:
    return target is not None and search.trials.fun <= target


def _state(search: Search) -> OptimizeResult:
    return OptimizeResult(
        x=search.trials.x.copy(),
        fun=search.trials.fun,
        nit=search.nit,
        nfev=search.trials.tried,
        seed=search.seed,
        population=search.swarm.positions,
        population_energies=search.swarm.fitness,
    )


def _ending(search: Search, target: float | None, stopped: bool) -> tuple[int, str]:
    if not search.trials.fun < math.inf:
        return 3, "The objective was NaN or infinite at every point tried."
    if _reached(search, target):
        return 0, "The target was reached."
    if stopped:
        return 2, "The callback stopped the run."
    spent = search.trials.tried >= search.budget
    limit = "maxfev was spent" if spent else "maxiter iterations were made"
    if target is not None:
        return 1, f"{limit} without reaching the target."
    return 0, f"{limit}."
