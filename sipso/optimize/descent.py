"""One run of a local method of SciPy's, on the problem put into a form that it can take."""

import math
from typing import Any

import numpy as np
import scipy.linalg
import scipy.optimize

from sipso.numerics.jit import Floats
from sipso.optimize.constraints import Constraints
from sipso.optimize.trials import Trials

STEPS = 200
_LEVEL = 1e-4  # of a force: with less of it left, it is balanced
_WALL = 1e10  # stands in for a value that is not finite, in units of the value at the start
_NEAR = 1e-6  # units: the step of a difference, and how close a limit is to count as touched


class Cut(Exception):
    """Raised when the polish cannot go on, with the reason."""


class Descent:
    """One local search. SciPy sees only the free coordinates, in a `unit`, and scaled values.

    Values are divided by `scale`, or else by the value at the start. If a `scale` is given, the
    constraints are scaled too.
    """

    def __init__(
        self, trials: Trials, budget: float, start: Floats, wide: bool = False, scale: float = 0.0
    ) -> None:
        self.trials, self.budget, self.start, self.scale = trials, budget, start, scale
        self.free = trials.box.free
        self.low, self.high, self.origin = (
            row[self.free] for row in (trials.box.low, trials.box.high, start)
        )
        self.width = self.high - self.low
        self.unit = self.width if wide else self.local_unit(start)
        self.highest, self._rescaled = -math.inf, bool(scale)

    @property
    def _table(self) -> Constraints:
        assert self.trials.constraints
        return self.trials.constraints

    def local_unit(self, point: Floats) -> Floats:
        return np.minimum(self.width, np.maximum(np.abs(point[self.free]), 1.0))

    def _point(self, steps: Floats) -> Floats:
        if not np.isfinite(steps).all():
            raise Cut("it met a slope that is not finite")
        point = self.start.copy()
        point[self.free] = np.clip(self.origin + steps * self.unit, self.low, self.high)
        return point

    def _value(self, steps: Floats) -> float:
        value = value_within(self.trials, self.budget, self._point(steps))
        if not math.isfinite(value):
            return _WALL
        self.scale, self.highest = self.scale or abs(value) or 1.0, max(self.highest, value)
        return min(value / self.scale, 1e100)

    def _slopes(self, point: Floats) -> Floats:
        """The constraints' slopes at a point, as [constraint, free coordinate]."""
        steps = np.zeros_like(point)
        steps[self.free] = _NEAR * np.maximum(self.local_unit(point), 1e-3 * self.width)
        return self._table.slopes(point, steps, self.trials.box)

    def conditions(self, margin: Floats) -> list[dict[str, Any]]:
        """The constraints for SLSQP, without the equalities on which it fails: those that others
        imply, and those that it cannot affect."""
        table = self._table
        margin = np.minimum(margin, (table.high - table.low) / 2)
        above, below = (np.isfinite(limit) & ~table.equal for limit in (table.low, table.high))
        normals, lengths = _directions(self._slopes(self.start) * self.unit)
        equal = np.flatnonzero(table.equal)
        if len(equal):
            triangle, order = scipy.linalg.qr(normals[equal].T, mode="r", pivoting=True)
            equal = np.sort(equal[order[: (np.abs(triangle.diagonal()) > 1e-7).sum()]])
        sizes = lengths if self._rescaled else np.ones_like(lengths)

        def beyond(steps: Floats, limits: Floats) -> Floats:
            return np.asarray((table.values(self._point(steps)[None])[0] - limits) / sizes)

        def room(steps: Floats) -> Floats:
            over = beyond(steps, np.stack([table.low + margin, table.high - margin]))
            found = np.concatenate([over[0, above], -over[1, below]])
            return np.nan_to_num(found, nan=-_WALL, posinf=_WALL, neginf=-_WALL)

        def miss(steps: Floats) -> Floats:
            found = beyond(steps, table.low)[equal]
            return np.nan_to_num(found, nan=_WALL, posinf=_WALL, neginf=-_WALL)

        kinds = (("ineq", room, (above | below).any()), ("eq", miss, len(equal)))
        return [{"type": kind, "fun": fun} for kind, fun, used in kinds if used]

    def run(self, method: str, conditions: Any = (), **options: float) -> Any:
        """Run a SciPy method. This sets `end`, and the objective's `value` and `slope` there."""
        limits = ((limit - self.origin) / self.unit for limit in (self.low, self.high))
        found = scipy.optimize.minimize(
            self._value,
            np.zeros(len(self.origin)),
            method=method,
            jac="3-point",
            bounds=scipy.optimize.Bounds(*limits),
            constraints=conditions,
            options={"maxiter": STEPS, **options},
        )
        self.end, self.value = self._point(found.x), float(found.fun) * self.scale
        with np.errstate(over="ignore"):
            self.slope = np.nan_to_num(found.jac * self.scale / self.unit)
        return found

    def steepness(self, unit: Floats) -> float:
        return float(np.abs(self.slope * unit).max())

    def violations(self) -> Floats:
        return np.asarray(self._table.violations(self.end[None])[0])

    def is_far_outside(self, roundings: float = 1e8) -> bool:
        return bool((self.violations() > self._table.tolerance + roundings * self.rounding()).any())

    def is_matched(self) -> bool:
        """Whether `end` is feasible, or nearly, and the run already holds a point as good."""
        as_good = self.trials.fun <= self.value + 1e-6 * self.steepness(self.width)
        return as_good and not self.is_far_outside(1e4)

    def is_minimum(self) -> bool:
        """Whether the limits at `end` balance the slope: the Karush–Kuhn–Tucker conditions."""
        slope = self.steepness(self.width)
        # Where nothing holds it back there is no slope to compare with. Then, in a descent that
        # was scaled to take long steps, the rise that those met will do.
        rise = 0.1 * (self.highest - self.value) if self._rescaled else 0.0
        if not 0 < slope < math.inf:
            return slope < rise
        return slope * self._unbalanced(self.slope * self.width / slope) < _LEVEL * max(slope, rise)

    def is_wedged(self, row: int) -> bool:
        """Whether other limits leave this constraint no room, as if it were an equality."""
        normal = _directions(self._slopes(self.end) * self.width)[0][row]
        return max(self._unbalanced(normal), self._unbalanced(-normal)) < _LEVEL

    def _unbalanced(self, force: Floats) -> float:
        """How much of a force the constraints and walls at `end` cannot balance."""
        table, at = self._table, self.end[self.free]
        slopes = np.vstack([self._slopes(self.end), np.eye(len(at))])
        values = np.r_[table.values(self.end[None])[0], at]
        near = _NEAR * np.abs(slopes) @ self.local_unit(self.end)
        normals = _directions(slopes * self.width)[0]
        equal = np.r_[table.equal, np.zeros(len(at), bool)]
        at_low = equal | (values - near <= np.r_[table.low, self.low])
        at_high = equal | (values + near >= np.r_[table.high, self.high])
        pushes = np.vstack([normals[at_low], -normals[at_high], np.zeros(len(at))])
        # Pushes have a small price, or two that all but cancel could take up any force.
        priced = np.vstack([pushes.T, 1e-7 * np.eye(len(pushes))])
        wanted = np.r_[force, np.zeros(len(pushes))]
        return float(scipy.optimize.nnls(priced, wanted, maxiter=50 * len(pushes))[1])

    def rounding(self) -> Floats:
        """How far each constraint may be off at `end` through rounding alone."""
        return np.asarray(1e-11 * np.abs(self._slopes(self.end)) @ np.abs(self.end[self.free]))


def value_within(trials: Trials, budget: float, point: Floats) -> float:
    if trials.tried >= budget:
        raise Cut("it ran out of evaluations, so raise maxfev")
    return trials.value(point)


def _directions(rows: Floats) -> tuple[Floats, Floats]:
    """Each row over its largest entry, and those entries; 1 for a row of zeros."""
    lengths = np.abs(rows).max(axis=1)
    lengths[lengths == 0] = 1
    return rows / lengths[:, None], lengths
