"""What is computed once for all users. One budget of memory holds every kind of it."""

import threading
from collections.abc import Callable, Hashable
from functools import wraps
from typing import Any, ParamSpec, TypeVar

from cachetools import LRUCache

BUDGET = 360_000_000  # bytes
P = ParamSpec("P")
T = TypeVar("T")
_kept: LRUCache[Hashable, tuple[Any, int]] = LRUCache(BUDGET, lambda entry: entry[1])
_lock = threading.Lock()


def recall(key: Hashable) -> Any:
    """The value that was kept under this key, or None."""
    with _lock:
        return _kept.get(key, (None,))[0]


def keep(key: Hashable, value: T, size: int) -> T:
    """Keep a value of `size` bytes. Those that were used longest ago make room."""
    with _lock:
        _kept[key] = value, min(size, BUDGET)
    return value


def cached(
    size: Callable[[Any], int], key: Callable[..., Hashable] = lambda *given: given
) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Keep a function's results. `size` gives the bytes that one keeps alive, with its key.

    A second caller does not wait for the first, who may have a lower priority.
    """

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @wraps(function)
        def recalled(*given: P.args, **named: P.kwargs) -> T:
            known = function, key(*given, **named)
            value: T | None = recall(known)
            if value is None:
                value = function(*given, **named)
                keep(known, value, size(value))
            return value

        return recalled

    return decorate
