"""A Python function as an algorithm."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from sipso.engine.algorithms import WALLS_AND_LIMIT, Algorithm, algorithm_named, is_loaded
from sipso.engine.descriptions import Description
from sipso.engine.python.checks import UNSEEDED, check_rule
from sipso.engine.python.reach import reach
from sipso.engine.python.stepper import PythonRule, code_of
from sipso.errors import InputError
from sipso.loading.source import Source
from sipso.text import for_markdown

_OF_THE_NETWORK = {"leader_bests", "edges", "degrees", "is_hub"}
_SETTINGS = {"inertia", "c1", "c2"}
_checked: dict[Any, list[str]] = {}


class Traits(NamedTuple):
    """What a rule's code says of it."""

    doc: str = ""
    has_kc: bool = False  # it reads `is_hub`
    is_linked: bool = False  # it reads anything of the network
    settings: frozenset[str] = frozenset()  # those of the motion that it reads


def takes_a_swarm(function: Callable[..., Any]) -> bool:
    try:
        inspect.signature(function).bind(None)
    except TypeError:
        return False
    except ValueError:  # it has no signature to go by
        pass
    return True


def unclaimed(name: str) -> str:
    """The name, with "your_" in front if it is taken: a user's `gpso` must not pass for ours."""
    return name if is_loaded(name.lower()) else f"your_{name}"


def traits_of(rule: Callable[..., Any]) -> Traits:
    found, doc = reach(rule), getattr(rule, "__doc__", None)
    return Traits(
        inspect.cleandoc(doc) if isinstance(doc, str) and not isinstance(rule, partial) else "",
        "is_hub" in found.names,
        bool(found.names & _OF_THE_NETWORK) or "neighbours" in found.attributes,
        frozenset(found.attributes & _SETTINGS),
    )


def python_algorithm(rule: Source | Callable[..., Any], name: str, traits: Traits) -> Algorithm:
    doc = traits.doc or "A rule in Python."
    summary = " ".join(doc.partition("\n\n")[0].split())[:300]
    paragraphs = "\n\n".join(for_markdown(" ".join(part.split())) for part in doc.split("\n\n"))
    return Algorithm(
        name, name, summary, PythonRule, (name, rule, traits.has_kc),
        Description((f"### {for_markdown(name)}\n{paragraphs}",), step=summary),
        hubs="above kc" if traits.has_kc else "nobody",
        network=None,
        roles=("", "") if traits.is_linked else (),
        also_reads=WALLS_AND_LIMIT | traits.settings,
        source=rule.digest if isinstance(rule, Source) else "",
    )  # fmt: skip


def source_of(algorithm: Algorithm) -> Source | None:
    return next((one for one in algorithm.arguments if isinstance(one, Source)), None)


def read_algorithm(algorithm: object) -> Algorithm:
    """The algorithm for a built-in's name, or for a Python function."""
    if not callable(algorithm):
        return algorithm_named(algorithm)
    code = code_of(algorithm)
    name = str(getattr(algorithm, "__name__", code.co_name if code else "")).strip("<>")
    name = type(algorithm).__name__ if name in ("", "__call__") else name
    if isinstance(algorithm, type) or not takes_a_swarm(algorithm):
        raise InputError(f"a rule is a function of one argument, the swarm, and {name} is not")
    return python_algorithm(algorithm, unclaimed(name), traits_of(algorithm))


def notices_on_given(stepper: PythonRule) -> list[str]:
    """Notices on a rule in the caller's process. It is tried only if that can leave no trace, and
    only once, however many swarms it flies."""
    found = reach(stepper.rule)
    if not found.is_pure:
        return [UNSEEDED] * found.draws
    key = tuple(part.__code__ for part in found.parts), id(stepper.rule), stepper.wanted.shape
    if key not in _checked:
        if len(_checked) > 256:
            _checked.clear()
        _checked[key] = check_rule(lambda: stepper.rule, stepper.state(), found.draws)
    return _checked[key]
