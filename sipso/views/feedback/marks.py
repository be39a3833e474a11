"""The class's table: the ranking, with a row too for everyone who was not ranked."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from sipso.views.feedback.markup import counted, one_line, printable
from sipso.views.ranking import ranking_table
from sipso.views.tables import Table

_WIDTH, _LONGEST_NAME, _LONGEST_LEVEL = 100, 26, 16  # characters in a terminal
_NO_RUNS = "It has no runs."


@dataclass(frozen=True)
class Marked:
    """One row: a rule, or a hand-in that gave none."""

    name: str  # one word, the `algorithm` of its runs; safe in a file name
    student: str  # several rows may share one
    file: str  # "" if none
    source: str  # a digest of its text, or ""
    failure: str = ""  # why it is not ranked; it names the file and the line
    excerpt: str = ""  # the source line that failed, if known
    notices: tuple[str, ...] = ()
    printed: str = ""  # what its file printed
    player: dict[str, Any] | None = None  # from `player_data`


@dataclass(frozen=True)
class Standing:
    """A row of the table, with the hand-in that it came from. A built-in contender has none."""

    contender: str
    marked: Marked | None
    cells: dict[str, Any]  # of `Table.exact`

    @property
    def cause(self) -> str:
        """Why it is not ranked, or "" if it is."""
        return str(self.cells["cause"])

    @property
    def owes(self) -> bool:
        """Whether it owes its place to the centre."""
        return self.cells.get("owes_place_to_centre") is True


def marks_table(
    rows: Sequence[Marked], runs: pd.DataFrame, shifted: pd.DataFrame | None, reference: str | None
) -> Table:
    """The `ranking_table` with each row's student, file, source, notices and cause. After it come
    the rows that were not ranked, with no place. What is shown fits a terminal."""
    if len(runs):
        runs = runs[~runs["algorithm"].isin([row.name.lower() for row in rows if row.failure])]
    ranking = ranking_table(runs, reference, shifted) if len(runs) else _no_ranking()
    ranked = _hand_ins(rows, runs, list(ranking.exact.index))
    placed = {row.name for row in ranked if row}
    left = [row for row in rows if row.name not in placed]
    left.sort(key=lambda row: row.student.casefold())
    names = pd.Index([*ranking.exact.index, *(row.name for row in left)], name="contender")

    def longer(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.reset_index(drop=True).reindex(range(len(names))).set_axis(names)

    exact, everyone = (
        longer(ranking.exact),
        [row or Marked("", "", "", "") for row in ranked] + left,
    )
    exact.insert(0, "student", [one_line(row.student) for row in everyone])
    exact = exact.assign(
        level_with=exact["level_with"].fillna(""),
        file=[one_line(row.file) for row in everyone],
        source=[row.source for row in everyone],
        notices=[printable("\n".join(row.notices)) for row in everyone],
        cause=[""] * len(ranked) + [printable(row.failure or _NO_RUNS) for row in left],
    )
    shown = _for_a_terminal(longer(ranking.shown).fillna(""), exact, everyone)
    return Table(ranking.name, ranking.title, ranking.about, shown, exact)


def standings(rows: Sequence[Marked], runs: pd.DataFrame, table: Table) -> list[Standing]:
    """The rows of a `marks_table`, in its order."""
    names, cells = list(table.exact.index), table.exact.to_dict("records")
    return [
        Standing(name, row, {str(key): cell for key, cell in own.items()})
        for name, row, own in zip(names, _hand_ins(rows, runs, names), cells)
    ]


def algorithms_of(runs: pd.DataFrame) -> dict[str, str]:
    """Each contender's algorithm. A table with no runs may have no columns either."""
    return dict(zip(runs["contender"], runs["algorithm"])) if len(runs) else {}


def _hand_ins(rows: Sequence[Marked], runs: pd.DataFrame, names: list[str]) -> list[Marked | None]:
    algorithms = algorithms_of(runs)
    by_name = {row.name.lower(): row for row in rows}  # a runs.csv has its names in small letters
    return [by_name.get(algorithms.get(name, name).lower()) for name in names]


def _no_ranking() -> Table:
    exact = pd.DataFrame(columns=["place", "level_with", "mean_rank", "success", "reference"])
    shown = pd.DataFrame(columns=["place", "level with"])
    return Table("ranking", "Ranking", "No rule could be ranked.", shown, exact)


def _for_a_terminal(shown: pd.DataFrame, exact: pd.DataFrame, rows: list[Marked]) -> pd.DataFrame:
    """Rows named after their students, with a short note, and as many columns as fit."""
    owes = exact.get("owes_place_to_centre", [False] * len(exact))
    notes = [
        "not ranked" if cause else "; ".join(
            ["owes place to centre"] * (centre is True)
            + [counted(len(row.notices), "notice")] * bool(row.notices)
        )
        for row, cause, centre in zip(rows, exact["cause"], owes)
    ]  # fmt: skip
    shown = shown.assign(**{"level with": shown["level with"].map(_few_places)}, note=notes)
    if "shifted place" in shown:
        shown["shifted place"] = [cell.partition(":")[0] for cell in shown["shifted place"]]
    rows_of = Counter(exact["student"])
    is_class = len(rows_of.keys() - {""}) > 1
    names = [
        student if student and rows_of[student] == 1 and is_class else name
        for name, student in exact["student"].items()
    ]
    shown.index = pd.Index([_shortened(str(name)) for name in names], name="contender")

    kept = ["place", "level with", "centre ratio", *["note"] * any(notes)]
    spare = ["mean rank", "shifted place", "success rate"]
    functions = [name for name in shown.columns if name not in (*kept, *spare, "note")]
    for more in (functions, *([name] for name in spare)):
        wider = shown[[name for name in shown.columns if name in (*kept, *more)]]
        if max(map(len, wider.to_string().split("\n"))) <= _WIDTH:
            kept += more
    return shown[[name for name in shown.columns if name in kept]]


def _few_places(text: str) -> str:
    if len(text) <= _LONGEST_LEVEL:
        return text
    first, *_, last = text.replace(",", "").split()
    return f"some of {first} to {last}"


def _shortened(name: str) -> str:
    """Cut in the middle, as one student's rules differ at the end."""
    half = _LONGEST_NAME // 2
    return name if len(name) <= _LONGEST_NAME else f"{name[: half - 1]}…{name[-half:]}"
