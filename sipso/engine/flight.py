"""One run in progress: what `Swarm`, the player's recordings and studies all drive."""

from collections.abc import Callable

import numpy as np

from sipso.engine import loops, measures, rules, slpso
from sipso.engine.algorithms import ADAPTIVE, Algorithm
from sipso.engine.flock import start_flock
from sipso.engine.measures import Tape, blank_tape
from sipso.networks.network import Network
from sipso.numerics.jit import Floats
from sipso.numerics.vectors import padded
from sipso.problems.problem import Problem

Pulse = Callable[[], object]  # called now and then in long work; it raises to stop it
_NO_SHARES = np.empty((0, 4))


class Flight:
    """Takes checked arguments. A compiled problem advances by `run`; any other by ask and tell."""

    def __init__(
        self,
        problem: Problem | tuple[Floats, Floats],
        algorithm: Algorithm,
        network: Network,
        *,
        kc: int | str,
        seed: int,
        iterations: int,
        include_self: bool,
        x0: Floats | None = None,
    ) -> None:
        self.problem = problem if isinstance(problem, Problem) else None
        low, high = (problem.low, problem.high) if isinstance(problem, Problem) else problem
        self.algorithm, self.network, self.dimensions = algorithm, network, len(low)
        self.flock = start_flock(low, high, network, include_self, seed, x0)
        self.learning = slpso.start_learning(self.flock, iterations) if algorithm.learns else None
        self._next_x, self._next_v = padded(self.flock.x), padded(self.flock.v)
        self._no_tape = blank_tape(self.flock, np.empty(0, np.int64))
        ends = dict(zip(("everybody", "nobody"), network.kc_range))
        self.set_kc(ends.get(algorithm.hubs, kc))
        if self.problem:
            if self.problem.goal is not None:
                self.flock.status["goal"] = self.problem.goal
            self.tell(self.problem.values(self.ask(), seed))

    def _read(self, field: str) -> int:
        return int(self.flock.status[field][0])

    @property
    def iteration(self) -> int:
        return self._read("iteration")

    @property
    def evaluations(self) -> int:
        return self._read("evaluations")

    @property
    def seed(self) -> int:
        return self._read("seed")

    @property
    def kc(self) -> int:
        return self._read("kc")

    @property
    def steps_to_goal(self) -> int | None:
        return None if self._read("reached") < 0 else self._read("reached")

    @property
    def best_value(self) -> float:
        return float(self.flock.status["best_value"][0])

    @property
    def best_position(self) -> Floats:
        return self.flock.best[: self.dimensions].copy()

    def set_kc(self, kc: int | str) -> None:
        """An adaptive threshold starts at the lowest degree or, in mid-flight, where kc stands."""
        status = self.flock.status
        status["adaptive"] = kc == ADAPTIVE
        if kc != ADAPTIVE:
            status["kc"] = kc
        elif self.iteration <= 0:
            status["kc"] = status["kmin"]

    def ask(self) -> Floats:
        """A view of the points whose values `tell` expects. Asking changes nothing."""
        if self.iteration >= 0:
            if self.learning:
                return self.learning.trial[:, : self.dimensions]
            rules.move(self.flock, self._next_x, self._next_v)
        return self._next_x[:, : self.dimensions]

    def tell(self, values: Floats) -> None:
        if self.learning and self.iteration >= 0:
            self.learning.trial_value[:] = values
            slpso.advance(self.flock, self.learning, False)
            return
        self.flock.value[:] = values
        rules.absorb(self.flock, self._next_x, self._next_v)
        if self.learning:
            slpso.advance(self.flock, self.learning, True)

    def run(self, steps: int, tape: Tape | None = None, pulse: Pulse | None = None) -> None:
        assert self.problem
        land, tape = self.problem.landscape, tape or self._no_tape
        # In slices of about a tenth of a second, because compiled code cannot hear Ctrl-C.
        pulls = self.flock.degree[self.flock.degree > self.kc].sum()
        work = pulls + len(self.flock.x) * (4 + len(land.rotation) + 8 * len(land.program))
        batch = max(1, 200_000_000 // int(work * self.flock.x.shape[1]))
        for done in range(0, steps, batch):
            if done and pulse:
                pulse()
            if self.learning:
                loops.run_learning(self.flock, self.learning, land, tape, min(batch, steps - done))
            else:
                loops.run_informed(self.flock, land, tape, min(batch, steps - done))

    def write(self, tape: Tape) -> None:
        """Put the present state on the tape, if the tape asks for this iteration."""
        shares = self.learning.shares if self.learning else _NO_SHARES
        measures.write(self.flock, tape, self.kc, shares)

    def moment(self) -> Tape:
        """A tape with one row, for the present."""
        tape = blank_tape(self.flock, np.array([self.iteration]))
        self.write(tape)
        return tape

    def measure(self) -> Floats:
        return self.moment().measures[0]
