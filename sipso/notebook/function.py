"""A user's Python function: how it takes its points, and its landscape."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps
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
    spread_as: str = ""  # the parameters, if the function takes a coordinate in each
    failure: str = ""  # the first error that a landscape met


def values_of(
    function: Callable[..., Any], vectorized: Vectorized, points: Floats, first: bool = False
) -> Floats:
    if vectorized == ROWS:
        rows = function(points.copy())
        return read_values(rows, len(points), "a function of points in rows must return")
    return evaluate(function, points, bool(vectorized), first)


def of_one_point(function: Callable[..., Any], size: int, bill: Bill) -> Callable[..., Any]:
    """Wrap f(x, y) so that it takes one point (x, y). Any other function is returned as it is."""
    try:
        parameters = inspect.signature(function, follow_wrapped=False).parameters.values()
    except (TypeError, ValueError):
        return function
    names = [
        p.name for p in parameters if p.kind <= p.POSITIONAL_OR_KEYWORD and p.default is p.empty
    ]
    if len(names) < 2:
        return function
    listed = ", ".join(names)
    if len(names) != size:
        raise InputError(
            f"function takes ({listed}), but a position has {size} coordinates. It must take one "
            f"point, or a number for each; fix the others like lambda {names[0]}: f({listed})"
        )
    bill.spread_as = listed
    return wraps(function)(lambda point: function(*point))


def read_vectorized(word: Any) -> Vectorized:
    if not isinstance(word, bool | str) or word not in _FORMS:
        raise InputError(f'vectorized must be False, True or "rows"; got {quoted(word)}')
    return word


def find_form(function: Callable[..., Any], positions: Floats, bill: Bill) -> Vectorized:
    """Find out how a function takes its points, by trying it on a few. Their number is never that
    of the dimensions, so that shapes tell rows from columns."""
    size = positions.shape[2]
    known = next(rows for frame in positions if len(rows := frame[~np.isnan(frame).any(axis=1)]))
    points = np.resize(known, (4 if size == 3 else 3, size))
    answers: dict[Vectorized, Floats] = {}
    errors: dict[Vectorized, Exception] = {}
    for form in _FORMS:
        # Many functions of one point accept columns but answer wrongly, and those written for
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
    """A user's function and its box, in place of a `Problem`."""

    function: Callable[..., Any]
    vectorized: Vectorized
    low: Floats
    high: Floats
    bill: Bill
    sign: int = 1  # −1 to maximise: the engine then sees its negative

    @property
    def optima(self) -> Floats:
        return np.empty((0, len(self.low)))

    def values(self, points: Floats) -> Floats:
        first = not self.bill.run
        self.bill.run += len(points)
        return self.sign * values_of(self.function, self.vectorized, points, first)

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
            return self.sign * values_of(self.function, self.vectorized, points)
        except Exception as error:
            self.bill.failure = self.bill.failure or f"{type(error).__name__}: {quoted(error)}"
            return np.full(len(points), np.nan)
