"""A rule's convergence beside SIPSO's and the class's, as small inline pictures."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from sipso.numerics.jit import Floats, Ints
from sipso.runs.algorithms import any_algorithm
from sipso.runs.settings import function_label
from sipso.views.axes import Axis
from sipso.views.feedback.marks import Standing, algorithms_of
from sipso.views.feedback.markup import escaped
from sipso.views.palette import DASHES, Line, lines_for
from sipso.views.tables import value_writer

YOURS = "Your rule"
_YOURS, _SIPSO = (line.color for line in lines_for([YOURS, "SIPSO"]))  # as in the player
_CLASS = Line("#1B9E8C", "dot")
_WIDTH, _HEIGHT = 420, 250
_LEFT, _RIGHT, _TOP, _BOTTOM = 54, 402, 24, 210


class Series(NamedTuple):
    label: str
    line: Line
    values: Floats


class Curves:
    """Draws any contender's curves. What they are compared with is worked out once."""

    def __init__(
        self,
        everyone: Sequence[Standing],
        runs: pd.DataFrame,
        reference: str | None,
        curves: Mapping[tuple[str, str], Floats],
        iterations: Ints,
    ) -> None:
        self.curves, self.iterations = curves, iterations
        self.titles: dict[str, str] = {}
        self.beside: dict[str, list[Series]] = {}
        algorithms = algorithms_of(runs)
        ours = [one for one, name in algorithms.items() if any_algorithm(name).is_sipso]
        self.sipso = reference if reference in ours else next(iter(ours), None)
        # A student counts once, with their best rule.
        best = {one.marked.student: one for one in everyone[::-1] if one.marked and not one.cause}
        for name, own in runs.groupby("function", sort=False) if len(runs) else ():
            function = str(name)
            shifted = bool(own["shifted"].all())
            self.titles[function] = function_label(function) + ", shifted" * shifted
            beside = self.beside[function] = []
            if self.sipso and (values := self._median(function, self.sipso)) is not None:
                beside.append(Series(self.sipso, Line(_SIPSO, "dash"), values))
            medians = [self._median(function, one.contender) for one in best.values()]
            if len(known := [values for values in medians if values is not None]) > 1:
                beside.append(Series("Class median", _CLASS, _median(known)))

    def _median(self, function: str, contender: str) -> Floats | None:
        values = self.curves.get((function, contender))
        return None if values is None or not len(values) else _median(values)

    def figures(self, contender: str) -> list[str]:
        """A figure for each function on which the contender has curves."""
        found = []
        for function, title in self.titles.items():
            if (median := self._median(function, contender)) is None:
                continue
            series = [Series(YOURS, Line(_YOURS, "solid"), median), *self.beside[function]]
            own = self.curves[function, contender]
            band = np.quantile(own, [0.25, 0.75], axis=0, method="nearest")
            plot = _plot(title, self.iterations, series, band)
            found.append(
                f"<figure><h3>{escaped(title)}</h3>{plot}{_key(function, series)}</figure>"
            )
        return found


def _median(values: Floats | list[Floats]) -> Floats:
    with np.errstate(all="ignore"):
        return np.asarray(np.median(values, axis=0))


def _stroke(line: Line, path: str) -> str:
    dashes = " ".join(map(str, DASHES[line.dash])) or "none"
    return f'<path class="line" stroke="{line.color}" stroke-dasharray="{dashes}" d="{path}"/>'


def _key(function: str, series: list[Series]) -> str:
    write = value_writer(function)
    rows = "".join(
        f'<tr><th><svg width="28" height="10" aria-hidden="true">{_stroke(line, "M0 5h28")}</svg>'
        f'{escaped(label)}</th><td class="number">ends at {write(values[-1])}</td></tr>'
        for label, line, values in series
    )
    return f"<table>{rows}</table>"


def _plot(title: str, iterations: Ints, series: list[Series], band: Floats) -> str:
    axis, last = Axis.fit([*band, *(one.values for one in series)]), max(1, int(iterations[-1]))

    def across(iteration: float) -> float:
        return _LEFT + (_RIGHT - _LEFT) * iteration / last

    def down(height: float) -> float:
        return _BOTTOM - (_BOTTOM - _TOP) * (height - axis.low) / (axis.high - axis.low)

    def points(values: Floats) -> list[str]:
        pairs = zip(iterations.tolist(), axis.heights(values).tolist())
        return [f"{across(x):.1f},{down(y):.1f}" for x, y in pairs if np.isfinite(y)]

    def text(x: float, y: float, anchor: str, words: str) -> str:
        return f'<text x="{x:.0f}" y="{y:.0f}" text-anchor="{anchor}">{words}</text>'

    parts = [
        text(0, 13, "start", f"best value ({axis.name})"),
        text((_LEFT + _RIGHT) / 2, _HEIGHT - 4, "middle", "iteration"),
        f'<path class="grid" fill="none" d="M{_LEFT} {_TOP}V{_BOTTOM}H{_RIGHT}"/>',
    ]
    for height, label in axis.ticks(5):
        parts.append(f'<path class="grid" d="M{_LEFT} {down(height):.1f}H{_RIGHT}"/>')
        parts.append(text(_LEFT - 6, down(height) + 4, "end", label))
    steps = next((count for count in (5, 4, 3, 2) if last % count == 0), 1)
    for iteration in range(0, last + 1, last // steps):
        parts.append(text(across(iteration), _BOTTOM + 17, "middle", f"{iteration:,}"))
    if outline := points(band[0]) + points(band[1])[::-1]:
        parts.append(f'<path fill="{_YOURS}" opacity="0.18" d="M{" ".join(outline)}Z"/>')
    for one in reversed(series):
        parts += [_stroke(one.line, "M" + " ".join(line))] if (line := points(one.values)) else []
    label = f"The best value on {escaped(title)}, iteration by iteration"
    frame = f'viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{label}"'
    return f"<svg {frame}>{''.join(parts)}</svg>"
