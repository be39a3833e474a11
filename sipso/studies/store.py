"""A study's folder: manifest.json, and runs.csv, which grows as runs finish."""

import json
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

import sipso
from sipso.errors import InputError, quoted
from sipso.settings import Settings
from sipso.studies.execute import Outcome
from sipso.studies.plan import Study
from sipso.studies.rows import COLUMNS, as_line, as_row, run_key

FORMAT = 1
Executor = Callable[[Iterable[Settings]], Generator[Outcome, None, None]]


def write_whole(path: Path, content: Iterable[bytes]) -> None:
    """Readers see the old file or the new one, whenever the process dies."""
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
    return {"format": FORMAT, "runs": study.runs, "settings": shared, "cells": cells}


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
        if stored["format"] != FORMAT:
            raise InputError(
                f"{folder} has format {quoted(stored['format'])}, and this version reads {FORMAT}"
            )
        old, new = ({"runs": m["runs"], **m["settings"]} for m in (stored, wanted))
        cells = [sorted(sorted(cell.items()) for cell in m["cells"]) for m in (stored, wanted)]
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, AttributeError):
        raise InputError(f"{path} is not a study's manifest; choose another folder") from None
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
    """The system holds the lock, and so frees it however the process ends."""
    folder.mkdir(parents=True, exist_ok=True)
    try:
        lock = FileLock(folder / ".lock").acquire(blocking=False)
    except Timeout:
        raise InputError(f"another process is writing {folder}") from None
    with lock:
        yield


def _key(line: bytes) -> bytes:
    return b",".join(line.split(b",", 4)[:4])


def _run_key(settings: Settings) -> bytes:
    return as_line(run_key(settings))[:-1].encode()


def _stored(path: Path, study: Study) -> dict[bytes, bytes]:
    """The finished lines by key. A last line without its end was cut off, and is made again."""
    header, *lines = path.read_bytes().splitlines(keepends=True) or [b""]
    lines = [line for line in lines if line.endswith((b"\n", b"\r"))]
    cells = {_run_key(cell).rpartition(b",")[0]: cell for cell in study.cells}
    tails = {k: as_line(as_row(Outcome(c, 0, 0, 0))[7:]).encode() for k, c in cells.items()}

    def ours(line: bytes) -> bool:
        cell, _, seed = _key(line).rpartition(b",")
        whole = line.count(b",") == len(COLUMNS) - 1 and line.endswith(tails.get(cell, b"?"))
        return whole and seed.isdigit() and int(seed) in study.seeds

    if not as_line(COLUMNS).encode().startswith(header) or not all(map(ours, lines)):
        raise InputError(
            f"{path} was changed by another program, which may have rounded its numbers. "
            "Move it away to start afresh"
        )
    return {_key(line): line for line in lines}


def run_study(
    study: Study, folder: Path, execute: Executor, progress: Callable[[int], object] = bool
) -> int:
    """Make the runs that the folder lacks, and say how many that was."""
    check_folder(folder, study)  # before the lock, whose file would be a change
    with locked(folder):
        check_folder(folder, study)
        path, header = folder / "runs.csv", as_line(COLUMNS).encode()
        lines = _stored(path, study) if path.exists() else {}
        before = len(lines)
        if not (folder / "manifest.json").exists():
            manifest = _manifest(study) | {"version": sipso.__version__}
            write_whole(folder / "manifest.json", [json.dumps(manifest, indent=1).encode(), b"\n"])
        progress(before)
        if before < len(study):
            write_whole(path, [header, *lines.values()])
            missing = (run for run in study if _run_key(run) not in lines)
            with path.open("ab") as file, closing(execute(missing)) as outcomes:
                for outcome in outcomes:
                    line = as_line(as_row(outcome)).encode()
                    file.write(line)
                    file.flush()
                    lines[_key(line)] = line
                    progress(len(lines))
        # In the plan's order, so that the file does not depend on who finished first.
        prefixes = [_run_key(cell).rpartition(b",")[0] for cell in study.cells]
        keys = [b"%s,%d" % (prefix, seed) for prefix in prefixes for seed in study.seeds]
        if keys != list(lines):
            write_whole(path, [header, *(lines[key] for key in keys)])
    return len(study) - before
