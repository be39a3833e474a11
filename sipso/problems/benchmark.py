"""What declares a built-in function: its value, its box, its goal and how a point is drawn."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sipso.numerics.jit import Floats

MAX_DIMENSIONS = 10_000
Point = tuple[float, float]
Rocks = tuple[tuple[float, float, float], ...]  # each one's x, y and radius


class Guide(NamedTuple):
    """A dashed line to compare the swarm with."""

    label: str
    points: tuple[Point, ...]


@dataclass(frozen=True)
class Curve:
    """A drawing in which a point is a line's heights, at even steps between two fixed ends."""

    noun: str  # what a point is
    ends: tuple[Point, Point]
    axes: tuple[str, str]
    downward: bool = False  # its heights are depths
    guides: tuple[Guide, ...] = ()  # without any, the optimum is drawn
    gravity: float | None = None  # with it, a bead runs down the best line and down each guide


@dataclass(frozen=True)
class Places:
    """A drawing in which a point is places x₁, y₁, x₂, y₂, …, and each dot joins the nearest."""

    noun: str
    axes: tuple[str, str]
    dots: tuple[Point, ...]
    dot: str  # what a dot is


class Solution(NamedTuple):
    optima: Floats  # one a row
    goal: float


@dataclass(frozen=True, kw_only=True)
class Benchmark:
    name: str
    title: str
    code: int  # what kernels switch on. Pickled swarms hold it, so it never changes.
    value: Callable[[Floats, int, Floats], float]  # compiled: (padded row, its size, constants)
    dimensions: int
    box: tuple[float, float]
    goal: float  # at its own dimensions and rocks
    latex: str
    about: str
    paper_id: str | None = None
    most_dimensions: int | None = MAX_DIMENSIONS  # None if it has only its own
    optima: tuple[tuple[float, ...], ...] = ((0.0,),)  # one number stands for every coordinate
    solve: Callable[[int, Rocks], Solution] | None = None  # if those and the goal depend on them
    constants: Callable[[int, Rocks], Floats] = lambda size, rocks: np.zeros(size)
    rocks: Rocks | None = None  # if it has any, which the user may then move
    drawing: Curve | Places | None = None  # without one, a point is just its coordinates
    sought: str = ""  # ends the sentence "50 particles seek …"
    unit: str = ""
    # Values under this differ only by rounding. It is 1e-24 where the rounding is squared too.
    precision: float = 1e-12
    exact: bool = False  # centred, it keeps its digits all the way down to 0
    nanoseconds: float = 1.2  # that its value takes, for each coordinate

    @property
    def scalable(self) -> bool:
        return self.most_dimensions is not None

    @property
    def movable(self) -> bool:
        """Whether it can be shifted and rotated. A drawing cannot: its coordinates are places."""
        return self.drawing is None

    @property
    def label(self) -> str:
        return f"{self.paper_id} {self.title}" if self.paper_id else self.title

    @property
    def box_text(self) -> str:
        low, high = self.box
        return f"±{high:g}" if low == -high else f"{low:g} to {high:g}"

    def solution(self, size: int, rocks: Rocks) -> Solution:
        if self.solve:
            return self.solve(size, rocks)
        return Solution(np.ones(size) * self.optima, self.goal)
