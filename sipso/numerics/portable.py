"""Array arithmetic whose last bit is the same on every machine, which NumPy's own is not."""

import math
from typing import Any

import numpy as np

from sipso.numerics.elementary import log
from sipso.numerics.jit import Floats

_LN10 = 2.302585092994046


def log10(values: Floats) -> Floats:
    """Of positive, normal numbers."""
    whole_array: Any = values  # outside a kernel, `log` is plain NumPy arithmetic
    return np.asarray(log(whole_array) / _LN10)


def mean(values: Floats) -> float:
    """The sum is rounded once, so its order does not matter."""
    return math.fsum(values.tolist()) / len(values)
