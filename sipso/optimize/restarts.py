"""When a swarm has stalled, and how the next one starts. Only a run with `maxfev` restarts."""

import math
from typing import Any

import numpy as np

from sipso.engine.swarm import Swarm

IDLE = 60  # iterations


class Restarts:
    """One for a whole run. It only compares values, so their zero and scale don't matter."""

    def __init__(self, keywords: dict[str, Any]) -> None:
        self.count = 0
        self._keywords = keywords  # of the first `Swarm`
        self._best, self._improved = math.inf, 0

    def stalled(self, swarm: Swarm) -> bool:
        """Asked after every iteration of the swarm now flying, from its iteration 0 on."""
        if swarm.best_value < self._best:
            self._best, self._improved = swarm.best_value, swarm.iteration
        return swarm.iteration - self._improved >= IDLE

    def next_keywords(self) -> dict[str, Any]:
        """For the next `Swarm`. The run keeps the best point so far, and sets `iterations`."""
        self.count += 1
        self._best, self._improved = math.inf, 0
        seeds = np.random.SeedSequence(self._keywords["seed"], spawn_key=(self.count,))
        return self._keywords | {"seed": int(seeds.generate_state(1, np.uint64)[0]), "x0": None}
