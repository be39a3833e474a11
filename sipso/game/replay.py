"""A finished game as files: the player's page, and its moves. None holds the seed or a name."""

import numpy as np
import pandas as pd

from sipso.game.play import HUB, NON_HUB, ROUNDS, Game
from sipso.views.player.export import STAGE, page, squeezed
from sipso.views.player.scene import build_scene
from sipso.views.tables import as_csv

TITLE = "the hidden map"


def who_moved(game: Game) -> dict[str, int]:
    people = int(game.by_player.sum())
    return {"people": people, "engine": game.by_player.size - people}


def replay_page(game: Game) -> str:
    """One HTML file that plays with no server."""
    run, moves = game.setup.played(game.moves), who_moved(game)
    scene = build_scene((run,), names=["The players"])
    aim = f"{run.particles} particles seek the greatest depth, in 2 dimensions."
    scene.content["lanes"][0]["words"]["roles"] = (
        "sees its best neighbour",
        "sees all its neighbours",
    )
    content = scene.content | {"title": TITLE, "aim": aim, "stability": None}
    look = {"speed": 0.1, "options": {"follow": False}}
    stored = {
        "configs": {"run": {"request": {"variant": "run"}, "threshold": None, "look": look}},
        "parts": {"scene run": squeezed(content), "bests run": squeezed(scene.bests)},
    }
    notes = (
        f"Moves by people: {moves['people']:,}. By the engine: {moves['engine']:,}. "
        f"Iterations 0 to {ROUNDS - 1} are rounds 1 to {ROUNDS}."
    )
    title = f"The game on {TITLE}"
    body = f'<main><header id="bar"><h1>{title}</h1><small>{notes}</small></header>{STAGE}</main>'
    return page(title, body, stored, "replay.js")


def moves_csv(game: Game) -> bytes:
    """A row for each particle in each round."""
    rounds, particles = np.indices(game.depths.shape).reshape(2, -1)
    columns = {
        "round": rounds + 1,
        "particle": particles + 1,
        "role": np.where(game.is_hub[particles], HUB, NON_HUB),
        "degree": game.network.degrees[particles],
        "moved_by": np.where(game.by_player.ravel(), "person", "engine"),
        "x": game.points[..., 0].ravel(),
        "y": game.points[..., 1].ravel(),
        "depth": game.depths.ravel(),
        "own_best_depth": game.best_depths.ravel(),
    }
    return as_csv(pd.DataFrame(columns))
