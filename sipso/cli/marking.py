"""A study of users' rules: try each, run those that fly, rank them, and write the feedback."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import asdict, fields, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

import click
import pandas as pd

from sipso.cli.flags import note
from sipso.cli.results import save
from sipso.errors import InputError
from sipso.runs.algorithms import any_algorithm
from sipso.runs.guard import trial
from sipso.runs.settings import Settings
from sipso.studies import marking
from sipso.studies.centre import shifted_twin
from sipso.studies.execute import Outcome, checkpoints, on_threads, try_run
from sipso.studies.plan import Study
from sipso.studies.rows import MAX_ROWS, read_runs
from sipso.studies.store import check_folder, locked, run_study, stored_rules
from sipso.views.feedback import Marked, feedback_files, marks_table, player_data
from sipso.views.player.export import GENERATOR
from sipso.views.ranking import ranking_table
from sipso.views.tables import Table

SHIFTED = "shifted"  # the folder of the same study with the optimum moved


class Marking:
    def __init__(self, plan: Study, roll: marking.Roll, folder: Path) -> None:
        self.plan, self.roll, self.folder, self.twin = plan, roll, folder, shifted_twin(plan)
        self.first: dict[str, Settings] = {}  # run of each rule in Python
        for cell in plan.cells:
            if cell.outside:
                self.first.setdefault(cell.algorithm, cell)
        self.records = marking.read_records(folder)
        self.rows: dict[str, Marked] = {}
        self.left_out = set(roll.absent)

    def run(self, execute: Any, bar: Any, workers: int, traces: bool) -> int:
        """Make the runs that the folder lacks, and return how many of the study's own."""
        plan, folder, changed = self.plan, self.folder, self.roll.changed
        check_folder(folder, plan, changed)
        for line in self.roll.changes:
            note(line)
        self._try_all(bar, workers)

        def with_curves(runs: Iterable[Settings], job: Any = try_run) -> Any:
            outcomes = execute(runs, job=partial(job, curves=True))
            return marking.keeping_curves(outcomes, plan, folder)

        def make(study: Study, place: Path, title: str, how: Any, changed: Any) -> int:
            lost = {name for name, row in self.rows.items() if row.failure}
            total = study.runs * sum(cell.algorithm not in lost for cell in study.cells)
            progress = bar(title, total)
            return run_study(
                study, place, how, lambda done: progress(min(done, total)), self._fail,
                self.left_out, changed, traces and study is plan,
            )  # fmt: skip

        drawn = self.first and len(plan) <= MAX_ROWS
        made = make(plan, folder, "runs", with_curves if drawn else execute, changed)
        if self.twin:  # it follows the study, even if an update was interrupted between the two
            rules = {*self.first, *stored_rules(folder / SHIFTED)}
            make(self.twin, folder / SHIFTED, SHIFTED, execute, rules)
        self._film_all(bar, workers)
        return made

    def _try_all(self, bar: Any, workers: int) -> None:
        loaded = {n: run for n, run in self.first.items() if n not in self.roll.absent}
        trials = _each(loaded, trial, bar("rules", len(loaded)) if loaded else bool, workers)
        for name, entry in self.roll.files.entries.items():
            source, record = entry.source, self.records.get(name, {})
            if source and name not in self.first:
                continue
            row = Marked(
                name, entry.student, source.file if source else entry.origin,
                source.digest if source else "", entry.fault, printed=entry.printed,
            )  # fmt: skip
            if name in self.roll.absent and record:
                row = Marked(**{one.name: record[one.name] for one in fields(Marked)})
                row = replace(row, notices=tuple(row.notices))
            elif name in trials:
                tried = trials[name]
                row = replace(
                    row, notices=(*tried.notices, *entry.notices),
                    printed=entry.printed + tried.printed,
                    player=record.get("player") if record.get("source") == row.source else None,
                )  # fmt: skip
            self.rows[name] = row
            if name in trials and trials[name].failure:
                self._fail(Outcome.failed(loaded[name], trials[name].failure))

    def _fail(self, outcome: Outcome) -> None:
        """Keep a rule's first failure, and make no more of its runs."""
        name = outcome.settings.algorithm
        source = self.roll.files.entries[name].source
        if name not in self.left_out and source:
            excerpt = source.excerpt(outcome.failure)
            self.rows[name] = replace(self.rows[name], failure=outcome.failure, excerpt=excerpt)
        self.left_out.add(name)

    def _film_all(self, bar: Any, workers: int) -> None:
        runs = {
            name: run
            for name, run in self.first.items()
            if name not in self.left_out and not self.rows[name].player
        }
        for name, player in _each(
            runs, _film, bar("pages", len(runs)) if runs else bool, workers
        ).items():
            self.rows[name] = replace(self.rows[name], player=player)

    def _ranked_runs(self, study: Study, runs: pd.DataFrame) -> pd.DataFrame:
        """The runs of the contenders that have all of theirs."""
        wanted, held = Counter(cell.algorithm for cell in study.cells), Counter(runs["algorithm"])
        for name, row in self.rows.items():
            if not row.failure and held[name] < wanted[name] * study.runs:
                unfinished = "Its runs were interrupted. Give its hand-in again, with --update."
                self.rows[name] = replace(row, failure=unfinished)
        return runs[~runs["algorithm"].isin([n for n, row in self.rows.items() if row.failure])]

    def report(self) -> None:
        """Print and write the ranking. Then raise an error that names whoever is not in it."""
        with locked(self.folder):
            try:
                self._rank()
            except InputError as error:
                note(f"No ranking is made: {error}.")
        for row in self.rows.values():
            for notice in row.notices:
                note(f"{row.name}: {notice}")
        lost = [row for row in self.rows.values() if row.failure]
        if lost:
            lines = (f"  {row.student}: {row.failure}" for row in lost)
            raise InputError("\n".join([f"{len(lost):,} not ranked:", *lines]))

    def _rank(self) -> None:
        every = _read(self.folder)
        runs = self._ranked_runs(self.plan, every)
        shifted = self.twin and self._ranked_runs(self.twin, _read(self.folder / SHIFTED))
        algorithms = dict(zip(runs["contender"], runs["algorithm"]))
        ours = [one for one, name in algorithms.items() if any_algorithm(name).is_sipso]
        reference, rows = ours[0] if len(ours) == 1 else None, list(self.rows.values())
        if not rows:
            if len(algorithms) > 1:
                self._show(ranking_table(runs, reference, shifted))
            return
        entries = self.roll.files.entries
        records = (asdict(row) | {"number": entries[row.name].number} for row in rows)
        marking.write_records(self.folder, records)
        self._show(table := marks_table(rows, runs, shifted, reference))
        curves = marking.read_curves(self.folder, self.plan, every)
        at = checkpoints(self.plan.cells[0].iterations)
        files = feedback_files(rows, runs, shifted, reference, curves, at, table)
        written = {save(self.folder / path, content) for path, content in files}
        for old in set((self.folder / "feedback").glob("*.html")) - written:
            with suppress(OSError):  # a page of ours whose student has left, or has another name
                if GENERATOR.encode() in old.read_bytes()[:500]:
                    old.unlink()
        click.echo(
            f"{self.folder / 'overview.html'} is the overview, also as overview.xlsx. "
            f"{self.folder / 'feedback'} has a page for each student."
        )

    def _show(self, table: Table) -> None:
        shown = table.shown.rename_axis(None).to_string()
        click.echo(f"\n{shown}\n\n{click.wrap_text(table.about, 100)}")
        path = save(self.folder / "ranking.csv", table.csv())
        save(self.folder / "ranking.tex", table.latex().encode())
        click.echo(f"{path} holds this table, with each test's p and effect.")


T = TypeVar("T")


def _each(
    runs: dict[str, Settings], work: Callable[[Settings], T], progress: Any, workers: int
) -> dict[str, T]:
    """Do some work on a run of each rule, side by side."""
    found: dict[str, T] = {}
    for name, made in on_threads(runs.values(), workers, lambda run: (run.algorithm, work(run)), 0):
        found[name] = made
        progress(len(found))
    return found


def _film(run: Settings) -> dict[str, Any] | None:
    """The run for a student's page, which does without if it is too large for one."""
    with suppress(InputError):
        return player_data(run)
    return None


def _read(folder: Path) -> pd.DataFrame:
    data = (folder / "runs.csv").read_bytes()
    if data.count(b"\n") < 2:  # every rule has failed
        return pd.DataFrame(columns=["function", "algorithm", "contender"])
    return read_runs(data)
