"""SciPy's constraints in all their forms, as one table: low ≤ values(x) ≤ high."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from sipso.errors import InputError, one_of, quoted
from sipso.numerics.jit import Floats
from sipso.optimize.arguments import with_arguments
from sipso.optimize.box import Box
from sipso.problems.bounds import unmasked

TOLERANCE = 1e-6  # of an equality, which floating point can seldom meet exactly


class _Part(NamedTuple):
    fun: Callable[[Floats], Any]
    low: Floats
    high: Floats
    vectorized: bool


class Constraints:
    """All constraints as one table. After the first call of `values`, there is an entry for each
    value in `low`, `high`, `equal` and `tolerance`."""

    def __init__(self, parts: list[_Part]) -> None:
        self._parts = parts
        self._counts: list[int] = []

    def values(self, points: Floats) -> Floats:
        """The constraints' values, with a row for each point."""
        if not self._counts and len(points) == points.shape[1] > 1:
            # In a square, a function of rows would pass for one of columns.
            return np.vstack([self.values(half) for half in np.array_split(points, 2)])
        tables = [_table(part, points) for part in self._parts]
        counts = [table.shape[1] for table in tables]
        if not self._counts:
            self._set_limits(counts)
        elif counts != self._counts:
            raise InputError(f"constraints returned {self._counts} values, and then {counts}")
        return np.hstack(tables)

    def _set_limits(self, counts: list[int]) -> None:
        for part, count in zip(self._parts, counts):
            if len(part.low) not in (1, count):
                raise InputError(f"a constraint has {len(part.low)} limits for {count} values")
        self.low = np.concatenate([np.resize(p.low, n) for p, n in zip(self._parts, counts)])
        self.high = np.concatenate([np.resize(p.high, n) for p, n in zip(self._parts, counts)])
        self.equal, self._counts = self.low == self.high, counts
        self.tolerance = TOLERANCE * self.equal

    def slopes(self, point: Floats, steps: Floats, box: Box) -> Floats:
        """Slopes as [value, coordinate], for the coordinates with a step. 0 where not finite."""
        moved = np.flatnonzero(steps)
        slopes = np.zeros((len(self.low), len(moved)))
        for column, at in enumerate(moved):
            ends = np.stack([point, point])
            ends[:, at] = np.clip(point[at] + np.r_[-1, 1] * steps[at], box.low[at], box.high[at])
            before, after = self.values(ends)
            with np.errstate(all="ignore"):
                slopes[:, column] = (after - before) / (ends[1, at] - ends[0, at])
        return np.where(np.isfinite(slopes), slopes, 0)

    def violations(self, points: Floats) -> Floats:
        """How far each value lies outside its limits. A NaN lies infinitely far."""
        values = self.values(points)
        with np.errstate(invalid="ignore", over="ignore"):
            beyond = np.fmax(np.fmax(self.low - values, values - self.high), 0.0)
        return np.where(np.isnan(values), np.inf, beyond)

    def total(self, violations: Floats) -> Floats:
        """Each row's total violation beyond the tolerance. 0 means feasible."""
        with np.errstate(over="ignore"):
            return np.asarray(np.maximum(violations - self.tolerance, 0.0).sum(axis=-1))

    def by_constraint(self, violations: Floats) -> list[Floats]:
        return np.split(violations.copy(), np.cumsum(self._counts)[:-1])


def read_constraints(given: Any, size: int, vectorized: bool) -> Constraints | None:
    if not isinstance(given, np.ndarray) and not given:
        return None
    several = isinstance(given, Iterable) and not isinstance(given, Mapping | str)
    parts = [_read_part(each, size, vectorized) for each in (given if several else [given])]
    return Constraints(parts) if parts else None


def _read_part(given: Any, size: int, vectorized: bool) -> _Part:
    if isinstance(given, LinearConstraint):
        if given.A.shape[1] != size:
            raise InputError(
                f"a LinearConstraint has {given.A.shape[1]} columns, for {size} coordinates"
            )
        return _Part(lambda x: given.A @ x, *_limits(given.lb, given.ub), True)
    if isinstance(given, Bounds):
        return _Part(lambda x: x, *_limits(given.lb, given.ub), True)
    if isinstance(given, NonlinearConstraint) and callable(given.fun):
        return _Part(given.fun, *_limits(given.lb, given.ub), vectorized)
    if isinstance(given, Mapping) and callable(given.get("fun")):
        kind = one_of("a constraint's type", given.get("type"), ("eq", "ineq"))
        limits = _limits(0, 0 if kind == "eq" else np.inf)
        return _Part(with_arguments(given["fun"], given.get("args", ())), *limits, vectorized)
    raise InputError(
        "constraints must each be a NonlinearConstraint, a LinearConstraint or a dictionary like "
        f"{{'type': 'ineq', 'fun': g}}, which means g(x) ≥ 0; got {quoted(given)}"
    )


def _limits(lb: Any, ub: Any) -> tuple[Floats, Floats]:
    try:
        low, high = np.broadcast_arrays(np.array(lb, float).ravel(), np.array(ub, float).ravel())
        if (low <= high).all():
            return low, high
    except (TypeError, ValueError):
        pass
    raise InputError(f"a constraint needs numbers lb ≤ ub; got {quoted(lb)} and {quoted(ub)}")


def _table(part: _Part, points: Floats) -> Floats:
    count = len(points)
    if not part.vectorized:
        return _numbers([part.fun(point) for point in points.copy()]).reshape(count, -1)
    table = _numbers(part.fun(points.T.copy()))
    if count > 1 and (table.ndim not in (1, 2) or table.shape[-1] != count):
        raise InputError(
            "with vectorized=True a constraint gets shape (dimensions, points), and must return "
            f"({count},) or (values, {count}); got shape {table.shape}"
        )
    return table.reshape(-1, count).T


def _has_truth(values: Any) -> bool:
    """Whether the values hold a boolean, which NumPy would turn into a number beside others."""
    if isinstance(values, float):
        return False
    if isinstance(values, list | tuple):
        return any(map(_has_truth, values))
    array = np.asarray(values)
    if array.dtype == object:
        return any(isinstance(item, bool | np.bool_) for item in array.flat)
    return array.dtype.kind == "b"


def _numbers(values: Any) -> Floats:
    try:
        array = np.asarray(unmasked(values))
    except ValueError:
        raise InputError("a constraint must return as many numbers at every point") from None
    if _has_truth(values):  # False would pass as 0 ≥ 0
        raise InputError("a constraint must return numbers, not True or False: x - 1 for x >= 1")
    try:
        if array.dtype == object:  # Fraction and Decimal are numbers; None is not
            array = np.array([float(item) for item in array.ravel()]).reshape(array.shape)
    except (TypeError, ValueError, OverflowError):
        pass
    if array.dtype.kind not in "fiu":
        raise InputError(f"a constraint must return numbers; got {quoted(array.ravel()[0])}")
    return array.astype(float, copy=False)
