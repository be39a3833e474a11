"""Figures of many runs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from sipso.engine.algorithms import ADAPTIVE, AUTO
from sipso.problems.catalog import BENCHMARKS
from sipso.runs.algorithms import any_algorithm
from sipso.runs.options import OPTIONS
from sipso.runs.settings import contender_label
from sipso.studies.execute import Outcome, checkpoints
from sipso.studies.rows import CHOSEN
from sipso.studies.statistics import evaluations, unit
from sipso.text import number
from sipso.views import palette
from sipso.views.axes import Axis, short
from sipso.views.exploration import auto_text
from sipso.views.figures.parts import (
    Figure,
    Trace,
    curve,
    figure,
    placed,
    quartiles,
    scaled,
    timed_bands,
)
from sipso.views.palette import Line, lines_for

_FIXED, _ADAPTIVE = lines_for([contender_label("sipso", kc) for kc in (0, ADAPTIVE)])
_TIME = {"steps": "iteration", "evaluations": "evaluations"}


def _final(runs: pd.DataFrame) -> str:
    entry = BENCHMARKS.get(runs["function"].iloc[0])
    return f"final best value, {entry.unit}" if entry and entry.unit else "final best value"


def _dots(runs: pd.DataFrame, places: Any, column: str, axis: Axis | None, color: Any) -> Trace:
    """A trace with a dot for each run. Its custom data is its row, which a click sends back."""
    spread = 0.5 * (runs["seed"].to_numpy() * 0.618034 % 1 - 0.5)
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "a run",
        "x": np.asarray(places, dtype=float) + spread,
        "y": placed(axis, runs[column]),
        "customdata": runs.index.tolist(),
        "text": [
            f"{contender}, seed {seed}: {short(value, 6)}"
            for contender, seed, value in zip(runs["contender"], runs["seed"], runs[column])
        ],
        "hovertemplate": "%{text}<extra></extra>",
        "marker": {"size": 7, "opacity": 0.55, "color": color},
    }


def _estimates(
    cells: pd.DataFrame, column: str, axis: Axis | None, name: str, color: Any, **more: Any
) -> Trace:
    low, middle, high = (placed(axis, cells[column + end]) for end in ("_low", "", "_high"))
    bars = {"array": high - middle, "arrayminus": middle - low, "width": 4, "thickness": 1.5}
    return {
        "type": "scatter",
        "mode": "lines+markers",
        "name": f"{name}, 95% interval",
        "x": np.arange(len(cells)),
        "y": middle,
        "text": [f"{c}: {name} {short(v, 4)}" for c, v in zip(cells["contender"], cells[column])],
        "hovertemplate": "%{text}<extra></extra>",
        "error_y": bars | {"color": color},
        "marker": {"size": 9, "symbol": "square", "color": color},
        "line": {"color": color},
        **more,
    }


def kc_axis(thresholds: Sequence[Any], hubs: Sequence[float] = ()) -> dict[str, Any]:
    labels = [str(kc) for kc in thresholds]
    for at, count in enumerate(hubs):
        labels[at] += f"<br><span style='font-size:0.85em'>({count:.0f})</span>"
    title = "← SFIPSO · threshold kc" + " (hubs)" * bool(len(hubs)) + " · SFPSO →"
    return {
        "title": {"text": title},
        "tickvals": list(range(len(labels))),
        "ticktext": labels,
        "tickangle": 0,
        "range": [-0.6, len(labels) - 0.4],
    }


def against_setting(
    runs: pd.DataFrame, summary: pd.DataFrame, what: str, height: int, name: str,
    values: Mapping[str, str],
) -> Figure:  # fmt: skip
    """Plot results against a setting. `what` is "median" for quality, "success" or "steps".

    `values` has each contender's value of the setting. Adaptive and auto kc, if they have none,
    are level lines.
    """
    order = [contender for contender in values if contender in set(summary["contender"])]
    fixed = summary.set_index("contender", drop=False).loc[order]
    beside = summary[~summary["contender"].isin(order)]
    auto = f"kc = {auto_text(runs[CHOSEN])}"
    looks = {ADAPTIVE: ("adaptive kc", _ADAPTIVE), AUTO: (auto, Line(palette.BEST, "dot"))}
    runs = runs[runs["contender"].isin(order)]
    places = runs["contender"].map(order.index)
    across = kc_axis(fixed["kc"], fixed["hubs"])
    if name != "kc":
        across |= {"title": {"text": OPTIONS[name].label}, "tickangle": None}
        across["ticktext"] = [values[contender] for contender in order]
    elif not any_algorithm(fixed["algorithm"].iloc[0]).has_pulls:
        across["title"] = {"text": "← all hubs · threshold kc (hubs) · no hubs →"}
    axis, traces = None, []
    up: dict[str, Any] = {"title": {"text": "success rate"}, "tickformat": ".0%"}
    up["range"] = [-0.04, 1.04]
    if what != "success":
        column = "best_value" if what == "median" else "steps_to_goal"
        up = {"title": {"text": f"{unit(runs)} to the goal"}, "rangemode": "tozero"}
        if what == "median":
            axis = Axis.fit(np.append(runs[column], beside[what]), runs["maximize"].any())
            up = scaled(axis, _final(runs))
        traces.append(_dots(runs, places, column, axis, palette.NEUTRAL))
    estimate = "rate" if what == "success" else "median"
    # Dots lie on top and medians ignore the pointer, so that a click always finds a run.
    quiet = {"hoverinfo": "skip", "hovertemplate": None} if traces else {}
    traces.append(_estimates(fixed, what, axis, estimate, _FIXED.color, **quiet))
    if name != "kc" and None in map(number, across["ticktext"]):  # no line joins unlike things
        traces[-1]["mode"] = "markers"
    for kc, value in zip(beside["kc"], beside[what]):
        level = curve(looks[kc][0], across["range"], [value] * 2, looks[kc][1], axis)
        traces.append(level | {"hoverinfo": "skip", "hovertemplate": None})
    return figure(traces, across, up, height, showlegend=what == "median")


def final_values(runs: pd.DataFrame, summary: pd.DataFrame) -> Figure:
    """A figure of the final values of one function's runs, contender by contender."""
    names = summary["contender"].tolist()
    colors = dict(zip(names, (line.color for line in lines_for(names))))
    axis = Axis.fit(runs["best_value"], runs["maximize"].any())
    places, tints = runs["contender"].map(names.index), runs["contender"].map(colors).tolist()
    medians = _estimates(summary, "median", axis, "median", palette.NEUTRAL, mode="markers")
    medians |= {"hoverinfo": "skip", "hovertemplate": None}
    across = {"tickvals": list(range(len(names))), "title": {"text": "contender"}}
    across["ticktext"] = [name.replace(", ", "<br>") for name in names]
    dots = _dots(runs, places, "best_value", axis, tints) | {"showlegend": False}
    return figure([dots, medians], across, scaled(axis, _final(runs)), showlegend=True)


