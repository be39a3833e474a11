"""What ends a run before its limits do, and the verdict on it."""

import inspect
import math
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from sipso.errors import InputError, quoted
from sipso.optimize.arguments import EitherWay
from sipso.optimize.results import state
from sipso.optimize.search import Search

SUCCESS, MISSED, STOPPED, NO_VALUE, INFEASIBLE = range(5)
_SCIPY_TOL = 0.01
_FLAT = 1e-6  # of their level: values that differ less lie on a plateau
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
        self._level_start: float | None = None  # its best value, if the start met the tolerance
        self.warning = ""
        self.is_set = target is not None or self._has_tol or callback is not None

    def due(self, search: Search) -> bool:
        """Whether to stop after this iteration. As in SciPy, the start has no callback, and cannot
        count as converged."""
        if search.nit > 0 and self._call:
            try:
                self._stopped = bool(self._call(search))
            except StopIteration:
                self._stopped = True
        if self._has_tol:
            self._converged = self._has_converged(search)
        return self._stopped or self._converged or self.reached(search)

    def _has_converged(self, search: Search) -> bool:
        """Whether the particles' best values agree within the tolerance. Values that have agreed
        from the start, all over the box, are no sign of a minimum."""
        spread, level = _spread_and_level(search)
        tolerance, start = self._atol + self._tol * level, self._level_start
        if not spread <= tolerance:
            return False
        if not search.nit:
            self._level_start = search.trials.fun
            return False
        no_gain = start is not None and start - search.trials.fun <= tolerance
        if no_gain and search.are_scattered(search.bests()[0]):
            if spread <= _FLAT * level:
                return False
            self.warning = "the random start already met tol or atol, so the swarm hardly searched"
        return True

    def reached(self, search: Search) -> bool:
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

        def with_one(search: Search) -> Any:
            return callback(search.trials.x.copy())

        def with_two(search: Search) -> Any:
            return callback(search.trials.x.copy(), self._convergence(search))

        if placed[1:]:
            asks = placed[1].default is placed[1].empty or placed[1].name == "convergence"
            return with_two if asks else with_one
        if any(p.kind == p.VAR_POSITIONAL for p in parameters.values()):
            return EitherWay(with_two, with_one)  # it may only wrap a function of one
        return with_one

    def verdict(self, search: Search) -> tuple[int, str]:
        trials = search.trials
        if not trials.feasible and trials.violations is not None:
            worst = trials.violations.max()
            return INFEASIBLE, f"No point tried satisfies the constraints; maxcv = {worst:g}."
        if not trials.fun < math.inf:
            kind = "feasible point" if trials.constraints else "point"
            return NO_VALUE, f"The objective was NaN or infinite at every {kind} tried."
        if self.reached(search):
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
    """The standard deviation and absolute mean of the particles' best values, which play the part
    of SciPy's population."""
    values = search.trials.values_of(search.flight.flock.p_value)
    unit = float(np.abs(values).max()) or 1.0  # keeps the squares from overflow and underflow
    if unit == math.inf:
        return math.inf, 0.0
    values = values / unit
    return unit * float(values.std()), unit * abs(float(values.mean()))
