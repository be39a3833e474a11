"""The functions in the files that --problems names. They are read and run as rules are."""

import ast
import re
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from typing import Any, NamedTuple

from sipso.errors import InputError
from sipso.loading import importer, pool
from sipso.loading.faults import RuleFailure, place
from sipso.loading.jobs import SECONDS, Job
from sipso.loading.source import Source
from sipso.loading.statements import needed, statements
from sipso.problems.catalog import BENCHMARKS
from sipso.runs.hand_ins import read_hand_ins
from sipso.runs.objective import Objective, described, required
from sipso.runs.rule_files import sources_of, unique, word

TYPED = "formula"  # the `function` of a run on a typed formula
_TAKEN = {TYPED, *BENCHMARKS, *(entry.paper_id for entry in BENCHMARKS.values())}
_COORDINATE = re.compile(r"[xyz]|x_?\d+")


class ProblemFiles(NamedTuple):
    objectives: dict[str, Objective]
    helpers: frozenset[str] = frozenset()  # those of them that another one uses
    faults: tuple[InputError, ...] = ()


def free_name(name: str) -> str:
    """The name as one word, with "your_" in front if a built-in function has it."""
    plain = word(name) or "function"
    return f"your_{plain}" if plain in _TAKEN else plain


def _makes_function(node: ast.AST, body: list[ast.stmt]) -> bool:
    """Whether a value is a lambda, or the result of `partial` or of one of the file's factories."""
    if not isinstance(node, ast.Call):
        return isinstance(node, ast.Lambda)
    maker = ast.unparse(node.func).rpartition(".")[2]
    for one in body:
        if isinstance(one, ast.ClassDef) and one.name == maker:
            return any(getattr(method, "name", "") == "__call__" for method in one.body)
        if isinstance(one, ast.FunctionDef) and one.name == maker:
            inner = {part.name for part in one.body if isinstance(part, ast.FunctionDef)}
            last = getattr(one.body[-1], "value", None)
            return isinstance(last, ast.Lambda) or getattr(last, "id", "") in inner
    return maker == "partial"


def _candidates(source: Source) -> list[str]:
    body, names = [one.node for one in statements(source.file, source.text)], []
    for node in body:
        if isinstance(node, ast.FunctionDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign) and _makes_function(node.value, body):
            names += [target.id for target in node.targets if isinstance(target, ast.Name)]
    return [name for name in dict.fromkeys(names) if not name.startswith("_")]


def _describe(source: Source) -> Objective | None:
    """Load a function, in a worker. None if it does not take a point or its coordinates."""
    known = {name for one in statements(source.file, source.text) for name in one.sets}

    def said(setting: str) -> Any:
        name = next((one for one in (setting.upper(), setting) if one in known), None)
        return name and importer.load(source._replace(function=name))

    function = importer.load(source)
    names = required(function)
    takes_point = len(names) == 1 and names[0] not in ("swarm", "state")
    if not names or not (takes_point or all(map(_COORDINATE.fullmatch, names))):
        return None
    try:
        return replace(described("", function, said), function=source, key=source)
    except InputError as error:
        if isinstance(error, RuleFailure):
            raise
        raise RuleFailure(f"{place(source.file, 0)}, {source.function}: {error}") from None


@lru_cache(maxsize=256)
def _objectives(source: Source) -> tuple[list[tuple[Objective, bool]], list[InputError]]:
    """A file's functions, each with whether another one uses it; and what went wrong."""
    try:
        names = _candidates(source)
    except (SyntaxError, ValueError, RecursionError) as error:
        return [], [importer.failure(error, source)]
    found: list[Any] = []
    faults: dict[str, InputError] = {}
    for name in names:
        one = source._replace(function=name)
        job = Job(partial(_describe, one), one, f"the function {name}", one.seconds or SECONDS)
        try:
            found += filter(None, [pool.result(pool.ask(job))])
        except RuleFailure as error:
            faults.setdefault(str(error), error)
    used = set[str]()
    for name in (one.function.function for one in found):
        parts = needed(source.file, source.text, frozenset({name}), source.effects)
        used |= {other for part in parts for other in part.sets} - {name}
    return [(one, one.function.function in used) for one in found], list(faults.values())


def read_problem_files(root: Path, seconds: float | None = None) -> ProblemFiles:
    """Read all functions at `root`. One that fails stops no other."""
    try:
        hand_ins = read_hand_ins(root)
    except InputError as error:
        return ProblemFiles({}, faults=(error,))
    objectives: dict[str, Objective] = {}
    helpers, faults = set[str](), list[InputError]()
    sources = [source for one in hand_ins for source in sources_of(one, root)]
    imported = {file for source in sources for file, _ in source.imports}
    faults += [InputError(fault) for one in hand_ins for fault in one.faults]
    for source in sources:
        found, failed = _objectives(source._replace(seconds=seconds))
        faults += failed
        for objective, is_used in found:
            assert objective.source
            name = unique(free_name(objective.source.function), objectives)
            objectives[name] = replace(objective, name=name)
            helpers |= {name} if is_used or source.file in imported else set()
    if not objectives and not faults:
        about = "a public function that takes a point, and returns a number"
        faults.append(InputError(f"{root.name} has no function to optimise: {about}"))
    return ProblemFiles(objectives, frozenset(helpers), tuple(faults))
