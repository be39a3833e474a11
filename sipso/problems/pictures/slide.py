"""The brachistochrone: the slide on which a bead gets down soonest."""

import math
from functools import cache
from typing import Any

import numpy as np

from sipso.numerics.jit import Floats, inline, routine
from sipso.problems.benchmark import Benchmark, Curve, Guide, Rocks, Solution
from sipso.problems.pictures.cheapest import MOST_HEIGHTS, cheapest_line

WIDTH, DROP, GRAVITY = math.pi, 2.0, 9.81
_BOX = (0.001, 3.0)


@inline
def _piece(run: float, first: Any, last: Any) -> Any:
    """Seconds on a straight piece between two depths: its length over the mean speed."""
    length = np.sqrt(run * run + (last - first) * (last - first))
    return 2.0 * length / (np.sqrt(2.0 * GRAVITY * first) + np.sqrt(2.0 * GRAVITY * last))


@routine
def _seconds(z: Floats, size: int, _: Floats) -> float:
    run, depth, seconds = WIDTH / (size + 1), 0.0, 0.0
    for d in range(size + 1):
        following = z[d] if d < size else DROP
        seconds += _piece(run, depth, following)
        depth = following
    return seconds


@cache
def _solve(size: int, _: Rocks) -> Solution:
    run = WIDTH / (size + 1)
    line, least = cheapest_line(lambda _, a, b: _piece(run, a, b), size, (0.0, DROP), _BOX)
    return Solution(line[None], round(least + 0.0009, 4))


_CYCLOID = tuple((t - math.sin(t), 1 - math.cos(t)) for t in np.linspace(0, math.pi, 81).tolist())
_ENDS = ((0.0, 0.0), (WIDTH, DROP))

SLIDE = Benchmark(
    name="slide",
    title="The fastest slide",
    code=9,
    value=_seconds,
    dimensions=20,
    most_dimensions=MOST_HEIGHTS,
    box=_BOX,
    goal=1.008,
    solve=_solve,
    drawing=Curve(
        "slide",
        _ENDS,
        ("across, m", "depth, m"),
        downward=True,
        guides=(Guide("cycloid", _CYCLOID), Guide("ramp", _ENDS)),
        gravity=GRAVITY,
    ),
    nanoseconds=9,
    sought="the fastest slide for a bead",
    unit="s",
    latex=r"\sum_i \frac{2\,\ell_i}{u_i + u_{i+1}}, \qquad u_i = \sqrt{2 \cdot 9.81\,x_i}",
    about="The seconds that a bead takes from rest, down straight pieces of length ℓ between the "
    "depths x. Of all smooth slides the cycloid is fastest, at 1.003 s.",
)
