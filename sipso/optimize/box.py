"""The user's box, the coordinates that take whole numbers, and the box that the swarm flies in."""

from typing import Any

import numpy as np
from scipy.optimize import Bounds

from sipso.errors import InputError, quoted
from sipso.numerics.jit import Floats


class Box:
    def __init__(self, low: Floats, high: Floats, integrality: Any) -> None:
        self.whole = _read_integrality(integrality, len(low))
        self.has_integers = bool(self.whole.any())
        self.low = np.where(self.whole, np.ceil(low), low)
        self.high = np.where(self.whole, np.floor(high), high)
        self.free = ~self.whole & (low < high)  # what a local method can move
        for at in np.flatnonzero(self.low > self.high):
            raise InputError(
                f"integrality: no whole number lies in ({low[at]}, {high[at]}), "
                f"the bounds of coordinate {at}"
            )

    @property
    def for_swarm(self) -> Bounds:
        """The swarm's box. Integer ranges are half a step wider, to be fair to their ends."""
        return Bounds(
            np.where(self.whole, self.low - 0.5, self.low),
            np.where(self.whole, self.high + 0.5, self.high),
        )

    def rounded(self, points: Floats) -> Floats:
        if not self.has_integers:
            return points
        nearest = np.clip(np.rint(points), self.low, self.high) + 0.0  # never −0
        return np.where(self.whole, nearest, points)


def _read_integrality(integrality: Any, size: int) -> Any:
    try:
        flags = np.asarray(False if integrality is None else integrality)
        if flags.dtype.kind in "biuf" and ((flags == 0) | (flags == 1)).all():
            return np.broadcast_to(flags, size).astype(bool)
    except ValueError:
        pass
    raise InputError(
        f"integrality must be True or False, once or for each of the {size} coordinates; "
        f"got {quoted(integrality)}"
    )
