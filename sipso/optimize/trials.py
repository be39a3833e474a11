"""Every point that a run tries passes through here, to be counted and compared with the best."""

import math
from collections.abc import Callable, Iterable

import numpy as np

from sipso.numerics.jit import Floats

Objective = Callable[[Floats], Floats | Iterable[float]]  # of rows: all values, or one by one


class Trials:
    def __init__(self, objective: Objective, size: int) -> None:
        self._objective = objective
        self.tried = 0
        self.x, self.fun = np.full(size, math.nan), math.nan
        self.score = math.inf

    def scores(self, points: Floats) -> Floats:
        """The number that the swarm compares, for each row."""
        values = self._objective(points)
        if not isinstance(values, np.ndarray):
            values = np.array(list(values))
        self.note(points, values)
        return values

    def note(self, points: Floats, scores: Floats) -> None:
        at = scores.argmin()
        if math.isnan(scores[at]):
            at = np.fmin(scores, math.inf).argmin()
        if scores[at] < self.score or not self.tried:
            self.x, self.fun = points[at].copy(), float(scores[at])
            self.score = min(self.score, self.fun)
        self.tried += len(points)
