"""A study of one or two settings as rows and columns: the best of each row, findings and a table.

A row holds the runs that differ in one setting alone, so only they are tested against each other.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from sipso.engine.algorithms import AUTO
from sipso.runs.labels import VARIABLE, setting_text, value_text
from sipso.runs.settings import contender_label, function_label
from sipso.slices import checkpoint
from sipso.studies.rows import CHOSEN, LATER, run_uses
from sipso.studies.statistics import (
    best_and_equals,
    in_one_unit,
    less_successful,
    losses,
    median_with_interval,
    not_worse,
    steps_or_more,
    summarise,
    unit,
)
from sipso.text import number
from sipso.views.axes import short
from sipso.views.findings import Finding, Namer, findings
from sipso.views.holds import Holds
from sipso.views.tables import Table, percent, value_writer

BEST, LEVEL = "best", "level"  # a cell's mark; the others have ""
SIGNS = {BEST: "*", LEVEL: "•"}  # LaTeX has both
CRITERIA = {"success": "success rate", "ert": "expected running time", "median": "final value"}
_WINS = {"ert": "Fastest", "success": "Succeeds most", "median": "Ends best"}
_KEYS = ["function", "contender"]
_UNUSED = "–"  # the column of a cell to which the setting does not apply


def _column_setting(varied: Sequence[str]) -> str:
    """The setting whose values are compared. Final values do not compare across problems."""
    last = ["network"] * ("attachments" in varied) + ["dimensions", "function"]
    return min(varied, key=lambda name: (name != "kc", name in last and 1 + last.index(name)))


def _text(name: str, value: Any) -> str:
    if name == "function":
        return function_label(value)
    if name == "algorithm":
        return contender_label(value, None)
    if name == "iterations" and not pd.isna(value):
        value = int(value)
    return "" if name == "kc" and value is None else value_text(name, value)


def _texts(cells: pd.DataFrame, name: str) -> list[str]:
    """Each cell's value of a setting, or "" where the setting does not apply."""
    rows = zip(cells["algorithm"], cells["network"], cells[name])
    return [
        _text(name, value) if name not in LATER or run_uses(algorithm, network, name) else ""
        for algorithm, network, value in rows
    ]


def auto_text(chosen: "pd.Series[Any]") -> str:
    """Like "auto (4 to 6)": the numbers that kc = auto chose, where they are known."""
    kcs = chosen.dropna()
    ends = " to ".join(f"{kc:.0f}" for kc in sorted({kcs.min(), kcs.max()}))
    return f"{AUTO} ({ends})" if len(kcs) else AUTO


def layout(runs: pd.DataFrame, varied: Sequence[str]) -> pd.DataFrame:
    """The `row` and `column` of each function and contender as text, in the order for showing.

    One that is not `compared` stands beside its row. Adaptive and auto kc do so beside fixed ones,
    except on a map, which has no place for them but a column.
    """
    cells = runs.drop_duplicates(_KEYS)
    names = ["function", "algorithm", *VARIABLE]
    texts = pd.DataFrame({name: _texts(cells, name) for name in names})
    across = _column_setting(varied)
    keys = list(dict.fromkeys(["function", "algorithm", "kc", *varied]))
    for name in VARIABLE:  # the contenders' own settings, but none that follows from another
        if (
            name not in keys
            and texts.duplicated(keys).sum() > texts.duplicated([*keys, name]).sum()
        ):
            keys.append(name)
    said = [name for name in keys if name != across and texts[name].nunique() > 1]
    rows = [
        ", ".join(
            cell[name] if name in names[:2] else f"{setting_text(name)} = {cell[name]}"
            for name in said
            if cell[name]
        )
        for cell in texts.to_dict("records")
    ]
    column = texts[across].replace("", _UNUSED).to_numpy()
    sizes = np.array([number(text) for text in column], dtype=float)
    found = cells[_KEYS].assign(row=rows, column=column, compared=across != "function")
    if across == "kc":
        fixed = ~np.isnan(sizes)
        found["compared"] = fixed if len(varied) == 1 and fixed.any() else column != _UNUSED
    return found.iloc[np.lexsort([sizes, pd.factorize(found["row"])[0]])].reset_index(drop=True)


