"""The curves of a run or a race, described once for the player and for Plotly."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sipso.engine.measures import BEST, BY_DEGREE, DIVERSITY, KC, MEAN, VALUE, diversity_by_role
from sipso.numerics.jit import Floats, Ints
from sipso.views import palette
from sipso.views.axes import Axis
from sipso.views.player.recording import Recording

INK, HUB, NON_HUB, BOTH = "ink", "hub", "nonHub", "both"  # colours that follow the theme


@dataclass(frozen=True)
class Series:
    label: str
    values: Floats
    color: str = INK
    dash: str = "solid"
    degree: int | None = None  # then its colour and weight follow its role
    standings: tuple[int, int] | None = None  # its least and most effective degree

    def role(self, kc: int) -> str:
        """The role of this degree's particles at a kc, as in `roleOfDegree` in shades.js."""
        assert self.degree is not None
        least, most = self.standings or (self.degree, self.degree)
        return HUB if least > kc else BOTH if most > kc else NON_HUB


@dataclass(frozen=True)
class Chart:
    title: str
    quantity: str
    series: Sequence[Series]
    lane: int | None = None  # whose kc tells the roles; None if it holds a line for each
    below_lane: bool = False
    behind: str | None = None  # what comparison.js may draw behind it
    least: float = 0.0  # that its values are counted from
    unit: str = ""  # of such values

    def axis(self) -> Axis:
        return Axis.fit([series.values for series in self.series])


def _by_role(recording: Recording, hubs: Floats, others: Floats) -> list[Series]:
    apart = recording.reassigned
    return [
        Series("single-informed" if apart else "non-hubs", others, NON_HUB),
        Series("fully informed" if apart else "hubs", hubs, HUB),
    ]


def _fitness_by_role(recording: Recording) -> list[Series]:
    """Each role's mean F, wherever there are two. Like F(k), it leaves out what is not finite."""
    buffer = recording.buffer
    hub = recording.effective_degree > buffer.measures[:, [KC]]
    mixed = hub.any(axis=1) & ~hub.all(axis=1) & ~np.isnan(buffer.measures[:, MEAN])
    if not mixed.any():
        return []
    values = recording.sign * buffer.particles[:, :, VALUE]
    counted = np.isfinite(values) & mixed[:, None]
    with np.errstate(all="ignore"):
        means = [
            values.sum(1, where=role) / role.sum(1) for role in (counted & hub, counted & ~hub)
        ]
    return _by_role(recording, *means)


def _above_least(chart: Chart, recording: Recording) -> Chart:
    """The chart with the optimum's value subtracted, as that value would flatten every curve."""
    if not (recording.entry and (least := recording.least)):
        return chart
    series = [replace(one, values=np.abs(one.values - least)) for one in chart.series]
    unit, symbol = recording.entry.unit, chart.title.split()[-1]
    title, quantity = f"{symbol} − optimum", f"excess, {unit}"
    return replace(chart, title=title, quantity=quantity, series=series, least=least, unit=unit)


def diversity_chart(recording: Recording) -> Chart:
    """The chart of σ, also split by role wherever there are two roles."""
    buffer = recording.buffer
    everyone = buffer.measures[:, DIVERSITY]
    series = [Series("this run", everyone)]
    roles = diversity_by_role(buffer, recording.network.degrees)
    mixed = np.isfinite(roles).all(axis=1)
    if mixed.any():
        series = [Series("all", everyone), *_by_role(recording, *np.where(mixed, roles.T, np.nan))]
    return Chart("Diversity σ", "σ", series, 0, behind="diversity")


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


def _fitness_chart(recording: Recording, lane: int, race: bool) -> Chart:
    linked = recording.algorithm.has_roles and len(recording.network.edges) > 0
    degrees = np.unique(recording.network.degrees)[: None if linked else 0]
    group = fitness_series(recording.buffer.measures, degrees, recording.sign)
    for at, degree in enumerate(degrees if recording.reassigned else ()):
        held = recording.effective_degree[recording.network.degrees == degree]
        group[at] = replace(group[at], standings=(int(held.min()), int(held.max())))
    group[-1:-1] = _fitness_by_role(recording)
    title = "Fitness F(k)" if linked else "Fitness F"
    chart = _above_least(Chart(title, "F", group, lane, race, None if race else "best"), recording)
    return replace(chart, title=f"{recording.label}: {chart.title}") if race else chart


def fitness_charts(recordings: Sequence[Recording]) -> list[Chart]:
    return [_fitness_chart(one, lane, len(recordings) > 1) for lane, one in enumerate(recordings)]


def charts_for(recordings: Sequence[Recording]) -> list[Chart]:
    labels = [recording.label for recording in recordings]
    first, lines = recordings[0], palette.lines_for(labels)

    def overlaid(column: int, sign: int) -> list[Series]:
        return [
            Series(label, sign * recording.buffer.measures[:, column], *line)
            for label, recording, line in zip(labels, recordings, lines)
        ]

    if len(recordings) == 1:
        return [diversity_chart(recordings[0]), *fitness_charts(recordings)]
    mean = Chart("Mean fitness F_mean", "F_mean", overlaid(MEAN, first.sign))
    return [
        Chart("Diversity σ", "σ", overlaid(DIVERSITY, 1)),
        _above_least(mean, first) if len({one.least for one in recordings}) == 1 else mean,
        *fitness_charts(recordings),
    ]


def chart_content(chart: Chart) -> dict[str, Any]:
    """A chart's data for series.js, packed into half the bytes.

    Each frame's value nearest zero is sent whole, and the others as the upper halves of their
    offsets from it. That keeps six digits at any size, also of the gaps between lines that have
    merged. A line that would lose more is sent whole.
    """
    values = np.array([series.values for series in chart.series])
    finite = np.isfinite(values)
    nearest = np.where(finite, np.abs(values), np.inf).argmin(axis=0)
    base = np.where(finite, values, 0)[nearest, np.arange(values.shape[1])]
    with np.errstate(all="ignore"):
        halves = ((values - base).view(np.int64) + 2**31) >> 32
        error = np.abs(base + (halves << 32).view(np.float64) - values)
        kept = ((error <= 2e-6 * np.abs(values)) | ~finite).all(axis=1)
    return {
        "title": chart.title,
        "quantity": chart.quantity,
        "base": base,
        "series": [
            vars(series) | ({"values": None, "offsets": row.astype(np.int32)} if halved else {})
            for series, row, halved in zip(chart.series, halves, kept)
        ],
        "lane": chart.lane,
        "belowLane": chart.below_lane,
        "behind": chart.behind,
        "least": chart.least,
        "unit": chart.unit,
    }
