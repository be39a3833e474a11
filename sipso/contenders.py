"""Who runs beside whom: the words for a race's lanes and a study's contenders."""

from typing import Any

from sipso.errors import InputError, quoted
from sipso.options import OPTIONS
from sipso.settings import Settings

RACE = "sfipso,sipso,sfpso"


def read_contender(word: str) -> dict[str, Any]:
    """The settings in "gpso", "sipso", "sipso:8" or "sipso:adaptive"."""
    name, _, kc = word.partition(":")
    values = {"algorithm": OPTIONS["algorithm"].read(name)}
    return values | ({"kc": OPTIONS["kc"].read(kc)} if kc else {})


def contender_word(word: str) -> str:
    return ":".join(map(str, read_contender(word).values()))


def read_lanes(text: str) -> tuple[str, ...]:
    lanes = tuple(contender_word(word) for word in text.split(",")[:4] if word)
    if len(lanes) not in (2, 3):
        raise InputError(f"lanes must name two or three, like {RACE}; got {quoted(text)}")
    return lanes


def race_runs(settings: Settings, lanes: tuple[str, ...]) -> tuple[Settings, ...]:
    return tuple(settings.changed(switch=(), **read_contender(lane)) for lane in lanes)
