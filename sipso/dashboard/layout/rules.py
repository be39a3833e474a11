"""An algorithm's rule in Markdown and LaTeX, with the numbers in force."""

from sipso.engine.de import CR, F
from sipso.engine.rules import ETA, C
from sipso.engine.tuning import INERTIA, PULL
from sipso.runs.settings import Settings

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
_OWN_RULES = {
    "slpso": r"""
### Each particle learns which move pays
$$
v \leftarrow w\,v + \eta\,U(0, 1)\,(z - x), \qquad x \leftarrow x + v
$$
It **exploits** ($z$ is its own best point), **explores** ($z$ is a better particle's),
**converges** ($z$ is the archived best) or **jumps** at random. It picks each more often the better
it has paid. $\eta = 1.496$, and $w$ falls from 0.9 to 0.4. This is a reconstruction of Li, Yang and
Nguyen's SLPSO.
""",
    "de": rf"""
### Differential evolution mixes three others
$$
m = p_a + F\,(p_b - p_c)
$$
For each parent $p_i$, three others are drawn. Its trial point takes each coordinate from $m$ with
chance $CR$, one of them for sure, and the rest from $p_i$. A better trial replaces its parent.
Here $F = {F}$ and $CR = {CR}$ (DE/rand/1/bin). The player shows the trials, and measures them.
""",
    "random-search": r"""
### Random search learns nothing
$$
x \leftarrow U(\text{low}, \text{high})
$$
Every point is drawn afresh at each iteration, anywhere in the box. Only the best so far is kept.
""",
}


def rule_columns(settings: Settings) -> list[str]:
    if settings.algorithm in _OWN_RULES:
        return [_OWN_RULES[settings.algorithm]]
    every = "the best point $p_j$ of each of its $n$ informers pulls."
    two = "its own best point $p_i$ pulls, and its leader's, $p_b$."
    if settings.reassigned:
        who = f"As many as have k > kc, but {_WHO[settings.informed]}"
        return [
            f"### Fully informed: it hears everyone{_FULLY}{who}: {every}",
            f"### Single-informed: it follows its best informer{_SINGLE}Any other: {two}",
        ]
    return [
        f"### A hub hears everyone{_FULLY}With degree k > kc, {every}",
        f"### A non-hub follows its best informer{_SINGLE}With degree k ≤ kc, {two}",
    ]


def numbers_in_force(settings: Settings) -> str:
    if not settings.applies("inertia"):
        return ""
    w, c1, c2 = settings.inertia, settings.c1, settings.c2
    inertia = (
        rf"$w = {w[0]:g} \to {w[1]:g}$ over the run" if isinstance(w, tuple) else f"$w = {w:g}$"
    )
    limit = "There is no speed limit."
    if settings.speed_limit:
        limit = f"Each coordinate of $v$ is limited to {settings.speed_limit:g} of the box's width."
    axis = "coordinate"
    if settings.axes == "learned":
        axis = "axis learned from the particles' best points (our extension, not the paper's SIPSO)"
    return rf"""
Here {inertia}, $c_1 = {c1:g}$ and $c_2 = {c2:g}$, and each $U$ is a fresh uniform draw for each
{axis}. {limit} Then $x \leftarrow x + v$. A coordinate that would leave the box
{_WALLS[settings.walls]}, and loses its velocity.

The paper's rules, reconstructed from its prose, multiply everything by $\eta = {ETA}$, with
$\varphi = {2 * C}$. That is $w = \eta$ and $c_1 = c_2 = \eta \varphi / 2 = {PULL}$,
{"the values here" if (w, c1, c2) == (INERTIA, PULL, PULL) else "unlike this run"}.
"""
