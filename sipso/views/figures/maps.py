"""Figures of an exploration's cells: a map of two settings, and each row as a curve."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sipso.numerics.jit import Floats
from sipso.views import palette
from sipso.views.axes import Axis, short
from sipso.views.exploration import BEST, LEVEL
from sipso.views.figures.parts import Figure, Trace, curve, figure
from sipso.views.tables import percent

_SHADES = ("#4B3596", "#A898E0", "#F3F1FA")  # from the best to the worst
_INK = "#1B1F24"
_SYMBOLS = ("circle", "square", "diamond", "triangle-up", "triangle-down", "cross", "x", "pentagon")


class Scale(NamedTuple):
    """A criterion's values as heights, for a colour or an axis."""

    criterion: str
    title: str
    heights: Floats
    ticks: Sequence[tuple[float, str]]
    higher_is_better: bool = False

    @property
    def axis(self) -> dict[str, Any]:
        places, labels = zip(*self.ticks) if self.ticks else ((), ())
        return {"title": {"text": self.title}, "tickvals": list(places), "ticktext": list(labels)}


def success_scale(cells: pd.DataFrame) -> Scale:
    ticks = [(share, percent(share)) for share in (0, 0.25, 0.5, 0.75, 1)]
    return Scale("success", "success rate", cells["success"].to_numpy(float), ticks, True)


def time_scale(cells: pd.DataFrame, unit: str) -> Scale:
    """The expected running time. A cell with no success lies beyond all others."""
    times = cells["ert"].to_numpy(float)
    axis, never = Axis.fit(times), np.isinf(times)
    beyond = axis.high + 0.12 * (axis.high - axis.low)
    ticks = axis.ticks() * bool(np.isfinite(times).any()) + [(beyond, "never")] * bool(never.any())
    heights = np.where(never, beyond, axis.heights(times))
    return Scale("ert", f"expected {unit} to the goal", heights, ticks)


def value_scale(cells: pd.DataFrame, maximize: bool, within: str = "") -> Scale:
    """The median value. With `within`, like "in its row", each row has a scale of its own."""
    values = cells["median"].to_numpy(float)
    if not within:
        axis = Axis.fit(values, maximize)
        return Scale("median", "median final value", axis.heights(values), axis.ticks(), maximize)
    heights = np.full(len(values), np.nan)
    for at in cells.groupby("row").indices.values():
        own = pd.Series(Axis.fit(values[at], maximize).heights(values[at]))
        own = -own if maximize else own
        heights[at] = (own - own.min()) / (own.max() - own.min() or 1)
    return Scale("median", f"median value, {within}", heights, [(0, "best"), (1, "worst")])


def _said(cells: pd.DataFrame, scale: Scale, names: Sequence[str]) -> list[str]:
    write = percent if scale.criterion == "success" else short
    marks = {BEST: ", the best", LEVEL: ", level with the best"}
    return [
        f"{name}: {write(value)}{marks.get(mark, '')}"
        for name, value, mark in zip(
            names, cells[scale.criterion], cells[f"{scale.criterion}_mark"]
        )
    ]


def _side(title: str, labels: Sequence[str], turned: bool = False) -> dict[str, Any]:
    return {
        "title": {"text": title},
        "tickvals": list(range(len(labels))),
        "ticktext": list(labels),
        "range": [-0.5, len(labels) - 0.5][:: -1 if turned else 1],
        "showgrid": False,
        "fixedrange": True,
    }


def _signs(x: Any, y: Any, name: str, symbol: str, size: int) -> Trace:
    marker = {"symbol": symbol, "size": size, "color": "white", "line": {"color": _INK, "width": 1}}
    quiet = {"hoverinfo": "skip", "unselected": {"marker": {"opacity": 1}}}
    return quiet | {
        "type": "scatter",
        "mode": "markers",
        "name": name,
        "x": x,
        "y": y,
        "marker": marker,
    }


