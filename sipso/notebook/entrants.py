"""What is shown, a swarm or someone's positions, as a flight that can be recorded."""

import copy
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sipso.engine import measures
from sipso.engine.algorithms import ADAPTIVE, Algorithm
from sipso.engine.descriptions import Description
from sipso.engine.flight import Flight
from sipso.engine.measures import BEST, MEAN, MeasureBuffer
from sipso.engine.stepper import Stepper
from sipso.engine.swarm import Swarm
from sipso.engine.tuning import Tuning
from sipso.errors import InputError
from sipso.networks.generators import (
    GENERATORS,
    MAX_ATTACHMENTS,
    PAPER_ATTACHMENTS,
    SCALE_FREE,
    make_network,
    unlinked,
)
from sipso.notebook.function import UserFunction
from sipso.numerics.jit import Floats, Ints
from sipso.problems.catalog import BENCHMARKS
from sipso.problems.problem import Problem
from sipso.runs.labels import VARIABLE
from sipso.runs.options import OPTIONS
from sipso.views.player.recording import Recording, buffer_for, recording_of
from sipso.views.projection import coordinate_plane

# The engine replays a run made elsewhere, so that its bests and measures mean the same.
_UNKNOWN = Description(step="Only its positions are known, and they do not say why it moves.")
_REPLAY = Algorithm("positions", "Your run", "made elsewhere", Stepper, description=_UNKNOWN)


@dataclass(frozen=True)
class Entrant:
    flight: Flight  # its own, which recording uses up
    problem: Problem | UserFunction
    positions: Floats | None = None
    first_values: Floats | None = None  # of the positions

    @classmethod
    def of_swarm(cls, swarm: Swarm, problem: Problem | UserFunction | None) -> "Entrant":
        """An entrant for a copy of a swarm. With no `problem`, it uses its built-in function."""
        flight = copy.deepcopy(swarm.parts().flight)
        problem = problem or flight.problem
        assert problem
        if flight.iteration < 0:
            flight.tell(problem.values(flight.ask()))
        return cls(flight, problem)

    @classmethod
    def of_positions(cls, positions: Floats, problem: Problem | UserFunction) -> "Entrant":
        box, network = (problem.low, problem.high), unlinked(positions.shape[1])
        flight = Flight(
            box, _REPLAY, network, kc=0, seed=0, iterations=0, tuning=Tuning(),
            x0=np.nan_to_num(positions[0]),
        )  # fmt: skip
        entrant = cls(flight, problem, positions)
        entrant._step()
        return replace(entrant, first_values=flight.flock.value.copy())

    @property
    def sign(self) -> int:
        return self.problem.sign if isinstance(self.problem, UserFunction) else 1

    def last(self, iterations: int) -> int:
        if self.positions is not None:
            return len(self.positions) - 1
        return self.flight.iteration + iterations

    @property
    def function_name(self) -> str:
        if isinstance(self.problem, Problem):
            land = self.problem.landscape  # f6 and f7 differ only in their dimensions
            entries = [entry for entry in BENCHMARKS.values() if entry.code == land.code]
            return min(entries, key=lambda entry: entry.dimensions != land.size).label
        name = getattr(self.problem.function, "__name__", "")
        return name if isinstance(name, str) and name.isidentifier() else "your function"

    @property
    def attachments(self) -> int:
        """What they are if the network is scale-free: its last node has just those links."""
        least = int(self.flight.network.degrees.min())
        grown = 1 <= least <= MAX_ATTACHMENTS and not self.flight.network.is_complete
        return least if grown else PAPER_ATTACHMENTS

    @property
    def network_name(self) -> str:
        """The network's name. A swarm keeps only the links, so each generator is tried."""
        flight = self.flight
        for name in () if flight.algorithm.network else GENERATORS:
            with suppress(InputError):  # not every size has every network
                made = make_network(name, flight.network.size, flight.seed, self.attachments)
                if made == flight.network:
                    return name
        return flight.algorithm.network or "your own"

    def traits(self) -> dict[str, Any]:
        """A swarm's algorithm and the settings that it uses, for `labels`."""
        flight = self.flight
        known = vars(flight.tuning) | {
            "kc": ADAPTIVE if flight.flock.status["adaptive"][0] else flight.kc,
            "network": self.network_name,
            "particles": flight.network.size,
        }
        if known["network"] == SCALE_FREE:
            known["attachments"] = self.attachments
        read = [name for name in VARIABLE if flight.algorithm.reads(OPTIONS[name])]
        return {name: known[name] for name in read if name in known} | {
            "algorithm": flight.algorithm.name
        }

    def record(
        self, label: str, view: tuple[int, ...], whole: bool, frames: Ints, last: int
    ) -> Recording:
        """Run to `last` and record it. In a race, some `frames` may lie outside its run."""
        flight, first = self.flight, self.flight.iteration
        plane = coordinate_plane(self.problem.low, self.problem.high, view)
        own, rows = np.unique(frames.clip(first, last), return_inverse=True)
        buffer = buffer_for(flight, own, plane, whole)
        flight.write(buffer)
        buffer.tally[0] = 0  # the move that led here is not shown
        if flight.problem:
            flight.run(last - first, buffer)
        while flight.iteration < last:
            kc = flight.kc
            self._step()
            measures.write(flight.flock, buffer, kc, flight.stepper.shares)
        recording = recording_of(flight, self.problem, plane, buffer, label, self.network_name)
        recording = replace(recording, sign=self.sign)
        if len(own) == len(frames):
            return recording
        return replace(recording, buffer=_held(buffer, rows, frames), span=(first, last))

    def _step(self) -> None:
        flight, before = self.flight, self.flight.iteration
        try:
            while flight.iteration == before:
                if self.positions is None:
                    flight.tell(self.problem.values(flight.ask()))
                else:
                    self._replay(self.positions[before + 1])
        except Exception as error:
            error.add_note(f"sipso.show was calling your function for iteration {before + 1}")
            raise

    def _replay(self, points: Floats) -> None:
        values, known = np.full(len(points), np.nan), ~np.isnan(points).any(axis=1)
        if known.any():
            values[known] = self.problem.values(points[known])
        self.flight.stepper.next_x[:, : points.shape[1]] = points
        self.flight.tell(values)


def _held(buffer: MeasureBuffer, rows: Ints, frames: Ints) -> MeasureBuffer:
    """Stretch a buffer over all frames. Outside its run the swarm is still, and curves are NaN."""
    by_row = ("measures", "particles", "best", "tally", "shares", "squares", "positions")
    held = buffer._replace(
        iterations=frames,
        written=np.array([len(frames)]),
        **{name: getattr(buffer, name)[rows] for name in by_row},
    )
    early, absent = frames < buffer.iterations[0], frames != buffer.iterations[rows]
    held.measures[early, BEST] = np.nan
    held.measures[absent, MEAN] = held.measures[absent, measures.DIVERSITY] = np.nan
    held.measures[absent, measures.BY_DEGREE :] = np.nan
    return held
