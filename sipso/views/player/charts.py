"""The curves of a run or a race, described once for the player and for Plotly."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from sipso.engine.measures import BEST, BY_DEGREE, DIVERSITY, MEAN
from sipso.numerics.jit import Floats, Ints
from sipso.views import palette
from sipso.views.axes import Axis
from sipso.views.player.recording import Recording

INK = "ink"  # the theme's text colour


@dataclass(frozen=True)
class Series:
    label: str
    values: Floats
    color: str = INK
    dash: str = "solid"
    degree: int | None = None  # then its colour and weight follow its role


@dataclass(frozen=True)
class Chart:
    title: str
    quantity: str
    series: Sequence[Series]
    axis: Axis
    lane: int | None = None  # whose kc tells the roles
    below_lane: bool = False


def _fitted(title: str, quantity: str, series: Sequence[Series], signed: bool = False) -> Chart:
    return Chart(title, quantity, series, Axis.fit([s.values for s in series], signed))


def fitness_series(measures: Floats, degrees: Ints, sign: int = 1) -> list[Series]:
    by_degree = [
        Series(f"k = {k}", sign * measures[:, BY_DEGREE + at], degree=int(k))
        for at, k in enumerate(degrees)
    ]
    return [
        *by_degree,
        Series("F_mean", sign * measures[:, MEAN]),
        Series("best", sign * measures[:, BEST], palette.BEST, "dash"),
    ]


def fitness_charts(recordings: Sequence[Recording]) -> list[Chart]:
    """F(k) for each, on one axis."""
    titles, groups = [], []
    for recording in recordings:
        linked = len(recording.network.edges) > 0
        degrees = np.unique(recording.network.degrees)[: None if linked else 0]
        groups.append(fitness_series(recording.tape.measures, degrees, recording.settings.sign))
        titles.append("Fitness by degree F(k)" if linked else "Fitness F")
    axis = Axis.fit([s.values for group in groups for s in group], recordings[0].settings.maximize)
    return [
        Chart(title, "F", group, axis, lane, len(groups) > 1)
        for lane, (title, group) in enumerate(zip(titles, groups))
    ]


def charts_for(recordings: Sequence[Recording]) -> list[Chart]:
    labels = [recording.settings.label for recording in recordings]
    first, lines = recordings[0].settings, palette.lines_for(labels)

    def overlaid(column: int, sign: int) -> list[Series]:
        return [
            Series(label, sign * recording.tape.measures[:, column], *line)
            for label, recording, line in zip(labels, recordings, lines)
        ]

    if len(recordings) == 1:
        spread = [Series("σ", recordings[0].tape.measures[:, DIVERSITY])]
        return [_fitted("Diversity σ", "σ", spread), *fitness_charts(recordings)]
    return [
        _fitted("Diversity σ", "σ", overlaid(DIVERSITY, 1)),
        _fitted("Mean fitness F_mean", "F_mean", overlaid(MEAN, first.sign), first.maximize),
        *fitness_charts(recordings),
    ]


def chart_content(chart: Chart) -> dict[str, Any]:
    """For web/chart.js."""
    axis = chart.axis
    return {
        "title": chart.title,
        "label": f"{chart.quantity}, {axis.name}",
        "axis": {"low": axis.low, "high": axis.high, "unit": axis.unit, "ticks": axis.ticks()},
        "series": [vars(series) for series in chart.series],
        "lane": chart.lane,
        "belowLane": chart.below_lane,
    }
