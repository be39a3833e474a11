"""The tables of The Paper."""

from typing import Any

import numpy as np
import pandas as pd

from sipso.problems.catalog import BENCHMARKS, PAPER_FUNCTIONS
from sipso.settings import function_label
from sipso.studies.paper.claims import FIXED_KC, Verdict
from sipso.studies.paper.protocol import RIVALS
from sipso.studies.paper.results import BEST_KC, Results, significant
from sipso.views.axes import short
from sipso.views.tables import Table, percent


def paper_tables(results: Results) -> list[Table]:
    """Tables 1 to 4, then what the other reading of self-information changes."""
    order = [
        *(name.upper() for name in (*RIVALS, "lfipso")),
        FIXED_KC,
        BEST_KC,
        "SIPSO, adaptive kc",
    ]

    def labelled(table: pd.DataFrame) -> pd.DataFrame:
        return table.rename(index=function_label).rename_axis(index="function", columns=None)

    def criterion(number: int, title: str, about: str, column: str, judged: Any) -> Table:
        exact, judged = labelled(results.table(column)[order]), significant(judged[order])
        shown = exact.map(percent if column == "success" else short)
        shown[BEST_KC] += [f" (kc {kc})" for kc in results.best_kc.values()]
        bold = judged.eq(judged.min(axis=1), axis=0)
        return Table(f"table{number}", f"Table {number}. {title}", about, shown, exact, bold)

    entries = [BENCHMARKS[name] for name in PAPER_FUNCTIONS]
    rows = [(e.dimensions, f"±{e.half_width:g}", f"{e.goal:g}", e.about) for e in entries]
    functions = labelled(
        pd.DataFrame(rows, PAPER_FUNCTIONS, ["dimensions", "box", "goal", "shape"])
    )
    other = labelled(results.table("success", "neighbours_only"))
    own = labelled(results.table("success"))[other.columns]
    both = own.add_suffix(", with self").join(other.add_suffix(", neighbours only"))
    dash = "A dash means that no run succeeded; the best is bold."
    # fmt: off
    return [
        criterion(1, "Success rate", "The share of runs that reach the goal.",
                  "success", -results.table("success")),
        criterion(2, "Solution quality", f"The mean final value of the successful runs. {dash} On "
                  "f5 to f8, values under 1e−12 are rounding, and count as equal.",
                  "quality", results.table("loss")),
        criterion(3, "Convergence speed",
                  f"The mean steps to the goal of the successful runs. {dash}",
                  "speed", results.table("speed")),
        Table("table4", "Table 4. The functions", "Reconstructed. Every optimum's value is 0.",
              functions.astype(str), functions),
        Table("include_self", "If particles do not inform themselves",
              "The success rate with a particle among its own informers → with its neighbours "
              "only. Bold marks a change of 20 points or more.",
              own.map(percent) + " → " + other.map(percent), both, (own - other).abs() > 0.195),
    ]
    # fmt: on


def evidence_table(verdict: Verdict) -> pd.DataFrame:
    def cell(value: Any) -> str:
        if isinstance(value, bool | np.bool_):
            return "yes" if value else "no"
        return value if isinstance(value, str) else short(value)

    return verdict.evidence.astype(object).map(cell)
