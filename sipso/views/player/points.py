"""Points in a camera's units, in sixteen bits a coordinate. points.js reads them."""

from typing import Any

import numpy as np

from sipso.numerics.jit import Floats

STEPS = 8192  # to the camera's reach: under half a pixel off at the player's deepest zoom
FAR = -32768


def compact(units: Floats) -> dict[str, Any]:
    """Of [frame, point, axis]. A coordinate past four reaches is FAR in `near`, and stands whole
    in `far`; `farFrom` says where each frame's begin."""
    steps = units.reshape(len(units), -1) * STEPS
    np.rint(steps, out=steps)
    strays = np.flatnonzero(~(np.abs(steps) < -FAR))
    steps.flat[strays] = FAR
    return {
        "near": steps.astype(np.int16),
        "far": units.flat[strays].astype(np.float32),
        "farFrom": strays.searchsorted(np.arange(0, steps.size, steps.shape[1])).astype(np.int32),
    }
