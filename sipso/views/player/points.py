"""Points in a camera's units, in sixteen bits a coordinate. points.js reads them."""

from typing import Any

import numpy as np

from sipso.numerics.jit import Floats

STEPS = 8192  # to the camera's reach: under half a pixel off at the player's deepest zoom


def compact(units: Floats, per_unit: Any = STEPS, kind: Any = np.int16) -> dict[str, Any]:
    """Pack [frame, point, axis] into small integers, `near`.

    A coordinate that does not fit is marked there by the lowest integer of its `kind`, and is
    stored whole in `far`. `farFrom` says where each frame's begin.
    """
    far, steps = np.iinfo(kind).min, units.reshape(len(units), -1) * per_unit
    np.rint(steps, out=steps)
    strays = np.flatnonzero(~(np.abs(steps) < -far))
    steps.flat[strays] = far
    return {
        "near": steps.astype(kind),
        "far": units.flat[strays].astype(np.float32),
        "farFrom": strays.searchsorted(np.arange(0, steps.size, steps.shape[1])).astype(np.int32),
    }
