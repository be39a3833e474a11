"""An axis for values that span many orders of magnitude, and may be zero, negative or infinite."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from sipso.numerics.jit import Floats

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def short(value: float, digits: int = 3) -> str:
    """Format a number for a table or a sentence. NaN becomes a dash."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    text = f"{value:,.0f}" if 10 ** (digits - 1) <= abs(value) < 1e5 else f"{value + 0:.{digits}g}"
    mantissa, _, exponent = text.partition("e")
    return (f"{mantissa}e{int(exponent)}" if exponent else text).replace("-", "−")


def _label(value: float) -> str:
    exponent = math.log10(abs(value)) if value else 0
    if abs(exponent - round(exponent)) < 1e-9 and abs(exponent) > 2.5:
        return "−" * (value < 0) + "10" + str(round(exponent)).translate(_RAISED)
    return short(value, 6)


def _nice_step(span: float, count: int) -> float:
    unit = 10.0 ** math.floor(math.log10(span / count))
    return next(unit * k for k in (1, 2, 5, 10) if unit * k * count >= span * 0.999)


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]


@dataclass(frozen=True)
class Axis:
    """Heights are log10(value); with a `unit`, asinh(value / unit), which passes through zero."""

    low: float
    high: float
    unit: float | None
    has_zero: bool = False  # a log axis draws zeros on its floor

    @classmethod
    def fit(cls, values: Any, signed: bool = False) -> "Axis":
        finite = np.asarray(values, dtype=float).ravel()
        finite = finite[np.isfinite(finite)]
        positive = finite[finite > 0]
        if len(positive) and not signed and finite.min() >= 0:
            low, high = math.log10(positive.min()), math.log10(positive.max())
            span, zeros = high - low, len(positive) < len(finite)
            # Values that differ only in later digits, as the slide's do, get an axis as narrow.
            margin = max(0.04 * span, min(0.05, 0.2 * span) if span > 1e-4 and not zeros else 0.05)
            return cls(low - margin * (1 + zeros), high + margin, None, zeros)
        ends = np.array([finite.min(), finite.max()] if len(finite) else [0, 1]).clip(-1e300, 1e300)
        unit = float(
            max(np.abs(ends).min(), 1e-6 * np.abs(ends).max(), 1e-300) if ends.any() else 1
        )
        low, high = np.arcsinh(ends / unit)
        margin = 0.05 * (high - low) if high - low > 1e-6 else 0.05
        return cls(float(low - margin), float(high + margin), unit)

    @property
    def name(self) -> str:
        return "log scale" if self.unit is None else "signed log scale"

    def heights(self, values: Any) -> Floats:
        values = np.asarray(values, dtype=float)
        with np.errstate(all="ignore"):
            if self.unit is None:
                heights = np.maximum(np.log10(values), self.low + 0.01 * (self.high - self.low))
            else:
                heights = np.arcsinh(values / self.unit)
        return np.where(np.isfinite(values), heights, np.nan)

    def ticks(self, count: int = 6) -> list[tuple[float, str]]:
        """The axis's ticks, as (height, label) at round values."""
        if self.unit is None:
            low, high = 10.0 ** max(self.low, -320), 10.0 ** min(self.high, 308)
        else:
            low, high = (self.unit * math.sinh(end) for end in (self.low, self.high))
        span = self.high - self.low
        if self.unit is None and span > 2.2:
            step = max(1, _nice_step(span, count))
            values = [10.0**k for k in _multiples(max(self.low, -320), min(self.high, 308), step)]
        elif self.unit is None and span > 0.9:
            decades = range(math.floor(self.low), min(math.ceil(self.high) + 1, 308))
            values = [m * 10.0**k for k in decades for m in (1, 2, 5)]
        elif self.unit is not None and span > 3:
            first = math.floor(math.log10(self.unit))
            values = [
                0.0,
                *(s * 10.0**k for k in range(first, min(first + 9, 308)) for s in (1, -1)),
            ]
        else:
            values = _multiples(low, high, _nice_step(high - low, count))
        ticks = [(float(self.heights(0)), "0")] if self.has_zero else []
        for value in values:
            height = float(self.heights(value))
            if low <= value <= high and all(abs(height - h) > span / (2 * count) for h, _ in ticks):
                ticks.append((height, _label(value)))
        return sorted(ticks)
