"""Figures of runs' traces, which are the same for live runs and stored ones."""

import numpy as np
import pandas as pd

from sipso.problems.catalog import BENCHMARKS
from sipso.runs.settings import function_label
from sipso.studies.anytime import TARGETS, targets_reached
from sipso.studies.execute import checkpoints
from sipso.studies.statistics import evaluations, unit
from sipso.views.axes import Axis
from sipso.views.figures.parts import Figure, curve, figure, quartiles, scaled, timed_bands
from sipso.views.palette import Line, lines_for


def _lines(runs: pd.DataFrame) -> dict[str, Line]:
    names = runs["contender"].unique()
    return dict(zip(names, lines_for(names)))


def convergence(runs: pd.DataFrame) -> Figure:
    """The best value on one function against time: a median and a band for each contender."""
    lines, runs = _lines(runs), runs[runs["trace"].notna()]
    entry, title = BENCHMARKS.get(runs["function"].iloc[0]), "best value"
    excess = entry and entry.drawing and runs["least"].notna().all()
    if entry and excess:  # or all would end on one flat line
        title = f"excess over the least value, {entry.unit}"
    in_steps, groups = unit(runs) == "steps", {}
    for name, own in runs.groupby("contender", sort=False):
        particles, last = own["trace"].iloc[0].spent[[0, -1]].tolist()
        steps = checkpoints(last // particles - 1)
        spent = evaluations(particles, steps)
        rows = quartiles(np.array([trace.at(spent) for trace in own["trace"]]))
        rows = np.abs(rows - own["least"].iloc[0]) if excess else rows
        groups[str(name)] = steps if in_steps else spent, rows
    across = "iteration" if in_steps else "evaluations"
    return timed_bands(groups, lines, across, title, bool(runs["maximize"].any()))


def anytime(runs: pd.DataFrame) -> Figure:
    """The share of targets reached against evaluations, over all the functions of `runs`."""
    lines, curves = _lines(runs), targets_reached(runs)
    traces = []
    for name, (spent, share) in curves.items():
        trace = curve(name, spent, share, lines[name], hovertemplate="%{y:.0%} by %{x:,}")
        traces.append(trace | {"line": trace["line"] | {"shape": "hv"}})
    axis = Axis.fit(np.concatenate([spent for spent, _ in curves.values()]))
    # On a hard function few are reached, and all curves would lie on the floor.
    top = max(0.1, *(share[-1] for _, share in curves.values()))
    up: dict[str, object] = {"title": {"text": "targets reached"}, "tickformat": ".0%"}
    up["range"] = [-0.03 * top, 1.05 * top]
    return figure(traces, scaled(axis, "evaluations (log scale)"), up, showlegend=True)


def targets_text(runs: pd.DataFrame) -> str:
    """Which targets `anytime` counts for these runs."""
    unknown = runs["least"].isna()
    names = ", ".join(map(function_label, runs["function"][unknown].unique()))
    known = (
        f"Each run has {len(TARGETS)} targets, as in COCO: from 100 down to 1e−8 above the "
        "function's least value, evenly spaced on a log scale."
    )
    guessed = (
        f"The optimum of {names} is not known, so its {len(TARGETS)} targets go from the median "
        "start to the best value that any run here found. The gap to that value shrinks by ten "
        "powers of ten, in equal ratios. Other contenders would give other targets."
    )
    return " ".join([known] * (not unknown.all()) + [guessed] * bool(unknown.any()))
