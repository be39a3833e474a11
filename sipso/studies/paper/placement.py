"""Our control, which the paper lacks: does it matter who is fully informed?"""

from functools import lru_cache

import numpy as np
import pandas as pd

from sipso.problems.catalog import PAPER_FUNCTIONS
from sipso.studies.paper.claims import FIXED_KC
from sipso.studies.paper.results import Results
from sipso.studies.statistics import against, median_with_interval

HUBS = "hubs"
PLACEMENTS = (HUBS, "random", "least linked", "nobody")
LANES = "sipso,sipso:informed=random,sipso:informed=least-linked"


def placement_runs(results: Results) -> pd.DataFrame:
    """The control's runs, with a column `steps` in which a failure is slower than any success."""
    reported, moved = results.runs("reported"), results.runs("placement")
    reported["contender"] = reported["contender"].map({FIXED_KC: HUBS, "SFPSO": "nobody"})
    moved["contender"] = moved["informed"].str.replace("-", " ")
    runs = pd.concat([moved, reported.dropna(subset="contender")], ignore_index=True)
    return runs.assign(steps=runs["steps_to_goal"].fillna(np.inf))


@lru_cache(maxsize=1)
def placement(results: Results) -> pd.DataFrame:
    """A table with a row per function and placement. Each placement is tested against the hubs."""
    runs = placement_runs(results)
    rows = {
        key: (np.isfinite(steps).mean(), *median_with_interval(steps))
        for key, steps in runs.groupby(["function", "contender"])["steps"]
    }
    order = pd.MultiIndex.from_product([PAPER_FUNCTIONS, PLACEMENTS], names=["function", "rival"])
    table = pd.DataFrame(
        [rows[key] for key in order], order, ["success", "steps", "steps_low", "steps_high"]
    )
    tests = against(runs, HUBS, runs["steps"]).set_index(["function", "rival"])
    return table.join(tests[["p", "p_holm", "effect"]]).rename_axis(["function", "informed"])
