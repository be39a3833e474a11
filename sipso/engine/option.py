"""What declares a setting, and the readers of its kinds of value."""

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any, Literal

import numpy as np

from sipso.errors import InputError, one_of, quoted, whole_number

NUMBER = r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?"
_YES, _NO = ("1", "true", "yes", "on"), ("0", "false", "no", "off")
Trait = Literal["has_kc", "has_pulls", "has_network", "takes_network"]


@dataclass(frozen=True)
class Live:
    """How a setting changes live. The player changes it by itself, without waiting for its page."""

    in_flight: bool = False  # a `Swarm` takes it between two steps
    dragged: bool = False  # the picture shows the values on the way
    quiet: bool = False  # only the address follows at once, as nothing else on the page shows it
    slider: tuple[float, float] | None = None  # its ends in the Motion panel


@dataclass(frozen=True)
class Option:
    name: str
    label: str
    help: str
    default: Any
    convert: Callable[[str, Any], Any]  # (name, text or value) → value
    limits: tuple[int, int, int] | None = None  # a whole number's least, most on a page, and most
    write: Callable[[Any], str] = str
    span: tuple[float, float] | None = None  # any other number's least and most
    choices: tuple[str, ...] = ()
    needs: Trait | None = None  # it applies to the algorithms with this trait
    omit_default: bool = False  # from links and manifests, which then equal those from before it
    live: Live | None = None

    def read(self, raw: Any, on_page: bool = False) -> Any:
        value = self.convert(self.name, raw.strip() if isinstance(raw, str) else raw)
        if self.choices:
            return one_of(self.name, value, self.choices)
        if self.limits and value is not None:
            least, most_on_page, most = self.limits
            return whole_number(self.name, value, least, most_on_page if on_page else most)
        if self.span and value is not None:
            low, high = self.span
            if not low <= np.min(value) <= np.max(value) <= high:
                got = self.write(value)
                raise InputError(f"{self.name} must be between {low:g} and {high:g}; got {got}")
        return value


def word(_: str, raw: Any) -> Any:
    return raw.replace("_", "-") if isinstance(raw, str) else raw


def whole(_: str, raw: Any) -> Any:
    return int(raw) if isinstance(raw, str) and re.fullmatch(r"[-+]?[0-9]{1,30}", raw) else raw


def flag(name: str, raw: Any) -> bool:
    if str(raw).lower() not in _YES + _NO:
        raise InputError(f"{name} must be true or false; got {quoted(raw)}")
    return str(raw).lower() in _YES


def _finite(raw: Any) -> float | None:
    text = str(raw).strip().replace("−", "-").lower()
    if not re.fullmatch(NUMBER, text[:400]) or len(text) > 400:
        return None
    value = float(raw) if isinstance(raw, Real) and math.isfinite(float(text)) else float(text)
    return value + 0.0 if math.isfinite(value) else None  # −0 is written as 0


def number(name: str, raw: Any) -> float:
    value = _finite(raw)
    if value is None:
        raise InputError(f"{name} must be a number, like 0.5; got {quoted(raw)}")
    return value


def number_or_none(name: str, raw: Any) -> float | None:
    return None if str(raw).lower() in ("", "none") else number(name, raw)


def schedule(name: str, raw: Any) -> float | tuple[float, float]:
    """One number, or the two ends of a straight line."""
    parts = raw.split(":") if isinstance(raw, str) else raw if np.iterable(raw) else [raw]
    ends = [_finite(part) for part in parts]
    if len(ends) not in (1, 2) or ends[0] is None or ends[-1] is None:
        raise InputError(
            f"{name} must be a number, or a first and a last like 0.9:0.4; got {quoted(raw)}"
        )
    return ends[0] if ends[0] == ends[-1] else (ends[0], ends[-1])


def write_numbers(value: float | tuple[float, ...] | None) -> str:
    if value is None:
        return "none"
    parts = value if isinstance(value, tuple) else (value,)
    return ":".join(str(part).removesuffix(".0") for part in parts)


def write_flag(value: bool) -> str:
    return str(value).lower()
