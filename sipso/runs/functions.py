"""The functions that a run may name: the built-in ones, the typed formula, and users' Python."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from typing import Any

from sipso.engine.python.algorithm import read_algorithm
from sipso.errors import one_of
from sipso.problems.catalog import BENCHMARKS
from sipso.runs.algorithms import OFFERED, known_algorithms, run_seconds
from sipso.runs.objective import Objective, described
from sipso.runs.problem_files import TYPED, ProblemFiles, free_name, read_problem_files
from sipso.runs.rule_files import unique, word

PROBLEMS_VARIABLE = "SIPSO_PROBLEMS"
_IDS = {entry.paper_id: name for name, entry in BENCHMARKS.items() if entry.paper_id}
_last_read: dict[str, ProblemFiles] = {}
_offered: ContextVar[dict[str, Objective] | None] = ContextVar("functions", default=None)


def problem_files(afresh: bool = False) -> ProblemFiles:
    """The functions from --problems, as last read. A page passes `afresh`, to show an edit."""
    if not (root := os.environ.get(PROBLEMS_VARIABLE)):
        return ProblemFiles({})
    if afresh or root not in _last_read:
        _last_read[root] = read_problem_files(Path(root), run_seconds())
    return _last_read[root]


def objectives() -> dict[str, Objective]:
    return problem_files().objectives | (_offered.get() or {})


def loaded_functions() -> list[str]:
    """The names from --problems, without those that only serve another."""
    files = problem_files()
    return [name for name in files.objectives if name not in files.helpers]


def function_names() -> list[str]:
    return [*BENCHMARKS, *objectives(), TYPED]


def known_function(name: object) -> str:
    """Read a function's name, or the paper's id for it."""
    if isinstance(name, str) and name.strip().lower() == TYPED:
        return TYPED
    found = one_of("function", name, [*BENCHMARKS, *_IDS, *objectives()])
    return _IDS.get(found, found)


def _name_of(function: Any) -> str:
    inner = getattr(function, "func", function)
    return str(getattr(inner, "__name__", type(inner).__name__))


@contextmanager
def offering(
    functions: Iterable[Any], algorithms: Iterable[Any]
) -> Iterator[tuple[list[Any], list[Any]]]:
    """Give each callable a name that settings accept meanwhile, and yield the lists with those.

    The settings then carry the callables, which run in the caller's process.
    """
    given, rules = dict(_offered.get() or {}), dict(OFFERED.get() or {})
    names = list(functions), list(algorithms)
    for at, function in enumerate(names[0]):
        if callable(function):
            name = names[0][at] = unique(free_name(_name_of(function)), [*objectives(), *given])
            given[name] = described(name, function)
    for at, rule in enumerate(names[1]):
        if callable(rule):
            made = read_algorithm(rule)
            name = names[1][at] = unique(word(made.name) or "rule", [*known_algorithms(), *rules])
            rules[name] = replace(made, name=name, label=name, source="python")
    tokens = _offered.set(given), OFFERED.set(rules)
    try:
        yield names
    finally:
        _offered.reset(tokens[0])
        OFFERED.reset(tokens[1])
