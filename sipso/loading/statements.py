"""Which of a file's top-level statements a function needs. The others are its author's demo."""

import __future__

import ast
import dis
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from types import CodeType
from typing import NamedTuple

from sipso.loading.source import Effects

_DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
_IMPORTS = (ast.Import, ast.ImportFrom)
_FUNCTIONS = (*_DEFINITIONS, ast.Lambda)
_SCOPES = (*_FUNCTIONS, ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)
_SET_UP = {"seed", "seterr", "path"}  # as in np.random.seed(1), which sets no name
_IN_PLACE = {"shuffle", "fill_diagonal", "copyto", "put", "putmask", "place", "at", "setattr"}
_BY_TEXT = {"globals", "exec", "eval"}
_ANY = "*"
DRAWS = "<draws>"  # as a name, it stands for the state of `random` and `np.random`


class Statement(NamedTuple):
    node: ast.stmt
    code: CodeType
    reads: frozenset[str]  # globals, also inside the functions that it defines
    sets: frozenset[str]  # by assigning to them, or to a part of them
    changes: frozenset[str]  # by a call, like table.append(1); for a function, when it is called

    @property
    def is_definition(self) -> bool:
        return isinstance(self.node, _DEFINITIONS)

    @property
    def is_import(self) -> bool:
        return isinstance(self.node, _IMPORTS)


def codes(code: CodeType) -> Iterator[CodeType]:
    """A code object, and all that are defined within it."""
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from codes(inner)


def _level(node: ast.AST) -> Iterator[ast.AST]:
    """The nodes of a statement that are not inside a function, class or comprehension."""
    yield node
    if not isinstance(node, _SCOPES):
        for child in ast.iter_child_nodes(node):
            yield from _level(child)


def _base(node: ast.AST) -> str:
    while isinstance(node, ast.Attribute | ast.Subscript):
        node = node.value
    return node.id if isinstance(node, ast.Name) else ""


def _set_by(nodes: Iterable[ast.AST]) -> Iterator[str]:
    for node in nodes:
        if isinstance(getattr(node, "ctx", None), ast.Store | ast.Del):
            yield _base(node)
        elif isinstance(node, _DEFINITIONS):
            yield node.name
        elif isinstance(node, ast.alias):
            yield node.asname or node.name.partition(".")[0]


def _changed_by(nodes: Iterable[ast.AST], fillers: set[str]) -> Iterator[str]:
    """What calls change whose result is not used. `fillers` change their arguments."""
    for node in nodes:
        if isinstance(node, ast.Expr) and isinstance(call := node.value, ast.Call):
            if isinstance(call.func, ast.Attribute):
                yield _base(call.func)
            given = [word.value for word in call.keywords if word.arg == "out"]
            if getattr(call.func, "attr", getattr(call.func, "id", "")) in fillers:
                given += call.args
            yield from map(_base, given)


def _fills(node: ast.stmt) -> bool:
    """Whether this defines a function that changes a part of one of its arguments."""
    if not isinstance(node, ast.FunctionDef):
        return False
    parts = [one for one in ast.walk(node) if not isinstance(one, ast.Name)]
    changed = {*_set_by(parts), *_changed_by(parts, _IN_PLACE)}
    return any(argument.arg in changed for argument in node.args.args)


def _is_main(node: ast.stmt) -> bool:
    return (
        isinstance(node, ast.If)
        and not node.orelse
        and ast.unparse(node.test) in ("__name__ == '__main__'", "'__main__' == __name__")
    )


@lru_cache(maxsize=256)
def statements(file: str, text: str) -> tuple[Statement, ...]:
    """Compile a file's statements one by one. It raises a SyntaxError as Python would."""
    flags = compile(text, file, "exec", dont_inherit=True).co_flags
    flags &= __future__.annotations.compiler_flag
    body, found = [node for node in ast.parse(text, file).body if not _is_main(node)], []
    fillers = _IN_PLACE | set(_set_by(node for node in body if _fills(node)))
    for node in body:
        code = compile(ast.Module([node], []), file, "exec", flags, dont_inherit=True)
        steps = [step for one in codes(code) for step in dis.get_instructions(one)]
        loads = ("LOAD_GLOBAL", "LOAD_NAME", "LOAD_FROM_DICT_OR_GLOBALS")
        reads = {step.argval for step in steps if step.opname in loads}
        changes = set(_changed_by(_level(node), fillers))
        if isinstance(node, _DEFINITIONS):
            changes = reads & {*_set_by(ast.walk(node)), *_changed_by(ast.walk(node), fillers)}
        changes |= {step.argval for step in steps if step.opname == "STORE_GLOBAL"}
        sets = frozenset(filter(None, _set_by(_level(node))))
        found.append(Statement(node, code, frozenset(reads), sets, frozenset(changes)))
    return tuple(found)


