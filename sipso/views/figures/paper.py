"""The paper's five figures and our control's, from its results. Each is a list of titled panels."""

from typing import Any

import numpy as np

from sipso.engine.algorithms import DEFAULT_KC
from sipso.networks.generators import make_network
from sipso.problems.catalog import BENCHMARKS, PAPER_FUNCTIONS
from sipso.runs.settings import contender_label
from sipso.studies.paper.claims import KC_COLUMNS, Verdict
from sipso.studies.paper.placement import HUBS, PLACEMENTS, placement
from sipso.studies.paper.protocol import RIVALS, SCALE_FREE
from sipso.studies.paper.results import Results
from sipso.studies.statistics import ROUNDING
from sipso.views.axes import Axis, short
from sipso.views.figures.parts import Figure, bands, curve, figure, placed, scaled
from sipso.views.figures.run import chart_figure, network_figure
from sipso.views.figures.study import kc_axis, rank_map
from sipso.views.layout import node_places
from sipso.views.palette import FUNCTION_LINES, HUB, NEUTRAL, lines_for
from sipso.views.player.charts import Chart, fitness_series
from sipso.views.tables import percent

Panels = list[tuple[str, Figure]]
_LABELS = [contender_label(name, DEFAULT_KC) for name in SCALE_FREE]
_SIPSO = lines_for(_LABELS)[1]
_PLACES = np.arange(len(KC_COLUMNS))
_KC_AXIS = kc_axis((_PLACES + 1).tolist())
_SOURCES = {
    "Table 1": ("success", "success rate"),
    "Table 2": ("quality", "mean final value"),
    "Table 3": ("speed", "mean steps to the goal"),
    "Figure 2": ("quality", "mean final value"),
    "Figure 3": ("speed", "mean steps to the goal"),
}


def _by_kc(results: Results, column: str) -> "np.ndarray":
    return results.table(column)[list(KC_COLUMNS)].to_numpy()


def networks(_: Results) -> Panels:
    panels = []
    for name, kc in (("complete", 20), ("ring", 20), ("scale-free", DEFAULT_KC)):
        network = make_network(name, 20, 1)
        panels.append((name.capitalize(), network_figure(network, node_places(network, name), kc)))
    return panels


def _against_kc(results: Results, function: str, column: str, title: str) -> Figure:
    """A figure of one function's results against kc, with a ring at its best kc."""
    values = _by_kc(results, column)[PAPER_FUNCTIONS.index(function)]
    axis, at = Axis.fit(values), [results.best_kc[function] - 1]
    look: dict[str, Any] = {"axis": axis, "hovertemplate": "%{customdata:.4g}<extra></extra>"}
    trace = curve(column, _PLACES, values, _SIPSO, mode="lines+markers", showlegend=False, **look)
    ring = curve("kc chosen on other seeds", at, values[at], _SIPSO, mode="markers", **look)
    marker = {"symbol": "circle-open", "size": 15, "color": _SIPSO.color, "line": {"width": 2}}
    ring |= {"marker": marker, "cliponaxis": False}
    across = _KC_AXIS | {"title": {"text": "threshold kc"}, "tickfont": {"size": 11}}
    return figure([trace, ring], across, scaled(axis, title), 230, showlegend=False)


def quality(results: Results) -> Panels:
    return [
        (BENCHMARKS[name].label, _against_kc(results, name, "quality", "quality"))
        for name in PAPER_FUNCTIONS
    ]


def success_and_speed(results: Results) -> Panels:
    def panel(column: str, up: dict[str, object]) -> Figure:
        traces = [
            curve(f"f{at + 1}", _PLACES, values, line, hovertemplate="%{y}")
            for at, (values, line) in enumerate(zip(_by_kc(results, column), FUNCTION_LINES))
        ]
        return figure(traces, _KC_AXIS, up)

    return [
        (
            "Success rate",
            panel("success", {"title": {"text": "success rate"}, "tickformat": ".0%"}),
        ),
        ("Convergence speed", panel("speed", {"title": {"text": "mean steps to the goal"}})),
    ]


def mean_and_diversity(results: Results, function: str = "rosenbrock") -> Panels:
    found = [results.curves(function, name) for name in SCALE_FREE]
    panels = []
    for at, title in enumerate(("mean fitness F_mean", "diversity σ")):
        groups = {label: rows[:, :, at] for label, (_, rows) in zip(_LABELS, found)}
        heading = ("Mean fitness", "Diversity")[at]
        panels.append((heading, bands(found[0][0], groups, lines_for(_LABELS), title)))
    return panels


