"""A scene as bytes, and the player's scripts as one module; web/data.js reads the bytes."""

import base64
import html
import json
import re
import zlib
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from sipso.views.player.scene import Scene

_WEB = Path(__file__).with_name("web")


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


@cache
def script() -> str:
    """The modules joined, each after those it imports, so that users need no build step."""
    parts: dict[str, str] = {}
    imports = re.compile(r'^import \{[^}]*\} from "\./(.+)";\n', re.MULTILINE)

    def add(name: str) -> None:
        source = (_WEB / name).read_text(encoding="utf-8")
        for needed in imports.findall(source):
            add(needed)
        parts.setdefault(name, re.sub(r"(?m)^export (?!default)", "", imports.sub("", source)))

    add("player.js")
    return "\n".join(parts.values())


@cache
def styles() -> str:
    return (_WEB / "player.css").read_text(encoding="utf-8")


def standalone(scene: Scene) -> str:
    """One HTML file that plays with no server and no network."""
    data = np.frombuffer(pack(scene.content), np.uint8)
    # The bytes of floats compress far better side by side: all first bytes, then all second…
    packed = base64.b64encode(zlib.compress(data.reshape(-1, 4).T.tobytes())).decode()
    title = f"{' · '.join(run.label for run in scene.runs)} on {scene.content['title']}"
    fields = {"title": html.escape(title), "styles": styles(), "script": script(), "data": packed}
    template = (_WEB / "standalone.html").read_text(encoding="utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda name: fields[name[1]], template)
