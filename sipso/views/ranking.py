"""All contenders of a study in one table, the best first."""

import numpy as np
import pandas as pd

from sipso.runs.settings import function_label
from sipso.studies.statistics import LEVEL, against, losses, summarise
from sipso.views.tables import Table, percent, too_few_seeds, value_writer


def mean_ranks(runs: pd.DataFrame) -> "pd.Series[float]":
    """Friedman's mean ranks. Each function and seed that all have run ranks the contenders."""
    table = runs.assign(loss=losses(runs)).pivot(
        index=["function", "seed"], columns="contender", values="loss"
    )
    return table[runs["contender"].unique()].dropna().rank(axis=1).mean().sort_values(kind="stable")


def ranking_table(runs: pd.DataFrame, reference: str | None = None) -> Table:
    """The table of ranks. Each contender is tested against `reference`, by default the best."""
    ranks, summary = mean_ranks(runs), summarise(runs)
    names = pd.Index(ranks.index, name="contender")
    reference = reference or str(names[0])
    tests = against(runs, reference).set_index(["function", "rival"])
    exact = pd.DataFrame({"place": ranks.rank(method="min"), "mean_rank": ranks}, names)
    exact["success"] = summary.groupby("contender")["success"].mean()
    shown = pd.DataFrame(
        {
            "place": exact["place"].map("{:.0f}".format),
            "mean rank": exact["mean_rank"].map("{:.2f}".format),
            "success rate": exact["success"].map(percent),
        }
    )
    for function, own in summary.groupby("function", sort=False):
        medians = own.set_index("contender")["median"].reindex(names)
        found = tests.reindex([(function, name) for name in names]).set_axis(names)
        p, lead = found["p_holm"].astype(float), -found["effect"].astype(float)
        signs = np.select([p.isna(), p >= LEVEL, lead > 0], ["", " (=)", " (+)"], " (−)")
        shown[function_label(str(function))] = medians.map(value_writer(str(function))) + signs
        columns = {"median": medians, "p_holm": p, "effect": lead + 0}
        exact = exact.assign(**{f"{function}_{name}": cells for name, cells in columns.items()})
    about = (
        "Each seed on each function ranks the final values, 1 for the best, and the mean of those "
        "ranks gives the place. Under a function is the median final value, and whether it ends "
        f"better (+) or worse (−) than {reference}, or no difference is shown (=), by Wilcoxon's "
        f"paired test with Holm's correction.{too_few_seeds(tests)}"
    )
    return Table("ranking", "Ranking", about, shown, exact.assign(reference=reference))
