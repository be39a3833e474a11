"""A run's landscape in 3-D."""

import numpy as np

from sipso.numerics.jit import Floats
from sipso.views import palette
from sipso.views.axes import Axis
from sipso.views.figures.parts import Figure, figure, scaled
from sipso.views.player.scene import Scene

_SIDE = 81


def _height_axis(values: Floats) -> Axis:
    """The height axis. It is nearly linear for a plateau, whose funnel a log scale would hide."""
    finite = values[np.abs(values) < 1e300]
    if len(finite) and np.quantile(finite, 0.05) > 0.2 * finite.max() > 0 <= finite.min():
        low, high = np.arcsinh([finite.min() / finite.max(), 1])
        if (margin := 0.05 * (high - low)) > 1e-6:
            return Axis(float(low - margin), float(high + margin), float(finite.max()))
    return Axis.fit(values, signed=True)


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
    axis = _height_axis(np.append(values, on_slice[-1]))
    ticks = np.linspace(-1, 1, _SIDE)
    surface = {
        "type": "surface",
        "x": plane.middle[0] + ticks * plane.scale[0],
        "y": plane.middle[1] + ticks * plane.scale[1],
        "z": axis.heights(values),
        # By rank, or a plateau such as Ackley's would be one tone. No tone is the page's own.
        "surfacecolor": np.sort(values, axis=None).searchsorted(values),
        "colorscale": [[0, "#2F5175"], [1, "#A9BDD1"]],
        "lighting": {"ambient": 0.65, "diffuse": 0.6, "specular": 0.05},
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
