"""What a study shows, in a sentence."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from sipso.runs.labels import setting_text
from sipso.runs.settings import function_label
from sipso.studies.execute import Outcome
from sipso.studies.statistics import best_and_equals, less_successful, unit
from sipso.text import number

Namer = Callable[[Iterable[str]], str]  # contenders, as a sentence names them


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


def spans(values: list[str], among: list[str]) -> str:
    """List the values, joining numbers that are neighbours in `among`: "2 to 5, 9"."""

    def kind(value: str) -> tuple[bool, bool]:
        return value in values, number(value) is not None

    groups = [(list(run), numbers) for (chosen, numbers), run in groupby(among, kind) if chosen]
    return ", ".join(
        f"{g[0]} to {g[-1]}" if numbers and len(g) > 2 else ", ".join(g) for g, numbers in groups
    )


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
    noun = "kc" if name == "kc" else "value"

    def named(contenders: Iterable[str]) -> str:
        chosen = [texts[contender] for contender in contenders]
        return f"{setting_text(name)} = {spans(chosen, list(texts.values()))}"

    judged = runs[runs["steps_to_goal"] != 0]  # the rest met the goal before they moved
    if not judged["steps_to_goal"].notna().any():
        return [_quality(runs, named, noun)]
    return [_speed(judged, named, noun), _success(judged, named, noun), _quality(runs, named, noun)]


def _speed(runs: pd.DataFrame, named: Namer, noun: str) -> Finding:
    last = runs["iterations"].max()
    steps = runs["steps_to_goal"].astype(float).fillna(last + 1)  # a failure is slower than any
    best, equals = best_and_equals(runs, steps)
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
    if not equals:
        return Finding(f"Fastest: {named([best])}", said)
    slower = set(runs["contender"]) - {best, *equals}
    caveat = f"With {runs['seed'].nunique()} runs each, {named(equals)} may be as fast."
    return Finding(f"Slower: {named(slower)}", f"{said} {caveat}")


def _success(runs: pd.DataFrame, named: Namer, noun: str) -> Finding:
    rates = runs["steps_to_goal"].notna().groupby(runs["contender"], sort=False).mean()

    def span(shares: "pd.Series[float]") -> str:
        return " to ".join(dict.fromkeys(f"{share:.0%}" for share in (shares.min(), shares.max())))

    worse = less_successful(runs)
    if not worse:
        said = f"{span(rates)} of runs reach the goal."
        return Finding(f"No {noun} plainly fails more", f"{said} {_unclear(runs)}")
    return Finding(
        f"Fails more often: {named(worse)}",
        f"There {span(rates[worse])} of runs reach the goal, and {span(rates.drop(worse))} "
        "elsewhere.",
    )


def _quality(runs: pd.DataFrame, named: Namer, noun: str) -> Finding:
    best, equals = best_and_equals(runs)
    if len(equals) == runs["contender"].nunique() - 1:
        return Finding(f"No {noun} plainly ends best", _unclear(runs))
    if not equals:
        said = f"{runs['seed'].nunique()} runs each show a clear difference from every other."
        return Finding(f"Ends best: {named([best])}", said)
    worse = set(runs["contender"]) - {best, *equals}
    said = f"The best median final value is at {named([best])}, but "
    return Finding(f"Ends worse: {named(worse)}", said + _unclear(runs, f" from {named(equals)}"))


def _unclear(runs: pd.DataFrame, against: str = "") -> str:
    return f"{runs['seed'].nunique()} runs each show no clear difference{against}."