def outcome_bands(
    runs: pd.DataFrame, outcomes: Sequence[Outcome], column: int, title: str,
    lines: dict[str, Line], signed: bool,
) -> Figure:  # fmt: skip
    """Plot bands for the contenders that `lines` names. `signed` values get the user's sign.

    The index of `runs` is the place in `outcomes`.
    """
    places, groups, times = runs.groupby("contender").groups, {}, {}
    for label in filter(places.__contains__, lines):
        own = [outcomes[at] for at in places[label]]
        run, curves = own[0].settings, np.array([outcome.curves for outcome in own])
        groups[label] = quartiles(curves[:, :, column] * run.sign**signed)
        if signed and run.entry and run.entry.drawing:  # or all would end on one flat line
            groups[label] = np.abs(groups[label] - run.problem().least)
            title = f"excess over the least value, {run.entry.unit}"
        times[label] = checkpoints(run.iterations)
        if unit(runs) == "evaluations":
            times[label] = evaluations(run.particles, times[label])
    timed = {label: (times[label], rows) for label, rows in groups.items()}
    signed = signed and bool(runs["maximize"].any())
    return timed_bands(timed, lines, _TIME[unit(runs)], title, signed)


def kc_lines(thresholds: Sequence[int], ends: tuple[int, int]) -> dict[str, Line]:
    """A line style for each kc. The two ends look as SFIPSO and SFPSO do everywhere."""
    names = dict(zip(ends, ("SFIPSO", "SFPSO")))
    lines = lines_for(names.get(kc, "SIPSO") for kc in thresholds)
    return {contender_label("sipso", kc): line for kc, line in zip(thresholds, lines)}


def time_to_target(runs: pd.DataFrame) -> Figure:
    last = np.nan_to_num(runs[["iterations", "steps_to_goal"]].max().max(), nan=1)
    runs = runs[runs["steps_to_goal"] != 0]
    groups = runs.groupby("contender", sort=False)["steps_to_goal"]
    traces = []
    for (name, steps), line in zip(groups, lines_for(runs["contender"].unique())):
        x = np.r_[0, np.sort(steps.dropna()), last]
        share = np.minimum(np.arange(len(x)), len(x) - 2) / len(steps)
        trace = curve(str(name), x, share, line, hovertemplate="%{y:.0%} by %{x}")
        traces.append(trace | {"line": trace["line"] | {"shape": "hv"}})
    up = {"title": {"text": "runs at the goal"}, "tickformat": ".0%", "range": [-0.03, 1.03]}
    return figure(traces, _TIME[unit(runs)], up)


def rank_map(medians: pd.DataFrame, ranked: pd.DataFrame) -> Figure:
    """A heat map of functions by thresholds 1, 2, …. A cell shows its rank in its row."""
    ranks = ranked.rank(axis=1, method="min")
    cells = {
        "type": "heatmap",
        "y": list(medians.index),
        "z": ranks.to_numpy(),
        "texttemplate": "%{z}",
        "customdata": medians.map(short).to_numpy().tolist(),
        "hovertemplate": "%{y}: median %{customdata}<extra></extra>",
        "colorscale": [[0, "#4B3596"], [0.35, "#A898E0"], [1, "#F3F1FA"]],
        "colorbar": {"title": {"text": "rank"}, "thickness": 12},
        "xgap": 2,
        "ygap": 2,
    }
    up = {"autorange": "reversed", "title": {"text": "function"}}
    return figure([cells], kc_axis(range(1, medians.shape[1] + 1)), up, 380)
