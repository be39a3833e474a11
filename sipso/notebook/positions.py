"""Reading a run that was made elsewhere: its positions, and its box."""

from typing import Any

import numpy as np

from sipso.errors import InputError, quoted
from sipso.numerics.jit import Floats
from sipso.problems.bounds import WIDEST, read_bounds

Box = tuple[Floats, Floats]
SHAPE = "positions must have shape (iterations, particles, dimensions)"


def read_positions(history: Any) -> Floats:
    """Check and copy the positions, with NaN for what is masked, infinite or too large to draw."""
    positions = _numbers(history)
    if positions is None:
        raise InputError(f"{SHAPE}; {_flaw(history)}")
    if positions.ndim != 3 or not positions.size:
        advice = (
            ". For one iteration give [positions]; for one dimension, "
            "numpy.array(positions)[:, :, None]"
        )
        raise InputError(f"{SHAPE}; got shape {positions.shape}{advice * (positions.ndim == 2)}")
    positions[~(np.abs(positions) <= WIDEST)] = np.nan
    if np.isnan(positions).any(axis=2).all():
        raise InputError("no position is finite: every one holds NaN or an infinity")
    same = (np.array_equal(frame, positions[0], equal_nan=True) for frame in positions)
    if len(positions) > 1 and all(same):
        raise InputError(
            f"all {len(positions):,} iterations hold the same positions. history.append(x) keeps "
            "the array itself, and x += v then changes every entry: append x.copy()"
        )
    return positions


def depth(item: Any) -> int:
    """How many times it can be indexed, going by its first entries."""
    levels = 0
    while isinstance(item, list | tuple) and item and levels < 4:
        item, levels = item[0], levels + 1
    return int(levels + getattr(item, "ndim", 0))


def _numbers(value: Any) -> Floats | None:
    try:
        array = np.ma.array(value) if _is_masked(value) else np.asarray(value)
        if array.dtype.kind not in "fiubO":
            return None
        return np.asarray(np.ma.filled(array.astype(float), np.nan))
    except (TypeError, ValueError, OverflowError):
        return None


def _is_masked(value: Any) -> bool:
    parts = value if isinstance(value, list | tuple) else [value]
    return any(map(np.ma.isMaskedArray, parts))


def _flaw(history: Any) -> str:
    if not isinstance(history, list | tuple):
        return f"got {quoted(history)}"
    for at, frame in enumerate(history):
        if (numbers := _numbers(frame)) is None:
            return f"iteration {at} is not an array of real numbers: {quoted(frame)}"
        if numbers.shape != np.shape(history[0]):
            return f"iteration 0 has shape {np.shape(history[0])}, and {at} has {numbers.shape}"
    return f"got {quoted(history)}"


def extent(positions: Floats) -> Box:
    return np.nanmin(positions, axis=(0, 1)), np.nanmax(positions, axis=(0, 1))


def outside(positions: Floats, box: Box) -> int:
    return int(((positions < box[0]) | (positions > box[1])).any(axis=-1).sum())


def read_box(bounds: Any, positions: Floats) -> Box:
    """Read bounds: pairs or `Bounds` as SciPy takes them, or (lows, highs) as pyswarms does."""
    size, table = positions.shape[2], None if hasattr(bounds, "lb") else _numbers(bounds)
    if table is None or table.shape == (1, 2):
        return read_bounds(bounds, size)
    if table.shape == (2, 2) and size == 2:
        return _either_way(table, positions[0])
    if table.shape in ((2,), (2, size)):
        return read_bounds(np.atleast_2d(table.T), size)
    if table.shape != (size, 2):
        raise InputError(
            f"{SHAPE}; got {positions.shape}, so bounds must be {size} (low, high) pairs, or "
            f"(lows, highs) with {size} numbers each; got shape {table.shape}"
        )
    return read_bounds(table, size)


def _either_way(table: Floats, start: Floats) -> Box:
    """Read 2 × 2 bounds. Both forms have that shape, so the numbers and the start must decide."""
    readings = [pairs for pairs in (table, table.T) if (pairs[:, 0] <= pairs[:, 1]).all()]
    if len(readings) < 2 or np.array_equal(table, table.T):
        return read_bounds(readings[0] if readings else table)
    holding = [pairs for pairs in readings if not outside(start, (pairs[:, 0], pairs[:, 1]))]
    # If neither holds the start, a coordinate that is fixed on paper but varies rules one out.
    likely = holding or [pairs for pairs in readings if (pairs[:, 0] < pairs[:, 1]).all()]
    if len(likely) == 1:
        return read_bounds(likely[0])
    first, second = (f"Bounds({p[:, 0].tolist()}, {p[:, 1].tolist()})" for p in readings)
    raise InputError(
        f"bounds {table.tolist()} may be two (low, high) pairs or (lows, highs), and the positions "
        f"do not tell which. From scipy.optimize, give {first} for pairs, or else {second}"
    )
