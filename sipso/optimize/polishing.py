"""A local search from the best point. Its points are trials like any other, so it cannot harm."""

import contextlib
import math
from typing import Any

import numpy as np
import scipy.optimize

from sipso.numerics.jit import Floats
from sipso.optimize.trials import Trials

_STEPS = 200
_ROUNDS = 4
_WALL = 1e10  # stands in for a value that is not finite, in units of the value at the start


class _Over(Exception):
    pass


def reserve(budget: float, size: int) -> int:
    """The evaluations to keep back: a tenth, or what its steps can use."""
    return int(min(budget / 10, _STEPS * (2 * size + 1)))


def polish(trials: Trials, budget: float) -> None:
    """By L-BFGS-B or, with constraints, SLSQP. Whole-number coordinates stay as they are."""
    free = ~trials.box.whole & (trials.box.low < trials.box.high)
    if not free.any() or (trials.feasible and not math.isfinite(trials.fun)):
        return
    with contextlib.suppress(_Over):
        if trials.constraints is None:
            _Descent(trials, free, budget).run("L-BFGS-B", ftol=1e-15, gtol=0)
            return
        # SLSQP tends to end a hair outside an inequality. Then it is aimed that much inside.
        start, margin = trials.x, np.zeros_like(trials.constraints.low)
        for _ in range(_ROUNDS):
            descent = _Descent(trials, free, budget, start)
            start = descent.run("SLSQP", descent.conditions(margin), ftol=1e-14)
            violations = trials.constraints.violations(start[None])[0]
            if not 0 < trials.constraints.total(violations) < math.inf:
                return
            margin = 4 * (margin + violations)


class _Descent:
    """The problem as SciPy sees it: free coordinates only, and steps and values of about 1."""

    def __init__(
        self, trials: Trials, free: Any, budget: float, start: Floats | None = None
    ) -> None:
        self.trials, self.free, self.budget = trials, free, budget
        self.start = trials.x if start is None else start
        self.low, self.high, self.origin = (
            row[free] for row in (trials.box.low, trials.box.high, self.start)
        )
        self.unit = np.minimum(self.high - self.low, np.maximum(np.abs(self.origin), 1.0))
        self.scale = 0.0

    def point(self, steps: Floats) -> Floats:
        if not np.isfinite(steps).all():
            raise _Over
        point = self.start.copy()
        point[self.free] = np.clip(self.origin + steps * self.unit, self.low, self.high)
        return point

    def value(self, steps: Floats) -> float:
        if self.trials.tried >= self.budget:
            raise _Over
        value = self.trials.value(self.point(steps))
        if not math.isfinite(value):
            return _WALL
        self.scale = self.scale or abs(value) or 1.0
        return min(value / self.scale, 1e100)

    def conditions(self, margin: Floats) -> list[dict[str, Any]]:
        table = self.trials.constraints
        assert table
        margin = np.minimum(margin, (table.high - table.low) / 2)
        above, below = (np.isfinite(limit) & ~table.equal for limit in (table.low, table.high))

        def values(steps: Floats) -> Floats:
            return np.asarray(table.values(self.point(steps)[None])[0])

        def room(steps: Floats) -> Floats:
            at, low, high = values(steps), table.low + margin, table.high - margin
            found = np.concatenate([at[above] - low[above], high[below] - at[below]])
            return np.nan_to_num(found, nan=-_WALL, posinf=_WALL, neginf=-_WALL)

        def miss(steps: Floats) -> Floats:
            found = values(steps)[table.equal] - table.low[table.equal]
            return np.nan_to_num(found, nan=_WALL, posinf=_WALL, neginf=-_WALL)

        kinds = (("ineq", room, above | below), ("eq", miss, table.equal))
        return [{"type": kind, "fun": fun} for kind, fun, rows in kinds if rows.any()]

    def run(self, method: str, conditions: Any = (), **options: float) -> Floats:
        limits = ((limit - self.origin) / self.unit for limit in (self.low, self.high))
        found = scipy.optimize.minimize(
            self.value,
            np.zeros(len(self.origin)),
            method=method,
            jac="3-point",
            bounds=scipy.optimize.Bounds(*limits),
            constraints=conditions,
            options={"maxiter": _STEPS, **options},
        )
        return self.point(found.x)
