"""Specs as one HTML file that plays with no server and no network."""

import base64
import html
import json
import re
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sipso.errors import InputError
from sipso.runs.cache import cached
from sipso.runs.labels import run_labels, setting_text, unsaid, value_text
from sipso.runs.settings import Settings
from sipso.views.player.inspection import inspect_particle
from sipso.views.player.motion import changed_motion
from sipso.views.player.other_runs import medians, other_seeds, shares_medians, valley
from sipso.views.player.packing import pack
from sipso.views.player.scene import build_scene
from sipso.views.player.scripts import STYLES, WEB, bundle, web_files
from sipso.views.player.spec import SceneSpec

MAX_STORED = 11_000_000  # characters of runs in a file, which leaves it under 12 MB
MOST_STOPS = 24
_ALL_PULLS = 5_000  # particles × frames, up to which every particle can be inspected
STAGE = '<div id="stage"></div>'
GENERATOR = '<meta name="generator" content="SIPSO Lab">'


@dataclass(frozen=True)
class Contents:
    """What a file holds of each spec, beside its scene."""

    every_kc: bool = False
    bests: bool = True
    inspect: int | None = None


def stops(spec: SceneSpec) -> list[int]:
    """The kc values to export: all or, of a long range, those where a degree changes role."""
    chosen = list(spec.thresholds)
    if len(chosen) > MOST_STOPS:
        chosen = [chosen[0], *np.unique(spec.settings.make_network().degrees).tolist()]
        picks = np.linspace(0, len(chosen) - 1, min(len(chosen), MOST_STOPS)).round()
        chosen = [chosen[int(at)] for at in picks]
    own = [kc for kc in [spec.settings.kc] if isinstance(kc, int)]
    return sorted({*chosen, *own})


def squeezed(content: dict[str, Any]) -> str:
    data = np.frombuffer(pack(content), np.uint8)
    # The bytes of numbers compress far better side by side: all first bytes, then all second…
    return base64.b64encode(zlib.compress(data.reshape(-1, 4).T.tobytes(), 4)).decode()


@cached(len)  # a lesson's seeds share them
def _medians(settings: Settings) -> str:
    return squeezed(medians(settings))


def _parts(
    name: str, spec: SceneSpec, contents: Contents, detail: float
) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield the parts of one scene, under the keys that `Stored` in source.js looks for."""
    scene = build_scene(spec.runs, spec.view, spec.same_scale, detail=detail)
    key = f"{name} {spec.settings.kc}"
    yield f"scene {key}", scene.content
    if contents.bests and scene.bests["ownBests"]:
        yield f"bests {key}", scene.bests
    if contents.inspect is not None and not spec.lanes:
        everyone = range(spec.settings.particles)
        few = len(everyone) * len(scene.frames) <= _ALL_PULLS
        for particle in everyone:
            if few or particle == contents.inspect:
                yield f"inspection {key} {particle}", inspect_particle(scene, particle)


def store(variants: Mapping[str, SceneSpec], contents: Contents) -> dict[str, Any]:
    """Build the data that file.js plays. Scenes lose frames until all of them fit."""
    configs, beside, wanted = {}, {}, []
    for name, spec in variants.items():
        sliding = contents.every_kc and spec.follows_kc
        spec = spec.within_network() if sliding else spec
        kc, offered = spec.settings.kc, stops(spec) if sliding else []
        threshold = spec.config()["threshold"] | {"stops": offered} if sliding else None
        configs[name] = {"request": {"variant": name, "kc": str(kc)}, "threshold": threshold}
        wanted += [(name, one) for one in dict.fromkeys([spec, *map(spec.at, offered)])]
        if sliding:
            beside[f"valley {name}"] = squeezed(valley(spec.follower, thresholds=spec.thresholds))
        if sliding and shares_medians(spec.follower):
            beside[f"medians {name}"] = _medians(spec.follower.changed(seed=1, kc=1))
        if not spec.lanes:
            beside[f"seeds {name} {kc}"] = squeezed(other_seeds(spec.settings))

    detail = 1.0
    while detail > 0.005:
        parts = dict(beside)
        for done, (name, spec) in enumerate(wanted, 1):
            parts |= {key: squeezed(part) for key, part in _parts(name, spec, contents, detail)}
            # Estimate the total from the first scenes, to give up early on too much detail.
            expected = sum(map(len, parts.values())) * len(wanted) / done
            if expected > MAX_STORED * (1 if done == len(wanted) else 1.3):
                break
        else:
            return {"configs": configs, "parts": parts}
        detail *= 0.85 * MAX_STORED / expected
    raise InputError("these runs do not fit one file of 12 MB; take fewer particles")


def page(title: str, body: str, stored: Mapping[str, Any] | None = None, play: str = "") -> str:
    """Build a standalone page around the HTML `body`. `play` names the module of web/hosts/ whose
    default export takes `stored`."""
    data = json.dumps(stored).replace("<", "\\u003c")
    scripts = (
        f'<script id="stored" type="application/json">{data}</script>\n'
        f'<script type="module">{bundle(f"hosts/{play}") if stored else ""}\n'
        'play(JSON.parse(document.getElementById("stored").textContent));</script>'
    )
    fields = {
        "generator": GENERATOR,
        "title": html.escape(title),
        "styles": web_files()[STYLES],
        "body": body,
        "scripts": scripts if stored else "",
    }
    template = (WEB / "hosts" / "standalone.html").read_text(encoding="utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda name: fields[name[1]], template)


def standalone(spec: SceneSpec, every_kc: bool = False) -> str:
    if every_kc and not spec.follows_kc:
        raise InputError("every kc needs a run that kc changes: plain sipso, alone or in a lane")
    settings = spec.settings
    named = ": ".join(filter(None, [unsaid(spec.runs), " · ".join(run_labels(spec.runs))]))
    runs = "" if every_kc else f"{named} on "
    title = f"{runs}{settings.function_label}, {settings.size} dimensions, seed {settings.seed}"
    if not spec.lanes:
        changed = [(name, getattr(settings, name)) for name in changed_motion(settings)]
        title += "".join(f", {setting_text(name)} = {value_text(name, v)}" for name, v in changed)
    body = f'<main><header id="bar"><h1>{html.escape(title)}</h1></header>{STAGE}</main>'
    return page(title, body, store({"run": spec}, Contents(every_kc, not every_kc)), "file.js")
