"""Who handed in which Python files: a file, a folder or a zip, read as text and never run."""

import os
import re
import time
from collections import Counter, defaultdict
from contextlib import ExitStack, suppress
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from sipso.errors import InputError
from sipso.runs.archives import Entry, Parts, folder_entries, tidy, zip_entries
from sipso.runs.platforms import by_person
from sipso.runs.student_files import READ, StudentFiles, imported, is_private, is_work

MAX_HAND_INS = 2_000
MAX_CLASS_BYTES = 500_000_000  # of code
SETTLED_SECONDS = 3.0  # some disks tell a file's time only to two seconds

_DOCUMENT = re.compile(r"\.(pdf|docx?|odt|rtf|pages|pptx?|zip|m|mlx|java|cpp|jl)$", re.I)
_OUTPUT = re.compile(r"(data|dataset|doc|fig|figure|image|out|output|paper|plot|result)s?", re.I)


class Script(NamedTuple):
    """A Python file, or a notebook's code."""

    file: str  # without a course platform's additions, like "Ada Lovelace/src/pso.py"
    text: str
    origin: str  # its path below the folder that was given, or its name; "" if from a zip


class HandIn(NamedTuple):
    student: str  # unique in a download
    scripts: tuple[Script, ...]  # those that may hold a rule
    importable: tuple[Script, ...]  # all that those may import, themselves included
    faults: tuple[str, ...] = ()  # of files that could not be read; or why there is no script
    from_platform: bool = False  # whether Moodle or Canvas named the student
    number: str = ""  # the student's on that platform


class _Pile(NamedTuple):
    """The entries of one student, not yet read."""

    name: str
    full_name: str  # for when another has the same name
    entries: list[Entry]
    path: Parts = ()  # of the file or folder, unless a platform named the student
    number: str = ""


def _unwrapped(entries: list[Entry], stem: str) -> list[Entry]:
    """A zip's entries without the folder that was zipped, unless it may be the only student's."""
    tops = {entry.parts[0] for entry in entries}
    inside = {entry.parts[1] for entry in entries if entry.parts[1:]}
    if len(tops) != 1 or not inside or "__init__.py" in inside:
        return entries
    if len(inside) == 1 and tops != {stem}:
        return entries
    return [entry._replace(parts=entry.parts[1:]) for entry in entries if entry.parts[1:]]


def _with_downloads(entries: list[Entry], stack: ExitStack) -> list[Entry]:
    """A folder's entries. A platform's zip among them gives way to what it holds."""
    found = []
    for entry in by_person(entries).others:
        if entry.suffix == ".zip" and isinstance(entry.source, Path):
            with suppress(InputError), ExitStack() as trial:
                archive, inner = zip_entries(entry.source)
                trial.enter_context(archive)
                if not is_private(entry.origin) and by_person(inner).people:
                    stack.enter_context(trial.pop_all())
                    entries = [other for other in entries if other is not entry]
                    found += inner
    return entries + found


def _piles(entries: list[Entry]) -> list[_Pile]:
    people, others, wrappers = by_person(entries)
    piles = []
    for (name, number), own in people.items():
        full_name = f"{name} {number}".strip()
        shown = full_name if name in ("Participant", "") else name
        piles.append(_Pile(shown, full_name, own, number=number))
    plain: dict[Parts, list[Entry]] = defaultdict(list)
    for entry in others:
        depth = max((n for n in range(len(entry.parts)) if entry.parts[:n] in wrappers), default=0)
        if entry.source and (entry.parts[depth + 1 :] or is_work(entry)):
            plain[entry.parts[: depth + 1]].append(entry)
    for path, own in plain.items():
        name = tidy(path[-1])
        stem = os.path.splitext(name)[0] if own[0].parts == path else name
        stem = re.sub(r"(?i)\.(py|ipynb|tar)$", "", stem)
        # A study's folder, or one of data and figures, is nobody's report.
        names = [entry.parts[-1] for entry in own]
        is_output = "manifest.json" in names or _OUTPUT.fullmatch(stem)
        if any(entry.suffix in (".py", ".ipynb") for entry in own) or (
            not is_output and (any(map(is_work, own)) or any(map(_DOCUMENT.search, names)))
        ):
            piles.append(_Pile(stem, name, own, path))
    return sorted(piles, key=_order)


def _order(pile: _Pile) -> str:
    return "/".join(pile.entries[0].parts) if pile.path else pile.full_name.casefold()


def _students(piles: list[_Pile]) -> list[str]:
    """A name for each pile. No two are the same, in capitals or not."""
    counts, taken, students = Counter(pile.name.casefold() for pile in piles), set(), []
    for pile in piles:
        student = name = pile.name if counts[pile.name.casefold()] == 1 else pile.full_name
        number = 1
        while student.casefold() in taken:
            student = f"{name} ({(number := number + 1)})"
        taken.add(student.casefold())
        students.append(student)
    return students


