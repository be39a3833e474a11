"""Figures of one run."""

import numpy as np

from sipso.networks.network import Network
from sipso.numerics.jit import Floats, Ints
from sipso.views import palette
from sipso.views.axes import Axis
from sipso.views.figures.parts import Figure, curve, figure, scaled
from sipso.views.palette import Line
from sipso.views.player.charts import INK, Chart
from sipso.views.player.scene import Scene

_SIDE = 81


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


def landscape_figure(scene: Scene) -> Figure:
    """The whole box in 3-D, with the way that the best point took."""
    settings, plane, best = scene.runs[0], scene.plane, scene.best_positions
    problem = settings.problem()
    centre = best[-1] + (plane.middle - plane.project(best[-1])) @ plane.axes
    values = settings.sign * problem.slices(centre[None], plane.axes, plane.scale[None], _SIDE)[0]
    way = best[np.r_[True, (np.diff(best, axis=0) != 0).any(axis=1)]]
    path = plane.project(way)
    dropped = centre + (path - plane.middle) @ plane.axes
    on_slice = settings.sign * problem.slices(dropped, plane.axes, 0 * path, 1).ravel()
    axis = Axis.fit(np.append(values, on_slice[-1]), signed=True)
    ticks = np.linspace(-1, 1, _SIDE)
    surface = {
        "type": "surface",
        "x": plane.middle[0] + ticks * plane.scale[0],
        "y": plane.middle[1] + ticks * plane.scale[1],
        "z": axis.heights(values),
        "colorscale": [[0, "#53718F"], [1, "#EEF1F4"]],
        "showscale": False,
        "hoverinfo": "x+y",
    }
    route = {
        "type": "scatter3d",
        "name": "the best point's way, laid on this surface",
        "x": path[:, 0],
        "y": path[:, 1],
        "z": axis.heights(on_slice),
        "customdata": on_slice,
        "hovertemplate": "f = %{customdata:.4g}<extra></extra>",
        "marker": {"size": 3, "color": palette.BEST},
        "showlegend": True,
    }
    names = {f"{letter}axis": {"title": {"text": name}} for letter, name in zip("xy", plane.names)}
    space = names | {
        "zaxis": scaled(axis, "f"),
        "aspectratio": {"x": 1.3, "y": 1.3, "z": 0.7},
    }
    return figure([surface, route], "", "", 520, scene=space, dragmode="turntable")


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