def roles(results: Results) -> Panels:
    degrees, examples = results.arrays["example_degrees"], results.arrays["example"]
    series = [fitness_series(measures, degrees)[:-2] for measures in examples]
    axis = Axis.fit([s.values for group in series for s in group])
    panels = []
    for label, group, kc in zip(_LABELS, series, (0, DEFAULT_KC, degrees[-1])):
        drawn = chart_figure(Chart("F(k)", "F", group), np.arange(examples.shape[1]), kc, axis=axis)
        drawn["layout"] |= {"showlegend": False, "height": 300}
        panels.append((label, drawn))
    return panels


def _table_row(results: Results, verdict: Verdict, column: str, title: str) -> Figure:
    """A dot plot of SIPSO and its rivals on the deciding function, the best first. A contender
    without a value has no dot."""
    own = contender_label("sipso", verdict.kc)
    row = results.table(column).loc[verdict.function][[own, *map(str.upper, RIVALS)]]
    row = row.sort_values(ascending=column != "success", kind="stable")
    axis = None if column == "success" else Axis.fit(row)
    write = short if axis else percent
    colors = [_SIPSO.color if name == own else NEUTRAL for name in row.index]
    dots = {
        "type": "scatter",
        "mode": "markers",
        "x": placed(axis, row),
        "y": [f"{name}: {write(value)}" for name, value in row.items()],
        "marker": {"size": 13, "color": colors},
        "cliponaxis": False,
        "hoverinfo": "skip",
    }
    shares = {"title": {"text": title}, "tickformat": ".0%", "range": [0, 1.03]}
    up = {"type": "category", "range": [len(row) - 0.5, -0.5], "showgrid": True}
    return figure([dots], scaled(axis, title) if axis else shares, up, 250)


def claim_panels(results: Results, verdict: Verdict) -> Panels:
    """The part of a claim's figure or table that shows its deciding case."""
    source, function = verdict.source, verdict.function
    if source in ("Figure 4", "Figure 5"):
        panels = mean_and_diversity(results, function) if source == "Figure 4" else roles(results)
        return [(f"As {source}, on {verdict.label}: {name}", drawn) for name, drawn in panels]
    column, title = _SOURCES[source]
    if source.startswith("Table"):
        drawn = _table_row(results, verdict, column, title)
    else:
        drawn = _against_kc(results, function, column, title)
        drawn["layout"] |= {"showlegend": True, "height": 260}
    return [(f"From {source}: {verdict.label}", drawn)]


def placement_bars(results: Results) -> Panels:
    panels = []
    for name in PAPER_FUNCTIONS:
        steps = placement(results)["steps"].loc[name].to_numpy()
        reached = np.isfinite(steps)
        longest = max(1, steps[reached].max(initial=0))
        bars = {
            "type": "bar",
            "orientation": "h",
            "y": list(PLACEMENTS),
            "x": np.where(reached, steps, 1.3 * longest),  # off the scale
            "text": [f"{s:,.0f}" if np.isfinite(s) else "never" for s in steps],
            "textposition": ["outside" if each else "inside" for each in reached],
            "textfont": {"size": 20},
            "constraintext": "none",
            "cliponaxis": False,
            "marker": {
                "color": [HUB if each == HUBS else NEUTRAL for each in PLACEMENTS],
                "opacity": np.where(reached, 1, 0.45),
            },
            "hoverinfo": "skip",
        }
        across = {"visible": False, "range": [0, 1.35 * longest]}
        up = {"autorange": "reversed", "tickfont": {"size": 18}}
        panels.append((BENCHMARKS[name].label, figure([bars], across, up, 160)))
    return panels


def kc_map(results: Results) -> Figure:
    medians = results.table("median")[list(KC_COLUMNS)]
    ranked = medians.copy()
    ranked.iloc[4:] = ranked.iloc[4:].clip(lower=ROUNDING)
    return rank_map(medians.rename(index=lambda name: BENCHMARKS[name].label), ranked)


# fmt: off
FIGURES = (
    ("Figure 1. Who talks to whom",
     "Twenty nodes, sized by degree. Diamonds are the hubs at kc = 5.", networks),
    ("Figure 2. Solution quality against kc",
     "The mean final value of the successful runs; lower is better. kc = 1 is SFIPSO and kc = 14 "
     "is SFPSO. A ring marks the best kc, which was chosen on other seeds. One slow run can lift "
     "a mean by many orders of magnitude.", quality),
    ("Figure 3. Success rate and speed against kc",
     "Speed is averaged over the successful runs.", success_and_speed),
    ("Figure 4. Mean fitness and diversity on f1",
     "Medians over the runs; a band holds the middle half.", mean_and_diversity),
    ("Figure 5. Fitness by degree on f1",
     "The first seed, a line a degree. Thick orange lines are hubs, thin blue ones non-hubs; "
     "within a role, the darker the shade, the more links.",
     roles),
)
# fmt: on
