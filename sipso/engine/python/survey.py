"""Which of a file's functions and classes are rules. The file is run once for this, in a worker."""

import ast
import inspect
import re
import tempfile
import time
from collections.abc import Callable
from contextlib import chdir, nullcontext
from functools import partial
from typing import Any, NamedTuple

from sipso.engine.python.algorithm import Traits, takes_a_swarm, traits_of
from sipso.engine.python.reach import reach
from sipso.engine.python.state import State
from sipso.engine.python.stepper import code_of
from sipso.loading import importer
from sipso.loading.effects import contents
from sipso.loading.source import Effects, Source
from sipso.loading.statements import DRAWS, needed, statements
from sipso.loading.watchdog import WATCHDOG, OutOfTime

DEMO_SECONDS, _AFTERWARDS = 2, 0.1  # for all of a file's demo; then for each further statement
_USUAL_NAMES = ("swarm", "state")


class Found(NamedTuple):
    """A public function or class that takes one argument."""

    traits: Traits
    is_rule: bool  # whether it takes that argument for the swarm's state
    is_function: bool
    helpers: frozenset[tuple[str, str]]  # the file and name of each function or class that it uses


class Survey(NamedTuple):
    found: dict[str, Found]
    fault: str  # the first error, which may be why a rule is missing
    effects: Effects = ()


def _run_all(source: Source, with_demo: bool) -> tuple[dict[str, Any], str, Effects]:
    """Run each statement, whether or not those before it failed. Return the names, the first
    error, and what each changed. One that a rule needs is run again with it, and fails there."""
    module, body = importer.fresh_module(source)
    if not with_demo:
        defined = frozenset(name for one in body if one.is_definition for name in one.sets)
        body = needed(source.file, source.text, defined)
    faults, left = [], float(DEMO_SECONDS)
    effects: list[tuple[str, int, str]] = []
    held = contents(vars(module), importer.loaded_modules())
    for statement in body:
        has_ended = False
        is_demo, start = not (statement.is_definition or statement.is_import), time.monotonic()
        try:
            limit = max(left, _AFTERWARDS) if is_demo else DEMO_SECONDS
            with WATCHDOG.limit(limit, source.files):
                importer.run(statement, vars(module))
            has_ended = True
        except OutOfTime:
            print(f"[line {statement.node.lineno} took too long, and was stopped]")
        except BaseException as error:
            faults.append(str(importer.failure(error, source)))
            print(f"[{faults[-1]}]")
        left -= is_demo * (time.monotonic() - start)
        before, held = held, contents(vars(module), importer.loaded_modules())
        if has_ended:
            changed = {name for name in held if held[name] != before.get(name)}
            if statement.is_import:  # a library may draw, but only when it is first imported
                changed.discard(DRAWS)
            at = statements(source.file, source.text).index(statement)
            effects += [(source.file, at, name) for name in sorted(changed)]
    return vars(module), next(iter(faults), ""), tuple(effects)


def _caller(value: Any) -> Callable[..., Any] | None:
    """What is called with the swarm. For a class, that is its `__call__`."""
    if not isinstance(value, type):
        return value if callable(value) else None
    method = inspect.getattr_static(value, "__call__", None)
    return partial(method, None) if inspect.isfunction(method) else None


def _is_rule(call: Callable[..., Any], value: Any) -> bool:
    first = next(iter(inspect.signature(call).parameters), "")
    return first.lower() in _USUAL_NAMES or bool(reach(value).of_arguments & set(State._fields))


def _helpers(value: Any, source: Source) -> frozenset[tuple[str, str]]:
    """What a rule uses. A rule that it only calls with other arguments stays a rule."""
    found = set()
    for part in reach(value).parts:
        call = _caller(part)
        code, name = call and code_of(call), part.__name__
        varied = re.search(rf"return\s+{re.escape(name)}\(\s*\w+\s*,", source.text)
        if code and part is not getattr(value, "func", value) and not varied:
            found.add((code.co_filename, name))
    # A class that another extends is a rule of its own.
    bases = {base.__name__ for base in value.__mro__} if isinstance(value, type) else set()
    return frozenset(one for one in found if one[1] not in bases)


def survey(source: Source, apart: bool, with_demo: bool = True) -> Survey:
    """`apart` runs the file in an empty folder, so that what its demo saves is thrown away."""
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as empty,
        chdir(empty) if apart else nullcontext(),
    ):
        names, fault, effects = _run_all(source, with_demo)
    found = {}
    for name, value in list(names.items()):
        if name.startswith("_") or not (call := _caller(value)):
            continue
        is_own = getattr(value, "__module__", None) == names["__name__"]
        if isinstance(value, partial):
            is_own = getattr(code_of(value), "co_filename", "") == source.file
        if is_own and takes_a_swarm(call):
            kinds = _is_rule(call, value), inspect.isfunction(value)
            # A decorated rule calls a function of its own name.
            helpers = _helpers(value, source) - {(source.file, name)}
            found[name] = Found(traits_of(value), *kinds, helpers)
    return Survey(_without_reports(_without_trials(found, names, source), source), fault, effects)


def _without_trials(
    found: dict[str, Found], names: dict[str, Any], source: Source
) -> dict[str, Found]:
    """A class is a rule if it needs no arguments. An object made of it with none is that again."""
    for name, one in list(found.items()):
        value = names[name]
        made_by = value.func if isinstance(value, partial) else type(value)
        if isinstance(value, type) and not _takes_nothing(value):
            found[name] = one._replace(is_rule=False)
        elif getattr(made_by, "__name__", "") in found and _takes_nothing(made_by):
            plain = re.search(rf"(?m)^{re.escape(name)}\s*=\s*\w+\(\s*\)", source.text)
            found[name] = one._replace(is_rule=one.is_rule and not plain, helpers=frozenset())
    return found


def _without_reports(found: dict[str, Found], source: Source) -> dict[str, Found]:
    """A function that returns nothing, like `plot(swarm)`, is no rule if the file has another."""
    returns = {
        node.name: any(isinstance(one, ast.Return) and one.value for one in ast.walk(node))
        for node in (one.node for one in statements(source.file, source.text))
        if isinstance(node, ast.FunctionDef)
    }
    rules = {name for name, one in found.items() if one.is_rule and returns.get(name, True)}
    return {n: one._replace(is_rule=n in rules) if rules else one for n, one in found.items()}


def _takes_nothing(maker: Any) -> bool:
    try:
        inspect.signature(maker).bind()
    except (TypeError, ValueError):
        return False
    return True
