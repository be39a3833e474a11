"""Simulated players with a known rule."""

import numpy as np

from sipso.game.play import ROUNDS, Setup, as_moves, play


def simulated_game(seed, rule, who=range(30), noise=0.0):
    (w, c1, c2), rng, setup = rule, np.random.default_rng(seed), Setup(seed)
    moves = [{i: tuple(rng.random(2)) for i in who}]
    for at in range(1, ROUNDS):
        game = play(setup, as_moves(moves))
        x, own = game.points[-1], game.bests[-1]
        v = np.where((x > 0) & (x < 1), x - game.points[-2], 0) if at > 1 else 0
        r1, r2 = rng.random((2, *x.shape))
        step = w * v + c1 * r1 * (own - x) + c2 * r2 * (own[game.leaders[-1]] - x)
        new = (x + step + noise * rng.normal(size=x.shape)).clip(0, 1)
        moves.append({i: tuple(new[i].tolist()) for i in who})
    return play(setup, as_moves(moves))
