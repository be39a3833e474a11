"""Games that nobody plays, beside which one game can be judged."""

from functools import cache
from typing import Any

import numpy as np
from scipy import stats

from sipso.engine.flight import Flight
from sipso.game.fit import fit
from sipso.game.play import KC, PLAYERS, ROUNDS, Game, Setup, as_moves, play
from sipso.game.terrain import GOAL
from sipso.networks.generators import make_network
from sipso.networks.network import Network
from sipso.numerics.jit import Floats
from sipso.problems.problem import Problem
from sipso.runs.settings import Settings
from sipso.studies.statistics import LEVEL

RUNS, MAPS, CROWD = 100, 300, 80
# For each question: the players, and each swarm's label, network and kc. No degree reaches CROWD.
QUESTIONS = {
    "roles": (
        PLAYERS,
        [
            ("All are hubs", "scale-free", 0),
            ("Some are hubs", "scale-free", KC),
            ("No hubs", "scale-free", CROWD),
        ],
    ),
    "networks": (
        CROWD,
        [("A few neighbours each", "scale-free", CROWD), ("All are linked", "complete", CROWD)],
    ),
}


def _flown(run: Settings, problem: Problem, network: Network, kc: int | str, seed: int) -> Flight:
    """A whole run. Runs share their problem, as to build it costs more than to fly."""
    steps = run.iterations
    flight = Flight(problem, run.method, network, kc=kc, seed=seed, iterations=steps, tuning=run)
    run.fly(flight, steps)
    return flight


def engine_runs(game: Game) -> Floats:
    """Each particle's best depth, [run, particle], when SIPSO plays on from the game's first round.

    The map and the network stay. Only the draws differ.
    """
    start = as_moves([dict(enumerate(map(tuple, game.points[0].tolist())))])
    run = game.setup.played(start)
    problem = run.problem()
    flights = (_flown(run, problem, game.network, run.kc, seed) for seed in range(RUNS))
    return -np.array([flight.flock.p_value for flight in flights])


def standing(depth: float, others: Floats) -> dict[str, Any]:
    """Where a depth falls among others. Depths that a player reads as the same number are a tie."""
    own, rest = round(float(depth), 1), [round(one, 1) for one in others.tolist()]
    return {
        "depth": own,
        "runs": sorted(rest),
        "beaten": sum(one < own for one in rest),
        "tied": rest.count(own),
        "better": sum(one > own for one in rest),
        "found": int((others >= GOAL).sum()),
    }


def against_engine(game: Game) -> dict[str, Any]:
    """The swarm's standing and, if one person played, that of this person's particle."""
    runs, bests = engine_runs(game), game.best_depths[-1]
    people = np.flatnonzero(game.by_player.any(axis=0))
    own = standing(bests[people[0]], runs[:, people[0]]) if len(people) == 1 else None
    return {"swarm": standing(bests.max(), runs.max(axis=1)), "own": own}


@cache  # by map, so that several who ask at once share the work
def finds(seed: int) -> dict[str, list[bool]]:
    """Whether each swarm of each question finds the well of this seed's map."""
    run = Setup(seed).by_engine()
    problem = run.problem()

    def found(players: int, network: str, kc: int) -> bool:
        links = make_network(network, players, seed)
        return -_flown(run, problem, links, kc, seed).best_value >= GOAL

    return {
        name: [found(players, network, kc) for _, network, kc in swarms]
        for name, (players, swarms) in QUESTIONS.items()
    }


def differ(found: Any) -> bool:
    """Whether swarms differ by more than luck, by Cochran's Q. `found` is [map, swarm]."""
    by_swarm, by_map, swarms = found.sum(axis=0), found.sum(axis=1), found.shape[1]
    mixed = (by_map * (swarms - by_map)).sum()
    q = swarms * (swarms - 1) * ((by_swarm - by_swarm.mean()) ** 2).sum() / max(mixed, 1)
    return bool(stats.chi2.sf(q, swarms - 1) < LEVEL)


@cache
def many_games() -> dict[str, Any]:
    """How often each swarm finds the well, on the same maps, with Wilson's interval."""
    games = [finds(seed) for seed in range(MAPS)]
    answers: dict[str, Any] = {"maps": MAPS}
    for name, (players, swarms) in QUESTIONS.items():
        found, rows = np.array([one[name] for one in games]), []
        for (label, *_), count in zip(swarms, found.sum(axis=0).tolist()):
            low, high = stats.binomtest(count, MAPS).proportion_ci(method="wilson")
            rows.append({"label": label, "share": count / MAPS, "low": low, "high": high})
        answers[name] = {"players": players, "swarms": rows, "differ": differ(found)}
    return answers


@cache
def yardsticks() -> dict[str, float | None]:
    """The share that a fitted rule explains of SIPSO's own moves, and of taps at random.

    The first is under 1, as no rule can tell SIPSO's random draws.
    """
    setups, taps = [Setup(seed) for seed in range(8)], np.random.default_rng(0)
    flown = [play(setup, as_moves([{}] * ROUNDS)) for setup in setups]
    tapped = [
        play(setup, as_moves(dict(enumerate(map(tuple, one))) for one in points))
        for setup, points in zip(setups, taps.random((len(setups), ROUNDS, PLAYERS, 2)).tolist())
    ]
    return {
        "sipso": fit(game._replace(by_player=~game.by_player) for game in flown).explained,
        "random": fit(tapped).explained,
    }
