"""Eight masts for the houses of twelve villages: the problem that k-means solves."""

import math
import random

import numpy as np

from sipso.numerics.jit import Floats, routine
from sipso.numerics.vectors import VECTOR_SIZE, fill, load, total, where
from sipso.problems.benchmark import Benchmark, Places

_VILLAGES = (
    (0.12, 0.14), (0.38, 0.10), (0.66, 0.20), (0.88, 0.11), (0.20, 0.42), (0.47, 0.38),
    (0.85, 0.45), (0.10, 0.70), (0.58, 0.62), (0.33, 0.85), (0.70, 0.88), (0.90, 0.76),
)  # fmt: skip
_draw = random.Random(1).random  # Python promises the same numbers in every version
# A vector's worth of houses in each village.
HOUSES = tuple(
    (round(x + 0.08 * (_draw() - _draw()), 3), round(y + 0.08 * (_draw() - _draw()), 3))
    for x, y in _VILLAGES
    for _ in range(VECTOR_SIZE)
)
_COUNT = len(HOUSES)


@routine
def _mean_square(z: Floats, size: int, houses: Floats) -> float:
    """The mean squared distance to the nearest mast. `houses` holds all x, then all y."""
    squares = fill(0.0)
    for at in range(0, _COUNT, VECTOR_SIZE):
        nearest = fill(math.inf)
        for d in range(0, size, 2):
            across, up = load(houses, at) - z[d], load(houses, _COUNT + at) - z[d + 1]
            square = across * across + up * up
            nearest = where(square < nearest, square, nearest)
        squares += nearest
    return float(total(squares) / _COUNT)


# fmt: off
MASTS = Benchmark(
    name="masts",
    title="Masts for villages",
    code=11,
    value=_mean_square,
    constants=lambda size, rocks: np.array(HOUSES).T.flatten(),
    dimensions=16,
    most_dimensions=None,
    box=(0.0, 1.0),
    # By k-means from many starts, as the tests repeat. The goal is 1.02 times their value.
    optima=((0.1413125, 0.2850625, 0.21975, 0.779, 0.378, 0.110625,
             0.565875, 0.2935, 0.574625, 0.625125, 0.82125, 0.8249375,
             0.83425, 0.46375, 0.866875, 0.12325),),
    goal=0.01224,
    drawing=Places("plan of masts", ("east, km", "north, km"), HOUSES, "house"),
    nanoseconds=10,
    sought="the places for eight masts that are nearest to all houses",
    unit="km²",
    latex=r"\frac{1}{96} \sum_{\text{houses } h} \min_{\text{masts } m} \|h - m\|^2",
    about="The mean squared distance from a house to its nearest mast. Masts can swap places, "
    "so two good plans can have a poor average.",
)
# fmt: on
