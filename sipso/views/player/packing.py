"""Plain values and arrays as bytes, which data.js reads."""

import json
from functools import cache
from typing import Any

import numpy as np


@cache
def _spelling(dtype: np.dtype[Any]) -> tuple[str, np.dtype[Any]]:
    return dtype.name, dtype.newbyteorder("<")  # NumPy works the name out afresh, in Python


def pack(content: dict[str, Any]) -> bytes:
    """Pack as a JSON header's length, the header, then its arrays, each aligned to 8 bytes."""
    chunks: list[Any] = []
    size = 0

    def place(array: Any) -> Any:
        nonlocal size
        if isinstance(array, np.generic):
            return array.item()
        name, little_endian = _spelling(array.dtype)
        data = array.astype(little_endian, copy=False).tobytes()
        reference = {"$array": [name, size, array.size]}
        chunks.extend([data, bytes(-len(data) % 8)])
        size += len(data) + len(chunks[-1])
        return reference

    header = json.dumps(content, default=place, separators=(",", ":"), allow_nan=False).encode()
    header += b" " * (-(len(header) + 4) % 8)
    return b"".join([len(header).to_bytes(4, "little"), header, *chunks])
