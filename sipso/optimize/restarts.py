"""When a swarm has stalled, and how the next one starts. Only a run with `maxfev` restarts.

Gains are measured against the spread of the swarm's own values, and lengths against the box, so an
objective's zero and scale don't matter.
"""

import math
from typing import Any

import numpy as np
from scipy.optimize import Bounds

from sipso.engine.swarm import Swarm
from sipso.numerics.jit import Floats

# With learned axes these close in sooner than the paper's, and less often flatten the swarm.
BRISK = {"inertia": 0.6, "c1": 1.2, "c2": 2.2}
# How far from the best point each new swarm may fly, in turn, in widths of the box.
REACHES = (0.03, 0.2, 1, 0.01, 0.06, 1)
_LOOK_EVERY, _PATIENCE = 5, 25  # iterations; patience grows by one with each dimension
_GAIN, _HOPELESS = 0.3, 5  # spreads
_ROUNDING = 1e-13


class Restarts:
    """One for a whole run."""

    def __init__(self, first: Swarm, keywords: dict[str, Any]) -> None:
        flight = first._flight
        self._has_roles = flight.algorithm.has_roles
        learns = self._has_roles and flight.tuning.axes == "learned"
        self.first_keywords = keywords
        if learns and not keywords.keys() & BRISK:
            self.first_keywords = keywords | BRISK
        self._low = flight.flock.low[: flight.dimensions]
        self._high = flight.flock.high[: flight.dimensions]
        self._count = 0
        self._record, self._centre = math.inf, first.best_position  # of the swarms that have ended
        self._watch_anew()

    def _watch_anew(self) -> None:
        self._best = self._quartile = math.inf  # as they stood when they last gained
        self._gained_at = 0

    def stalled(self, swarm: Swarm) -> bool:
        """Asked after every iteration of the swarm now flying."""
        flight = swarm._flight
        now = flight.iteration
        if now % _LOOK_EVERY or not now:
            return False
        values = np.sort(flight.flock.p_value)
        best, quartile = flight.best_value, float(values[max(1, len(values) // 4)])
        spread = quartile - best
        if spread <= _ROUNDING * abs(best) or _HOPELESS * spread < best - self._record:
            return True
        unit = spread if spread < math.inf else 0.0
        if self._best - best > _GAIN * unit:
            self._best, self._gained_at = best, now
        if self._quartile - quartile > _GAIN * unit:
            self._quartile, self._gained_at = quartile, now
        return now - self._gained_at >= _PATIENCE + flight.dimensions

    def keywords_after(self, swarm: Swarm) -> dict[str, Any]:
        """For the next `Swarm`. The run keeps the best point so far, and sets `iterations`."""
        if swarm.best_value < self._record:
            self._record, self._centre = swarm.best_value, swarm.best_position
        bounds = Bounds(*self._box(REACHES[self._count % len(REACHES)]))
        self._count += 1
        self._watch_anew()
        seeds = np.random.SeedSequence(self.first_keywords["seed"], spawn_key=(self._count,))
        seed = int(seeds.generate_state(1, np.uint64)[0])
        return self.first_keywords | {"seed": seed, "x0": None, "bounds": bounds}

    def _box(self, reach: float) -> tuple[Floats, Floats]:
        if reach == 1 or self._record == math.inf or not self._has_roles:
            return self._low, self._high
        length = reach * (self._high - self._low)
        low, high = self._centre - length, self._centre + length
        return np.maximum(self._low, low), np.minimum(self._high, high)
