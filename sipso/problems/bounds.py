"""Reading a user's box and starting points."""

import warnings
from typing import Any

import numpy as np

from sipso.errors import InputError, quoted
from sipso.numerics.jit import Floats

WIDEST = 1e300  # beyond this, a sum of pulls could overflow
_AS_PAIRS = "write list(zip(lows, highs))"


def unmasked(values: Any) -> Any:
    """Put NaN for the values that `numpy.ma` masks, which a plain array would show as numbers."""
    if isinstance(values, np.ma.MaskedArray):
        return np.where(np.ma.getmaskarray(values), np.nan, values.data)
    if isinstance(values, list | tuple):
        return [item if isinstance(item, float) else unmasked(item) for item in values]
    return values


def read_bounds(bounds: Any, dimensions: int | None = None) -> tuple[Floats, Floats]:
    """(low, high) from pairs or a SciPy `Bounds`. One pair is repeated to fill `dimensions`."""
    if bounds is None:
        raise InputError("bounds are required: one (low, high) pair for each coordinate")
    try:
        if hasattr(bounds, "lb") and hasattr(bounds, "ub"):
            bounds = np.column_stack(np.broadcast_arrays(bounds.lb, bounds.ub))
        pairs = np.array(unmasked(bounds if hasattr(bounds, "shape") else list(bounds)), float)
    except (TypeError, ValueError, OverflowError):
        pairs = np.empty(0)
    if _are_corners(pairs) and (pairs.shape[1] != 2 or (pairs[:, 0] > pairs[:, 1]).any()):
        raise InputError(
            "bounds must be (low, high) pairs, one a coordinate, each with low ≤ high; "
            f"{quoted(pairs.tolist())} looks like (lows, highs), as pyswarms takes them: "
            f"{_AS_PAIRS}"
        )
    if pairs.ndim != 2 or pairs.shape[1] != 2 or not len(pairs):
        raise InputError(
            f"bounds must be (low, high) pairs, one a coordinate, like [(-5, 5), (0, 1)]; "
            f"got {quoted(bounds)}"
        )
    if dimensions is not None and len(pairs) == 1:
        pairs = np.repeat(pairs, dimensions, axis=0)
    if dimensions is not None and len(pairs) != dimensions:
        raise InputError(f"bounds has {len(pairs)} pairs, for {dimensions} dimensions")
    for rule, broken in (
        ("be finite", ~np.isfinite(pairs).all(axis=1)),
        (f"lie within ±{WIDEST:g}", (np.abs(pairs) > WIDEST).any(axis=1)),
        ("have low ≤ high", pairs[:, 0] > pairs[:, 1]),
    ):
        if broken.any():
            at = int(broken.argmax())
            raise InputError(f"bounds must {rule}; coordinate {at} has {tuple(pairs[at].tolist())}")
    return pairs[:, 0].copy(), pairs[:, 1].copy()


def _are_corners(table: Floats) -> bool:
    """Whether it makes a box when read as (lows, highs)."""
    return (
        table.ndim == 2 and len(table) == 2 and table.size > 0 and bool((table[0] < table[1]).all())
    )


def warn_of_corners(bounds: Any) -> None:
    """Warn if two pairs that `read_bounds` took may have been meant as (lows, highs).

    The signs are a coordinate that comes out fixed, a tuple outside, and lists or arrays inside.
    A list of tuples is refused only if it leaves nothing to search.
    """
    if not isinstance(bounds, list | tuple | np.ndarray) or len(bounds) != 2:
        return
    table = np.array(bounds, dtype=float)
    if not _are_corners(table) or table[0, 1] == table[1, 0]:  # then both readings agree
        return
    fixed = int((table[:, 0] == table[:, 1]).sum())
    if fixed + isinstance(bounds, tuple) + (not isinstance(bounds[0], tuple)) >= 2:
        from scipy.optimize import OptimizeWarning

        first, second = map(tuple, table.tolist())
        warnings.warn(
            f"bounds are read as (low, high) pairs: x[0] in {first} and x[1] in {second}. "
            f"If you meant (lows, highs), as pyswarms takes them, {_AS_PAIRS}; "
            "if not, give a scipy.optimize.Bounds",
            OptimizeWarning,
            stacklevel=3,
        )


def read_points(x0: Any) -> Floats:
    """x0 as rows: a single row for a point, several for a whole swarm."""
    try:
        points = np.array(unmasked(x0), dtype=float, ndmin=2)
    except (TypeError, ValueError):
        points = np.empty(0)
    if points.ndim != 2 or not points.size:
        raise InputError(f"x0 must be a point, or one row for each particle; got {quoted(x0)}")
    return points


def require_inside(points: Floats, low: Floats, high: Floats) -> None:
    if points.shape[1] != len(low):
        raise InputError(f"x0 has {points.shape[1]} coordinates, but the bounds have {len(low)}")
    outside = np.argwhere(~((points >= low) & (points <= high)))
    if len(outside):
        row, at = outside[0]
        raise InputError(
            f"x0 must lie within the bounds; coordinate {at} is {points[row, at]}, "
            f"outside ({low[at]}, {high[at]})"
        )