def _behind(statement: Statement, body: tuple[Statement, ...]) -> list[Statement]:
    """The statements that set what this one reads, and so on."""
    names, found = set(statement.reads), dict[int, Statement]()
    while new := {at: one for at, one in enumerate(body) if at not in found and one.sets & names}:
        found |= new
        names.update(*(one.reads for one in new.values()))
    return list(found.values())


def _sets_up(node: ast.stmt) -> bool:
    called = (
        node.value.func if isinstance(node, ast.Expr) and type(node.value) is ast.Call else None
    )
    return bool(called and _SET_UP & set(ast.unparse(called).split(".")))


@lru_cache(maxsize=1024)
def needed(
    file: str, text: str, wanted: frozenset[str], effects: Effects = ()
) -> tuple[Statement, ...]:
    """The statements that make the `wanted` names, and that set or change what those read.

    A statement that uses a wanted function is a trial of it, and stays only for what it assigns.
    """
    body = statements(file, text)
    imported = {name for one in body for name in _set_by(_imports_in(one.node))}
    tried = wanted & {name for one in body if not one.is_import for name in one.sets}
    affects, seen, left_by_trials = [], _seen(file, effects), set[str]()
    for at, one in enumerate(body):
        left_by_trials -= one.sets | {DRAWS}
        if one.is_definition or one.is_import:
            affects.append(one.sets | seen[at])
            continue
        behind = _behind(one, body)
        changes = one.changes.union(*(other.changes for other in behind if other.is_definition))
        is_trial = any(other.sets & tried and _is_callable(other) for other in behind)
        if _sets_up(one.node):
            affects.append(frozenset({_ANY}))
        elif not is_trial:
            affects.append(one.sets | (changes - imported) | (seen[at] - left_by_trials))
        else:  # a loop over the values of a coefficient leaves it as it was set before
            left_by_trials |= seen[at]
            earlier = [other.sets for other in body[: len(affects)] if type(one.node) is ast.For]
            affects.append(one.sets.difference(*earlier) | (one.changes & tried))
    # For each name, up to which statement it matters: a function reads it only when it is called.
    until, kept = dict.fromkeys({*wanted, _ANY}, len(body)), set[int]()

    def matters(at: int) -> bool:
        return any(at < until.get(name, 0) for name in affects[at])

    while new := set(filter(matters, range(len(body)))) - kept:
        kept |= new
        for at in new:
            later = any(isinstance(one, _FUNCTIONS) for one in ast.walk(body[at].node))
            reads = body[at].reads | (affects[at] & {DRAWS})
            until |= {n: max(until.get(n, 0), len(body) if later else at) for n in reads}
    return body if until.keys() & _BY_TEXT else tuple(body[at] for at in sorted(kept))


def _seen(file: str, effects: Effects) -> defaultdict[int, set[str]]:
    seen = defaultdict(set)
    for where, at, name in effects:
        if where == file:
            seen[at].add(name)
    return seen


def undone(file: str, text: str, function: str, effects: Effects) -> dict[str, int]:
    """The globals of a function that a trial of it has changed, each with that trial's line. They
    differ in a run from what the whole file leaves. Its own changes do not count."""
    kept, seen = needed(file, text, frozenset({function}), effects), _seen(file, effects)
    read = {name for one in kept if one.is_definition for name in one.reads} - {function}
    read.difference_update(*(one.changes for one in kept if one.is_definition))
    found: dict[str, int] = {}
    for at, one in enumerate(statements(file, text)):
        if one in kept:
            found = {name: line for name, line in found.items() if name not in one.sets}
        else:
            found |= dict.fromkeys(sorted(seen[at] & read), one.node.lineno)
    return found


def _imports_in(node: ast.stmt) -> Iterator[ast.AST]:
    return (one for one in _level(node) if isinstance(one, ast.alias))


def _is_callable(statement: Statement) -> bool:
    """Whether it may make something to call, and not a plain number or list."""
    parts = ast.walk(statement.node)
    return any(isinstance(one, (*_FUNCTIONS, ast.Call)) for one in parts)
