"""How the package compiles: no fastmath, no GIL, cached on disk."""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
F = TypeVar("F", bound=Callable[..., Any])

# Kernels never allocate, so they can do without reference counts (`_nrt`), which are atomic
# and would cost more than the arithmetic.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def _source_digest() -> str:
    digest = hashlib.sha256()
    for folder in ("numerics", "problems", "engine"):
        for path in sorted((Path(__file__).parents[1] / folder).rglob("*.py")):
            source = path.read_bytes()
            if b"sipso.numerics" in source or folder == "numerics":
                digest.update(source)
    return digest.hexdigest()[:10]


_DIGEST = _source_digest()


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    # Numba's cache notices edits to the function's own file only. Its entries go by name, so
    # a digest of all compiled source in the name keeps an upgrade from running old code.
    function.__qualname__ += f"_{_DIGEST}"
    try:
        return njit(cache=True, nogil=True, **_OPTIONS)(function)  # type: ignore
    except RuntimeError:  # no folder that the cache may write to
        return njit(nogil=True, **_OPTIONS)(function)  # type: ignore


def inline(function: F) -> F:
    """A small piece of a kernel, merged into its callers."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def routine(function: F) -> F:
    """A larger piece of a kernel."""
    return register_jitable(**_OPTIONS)(function)
