"""Which value of a setting is best if the runs stop early."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from sipso.engine.measures import BEST as BEST_VALUE
from sipso.slices import checkpoint
from sipso.studies.execute import Outcome, checkpoints
from sipso.views.exploration import BEST, value_marks
from sipso.views.findings import Finding, Namer

_BUDGETS, _FIRST = 9, 0.01  # how many are shown, and the first one's share of the run


def budget_cells(
    runs: pd.DataFrame, outcomes: Sequence[Outcome], values: Mapping[str, str]
) -> pd.DataFrame:
    """Each contender's median best value and mark, with a `row` for each of a few iterations.

    The runs are equally long, and their index is the place in `outcomes`.
    """
    first = outcomes[runs.index[0]].settings
    sampled = checkpoints(first.iterations)[1:]
    wanted = np.geomspace(_FIRST * first.iterations, first.iterations, _BUDGETS)
    curves = np.array([outcomes[at].curves for at in runs.index])[:, 1:, BEST_VALUE]
    rows = []
    for at in np.unique(np.abs(np.log(sampled / wanted[:, None])).argmin(axis=1)):
        checkpoint()
        then = runs.assign(best_value=first.sign * curves[:, at])
        medians = then.groupby("contender", sort=False)["best_value"].median()
        marks = value_marks(then, medians.index)
        rows += [
            (f"{sampled[at]:,}", values[name], median, mark)
            for name, median, mark in zip(medians.index, medians, marks)
        ]
    return pd.DataFrame(rows, columns=["row", "column", "median", "median_mark"])


def budget_finding(cells: pd.DataFrame, name: str, seeds: int) -> Finding:
    """The best is said to move only if no value is best or level at every budget."""
    columns = cells["column"].unique()
    named, marks = Namer(name, dict(zip(columns, columns))), cells["median_mark"]
    always = [column for column in columns if marks[cells["column"] == column].all()]
    bests = cells[marks == BEST].groupby("row", sort=False)["column"].agg(lambda own: named(own))
    said = (
        f"The best median is at {bests.iloc[0]} after iteration {bests.index[0]}, and at "
        f"{bests.iloc[-1]} after {bests.index[-1]}."
    )
    if not always:
        return Finding(f"The best {named.noun} moves with the budget", said)
    if len(always) == len(columns):
        said = f"With {seeds} runs each, no budget shows a clear difference."
        return Finding(f"No {named.noun} stands out at any budget", said)
    caveat = f"With {seeds} runs each, {named(always)} may be as good at all of them."
    return Finding(f"Best or level at every budget: {named(always)}", f"{said} {caveat}")
