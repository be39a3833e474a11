"""What went wrong in a user's Python, said with its place and without a traceback."""

import traceback
from pathlib import PurePath

from sipso.errors import InputError


class RuleFailure(InputError):
    """A rule failed. Its run ends, and other rules' runs go on."""


def place(file: str, line: int | None) -> str:
    """A file's name and line, for a message. No folder is named, as a whole class may read it."""
    return PurePath(file).name + (f", line {line}" if line else "")


def line_of(error: BaseException, file: str) -> int | None:
    """The innermost line of this file in the error's traceback, or None."""
    if isinstance(error, SyntaxError) and error.filename == file:
        return error.lineno
    walk = traceback.walk_tb(error.__traceback__)
    lines = [line for frame, line in walk if frame.f_code.co_filename == file]
    return lines[-1] if lines else None


def cause(error: BaseException) -> str:
    said = error.msg if isinstance(error, SyntaxError) else str(error)
    return type(error).__name__ + (f": {said[:300]}" if said else "")
