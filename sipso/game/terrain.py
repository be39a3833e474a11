"""The hidden map: the unit square, with a wide basin, four pits and one deep, narrow well."""

import random
from typing import NamedTuple

GOAL = 75  # a depth that only the well has
_MARGIN, _APART = 0.1, 0.45  # of a centre from the walls, and of the well from the basin


class Hollow(NamedTuple):
    x: float
    y: float
    depth: int
    width: float  # a standard deviation


def hollows(seed: int) -> list[Hollow]:
    """The well, the basin and the pits. Links and stored games depend on every draw here."""
    draw = random.Random(seed).random  # whose numbers Python promises to keep

    def place() -> tuple[float, float]:
        x, y = (round(_MARGIN + (1 - 2 * _MARGIN) * draw(), 3) for _ in range(2))
        return x, y

    while True:
        (x, y), (a, b) = place(), place()
        if (x - a) * (x - a) + (y - b) * (y - b) >= _APART * _APART:
            pits = (Hollow(*place(), 45, 0.07) for _ in range(4))
            return [Hollow(x, y, 100, 0.05), Hollow(a, b, 70, 0.22), *pits]


def formula(seed: int) -> str:
    """The depth at (x, y), as a formula that any page can run."""
    terms = (
        f"{one.depth}*exp(-((x - {one.x})^2 + (y - {one.y})^2)/{2 * one.width * one.width:.4f})"
        for one in hollows(seed)
    )
    return f"max({', '.join(terms)})"
