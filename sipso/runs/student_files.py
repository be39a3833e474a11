"""One student's files as Python text, within limits. Their zips are opened in memory."""

import io
import re
from pathlib import Path

from sipso.errors import InputError
from sipso.runs.archives import Entry, zip_entries
from sipso.runs.notebook_code import notebook_code, script_code
from sipso.text import decode

MAX_BYTES = 1_000_000  # of a script, or of a notebook's code
MAX_NOTEBOOK_BYTES = 50_000_000
# For each student:
MAX_FILES = 500  # scripts, notebooks and zips
MAX_CODE_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 300_000_000  # of those files
MAX_ZIP_DEPTH = 2

READ = (".py", ".ipynb", ".zip")
_OTHER_ARCHIVE = re.compile(r"\.(rar|7z|tar|tgz|tar\.\w+)$", re.I)
_MISNAMED = re.compile(r"(.+\.(?:py|ipynb))\.(?:txt|json)", re.I)

Texts = dict[str, tuple[str, str]]  # by a file's path: its text and its origin


def is_work(entry: Entry) -> bool:
    """Whether this is Python, or a file in which a student may have meant to hand it in."""
    name = entry.parts[-1]
    meant = _OTHER_ARCHIVE.search(name) or _MISNAMED.fullmatch(name)
    return entry.suffix in READ or bool(entry.source and meant)


def is_private(path: str) -> bool:
    return any(part.startswith("_") for part in path.split("/"))


def imported(text: str) -> set[str]:
    """The modules and packages that a script's import lines name."""
    lines = re.findall(r"(?m)^[ \t]*(?:from +(\w+)|import +([\w., ]+))", text)
    return {name for line in lines for name in re.findall(r"(?:^|,) *(\w+)", "".join(line))}


def _unwrapped(texts: Texts) -> Texts:
    """A zip's files without the one folder that holds them all, unless that is a package."""
    tops = {"".join(path.partition("/")[:2]) for path in texts}
    if len(tops) != 1 or not (top := tops.pop()).endswith("/") or f"{top}__init__.py" in texts:
        return texts
    name = top[:-1]
    if f"{top}{name}.py" not in texts and any(name in imported(text) for text, _ in texts.values()):
        return texts
    return {path.removeprefix(top): value for path, value in texts.items()}


class StudentFiles:
    """Reads one student's entries. Faults name each file by its path, after `prefix`."""

    def __init__(self, entries: list[Entry], prefix: str = "") -> None:
        self.faults: list[str] = []
        self.unread: list[str] = []  # the names of files that are not Python
        self._files = self._code = self._unpacked = 0
        self.texts = dict(sorted(self._read(entries, prefix, 0).items()))

    def _read(self, entries: list[Entry], prefix: str, depth: int) -> Texts:
        texts: Texts = {}
        # Scripts go first, so that nothing from a notebook or a zip takes their names.
        for entry in sorted(entries, key=lambda entry: (entry.suffix != ".py", entry.suffix)):
            path = "/".join(entry.parts)
            if not is_work(entry):
                self.unread += entry.parts[-1:] if entry.source else ()
            elif not self._excess():
                self._files += 1
                try:
                    self._add(entry, texts, prefix, depth)
                except InputError as error:
                    if not is_private(path) or entry.suffix == ".py" or self._excess():
                        self.faults.append(f"{prefix}{path}: {error}")
        return texts

    def _excess(self) -> str:
        if self._files > MAX_FILES:
            return f"a hand-in may have at most {MAX_FILES} Python files"
        if self._code > MAX_CODE_BYTES:
            return f"a hand-in may have at most {MAX_CODE_BYTES:,} bytes of code"
        if self._unpacked > MAX_UNPACKED_BYTES:
            return f"a hand-in may unpack to at most {MAX_UNPACKED_BYTES:,} bytes"
        return ""

    def _bytes(self, entry: Entry, most: int, kind: str) -> bytes:
        data = entry.read(min(most, MAX_UNPACKED_BYTES - self._unpacked) + 1)
        self._unpacked += len(data)
        if excess := self._excess():
            raise InputError(excess)
        if len(data) > most:
            raise InputError(f"{kind} may have at most {most:,} bytes")
        return data

    def _add(self, entry: Entry, texts: Texts, prefix: str, depth: int) -> None:
        path, name = "/".join(entry.parts), entry.parts[-1]
        folder = path.removesuffix(name)
        if _OTHER_ARCHIVE.search(name):
            raise InputError("this kind of archive cannot be opened: unpack it, or hand in a .zip")
        if misnamed := _MISNAMED.fullmatch(name):
            raise InputError(f"the name has a second ending: rename the file to {misnamed[1]}")
        if entry.suffix == ".zip":
            inner = _unwrapped(self._unzip(entry, f"{prefix}{path}/", depth + 1))
            if any(texts.get(folder + p, value)[0] != value[0] for p, value in inner.items()):
                folder = f"{path}/"
            texts |= {folder + p: value for p, value in inner.items() if folder + p not in texts}
            return
        written: dict[str, str] = {}
        if entry.suffix == ".ipynb":
            data = self._bytes(entry, MAX_NOTEBOOK_BYTES, "a notebook")
            text, written = notebook_code(decode(data)[0], MAX_BYTES)
        else:
            text = script_code(decode(self._bytes(entry, MAX_BYTES, "a file of rules"))[0])
        self._code += len(text) + sum(map(len, written.values()))
        if excess := self._excess():
            raise InputError(excess)
        if texts.setdefault(path, (text, entry.origin))[0] != text:
            raise InputError("two different files have this name, and only the first was read")
        for helper, code in written.items():
            texts.setdefault(folder + helper, (code, entry.origin))

    def _unzip(self, entry: Entry, prefix: str, depth: int) -> Texts:
        if depth > MAX_ZIP_DEPTH:
            raise InputError(f"zips inside zips are opened only {MAX_ZIP_DEPTH} deep: unpack it")
        archive, entries = zip_entries(
            entry.source
            if isinstance(entry.source, Path)
            else io.BytesIO(self._bytes(entry, MAX_UNPACKED_BYTES, "a zip"))
        )
        with archive:
            return self._read(entries, prefix, depth)
