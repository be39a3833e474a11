"""All that the player needs to show a run or a race, as plain values and arrays."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from sipso.engine.algorithms import ADAPTIVE, ALGORITHMS
from sipso.engine.flight import Pulse
from sipso.engine.flock import SWARM_BEST
from sipso.engine.measures import BEST, CHOICE, DIVERSITY, FOUND, KC, OWN, POINT
from sipso.engine.slpso import OPERATORS
from sipso.labels import run_labels, unsaid
from sipso.numerics.jit import Floats, Ints
from sipso.settings import Settings
from sipso.views import palette
from sipso.views.layout import node_places
from sipso.views.player.camera import WHOLE_BOX, Camera, follow
from sipso.views.player.charts import Chart, chart_content, charts_for
from sipso.views.player.condition import condition
from sipso.views.player.motion import stability_map
from sipso.views.player.points import compact
from sipso.views.player.recording import Recording, frames_for, record
from sipso.views.player.tiles import landscape
from sipso.views.projection import DEFAULT_VIEW, Plane, View

_HEIGHTS = 130_000  # landscape samples for all lanes together
_STYLE = {
    "hub": palette.HUB,
    "nonHub": [palette.NON_HUB, palette.NON_HUB_ON_DARK],
    "both": palette.NEUTRAL,
    "shades": palette.SHADES,
    "best": palette.BEST,
    "dashes": palette.DASHES,
    "operators": [
        {"name": name, "color": color, "shape": shape}
        for name, color, shape in zip(OPERATORS, palette.OPERATOR_COLORS, palette.OPERATOR_SHAPES)
    ],
}


@dataclass(frozen=True)
class Scene:
    """`content` goes to the browser. The rest lets the server look into the first lane again."""

    content: dict[str, Any]
    bests: dict[str, Any]  # the personal bests, which it gets only on asking
    runs: tuple[Settings, ...]
    frames: Ints
    charts: list[Chart]
    plane: Plane
    camera: Camera
    best_positions: Floats


def build_scene(
    runs: tuple[Settings, ...],
    view: View = DEFAULT_VIEW,
    same_scale: bool = True,
    pulse: Pulse | None = None,
    detail: float = 1,
) -> Scene:
    """`detail` is the share of the usual frames and landscape samples."""
    frames = frames_for(runs, detail)
    recordings = [record(settings, view, frames, pulse) for settings in runs]
    cameras = follow(recordings) if same_scale else [follow([one])[0] for one in recordings]
    charts = charts_for(recordings)
    labels, shared = run_labels(runs), unsaid(runs)
    lanes = [
        _lane(recording, shown, close, len(runs), detail)
        | {"label": label, "color": line.color, "condition": condition(recording, pulse)}
        for recording, (shown, close), label, line in zip(
            recordings, cameras, labels, palette.lines_for(labels)
        )
    ]
    if len({run.reassigned and run.informed for run in runs}) > 1:
        # Such a race is about who is fully informed, which only a network can show.
        for lane, recording in zip(lanes, recordings):
            lane |= _network(recording) if lane["hasRoles"] else {}
    title = f"{runs[0].function_label}, {runs[0].size} dimensions, seed {runs[0].seed}"
    first = recordings[0]
    content = {
        "title": f"{title}, by {shared}" if shared else title,
        "iterations": frames.astype(np.int32),
        "thinned": _thinning(frames),
        "wholeBox": WHOLE_BOX,
        "style": _STYLE,
        "lanes": lanes,
        "stability": None if runs[1:] else stability_map(runs[0], first.network, first.standing),
        "charts": [chart_content(chart) for chart in charts],
    }
    bests = {"ownBests": lanes[0].pop("ownBests", None)}
    return Scene(
        content, bests, runs, frames, charts, first.plane, cameras[0][1], first.best_positions
    )


def _thinning(frames: Ints) -> str:
    gaps = np.diff(frames)
    if gaps.max() == 1:
        return ""
    start = frames[np.argmax(gaps > 1)]
    return f"Thinned for playback: after iteration {start}, 1 in {gaps.max()} is shown."


def _lane(
    recording: Recording, shown: Camera, close: Camera, lanes: int, detail: float
) -> dict[str, Any]:
    """Points are in the units of the `close` camera, so they keep their detail in a magnifier."""
    settings, network, plane = recording.settings, recording.network, recording.plane
    tape, algorithm = recording.tape, ALGORITHMS[settings.algorithm]

    def seen(points: Floats) -> dict[str, Any]:
        return compact(close.relative(points))

    lane = {
        "learns": bool(algorithm.operators),
        "hasRoles": algorithm.has_roles,
        "flies": algorithm.has_velocities,
        "algorithm": algorithm.name,
        "kcRange": network.kc_range if algorithm.has_kc else None,
        "kcMoves": settings.kc == ADAPTIVE or bool(settings.switch),
        "switches": settings.switch,
        "maximize": settings.maximize,
        "dimensions": settings.size,
        "goalAt": recording.steps_to_goal,
        "degree": network.degrees.astype(np.int32),
        "edges": network.edges.astype(np.int16),
        "names": network.names,
        "axes": plane.names,
        "walls": bool(plane.coordinates),
        "middle": plane.middle,
        "scale": plane.scale,
        "optima": plane.project(recording.problem.optima),
        "centre": close.centre,
        "reach": close.reach,
        "shared": None if shown is close else {"centre": shown.centre, "reach": shown.reach},
        "collapsedFrom": close.collapsed_from,
        "points": seen(tape.particles[:, :, POINT : POINT + 2]),
        "best": seen(plane.project(recording.best_positions)[:, None]),
        "bestValue": settings.sign * tape.measures[:, BEST],
        "diversity": tape.measures[:, DIVERSITY].copy(),
        "kc": tape.measures[:, KC].astype(np.int16),
        **landscape(recording, shown, int(detail * _HEIGHTS) // lanes),
    }
    if settings.reassigned:
        lane |= {"standing": recording.standing.astype(np.int32), "informed": settings.informed}
    if algorithm.operators or (lanes == 1 and algorithm.has_roles):
        lane |= _network(recording) if lanes == 1 else {"choice": _choices(recording)}
    if lanes == 1:
        lane |= {
            "ownBests": seen(tape.particles[:, :, OWN : OWN + 2]),
            "tally": tape.tally.cumsum(axis=0).astype(np.int32),
            "shares": tape.shares.astype(np.float32) if algorithm.operators else None,
        }
    return lane


def _choices(recording: Recording) -> Any:
    choice = recording.tape.particles[:, :, CHOICE].astype(np.int16)
    small = choice.min() >= 0 and recording.network.size <= 256  # SLPSO starts from −1
    return choice.astype(np.uint8) if small else choice


def _network(recording: Recording) -> dict[str, Any]:
    """What web/network.js needs."""
    settings, found = recording.settings, recording.tape.particles[:, :, FOUND] == SWARM_BEST
    kind = ALGORITHMS[settings.algorithm].network or settings.network
    return {
        "choice": _choices(recording),
        "finder": np.where(found.any(axis=1), found.argmax(axis=1), -1).astype(np.int16),
        "places": node_places(recording.network, kind),
    }
