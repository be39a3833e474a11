"""A game as a value: a setup and the moves that people made. The engine makes all the others."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sipso.engine.algorithms import ALGORITHMS
from sipso.engine.descriptions import Description
from sipso.engine.flock import Flock
from sipso.engine.rules import TwoRules
from sipso.errors import InputError, one_of, quoted, whole_number
from sipso.game.terrain import GOAL, formula
from sipso.networks.network import Network
from sipso.numerics.jit import Floats, Ints
from sipso.runs.options import MAX_SEED
from sipso.runs.settings import Settings

ROUNDS, PLAYERS, KC = 12, 30, 4  # a smaller class is filled up to so many
HUB, NON_HUB = ROLES = ("hub", "non-hub")
Point = tuple[float, float]
# For each round so far, the particles that people moved, in order, each with its point.
Moves = tuple[tuple[tuple[int, Point], ...], ...]


def read_point(raw: Any) -> Point:
    numbers = isinstance(raw, list | tuple) and all(type(part) in (int, float) for part in raw)
    if not numbers or len(raw) != 2 or not all(0 <= part <= 1 for part in raw):
        raise InputError(f"a move must be two numbers from 0 to 1; got {quoted(raw)}")
    return float(raw[0]), float(raw[1])


def as_moves(rounds: Iterable[Mapping[int, Point]]) -> Moves:
    return tuple(tuple(sorted(moved.items())) for moved in rounds)


class Played(TwoRules):
    """SIPSO, in which a particle goes where its player says, if that player has said anything."""

    def __init__(self, flock: Flock, moves: Moves) -> None:
        super().__init__(flock)
        self.moves = moves

    def ask(self, started: bool) -> Floats:
        points, next_round = super().ask(started), int(self.flock.status["iteration"][0]) + 1
        for particle, point in self.moves[next_round] if next_round < len(self.moves) else ():
            points[particle, :2] = point
            if started:  # so that the engine can go on from a player's last step
                self.next_v[particle] = points[particle] - self.flock.x[particle]
        return points


@dataclass(frozen=True)
class Setup:
    seed: int  # of the map, the network and the engine's draws
    players: int = PLAYERS
    network: str = "scale-free"
    kc: int | str = KC

    def by_engine(self) -> Settings:
        """The game as an ordinary run, in which nobody plays. Round 1 is its iteration 0."""
        return _settings(self)

    def played(self, moves: Moves) -> Settings:
        """The game as a run that any view can show."""
        method = replace(
            ALGORITHMS["sipso"], name="game", label="The players", stepper=Played,
            arguments=(moves,), has_theory=False,
            description=Description(step="A player chose this point or, for a silent one, SIPSO."),
        )  # fmt: skip
        return replace(self.by_engine(), algorithm=method.name, outside=method)


@lru_cache(maxsize=512)
def _settings(setup: Setup) -> Settings:
    words = {"formula": formula(setup.seed), "bounds": "0:1", "maximize": True, "goal": GOAL}
    words |= {"seed": setup.seed, "particles": setup.players, "network": setup.network}
    return Settings.read(words | {"kc": setup.kc, "iterations": ROUNDS - 1}, on_page=True)


class Game(NamedTuple):
    """The rounds that have been played. Each array is [round, particle, …]."""

    setup: Setup
    moves: Moves
    network: Network
    is_hub: NDArray[np.bool_]  # by particle
    points: Floats
    depths: Floats
    bests: Floats  # each particle's best point after that round
    best_depths: Floats
    leaders: Ints  # its best informer, itself included
    by_player: NDArray[np.bool_]  # or else by the engine

    @property
    def is_over(self) -> bool:
        return len(self.moves) == ROUNDS


@lru_cache(maxsize=256)
def play(setup: Setup, moves: Moves) -> Game:
    """Play as many rounds as there are in `moves`, which may be none."""
    whole_number("the rounds played", len(moves), 0, ROUNDS)
    run = setup.played(moves)
    flight, shape = run.launch(), (len(moves), run.particles)
    points, bests = np.zeros((2, *shape, 2))
    depths, best_depths = np.zeros((2, *shape))
    leaders, by_player, flock = np.zeros(shape, np.int64), np.zeros(shape, bool), flight.flock
    for at, moved in enumerate(moves):
        run.fly(flight, at)
        points[at], bests[at], leaders[at] = flock.x[:, :2], flock.p[:, :2], flock.choice
        depths[at], best_depths[at] = -flock.value, -flock.p_value
        by_player[at, [particle for particle, _ in moved]] = True
    arrays = points, depths, bests, best_depths, leaders, by_player
    return Game(setup, moves, flight.network, flight.network.degrees > flight.kc, *arrays)


def alone(seed: Any, role: Any, points: Any) -> tuple[Game, int]:
    """A lone player's game from unchecked words, and that player's particle.

    A hub is the largest. A non-hub has as many neighbours as it can, so that it has news to miss.
    """
    setup = Setup(whole_number("seed", seed, 0, MAX_SEED))
    if not isinstance(points, list | tuple) or len(points) > ROUNDS:
        raise InputError(f"moves must be a list of at most {ROUNDS} points")
    start = play(setup, ())
    fitting = start.is_hub == (one_of("role", role, ROLES) == HUB)
    particle = int(np.argmax(start.network.degrees * fitting))
    return play(setup, as_moves({particle: read_point(point)} for point in points)), particle
