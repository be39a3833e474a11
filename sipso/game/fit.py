"""A player's own rule: w, c1 and c2, fitted to the moves that people made as non-hubs."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
from scipy import stats

from sipso.game.play import Game
from sipso.numerics.jit import Floats, Ints

NAMES = ("w", "c1", "c2")
WIDEST = (0.25, 0.75, 0.75)  # half of the widest interval that still tells anything
# With fewer moves, an interval that is narrow enough to show is too often narrow by luck.
LEAST_MOVES, _LEAST_PLAYERS = 40, 8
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


def _size(terms: Floats, wander: float) -> Floats:
    """How large a row's noise is: the draws make it grow with the terms, and people also wander."""
    return np.asarray(np.sqrt((terms**2).sum(axis=1) + wander**2))


def _wander(terms: Floats, errors: Floats) -> float:
    """The wander that makes these errors most likely."""

    def misfit(wander: float) -> float:
        size = _size(terms, wander)
        return float(np.sqrt(((errors / size) ** 2).mean()) * np.exp(np.log(size).mean()))

    return min((_THUMB * 2**doubled for doubled in range(7)), key=misfit)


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
    used, size = np.ones(len(steps), bool), _size(terms, _THUMB)
    for _ in range(3 if len(steps) >= 2 * LEAST_MOVES else 0):
        if not used.any():
            break
        w, *pulls = rule = _solved((terms / size[:, None])[used], (steps / size)[used])
        size = _size(terms, _wander(terms[used], (steps - terms @ rule)[used]))
        # A wall cuts a long step short. To drop only the steps that it did cut would favour small
        # draws, so all go that it could have cut.
        reach = 2 * terms[:, 1:] * pulls
        nearest = starts + w * terms[:, 0] + np.minimum(reach, 0).sum(axis=1)
        used = (nearest >= 0) & (nearest + abs(reach).sum(axis=1) <= 1)
    count = len(np.unique(moves[used]))
    scaled, ends = (terms / size[:, None])[used], (steps / size)[used]
    if count < LEAST_MOVES or np.linalg.matrix_rank(scaled, 1e-3) < 3:
        return Fit(count, {}, None)
    values = _solved(scaled, ends)
    left = ((ends - scaled @ values) ** 2).sum()
    # The jackknife can be narrow by luck where a few moves weigh most. The usual formula cannot.
    usual = 1.96 * np.sqrt(left / (len(ends) - 3) * np.linalg.inv(scaled.T @ scaled).diagonal())
    half = np.maximum(usual, _half_widths(scaled, ends, moves[used]))
    if len(np.unique(players[used])) >= _LEAST_PLAYERS:  # who need not all have the same rule
        half = np.maximum(half, _half_widths(scaled, ends, players[used]))
    estimates = {
        name: Estimate(value, value - gap, value + gap)
        for name, value, gap, widest in zip(NAMES, values.tolist(), half.tolist(), WIDEST)
        if gap <= widest
    }
    explained = 1 - float(left / max((ends**2).sum(), 1e-300))
    return Fit(count, estimates, explained if len(estimates) == 3 else None)
