"""A swarm, or one after another, flown an iteration at a time within a budget."""

import math
from array import array
from typing import Any

import numpy as np

from sipso.engine.algorithms import Algorithm
from sipso.engine.measures import BEST, new_buffer
from sipso.engine.swarm import MAX_STEPS, Swarm
from sipso.engine.tuning import TUNING
from sipso.numerics.jit import Floats
from sipso.optimize.restarts import Restarts
from sipso.optimize.trials import Trials

_BUFFER = 1000  # iterations
_APART = 0.05  # widths


class Search:
    """A run that may try `budget` points. With no budget there is one swarm, and no restart."""

    def __init__(
        self, swarm: Swarm, keywords: dict[str, Any], trials: Trials, maxiter: int, budget: float
    ) -> None:
        self.swarm, self.flight, self.trials = swarm, swarm.parts().flight, trials
        self.maxiter, self.budget, self.seed = maxiter, budget, swarm.seed
        self.nit = -1  # 0 is the start; the start of a later swarm is an iteration like any other
        self.first_bests: tuple[Floats, Floats] | None = None  # once it has been replaced
        self.history = array("d")
        self._size, self._fresh = len(swarm.degrees), True
        keywords = keywords | {"seed": swarm.seed, "particles": self._size}
        self.restarts = Restarts(swarm, keywords)
        if budget < math.inf:
            self._launch(self.restarts.first_keywords)

    @property
    def over(self) -> bool:
        return self.nit >= self.maxiter or self.trials.tried >= self.budget

    def bests(self) -> tuple[Floats, Floats]:
        """Each particle's best point in the present swarm, and its value."""
        flock, trials = self.flight.flock, self.trials
        points = flock.p[:, : self.flight.dimensions].copy()
        return trials.box.rounded(points), trials.values_of(flock.p_value.copy())

    def are_scattered(self, points: Floats) -> bool:
        box = self.trials.box
        return bool((np.ptp(points, axis=0) > _APART * (box.high - box.low)).any())

    def _launch(self, keywords: dict[str, Any]) -> None:
        """Start a swarm whose schedules are spread over the rest of the run."""
        self._size, self._fresh = keywords["particles"], True
        rounds = math.ceil((self.budget - self.trials.tried) / self._size)
        iterations = max(0, min(rounds, self.maxiter - self.nit, MAX_STEPS) - 1)
        keywords = keywords | {"iterations": iterations}
        self.swarm = Swarm(None, **without_warnings(keywords, self.flight.algorithm))
        self.flight = self.swarm.parts().flight

    def step(self) -> None:
        if self.budget < math.inf and not self._fresh and self.restarts.stalled(self.swarm):
            self.first_bests = self.first_bests or self.bests()
            self._launch(self.restarts.keywords_after(self.swarm))
        # Call the stepper directly: with a cheap objective, every extra call slows the run.
        stepper, trials, started = self.flight.stepper, self.trials, not self._fresh
        left = self._size
        if trials.tried + left > self.budget:
            left = int(self.budget - trials.tried)
        while left > 0:
            points = stepper.ask(started)[:, : self.flight.dimensions]
            if len(points) <= left:
                stepper.tell(trials.scores(points), started)
            else:
                stepper.tell(_filled(trials.scores(points[:left]), len(points)), started)
            left -= len(points)
        self._fresh = False
        self.nit += 1
        self.history.append(trials.fun)

    def run_compiled(self) -> None:
        """Make the whole run in compiled code: for a built-in function, with nothing to check."""
        swarm = self.swarm
        self.history.append(swarm.best_value)
        try:
            while (done := swarm.iteration) < self.maxiter:
                steps = min(_BUFFER, self.maxiter - done)
                buffer = new_buffer(self.flight.flock, done + 1 + np.arange(steps))
                try:
                    self.flight.run(steps, buffer)
                finally:
                    self.history.extend(buffer.measures[: swarm.iteration - done, BEST])
        finally:
            self.trials.x, self.trials.fun = swarm.best_position, swarm.best_value
            self.nit = swarm.iteration
            self.trials.tried = self.trials.nfev = swarm.evaluations


def without_warnings(keywords: dict[str, Any], algorithm: Algorithm) -> dict[str, Any]:
    """Keywords for a swarm after the first, which has warned of its rule and of unused settings."""
    unread = {name for name, o in TUNING.items() if o.omit_default and not algorithm.reads(o)}
    kept = {name: value for name, value in keywords.items() if name not in unread}
    return kept | {"algorithm": algorithm}


def _filled(scores: Floats, count: int) -> Floats:
    return np.concatenate([scores, np.full(count - len(scores), math.nan)])
