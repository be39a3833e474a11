"""The best line of straight pieces, by dynamic programming, to compare a swarm's line with.

It takes only sums, products and roots, so a goal that follows from it is the same everywhere.
"""

from collections.abc import Callable

import numpy as np

from sipso.numerics.jit import Floats

MOST_HEIGHTS = 50  # with more, a piece would be too short for the first grid
Cost = Callable[[int, Floats, Floats], Floats]  # of a piece, by its number and its ends' heights


def cheapest_line(
    cost: Cost, size: int, ends: tuple[float, float], box: tuple[float, float]
) -> tuple[Floats, float]:
    """The cheapest line's heights and cost, from a grid over the whole box and then finer ones."""
    low, high = box
    step = (high - low) / 160
    line, least = _through(cost, np.tile(low + step * np.arange(161), (size, 1)), ends)
    while step > 1e-6 * (high - low):
        step *= 0.4
        line, least = _through(cost, (line[:, None] + step * np.arange(-15, 16)).clip(*box), ends)
    return line, least


def _through(cost: Cost, grid: Floats, ends: tuple[float, float]) -> tuple[Floats, float]:
    """The cheapest line that takes one height from each row."""
    columns = [np.array(ends[:1]), *grid, np.array(ends[1:])]
    totals, ways = np.zeros(1), []
    for piece in range(len(columns) - 1):
        options = totals[:, None] + cost(piece, columns[piece][:, None], columns[piece + 1][None])
        ways.append(options.argmin(axis=0))
        totals = options.min(axis=0)
    line, at = np.empty(len(grid)), 0
    for row in reversed(range(len(grid))):
        at = ways[row + 1][at]
        line[row] = grid[row, at]
    return line, float(totals[0])