def _hand_in(student: str, pile: _Pile) -> HandIn:
    entries, prefix = pile.entries, "" if pile.path else f"{student}/"
    if pile.path and entries[0].parts == pile.path and entries[0].suffix == ".zip":
        entries, prefix = [entries[0]._replace(parts=pile.path[-1:])], f"{student}/"
    files = StudentFiles(entries, prefix)
    every = {path: Script(prefix + path, *value) for path, value in files.texts.items()}
    scripts = tuple(script for path, script in every.items() if not is_private(path))
    faults = tuple(files.faults)
    if not scripts and not faults:
        if every and pile.path:  # helpers of the files beside it
            return HandIn(student, (), tuple(every.values()))
        names = [*every, *files.unread]
        listed = ", ".join(names[:5]) + (f" and {len(names) - 5} more" if names[5:] else "")
        fault = f"only {listed}" if names else "and no other file"
        if every:
            faults = (f"{student} handed in {fault}: a rule's file must not start with _",)
        else:
            faults = (f"{student} handed in no .py file or notebook, {fault}",)
    return HandIn(student, scripts, tuple(every.values()), faults, not pile.path, pile.number)


def _sharing(read: list[tuple[_Pile, HandIn]]) -> list[HandIn]:
    """Let each loose file import the scripts and packages beside it."""
    beside: dict[Parts, dict[str, Script]] = defaultdict(dict)
    for pile, hand_in in read:
        path, own = "/".join(pile.path), {script.file: script for script in hand_in.importable}
        if pile.path and (f"{path}/__init__.py" in own or path.lower().endswith(".py")):
            beside[pile.path[:-1]] |= own
    hand_ins = []
    for pile, hand_in in read:
        path, own = "/".join(pile.path), {script.file: script for script in hand_in.importable}
        if pile.path and path in own:
            own = beside[pile.path[:-1]] | own
        if (hand_in.scripts or hand_in.faults) and not is_private(path):
            hand_ins.append(hand_in._replace(importable=tuple(own[file] for file in sorted(own))))
    return hand_ins


def _class(name: str, entries: list[Entry]) -> list[HandIn]:
    piles, read, size = _piles(entries), [], 0
    if len(piles) > MAX_HAND_INS:
        raise InputError(f"{name} holds more than {MAX_HAND_INS:,} hand-ins")
    for student, pile in zip(_students(piles), piles):
        read.append((pile, hand_in := _hand_in(student, pile)))
        size += sum(len(script.text) for script in hand_in.importable)
        if size > MAX_CLASS_BYTES:
            raise InputError(f"{name} holds more than {MAX_CLASS_BYTES:,} bytes of code")
    if not (hand_ins := _sharing(read)):
        raise InputError(f"{name} holds no .py file")
    return hand_ins


def _alone(entry: Entry) -> HandIn:
    """A file that was named by itself. It is Python, whatever its name ends in."""
    name = entry.origin
    as_read = name if is_work(entry) and not name.lower().endswith(".txt") else f"{name}.py"
    files = StudentFiles([entry._replace(parts=(as_read,))])
    scripts = tuple(Script(name if p == as_read else p, *value) for p, value in files.texts.items())
    faults = tuple(name + fault.removeprefix(as_read) for fault in files.faults)
    return HandIn(tidy(Path(name).stem), scripts, scripts, faults)


def _with_helpers(hand_in: HandIn, folder: Path) -> HandIn:
    """Add the scripts beside a lone file that it imports, and those that they import."""
    scripts, faults = list(hand_in.importable), hand_in.faults
    seen = {script.file for script in scripts}
    for script in scripts:
        for file in sorted({f"{name}.py" for name in imported(script.text)} - seen):
            seen.add(file)
            if os.path.isfile(folder / file):
                helper = _alone(Entry((file,), file, folder / file))
                scripts += helper.scripts
                faults += helper.faults
    return hand_in._replace(importable=tuple(scripts), faults=faults)


@lru_cache(maxsize=4)
def _read(root: Path, entries: tuple[Entry, ...] | None, stamps: object) -> list[HandIn]:
    """Read a folder with these entries, or a file. `stamps` only tells its versions apart."""
    with ExitStack() as stack:
        if entries is not None:
            return _class(f"the folder {root.name}", _with_downloads(list(entries), stack))
        if root.suffix.lower() != ".zip":
            return [_alone(Entry((root.name,), root.name, root))]
        try:
            archive, inner = zip_entries(root)
        except InputError as error:
            raise InputError(f"{root.name}: {error}") from None
        stack.enter_context(archive)
        return _class(root.name, inner if by_person(inner).people else _unwrapped(inner, root.stem))


def _stamp(path: Path) -> tuple[int, ...] | None:
    """What changes when a file does; None while a second edit might leave it the same."""
    try:
        status = path.stat()
    except OSError:
        return None
    if abs(time.time() - status.st_mtime) < SETTLED_SECONDS:
        return None
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino


def read_hand_ins(root: Path) -> list[HandIn]:
    """The hand-ins at `root`, in order. It raises an InputError only if none can be read."""
    root = Path(os.path.abspath(root))
    entries = tuple(folder_entries(root)) if os.path.isdir(root) else None
    paths = [root] if entries is None else [root / e.origin for e in entries if e.suffix in READ]
    stamps = tuple(map(_stamp, paths))
    hand_ins = (_read if all(stamps) else _read.__wrapped__)(root, entries, stamps)
    if entries is None and root.suffix.lower() != ".zip":
        return [_with_helpers(hand_ins[0], root.parent)]
    return list(hand_ins)
