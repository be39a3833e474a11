"""The tables of The Paper."""

from typing import Any

import numpy as np
import pandas as pd

from sipso.problems.catalog import BENCHMARKS, PAPER_FUNCTIONS
from sipso.runs.settings import function_label
from sipso.studies.paper.claims import FIXED_KC, Verdict
from sipso.studies.paper.placement import HUBS, PLACEMENTS, placement
from sipso.studies.paper.protocol import RIVALS
from sipso.studies.paper.results import BEST_KC, Results, significant
from sipso.studies.paper.walls import COMPARED, successes
from sipso.studies.statistics import LEVEL
from sipso.views.axes import short
from sipso.views.holds import Holds
from sipso.views.tables import Table, p_text, percent


def _labelled(table: pd.DataFrame) -> pd.DataFrame:
    return table.rename(index=function_label).rename_axis(index="function", columns=None)


def origin(results: Results) -> str:
    """What the file of a figure says of its runs."""
    return (
        "Our reconstruction of Gao, Du and Yan (2015). Its protocol has "
        f"{results.protocol.reported.runs} runs of {results.iterations:,} iterations, with 50 "
        "particles. SIPSO has a scale-free network. "
        "The functions have 30 dimensions, but f7 has 10."
    )


def paper_tables(results: Results) -> list[Table]:
    """Tables 1 to 4, then what the other readings of self-information and of the walls change."""
    order = [
        *(name.upper() for name in (*RIVALS, "lfipso")),
        FIXED_KC,
        BEST_KC,
        "SIPSO, adaptive kc",
    ]

    def criterion(number: int, title: str, about: str, column: str, judged: Any) -> Table:
        exact, judged = _labelled(results.table(column)[order]), significant(judged[order])
        shown = exact.map(percent if column == "success" else short)
        shown[BEST_KC] += [f" (kc {kc})" for kc in results.best_kc.values()]
        bold = judged.eq(judged.min(axis=1), axis=0)
        return Table(f"table{number}", f"Table {number}. {title}", about, shown, exact, bold)

    entries = [BENCHMARKS[name] for name in PAPER_FUNCTIONS]
    rows = [(e.dimensions, e.box_text, f"{e.goal:g}", e.about) for e in entries]
    functions = _labelled(
        pd.DataFrame(rows, PAPER_FUNCTIONS, ["dimensions", "box", "goal", "shape"])
    )
    other = _labelled(results.table("success", "neighbours_only"))
    own = _labelled(results.table("success"))[other.columns]
    both = own.add_suffix(", with self").join(other.add_suffix(", neighbours only"))
    dash = "A dash means that no run succeeded; the best is bold."
    # fmt: off
    tables = [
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
        _walls_table(results),
    ]
    # fmt: on
    holds = Holds(results.runs("reported"))
    return [table if table.name == "table4" else table.holding(holds) for table in tables]


def _walls_table(results: Results) -> Table:
    total, runs = successes(results), len(PAPER_FUNCTIONS) * results.protocol.reported.runs
    stop, bounce = (
        _labelled(each.table("success")[list(COMPARED)]) for each in (results, results.bounce)
    )
    stop.loc["all eight"], bounce.loc["all eight"] = total["stop"] / runs, total["bounce"] / runs
    shown = stop.map(percent) + " → " + bounce.map(percent)
    shown.loc["p (Holm)"] = list(map(p_text, total["p_holm"]))
    bold = pd.DataFrame(False, shown.index, shown.columns)
    bold.iloc[-2:] = np.tile(total["p_holm"] < LEVEL, (2, 1))
    exact = stop.add_suffix(", stop").join(bounce.add_suffix(", bounce"))
    about = (
        "The success rate with particles that stop on a wall → that bounce. p is from a sign test "
        f"on each seed's successes, with Holm's correction; under {LEVEL} is bold."
    )
    return Table("walls", "If particles bounce off the walls", about, shown, exact, bold)


def placement_table(results: Results) -> Table:
    found = placement(results)

    def steps(value: float) -> str:
        return "never" if np.isinf(value) else f"{value:,.0f}"

    def cell(row: Any) -> str:
        interval = f" ({steps(row.steps_low)} to {steps(row.steps_high)})"
        return steps(row.steps) + ("" if np.isnan(row.steps_low) else interval)

    def wide(column: "pd.Series[Any]") -> pd.DataFrame:
        return _labelled(column.unstack().loc[list(PAPER_FUNCTIONS), list(PLACEMENTS)])

    medians = wide(pd.Series(list(map(cell, found.itertuples())), found.index))
    p = wide(found["p_holm"]).drop(columns=HUBS)
    shown = medians.join(p.map(p_text).add_prefix("p, "))
    shown["success rates"] = wide(found["success"]).map(percent).agg(" · ".join, axis=1)
    bold = (p < LEVEL).add_prefix("p, ").reindex(columns=shown.columns, fill_value=False)
    about = (
        "Median steps to the goal over all runs, and in brackets the range that holds the true "
        "median 19 times in 20. Each p sets the hubs against another placement, seed by seed: "
        "Wilcoxon's signed-rank test, with a failure slower than any success, and Holm's "
        f"correction for all {p.size}. Under {LEVEL} is bold. Success rates are in the columns' "
        "order. The control matches the number of fully informed particles, not of their links."
    )
    exact = found.rename(index=function_label, level="function").reset_index()
    title, holds = "Steps to the goal, by who is fully informed", Holds(results.runs("placement"))
    return Table("placement", title, about, shown, exact, bold, holds, HUBS)


def evidence_table(verdict: Verdict) -> pd.DataFrame:
    def cell(value: Any) -> str:
        if isinstance(value, bool | np.bool_):
            return "yes" if value else "no"
        return value if isinstance(value, str) else short(value)

    return verdict.evidence.astype(object).map(cell)
