"""Hints for a history that is not an array of positions: the Python that would make it one."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from operator import itemgetter
from typing import Any

import numpy as np

from sipso.notebook.positions import depth

Way = tuple[str, Callable[[Any], Any]]  # an expression, and what it does
_PAST = r"\..*(history|path|trajectory)"
_POSITION = re.compile(r"(current_?)?(pos|loc|coord|x$)|.*(history|path|trajectory)", re.I)
_OTHER = re.compile(r".*(best|vel|speed|fit|value|cost|score)|v[xyz]?$|f$|_", re.I)
_TIME = re.compile(r"it|step|gen|epoch|time|frame|[tk]$", re.I)
_PARTICLE = re.compile(r"part|agent|.*id$|index|[ip]$", re.I)


def hint(history: Any) -> str:
    """A hint on how to get positions from a history, or "". Except for a table, the suggested line
    has been tried on the history."""
    with suppress(TypeError, ValueError, LookupError):
        if hasattr(history, "columns"):
            return _for_table(history)
        for line, way in _ways(history):
            with suppress(TypeError, ValueError, LookupError, AttributeError):
                if np.array(way(history), float).ndim == 3:
                    return f"Give the positions alone: {line}"
    return ""


def _ways(history: Any) -> Iterator[Way]:
    if isinstance(history, Mapping):
        yield "list(history.values())", lambda all_: list(all_.values())
    yield from _parts(history, "history")
    first = history[0]
    for line, pick in _parts(first, "each"):
        rows = f"[{line} for each in history]"
        if re.search(_PAST, line, re.I):  # each is a particle, with its own past
            rows = f"np.stack({rows}, axis=1)"
        yield rows, partial(_of_each, pick)
    for line, pick in _parts(first[0], "p"):
        line = f"[[{line} for p in swarm] for swarm in history]"
        yield line, partial(_of_each, partial(_of_each, pick))


def _of_each(pick: Callable[[Any], Any], items: Any) -> list[Any]:
    return list(map(pick, items))


def _parts(item: Any, called: str) -> Iterator[Way]:
    """Yield the ways to pick a position out of one item, the likeliest first."""
    if isinstance(item, list | tuple) and not hasattr(item, "_fields"):
        for at in range(len(item)) if _is_mixed(item) else ():
            yield f"{called}[{at}]", itemgetter(at)
        return
    keyed = isinstance(item, Mapping)
    names = [name for name in (item if keyed else dir(item)) if not _OTHER.match(str(name))]

    def way(*chosen: Any) -> Way:
        lines = [f"{called}[{name!r}]" if keyed else f"{called}.{name}" for name in chosen]

        def pick(one: Any) -> Any:
            found = [one[name] if keyed else getattr(one, name) for name in chosen]
            return found if chosen[1:] else found[0]

        return f"[{', '.join(lines)}]" if chosen[1:] else lines[0], pick

    yield from (way(name) for name in names if _POSITION.match(str(name)))
    if "x" in names and "y" in names:
        yield way(*(name for name in "xyz" if name in names))


def _is_mixed(item: Any) -> bool:
    """Whether the item is a record like (position, value), and not a row of like things."""
    return len(item) <= 4 and len(set(map(depth, item))) > 1


def _for_table(table: Any) -> str:
    """The hint for a DataFrame that has a row for each particle in each iteration."""
    names = list(table.columns)
    time = next((name for name in names if _TIME.match(str(name))), None)
    rest = [name for name in names if name != time and not _PARTICLE.match(str(name))]
    columns = [name for name in rest if not _OTHER.match(str(name))]
    if time is None or not columns:
        time, columns = "iteration", ["x", "y"]
    return (
        "Give the positions alone, naming your columns of the coordinates and of the iteration: "
        f"[rows[{columns}].to_numpy() for _, rows in history.groupby({time!r})]"
    )
