"""What `swarm.name = value` does to a flight, and when it is refused, as it would do nothing."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from sipso.engine.algorithms import read_kc
from sipso.engine.flight import Flight
from sipso.engine.keywords import mistaken_for
from sipso.engine.tuning import IN_FLIGHT, TUNING
from sipso.engine.typed.algorithm import RULES, typed_rules
from sipso.errors import InputError


def adjust(flight: Flight, name: str, value: Any) -> None:
    option = TUNING[name]
    tuning = replace(flight.tuning, **{name: option.read(value)})
    if tuning != flight.tuning and not flight.algorithm.reads(option):
        raise InputError(f"{flight.algorithm.name} does not use {name}")
    flight.retune(tuning)


def refuse_if_meant_to_act(
    flight: Flight, name: str, value: Any, keywords: Collection[str], given: dict[str, Any]
) -> None:
    """Raise for a new value of one of `keywords`, or for a misspelt setting. `given` holds the
    arguments that the flight does not know."""
    if name in RULES and not typed_rules(flight.algorithm):
        return  # programs that are older than these keywords may store their own here
    if name in keywords and not _holds(_arguments(flight) | given, name, value):
        raise AttributeError(f"{name} cannot change in flight: make a new Swarm(…, {name}=…)")
    if meant := mistaken_for(name, ("kc", *IN_FLIGHT)):
        with suppress(InputError):  # a value that does not fit the setting is something else
            (read_kc if meant == "kc" else TUNING[meant].read)(value)
            raise AttributeError(f"Swarm has no setting {name!r}. Did you mean {meant!r}?")


def _arguments(flight: Flight) -> dict[str, Any]:
    return vars(flight.tuning) | {
        "bounds": np.column_stack([flight.flock.low, flight.flock.high])[: flight.dimensions],
        "algorithm": flight.algorithm.name,
        "particles": flight.network.size,
        "dimensions": flight.dimensions,
        "iterations": flight.flock.status["iterations"][0],
        **dict(zip(RULES, (rule.text for rule in typed_rules(flight.algorithm).values()))),
    }


def _holds(arguments: dict[str, Any], name: str, value: Any) -> bool:
    with suppress(TypeError, ValueError):
        return name in arguments and bool(np.all(arguments[name] == np.asarray(value)))
    return False
