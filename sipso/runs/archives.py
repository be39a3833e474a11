"""The files in a folder or a zip, without environments and clutter. Nothing is unpacked to disk."""

import os
import re
import stat
import unicodedata
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import IO, NamedTuple

from sipso.errors import InputError

Parts = tuple[str, ...]

_CLUTTER = {"__macosx", "__pycache__", "node_modules", "site-packages", "venv", "thumbs.db"}
_OF_AN_ENVIRONMENT = {"bin", "etc", "include", "lib", "lib64", "scripts", "share", "pyvenv.cfg"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError, OverflowError)
_UTF8_FLAG, _PASSWORD_FLAG = 0x800, 0x1


class Entry(NamedTuple):
    """A file or a folder."""

    parts: Parts
    origin: str  # its path below the folder that was given; "" in a zip
    source: Path | tuple[zipfile.ZipFile, zipfile.ZipInfo] | None  # None for a folder

    @property
    def suffix(self) -> str:
        return os.path.splitext(self.parts[-1])[1].lower() if self.source else ""

    def read(self, most: int) -> bytes:
        """The file's bytes, but never more than `most`, whatever size it claims."""
        try:
            with self._open() as file:
                return file.read(most)
        except InputError:
            raise
        except OSError as error:
            raise InputError(error.strerror or "this file cannot be read") from None
        except _DAMAGE:
            raise InputError("this file is damaged in its zip: make the zip again") from None

    def _open(self) -> IO[bytes]:
        assert self.source
        if isinstance(self.source, Path):
            return self.source.open("rb")
        archive, member = self.source
        if stat.S_ISLNK(member.external_attr >> 16):
            raise InputError("this is a link: put the file itself in the zip")
        if member.flag_bits & _PASSWORD_FLAG:
            raise InputError("this file has a password: make the zip again without one")
        # Python unpacks the other methods without a limit.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("this file is packed in a rare way: make the zip again, with Deflate")
        return archive.open(member)


def _wanted(folder: str, names: Collection[str]) -> set[str]:
    """Those of a folder's names that may be somebody's own work."""
    lower, unwanted = {name.lower() for name in names}, _CLUTTER
    built = "pyvenv.cfg" in lower or ("lib" in lower and bool({"bin", "scripts"} & lower))
    if "conda-meta" in lower or (built and re.search(r"env[\d._-]*$", folder.lower())):
        return set()
    if "pyvenv.cfg" in lower:  # made in the folder of the work itself
        unwanted = _CLUTTER | _OF_AN_ENVIRONMENT
    # Moodle's names begin with a full stop for a person who has only one name.
    hidden = re.compile(r"\.(?! .*_assignsubmission_)")
    return {name for name in names if name.lower() not in unwanted and not hidden.match(name)}


def folder_entries(root: Path) -> list[Entry]:
    entries = []
    for folder, folders, files in os.walk(root):
        here = Path(folder)
        above = here.relative_to(root).parts
        wanted = _wanted(above[-1] if above else "", folders + files)
        folders[:] = wanted.intersection(folders)
        for name in wanted:
            source = None if name in folders else here / name
            entries.append(Entry((*above, name), "/".join((*above, name)), source))
    return sorted(entries, key=lambda entry: entry.origin)


def _parts(member: zipfile.ZipInfo) -> Parts:
    name = member.filename
    if not member.flag_bits & _UTF8_FLAG:
        with suppress(UnicodeError):  # macOS writes UTF-8 and does not say so
            name = name.encode("cp437").decode()
    parts = re.split(r"[/\\]", re.sub(r"^[A-Za-z]:(?=[/\\])", "", tidy(name)))
    return tuple(part for part in parts if part not in ("", ".", ".."))


def tidy(name: str) -> str:
    """A name on one line, with each accent joined to its letter."""
    return re.sub("[\0-\x1f\ud800-\udfff]", "_", unicodedata.normalize("NFC", name))


def zip_entries(file: Path | IO[bytes]) -> tuple[zipfile.ZipFile, list[Entry]]:
    """An open zip and what it holds. Of two files with one name the later counts, as in unzip."""
    try:
        archive = zipfile.ZipFile(file)
    except OSError as error:
        raise InputError(error.strerror or "this file cannot be read") from None
    except _DAMAGE:
        raise InputError("this is not a zip, or it is cut short") from None
    files: dict[Parts, zipfile.ZipInfo] = {}
    names: dict[Parts, set[str]] = defaultdict(set)
    for member in archive.infolist():
        parts = _parts(member)
        if not member.filename.endswith(("/", "\\")):
            files[parts] = member
        for depth, name in enumerate(parts[:50]):
            names[parts[:depth]].add(name)
    entries, folders = [], list[Parts]([()])
    for above in folders:
        for name in _wanted(above[-1] if above else "", names[above]):
            parts = (*above, name)
            if parts in files:
                entries.append(Entry(parts, "", (archive, files[parts])))
            if parts not in files or parts in names:
                entries.append(Entry(parts, "", None))
                folders.append(parts)
    return archive, sorted(entries, key=lambda entry: "/".join(entry.parts))
