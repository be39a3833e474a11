"""A study's table, a row a run: made from outcomes, or read from a runs.csv."""

import math
from collections.abc import Iterable
from typing import Any

import pandas as pd

from sipso.engine.algorithms import ALGORITHMS
from sipso.errors import InputError, quoted
from sipso.options import OPTIONS, UPLOADED
from sipso.settings import Settings, contender_label
from sipso.studies.execute import Outcome
from sipso.text import decode, number, split_table

REQUIRED = ("function", "algorithm", "kc", "seed", "best_value", "steps_to_goal")
_SETTINGS = ("iterations", "particles", "shifted", "rotated", "include_self", "maximize")
COLUMNS = (*REQUIRED, "hubs", "goal", "dimensions", "network", *_SETTINGS)
MAX_BYTES, MAX_ROWS = 20_000_000, 100_000
# Spreadsheets translate TRUE and FALSE.
_TRUTH = dict.fromkeys(("wahr", "vrai", "verdadero", "vero", "waar", "verdadeiro"), "true")
_TRUTH |= dict.fromkeys(("falsch", "faux", "falso", "onwaar"), "false")


def run_key(settings: Settings) -> tuple[Any, ...]:
    """The first four columns, which tell a study's runs apart."""
    kc = settings.kc if ALGORITHMS[settings.algorithm].has_kc else None
    return settings.function, settings.algorithm, kc, settings.seed


def as_row(outcome: Outcome) -> tuple[Any, ...]:
    run = outcome.settings
    network = ALGORITHMS[run.algorithm].network or run.network
    return (
        *run_key(run),
        outcome.best_value,
        outcome.steps_to_goal,
        outcome.hubs,
        run.target if run.target is None else float(run.target),
        run.size,
        network if isinstance(network, str) else UPLOADED,
        *(getattr(run, name) for name in _SETTINGS),
    )


def as_line(row: Iterable[Any]) -> str:
    """No cell holds users' text, so none needs quotes. str keeps every bit of a float."""
    return ",".join("" if cell is None else str(cell).lower() for cell in row) + "\n"


def as_frame(rows: Iterable[tuple[Any, ...]]) -> pd.DataFrame:
    """With a `contender` column added, such as "SIPSO, kc = 5"."""
    frame = pd.DataFrame(list(rows), columns=COLUMNS, dtype=object)
    frame["contender"] = list(map(contender_label, frame["algorithm"], frame["kc"]))
    numbers = dict.fromkeys(("best_value", "steps_to_goal", "hubs", "goal", "iterations"), float)
    return frame.astype(numbers | {"seed": "int64"} | dict.fromkeys(_SETTINGS[2:], bool))


def _cell(name: str, text: str) -> Any:
    text = text.removeprefix("'")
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


def read_runs(data: bytes) -> pd.DataFrame:
    """A runs.csv as written, or as a spreadsheet saved it again."""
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
    for name in COLUMNS:
        if name in REQUIRED and name not in header:
            raise InputError(f"the column {name} is missing; runs.csv has {', '.join(REQUIRED)}")
        if header.count(name) > 1:
            raise InputError(f"the column {name} stands twice")

    rows: dict[tuple[Any, ...], tuple[Any, ...]] = {}
    known: dict[tuple[str, str], Any] = {}  # most cells repeat
    for line, cells in table[start + 1 :]:
        if cells == table[start].cells:
            continue
        try:
            if any(cells[len(header) :]):
                raise InputError("it has more cells than the header; is a decimal comma unquoted?")
            given = dict(zip(header, cells))
            pairs = [(name, given.get(name, "")) for name in COLUMNS]
            row = [known[p] if p in known else known.setdefault(p, _cell(*p)) for p in pairs]
            if not ALGORITHMS[row[1]].has_kc:
                row[2] = None
            elif row[2] is None:
                raise InputError("kc is empty, but sipso needs one")
            if tuple(row[:4]) in rows:
                raise InputError("its function, algorithm, kc and seed stand on an earlier line")
        except InputError as error:
            raise InputError(f"line {line}: {error}") from None
        rows[tuple(row[:4])] = tuple(row)
    if not rows:
        raise InputError("the file has a header but no runs")
    return as_frame(rows.values())
