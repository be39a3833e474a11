"""A player's own rule: w, c1 and c2, fitted to the moves that people made as non-hubs."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import stats

from sipso.game.play import Game
from sipso.numerics.jit import Floats, Ints

NAMES = ("w", "c1", "c2")
WIDEST = (0.25, 0.75, 0.75)  # half of the widest interval that still tells anything
LEAST_MOVES, _LEAST_PLAYERS = 20, 8
_THUMB = 0.02  # of the map's side: no move is more exact than this


class Estimate(NamedTuple):
    value: float
    low: float  # of the interval that holds the true value 19 times in 20
    high: float


class Fit(NamedTuple):
    moves: int  # that could be used
    estimates: dict[str, Estimate]  # only of those coefficients that the moves can tell
    explained: float | None  # the share of the steps' weighted squares, if all three are told


def _rows(games: Iterable[Game]) -> tuple[Floats, Floats, Floats, Ints]:
    """A row for each coordinate of each move: the three terms, the step, the start and the player.

    A pull is on average half of its coefficient. The first two rounds have no last step to go by.
    """
    parts = [(np.empty((0, 2, 3)), np.empty((0, 2)), np.empty((0, 2)), np.empty(0, np.int64))]
    for game in games:
        for at in range(2, len(game.moves)):
            who = np.flatnonzero(game.by_player[at] & ~game.is_hub)
            x, bests = game.points[at - 1, who], game.bests[at - 1]
            last = np.where((x > 0) & (x < 1), x - game.points[at - 2, who], 0)  # a wall stops it
            pulls = (bests[who] - x) / 2, (bests[game.leaders[at - 1, who]] - x) / 2
            parts.append((np.stack([last, *pulls], axis=-1), game.points[at, who] - x, x, who))
    terms, steps, starts, players = (np.concatenate(part) for part in zip(*parts))
    return terms.reshape(-1, 3), steps.ravel(), starts.ravel(), players.repeat(2)


def _solved(terms: Floats, steps: Floats) -> Floats:
    return np.asarray(np.linalg.lstsq(terms, steps, rcond=None)[0])


def _half_widths(terms: Floats, steps: Floats, groups: Ints) -> Floats:
    """By the jackknife, which leaves out one group at a time and assumes no shape of the noise."""
    labels, group = np.unique(groups, return_inverse=True)
    sums = np.zeros((len(labels), 3, 4))  # each group's share of the normal equations
    np.add.at(sums, group, terms[:, :, None] * np.c_[terms, steps][:, None, :])
    rest = sums.sum(axis=0) - sums
    if (np.linalg.matrix_rank(rest[..., :3], 1e-6, hermitian=True) < 3).any():
        return np.full(3, np.inf)  # all that is known of some coefficient comes from one group
    without = np.linalg.solve(rest[..., :3], rest[..., 3:])[..., 0]
    spread = np.sqrt((len(labels) - 1) * without.var(axis=0))
    return np.asarray(stats.t.ppf(0.975, len(labels) - 1) * spread)


def fit(games: Iterable[Game]) -> Fit:
    """Fit one rule to a class's game, or to all games of one player."""
    terms, steps, starts, players = _rows(games)
    moves = np.arange(len(steps)) // 2
    # The draws make the noise grow with the terms, so each row is scaled by their size.
    size = np.sqrt((terms**2).sum(axis=1) + _THUMB**2)
    scaled, ends = terms / size[:, None], steps / size
    used = np.ones(len(steps), bool)
    for _ in range(3 if len(steps) >= 2 * LEAST_MOVES else 0):
        # A wall cuts a long step short. To drop only the steps that it did cut would favour small
        # draws, so all go that it could have cut.
        w, *pulls = _solved(scaled[used], ends[used])
        reach = 2 * terms[:, 1:] * pulls
        nearest = starts + w * terms[:, 0] + np.minimum(reach, 0).sum(axis=1)
        used = (nearest >= 0) & (nearest + abs(reach).sum(axis=1) <= 1)
    count = len(np.unique(moves[used]))
    scaled, ends = scaled[used], ends[used]
    if count < LEAST_MOVES or np.linalg.matrix_rank(scaled, 1e-3) < 3:
        return Fit(count, {}, None)
    values, half = _solved(scaled, ends), _half_widths(scaled, ends, moves[used])
    if len(np.unique(players[used])) >= _LEAST_PLAYERS:  # who need not all have the same rule
        half = np.maximum(half, _half_widths(scaled, ends, players[used]))
    estimates = {
        name: Estimate(value, value - gap, value + gap)
        for name, value, gap, widest in zip(NAMES, values.tolist(), half.tolist(), WIDEST)
        if gap <= widest
    }
    left = ((ends - scaled @ values) ** 2).sum() / max((ends**2).sum(), 1e-300)
    return Fit(count, estimates, 1 - float(left) if len(estimates) == 3 else None)
