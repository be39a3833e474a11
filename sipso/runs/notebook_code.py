"""The plain Python in a notebook, or in a script that was saved from one. Nothing is run."""

import json
import re
import textwrap
import warnings
from collections.abc import Iterator

from sipso.errors import InputError

_MAGIC = re.compile(
    r"""(?P<indent>[ \t]*)
    (?: (?P<target>\w[\w, ]*=[ ]*)? (?: %time[ ]+(?P<timed>.+) | (?:!|%+[ ]?[A-Za-z])(?:.*\\\n)*.* )
      | \?.* | [\w.]+\?\??[ ]* | (?:pip3?|conda)[ ]+install[ ].* )$""",
    re.M | re.X,
)
_TOKEN = re.compile(
    r"""(?P<long>'{3}|"{3})(?:\\.|.)*?(?:(?P=long)|\Z)
    | (?P<short>['"])(?:\\.|[^\\\n])*?(?P=short) | \#[^\n]* | \\\n | [][(){}\n]""",
    re.S | re.X,
)
_CELL_MAGIC = re.compile(r"(?:[ \t]*(?:#.*)?\n)*[ \t]*%%(\w+)(.*)\n?")
_RUNS_ITS_CELL = ("time", "capture", "prun")
_FUTURE = re.compile(r"from +__future__ +import\b[^;]*;? *")


def _compiles(text: str) -> bool:
    try:
        with warnings.catch_warnings(action="ignore"):
            compile(text, "", "exec", dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True


def _statements(text: str) -> Iterator[str]:
    """Each logical line, with IPython's own lines emptied. Every line keeps its number."""
    start = 0
    while start < len(text):
        if magic := _MAGIC.match(text, start):
            kept = (magic["target"] or "") + magic["timed"] if magic["timed"] else ""
            line = magic["indent"] + (kept or ("pass" if magic["indent"] else ""))
            yield line + "\n" * (1 + magic[0].count("\n"))
            start = magic.end() + 1
            continue
        depth, end = 0, len(text)
        for token in _TOKEN.finditer(text, start):
            depth += (token[0] in "([{") - (token[0] in ")]}")
            if token[0] == "\n" and depth <= 0:
                end = token.end()
                break
        yield text[start:end]
        start = end


def script_code(text: str) -> str:
    """A script as it is, unless lines like `!pip install` keep it from compiling."""
    if not any(map(_MAGIC.match, text.split("\n"))) or _compiles(text):
        return text
    return "".join(_statements(text))


def _code_cells(text: str) -> list[str]:
    try:
        book = json.loads(text)
        language = book.get("metadata", {}).get("kernelspec", {}).get("language", "python").lower()
        cells = ["".join(c.get("source", "")) for c in book["cells"] if c["cell_type"] == "code"]
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
        raise InputError("this notebook is damaged: open it and save it again") from None
    if "python" not in language:
        raise InputError("this notebook is not written in Python")
    if not any(map(str.strip, cells)):
        raise InputError("this notebook has no code")
    return [re.sub(r"\r\n?", "\n", cell).encode(errors="replace").decode() for cell in cells]


def notebook_code(text: str, most: int) -> tuple[str, dict[str, str]]:
    """A notebook's code cells, each below a line `# %% cell N`, and the files that they write."""
    code, future = "", ""
    files: dict[str, str] = {}
    cells = _code_cells(text)
    if sum(len(cell.encode()) for cell in cells) > most:
        raise InputError(f"a notebook's code may have at most {most:,} bytes")
    for number, cell in enumerate(cells, 1):
        if (magic := _CELL_MAGIC.match(cell)) and magic[1] not in _RUNS_ITS_CELL:
            name = re.search(r"(?:\w+/)*[\w-]+\.py(?=['\"]?\s*$)", magic[2])
            if name and magic[1] in ("writefile", "file"):
                path = name[0].removeprefix("content/")  # Colab's working folder
                before = files.get(path, "") if {"-a", "--append"} & {*magic[2].split()} else ""
                files[path] = before + cell[magic.end() :].removesuffix("\n") + "\n"
            cell = ""
        lines = []
        for line in _statements(textwrap.dedent(cell) if re.match(r"\n*[ \t]", cell) else cell):
            # It may stand only at the top of a file, and only this one still has an effect.
            if found := _FUTURE.match(line):
                future = "from __future__ import annotations\n" if "annot" in found[0] else future
                line = "\n" * found[0].count("\n") + line[found.end() :]
            lines.append(line)
        cell = re.sub(r"(?m)^# %% cell", "#%% cell", "".join(lines)).removesuffix("\n")
        if not re.search(r"(?m)^[ \t]*(def|class) +\w", cell) and not _compiles(cell):
            cell = ""
        code += f"# %% cell {number}\n{cell}\n"
    return future + code, files
