"""The end of `sipso study`: what the runs show, in the terminal and as files."""

import shutil
import sys
import textwrap
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from itertools import zip_longest
from pathlib import Path

import click
import pandas as pd

from sipso.cli.flags import note
from sipso.studies.plan import Study
from sipso.studies.rows import MAX_BYTES, MAX_ROWS, read_runs
from sipso.studies.statistics import against, in_one_unit, summarise, unit
from sipso.studies.store import locked, write_whole
from sipso.views.exploration import BEST, SIGNS, exploration
from sipso.views.findings import Finding
from sipso.views.holds import Holds, auto_choice
from sipso.views.ranking import ranking_table
from sipso.views.tables import Table, criteria_table, tests_table

MAX_CELLS, MAX_RANKED = 1_000, 40  # functions × contenders, and contenders tested pair by pair
_SHOWN = 40  # rows of a table in the terminal
_ASCII = {"★": "*", "●": "o", "−": "-", "–": "-", "→": "->", "∞": "inf", "×": "x"}


def save(path: Path, content: bytes) -> Path:
    """Write a file or, if another program holds it, one beside it."""
    path.parent.mkdir(exist_ok=True)
    for number in range(1, 10):
        beside = path.with_stem(f"{path.stem}-{number}") if number > 1 else path
        with suppress(PermissionError, IsADirectoryError):
            write_whole(beside, [content])
            if number > 1:
                note(f"{path} is open in another program, and is out of date. See {beside.name}.")
            return beside
    write_whole(path, [content])
    return path


def report(plan: Study, varied: Sequence[str], folder: Path, lost: Container[str] = ()) -> None:
    """Print and write what a folder's runs show, without the functions and rules in `lost`."""
    if len(plan.cells) > MAX_CELLS:
        note(f"No table is made, as it would have over {MAX_CELLS:,} rows.")
        return
    with locked(folder):
        lines, seeds = _first_seeds(plan, folder / "runs.csv", lost)
        if len(lines) < 2:
            return
        runs = read_runs(b"".join(lines))
        found, tables = _results(runs, varied)
        formula = next((cell.formula for cell in plan.cells if cell.is_typed), "")
        if seeds < plan.runs:
            _say(f"\nWhat follows is of the first {seeds:,} of the {plan.runs:,} seeds.")
        if chosen := auto_choice(runs):
            _say(f"\nOn these seeds' networks, {chosen}.")
        for headline, detail in found:
            _say(f"\n{headline}\n" + _wrapped(textwrap.shorten(detail, 700), "  "))
        for table in (one.holding(Holds(runs, formula)) for one in tables):
            _show(table)
            files = {".csv": table.csv(), ".tex": table.latex().encode()}
            path, other = (save(folder / (table.name + end), data) for end, data in files.items())
            _say(f"{path} holds the whole table, and {other.name} has it as LaTeX.")


def _first_seeds(plan: Study, path: Path, lost: Container[str]) -> tuple[list[bytes], int]:
    """The lines of as many seeds as `read_runs` takes, and the number of those seeds."""
    fitting = int(0.9 * MAX_BYTES / path.stat().st_size * plan.runs)
    seeds = plan.seeds[: min(MAX_ROWS // len(plan.cells), fitting)]
    with path.open("rb") as file:
        lines = [file.readline()]
        for line in file:
            function, algorithm, _, seed, _ = line.decode().split(",", 4)
            if int(seed) in seeds and function not in lost and algorithm not in lost:
                lines.append(line)
    return lines, len(seeds)


def _results(runs: pd.DataFrame, varied: Sequence[str]) -> tuple[list[Finding], list[Table]]:
    """Explore's findings and table, or Compare's tables if nothing is varied."""
    if set(varied) - {"function"}:
        found, table = exploration(runs, varied)
        return found, [table]
    runs = in_one_unit(runs)
    names, tables = runs["contender"].unique(), [criteria_table(summarise(runs), unit(runs))]
    if len(names) == 2:
        tables.append(tests_table(against(runs, names[0]), names[0]))
    elif 2 < len(names) <= MAX_RANKED:
        tables.append(ranking_table(runs))
    return [], tables


def _show(table: Table) -> None:
    cells, part = table.shown, ""
    if len(cells) > _SHOWN:
        best = cells[cells.map(lambda cell: SIGNS[BEST] in str(cell)).any(axis=1)]
        kept = (best if len(best) else cells).head(_SHOWN)
        marked = f", all with a {SIGNS[BEST]}" * bool(len(best))
        cells, part = kept, f" ({len(kept)} of {len(cells):,} rows{marked})"
    _say(
        f"\n{table.title}{part}\n\n" + "\n\n".join(_blocks(cells)) + f"\n\n{_wrapped(table.about)}"
    )


def _width() -> int:
    return shutil.get_terminal_size((120, 0)).columns - 1


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(text, min(_width(), 100), initial_indent=indent, subsequent_indent=indent)


def _blocks(cells: pd.DataFrame) -> Iterator[str]:
    """A table as text. Columns that do not fit the terminal go on in another block."""
    named = [(cells.index.name or "", cells.index), *cells.items()]
    columns: list[tuple[list[str], int]] = []
    for name, values in named:
        texts = [_printable(str(value)) for value in values]
        width = max(map(len, [*texts, *str(name).split(), " " * 7 * bool(columns)]))
        head = textwrap.wrap(_printable(str(name)), width)
        width = max(map(len, [*head, *texts]))
        columns.append(([*head, "-" * width, *texts], width))
    keys = 1 if cells.index.is_unique else 2  # the columns that name a row, in every block
    first, rest = columns[:keys], columns[keys:]
    while rest:
        block = [*first, rest.pop(0)]
        while rest and sum(width + 2 for _, width in (*block, rest[0])) - 2 <= _width():
            block.append(rest.pop(0))
        rows = zip_longest(*(reversed(texts) for texts, _ in block), fillvalue="")
        lines = ["  ".join(c.ljust(w) for c, (_, w) in zip(row, block)).rstrip() for row in rows]
        yield "\n".join(reversed(lines))


def _printable(text: str) -> str:
    """Plain signs where the output's code page lacks ours, which would all become "?"."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    lacking = {ord(c): plain for c, plain in _ASCII.items() if not c.encode(encoding, "ignore")}
    return text.translate(lacking)


def _say(text: str) -> None:
    click.echo(_printable(text))
