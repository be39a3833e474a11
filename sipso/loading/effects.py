"""What a statement really changes, seen as it runs. Its code hides a change made through another
name, a decorator or another file."""

import hashlib
import io
import pickle
import random
from collections.abc import Container
from types import FunctionType, MethodType, ModuleType
from typing import Any

import numpy as np

from sipso.loading.statements import DRAWS, codes

_MOST = 300_000  # bytes of one value that are looked at
_PLAIN = ("builtins", "collections", "functools", "itertools", "numpy", "random", "types")


class _Digest(io.RawIOBase):
    def __init__(self) -> None:
        self.hash, self.size = hashlib.sha256(), 0

    def write(self, data: Any) -> int:
        self.hash.update(data)
        self.size += len(data)
        if self.size > _MOST:
            raise OverflowError
        return len(data)


class _Contents(pickle.Pickler):
    """Writes plain values and the author's own objects in full, and of others which they are."""

    def __init__(self, to: _Digest, names: dict[str, Any], modules: Container[str]) -> None:
        super().__init__(to, 4)
        self.names, self.modules = names, modules

    def reducer_override(self, one: Any) -> Any:
        if one is int:  # which stands for any other below
            return NotImplemented
        if isinstance(one, MethodType):
            return int, (), (one.__self__, one.__func__)
        if isinstance(one, ModuleType):
            is_own = one.__name__ in self.modules
            return int, (id(one),), _public(vars(one)) if is_own else None
        home = str((one if isinstance(one, type | FunctionType) else type(one)).__module__)
        if home in self.modules:
            return int, (id(one),), self._held(one)
        if home.partition(".")[0] in _PLAIN and not isinstance(one, type | FunctionType):
            return NotImplemented
        return int, (id(one),)

    def _held(self, one: Any) -> list[Any]:
        held: list[Any] = [_public(getattr(one, "__dict__", {}))]
        if isinstance(one, FunctionType):
            held += [one.__defaults__, [cell.cell_contents for cell in one.__closure__ or ()]]
            if one.__globals__ is not self.names:  # those are watched under their own names
                held += [one.__globals__.get(n) for c in codes(one.__code__) for n in c.co_names]
        elif isinstance(one, type):
            held += one.__bases__
        else:
            held += [getattr(one, slot, None) for slot in getattr(one, "__slots__", ())]
            held += [type(one), *(kind(one) for kind in (dict, list) if isinstance(one, kind))]
        return held


def _public(names: Any) -> dict[str, Any]:
    """Without Python's own entries, and without what cannot change."""
    fixed = (property, staticmethod, classmethod, type(FunctionType.__globals__))
    return {
        name: value
        for name, value in names.items()
        if not isinstance(value, fixed) and (name == "__call__" or not name.startswith("__"))
    }


def contents(names: dict[str, Any], modules: Container[str]) -> dict[str, bytes]:
    """A digest of what each global holds. `modules` names the author's own."""
    draws = np.random.get_state(), random.getstate()  # noqa: NPY002
    found = {}
    for name, value in (_public(names) | {DRAWS: draws}).items():
        digest = _Digest()
        try:
            _Contents(digest, names, modules).dump(value)
        except Exception:  # too large, or closed to view: its start is better than nothing
            digest.hash.update(b"%d" % id(value))
        found[name] = digest.hash.digest()
    return found
