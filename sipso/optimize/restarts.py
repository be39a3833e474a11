"""When a swarm has stalled, and how the next one starts. Only a run with `maxfev` restarts.

Gains are measured against the spread of the swarm's own values, and lengths against the box, so an
objective's zero and scale don't matter.
"""

import itertools
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from scipy.optimize import Bounds

from sipso.engine.swarm import Swarm
from sipso.numerics.jit import Floats

# With learned axes these close in sooner than the paper's, and less often flatten the swarm.
BRISK = {"inertia": 0.6, "c1": 1.2, "c2": 2.2}
# How far from the best point each new swarm may fly, in turn, in widths of the box.
REACHES = (0.03, 0.2, 1, 0.01, 0.06, 1)
_LINE_POINTS, _LINE_ITERATIONS = 300, 3  # the least that a swarm on one coordinate gets
_LINE_MISSES = 4  # coordinates without a leap, after which the function is taken to be no sum
_LEAP, _AFTER_LINES = 0.01, 0.003  # widths: a move to another pit, and the reach that settles it
_LOOK_EVERY, _PATIENCE = 5, 25  # iterations; patience grows by one with each dimension
_GAIN, _HOPELESS = 0.3, 5  # spreads
_ROUNDING = 1e-13
_Box = tuple[Floats, Floats]


class Restarts:
    """Decides when to restart and where. One object serves a whole run."""

    def __init__(self, first: Swarm, keywords: dict[str, Any]) -> None:
        flight = first.parts().flight
        self._has_pulls = flight.algorithm.has_pulls
        learns = self._has_pulls and flight.tuning.axes == "learned"
        self.first_keywords = keywords
        if learns and not keywords.keys() & BRISK:
            self.first_keywords = keywords | BRISK
        self._low = flight.flock.low[: flight.dimensions]
        self._high = flight.flock.high[: flight.dimensions]
        self._count = 0
        self._record, self._centre = math.inf, first.best_position  # of the swarms that have ended
        self._on_a_line = False
        self._boxes = self._boxes_in_turn()
        self._watch_anew()

    def _watch_anew(self) -> None:
        self._best = self._quartile = math.inf  # as they stood when they last gained
        self._gained_at = 0

    def stalled(self, swarm: Swarm) -> bool:
        """Whether the present swarm has stalled. Call it after every iteration."""
        flight = swarm.parts().flight
        now = flight.iteration
        if self._on_a_line:
            return now >= max(_LINE_ITERATIONS, _LINE_POINTS / len(flight.flock.x))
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
        """The next swarm's keywords. The caller keeps the best point, and sets `iterations`."""
        if swarm.best_value < self._record:
            self._record, self._centre = swarm.best_value, swarm.best_position
        bounds = Bounds(*next(self._boxes))
        self._count += 1
        self._watch_anew()
        seeds = np.random.SeedSequence(self.first_keywords["seed"], spawn_key=(self._count,))
        seed = int(seeds.generate_state(1, np.uint64)[0])
        return self.first_keywords | {"seed": seed, "x0": None, "bounds": bounds}

    def _boxes_in_turn(self) -> Iterator[_Box]:
        """Yield the box of each new swarm. The next is taken only when the last swarm has ended."""
        while self._record == math.inf or not self._has_pulls:
            yield self._low, self._high
        free = np.flatnonzero(self._low < self._high).tolist()
        coordinates = itertools.cycle(free)
        while True:
            yield from self._lines(coordinates, len(free))
            yield from map(self._around_the_best, REACHES)

    def _lines(self, coordinates: Iterator[int], count: int) -> Iterator[_Box]:
        """Yield boxes that are lines through the best point, one coordinate each, while that helps.

        Where a function is a sum over its coordinates, each can find its deepest pit alone.
        """
        misses, leapt, self._on_a_line = 0, False, True
        while misses < (count if leapt else min(count, _LINE_MISSES)):
            d, start = next(coordinates), self._centre
            low, high = start.copy(), start.copy()
            low[d], high[d] = self._low[d], self._high[d]
            yield low, high
            leap = abs(self._centre[d] - start[d]) > _LEAP * (high[d] - low[d])
            misses, leapt = 0 if leap else misses + 1, leapt or leap
        self._on_a_line = False
        if leapt:
            yield self._around_the_best(_AFTER_LINES)

    def _around_the_best(self, reach: float) -> _Box:
        if reach == 1:
            return self._low, self._high
        length = reach * (self._high - self._low)
        low, high = self._centre - length, self._centre + length
        return np.maximum(self._low, low), np.minimum(self._high, high)
