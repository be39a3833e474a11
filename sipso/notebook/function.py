"""A user's Python function: how it takes its points, and its landscape."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from sipso.engine.objective import evaluate, read_values
from sipso.errors import InputError, quoted
from sipso.numerics.jit import Floats

ROWS = "rows"
Vectorized = bool | str  # False takes one point; True takes them in columns; ROWS in rows
_FORMS: dict[Vectorized, str] = {
    False: "one point (vectorized=False)",
    ROWS: 'points in rows, as in pyswarms (vectorized="rows")',
    True: "points in columns, as in SciPy (vectorized=True)",
}


@dataclass
class Bill:
    """How many points the user's functions were asked for."""

    run: int = 0
    landscape: int = 0
    failure: str = ""  # the first error that a landscape met


def values_of(function: Callable[..., Any], vectorized: Vectorized, points: Floats) -> Floats:
    if vectorized == ROWS:
        rows = function(points.copy())
        return read_values(rows, len(points), "a function of points in rows must return")
    return evaluate(function, points, bool(vectorized))


def read_vectorized(word: Any) -> Vectorized:
    if not isinstance(word, bool | str) or word not in _FORMS:
        raise InputError(f'vectorized must be False, True or "rows"; got {quoted(word)}')
    return word


def find_form(function: Callable[..., Any], positions: Floats, bill: Bill) -> Vectorized:
    """Tries it on a few of the run's points: never as many as dimensions, so shapes tell."""
    size = positions.shape[2]
    known = next(rows for frame in positions if len(rows := frame[~np.isnan(frame).any(axis=1)]))
    points = np.resize(known, (4 if size == 3 else 3, size))
    answers: dict[Vectorized, Floats] = {}
    errors: dict[Vectorized, Exception] = {}
    for form in _FORMS:
        # Many functions of one point swallow columns and answer wrongly, and those written for
        # columns are right about one point too.
        if form is True and False in answers:
            break
        bill.run += len(points)
        try:
            with np.errstate(all="ignore"):
                answers[form] = values_of(function, form, points)
        except Exception as error:
            errors[form] = error
    if not answers:
        tried = "".join(f"\n  given {_FORMS[form]}: {e!r}" for form, e in errors.items())
        raise InputError(
            f"function must give one number for each point of {size} coordinates, but failed{tried}"
        ) from errors[False]
    first, *others = answers.values()
    if not all(np.allclose(first, other, rtol=1e-6, atol=0, equal_nan=True) for other in others):
        forms = " and ".join(_FORMS[form] for form in answers)
        raise InputError(f"function takes both {forms}, and their values differ: say which")
    return list(answers)[-1]  # many at once are faster


@dataclass(frozen=True, eq=False)
class UserFunction:
    """Stands in for a `Problem`."""

    function: Callable[..., Any]
    vectorized: Vectorized
    low: Floats
    high: Floats
    bill: Bill

    @property
    def optima(self) -> Floats:
        return np.empty((0, len(self.low)))

    def values(self, points: Floats) -> Floats:
        self.bill.run += len(points)
        return values_of(self.function, self.vectorized, points)

    def slices(self, centres: Floats, axes: Floats, reach: Floats, side: int) -> Floats:
        """As `Problem.slices`, but never beyond the box, and NaN where the function raises."""
        ticks, grids = np.linspace(-1, 1, side), np.empty((len(centres), side, side))
        rows = side if axes[1].any() else 1
        for grid, centre, (across, up) in zip(grids, centres, reach[:, :, None] * axes):
            points = centre + ticks[:, None] * across + ticks[:rows, None, None] * up
            points = points.clip(self.low, self.high).reshape(-1, len(centre))
            batches = [points] if self.vectorized else points[:, None]
            with np.errstate(all="ignore"):
                grid[:] = np.concatenate([self._heights(some) for some in batches]).reshape(
                    rows, -1
                )
        return grids

    def _heights(self, points: Floats) -> Floats:
        self.bill.landscape += len(points)
        try:
            return values_of(self.function, self.vectorized, points)
        except Exception as error:
            self.bill.failure = self.bill.failure or f"{type(error).__name__}: {quoted(error)}"
            return np.full(len(points), np.nan)
