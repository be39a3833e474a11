"""What a study shows, in a sentence."""

from itertools import groupby

import pandas as pd

from sipso.settings import function_label
from sipso.studies.statistics import best_and_equals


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


def best_kc(runs: pd.DataFrame) -> str:
    """Never names the best threshold without those that the runs cannot tell from it."""
    kc_of = dict(zip(runs["contender"], runs["kc"]))
    best, equals = best_and_equals(runs)
    seeds, tried = runs["seed"].nunique(), sorted(kc_of.values())
    method = "(paired Wilcoxon tests, with Holm's correction)"
    if len(equals) == len(tried) - 1:
        return f"**No kc stands out**: {seeds} runs each cannot tell them apart {method}."
    start = f"**kc = {kc_of[best]}** has the best median final value"
    if not equals:
        return f"{start}, and {seeds} runs each tell it from every other {method}."
    others = _spans([kc_of[name] for name in equals], tried)
    return f"{start}, but {seeds} runs each cannot tell it from **kc = {others}** {method}."
