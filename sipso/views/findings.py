"""What a study shows, in a sentence."""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import NamedTuple

import pandas as pd

from sipso.settings import function_label
from sipso.studies.statistics import best_and_equals, less_successful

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


def _spans(values: list[int], among: list[int]) -> str:
    """Neighbours among the thresholds tried are joined: "2 to 5, 9"."""
    groups = [list(run) for chosen, run in groupby(among, values.__contains__) if chosen]
    return ", ".join(f"{g[0]} to {g[-1]}" if len(g) > 2 else ", ".join(map(str, g)) for g in groups)


class Finding(NamedTuple):
    headline: str
    detail: str


def findings(runs: pd.DataFrame) -> list[Finding]:
    """On one function, of fixed thresholds. A best is never named without its equals."""
    kc_of = dict(zip(runs["contender"], runs["kc"]))
    tried = sorted(kc_of.values())

    def named(contenders: Iterable[str]) -> str:
        return f"kc = {_spans([kc_of[name] for name in contenders], tried)}"

    judged = runs[runs["steps_to_goal"] != 0]  # the rest met the goal before they moved
    if not judged["steps_to_goal"].notna().any():
        return [_quality(runs, named)]
    return [_speed(judged, named), _success(judged, named), _quality(runs, named)]


def _tell(runs: pd.DataFrame, equals: list[str], named: Namer) -> str:
    seeds = runs["seed"].nunique()
    if not equals:
        return f"{seeds} runs each tell it from every other."
    return f"{seeds} runs each cannot tell it from {named(equals)}."


def _speed(runs: pd.DataFrame, named: Namer) -> Finding:
    last = runs["iterations"].max()
    steps = runs["steps_to_goal"].astype(float).fillna(last + 1)  # a failure is slower than any
    best, equals = best_and_equals(runs, steps)
    by_contender = steps.groupby(runs["contender"], sort=False)
    medians = by_contender.median()[by_contender.quantile(0.5, "higher") <= last]
    if best not in medians:
        return Finding("No kc is reliably fast", "At each, half the runs or more miss the goal.")
    if len(equals) == by_contender.ngroups - 1:
        return Finding("No kc is plainly fastest", _cannot_tell(runs))
    slowest = str(medians.idxmax())
    beside = f", against {medians[slowest]:,.0f} at {named([slowest])}" * (slowest != best)
    said = f"Median steps to the goal: {medians[best]:,.0f} at {named([best])}{beside}."
    if not equals:
        return Finding(f"Fastest: {named([best])}", said)
    slower = set(runs["contender"]) - {best, *equals}
    doubt = f"With {runs['seed'].nunique()} runs each, {named(equals)} may be as fast."
    return Finding(f"Slower: {named(slower)}", f"{said} {doubt}")


def _success(runs: pd.DataFrame, named: Namer) -> Finding:
    rates = runs["steps_to_goal"].notna().groupby(runs["contender"], sort=False).mean()

    def span(shares: "pd.Series[float]") -> str:
        return " to ".join(dict.fromkeys(f"{share:.0%}" for share in (shares.min(), shares.max())))

    worse = less_successful(runs)
    if not worse:
        said = f"{span(rates)} of runs reach the goal."
        return Finding("No kc plainly fails more", f"{said} {_cannot_tell(runs)}")
    return Finding(
        f"Fails more often: {named(worse)}",
        f"There {span(rates[worse])} of runs reach the goal, and {span(rates.drop(worse))} "
        "elsewhere.",
    )


def _quality(runs: pd.DataFrame, named: Namer) -> Finding:
    best, equals = best_and_equals(runs)
    if len(equals) == runs["contender"].nunique() - 1:
        return Finding("No kc plainly ends best", _cannot_tell(runs))
    if not equals:
        return Finding(f"Ends best: {named([best])}", _tell(runs, equals, named))
    worse = set(runs["contender"]) - {best, *equals}
    said = f"The best median final value is at {named([best])}, but {_tell(runs, equals, named)}"
    return Finding(f"Ends worse: {named(worse)}", said)


def _cannot_tell(runs: pd.DataFrame) -> str:
    return f"{runs['seed'].nunique()} runs each cannot tell them apart."
