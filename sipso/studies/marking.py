"""What a study's folder keeps of its rules in Python, so that one hand-in can be marked alone.

Beside the manifest's sources, `marking/` has a record for each row, and every run's curve.
"""

import json
from collections import defaultdict
from collections.abc import Generator, Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sipso.engine.measures import BEST
from sipso.engine.python.algorithm import Traits
from sipso.loading.source import digest
from sipso.numerics.jit import Floats
from sipso.runs.rule_files import Entry, RuleFiles, unique, word
from sipso.studies.execute import Outcome, checkpoints
from sipso.studies.plan import Study
from sipso.studies.rows import as_line, as_row, columns_for
from sipso.studies.store import stored_rules, write_whole

FOLDER, _CURVES = "marking", "curves.txt"
Record = dict[str, Any]  # the fields of `views.feedback.Marked`, and the student's `number`


def read_records(folder: Path) -> dict[str, Record]:
    records = {}
    for path in sorted((folder / FOLDER).glob("*.json")):
        with suppress(OSError, ValueError, KeyError, TypeError):  # its rule is then tried again
            record = json.loads(path.read_bytes())
            records[record["name"]] = record
    return records


def write_records(folder: Path, records: Iterable[Record]) -> None:
    """Write these records, and remove any other."""
    (folder / FOLDER).mkdir(exist_ok=True)
    # By a digest, as Windows allows no file the name of a student called Aux or Con.
    paths = {folder / FOLDER / f"{digest(record['name'])}.json": record for record in records}
    for path, record in paths.items():
        write_whole(path, [json.dumps(record).encode()])
    for path in set((folder / FOLDER).glob("*.json")) - paths.keys():
        if len(path.stem) == len(digest("")):
            path.unlink()


def _stored_entries(folder: Path) -> dict[str, Entry]:
    """The folder's rows. Their sources are only ever compared, and never run."""
    records, entries = read_records(folder), {}
    for name, (source, words) in stored_rules(folder).items():
        traits = Traits("", "kc" in words, False, frozenset(words) & {"inertia", "c1", "c2"})
        student = source.file.partition("/")[0].removesuffix(".py")  # in a folder without records
        record = records.get(name, {"student": student, "number": ""})
        entries[name] = Entry(record["student"], record["number"], source, traits)
    for name, record in records.items():
        if not record["source"]:
            entries[name] = Entry(record["student"], record["number"], fault=record["failure"])
    return entries


def _same_student(one: Entry, other: Entry) -> bool:
    if one.number and other.number:
        return one.number == other.number
    return word(one.student) == word(other.student)


def _same_rule(entry: Entry, stored: Entry) -> bool:
    if not (entry.source and stored.source) or entry.source.function != stored.source.function:
        return False
    if stored.source.file == entry.origin and not (entry.number and stored.number):
        return True
    alike = Path(entry.source.file).name == Path(stored.source.file).name
    return alike and _same_student(entry, stored)


class Roll(NamedTuple):
    """The rules of a study, under the names that its folder has given them."""

    files: RuleFiles
    absent: frozenset[str] = frozenset()  # in the folder, and not loaded now
    changed: frozenset[str] = frozenset()  # new, corrected or withdrawn
    changes: tuple[str, ...] = ()  # a sentence for each student of those


def roll_for(loaded: RuleFiles, folder: Path, update: bool) -> Roll:
    """Match the loaded rules with those in the folder. With `update`, a loaded student's rules
    replace that student's stored ones, and the other students stay."""
    stored = _stored_entries(folder)
    if not stored and not update:
        return Roll(loaded)
    listed = {name: entry for name, entry in loaded.entries.items() if entry.is_listed}
    entries: dict[str, Entry] = {}
    for name, old in stored.items():
        if found := next((n for n, entry in listed.items() if _same_rule(entry, old)), None):
            entries[name] = listed.pop(found)
        elif not update and name in loaded.entries.keys() - listed.keys():
            entries[name] = loaded.entries[name]._replace(is_listed=True)
    here = [*entries.values(), *listed.values()]
    absent = {
        name: old
        for name, old in stored.items()
        if update and name not in entries and not any(_same_student(old, one) for one in here)
    }
    entries |= absent
    for name, entry in listed.items():
        if any(old.student == entry.student for old in absent.values()):  # a namesake
            entry = entry._replace(student=f"{entry.student} {entry.number}")
        if name in entries:
            name = f"{word(entry.student)}.{name}" if entry.source else name
        entries[unique(name, entries)] = entry
    for name, entry in entries.items():  # a student keeps the name that the folder knows
        for old in stored.values():
            if old.number and _same_student(old, entry):
                entries[name] = entry._replace(student=old.student, number=old.number)

    def made_by(entry: Entry | None) -> Any:
        return entry and entry.source and (entry.source.digest, entry.source.function)

    changed = {n for n in {*entries, *stored} if made_by(entries.get(n)) != made_by(stored.get(n))}
    in_order = {name: entries[name] for name in stored if name in entries} | entries
    unlisted = {name: entry for name, entry in loaded.entries.items() if not entry.is_listed}
    files = RuleFiles(in_order | {n: e for n, e in unlisted.items() if n not in in_order})
    if not update:
        return Roll(files)
    known = {entry.student for entry in stored.values()}
    students = sorted({(entries.get(name) or stored[name]).student for name in changed})
    said = (f"{'Replacing' if one in known else 'Adding'} {one}'s hand-in." for one in students)
    return Roll(files, frozenset(absent), frozenset(changed), tuple(said))


def keeping_curves(
    outcomes: Generator[Outcome, None, None], study: Study, folder: Path
) -> Generator[Outcome, None, None]:
    """Pass the outcomes on, and store their curves, each under a digest of its row."""
    columns = columns_for(study.cells)
    (folder / FOLDER).mkdir(exist_ok=True)
    with closing(outcomes), (folder / FOLDER / _CURVES).open("a", encoding="ascii") as file:
        for outcome in outcomes:
            run = outcome.settings
            if outcome.curves is not None and run.iterations == study.cells[0].iterations:
                values = " ".join(f"{run.sign * value:.6g}" for value in outcome.curves[:, BEST])
                key = digest(as_line(as_row(outcome), columns).strip())
                print(
                    f"\n{key} {values} .", end="", file=file, flush=True
                )  # whole if it has its dot
            yield outcome


def read_curves(folder: Path, study: Study, runs: pd.DataFrame) -> dict[tuple[str, str], Floats]:
    """The best values by function and contender, as [run, checkpoint], of all of runs.csv."""
    path, size = folder / FOLDER / _CURVES, len(checkpoints(study.cells[0].iterations))
    lines = map(str.split, path.read_text("ascii", "replace").split("\n") if path.exists() else ())
    kept = {line[0]: line[1:-1] for line in lines if len(line) == size + 2}
    rows, curves = (folder / "runs.csv").read_text("utf-8").splitlines()[1:], defaultdict(list)
    for row, function, contender in zip(rows, runs["function"], runs["contender"]):
        if values := kept.get(digest(row)):
            curves[function, contender].append(values)
    return {key: np.array(values, float) for key, values in curves.items()}
