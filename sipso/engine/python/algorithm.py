"""A Python function as an algorithm."""

import inspect
from collections.abc import Callable
from functools import partial
from typing import Any

from sipso.engine.algorithms import (
    WALLS_AND_LIMIT,
    Algorithm,
    algorithm_named,
    is_loaded,
)
from sipso.engine.descriptions import Description
from sipso.engine.python.reach import reach
from sipso.engine.python.source import Source, digest
from sipso.engine.python.stepper import PythonRule, code_of
from sipso.errors import InputError
from sipso.text import for_markdown

_OF_THE_NETWORK = {"leader_bests", "edges", "degrees", "is_hub"}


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


def python_algorithm(
    function: Callable[..., Any], name: str, source: Source | None = None
) -> Algorithm:
    """Make an algorithm of a function. Its code gives its traits: without `is_hub`, no kc."""
    names, unseeded = reach(function)
    has_kc, doc = "is_hub" in names, inspect.cleandoc(getattr(function, "__doc__", None) or "")
    if isinstance(function, partial) or not doc:
        doc = "A rule in Python."
    summary = " ".join(doc.partition("\n\n")[0].split())[:300]
    paragraphs = "\n\n".join(for_markdown(" ".join(part.split())) for part in doc.split("\n\n"))
    notice = (
        f"{name} draws from a generator of its own, so its runs may not follow the seed: "
        "draw from swarm.rng"
    )
    return Algorithm(
        name, name, summary, PythonRule, (name, source or function, has_kc),
        Description((f"### {for_markdown(name)}\n{paragraphs}",), step=summary),
        hubs="above kc" if has_kc else "nobody",
        network=None,
        roles=("", "") if names & _OF_THE_NETWORK else (),
        also_reads=WALLS_AND_LIMIT,
        source=digest(source.text) if source else "",
        notices=(notice,) if unseeded else (),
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
    return python_algorithm(algorithm, unclaimed(name))
