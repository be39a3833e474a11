"""A study's folder: manifest.json, and runs.csv and any traces.csv, which grow as runs finish."""

import json
from collections import defaultdict
from collections.abc import Callable, Container, Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager
from functools import partial
from itertools import compress, product, starmap
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

import sipso
from sipso.engine.python.algorithm import source_of
from sipso.errors import InputError, quoted
from sipso.loading.source import Source, digest
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.studies.execute import Outcome, try_run
from sipso.studies.plan import Study
from sipso.studies.rows import (
    CHOSEN,
    COLUMNS,
    as_line,
    as_row,
    columns_for,
    header_line,
    planned_row,
    varying,
)
from sipso.studies.trace_store import TRACES, TraceStore

FORMATS = (1, 2, 3, 4)
_DAMAGE = (ValueError, KeyError, TypeError, AttributeError)
Executor = Callable[..., Generator[Outcome, None, None]]  # of runs, and perhaps a `job`


def write_whole(path: Path, content: Iterable[bytes]) -> None:
    """Write a file atomically: readers see the old or the new one, even if the process dies."""
    draft = path.with_name(f".{path.name}.part")
    try:
        with draft.open("wb") as file:
            file.writelines(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _write_if_new(path: Path, content: bytes) -> None:
    """A file that stays as it is may be open in a spreadsheet."""
    if not path.exists() or path.read_bytes() != content:
        write_whole(path, [content])


def _manifest(study: Study) -> dict[str, Any]:
    settings = [cell.as_text() for cell in study.cells]
    shared = {k: v for k, v in settings[0].items() if all(s.get(k) == v for s in settings)}
    cells = [{k: v for k, v in each.items() if k not in shared} for each in settings]
    # Format 1 has its fixed columns, and tells contenders apart by algorithm and kc alone.
    plain = columns_for(study.cells) == COLUMNS and not varying(map(planned_row, study.cells))
    manifest = {"format": 1 if plain else 2, "runs": study.runs, "settings": shared, "cells": cells}
    if not any(cell.method.source or cell.objective for cell in study.cells):
        return manifest
    files: dict[str, str] = {}

    def kept(file: str, text: str) -> str:
        key = file if files.get(file, text) == text else f"{digest(text)}/{file}"
        files[key] = text
        return key

    def listed(sources: dict[str, Source | None]) -> dict[str, Any]:
        return {
            name: {"file": kept(one.file, one.text), "function": one.function}
            | ({"imports": list(starmap(kept, one.imports))} if one.imports else {})
            for name, one in sources.items()
            if one
        }

    # Format 3 adds users' rules: a typed one is among the settings, and one in Python stands here.
    rules = listed({cell.algorithm: source_of(cell.method) for cell in study.cells})
    manifest |= {"format": 3, "rules": rules, "files": files}
    own = {cell.function: cell.objective.source for cell in study.cells if cell.objective}
    return manifest | {"format": 4, "problems": listed(own)} if own else manifest


def _sources(manifest: dict[str, Any], kind: str = "rules") -> dict[str, Source]:
    def source(file: str, function: str, imports: Iterable[str] = ()) -> Source:
        files = manifest["files"]
        return Source(file, files[file], function, tuple((one, files[one]) for one in imports))

    return {name: source(**rule) for name, rule in manifest.get(kind, {}).items()}


def _edited(before: dict[str, Source], now: dict[str, Source], changed: Container[str]) -> str:
    """The files whose text has changed. Renaming or moving a file is no change."""
    kept = [name for name in now if name in before and name not in changed]
    return ", ".join({now[n].file: 0 for n in kept if now[n].digest != before[n].digest})


def _cells(manifest: dict[str, Any], without: Container[str] = ()) -> list[dict[str, str]]:
    """Each cell with all its settings."""
    cells = (manifest["settings"] | cell for cell in manifest["cells"])
    return [cell for cell in cells if cell["algorithm"] not in without]


def stored_rules(folder: Path) -> dict[str, tuple[Source, set[str]]]:
    """A folder's rules in Python, each with the names of the settings that it was given."""
    try:
        manifest = json.loads((folder / "manifest.json").read_bytes())
        words = defaultdict[str, set[str]](set)
        for cell in _cells(manifest):
            words[cell["algorithm"]] |= cell.keys()
        return {name: (source, words[name]) for name, source in _sources(manifest).items()}
    except (OSError, *_DAMAGE):  # which `check_folder` reports
        return {}


def stored_thresholds(folder: Path) -> set[str]:
    """The values of kc in a folder's study, as text."""
    try:
        cells = _cells(json.loads((folder / "manifest.json").read_bytes()))
        return {cell["kc"] for cell in cells if "kc" in cell}
    except (OSError, *_DAMAGE):
        return set()


def _differences(old: list[dict[str, str]], new: list[dict[str, str]]) -> list[str]:
    """The settings that have one value in each of two studies' cells, and not the same."""
    defaults = {name: o.write(o.default) for name, o in OPTIONS.items() if o.omit_default}
    found = []
    for name in OPTIONS:
        there, here = ({c.get(name, defaults.get(name)) for c in m} - {None} for m in (old, new))
        if len(there) == len(here) == 1 and there != here:
            found.append(f"{name} is {quoted(*there)} there and {quoted(*here)} here")
    return found


def check_folder(folder: Path, study: Study, changed: Container[str] = ()) -> None:
    """Refuse a folder that holds anything but this study. The rules in `changed` may differ."""
    path = folder / "manifest.json"
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder")
    if not path.exists():
        for name in (name for name in ("runs.csv", TRACES) if (folder / name).exists()):
            raise InputError(f"{folder} has a {name} but no manifest.json; choose another folder")
        return
    try:
        stored, wanted = json.loads(path.read_bytes()), _manifest(study)
        if stored["format"] not in FORMATS:
            raise InputError(
                f"{folder} has format {quoted(stored['format'])}, and this version reads 1 to 4"
            )
        old, new = (_cells(manifest, changed) for manifest in (stored, wanted))
        before, now = _sources(stored), _sources(wanted)
        functions = _edited(_sources(stored, "problems"), _sources(wanted, "problems"), ())
        edited = functions or _edited(before, now, changed)
        runs = stored["runs"]
        ordered = [sorted(sorted(cell.items()) for cell in cells) for cells in (old, new)]
        differences = _differences(_cells(stored), _cells(wanted))
    except InputError:
        raise
    except _DAMAGE:
        raise InputError(f"{path} is not a study's manifest; choose another folder") from None
    if edited:
        raise InputError(
            f"{folder} was made with another source of {edited}, which its manifest.json holds; "
            "choose another folder" + ", or replace its runs with --update" * (not functions)
        )
    if runs != study.runs:
        differences.insert(0, f"runs is {quoted(runs)} there and {study.runs} here")
    if runs != study.runs or ordered[0] != ordered[1]:
        why = "; ".join(differences) or "its functions, algorithms, kc or settings differ"
        late = ", or add hand-ins with --update" * bool(not changed and before.keys() ^ now.keys())
        raise InputError(f"{folder} holds a different study ({why}); choose another folder{late}")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Lock a folder. The operating system holds the lock, and frees it however the process ends."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / ".lock").acquire(blocking=False)
    except Timeout:
        raise InputError(f"another process is writing {folder}") from None
    with lock:
        yield


Key = tuple[bytes, bytes]  # a line's settings, and its seed


def _key(line: bytes, columns: Sequence[str]) -> Key:
    settings = line.rpartition(b",")[0] if columns[-1] == CHOSEN else line  # that is the seed's
    cells = settings.split(b",", 7)
    return b",".join(cells[:3] + cells[7:]), b"".join(cells[3:4])


def _planned_key(run: Settings, columns: Sequence[str]) -> Key:
    return _key(as_line(planned_row(run), columns).encode(), columns)


def _stored(
    path: Path, columns: Sequence[str], keys: Container[Key], changed: Container[str]
) -> dict[Key, bytes]:
    """The finished lines by key. A last line that was cut off is left out, to be made again."""
    first, *lines = path.read_bytes().splitlines(keepends=True) or [b""]
    found = {_key(line, columns): line for line in lines if line.endswith((b"\n", b"\r"))}
    for key in [key for key in found if key not in keys]:
        if b"".join(key[0].split(b",")[1:2]).decode(errors="replace") in changed:
            del found[key]
    if not header_line(columns).encode().startswith(first) or not all(key in keys for key in found):
        raise InputError(
            f"{path} was changed by another program, which may have rounded its numbers. "
            "Move it away to start afresh"
        )
    return found


def check_repeats(folder: Path, study: Study, runs: Iterable[Settings]) -> None:
    """Refuse a folder in which one of these runs ended otherwise than it does now. This is for
    callables, as no text of theirs could show that they have changed."""
    check_folder(folder, study)
    path, columns = folder / "runs.csv", columns_for(study.cells)
    wanted = {_planned_key(run, columns): run for run in runs}
    if not wanted or not path.exists():
        return
    with path.open("rb") as file:
        stored = [line for line in file if line.endswith(b"\n") and _key(line, columns) in wanted]
    for line in stored:
        outcome = try_run(run := wanted[_key(line, columns)])
        if outcome.failure:
            raise InputError(outcome.failure)
        if as_line(as_row(outcome), columns).encode() != line:
            raise InputError(
                f"{folder} holds another result of {run.algorithm} on {run.function} with seed "
                f"{run.seed}, so a function or rule has changed, or draws its own random numbers; "
                "choose another folder"
            )


def _put_in_order(traces: TraceStore | None) -> None:
    if traces and not traces.is_in_order:
        write_whole(traces.path, traces.in_order())


def run_study(
    study: Study,
    folder: Path,
    execute: Executor,
    progress: Callable[[int], object] = bool,
    failed: Callable[[Outcome], object] = bool,
    left_out: Container[str] = (),
    changed: Container[str] = (),
    traces: bool = False,
) -> int:
    """Make the runs that the folder lacks, and return how many. A failed run leaves no line.

    No run is made of an algorithm in `left_out`, which may grow meanwhile. The rules in `changed`
    may be new or gone, or have another source than the folder's, whose lines are then dropped.
    With `traces`, or in a folder that has some, a run without its trace is made again.
    """
    check_folder(folder, study, changed)  # before the lock, whose file would be a change
    with locked(folder):
        check_folder(folder, study, changed)
        path, columns = folder / "runs.csv", columns_for(study.cells)
        header = header_line(columns).encode()
        kinds = [_planned_key(cell, columns)[0] for cell in study.cells]
        seeds = [b"%d" % seed for seed in study.seeds]
        keys = dict.fromkeys(product(kinds, seeds))
        lines = _stored(path, columns, keys, changed) if path.exists() else {}
        before, kept = len(lines), None
        if traces or (folder / TRACES).exists():
            kept = TraceStore(folder / TRACES, study, list(keys))
            kept.scan(lines)
            execute = partial(execute, job=partial(try_run, trace=True))
        if path.exists():  # first, so that no manifest stands beside lines that it does not explain
            _write_if_new(path, header + b"".join(lines.values()))
        if changed or not (folder / "manifest.json").exists():
            manifest = _manifest(study) | {"version": sipso.__version__}
            _write_if_new(folder / "manifest.json", json.dumps(manifest, indent=1).encode() + b"\n")
        if not path.exists():
            write_whole(path, [header])
        _put_in_order(kept)
        done = kept.places if kept else lines
        progress(len(done))

        def wanted() -> Iterator[bool]:
            names = [cell.algorithm for cell in study.cells]
            for seed, (kind, name) in product(seeds, zip(kinds, names)):
                yield (kind, seed) not in done and name not in left_out

        twice = False
        if any(wanted()):
            missing = compress(study, wanted())
            with path.open("ab") as file, ExitStack() as stack:
                traced = stack.enter_context(kept.path.open("ab")) if kept else file
                for outcome in stack.enter_context(closing(execute(missing))):
                    if outcome.failure:
                        failed(outcome)
                        continue
                    line = as_line(as_row(outcome), columns).encode()
                    if lines.get(key := _key(line, columns)) != line:
                        twice |= key in lines  # a rule that does not repeat, run for its trace
                        file.write(line)
                        file.flush()
                        lines[key] = line
                    if kept:
                        kept.append(traced, key, outcome)
                    progress(len(done))
        # In the plan's order, so that the file does not depend on who finished first.
        if (order := [key for key in keys if key in lines]) != list(lines) or twice:
            write_whole(path, [header, *(lines[key] for key in order)])
        _put_in_order(kept)
    return len(lines) - before
