"""The rules in a Python file, or in a folder of them, named by whoever starts the program."""

import inspect
import re
from collections import Counter
from collections.abc import Callable
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from sipso.engine.algorithms import Algorithm
from sipso.engine.python.algorithm import python_algorithm, takes_a_swarm, unclaimed
from sipso.engine.python.faults import RuleFailure
from sipso.engine.python.source import Source, run_file
from sipso.errors import InputError
from sipso.text import decode

MAX_FILES, MAX_BYTES = 500, 1_000_000


class RuleFiles(NamedTuple):
    algorithms: dict[str, Algorithm]
    faults: tuple[InputError, ...] = ()  # of the files that gave none


def _paths(root: Path) -> dict[str, Path]:
    """The Python files at `root`, by their names in messages. Subfolders are searched too, as
    students' work often comes in a folder each."""
    if not root.is_dir():
        return {root.name: root}
    found: dict[str, Path] = {}
    for path in root.rglob("*.[pP][yY]"):
        inner = path.relative_to(root)
        if not any(part.startswith((".", "_")) for part in inner.parts):
            found[inner.as_posix()] = path
        if len(found) > MAX_FILES:
            raise InputError(f"{root.name} holds more than {MAX_FILES} Python files")
    if not found:
        raise InputError(f"the folder {root.name} holds no .py file")
    return dict(sorted(found.items()))


def _text(file: str, path: Path) -> str:
    try:
        if path.suffix.lower() == ".ipynb":
            raise InputError("this is a notebook: save it as a .py file")
        if path.stat().st_size > MAX_BYTES:
            raise InputError(f"a file of rules may have at most {MAX_BYTES:,} bytes")
        return decode(path.read_bytes())[0]
    except (InputError, OSError) as error:
        raise RuleFailure(f"{file}: {getattr(error, 'strerror', None) or error}") from None


@lru_cache(maxsize=MAX_FILES)
def _rules_in(file: str, text: str) -> dict[Source, Callable[..., Any]]:
    """Run a file and return its rules: not what it imports, nor helpers with other arguments."""
    names = run_file(file, text)
    rules: dict[Source, Callable[..., Any]] = {
        Source(file, text, name): value
        for name, value in names.items()
        if inspect.isfunction(value) and value.__module__ == names["__name__"]
        if not name.startswith("_") and takes_a_swarm(value)
    }
    if not rules:
        raise RuleFailure(f"{file} has no rule: a public function of one argument, the swarm")
    return rules


def _word(text: str) -> str:
    """Reduce a text to one word that is safe in a list of contenders and in a table's cell."""
    return re.sub(r"\W+", "_", text.lower()).strip("_")


def _names(sources: list[Source]) -> list[str]:
    """Give each rule a unique name. Where two files use one name, the file's name goes in front."""
    plain = [unclaimed(source.function.lower()) for source in sources]
    counts, taken, names = Counter(plain), Counter[str](), []
    for source, name in zip(sources, plain):
        if counts[name] > 1:
            name = f"{_word(source.file.rpartition('.')[0]) or 'file'}.{source.function.lower()}"
        taken[name] += 1
        names.append(name if taken[name] == 1 else f"{name}.{taken[name]}")
    return names


@lru_cache(maxsize=4 * MAX_FILES)
def _algorithm(source: Source, name: str) -> Algorithm:
    return python_algorithm(_rules_in(source.file, source.text)[source], name, source)


def read_rule_files(root: Path) -> RuleFiles:
    """Read all rules at `root`. A file that fails stops no other; an unchanged one is not rerun."""
    sources: list[Source] = []
    faults: list[InputError] = []
    try:
        paths = _paths(root)
    except InputError as error:
        return RuleFiles({}, (error,))
    for file, path in paths.items():
        try:
            sources += _rules_in(file, _text(file, path))
        except RuleFailure as error:
            faults.append(error)
    made = map(_algorithm, sources, _names(sources))
    return RuleFiles({algorithm.name: algorithm for algorithm in made}, tuple(faults))
