"""What a rule's code touches, found without running it."""

import dis
import inspect
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise
from numbers import Number
from types import CodeType, FunctionType, ModuleType
from typing import Any

from sipso.loading.statements import codes

_LIBRARIES = ("numpy", "scipy", "math", "random", "sipso", "builtins")
_MOST = 2_000  # objects
_TRACES = {"STORE_GLOBAL", "STORE_ATTR", "IMPORT_NAME", "print", "input", "open", "setattr"}


@dataclass
class Reach:
    """What a rule and its helpers use."""

    names: set[str] = field(default_factory=set)  # with the texts in their code
    attributes: set[str] = field(default_factory=set)  # that they read, other than of `self`
    of_arguments: set[str] = field(default_factory=set)  # those read straight off an argument
    parts: list[Any] = field(default_factory=list)  # the functions and classes
    draws: bool = False  # whether they mention a generator other than the swarm's
    is_pure: bool = True  # whether a call leaves no trace, but in the global generators


def _read(function: FunctionType, code: CodeType, found: Reach) -> Iterator[Any]:
    """Note what a piece of code reads, and yield the globals. Of a module, yield the attribute that
    is read: `np.random.rand` gives `rand`."""
    texts = {one for one in code.co_consts if isinstance(one, str)}
    found.names |= {*code.co_names, *texts}
    found.attributes |= texts
    arguments = function.__code__.co_varnames[: function.__code__.co_argcount]
    steps, held = list(dis.get_instructions(code)), None
    for before, step in pairwise([steps[0], *steps]):
        rebinds = step.opname == "STORE_DEREF" and step.argval in code.co_freevars
        found.is_pure &= not (rebinds or _TRACES & {step.opname, *code.co_names})
        if step.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            if isinstance(held, ModuleType):
                held = getattr(held, step.argval, None)
                continue
            # Newer Pythons load two locals in one step.
            owner = before.argval[-1] if before.opname.count("FAST") == 2 else before.argval
            if owner != "self":
                found.attributes.add(step.argval)
                found.of_arguments |= {step.argval} if owner in arguments else set()
        yield held
        held = function.__globals__.get(step.argval) if step.opname == "LOAD_GLOBAL" else None


def _carried(function: FunctionType) -> Iterator[Any]:
    yield from (*(function.__defaults__ or ()), *(function.__kwdefaults__ or {}).values())
    yield from vars(function).values()
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # a variable that was never set
            yield cell.cell_contents


def _home(thing: Any) -> str:
    """The name of the module that defines it. For a bound method, that of its object, since a
    module's function may be a method of that module's one generator."""
    owner = getattr(thing, "__self__", None) if inspect.isroutine(thing) else None
    if owner is not None and not isinstance(owner, ModuleType):
        return type(owner).__module__.replace("builtins", "")  # a list's `append` is no library's
    return str(getattr(thing, "__module__", None) or type(thing).__module__)


def reach(rule: Any) -> Reach:
    found, waiting = Reach(), [rule]
    seen: dict[int, Any] = {}
    while waiting and len(seen) < _MOST:
        if id(one := waiting.pop()) in seen or isinstance(one, Number | str | None):
            continue
        seen[id(one)], home = one, _home(one)
        if isinstance(one, partial):
            waiting += [one.func, *one.args, *one.keywords.values()]
        elif isinstance(one, tuple):
            waiting += one
        elif isinstance(one, FunctionType) and home.partition(".")[0] not in _LIBRARIES:
            found.parts.append(one)
            waiting += _carried(one)
            for code in codes(one.__code__):
                waiting += _read(one, code, found)
        elif home == "random" or home.startswith("numpy.random"):
            found.draws = True
            owner = getattr(one, "__self__", one)
            found.is_pure &= callable(one) and type(owner).__name__ != "Generator"
        elif not (callable(one) and home.partition(".")[0] in _LIBRARIES):
            found.is_pure = False
            if inspect.ismethod(one):
                waiting.append(type(one.__self__))
            elif isinstance(one, type):
                found.parts.append(one)
                waiting += [*vars(one).values(), *one.__bases__]
            else:
                waiting += [type(one), getattr(one, "__wrapped__", None)]
    found.is_pure &= not waiting
    return found
