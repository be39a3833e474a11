"""A request's fields, each checked as it is read."""

import json
import math
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar
from urllib.parse import urlsplit

from sipso.errors import InputError, one_of, quoted, whole_number

T = TypeVar("T")


class Fields:
    def __init__(self, body: bytes) -> None:
        try:
            self._values = json.loads(body)
        except (ValueError, RecursionError):
            self._values = None
        if not isinstance(self._values, dict):
            raise InputError("the request must be a JSON object")

    def __contains__(self, name: str) -> bool:
        return self._values.get(name) is not None

    def _of(self, name: str, kind: Any, said: str) -> Any:
        value = self._values.get(name)
        if not isinstance(value, kind):
            raise InputError(f"{name} must be {said}; got {quoted(value)}")
        return value

    def raw(self, name: str) -> Any:
        """A field that its reader has yet to check."""
        return self._values.get(name)

    def text(self, name: str) -> str:
        # JSON can spell half of a character, which no file can hold.
        return str(self._of(name, str, "text").encode(errors="replace").decode())

    def address(self, name: str) -> str:
        """The address of a page of ours, as a browser has it."""
        text = self.text(name)
        whole_number(f"the characters of {name}", len(text), 1, 500)
        try:
            parts = urlsplit(text)
            valid = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        except ValueError:
            valid = False
        if not valid:
            raise InputError(f"{name} must be an address; got {quoted(text)}")
        return text

    def is_set(self, name: str) -> bool:
        """A flag that may be left out."""
        return name in self and self.flag(name)

    def flag(self, name: str) -> bool:
        return bool(self._of(name, bool, "true or false"))

    def choice(self, name: str, options: Iterable[str]) -> str:
        return one_of(name, self.text(name), options)

    def whole(self, name: str, low: int, high: int) -> int:
        return whole_number(name, self._values.get(name), low, high)

    def time(self, name: str) -> float:
        value = self._of(name, int | float, "a time, in seconds since 1970")
        if not (abs(value) < 1e12 and math.isfinite(value)):
            raise InputError(f"{name} must be a time, in seconds since 1970")
        return float(value)

    def item(self, name: str, items: Mapping[int, T]) -> T:
        """The one of these that the field names by its number."""
        number = self.whole(name, 0, 10**9)
        if number not in items:
            raise InputError(f"there is no {name} {number} in this class")
        return items[number]

    def rows(self, name: str, most: int, width: int) -> list[list[int]]:
        """A short table of whole numbers."""
        rows = self._of(name, list, "a list")
        if len(rows) > most or not all(isinstance(r, list) and len(r) == width for r in rows):
            raise InputError(f"{name} must be up to {most} lists of {width} numbers")
        return [[whole_number(name, cell, 0, 10**9) for cell in row] for row in rows]
