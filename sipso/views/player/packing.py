"""Plain values and arrays as bytes, which web/data.js reads."""

import json
from typing import Any

import numpy as np


def pack(content: dict[str, Any]) -> bytes:
    """The length of a JSON header, the header, then its arrays, each on a multiple of 8 bytes."""
    chunks: list[Any] = []
    size = 0

    def place(array: Any) -> Any:
        nonlocal size
        if isinstance(array, np.generic):
            return array.item()
        data = array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes()
        reference = {"$array": [array.dtype.name, size, array.size]}
        chunks.extend([data, bytes(-len(data) % 8)])
        size += len(data) + len(chunks[-1])
        return reference

    header = json.dumps(content, default=place, separators=(",", ":"), allow_nan=False).encode()
    header += b" " * (-(len(header) + 4) % 8)
    return b"".join([len(header).to_bytes(4, "little"), header, *chunks])
