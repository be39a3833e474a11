"""What the figures are made of."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from sipso.views.axes import Axis
from sipso.views.palette import DASHES, Line, translucent

Trace = dict[str, Any]
Figure = dict[str, Any]
# In pixels: Plotly's own grow with the line's width, until a legend shows no pattern at all.
_DASHES = {name: ",".join(f"{px}px" for px in on_off) or name for name, on_off in DASHES.items()}


def figure(traces: Sequence[Trace], x: Any, y: Any, height: int = 340, **layout: Any) -> Figure:
    """Build a Plotly figure. `x` and `y` are each an axis's title, or Plotly's description."""
    across, up = ({"title": {"text": axis}} if isinstance(axis, str) else axis for axis in (x, y))
    shared = {"automargin": True, "zeroline": False, "tickfont": {"size": 14}}
    return {
        "data": list(traces),
        "layout": {
            "xaxis": shared | across,
            "yaxis": shared | up,
            "height": height,
            "margin": {"l": 10, "r": 10, "t": 10, "b": 10},
            "font": {"size": 14},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1.01,
                "yanchor": "bottom",
                "font": {"size": 14},
            },
            "hovermode": "closest",
            "dragmode": False,  # or a finger could not scroll past a figure
            **layout,
        },
    }


def marked_up(label: str) -> str:
    return label.replace("F_mean", "F<sub>mean</sub>")


def scaled(axis: Axis, title: str) -> dict[str, Any]:
    described = {"title": {"text": marked_up(title)}, "range": [axis.low, axis.high]}
    if axis.unit is None and not axis.has_zero and axis.high - axis.low > 8:
        return described | {"type": "log", "exponentformat": "power"}
    heights, labels = zip(*axis.ticks()) if axis.ticks() else ((), ())
    places = 10.0 ** np.array(heights) if axis.unit is None else heights
    kind = "log" if axis.unit is None else "linear"
    return described | {"type": kind, "tickvals": list(places), "ticktext": list(labels)}


def placed(axis: Axis | None, values: Any) -> Any:
    if axis is None:
        return np.asarray(values, dtype=float)
    return 10.0 ** axis.heights(values) if axis.unit is None else axis.heights(values)


def curve(
    name: str,
    x: Any,
    values: Any,
    line: Line,
    axis: Axis | None = None,
    width: float = 2,
    **more: Any,
) -> Trace:
    return {
        "type": "scatter",
        "mode": "lines",
        "name": marked_up(name),
        "x": x,
        "y": placed(axis, values),
        "customdata": np.asarray(values, dtype=float),
        "hovertemplate": "%{customdata:.4g} at %{x}",
        "line": {"color": line.color, "dash": _DASHES[line.dash], "width": width},
        **more,
    }


def banded(name: str, x: Any, quartiles: Any, line: Line, axis: Axis) -> list[Trace]:
    """The median, in a band that holds the middle half of the runs."""
    low, middle, high = quartiles
    band = {
        "type": "scatter",
        "mode": "none",
        "x": np.concatenate([x, x[::-1]]),
        "y": placed(axis, np.concatenate([low, high[::-1]])),
        "fill": "toself",
        "fillcolor": translucent(line.color, 0.16),
        "hoverinfo": "skip",
        "showlegend": False,
        "legendgroup": name,
    }
    return [band, curve(name, x, middle, line, axis, legendgroup=name)]


def bands(
    x: Any, groups: dict[str, Any], lines: Sequence[Line], title: str, signed: bool = False
) -> Figure:
    """A figure of medians and their bands. `groups` holds three quartiles for each name."""
    timed = {name: (x, rows) for name, rows in groups.items()}
    return timed_bands(timed, dict(zip(groups, lines)), "iteration", title, signed)


def timed_bands(
    groups: Mapping[str, tuple[Any, Any]], lines: Mapping[str, Line], across: str, title: str,
    signed: bool,
) -> Figure:  # fmt: skip
    """As `bands`, where each name has its own times beside its quartiles."""
    axis = Axis.fit(np.hstack([rows for _, rows in groups.values()] or [[]]), signed)
    pairs = [banded(name, x, rows, lines[name], axis) for name, (x, rows) in groups.items()]
    return figure([trace for pair in pairs for trace in pair], across, scaled(axis, title))


def quartiles(rows: Any) -> Any:
    """The three quartiles over the runs. The median is as in the tables. The other two are not
    interpolated, which infinite values would spoil."""
    low, high = np.quantile(rows, [0.25, 0.75], axis=0, method="nearest")
    with np.errstate(invalid="ignore", over="ignore"):
        return np.array([low, np.median(rows, axis=0), high])
