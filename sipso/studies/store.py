"""A study's folder: manifest.json, and runs.csv, which grows as runs finish."""

import json
from collections.abc import Callable, Container, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import compress, product
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

import sipso
from sipso.engine.python.algorithm import source_of
from sipso.errors import InputError, quoted
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.studies.execute import Outcome
from sipso.studies.plan import Study
from sipso.studies.rows import (
    COLUMNS,
    as_line,
    as_row,
    columns_for,
    header_line,
    planned_row,
    varying,
)

FORMATS = (1, 2, 3)
Executor = Callable[[Iterable[Settings]], Generator[Outcome, None, None]]


def write_whole(path: Path, content: Iterable[bytes]) -> None:
    """Write a file atomically: readers see the old or the new one, even if the process dies."""
    draft = path.with_name(f".{path.name}.part")
    try:
        with draft.open("wb") as file:
            file.writelines(content)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _manifest(study: Study) -> dict[str, Any]:
    settings = [cell.as_text() for cell in study.cells]
    shared = {k: v for k, v in settings[0].items() if all(s.get(k) == v for s in settings)}
    cells = [{k: v for k, v in each.items() if k not in shared} for each in settings]
    # Format 1 has its fixed columns, and tells contenders apart by algorithm and kc alone.
    plain = columns_for(study.cells) == COLUMNS and not varying(map(planned_row, study.cells))
    manifest = {"format": 1 if plain else 2, "runs": study.runs, "settings": shared, "cells": cells}
    if not any(cell.method.source for cell in study.cells):
        return manifest
    # Format 3 adds users' rules: a typed one is among the settings, and one in Python stands here.
    found = {cell.algorithm: source for cell in study.cells if (source := source_of(cell.method))}
    rules = {name: {"file": one.file, "function": one.function} for name, one in found.items()}
    files = {source.file: source.text for source in found.values()}
    return manifest | {"format": 3, "rules": rules, "files": files}


def _edited_rules(stored: dict[str, Any], wanted: dict[str, Any]) -> list[str]:
    """The rule files whose text has changed. Renaming or moving a file is no change."""
    old, new = (
        {name: m["files"][rule["file"]] for name, rule in m.get("rules", {}).items()}
        for m in (stored, wanted)
    )
    names = [name for name in new if old.get(name, new[name]) != new[name]]
    return list(dict.fromkeys(wanted["rules"][name]["file"] for name in names))


def check_folder(folder: Path, study: Study) -> None:
    """Refuse a folder that holds anything but this study."""
    path = folder / "manifest.json"
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file, not a folder")
    if not path.exists():
        if (folder / "runs.csv").exists():
            raise InputError(f"{folder} has a runs.csv but no manifest.json; choose another folder")
        return
    try:
        stored, wanted = json.loads(path.read_bytes()), _manifest(study)
        if stored["format"] not in FORMATS:
            raise InputError(
                f"{folder} has format {quoted(stored['format'])}, and this version reads 1 to 3"
            )
        old, new = ({"runs": m["runs"], **m["settings"]} for m in (stored, wanted))
        cells = [sorted(sorted(cell.items()) for cell in m["cells"]) for m in (stored, wanted)]
        edited = _edited_rules(stored, wanted)
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is not a study's manifest; choose another folder") from None
    if edited:
        raise InputError(
            f"{folder} was made with another source of {', '.join(edited)}, which its "
            "manifest.json holds; choose another folder"
        )
    for name, option in OPTIONS.items():  # left out at its default, unless it is in the cells
        for settings, own in zip((old, new), cells):
            if option.omit_default and all(name not in dict(cell) for cell in own):
                settings.setdefault(name, option.write(option.default))
    differences = [
        f"{name} is {quoted(old[name])} there and {quoted(new[name])} here"
        for name in old
        if old[name] != new.get(name, old[name])
    ]
    if old != new or cells[0] != cells[1]:
        why = "; ".join(differences) or "its functions, algorithms, kc or settings differ"
        raise InputError(f"{folder} holds a different study ({why}); choose another folder")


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


def _key(line: bytes) -> Key:
    cells = line.split(b",", 7)
    return b",".join(cells[:3] + cells[7:]), b"".join(cells[3:4])


def _stored(path: Path, header: bytes, keys: Container[Key]) -> dict[Key, bytes]:
    """The finished lines by key. A last line that was cut off is left out, to be made again."""
    first, *lines = path.read_bytes().splitlines(keepends=True) or [b""]
    found = {_key(line): line for line in lines if line.endswith((b"\n", b"\r"))}
    if not header.startswith(first) or not all(key in keys for key in found):
        raise InputError(
            f"{path} was changed by another program, which may have rounded its numbers. "
            "Move it away to start afresh"
        )
    return found


def run_study(
    study: Study,
    folder: Path,
    execute: Executor,
    progress: Callable[[int], object] = bool,
    failed: Callable[[Outcome], object] = bool,
) -> int:
    """Make the runs that the folder lacks, and return how many. A failed run leaves no line."""
    check_folder(folder, study)  # before the lock, whose file would be a change
    with locked(folder):
        check_folder(folder, study)
        path, columns = folder / "runs.csv", columns_for(study.cells)
        header = header_line(columns).encode()
        kinds = [_key(as_line(planned_row(cell), columns).encode())[0] for cell in study.cells]
        seeds = [b"%d" % seed for seed in study.seeds]
        keys = dict.fromkeys(product(kinds, seeds))
        lines = _stored(path, header, keys) if path.exists() else {}
        before = len(lines)
        if not (folder / "manifest.json").exists():
            manifest = _manifest(study) | {"version": sipso.__version__}
            write_whole(folder / "manifest.json", [json.dumps(manifest, indent=1).encode(), b"\n"])
        progress(before)
        if before < len(study):
            write_whole(path, [header, *lines.values()])
            missing = compress(
                study, ((kind, seed) not in lines for seed in seeds for kind in kinds)
            )
            with path.open("ab") as file, closing(execute(missing)) as outcomes:
                for outcome in outcomes:
                    if outcome.failure:
                        failed(outcome)
                        continue
                    line = as_line(as_row(outcome), columns).encode()
                    file.write(line)
                    file.flush()
                    lines[_key(line)] = line
                    progress(len(lines))
        # In the plan's order, so that the file does not depend on who finished first.
        if (order := [key for key in keys if key in lines]) != list(lines):
            write_whole(path, [header, *(lines[key] for key in order)])
    return len(lines) - before
