"""What ends a run before its limits do, and the verdict on it."""

import inspect
import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from sipso.errors import InputError, quoted
from sipso.optimize.results import state
from sipso.optimize.search import Search

SUCCESS, MISSED, STOPPED, NO_VALUE, INFEASIBLE = range(5)
_SCIPY_TOL = 0.01
_EPSILON = np.finfo(float).eps


class Stopping:
    def __init__(self, target: Any, tol: Any, atol: Any, callback: Any) -> None:
        if target is not None and (not isinstance(target, Real) or math.isnan(target)):
            raise InputError(f"target must be a number; got {quoted(target)}")
        if callback is not None and not callable(callback):
            raise InputError(f"callback must be callable; got {quoted(callback)}")
        self._target: Any = target
        self._tol, self._atol = _read("tol", tol), _read("atol", atol)
        self._has_tol = bool(self._tol or self._atol)
        self._call = None if callback is None else self._caller(callback)
        self._stopped = self._converged = False
        self.is_set = target is not None or self._has_tol or callback is not None

    def due(self, search: Search) -> bool:
        """Asked after every iteration. As in SciPy, the start is not called back or converged."""
        if search.nit > 0 and self._call:
            try:
                self._stopped = bool(self._call(search))
            except StopIteration:
                self._stopped = True
        if search.nit > 0 and self._has_tol:
            spread, level = _spread_and_level(search)
            self._converged = spread <= self._atol + self._tol * level
        return self._stopped or self._converged or self._reached(search)

    def _reached(self, search: Search) -> bool:
        return self._target is not None and bool(search.trials.fun <= self._target)

    def _convergence(self, search: Search) -> float:
        """SciPy's measure: it passes 1 where `tol` would stop the run."""
        spread, level = _spread_and_level(search)
        return float((self._tol or _SCIPY_TOL) / (spread / (level + _EPSILON) + _EPSILON))

    def _caller(self, callback: Callable[..., Any]) -> Callable[[Search], Any]:
        try:
            parameters = dict(inspect.signature(callback).parameters)
        except ValueError:  # a built-in without a signature
            parameters = {}

        def with_result(search: Search) -> Any:
            result = state(search)
            result.convergence = self._convergence(search)
            return callback(intermediate_result=result)

        if set(parameters) == {"intermediate_result"}:
            return with_result
        placed = [p for p in parameters.values() if p.kind <= p.POSITIONAL_OR_KEYWORD]
        if placed[1:] and (placed[1].default is placed[1].empty or placed[1].name == "convergence"):
            return lambda search: callback(search.trials.x.copy(), self._convergence(search))
        return lambda search: callback(search.trials.x.copy())

    def verdict(self, search: Search) -> tuple[int, str]:
        trials = search.trials
        if not trials.feasible and trials.violations is not None:
            worst = trials.violations.max()
            return INFEASIBLE, f"No point tried satisfies the constraints; maxcv = {worst:g}."
        if not trials.fun < math.inf:
            kind = "feasible point" if trials.constraints else "point"
            return NO_VALUE, f"The objective was NaN or infinite at every {kind} tried."
        if self._reached(search):
            return SUCCESS, "The target was reached."
        if self._stopped:
            return STOPPED, "The callback stopped the run."
        if self._converged:
            end = "The swarm converged"
        else:
            end = (
                "maxiter iterations were made"
                if search.nit >= search.maxiter
                else "maxfev was spent"
            )
        if self._target is not None:
            return MISSED, f"{end} without reaching the target."
        if self._has_tol and not self._converged:
            return MISSED, f"{end} before the swarm converged."
        return SUCCESS, f"{end}."


def _read(name: str, tolerance: Any) -> float:
    if tolerance is None:
        return 0.0
    if not isinstance(tolerance, Real) or not 0 <= float(tolerance) < math.inf:
        raise InputError(f"{name} must be a number, 0 or more; got {quoted(tolerance)}")
    return float(tolerance)


def _spread_and_level(search: Search) -> tuple[float, float]:
    """Of the particles' best values, which are to a swarm what its population is to SciPy."""
    values = search.trials.values_of(search.flight.flock.p_value)
    unit = float(np.abs(values).max()) or 1.0  # keeps the squares from overflow and underflow
    if unit == math.inf:
        return math.inf, 0.0
    values = values / unit
    return unit * float(values.std()), unit * abs(float(values.mean()))