def cell_map(
    cells: pd.DataFrame, scale: Scale, names: Sequence[str], columns: tuple[str, Sequence[str]],
    rows: tuple[str, Sequence[str]], opened: int | None = None, ridge: bool = False,
) -> Figure:  # fmt: skip
    """A map of cells, with signs on the best of each row and on those level with it.

    `columns` and `rows` are each a title and the labels. A click sends back a cell's name. With
    `ridge`, the rows run from left to right, and a line joins their best.
    """
    x = cells["column"].map(list(columns[1]).index).to_numpy()
    y = cells["row"].map(list(rows[1]).index).to_numpy()
    across, up = _side(*columns), _side(*rows, turned=not ridge)
    marks = cells[f"{scale.criterion}_mark"].to_numpy()
    tops = pd.Series(x[marks == BEST]).groupby(y[marks == BEST]).mean()
    if ridge:
        x, y, across, up = y, x, up, across
    z = np.full((len(up["tickvals"]), len(across["tickvals"])), np.nan)
    z[y, x] = scale.heights
    # Under the map, as a phone has no room beside it.
    bar = scale.axis | {"orientation": "h", "yref": "container", "y": 0, "yanchor": "bottom"}
    bar |= {"thickness": 10, "title": {"text": scale.title, "side": "bottom", "font": {"size": 14}}}
    shades = _SHADES[:: -1 if scale.higher_is_better else 1]
    heat = {"type": "heatmap", "z": z, "xgap": 2, "ygap": 2, "hoverinfo": "skip", "colorbar": bar}
    heat["colorscale"] = list(zip((0, 0.5, 1), shades))
    known = [*scale.heights[np.isfinite(scale.heights)], *(height for height, _ in scale.ticks)]
    heat |= {"zmin": min(known, default=0), "zmax": max(known, default=1)}
    # Plotly reports no click on a heat map, so an unseen dot lies on each cell.
    targets = {
        "type": "scatter", "mode": "markers", "x": x, "y": y, "showlegend": False,
        "customdata": list(names), "text": _said(cells, scale, names),
        "hovertemplate": "%{text}<extra></extra>", "marker": {"size": 20, "color": "rgba(0,0,0,0)"},
    }  # fmt: skip
    traces = [targets, heat]
    if ridge:
        line = curve("", tops.index, tops, palette.Line("#FFFFFF", "solid"), width=3)
        traces.append(line | {"showlegend": False, "hoverinfo": "skip", "hovertemplate": None})
    signs = [(marks == BEST, "best", "star", 16), (marks == LEVEL, "level with it", "circle", 8)]
    if scale.criterion == "ert":  # few runs cannot tell even these from the best
        signs.append((np.isinf(cells["ert"].to_numpy(float)), "no success", "x-thin", 7))
    traces += [_signs(x[at], y[at], name, sign, size) for at, name, sign, size in signs if at.any()]
    frames = [
        {"type": "rect", "x0": x[at] - 0.5, "x1": x[at] + 0.5, "y0": y[at] - 0.5, "y1": y[at] + 0.5}
        | {"line": {"color": palette.BEST, "width": 4}}
        for at in ([] if opened is None else [opened])
    ]
    height = min(500, max(330, 190 + 40 * len(z)))
    return figure(traces, across, up, height, shapes=frames, showlegend=True, hoverdistance=-1)


def row_curves(
    cells: pd.DataFrame, scale: Scale, names: Sequence[str], rows: Sequence[str], by_share: bool
) -> Figure:
    """A curve for each row, against kc or against the column `share`. A star is its best."""
    x = (cells["share"] if by_share else cells["column"]).to_numpy(float)
    said, best = np.array(_said(cells, scale, names)), cells[f"{scale.criterion}_mark"] == BEST
    traces = []
    for place, (row, line) in enumerate(zip(rows, palette.lines_for(rows))):
        at, symbol = (cells["row"] == row).to_numpy(), _SYMBOLS[place % len(_SYMBOLS)]
        look = {"mode": "lines+markers", "marker": {"symbol": symbol, "size": 7}}
        hover = {"text": said[at].tolist(), "hovertemplate": "%{text}<extra></extra>"}
        traces.append(curve(row, x[at], scale.heights[at], line) | look | hover)
    if scale.criterion != "success":  # where many cells share the best
        traces.append(_signs(x[best], scale.heights[best], "best", "star", 14))
    across: dict[str, Any] = {"title": {"text": "← all hubs · threshold kc · no hubs →"}}
    if by_share:
        across = {"title": {"text": "hubs' share of the link ends"}, "tickformat": ".0%"}
        across |= {"range": [1.04, -0.04], "dtick": 0.25}
    return figure(traces, across, scale.axis, 420, showlegend=len(rows) > 1)
