"""The paper's five figures and our control's, from its results. Each is a list of titled panels."""

import numpy as np

from sipso.engine.algorithms import DEFAULT_KC
from sipso.networks.generators import make_network
from sipso.problems.catalog import BENCHMARKS, PAPER_FUNCTIONS
from sipso.runs.settings import contender_label
from sipso.studies.paper.claims import KC_COLUMNS
from sipso.studies.paper.placement import HUBS, PLACEMENTS, placement
from sipso.studies.paper.protocol import SCALE_FREE
from sipso.studies.paper.results import Results
from sipso.studies.statistics import ROUNDING
from sipso.views.axes import Axis
from sipso.views.figures.parts import Figure, bands, curve, figure, scaled
from sipso.views.figures.run import chart_figure, network_figure
from sipso.views.figures.study import kc_axis, rank_map
from sipso.views.layout import node_places
from sipso.views.palette import FUNCTION_LINES, HUB, NEUTRAL, lines_for
from sipso.views.player.charts import Chart, fitness_series

Panels = list[tuple[str, Figure]]
_LABELS = [contender_label(name, DEFAULT_KC) for name in SCALE_FREE]
_PLACES = np.arange(len(KC_COLUMNS))
_KC_AXIS = kc_axis((_PLACES + 1).tolist())


def _by_kc(results: Results, column: str) -> "np.ndarray":
    return results.table(column)[list(KC_COLUMNS)].to_numpy()


def networks(_: Results) -> Panels:
    panels = []
    for name, kc in (("complete", 20), ("ring", 20), ("scale-free", DEFAULT_KC)):
        network = make_network(name, 20, 1)
        panels.append((name.capitalize(), network_figure(network, node_places(network, name), kc)))
    return panels


def quality(results: Results) -> Panels:
    panels, line = [], lines_for(_LABELS)[1]
    for name, values in zip(PAPER_FUNCTIONS, _by_kc(results, "quality")):
        axis = Axis.fit(values)
        trace = curve("quality", _PLACES, values, line, axis, mode="lines+markers")
        trace["hovertemplate"] = "%{customdata:.4g}<extra></extra>"
        across = _KC_AXIS | {"title": {"text": "threshold kc"}, "tickfont": {"size": 11}}
        panels.append(
            (BENCHMARKS[name].label, figure([trace], across, scaled(axis, "quality"), 230))
        )
    return panels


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


def mean_and_diversity(results: Results) -> Panels:
    found = [results.curves("rosenbrock", name) for name in SCALE_FREE]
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
     "is SFPSO. One slow run can lift a mean by many orders of magnitude.", quality),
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
