"""Who runs beside whom: the words for a race's lanes and a study's contenders.

A word is an algorithm, then perhaps a kc, then any settings: "sipso:5:inertia=0.9:0.4".
"""

import re
from collections.abc import Mapping
from typing import Any

from sipso.errors import InputError, quoted, suggestion
from sipso.runs.algorithms import any_algorithm
from sipso.runs.options import OPTIONS, RULES
from sipso.runs.settings import MAX_SECONDS, Settings

RACE = "sfipso,sipso,sfpso"
_PROBLEM = (
    "function", "formula", "bounds", "goal", "maximize", "rocks", "dimensions", "shifted",
    "rotated",
)  # fmt: skip
_SHARED = (
    dict.fromkeys(_PROBLEM, "all must solve the same problem")
    | {
        "seed": "all must have the same start",
        "iterations": "all must run equally long",
        "switch": "it belongs to a single run",
    }
    | dict.fromkeys(RULES, "it is given once, beside them")
)
OWN = tuple(name for name in OPTIONS if name not in (*_SHARED, "algorithm"))  # to each contender


def uses(algorithm: str, name: str) -> bool:
    """Whether the named algorithm uses a setting. For one typed rule, ask `Settings.applies`."""
    return any_algorithm(algorithm).reads(OPTIONS[name])


def setting_named(word: str) -> str:
    name = word.strip().lower().replace("-", "_")
    if name not in OPTIONS:
        raise InputError(f"{quoted(word)} is not a setting{suggestion(name, OPTIONS)}")
    return name


def read_value(name: str, text: Any) -> Any:
    """Read the value of a setting that differs between runs."""
    if text == "":
        raise InputError(f"{name} needs a value")
    value = OPTIONS[name].read(text)
    if name == "network" and not isinstance(value, str):
        raise InputError("a network that differs between runs must be given by name, like ring")
    return value


def write_value(name: str, value: Any) -> str:
    return "none" if value is None else OPTIONS[name].write(value)


def read_contender(word: str) -> dict[str, Any]:
    """The settings in "gpso", "sipso:8", "sipso:adaptive" or "gpso:walls=bounce"."""
    head, *settings = re.split(r":(?=[^:=]*=)", word)
    algorithm, _, kc = head.partition(":")
    values = {"algorithm": OPTIONS["algorithm"].read(algorithm)}
    values |= {"kc": OPTIONS["kc"].read(kc)} if kc else {}
    for setting in settings:
        key, _, text = setting.partition("=")
        name = setting_named(key)
        if name in _SHARED:
            raise InputError(f"{name} cannot be set in {quoted(word)}, as {_SHARED[name]}")
        if name in values:
            raise InputError(f"{name} stands twice in {quoted(word)}")
        if not uses(values["algorithm"], name):
            raise InputError(f"{name} does not apply to {values['algorithm']}; got {quoted(word)}")
        values[name] = read_value(name, text.strip())
    return values


def write_contender(values: Mapping[str, Any]) -> str:
    head = [str(values[name]) for name in ("algorithm", "kc") if name in values]
    return ":".join([*head, *(f"{n}={write_value(n, values[n])}" for n in own_settings(values))])


def own_settings(values: Mapping[str, Any]) -> list[str]:
    """The names of the settings that a contender sets, other than its algorithm and kc."""
    return [name for name in OWN if name in values and name != "kc"]


def contender_word(word: str) -> str:
    return write_contender(read_contender(word))


def follows_kc(word: str) -> bool:
    values = read_contender(word)
    return uses(values["algorithm"], "kc") and "kc" not in values


def as_contender(settings: Settings, values: Mapping[str, Any]) -> Settings:
    """The shared settings, with a contender's own in their place."""
    unread = {} if any_algorithm(values["algorithm"]).is_typed else dict.fromkeys(RULES, "")
    run = settings.changed(switch=(), algorithm=values["algorithm"], **unread).changed(**values)
    for name in own_settings(values):
        if getattr(run, name) != values[name]:
            word = quoted(write_contender(values))
            raise InputError(f"{name} does not apply to {word} with these other settings")
    return run


def read_lanes(text: str) -> tuple[str, ...]:
    lanes = tuple(contender_word(word) for word in text.split(",")[:4] if word)
    if len(lanes) not in (2, 3):
        raise InputError(f"lanes must name two or three, like {RACE}; got {quoted(text)}")
    return lanes


def race_runs(settings: Settings, lanes: tuple[str, ...]) -> tuple[Settings, ...]:
    """The settings of each lane. Each is within a page's limits, if `settings` is."""
    runs = []
    for at, values in enumerate(map(read_contender, lanes), 1):
        try:
            runs.append(as_contender(settings, values))
            runs[-1].method.check_particles(runs[-1].particles)
            if own_settings(values) or runs[-1].cost > MAX_SECONDS:
                Settings.read(runs[-1].values(), on_page=True)
        except InputError as error:
            raise InputError(f"lane {at}: {error}") from None
    return tuple(runs)
