"""How the package compiles: no fastmath, no GIL, cached on disk."""

from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
from numba import njit
from numba.extending import register_jitable
from numpy.typing import NDArray

from sipso.numerics.cache import CheckedCache, source_digest

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Index = np.uint64  # spares Numba the check for an index that counts from the end
F = TypeVar("F", bound=Callable[..., Any])

# Kernels never allocate, so they can do without reference counts (`_nrt`), which are atomic
# and would cost more than the arithmetic.
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}
_DIGEST = source_digest(Path(__file__).parents[1])


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    # Numba's cache notices edits to the function's own file only. Its entries go by name, so
    # a digest of all compiled source in the name keeps an upgrade from running old code.
    function.__qualname__ += f"_{_DIGEST}"
    compiled: Any = njit(nogil=True, **_OPTIONS)(function)  # type: ignore
    with suppress(RuntimeError):  # no folder that the cache may write to
        compiled._cache = CheckedCache(function, _DIGEST)
    return compiled


def is_ready(compiled: Any) -> bool:
    """Whether a kernel is in memory, or can be loaded from the cache."""
    if compiled.signatures:
        return True
    cache = compiled._cache
    return isinstance(cache, CheckedCache) and cache.holds_code_for(compiled.targetctx.codegen())


def inline(function: F) -> F:
    """A small piece of a kernel, merged into its callers."""
    return register_jitable(forceinline=True, **_OPTIONS)(function)


def routine(function: F) -> F:
    """A larger piece of a kernel."""
    return register_jitable(**_OPTIONS)(function)
