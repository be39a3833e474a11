"""Where a particle's spread stays bounded, with its bests held still and no walls."""

from typing import Any

import numpy as np

from sipso.numerics.jit import Floats


def most_pull(inertia: Any, terms: Any) -> Floats:
    """The c1 + c2 beyond which the variance grows, when it is split over `terms` equal draws."""
    w = np.clip(np.asarray(inertia, dtype=float), -1, 1)
    return np.asarray(12 * terms * (1 - w * w) / (3 * terms + 1 + w * (1 - 3 * terms)))


def non_hub_terms(c1: float, c2: float) -> float:
    """The number of equal pulls that would vary as a non-hub's two pulls do. It is under two if
    they are unequal. A hub has one term for each informer."""
    return (c1 + c2) ** 2 / (c1 * c1 + c2 * c2) if c1 * c1 + c2 * c2 else 2
