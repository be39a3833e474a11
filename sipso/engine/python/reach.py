"""What a rule's code touches, found without running it."""

import dis
import inspect
from collections.abc import Iterator
from functools import partial
from types import CodeType, FunctionType, ModuleType
from typing import Any

_LIBRARIES = ("numpy", "scipy", "sipso", "builtins")
_MOST = 2_000  # objects


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            yield from _codes(inner)


def _globals_used(function: FunctionType) -> Iterator[Any]:
    """Yield the globals that a function uses. Of a module, yield the attribute that is read:
    `np.random.rand` gives `rand`."""
    for code in _codes(function.__code__):
        held = None
        for step in dis.get_instructions(code):
            if isinstance(held, ModuleType) and step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
                held = getattr(held, step.argval, None)
                continue
            yield held
            held = function.__globals__.get(step.argval) if step.opname == "LOAD_GLOBAL" else None


def _home(thing: Any) -> str:
    """The name of the module that defines it. For a bound method, that of its object, since a
    module's function may be a method of that module's one generator."""
    owner = getattr(thing, "__self__", None) if inspect.isroutine(thing) else None
    return str(getattr(owner, "__module__", None) or getattr(thing, "__module__", ""))


def reach(rule: Any) -> tuple[set[str], bool]:
    """The names that a rule and its helpers use, and whether they use their own generator."""
    names: set[str] = set()
    waiting, draws = [rule], False
    seen: dict[int, Any] = {}
    while waiting and len(seen) < _MOST:
        if id(one := waiting.pop()) in seen:
            continue
        seen[id(one)], home = one, _home(one)
        if isinstance(one, partial):
            waiting += [one.func, *one.args, *one.keywords.values()]
        elif home == "random" or home.startswith("numpy.random"):
            draws = True
        elif home.partition(".")[0] in _LIBRARIES:
            continue
        elif isinstance(one, FunctionType):
            for code in _codes(one.__code__):
                names |= {*code.co_names, *(c for c in code.co_consts if isinstance(c, str))}
            waiting += [*_globals_used(one), *inspect.getclosurevars(one).nonlocals.values()]
        elif inspect.ismethod(one):
            waiting.append(type(one.__self__))
        elif isinstance(one, type):
            waiting += [*vars(one).values(), *one.__bases__]
        elif callable(one):
            waiting += [type(one), getattr(one, "__wrapped__", None)]
    return names, draws
