"""What may be seen of a game while it lasts. A browser is sent this, and nothing else."""

from functools import lru_cache
from typing import Any

import numpy as np

from sipso.game.play import HUB, NON_HUB, ROUNDS, Game
from sipso.networks.network import Network


@lru_cache(maxsize=64)
def _neighbours(network: Network) -> list[list[int]]:
    first, who = network.informers(include_self=True)
    groups = np.split(who, first[1:-1])
    return [[j for j in near.tolist() if j != i] for i, near in enumerate(groups)]


def heard(game: Game, particle: int) -> list[int]:
    """The neighbours whose best points a particle sees now: all of them, or the best."""
    near = _neighbours(game.network)[particle]
    if not game.moves or not near:
        return []
    return near if game.is_hub[particle] else [near[game.best_depths[-1, near].argmax()]]


def _spot(point: Any, depth: float) -> dict[str, float]:
    x, y = point.tolist()
    return {"x": round(x, 4), "y": round(y, 4), "depth": round(float(depth), 1)}


def player_sight(game: Game, particle: int) -> dict[str, Any]:
    """One player's own tries and news. `round` is the one to play, and past `rounds` at the end."""
    near = _neighbours(game.network)[particle]
    tries = zip(*(rows[:, particle] for rows in (game.points, game.depths, game.by_player)))
    return {
        "round": len(game.moves) + 1,
        "rounds": ROUNDS,
        "role": HUB if game.is_hub[particle] else NON_HUB,
        "neighbours": len(near),
        "hubs": int(game.is_hub[near].sum()),  # of those: the ones who always hear this player
        "tries": [_spot(point, depth) | {"own": bool(own)} for point, depth, own in tries],
        "news": [_spot(game.bests[-1, j], game.best_depths[-1, j]) for j in heard(game, particle)],
    }


def room_sight(game: Game) -> dict[str, Any]:
    """What a whole room may see: who is how deep, and who has just told whom. It has no place."""
    rounds, everyone = len(game.moves), range(game.network.size)
    before = game.best_depths[-2] if rounds > 1 else np.full(len(everyone), -np.inf)
    found = game.best_depths[-1] > before if rounds else np.zeros(len(everyone), bool)
    depths = game.best_depths[-1].tolist() if rounds else []
    # From one who has found a new best, to one who sees it and had nothing as good.
    tellers = [[j for j in heard(game, i) if found[j] and depths[j] > depths[i]] for i in everyone]
    if sum(map(len, tellers)) > 3 * len(everyone):  # too much to draw: each hears only the best
        tellers = [sorted(told, key=depths.__getitem__)[-1:] for told in tellers]
    return {
        "round": rounds + 1,
        "rounds": ROUNDS,
        "best": game.best_depths.max(axis=1).round(1).tolist(),  # after each round
        "depths": [round(depth, 1) for depth in depths],
        "news": [[j, i] for i, told in enumerate(tellers) for j in told],
    }
