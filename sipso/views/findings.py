"""What a study shows, in a sentence."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from sipso.runs.labels import setting_text
from sipso.runs.settings import function_label
from sipso.studies.execute import Outcome
from sipso.studies.statistics import best_and_equals, less_successful, steps_or_more, unit
from sipso.text import number


def too_easy(runs: pd.DataFrame) -> list[str]:
    """A sentence for each function whose goal some runs meet before they have moved."""
    at_start = (runs["steps_to_goal"] == 0).groupby(runs["function"], sort=False)
    return [
        f"The goal is too easy on {function_label(str(name))}: {met.sum():,} of {len(met):,} runs "
        "meet it at the start, and count as neither success nor failure. Set a harder goal."
        for name, met in at_start
        if met.any()
    ]


def evaluations_note(runs: pd.DataFrame, stored: bool = False) -> str:
    """A note on whether swarms of unequal size got equal evaluations. Pass runs `in_one_unit`."""
    if unit(runs) == "steps":
        return ""
    spent, step = runs["iterations"], runs["particles"].max()
    counted = "Speed is counted in evaluations."
    if stored:
        counted = "In runs.csv, particles × (steps_to_goal + 1) is the speed in evaluations."
    if spent.isna().any():
        return f"The particles differ, and the evaluations may too. {counted}"
    if spent.max() - spent.min() >= step:
        span = f"{spent.min():,.0f} to {spent.max():,.0f}"
        return f"The evaluations are not equal: runs have from {span}. {counted}"
    nearly = ", to within one iteration" * bool(spent.max() > spent.min())
    return (
        f"Every run has {spent.max():,.0f} evaluations{nearly}, so fewer particles fly for more "
        f"iterations. {counted}"
    )


def frozen_note(runs: pd.DataFrame, outcomes: Sequence[Outcome]) -> str:
    """A note on the runs that froze on a wall. `outcomes` are those of `runs`, on one function."""
    frozen = pd.Series([outcome.frozen for outcome in outcomes], runs.index)
    counts = [
        f"{own.sum():,} of {len(own):,} runs of {name}"
        for name, own in frozen.groupby(runs["contender"], sort=False)
        if own.any()
    ]
    if not counts:
        return ""
    said = f"Frozen on a wall at the end: {'; '.join(counts)}."
    if outcomes[0].settings.is_typed:
        said += " That is right if your formula's optimum lies there."
    stuck = [outcome.settings for outcome in outcomes if outcome.frozen]
    if any(run.applies("walls") and run.walls == "stop" for run in stuck):
        said += " A swarm that stops on a wall can stick to it; walls=bounce avoids that."
    return said


def spans(values: list[str], among: list[str], whole: bool = False) -> str:
    """List the values, joining numbers that are neighbours in `among`: "2 to 5, 9".

    With `whole`, a span holds no whole number that `among` lacks.
    """

    def kind(place: tuple[int, str]) -> tuple[bool, bool, float]:
        at, value = place
        size = number(value)
        return value in values, size is not None, size - at if whole and size is not None else 0

    groups = [
        ([value for _, value in run], numbers)
        for (chosen, numbers, _), run in groupby(enumerate(among), kind)
        if chosen
    ]
    return ", ".join(
        f"{g[0]} to {g[-1]}" if numbers and len(g) > 2 else ", ".join(g) for g, numbers in groups
    )


class Namer(NamedTuple):
    """Contenders that differ in one setting, as a sentence names them."""

    name: str
    texts: Mapping[str, str]  # each contender's value

    @property
    def noun(self) -> str:
        return "kc" if self.name == "kc" else "value"

    def listed(self, contenders: Iterable[str]) -> str:
        chosen = [self.texts[contender] for contender in contenders]
        return spans(chosen, list(self.texts.values()), self.name == "kc")

    def __call__(self, contenders: Iterable[str]) -> str:
        return f"{setting_text(self.name)} = {self.listed(contenders)}"

    def winner(self, best: str, equals: Sequence[str]) -> str:
        return self([best]) + f", level with {self.listed(equals)}" * bool(equals)


class Finding(NamedTuple):
    headline: str
    detail: str


def findings(
    runs: pd.DataFrame, name: str = "kc", values: Mapping[str, str] | None = None
) -> list[Finding]:
    """What the runs show about one setting on one function. A best is named with its equals.

    `values` has each contender's value as text, in their order; by default, its kc.
    """
    texts = values or {c: str(kc) for kc, c in sorted(set(zip(runs["kc"], runs["contender"])))}
    named = Namer(name, texts)
    judged = runs[runs["steps_to_goal"] != 0]  # the rest met the goal before they moved
    if not judged["steps_to_goal"].notna().any():
        return [_quality(runs, named)]
    return [_speed(judged, named), _success(judged, named), _quality(runs, named)]


def _speed(runs: pd.DataFrame, named: Namer) -> Finding:
    steps, last, noun = steps_or_more(runs), runs["steps_to_goal"].max(), named.noun
    best, equals = best_and_equals(runs, steps)
    failing = less_successful(runs)  # ranks forgive many failures for a few quick successes
    equals = [contender for contender in equals if contender not in failing]
    by_contender = steps.groupby(runs["contender"], sort=False)
    medians = by_contender.median()[by_contender.quantile(0.5, "higher") <= last]
    if best not in medians:
        return Finding(
            f"No {noun} is reliably fast", "At each, half the runs or more miss the goal."
        )
    if len(equals) == by_contender.ngroups - 1:
        return Finding(f"No {noun} is plainly fastest", _unclear(runs))
    slowest = str(medians.idxmax())
    beside = f", against {medians[slowest]:,.0f} at {named([slowest])}" * (slowest != best)
    said = f"Median {unit(runs)} to the goal: {medians[best]:,.0f} at {named([best])}{beside}."
    caveat = " Level means no clear difference." * bool(equals)
    return Finding(f"Fastest: {named.winner(best, equals)}", said + caveat)


def _success(runs: pd.DataFrame, named: Namer) -> Finding:
    rates = runs["steps_to_goal"].notna().groupby(runs["contender"], sort=False).mean()

    def span(shares: "pd.Series[float]") -> str:
        return " to ".join(dict.fromkeys(f"{share:.0%}" for share in (shares.min(), shares.max())))

    worse = less_successful(runs)
    if not worse:
        said = f"{span(rates)} of runs reach the goal."
        return Finding(f"No {named.noun} plainly fails more", f"{said} {_unclear(runs)}")
    return Finding(
        f"Succeeds most: {named(rates.drop(worse).index)}",
        f"There {span(rates.drop(worse))} of runs reach the goal, and {span(rates[worse])} at "
        f"{named(worse)}.",
    )


def _quality(runs: pd.DataFrame, named: Namer) -> Finding:
    best, equals = best_and_equals(runs)
    if len(equals) == runs["contender"].nunique() - 1:
        return Finding(f"No {named.noun} plainly ends best", _unclear(runs))
    said = f"{runs['seed'].nunique()} runs each show a clear difference from every other."
    if equals:
        worse = set(runs["contender"]) - {best, *equals}
        said = f"It has the best median final value, and ends clearly better than {named(worse)}."
    return Finding(f"Ends best: {named.winner(best, equals)}", said)


def _unclear(runs: pd.DataFrame, against: str = "") -> str:
    return f"{runs['seed'].nunique()} runs each show no clear difference{against}."
