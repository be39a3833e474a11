"""The settings of how a swarm flies, each declared once.

A field of `Tuning` is a word of links, a flag, a field of `Settings`, a keyword of `Swarm` and
`minimize`, and a number in the flock's status for kernels to read.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from sipso.engine.option import (
    Live,
    Option,
    flag,
    number,
    number_or_none,
    schedule,
    word,
    write_flag,
    write_numbers,
)

# The paper's η, and its η · 2.05: its rule in the textbooks' inertia form.
INERTIA, PULL = 0.7298, 1.49609
WALLS = ("stop", "bounce", "redraw")
STOP, BOUNCE, REDRAW = range(3)


def _declare(
    label: str, about: str, default: Any, convert: Callable[[str, Any], Any], **rest: Any
) -> Any:
    rest = {"omit_default": True, "live": Live(), **rest}
    option = Option("", label, about, default, convert, **rest)
    return field(default=default, metadata={"option": option})


# fmt: off
@dataclass(frozen=True, kw_only=True)
class Tuning:
    include_self: bool = _declare(
        "Particles inform themselves",
        "Count a particle among its own informers. The paper leaves this open.",
        True, flag, write=write_flag, needs="has_network", omit_default=False, live=None)
    inertia: float | tuple[float, float] = _declare(
        "Inertia w",
        "The share of its velocity that a particle keeps. 0.9:0.4 falls evenly over the run.",
        INERTIA, schedule, write=write_numbers, span=(-1, 1.5), needs="has_pulls",
        live=Live(in_flight=True, dragged=True, slider=(-0.4, 1.2)))
    c1: float = _declare(
        "Own pull c1",
        "How hard its own best point pulls a particle. A hub shares c1 + c2 among its informers.",
        PULL, number, write=write_numbers, span=(0, 8), needs="has_pulls",
        live=Live(in_flight=True, dragged=True, slider=(0, 4)))
    c2: float = _declare(
        "Social pull c2",
        "How hard its best informer pulls a particle. A hub shares c1 + c2 among its informers.",
        PULL, number, write=write_numbers, span=(0, 8), needs="has_pulls",
        live=Live(in_flight=True, dragged=True, slider=(0, 4)))
    speed_limit: float | None = _declare(
        "Speed limit",
        "The longest step along a coordinate, as a share of the box's width.",
        None, number_or_none, write=write_numbers, span=(0.0001, 1), needs="has_pulls",
        live=Live(in_flight=True, dragged=True, slider=(0.01, 1)))
    walls: str = _declare(
        "Walls",
        "A particle that would leave the box can stop on the wall, bounce back in, or redraw "
        "its place short of the wall.",
        "stop", word, choices=WALLS, needs="has_pulls", live=Live(in_flight=True))
    informed: str = _declare(
        "Fully informed",
        "Who learns from all its neighbours: the hubs, as in the paper, or as many particles "
        "picked at random, or as many of the least-linked.",
        "hubs", word, choices=("hubs", "random", "least-linked"), needs="has_kc",
        live=Live(in_flight=True))
    axes: str = _declare(
        "Axes",
        "Pulls are drawn along the fixed coordinates, as in the paper, or along axes learned from "
        "the best points, which follow a slanted valley. Learned axes are our extension, not the "
        "paper's SIPSO.",
        "fixed", word, choices=("fixed", "learned"), needs="has_pulls")
# fmt: on


TUNING = {each.name: replace(each.metadata["option"], name=each.name) for each in fields(Tuning)}
IN_FLIGHT = tuple(name for name, option in TUNING.items() if option.live and option.live.in_flight)
# Kernels see a schedule as its two ends, a choice as its index, and None as NaN.
TUNING_FIELDS = [(name, float, (2,) * (o.convert is schedule)) for name, o in TUNING.items()]


def as_numbers(tuning: Tuning) -> dict[str, Any]:
    def coded(option: Option, value: Any) -> Any:
        if option.choices:
            return option.choices.index(value)
        return math.nan if value is None else value

    return {name: coded(option, getattr(tuning, name)) for name, option in TUNING.items()}


def read_tuning(keywords: Mapping[str, Any]) -> Tuning:
    """From Python, where any object may stand for true or false."""

    def read(option: Option, raw: Any) -> Any:
        return bool(raw) if option.convert is flag else option.read(raw)

    return Tuning(**{name: read(TUNING[name], raw) for name, raw in keywords.items()})
