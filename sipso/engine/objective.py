"""Calling a user's objective, and checking what comes back."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np

from sipso.errors import InputError, quoted
from sipso.numerics.jit import Floats
from sipso.problems.bounds import unmasked

_GETS = "a vectorized objective gets shape (dimensions, points)"


def evaluate(
    function: Callable[..., Any], points: Floats, vectorized: bool, first: bool = False
) -> Floats:
    """The function's value at each point. It gets copies, so it may keep or change them."""
    if not vectorized:
        return np.array([read_value(function(point)) for point in points.copy()])
    if first and len(points) == points.shape[1] > 1:
        # In a square, a function of rows would pass for one of columns. In two halves it cannot.
        halves = np.array_split(points, 2)
        with suppress(Exception):
            return np.concatenate([evaluate(function, half, True) for half in halves])
        if _takes_rows(function, halves[0]):
            raise InputError(
                f"{_GETS}, a column for each point, but this one takes a row for each: "
                "give lambda x: f(x.T)"
            )
    return read_values(function(points.T.copy()), len(points), f"{_GETS} and must return")


def _takes_rows(function: Callable[..., Any], points: Floats) -> bool:
    try:
        return np.size(function(points.copy())) == len(points)
    except Exception:
        return False


def read_value(value: Any) -> float:
    if isinstance(value, float):
        return value
    return float(read_values(value, 1, "the objective must return")[0])


def read_values(values: Any, count: int, who: str) -> Floats:
    if type(values) is np.ndarray and values.dtype == float and values.shape == (count,):
        return values
    wanted = "one number" if count == 1 else f"{count} numbers, one for each point"
    try:
        array = np.asarray(unmasked(values))
        if array.dtype == object:  # Fraction and Decimal are numbers; None is not
            array = np.array([float(item) for item in array.ravel()]).reshape(array.shape)
    except (TypeError, ValueError, OverflowError):
        array = np.array("")
    if array.dtype.kind not in "fiub":
        raise InputError(f"{who} {wanted}; got {quoted(values)}")
    if array.size != count or max(array.shape, default=1) != count:
        raise InputError(f"{who} {wanted}; got shape {array.shape}")
    return array.astype(float, copy=False).reshape(count)
