"""A study's table, a row a run: made from outcomes, or read from a runs.csv."""

import math
import re
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import compress
from typing import Any

import pandas as pd

from sipso.engine.algorithms import ALGORITHMS, AUTO
from sipso.errors import InputError, quoted
from sipso.networks.generators import NETWORK_NAMES, SCALE_FREE
from sipso.runs.contenders import uses, write_value
from sipso.runs.labels import VARIABLE, differing, labels
from sipso.runs.options import OPTIONS, UPLOADED
from sipso.runs.settings import Settings
from sipso.studies.execute import Outcome
from sipso.text import decode, number, split_table

REQUIRED = ("function", "algorithm", "kc", "seed", "best_value", "steps_to_goal")
_SETTINGS = ("iterations", "particles", "shifted", "rotated", "include_self", "maximize")
COLUMNS = (*REQUIRED, "hubs", "goal", "dimensions", "network", *_SETTINGS)
LATER = tuple(name for name in VARIABLE if name not in COLUMNS)  # in a file, only those in use
SOURCE = "source"  # a digest of a rule's text or file. With this column, a rule need not be loaded.
CHOSEN = "auto_kc"  # the number that kc = auto chose, which may differ from seed to seed
FUNCTION_SOURCE = "function_source"  # the same for a function in Python
_ALL = (*COLUMNS, *LATER, SOURCE, FUNCTION_SOURCE, CHOSEN)
_SOURCE_OF = {"algorithm": SOURCE, "function": FUNCTION_SOURCE}
Row = tuple[Any, ...]
MAX_BYTES, MAX_ROWS = 20_000_000, 100_000
# Spreadsheets translate TRUE and FALSE.
_TRUTH = dict.fromkeys(("wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro"), "true")
_TRUTH |= dict.fromkeys(("falsch", "faux", "falso", "onwaar"), "false")


def as_row(outcome: Outcome) -> Row:
    run = outcome.settings
    network = run.method.network or run.network
    return (
        run.function,
        run.algorithm,
        run.kc if run.applies("kc") else None,
        run.seed,
        outcome.best_value,
        outcome.steps_to_goal,
        outcome.hubs,
        run.target if run.target is None else float(run.target),
        run.size,
        network if isinstance(network, str) else UPLOADED,
        *(getattr(run, name) for name in (*_SETTINGS, *LATER)),
        run.method.source,
        run.objective.digest if run.objective else "",
        run.resolved().kc if run.kc == AUTO else None,
    )


def planned_row(run: Settings) -> Row:
    return as_row(Outcome(run, 0.0, None, 0))


def columns_for(runs: Sequence[Settings]) -> tuple[str, ...]:
    used = [n for n in LATER if any(getattr(run, n) != OPTIONS[n].default for run in runs)]
    used += [SOURCE] * any(bool(run.method.source) for run in runs)
    used += [FUNCTION_SOURCE] * any(bool(run.objective) for run in runs)
    return *COLUMNS, *used, *[CHOSEN] * any(run.kc == AUTO for run in runs)


def run_uses(algorithm: str, network: str, name: str) -> bool:
    """Whether a run in a table uses a setting."""
    return uses(algorithm, name) and (name != "attachments" or network in ("", SCALE_FREE))


def _uses(row: Sequence[Any], name: str) -> bool:
    return run_uses(row[1], row[COLUMNS.index("network")], name)


def as_line(row: Row, columns: Sequence[str]) -> str:
    """Write a row as a CSV line. Rule names are one word, so no cell needs quotes, and `str` keeps
    every bit of a float."""
    cells = ["" if cell is None else str(cell).lower() for cell in row[: len(COLUMNS)]]
    for name in columns[len(COLUMNS) :]:
        text = cell = row[_ALL.index(name)]
        if name == CHOSEN:
            text = "" if cell is None else str(cell)
        elif name not in (SOURCE, FUNCTION_SOURCE):
            text = write_value(name, cell) if _uses(row, name) else ""
        cells.append(text.replace(":", " to "))  # a spreadsheet would take 0.9:0.4 for a time
    return ",".join(cells) + "\n"


def header_line(columns: Sequence[str]) -> str:
    return ",".join(columns) + "\n"


def _kind(row: Row) -> Row:
    """What the runs of one function and contender have in common."""
    return *row[:3], *row[8:-1]


def _traits(row: Row) -> dict[str, Any]:
    cells = dict(zip(_ALL, row))
    if cells["network"] not in ("", *NETWORK_NAMES):  # a file's own text never reaches a label
        cells["network"] = UPLOADED
    known = [name for name in VARIABLE if name in LATER or cells[name] not in (None, "")]
    used = [name for name in known if name == "kc" or _uses(row, name)]
    return {"algorithm": row[1]} | {name: cells[name] for name in used}


def varying(rows: Iterable[Row]) -> list[str]:
    """The settings, other than algorithm and kc, in which contenders on one function differ."""
    by_function: dict[str, list[dict[str, Any]]] = {}
    for row in {_kind(row): row for row in rows}.values():
        by_function.setdefault(row[0], []).append(_traits(row))
    found = {name for group in by_function.values() for name in differing(group)}
    return [name for name in VARIABLE if name in found]


def contender_names(rows: Sequence[Row]) -> list[str]:
    kinds = {_kind(row): row for row in rows}
    named = dict(zip(kinds, labels(list(map(_traits, kinds.values())), varying(kinds.values()))))
    return [named[_kind(row)] for row in rows]


