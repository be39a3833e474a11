"""A setting at several values, spelled "inertia=0.4,0.6,0.8", and grids of such."""

import re
from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

from sipso.engine.option import schedule
from sipso.errors import InputError, quoted
from sipso.networks.generators import NETWORK_NAMES, OBSERVED
from sipso.problems.catalog import PAPER_FUNCTIONS
from sipso.runs.contenders import read_value, setting_named, write_value
from sipso.runs.labels import VARIABLE
from sipso.runs.options import OPTIONS, UPLOADED, flag
from sipso.runs.settings import Settings

MAX_VALUES = 1_000
SWEPT = (*VARIABLE, "function")
_LISTED = {
    "function": tuple(PAPER_FUNCTIONS),
    "network": tuple(name for name in NETWORK_NAMES if name not in OBSERVED),
    "attachments": (1, 2, 3, 4, 6),
    "particles": (10, 20, 50, 100, 200),
    "dimensions": (10, 20, 30, 50),
    "iterations": (100, 300, 1000, 3000),
}


class Sweep(NamedTuple):
    name: str = "kc"
    values: tuple[Any, ...] = ()  # none for kc: the networks' degrees then decide

    @property
    def values_text(self) -> str:
        return ",".join(write_value(self.name, value) for value in self.values)

    @property
    def text(self) -> str:
        return f"{self.name}={self.values_text}" if self.values else self.name


EVERY_KC = Sweep()


def as_sweeps(vary: Sweep | Sequence[Sweep] | None) -> tuple[Sweep, ...]:
    """None, one or two sweeps as a tuple."""
    sweeps = (vary,) if isinstance(vary, Sweep) else tuple(vary or ())
    if len(sweeps) > 2:
        raise InputError(f"a study may vary one or two settings; got {len(sweeps)}")
    if len(sweeps) == 2 and sweeps[0].name == sweeps[1].name:
        raise InputError(f"two varied settings must differ; got {sweeps[0].name} twice")
    return sweeps


def grid(run: Settings, *sides: Sequence[Mapping[str, Any]]) -> list[Settings]:
    """The run with each combination of one change from every side. The last side changes first."""
    return [
        run.changed(**{name: value for change in changes for name, value in change.items()})
        for changes in product(*sides)
    ]


def usual_values(name: str) -> tuple[Any, ...]:
    """The values of a setting that are worth trying, going by its declaration."""
    option = OPTIONS[name]
    if option.convert is flag:
        return option.default, not option.default
    if not option.span:
        return option.choices or _LISTED.get(name, ())
    low, high = option.span
    if option.default is None:
        return *(high * share for share in (0.003, 0.01, 0.03, 0.1, 0.3)), None
    around = [float(f"{option.default * share:.1f}") for share in (0.25, 0.5, 0.75, 1.25, 1.5)]
    values = sorted({option.default, *(value for value in around if low <= value <= high)})
    return *values, *[(around[3], around[1])] * (option.convert is schedule)


def usual_few(name: str) -> tuple[Any, ...]:
    """Two or three of a setting's usual values, for a race. One of them is the default."""
    values, default = usual_values(name), OPTIONS[name].default
    at = values.index(default)
    if len(values) <= 3 or at == 0:
        return values[:3]
    above = values[at + 1 : at + 2]
    return (values[at - 2], default, *above) if above else (values[0], values[at - 2], default)


def words(text: str) -> list[str]:
    return [word for word in re.split(r"[\s,;]+", text) if word]


def read_thresholds(text: str) -> list[int | str]:
    """Read a list of kc values, like "1-14" or "3,5,adaptive"."""
    thresholds: list[int | str] = []
    for word in words(text):
        span = re.fullmatch(r"([0-9]{1,9})[-–]([0-9]{1,9})", word)
        if span and not 0 <= int(span[2]) - int(span[1]) < MAX_VALUES:
            raise InputError(
                f"a range of kc must rise, by less than {MAX_VALUES:,}; got {quoted(word)}"
            )
        values = range(int(span[1]), int(span[2]) + 1) if span else [word]
        thresholds += [OPTIONS["kc"].read(value) for value in values]
    if not thresholds:
        raise InputError("kc must name at least one threshold, like 5, 1-14 or 3,5,adaptive")
    return thresholds


def _value(name: str, word: str) -> Any:
    """Among networks, "file" stands for the user's own."""
    return word if (name, word) == ("network", UPLOADED) else read_value(name, word)


def read_sweep(text: str, most: int = MAX_VALUES, among: Sequence[str] = SWEPT) -> Sweep:
    """Read a sweep like "inertia=0.4,0.6". A name alone stands for its usual values."""
    key, _, listed = text.partition("=")
    name, listed = setting_named(key), listed.strip()
    if name not in among:
        raise InputError(f"vary must be one of {', '.join(among)}; got {quoted(key)}")
    if not listed:
        return Sweep(name, usual_values(name))
    groups = re.split(r",?[\s;]+", listed)
    if (
        OPTIONS[name].span
        and len(groups) > 1
        and any(re.fullmatch(r"-?\d+,\d+", g) for g in groups)
    ):
        raise InputError(f"write {name} with decimal points, like 0.4,0.6; got {quoted(listed)}")
    read = read_thresholds(listed) if name == "kc" else [_value(name, w) for w in words(listed)]
    values = list(dict.fromkeys(read))
    if not 2 <= len(values) <= most:
        raise InputError(f"vary needs 2 to {most:,} values of {name}; got {len(values):,}")
    numbers = sorted(value for value in values if type(value) in (int, float))
    return Sweep(name, (*numbers, *(value for value in values if type(value) not in (int, float))))
