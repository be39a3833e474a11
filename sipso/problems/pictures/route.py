"""The shortest route between round rocks."""

from functools import lru_cache
from typing import Any

import numpy as np

from sipso.numerics.jit import Floats, inline, routine
from sipso.problems.benchmark import Benchmark, Curve, Rocks, Solution
from sipso.problems.pictures.cheapest import MOST_HEIGHTS, cheapest_line

WIDTH, PENALTY = 10.0, 10.0
BOX, RADII, MOST_ROCKS = (-4.0, 4.0), (0.1, 3.0), 20
ROCKS = (
    (1.6, 0.4, 0.9), (3.2, -1.5, 1.0), (3.6, 1.7, 0.9), (5.2, 0.0, 1.0), (6.8, 2.0, 0.9),
    (7.0, -1.6, 0.9), (8.5, 0.2, 0.8),
)  # fmt: skip


@inline
def _piece(left: float, run: float, first: Any, last: Any, rocks: Floats) -> Any:
    """The cost of one straight piece: its length, plus a penalty for its parts inside rocks."""
    rise = last - first
    length = np.sqrt(run * run + rise * rise)
    cost = length
    for at in range(0, len(rocks), 3):
        across, radius = rocks[at] - left, rocks[at + 2]
        if -radius < across < run + radius:
            up = rocks[at + 1] - first
            along, aside = (across * run + up * rise) / length, (across * rise - up * run) / length
            half = np.sqrt(np.maximum(radius * radius - aside * aside, 0.0))
            inside = np.minimum(along + half, length) - np.maximum(along - half, 0.0)
            cost = cost + PENALTY * np.maximum(inside, 0.0)
    return cost


@routine
def _length(z: Floats, size: int, rocks: Floats) -> float:
    run, height, length = WIDTH / (size + 1), 0.0, 0.0
    for d in range(size + 1):
        following = z[d] if d < size else 0.0
        length += _piece(d * run, run, height, following, rocks)
        height = following
    return length


def _table(_: int, rocks: Rocks) -> Floats:
    return np.array(rocks, float).reshape(-1)


@lru_cache(maxsize=1024)
def _solve(size: int, rocks: Rocks) -> Solution:
    run, table = WIDTH / (size + 1), _table(size, rocks)
    line, least = cheapest_line(
        lambda d, first, last: _piece(d * run, run, first, last, table), size, (0.0, 0.0), BOX
    )
    return Solution(line[None], round(least + 0.08, 2))


ROUTE = Benchmark(
    name="route",
    title="A route between rocks",
    code=10,
    value=_length,
    constants=_table,
    dimensions=20,
    most_dimensions=MOST_HEIGHTS,
    box=BOX,
    goal=10.4,
    solve=_solve,
    rocks=ROCKS,
    drawing=Curve("route", ((0.0, 0.0), (WIDTH, 0.0)), ("east, km", "north, km")),
    nanoseconds=30,
    sought="the shortest route past rocks, which count elevenfold",
    unit="km",
    latex=r"\text{length} + 10 \sum_{\text{rocks}} \text{length inside the rock}",
    about="A route of straight pieces. Each way round the rocks is a pit of its own.",
)
