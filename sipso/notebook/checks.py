"""Signs that a history is not the run that its maker thinks it is."""

from itertools import permutations

import numpy as np

from sipso.numerics.jit import Floats

_FEW = 3  # particles: so few are more likely coordinates
_LEAST_ITERATIONS = 8  # to show a trend
_STILL, _CLOSING = 2, 5  # the spread at the start over that at the end


def without_unfilled(positions: Floats) -> tuple[Floats, list[str]]:
    """Drop the last iterations if they seem unfilled, as from `np.zeros`. Also return notes."""
    zero = (positions == 0).all(axis=2)
    if zero.all():
        return positions, []
    filled, notes = len(zero) - int((~zero.all(axis=1))[::-1].argmax()), []
    if filled < len(zero):
        if filled > 1 and zero[filled - 1, -1] and not zero[filled - 2].any():
            filled -= 1  # it was left in mid-iteration
        # A swarm that does end on the origin comes close first, or gets there one by one.
        last = np.abs(np.nan_to_num(positions[filled - 1]))
        if (last > 1e-100).mean() > 0.5 and not zero[filled - 1].any():
            notes.append(
                f"Only the first {filled:,} of {len(zero):,} iterations are shown. The rest jump "
                f"to zeros, so they seem never to have been filled in: give positions[:{filled}]."
            )
            positions, zero = positions[:filled], zero[:filled]
    if len(zero) > 1 and zero[0].all():
        notes.append(
            "Every particle starts on the origin. If iteration 0 was never filled in, "
            "give positions[1:]."
        )
    return positions, notes


def transposition(positions: Floats) -> str:
    """Advice, if the axes seem to be in another order than (iterations, particles, dimensions)."""
    shape = positions.shape
    given, others = max(1, _closing(positions)), list(permutations(range(3)))[1:]
    if given > _STILL:  # then its coordinates may close in too
        others.remove((0, 2, 1))
    orders = [order for order in others if _closing(positions.transpose(order)) > _CLOSING * given]
    if not orders and 1 < shape[1] <= _FEW and shape[2] > shape[1] + 1:
        orders = [(0, 2, 1)]
    if not orders:
        return ""
    order = min(orders, key=lambda order: shape[order[2]])
    iterations, particles, size = (shape[axis] for axis in order)
    return (
        f"Shape {shape} means {shape[1]:,} particles in {shape[2]:,} dimensions. These look like "
        f"{particles:,} particles in {size:,} dimensions, over {iterations:,} iterations. "
        f"If so, give np.transpose(positions, {order})."
    )


def _closing(positions: Floats) -> float:
    """How many times closer the particles are at the end than at the start. 0 if unknown."""
    count = len(positions)
    if count < _LEAST_ITERATIONS or positions.shape[1] < 2:
        return 0.0
    start, end = _spread(positions[: count // 8]), _spread(positions[-(count // 8) :])
    return start / end if end else np.inf if start else 0.0


def _spread(frames: Floats) -> float:
    """The mean gap between particles, in the typical frame."""
    gaps = np.nan_to_num(np.abs(np.diff(frames, axis=1)))
    return float(np.median((gaps / gaps[0].size).sum(axis=(1, 2))))


def goes_uphill(positions: Floats, first: Floats, last: Floats) -> bool:
    """Whether the particles gather at high values, going by their `first` and `last` values."""
    first, last = (values[np.isfinite(values)] for values in (first, last))
    if min(len(first), len(last)) < 2 or _spread(positions[-1:]) >= _spread(positions[:1]):
        return False
    return bool(np.quantile(last, 0.25) > np.quantile(first, 0.75))
