"""Every point that a run tries passes through here, to be scored, counted and perhaps kept.

A swarm compares one number a point, its score. With no constraints that is the objective's value.
With constraints, Deb's rules become an order of floats: a feasible point scores its value, and any
other its violation, moved by a power of two to above all values. Neither loses a digit.
"""

import math
from collections.abc import Callable

import numpy as np

from sipso.numerics.jit import Floats
from sipso.optimize.box import Box
from sipso.optimize.constraints import Constraints

# Gives a value for each row. If it takes them in turn, it adds each to the list as it goes.
Objective = Callable[[Floats, list[float]], Floats]

_WORST_FEASIBLE = 2.0**500
_VIOLATIONS, _LIFT = (2.0**-250, 2.0**250), 2.0**751
_SAMPLE = 200_000  # coordinates


class Trials:
    """Scores and counts the points tried, and keeps the best in `x`, `fun` and `violations`. `fun`
    is infinite if that point is not feasible."""

    def __init__(self, objective: Objective, box: Box, constraints: Constraints | None) -> None:
        self._objective, self.box, self.constraints = objective, box, constraints
        self.tried = self.nfev = 0  # points, and those among them that the objective was called at
        self.x, self.fun = np.full(len(box.low), math.nan), math.nan
        self.violations: Floats | None = None
        self._score = math.inf
        self._sample = [(np.empty((0, len(box.low))), np.empty(0))]
        self._sample_room = min(10_000, _SAMPLE // len(box.low))  # points

    def sample(self) -> tuple[Floats, Floats]:
        """The first points tried, and their values."""
        points, scores = map(np.concatenate, zip(*self._sample))
        return points, self.values_of(scores)

    @property
    def feasible(self) -> bool:
        return self.constraints is None or self._score <= _WORST_FEASIBLE

    def scores(self, points: Floats) -> Floats:
        if self.box.has_integers:
            points = self.box.rounded(points)
        return self._try(points, False)[0]

    def value(self, point: Floats) -> float:
        """The objective's value at a point, even where a constraint is broken."""
        return float(self._try(point[None], everywhere=True)[1][0])

    def values_of(self, scores: Floats) -> Floats:
        if self.constraints is None:
            return scores
        return np.where(scores >= _WORST_FEASIBLE, math.inf, scores)

    def _try(self, points: Floats, everywhere: bool) -> tuple[Floats, Floats]:
        done: list[float] = []
        if self.constraints is None:
            try:
                values = self._objective(points, done)
            except KeyboardInterrupt:
                if done:
                    self._keep(points, np.array(done), np.array(done), len(done))
                raise
            self._keep(points, values, values, len(points))
            return values, values

        violations = self.constraints.violations(points)
        total = self.constraints.total(violations)
        called = np.flatnonzero((total == 0) | everywhere)
        values = np.full(len(points), math.inf)
        try:
            if len(called):
                values[called] = self._objective(points[called], done)
        except KeyboardInterrupt:
            if done:
                at, values = called[: len(done)], np.array(done)
                self._keep(points[at], _by_deb(values, total[at]), values, len(at), violations[at])
            raise
        scores = _by_deb(values, total)
        self._keep(points, scores, values, len(called), violations)
        return scores, values

    def _keep(
        self,
        points: Floats,
        scores: Floats,
        values: Floats,
        calls: int,
        violations: Floats | None = None,
    ) -> None:
        at = scores.argmin()
        if math.isnan(score := scores.item(at)):
            at = np.fmin(scores, math.inf).argmin()
            score = scores.item(at)
        if score < self._score or not self.tried:
            self._score = score if score < math.inf else math.inf
            self.x, self.fun = points[at].copy(), values.item(at) if self.feasible else math.inf
            self.violations = None if violations is None else violations[at]
        if self.tried + len(scores) <= self._sample_room:
            self._sample.append((points[: len(scores)].copy(), scores.copy()))
        self.tried += len(scores)
        self.nfev += calls


def _by_deb(values: Floats, violation: Floats) -> Floats:
    lifted = np.clip(violation, *_VIOLATIONS) * _LIFT
    return np.where(violation > 0, lifted, np.fmin(values, _WORST_FEASIBLE))
