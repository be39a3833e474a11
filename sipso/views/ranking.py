"""All contenders of a study in one table, the best first."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np
import pandas as pd

from sipso.runs.settings import function_label
from sipso.studies.centre import BIASED, SOLVED, centre_bias
from sipso.studies.statistics import (
    LEVEL,
    against,
    all_pairs,
    mean_ranks,
    seeds_needed,
    shared_losses,
    summarise,
)
from sipso.views.axes import short
from sipso.views.tables import Table, percent, too_few_seeds, value_writer

OWES = "owes its place to the centre"


def ranking_table(
    runs: pd.DataFrame, reference: str | None = None, shifted: pd.DataFrame | None = None
) -> Table:
    """The table of ranks. Each contender is tested against `reference`, by default the best.

    `shifted` holds the same contenders' runs on the shifted twins of the centred functions.
    """
    ranks, summary = mean_ranks(runs), summarise(runs)
    names = pd.Index(ranks.index, name="contender")
    reference = reference if reference in names else str(names[0])
    tests = against(runs, str(reference)).set_index(["function", "rival"])
    table = shared_losses(runs)[names]
    exact = pd.DataFrame({"place": ranks.rank(method="min"), "mean_rank": ranks}, names)
    exact.insert(1, "level_with", _level_with(table, exact["place"]))
    exact["success"] = summary.groupby("contender")["success"].mean()
    shown = pd.DataFrame(
        {
            "place": exact["place"].map(place_text),
            "level with": exact["level_with"].replace("", "–"),
            "mean rank": exact["mean_rank"].map("{:.2f}".format),
            "success rate": exact["success"].map(percent),
        }
    )
    for function, own in summary.groupby("function", sort=False):
        medians = own.set_index("contender")["median"].reindex(names)
        found = tests.reindex([(function, name) for name in names]).set_axis(names)
        p, lead = found["p_holm"].astype(float), -found["effect"].astype(float)
        columns = {"median": medians, "p_holm": p, "effect": lead + 0}
        exact = exact.assign(**{f"{function}_{name}": cells for name, cells in columns.items()})
        texts = [median_text(str(function), row) for row in exact.to_dict("records")]
        shown[function_label(str(function))] = texts
    about = (
        "Each seed on each function ranks the final values, 1 for the best, and the mean of those "
        "ranks gives the place. A contender is level with the places that these runs cannot tell "
        f"it from. Under a function is the median final value, and "
        f"whether it ends better (+) or worse (−) than {reference}, or no difference is shown (=). "
        f"Both use Wilcoxon's paired test with Holm's correction."
        + (_too_few_for_places(table) or too_few_seeds(tests))
    )
    ranking = Table(
        "ranking",
        "Ranking",
        about,
        shown,
        exact.assign(reference=reference),
        reference=str(reference),
    )
    if shifted is None or not shifted["contender"].isin(names).any():
        return ranking
    return _with_centre_bias(ranking, centre_bias(runs, shifted))


def place_text(place: float) -> str:
    return "–" if np.isnan(place) else f"{place:.0f}"


def median_text(function: str, row: Mapping[Any, Any]) -> str:
    """A row's median on a function, with how it ends beside the reference."""
    median, p, lead = (row[f"{function}_{name}"] for name in ("median", "p_holm", "effect"))
    sign = "" if np.isnan(p) else " (=)" if p >= LEVEL else " (+)" if lead > 0 else " (−)"
    return value_writer(function)(median) + sign


def _level_with(table: pd.DataFrame, places: "pd.Series[float]") -> list[str]:
    """For each contender, the places of those that no test shows to lie where their place says."""
    p, effect = all_pairs(table)
    own = places.to_numpy()
    level = (p >= LEVEL) | (effect * (own - own[:, None]) <= 0)
    np.fill_diagonal(level, False)
    return [_ranges(own[row], own) for row in level]


def _ranges(chosen: Iterable[float], places: Iterable[float]) -> str:
    """Places as "2, 4 to 6". A spreadsheet would take 4-6 for a date."""
    parts = []
    for inside, group in groupby(sorted(set(places)), set(chosen).__contains__):
        run = list(map(place_text, group)) if inside else []
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else run
    return ", ".join(parts)


def _too_few_for_places(table: pd.DataFrame) -> str:
    seeds, size = len(table.index.unique("seed")), table.shape[1]
    needed = seeds_needed(size * (size - 1) // 2)
    said = f" With {seeds} seeds all are level, as {size} contenders need {needed} or more."
    return said if size > 1 and seeds < needed else ""


def _with_centre_bias(table: Table, bias: pd.DataFrame) -> Table:
    exact = table.exact.join(bias)
    owes = exact["owes_place_to_centre"] = exact["owes_place_to_centre"].eq(True)
    columns = {
        "centre ratio": exact["centre_ratio"].map(lambda ratio: short(ratio, 2)),
        "shifted place": exact["shifted_place"].map(place_text) + np.where(owes, f": {OWES}", ""),
    }
    names = list(map(str, exact.index[owes]))
    who = names[0] if len(names) == 1 else f"Each of {len(names)} contenders"
    finding = f"{who} {OWES}. " * bool(names)
    about = (
        f"{finding}{table.about} The runs were made again with the optimum shifted from the "
        "centre. The centre ratio is the shifted median divided by the centred one, as a geometric "
        f"mean over the functions; values under {short(SOLVED)} count as equal. A contender with a "
        f"ratio above {BIASED} and a worse place when shifted is marked."
    )
    return replace(table, about=about, shown=table.shown.assign(**columns), exact=exact)
