"""Reading a call of `minimize`, whether it comes from a user or from `scipy.optimize.minimize`."""

import math
import traceback
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import OptimizeWarning

from sipso.engine.keywords import unknown_keyword
from sipso.engine.swarm import MAX_STEPS
from sipso.engine.tuning import TUNING
from sipso.engine.typed.algorithm import RULES
from sipso.errors import InputError, whole_number
from sipso.numerics.jit import Floats
from sipso.problems.bounds import read_bounds, read_points, require_inside
from sipso.problems.problem import MAX_DIMENSIONS

_SWARM_OPTIONS = (
    *("algorithm", *RULES, "kc", "particles", "dimensions", "network", "attachments"),
    *("shifted", "rotated"),
    *TUNING,
)
_DERIVATIVES = ("jac", "hess", "hessp")  # SciPy always hands these to a method


class EitherWay:
    """Calls a function in the first of two ways that works, and keeps to that one."""

    def __init__(self, first: Callable[..., Any], second: Callable[..., Any]) -> None:
        self._ways = [first, second]

    def __call__(self, *given: Any) -> Any:
        if len(self._ways) == 1:
            return self._ways[0](*given)
        errors = []
        for way in self._ways:
            try:
                answer = way(*given)
            except (TypeError, ValueError, IndexError) as error:
                errors.append(error)
            else:
                self._ways = [way]
                return answer
        # The deeper error comes from the user's own code, and not from the way of calling it.
        raise max(errors, key=lambda error: len(traceback.extract_tb(error.__traceback__)))


def _called(fun: Callable[..., Any], args: Iterable[Any], x: Floats) -> Any:
    return fun(x, *args)


def with_arguments(fun: Callable[..., Any], args: Any) -> Callable[..., Any]:
    """Bind `args` to `fun`. Unlike a closure, the result can be pickled for worker processes.

    An array or None is one argument to SciPy's `minimize`, and all of them to its DE.
    """
    if isinstance(args, tuple | list):
        return partial(_called, fun, tuple(args)) if args else fun
    lone = partial(_called, fun, (args,))
    if args is None or (np.iterable(args) and not isinstance(args, str | Mapping)):
        return EitherWay(lone, partial(_called, fun, () if args is None else args))
    return lone


def has_derivatives(options: dict[str, Any]) -> bool:
    return all(name in options for name in _DERIVATIVES)


def swarm_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """Pick the arguments for `Swarm`. None leaves the default, except in `include_self`."""
    picked = {name: given[name] for name in _SWARM_OPTIONS}
    return {name: v for name, v in picked.items() if v is not None or name == "include_self"}


def refuse_others(others: Mapping[str, Any], known: Collection[str]) -> None:
    for name, value in others.items():
        if name not in _DERIVATIVES:
            raise unknown_keyword("minimize", name, known)
        if value:
            warnings.warn(f"sipso.minimize does not use {name}", OptimizeWarning, stacklevel=3)


def read_limits(maxiter: Any, maxfev: Any) -> tuple[int, float]:
    budget = math.inf if maxfev is None else whole_number("maxfev", maxfev, 1, 10**15)
    if maxiter is None:
        return 1000 if maxfev is None else MAX_STEPS, budget
    return whole_number("maxiter", maxiter, 0, MAX_STEPS), budget


def read_seed(seed: Any, rng: Any) -> Any:
    if seed is not None and rng is not None:
        raise InputError("give seed or rng, not both")
    source = rng if seed is None else seed
    if isinstance(source, np.random.RandomState):
        return int(source.randint(2**32, dtype=np.int64))
    if isinstance(source, np.random.Generator | np.random.SeedSequence | np.random.BitGenerator):
        return int(np.random.default_rng(source).integers(2**32))
    return source


def read_box_and_start(
    bounds: Any, dimensions: Any, x0: Any, from_scipy: bool
) -> tuple[Floats, Floats, Floats | None]:
    """Read the bounds and x0. As in SciPy, one pair serves every coordinate of x0, and a call from
    `scipy.optimize.minimize` moves x0 into the box."""
    if dimensions is not None:
        dimensions = whole_number("dimensions", dimensions, 1, MAX_DIMENSIONS)
    low, high = read_bounds(bounds, dimensions)
    if x0 is None:
        return low, high, None
    start = read_points(x0)
    if dimensions is None and len(low) == 1:
        size = whole_number("dimensions", start.shape[1], 1, MAX_DIMENSIONS)
        low, high = low.repeat(size), high.repeat(size)
    if from_scipy and start.shape[1] == len(low):
        start = np.where(start < low, low, np.where(start > high, high, start))
    require_inside(start, low, high)
    return low, high, start
