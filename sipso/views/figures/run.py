"""Figures of one run."""

import numpy as np

from sipso.networks.network import Network
from sipso.numerics.jit import Floats, Ints
from sipso.views import palette
from sipso.views.figures.parts import Figure, curve, figure, scaled
from sipso.views.palette import Line
from sipso.views.player.charts import INK, Chart


def chart_figure(chart: Chart, iterations: Ints, kc: int, switches: tuple[int, ...] = ()) -> Figure:
    traces = []
    for series in chart.series:
        line = Line(palette.NEUTRAL if series.color == INK else series.color, series.dash)
        name, width = series.label, 2.0
        if series.degree is not None:
            hub = bool(series.degree > kc)
            line = Line(palette.HUB if hub else palette.NON_HUB, "solid")
            name, width = name + ", hub" * hub, 2.2 if hub else 0.7
        traces.append(curve(name, iterations, series.values, line, chart.axis, width))
    dotted = {"type": "line", "yref": "paper", "y0": 0, "y1": 1}
    shapes = [
        dotted | {"x0": at, "x1": at, "line": {"dash": "dot", "color": palette.NEUTRAL}}
        for at in switches
    ]
    return figure(traces, "iteration", scaled(chart.axis, chart.title), 400, shapes=shapes)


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
