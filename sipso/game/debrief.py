"""What a finished game shows, for web/game/debrief.js. It never holds the seed."""

import json
from collections.abc import Callable, Sequence
from typing import Any
from urllib.parse import urlencode

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sipso.engine.tuning import INERTIA, PULL
from sipso.errors import InputError
from sipso.game.fit import NAMES, fit
from sipso.game.play import KC, PLAYERS, ROUNDS, Game
from sipso.game.replay import moves_csv, replay_page, who_moved
from sipso.game.sight import player_sight
from sipso.game.simulations import against_engine, many_games, yardsticks
from sipso.game.terrain import GOAL, hollows
from sipso.runs.cache import cached
from sipso.views.stability import most_pull, non_hub_terms
from sipso.views.tables import measures_csv, particles_csv

Part = tuple[bytes, str]  # the content and its media type
_JSON, _CSV, _HTML = "application/json", "text/csv", "text/html"
_KEPT = 500_000  # bytes: the moves of a large class, which a key keeps alive
# Shifted, so that a rule gains nothing by drifting to the middle.
_RACE = {"lanes": "own,sipso", "function": "rastrigin", "dimensions": 2, "shifted": "true"}
_RACE |= {"particles": PLAYERS, "kc": KC, "iterations": 100, "goal": 0.01}


def _key(*games: Game) -> tuple[Any, ...]:
    return tuple((game.setup, game.moves) for game in games)


def _check_over(game: Game) -> None:
    if not game.is_over:
        raise InputError(f"the map stays hidden until all {ROUNDS} rounds are played")


def race_address(w: float, c1: float, c2: float) -> str:
    """Race, with this rule typed in. A term that rounds to 0 is left out, or it gets a notice."""
    terms = zip((w, c1, c2), ("v", "r1*(p - x)", "r2*(l - x)"))
    kept = " + ".join(f"{value:.2f}*{term}" for value, term in terms if round(value, 2))
    rule = f"v = {kept or 0}".replace("+ -", "- ")
    return f"race?{urlencode(_RACE | {'rule': rule})}"


def _stability(w: float, c1: float, c2: float) -> dict[str, Any]:
    """The edge for equal pulls, as the paper's are. Unequal pulls have a lower one of their own."""
    terms, inertia = non_hub_terms(c1, c2), np.linspace(-1, 1, 41)
    edge, own = (np.c_[inertia, most_pull(inertia, one)].round(3).tolist() for one in (2, terms))
    stable = bool(0 < c1 + c2 < most_pull(w, terms))
    differs = terms < 1.8 or stable != (0 < c1 + c2 < most_pull(w, 2))
    return {"edge": edge, "ownEdge": own if differs else [], "stable": stable}


def _fitted(*games: Game) -> dict[str, Any]:
    found = fit(games)
    rule: dict[str, Any] = {
        "games": sum(bool(game.by_player[:, ~game.is_hub].any()) for game in games),
        "moves": found.moves,
        "estimates": {name: one._asdict() for name, one in found.estimates.items()},
        "paper": dict(zip(NAMES, (INERTIA, PULL, PULL))),
        "whole": None,  # what takes all three coefficients
    }
    if found.explained is not None:
        values = [found.estimates[name].value for name in NAMES]
        shares = {"explained": found.explained, **yardsticks()}
        rule["whole"] = shares | _stability(*values) | {"race": race_address(*values)}
    return rule


_rule = cached(lambda _: _KEPT, _key)(_fitted)


def engines_rule(game: Game) -> dict[str, Any]:
    """The rule that the engine's own moves give. A rehearsal shows it, for want of people's."""
    return _fitted(game._replace(by_player=~game.by_player)) | {"simulated": True}


def _in_well(game: Game) -> NDArray[np.bool_]:
    """By round and particle. It goes by the depth that a player reads."""
    return game.best_depths.round(1) >= GOAL


def _rounds(happened: ArrayLike) -> list[int]:
    return [int(at) + 1 for at in np.flatnonzero(happened)]


@cached(lambda _: _KEPT, _key)
def _shared(game: Game) -> dict[str, Any]:
    inside = _in_well(game)
    return {
        "hollows": [one._asdict() for one in hollows(game.setup.seed)],
        "goal": GOAL,
        "rounds": ROUNDS,
        "players": game.network.size,
        "people": int(game.by_player.any(axis=0).sum()),
        "moves": who_moved(game),
        "best": round(float(game.best_depths.max()), 1),
        "foundIn": min(_rounds(inside.any(axis=1)), default=None),
        "lastMoveIn": max(_rounds(game.by_player.any(axis=1)), default=None),
        "finders": int(inside[-1].sum()),
    }


def debrief(game: Game, particle: int | None, earlier: Sequence[Game] = ()) -> dict[str, Any]:
    """The first screen after a game, for one player or, with no particle, for a projector.

    A lone player's `earlier` games add up in the fit, and each counts once.
    """
    _check_over(game)
    games = {_key(one): one for one in (*earlier, game)}.values()
    shown = _shared(game) | {"rule": _rule(*games), "me": None}
    if particle is None:
        bests = np.c_[game.bests[-1].round(3), game.is_hub]
        return shown | {
            "bests": bests.tolist(),
            "tries": game.points.reshape(-1, 2).round(3).tolist(),
        }
    sight, reached = player_sight(game, particle), _rounds(_in_well(game)[:, particle])
    me = {"particle": particle, "role": sight["role"], "tries": sight["tries"]}
    return shown | {"me": me | {"foundIn": min(reached, default=None)}}


def _part(make: Callable[[Game], bytes], media_type: str) -> Callable[[Game], Part]:
    @cached(lambda part: len(part[0]) + _KEPT, _key)
    def made(game: Game) -> Part:
        _check_over(game)
        return make(game), media_type

    return made


PARTS: dict[str, Callable[[Game], Part]] = {
    "replay": _part(lambda game: replay_page(game).encode(), _HTML),
    "moves": _part(moves_csv, _CSV),
    "measures": _part(lambda game: measures_csv(game.setup.played(game.moves)), _CSV),
    "particles": _part(lambda game: particles_csv(game.setup.played(game.moves)), _CSV),
    "engine": _part(lambda game: json.dumps(against_engine(game)).encode(), _JSON),
    "simulations": lambda _: (json.dumps(many_games()).encode(), _JSON),
}
