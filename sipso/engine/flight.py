"""One run in progress: what `Swarm`, the player's recordings and studies all drive."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sipso.engine import measures
from sipso.engine.algorithms import ADAPTIVE, ALGORITHMS, AUTO, Algorithm
from sipso.engine.flock import renewed, retuned, start_flock
from sipso.engine.measures import MeasureBuffer, new_buffer
from sipso.engine.rules import inertia_at
from sipso.engine.tuning import TUNING, Tuning
from sipso.networks.network import Network
from sipso.numerics.jit import Floats
from sipso.problems.landscape import Landscape
from sipso.problems.problem import Problem
from sipso.slices import Slicer, checkpoint

_AT_REST = 1e-9  # of the box's width


class Flight:
    """One run in progress, made from arguments that are already checked. A compiled problem
    advances by `run`, and any other by `ask` and `tell`."""

    def __init__(
        self,
        problem: Problem | tuple[Floats, Floats],
        algorithm: Algorithm,
        network: Network,
        *,
        kc: int | str,
        seed: int,
        iterations: int,
        tuning: Tuning,
        x0: Floats | None = None,
    ) -> None:
        self.problem = problem if isinstance(problem, Problem) else None
        low, high = (problem.low, problem.high) if isinstance(problem, Problem) else problem
        self.algorithm, self.network, self.dimensions = algorithm, network, len(low)
        algorithm.check_particles(network.size)
        self.tuning = Tuning(**{name: getattr(tuning, name) for name in TUNING})
        self.flock = start_flock(low, high, network, tuning, seed, x0)
        self.flock.status["iterations"] = iterations
        if not algorithm.has_velocities:
            self.flock.v[:] = 0
        self.stepper = algorithm.start(self.flock, tuning)
        self._derive()
        ends = dict(zip(("everybody", "nobody"), network.kc_range))
        self.set_kc(ends.get(algorithm.hubs, kc))
        if self.problem:
            if self.problem.goal is not None:
                self.flock.status["goal"] = self.problem.goal
            self.tell(self.problem.values(self.ask(), seed))

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the slices' size, which depends on the machine."""
        return {name: value for name, value in vars(self).items() if name != "_slicer"}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state if "stepper" in state else _from_first_release(state))
        vars(self).pop("_no_tape", None)  # `_no_buffer`, in older pickles
        self.flock = self.stepper.flock = renewed(self.flock, self.tuning)
        self._derive()

    def _derive(self) -> None:
        self._no_buffer = new_buffer(self.flock, np.empty(0, np.int64))
        self._iteration = self.flock.status["iteration"]  # a view, for ask and tell read it often
        self._slicer = Slicer(100_000 // self.flock.x.size)

    def _read(self, field: str) -> int:
        return int(self.flock.status[field][0])

    @property
    def iteration(self) -> int:
        return int(self._iteration.item())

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

    @property
    def inertia(self) -> float:
        """The inertia w of the next step."""
        first, last = self.flock.status["inertia"][0].tolist()
        return inertia_at(max(0, self.iteration), self._read("iterations"), first, last)

    @property
    def frozen_coordinates(self) -> NDArray[np.bool_]:
        """A mask of the coordinates in which all particles rest on the best point's wall."""
        flock = self.flock
        frozen = (flock.best == flock.low) != (flock.best == flock.high)
        frozen &= self.algorithm.has_velocities
        if frozen.any():
            stir = np.abs(flock.x - flock.best) + np.abs(flock.v)
            frozen &= stir.max(axis=0) <= _AT_REST * (flock.high - flock.low)
        return np.asarray(frozen[: self.dimensions])

    @property
    def frozen_on_wall(self) -> bool:
        return bool(self.frozen_coordinates.any())

    def retune(self, tuning: Tuning) -> None:
        """Change the tuning for the steps to come. Only those of `IN_FLIGHT` may change."""
        self.tuning = tuning
        self.flock = self.stepper.flock = retuned(self.flock, tuning)

    def set_kc(self, kc: int | str) -> None:
        """Set kc. An adaptive one starts at the lowest degree or, during a run, at the last kc."""
        status = self.flock.status
        status["adaptive"] = kc == ADAPTIVE
        if kc != ADAPTIVE:
            status["kc"] = self.network.auto_kc if kc == AUTO else kc
        elif self.iteration <= 0:
            status["kc"] = status["kmin"]

    def ask(self) -> Floats:
        """A view of the points whose values `tell` expects. Asking changes nothing."""
        return self.stepper.ask(self.iteration >= 0)[:, : self.dimensions]

    def tell(self, values: Floats) -> None:
        self.stepper.tell(values, self.iteration >= 0)

    def run(self, steps: int, buffer: MeasureBuffer | None = None) -> None:
        assert self.problem
        land, buffer = self.problem.landscape, buffer or self._no_buffer
        is_compiled = self.problem.is_compiled and self.stepper.has_loop()
        fly = self.stepper.run if is_compiled else self._run_in_python
        for part in self._slicer.split(steps):  # also because compiled code cannot hear Ctrl-C
            fly(land, buffer, len(part))
            checkpoint(len(part))

    def _run_in_python(self, _: Landscape, buffer: MeasureBuffer, steps: int) -> None:
        assert self.problem
        for last in range(self.iteration + 1, self.iteration + 1 + steps):
            kc = self.kc
            while self.iteration < last:
                self.tell(self.problem.values(self.ask(), self.seed, self.evaluations))
            measures.write(self.flock, buffer, kc, self.stepper.shares)

    def write(self, buffer: MeasureBuffer) -> None:
        """Put the present state in the buffer, if the buffer asks for this iteration."""
        measures.write(self.flock, buffer, self.kc, self.stepper.shares)

    def moment(self) -> MeasureBuffer:
        """A buffer with one row, which holds the present state."""
        buffer = new_buffer(self.flock, np.array([self.iteration]))
        self.write(buffer)
        return buffer

    def measure(self) -> Floats:
        return self.moment().measures[0]


def _from_first_release(state: dict[str, Any]) -> dict[str, Any]:
    """Convert a pickled flight of the first release to today's layout. It held its stepper's arrays
    itself, and had no tuning but `include_self`."""
    algorithm, flock = ALGORITHMS[state["algorithm"].name], state["flock"]
    stepper = algorithm.stepper.__new__(algorithm.stepper)
    stepper.next_x, stepper.next_v = state.pop("_next_x"), state.pop("_next_v")
    if learning := state.pop("learning"):
        vars(stepper)["learning"] = learning
    include_self = len(flock.informers) == flock.degree.sum() + len(flock.degree)
    tuning = Tuning(include_self=bool(include_self))
    return state | {"algorithm": algorithm, "stepper": stepper, "tuning": tuning}
