"""A user's function as the text of its files, which can travel to a worker that has no copy."""

import hashlib
from typing import NamedTuple

from sipso.loading.faults import place

Files = tuple[tuple[str, str], ...]  # the name and the text of each
Effects = tuple[tuple[str, int, str], ...]  # a file, the index of a statement, a global it changed


def digest(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:12]


class Source(NamedTuple):
    file: str  # without the folders above the one that was given
    text: str
    function: str = ""
    imports: Files = ()  # the author's other files that it may import
    seconds: float | None = None  # that one run may take, if not the usual
    effects: Effects = ()  # as seen when each file ran from top to bottom
    folder: str = ""  # that its files lie in, if they are on this disk: for `__file__`

    @property
    def files(self) -> dict[str, str]:
        return {self.file: self.text} | dict(self.imports)

    @property
    def digest(self) -> str:
        return digest("\0".join([self.text, *sorted(text for _, text in self.imports)]))

    def excerpt(self, message: str) -> str:
        """The line of code that a failure's message names, or ""."""
        for file, text in self.files.items():
            for number, line in enumerate(text.split("\n"), 1):
                named = f"line {number}" in message or file.lower().endswith(".ipynb")
                if named and any(place(file, number, text) + end in message for end in "):"):
                    return line.strip()[:300]
        return ""
