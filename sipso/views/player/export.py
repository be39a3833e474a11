"""A staging as one HTML file that plays with no server and no network."""

import base64
import html
import json
import re
import zlib
from typing import Any

import numpy as np

from sipso.views.player.company import other_seeds
from sipso.views.player.packing import pack
from sipso.views.player.scene import build_scene
from sipso.views.player.scripts import STYLES, WEB, import_map, web_files
from sipso.views.player.staging import Staging


def squeezed(content: dict[str, Any]) -> str:
    data = np.frombuffer(pack(content), np.uint8)
    # The bytes of numbers compress far better side by side: all first bytes, then all second…
    return base64.b64encode(zlib.compress(data.reshape(-1, 4).T.tobytes())).decode()


def standalone(staging: Staging) -> str:
    scene, kc = build_scene(staging.runs, staging.view, staging.same_scale), staging.settings.kc
    parts = {f"scene {kc}": scene.content}
    if not staging.lanes:
        parts |= {f"bests {kc}": scene.bests, f"seeds {kc}": other_seeds(staging.settings)}
    cue = {"ask": {"kc": str(kc)}, "threshold": None}
    stored = {"cue": cue, "parts": {key: squeezed(part) for key, part in parts.items()}}
    title = f"{' · '.join(run.label for run in scene.runs)} on {scene.content['title']}"
    fields = {
        "title": html.escape(title),
        "styles": web_files()[STYLES],
        "modules": import_map(),
        "stored": json.dumps(stored).replace("<", "\\u003c"),
    }
    template = (WEB / "standalone.html").read_text(encoding="utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda name: fields[name[1]], template)