def as_frame(rows: Iterable[Row], names: Sequence[str] | None = None) -> pd.DataFrame:
    """The rows as a table, with a `contender` column of `names`. By default these say what differs,
    like "SIPSO, kc = 5"."""
    listed = list(rows)
    frame = pd.DataFrame(listed, columns=_ALL, dtype=object)
    frame["contender"] = names or contender_names(listed)
    numbers = dict.fromkeys(("best_value", "steps_to_goal", "hubs", "goal", "iterations"), float)
    return frame.astype(numbers | {"seed": "int64"} | dict.fromkeys(_SETTINGS[2:], bool))


def _later_cell(name: str, text: str) -> Any:
    option = OPTIONS[name]
    if not text and option.default is not None:
        raise InputError(f"{name} is empty")
    if re.search(r":\d\d|\d\d:", re.sub(r"[.,]\d+", "", text)):
        raise InputError(
            f"{name} looks like a time: {quoted(text)}. Write a schedule as 0.9 to 0.4"
        )
    plain = re.sub(r"\s+to\s+", ":", text.lower()).replace(",", ".")
    return option.read(_TRUTH.get(plain, plain))


def _cell(name: str, text: str) -> Any:
    text = text.removeprefix("'")
    if name in LATER:
        return _later_cell(name, text)
    if text.lower() in ("", "na", "nan", "n/a", "none", "null", "-", "–") and name != "network":
        if name in ("function", "algorithm", "seed", "best_value"):
            raise InputError(f"{name} is empty")
        return OPTIONS[name].default if name in _SETTINGS[2:] else None
    if name in ("best_value", "goal"):
        value = float(text) if text.lower() in ("inf", "-inf") else number(text)
        if value is None:
            raise InputError(f"{name} must be a plain number; got {quoted(text)}")
        return value
    if name == "network":
        return text.lower()
    if name in _SETTINGS[2:]:
        return OPTIONS[name].read(_TRUTH.get(text.lower(), text))
    value = number(text)
    if value is not None and len(text.replace(",", ".").partition(".")[2]) == 3:
        raise InputError(f"{name} is ambiguous: {quoted(text)}. Save it without digit grouping")
    whole = int(value) if value is not None and math.isfinite(value) and value % 1 == 0 else text
    if name in OPTIONS:
        return OPTIONS[name].read(whole)
    if not isinstance(whole, int) or not 0 <= whole < 2**53:
        raise InputError(f"{name} must be a whole number from 0; got {quoted(text)}")
    return whole


def _own_name(cells: dict[str, str], column: str) -> str:
    name = cells.get(column, "").lower()
    if not re.fullmatch(r"\w[\w.]{0,400}", name):
        raise InputError(f"{column} must be a name, one word; got {quoted(name)}")
    return name


def read_runs(data: bytes) -> pd.DataFrame:
    """Read a runs.csv, as we wrote it or as a spreadsheet saved it again."""
    if len(data) > MAX_BYTES:
        raise InputError(f"a runs.csv may have at most {MAX_BYTES:,} bytes")
    if data.startswith(b"PK\x03\x04"):
        raise InputError("this is a workbook: save its sheet as CSV")
    text = decode(data)[0]
    if text.strip().count("\n") > MAX_ROWS + 10:
        raise InputError(f"a runs.csv may have at most {MAX_ROWS:,} rows")
    table = split_table(text)[0]
    heads = [["_".join(c.lower().replace("-", " ").split()) for c in r.cells] for r in table[:20]]
    start = max(range(len(heads)), key=lambda at: len({*heads[at]} & {*REQUIRED}), default=0)
    header = heads[start] if heads else []
    for name in _ALL:
        if name in REQUIRED and name not in header:
            raise InputError(f"the column {name} is missing; runs.csv has {', '.join(REQUIRED)}")
        if header.count(name) > 1:
            raise InputError(f"the column {name} stands twice")

    rows: dict[int, Row] = {}
    read = cache(_cell)  # most cells repeat
    for line, cells in table[start + 1 :]:
        if cells == table[start].cells:
            continue
        try:
            if any(cells[len(header) :]):
                raise InputError("it has more cells than the header; is a decimal comma unquoted?")
            given = dict(zip(header, cells))
            row = [
                _own_name(given, name) if name in _SOURCE_OF and given.get(_SOURCE_OF[name])
                else read(name, given.get(name, ""))
                for name in COLUMNS
            ]  # fmt: skip
            for name in LATER:
                stated = name in header and _uses(row, name)
                row.append(read(name, given.get(name, "")) if stated else OPTIONS[name].default)
            row += ["", "", read(CHOSEN, given.get(CHOSEN, ""))]
            built_in = ALGORITHMS.get(row[1])  # whether a user's rule had a kc, only its rows tell
            if built_in and not built_in.has_kc:
                row[2] = None
            elif built_in and row[2] is None:
                raise InputError("kc is empty, but sipso needs one")
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
        rows[line] = tuple(row)
    if not rows:
        raise InputError("the file has a header but no runs")
    frame = as_frame(rows.values())
    for line in compress(rows, frame.duplicated(["function", "contender", "seed"])):
        raise InputError(
            f"line {line}: its function, algorithm, kc, seed and settings stand on an earlier line"
        )
    return frame