def _marked(contenders: Any, best: Sequence[str], level: Sequence[str]) -> list[str]:
    return [BEST if one in best else LEVEL if one in level else "" for one in contenders]


def value_marks(runs: pd.DataFrame, contenders: Any) -> list[str]:
    """The contenders' marks by their best values, on one function. Equal medians share the best."""
    scores = losses(runs)
    medians = scores.groupby(runs["contender"], sort=False).median()
    first, equals = best_and_equals(runs, scores)
    return _marked(
        contenders, [first, *(c for c in equals if medians[c] == medians[first])], equals
    )


def _marks(runs: pd.DataFrame, cells: pd.DataFrame) -> dict[str, list[str]]:
    """For each criterion, which cells of one row are best, and which cannot be told from those."""
    checkpoint()
    names, found = cells["contender"], {name: [""] * len(cells) for name in CRITERIA}
    found["median"] = value_marks(runs, names)
    judged = runs[runs["steps_to_goal"] != 0]
    if cells["successes"].any():
        surest = list(names[cells["success"] == cells["success"].max()])
        level = set(judged["contender"]) - set(less_successful(judged))
        found["success"] = _marked(names, surest, list(level))
        first = str(names[cells["ert"].idxmin()])
        level = set(not_worse(judged, first, steps_or_more(judged))) & level
        found["ert"] = _marked(names, [first], list(level))
    return found


