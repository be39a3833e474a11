"""Centre bias: whether a rule does well only because the optimum lies in the middle of the box."""

from dataclasses import replace

import numpy as np
import pandas as pd

from sipso.problems.catalog import BENCHMARKS
from sipso.studies.plan import Study
from sipso.studies.statistics import mean_ranks

BIASED = 10  # Kudela's limit for the ratio (arXiv 2301.01984)
SOLVED = 1e-8  # the ratio of two smaller values is one of rounding or of luck
_MOVABLE = [name for name, entry in BENCHMARKS.items() if entry.movable]


def shifted_twin(study: Study) -> Study | None:
    """The study's centred cells, shifted. None if it has none, or no user's rule to check."""
    if all(cell.method.is_built_in for cell in study.cells):
        return None
    twins = (cell.changed(shifted=True) for cell in study.cells if cell.applies("shifted"))
    own = set(study.cells)  # some may be shifted already
    cells = tuple(twin for twin in twins if twin not in own)
    return replace(study, cells=cells) if cells else None


def is_centred(runs: pd.DataFrame) -> "pd.Series[bool]":
    """For each run, whether its function could be shifted and was not."""
    return runs["function"].isin(_MOVABLE) & ~runs["shifted"]


def centre_bias(runs: pd.DataFrame, shifted: pd.DataFrame) -> pd.DataFrame:
    """For each contender with runs in both: `centre_ratio`, `shifted_place` and the mark
    `owes_place_to_centre`. A function that has no twin counts for both places as it is."""
    centred = runs[is_centred(runs)]
    gaps = (_log_medians(shifted) - _log_medians(centred)).dropna()
    ratios = 10 ** gaps.groupby(level="contender").mean()
    twinned = gaps.index.unique("function")
    # Both places are among the same contenders, or one's absence would lift the others.
    runs, shifted = (one[one["contender"].isin(ratios.index)] for one in (runs, shifted))
    kept, twins = runs[~runs["function"].isin(twinned)], shifted[shifted["function"].isin(twinned)]
    moved = pd.concat([kept, twins], ignore_index=True)
    before, after = (mean_ranks(one).rank(method="min") for one in (runs, moved))
    found = pd.DataFrame({"centre_ratio": ratios, "shifted_place": after})
    falls = found["shifted_place"] > before.reindex(found.index)
    return found.assign(owes_place_to_centre=falls & (found["centre_ratio"] > BIASED))


def _log_medians(runs: pd.DataFrame) -> "pd.Series[float]":
    values = runs["best_value"].clip(SOLVED, 1e300)
    medians = values.groupby([runs["function"], runs["contender"]]).median()
    return medians.map(np.log10).astype(float)
