"""What went wrong in a user's Python, said with its place and without a traceback."""

import linecache
import re
import traceback
from collections.abc import Container
from pathlib import PurePath

from sipso.errors import InputError


class RuleFailure(InputError):
    """A user's Python failed. Its run ends, and other rules' runs go on."""


class NoKeyboard(EOFError):
    """Raised by `input` in a worker."""


def place(file: str, line: int | None, text: str | None = None) -> str:
    """A file's name and line, for a message. No folder is named, as a whole class may read it."""
    name = PurePath(file).name
    if line and name.lower().endswith(".ipynb"):
        lines = linecache.getlines(file) if text is None else text.split("\n")
        for at in reversed(range(min(line - 1, len(lines)))):
            if cell := re.fullmatch(r"# %% (cell \d+)\s*", lines[at]):
                return f"{name}, {cell[1]}, line {line - 1 - at}"
    return name + (f", line {line}" if line else "")


def place_of(error: BaseException, files: Container[str]) -> str:
    """The innermost place of the error that lies in one of these files, or ""."""
    if isinstance(error, SyntaxError) and error.filename and error.filename in files:
        return place(error.filename, error.lineno)
    steps = [(frame.f_code.co_filename, n) for frame, n in traceback.walk_tb(error.__traceback__)]
    return next((place(file, line) for file, line in reversed(steps) if file in files), "")


def cause(error: BaseException) -> str:
    if isinstance(error, NoKeyboard):
        return "it waits for input(), and nobody is there to type"
    said = error.msg if isinstance(error, SyntaxError) else str(error)
    if isinstance(error, MemoryError):
        return "it asked for too much memory" + (f": {said[:300]}" if said else "")
    return type(error).__name__ + (f": {said[:300]}" if said else "")
