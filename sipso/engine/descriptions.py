"""What pages say of an algorithm: its equations, and the words for its points."""

from collections.abc import Callable
from dataclasses import dataclass

from sipso.engine.de import CR, F
from sipso.engine.rules import ETA, C
from sipso.engine.tuning import INERTIA, PULL, Tuning


@dataclass(frozen=True)
class Description:
    """An algorithm's texts. Each equation is a column of Markdown, and may depend on settings."""

    equations: tuple[str, ...] | Callable[[Tuning], tuple[str, ...]] = ()
    point: str = "particle"  # in a legend
    bests: str = "Personal bests"  # what each keeps; empty if that plays no part
    step: str = ""  # why a point moves as it does, where there are no pulls to show

    def columns(self, tuning: Tuning) -> tuple[str, ...]:
        return self.equations(tuning) if callable(self.equations) else self.equations


_FULLY = r"""
$$
v \leftarrow w\,v + \tfrac{1}{n} \textstyle\sum_j U(0, c_1 + c_2)\,(p_j - x)
$$
"""
_SINGLE = r"""
$$
v \leftarrow w\,v + U(0, c_1)\,(p_i - x) + U(0, c_2)\,(p_b - x)
$$
"""
_WHO = {"random": "picked at random", "least-linked": "the least linked"}
_WALLS = {
    "stop": "stops on the wall",
    "bounce": "bounces back in",
    "redraw": "is redrawn between its old value and the wall",
}


def _two_rules(tuning: Tuning) -> tuple[str, ...]:
    every = "the best point $p_j$ of each of its $n$ informers pulls."
    two = "its own best point $p_i$ pulls, and its leader's, $p_b$."
    if tuning.informed in _WHO:
        who = f"As many as have k > kc, but {_WHO[tuning.informed]}"
        return (
            f"### Fully informed: it hears everyone{_FULLY}{who}: {every}",
            f"### Single-informed: it follows its best informer{_SINGLE}Any other: {two}",
        )
    return (
        f"### A hub hears everyone{_FULLY}With degree k > kc, {every}",
        f"### A non-hub follows its best informer{_SINGLE}With degree k ≤ kc, {two}",
    )


_SELF_LEARNING = r"""
### Each particle learns which move pays
$$
v \leftarrow w\,v + \eta\,U(0, 1)\,(z - x), \qquad x \leftarrow x + v
$$
It **exploits** ($z$ is its own best point), **explores** ($z$ is a better particle's),
**converges** ($z$ is the archived best) or **jumps** at random. It picks each more often the better
it has paid. $\eta = 1.496$, and $w$ falls from 0.9 to 0.4. This is a reconstruction of Li, Yang and
Nguyen's SLPSO.
"""
_EVOLUTION = rf"""
### Differential evolution mixes three others
$$
m = p_a + F\,(p_b - p_c)
$$
For each parent $p_i$, three others are drawn. Its trial point takes each coordinate from $m$ with
chance $CR$, one of them for sure, and the rest from $p_i$. A better trial replaces its parent.
Here $F = {F}$ and $CR = {CR}$ (DE/rand/1/bin). The player shows the trials, and measures them.
"""
_RANDOM = r"""
### Random search learns nothing
$$
x \leftarrow U(\text{low}, \text{high})
$$
Every point is drawn afresh at each iteration, anywhere in the box. Only the best so far is kept.
"""

TWO_RULES, SELF_LEARNING = Description(_two_rules), Description((_SELF_LEARNING,))
EVOLUTION = Description(
    (_EVOLUTION,),
    "trial point",
    "Parents",
    "This is a trial point, and it has no velocity. Three other parents a, b and c are drawn, and "
    "most of its coordinates come from a\xa0+\xa0F\xa0(b\xa0−\xa0c), the rest from its own parent. "
    "If it is better, it replaces that parent.",
)
RANDOM = Description(
    (_RANDOM,),
    "random point",
    "",
    "This point is drawn afresh at each step, anywhere in the box. It has no velocity, and learns "
    "nothing.",
)


def inertia_text(tuning: Tuning) -> str:
    w = tuning.inertia
    return rf"$w = {w[0]:g} \to {w[1]:g}$ over the run" if isinstance(w, tuple) else f"$w = {w:g}$"


def limit_and_walls(tuning: Tuning) -> str:
    limit = "There is no speed limit."
    if tuning.speed_limit:
        limit = f"Each coordinate of $v$ is limited to {tuning.speed_limit:g} of the box's width."
    return (
        rf"{limit} Then $x \leftarrow x + v$. A coordinate that would leave the box "
        f"{_WALLS[tuning.walls]}, and loses its velocity."
    )


def pulls_in_force(tuning: Tuning) -> str:
    w, c1, c2 = tuning.inertia, tuning.c1, tuning.c2
    axis = "coordinate"
    if tuning.axes == "learned":
        axis = "axis learned from the particles' best points (our extension, not the paper's SIPSO)"
    return rf"""
Here {inertia_text(tuning)}, $c_1 = {c1:g}$ and $c_2 = {c2:g}$, and each $U$ is a fresh uniform draw
for each {axis}. {limit_and_walls(tuning)}

The paper's rules, reconstructed from its prose, multiply everything by $\eta = {ETA}$, with
$\varphi = {2 * C}$. That is $w = \eta$ and $c_1 = c_2 = \eta \varphi / 2 = {PULL}$,
{"the values here" if (w, c1, c2) == (INERTIA, PULL, PULL) else "unlike this run"}.
"""