@dataclass(frozen=True)
class Exploration:
    runs: pd.DataFrame  # with time `in_one_unit`
    places: pd.DataFrame  # the `layout`, which may hold cells that have no run yet
    varied: Sequence[str]

    @property
    def across(self) -> str:
        return _column_setting(self.varied)

    @cached_property
    def rows(self) -> list[str]:
        return list(self.places["row"][self.places["compared"]].unique())

    @cached_property
    def columns(self) -> list[str]:
        texts = self.places["column"][self.places["compared"]].unique()
        return sorted(texts, key=lambda text: np.inf if (n := number(text)) is None else n)

    def values(self, row: str) -> dict[str, str]:
        """The column of each contender that is compared in a row."""
        own = self.places[self.places["compared"] & (self.places["row"] == row)]
        return dict(zip(own["contender"], own["column"]))

    def runs_of(self, row: str) -> pd.DataFrame:
        """The runs that are compared in a row."""
        function = self.places["function"][self.places["row"] == row].iloc[0]
        runs = self.runs
        return runs[(runs["function"] == function) & runs["contender"].isin(list(self.values(row)))]

    @cached_property
    def cells(self) -> pd.DataFrame:
        """The summary of each cell that has runs, with its place and a mark for each criterion."""
        summary = summarise(self.runs)
        # A median of the successes alone would flatter a cell that mostly fails.
        steps = self.runs["steps_to_goal"].to_numpy(float)
        steps = np.where(np.isnan(steps), np.inf, steps)
        at = self.runs.groupby(_KEYS, sort=False).indices
        own = (steps[at[key]] for key in zip(summary["function"], summary["contender"]))
        medians = np.array([median_with_interval(some[some > 0]) for some in own])
        summary[["steps", "steps_low", "steps_high"]] = np.where(medians < np.inf, medians, np.nan)
        cells = self.places.merge(summary, on=_KEYS)
        marks = {name: np.full(len(cells), "", dtype=object) for name in CRITERIA}
        for row, some in cells[cells["compared"]].groupby("row", sort=False):
            if len(some) > 1:
                for name, found in _marks(self.runs_of(str(row)), some).items():
                    marks[name][some.index] = found
        return cells.assign(**{f"{name}_mark": marks[name] for name in CRITERIA})

    def findings(self) -> list[Finding]:
        rows = [row for row in self.rows if len(self.values(row)) > 1]
        if len(rows) == 1 and self.runs_of(rows[0])["contender"].nunique() > 1:
            return findings(self.runs_of(rows[0]), self.across, self.values(rows[0]))
        return [self._over_rows(name) for name in _WINS if self.cells[f"{name}_mark"].any()]

    def _over_rows(self, criterion: str) -> Finding:
        named = Namer(self.across, dict(zip(self.columns, self.columns)))
        cells = self.cells.assign(mark=self.cells[f"{criterion}_mark"])
        rows = {
            str(row): dict(zip(own["column"], own["mark"]))
            for row, own in cells[cells["compared"]].groupby("row", sort=False)
            if own["mark"].any()
        }
        # A row that leaves a kc out has the same swarm at the one before, or at its first.
        marks = pd.DataFrame(list(rows.values()), columns=self.columns, dtype=object)
        if self.across == "kc":
            marks = marks.ffill(axis=1).bfill(axis=1)
        # Only a test puts a value out, and a cell that is missing has had none.
        always = [column for column in self.columns if not (marks[column] == "").any()]
        wins, seeds = _WINS[criterion], self.runs["seed"].nunique()
        if len(always) == len(self.columns):
            said = f"With {seeds} run{'s' * (seeds > 1)} each, no row shows a clear difference."
            return Finding(f"{wins}: no {named.noun} stands out", said)
        bests = "; ".join(
            f"{named.listed(c for c in own if own[c] == BEST)} at {row}"
            for row, own in rows.items()
        )
        said = f"The best {named.noun} is {bests}."
        where = "each row"
        if len(rows) < len(self.rows):
            where = f"{len(rows)} of {len(self.rows)} rows"
            said += " The other rows have no best."
        if not always:
            return Finding(f"{wins}: it depends on the row", said)
        return Finding(f"{wins} or level in {where}: {named(always)}", said)

    def table(self, shares: Mapping[tuple[str, str], float] | None = None) -> Table:
        """`shares` has the hubs' share of link ends, by function and contender."""
        cells, time = self.cells, unit(self.runs)
        named = ["function", "contender", "algorithm", "kc"]
        numbers = cells.drop(columns=[*named, "loss", "compared", "row", "column"])
        at = (
            self.runs.drop_duplicates(_KEYS)
            .set_index(_KEYS)
            .loc[list(map(tuple, cells[_KEYS].to_numpy()))]
        )
        own = {n: _texts(at, n) for n in self.varied if n not in (*named, "iterations")}
        exact = pd.concat([cells[named].assign(**own), numbers.assign(unit=time)], axis=1)

        def marked(name: str, texts: Any) -> list[str]:
            signs = (SIGNS.get(mark, "") for mark in cells[f"{name}_mark"])
            return [f"{text} {sign}".strip() for text, sign in zip(texts, signs)]

        columns = cells["column"].copy()
        if self.across == "kc":
            chosen = self.runs.groupby(_KEYS)[CHOSEN]
            for place in cells.index[columns == AUTO]:
                columns[place] = auto_text(chosen.get_group(tuple(cells.loc[place, _KEYS])))
        shown: dict[str, Any] = {setting_text(self.across): columns}
        if shares:
            exact["hub_share"] = [shares[key] for key in zip(cells["function"], cells["contender"])]
            shown["hubs' link ends"] = list(map(percent, exact["hub_share"]))
        medians = (value_writer(f)(value) for f, value in zip(cells["function"], cells["median"]))
        shown |= {
            "runs": cells["runs"].map(str),
            "success rate": marked("success", map(percent, cells["success"])),
            f"median {time}": cells["steps"].map(short),
            "expected running time": marked("ert", map(short, cells["ert"])),
            "median final value": marked("median", medians),
        }
        frame = pd.DataFrame(shown)
        frame = frame.set_index(cells["row"] if cells["row"].any() else frame.columns[0])
        about = (
            f"{SIGNS[BEST]} is the best, and {SIGNS[LEVEL]} is level with it: the runs show no "
            f"clear difference. The median {time} to the goal count a failure as slower than any "
            f"success. The expected running time is the {time} spent for each success."
        )
        title = f"Results by {' and '.join(map(setting_text, self.varied))}"
        return Table("exploration", title, about, frame, exact)


def exploration(runs: pd.DataFrame, varied: Sequence[str]) -> tuple[list[Finding], Table]:
    """Explore's findings and table, for runs as `read_runs` gives them and one or two settings."""
    found = Exploration(in_one_unit(runs), layout(runs, varied), varied)
    return found.findings(), found.table().holding(Holds(found.runs))
