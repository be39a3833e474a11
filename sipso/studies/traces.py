"""traces.csv: each run's improvements, under the names that IOHinspector gives its columns.

A run's best value is known at the end of each iteration, so evaluations rise by whole swarms. No
row repeats the last value at the run's end, as IOHinspector would date that value by it.
"""

import io
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from sipso.errors import InputError, quoted
from sipso.numerics.jit import Floats, Ints
from sipso.runs.contenders import uses, write_value
from sipso.runs.labels import VARIABLE
from sipso.runs.options import OPTIONS
from sipso.text import decode, number, split_table

RUN = ("algorithm_name", "function_name", "dimension", "run_id")  # the last is the seed
COLUMNS = ("data_id", *RUN, "evaluations", "raw_y")
MAX_BYTES, MAX_ROWS = 20_000_000, 1_000_000
_ROUNDING = 0.011  # a spreadsheet may keep three digits, of either file
_AGAIN = "Use the traces.csv that the study wrote beside this runs.csv"


def _is_stated(value: Any) -> bool:
    return value is not None and value == value and value != ""


def run_name(row: Mapping[Any, Any]) -> tuple[str, str, int, int]:
    """The cells `RUN` for a row of the runs' table. The algorithm is spelled like
    "sipso:5:inertia=0.4", with each setting that is not at its default, whatever runs beside it."""
    words = [row["algorithm"], *[str(row["kc"])] * _is_stated(row["kc"])]
    for name in VARIABLE:
        value = row[name]
        if name in ("kc", "dimensions") or not uses(row["algorithm"], name):
            continue
        if _is_stated(value) and value != OPTIONS[name].default:
            words.append(
                f"{name}={write_value(name, int(value) if name == 'iterations' else value)}"
            )
    return ":".join(words).lower(), row["function"].lower(), row["dimensions"], row["seed"]


def _table(data: bytes) -> pd.DataFrame:
    """The file's cells, indexed by their lines."""
    if len(data) > MAX_BYTES:
        raise InputError(f"a traces.csv may have at most {MAX_BYTES:,} bytes")
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this is a workbook: save its sheet as CSV")
    text = decode(data)[0]
    if text.count("\n") > MAX_ROWS + 20:
        raise InputError(f"a traces.csv may have at most {MAX_ROWS:,} rows")
    rows, separator = split_table("\n".join(text[:100_000].split("\n")[:40]))
    heads = {
        row.line: ["_".join(cell.lower().replace("-", " ").split()) for cell in row.cells]
        for row in rows
    }
    start = max(heads, key=lambda line: len({*heads[line]} & {*COLUMNS}), default=0)
    header, needed = heads.get(start, []), COLUMNS[1:]
    for name in needed:
        if header.count(name) != 1:
            fault = "stands twice" if name in header else "is missing"
            raise InputError(f"the column {name} {fault}; traces.csv has {', '.join(COLUMNS)}")
    body = "".join(text.split("\n", start)[start:])
    try:
        table = pd.read_csv(
            io.BytesIO(body.encode()), sep=separator, names=range(len(header) + 1), engine="c",
            dtype=str, skipinitialspace=True, skip_blank_lines=False, keep_default_na=False,
            na_values=[""],
        )  # fmt: skip
    except ValueError:
        raise InputError(f"its lines do not have the header's cells. {_AGAIN}") from None
    surplus = table[len(header)].notna().to_numpy()
    if surplus.any() or not isinstance(table.index, pd.RangeIndex):
        raise InputError(
            f"line {start + 1 + surplus.argmax()}: it has more cells than the header; is a "
            "decimal comma unquoted?"
        )
    table.index += start + 1
    return table[[header.index(name) for name in needed]].set_axis(needed, axis=1).dropna(how="all")


def _word(cell: str) -> str:
    return cell.strip().removeprefix("'").lower()


def _whole(cell: str) -> float:
    value = number(_word(cell))
    grouped = len(cell.strip().replace(",", ".").partition(".")[2]) == 3
    return math.nan if value is None or grouped or value % 1 or not 0 <= value < 2**53 else value


def _value(cell: Any) -> float:
    try:
        return float(cell)
    except ValueError:
        value = number(_word(cell))
        return math.nan if value is None else value


def _read(table: pd.DataFrame) -> pd.DataFrame:
    readers = (_word, _word, _whole, _whole, _whole, _value)
    found = {}
    for name, read in zip(table, readers):
        codes, cells = table[name].factorize()  # an empty cell has the code -1
        kind = object if read is _word else float
        found[name] = np.array([*map(read, cells.tolist()), math.nan], kind)[codes]
        for line in table.index[pd.isna(found[name])][:1]:
            cell = table.at[line, name]
            form = "a plain number" if read is _value else "a whole number without digit grouping"
            fault = "is empty" if pd.isna(cell) else f"must be {form}; got {quoted(cell)}"
            raise InputError(f"line {line}: {name} {fault}")
    return pd.DataFrame(found, table.index).sort_values("evaluations", kind="stable")


def read_traces(data: bytes, runs: pd.DataFrame) -> dict[int, tuple[Ints, Floats]]:
    """Read a traces.csv, for the table that `read_runs` gives. Return, by the index of each run
    that it covers, the evaluations at its improvements and at its end, and the best values there
    in the user's sign. The rows of either file may be sorted, and whole runs removed."""
    table = _read(_table(data))
    if table.empty:
        raise InputError("the file has a header but no runs")
    spent, best = table["evaluations"].to_numpy(np.int64), table["raw_y"].to_numpy(float)
    places: dict[Any, Any] = table.groupby(list(RUN)).indices
    found: dict[int, tuple[Ints, Floats]] = {}
    for index, row in zip(runs.index, runs.to_dict("records")):
        if (at := places.get(run_name(row))) is None:
            continue
        known = _is_stated(row["particles"]) and _is_stated(row["iterations"])
        last = row["particles"] * (int(row["iterations"]) + 1) if known else 0
        if fault := _fault(spent[at], best[at], row, last):
            raise InputError(
                f"line {table.index[at[-1]]}: the run with seed {row['seed']} {fault}. The file "
                f"is of another study, or cut short, or a spreadsheet has changed it. {_AGAIN}"
            )
        found[index] = spent[at], best[at]
        if last > spent[at[-1]]:
            found[index] = np.append(spent[at], last), np.append(best[at], best[at[-1]])
    if not found:
        raise InputError(f"it has none of these runs, so it is of another study. {_AGAIN}")
    return found


def _fault(spent: Ints, best: Floats, row: Mapping[Any, Any], last: int) -> str:
    """How a trace contradicts its row of runs.csv, or itself. `last` is the run's evaluations."""
    if last and (spent[0] != row["particles"] or spent[-1] > last):
        return (
            f"goes from evaluation {spent[0]:,} to {spent[-1]:,}, and in runs.csv from "
            f"{row['particles']:,} to {last:,}"
        )
    if not math.isclose(best[-1], row["best_value"], rel_tol=_ROUNDING):
        return f"ends at {best[-1]:.6g}, and in runs.csv at {row['best_value']:.6g}"
    if (spent[1:] == spent[:-1]).any():
        return "has an evaluation twice"
    worse = best[1:] < best[:-1] if row["maximize"] else best[1:] > best[:-1]
    return "has a best value that gets worse" * bool(worse.any())
