"""Figures of one run."""

import numpy as np

from sipso.networks.network import Network
from sipso.numerics.jit import Floats, Ints
from sipso.views import palette
from sipso.views.axes import Axis
from sipso.views.figures.parts import Figure, curve, figure, scaled
from sipso.views.palette import Line
from sipso.views.player.charts import BOTH, HUB, INK, NON_HUB, Chart

_COLORS = {INK: palette.NEUTRAL, **palette.ROLE_COLORS}
_RULES = {HUB: ", fully informed", NON_HUB: ", single-informed", BOTH: ", both rules"}


def chart_figure(
    chart: Chart,
    iterations: Ints,
    kc: int,
    switches: tuple[int, ...] = (),
    axis: Axis | None = None,
) -> Figure:
    axis = axis or chart.axis()
    roles = {one.degree: one.role(kc) for one in chart.series if one.degree is not None}
    degrees = list(roles)
    trends = any(series.color == HUB for series in chart.series)  # which then stand out
    traces, ends = [], []
    for series in chart.series:
        line = Line(_COLORS.get(series.color, series.color), series.dash)
        if series.degree is None:
            width = 1.0 if series.color == INK and len(chart.series) > 1 else 2.0
            traces.append(curve(series.label, iterations, series.values, line, axis, width))
            continue
        role, outer = roles[series.degree], series.degree in (degrees[0], degrees[-1])
        line = Line(palette.degree_color(series.degree, roles), "solid")
        name = series.label + (_RULES[role] if series.standings else ", hub" * (role == HUB))
        width = 2 if role == HUB and not trends else 0.9
        traces.append(curve(name, iterations, series.values, line, axis, width, showlegend=outer))
        if outer and np.isfinite(height := axis.heights(series.values[-1])):
            ends.append((float(height), series.label, _COLORS[role]))
    # One name hangs below its line's end and the other stands above, as the lines may have merged.
    beside = {"xref": "paper", "x": 1, "xanchor": "left", "showarrow": False}
    names = [
        beside | {"y": height, "yanchor": side, "text": f"<b>{text}</b>", "font": {"color": color}}
        for (height, text, color), side in zip(sorted(ends), ("top", "bottom"))
    ]
    dotted = {"type": "line", "yref": "paper", "y0": 0, "y1": 1}
    shapes = [
        dotted | {"x0": at, "x1": at, "line": {"dash": "dot", "color": palette.NEUTRAL}}
        for at in switches
    ]
    up = scaled(axis, f"{chart.title}: {chart.quantity}" if chart.least else chart.title)
    drawn = figure(traces, "iteration", up, 400, shapes=shapes, annotations=names)
    drawn["layout"]["margin"]["r"] += 50 * bool(names)
    return drawn


def network_figure(network: Network, places: Floats, kc: int) -> Figure:
    ends = np.full((len(network.edges), 3, 2), np.nan)
    ends[:, :2] = places[network.edges]
    x, y = ends.reshape(-1, 2).T
    grey = {"color": palette.translucent(palette.NEUTRAL, 0.5), "width": 1}
    traces = [
        {"type": "scatter", "mode": "lines", "x": x, "y": y, "line": grey, "hoverinfo": "skip"}
    ]
    hub = network.degrees > kc
    marker = {
        "size": 12 * np.sqrt(network.degrees / network.degrees.mean()),
        "color": np.where(hub, palette.HUB, palette.NON_HUB).tolist(),
        "symbol": np.where(hub, "diamond", "circle").tolist(),
        "opacity": 1,
    }
    nodes = {"type": "scatter", "mode": "markers", "x": places[:, 0], "y": places[:, 1]}
    hover = {"customdata": network.degrees, "hovertemplate": "degree %{customdata}<extra></extra>"}
    hidden = {"visible": False}
    traces.append(nodes | hover | {"marker": marker})
    return figure(traces, hidden, hidden | {"scaleanchor": "x"}, 260, showlegend=False)
