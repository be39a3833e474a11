"""All that the player needs to show a run or a race, as plain values and arrays."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sipso.engine.algorithms import AUTO
from sipso.engine.flock import SWARM_BEST
from sipso.engine.measures import BEST, CHOICE, DIVERSITY, FOUND, KC, OWN, POINT
from sipso.engine.slpso import OPERATORS
from sipso.numerics.jit import Floats, Ints
from sipso.runs.labels import full_label, run_labels, unsaid
from sipso.runs.settings import Settings
from sipso.studies.statistics import comparable
from sipso.views import palette
from sipso.views.layout import node_places
from sipso.views.player.aim import aim
from sipso.views.player.camera import WHOLE_BOX, Camera, follow
from sipso.views.player.charts import Chart, chart_content, charts_for
from sipso.views.player.condition import condition
from sipso.views.player.lines import whole_lines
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
    """A scene. `content` goes to the browser; the rest serves later requests on the first lane."""

    content: dict[str, Any]
    bests: dict[str, Any]  # the personal bests, which it gets only on asking
    frames: Ints
    charts: list[Chart]
    plane: Plane
    camera: Camera
    best_positions: Floats
    runs: tuple[Settings, ...] = ()  # if it was made from settings


def build_scene(
    runs: tuple[Settings, ...],
    view: View = DEFAULT_VIEW,
    same_scale: bool = True,
    detail: float = 1,
    names: Sequence[str] = (),
) -> Scene:
    """Make the runs and their scene. `detail` is the share of the usual frames and samples.

    `names` replace the lanes' labels, for runs that differ in who made them.
    """
    frames, shared = frames_for(runs, view, detail), unsaid(runs)
    labels = names or list(map(full_label, run_labels(runs), runs))
    recordings = [record(settings, view, frames, label) for settings, label in zip(runs, labels)]
    title = f"{runs[0].function_label}, {runs[0].size} dimensions, seed {runs[0].seed}"
    scene = scene_of(recordings, f"{title}, by {shared}" if shared else title, same_scale, detail)
    # Iterations that a frame stands for in the plain view, so that fewer frames play no faster.
    scene.content["stride"] = np.diff(frames_for(runs)).max()
    # Auto beside another kc is about how many hubs a network has.
    shows_networks = len({run.kc == AUTO for run in runs if run.applies("kc")}) > 1 or (
        bool(names) and len({one.network for one in recordings}) > 1
    )
    # The rest takes the settings, to work out theory or to make the run again.
    for lane, settings, recording in zip(scene.content["lanes"], runs, recordings):
        lane["condition"] = condition(settings, recording)
        if lane["hasRoles"] and shows_networks:
            lane |= _network(recording)
    if len(runs) == 1:
        first, run = recordings[0], runs[0].resolved()
        scene.content["stability"] = stability_map(run, first.network, first.effective_degree)
    else:
        for lane, place in zip(scene.content["lanes"], _places(runs[0], recordings)):
            lane["place"] = place
    return replace(scene, runs=runs)


def _places(settings: Settings, recordings: Sequence[Recording]) -> list[int]:
    """How many lanes end better than each, by more than rounding."""
    ends = [one.sign * one.buffer.measures[-1, BEST] for one in recordings]
    moved = settings.shifted or settings.rotated
    losses = comparable(ends, settings.function, settings.maximize, moved)
    return [int((losses < loss).sum()) for loss in losses]


def scene_of(
    recordings: Sequence[Recording], title: str, same_scale: bool = True, detail: float = 1
) -> Scene:
    """Build a scene from recordings that have the same frames, wherever they come from."""
    cameras = follow(recordings) if same_scale else [follow([one])[0] for one in recordings]
    charts, lines = charts_for(recordings), palette.lines_for(one.label for one in recordings)
    lanes = [
        _lane(recording, close, len(recordings)) | {"color": line.color}
        for recording, (_, close), line in zip(recordings, cameras, lines)
    ]
    if len(recordings[0].buffer.whole):
        for lane, whole in zip(lanes, whole_lines(recordings, same_scale)):
            lane["lines"] = whole
    else:
        for lane, recording, pair in zip(lanes, recordings, cameras):
            lane |= _in_plane(recording, *pair, len(recordings), detail)
    if len({one.informed for one in recordings}) > 1:
        # Such a race is about who is fully informed, which only a network can show.
        for lane, recording in zip(lanes, recordings):
            lane |= _network(recording) if lane["hasRoles"] else {}
    first, frames = recordings[0], recordings[0].buffer.iterations
    content = {
        "title": title,
        "aim": aim(recordings),
        "iterations": frames.astype(np.int32),
        "thinned": _thinning(frames),
        "wholeBox": WHOLE_BOX,
        "style": _STYLE,
        "lanes": lanes,
        "stability": None,
        "charts": [chart_content(chart) for chart in charts],
    }
    bests = {"ownBests": lanes[0].pop("ownBests", None)}
    return Scene(content, bests, frames, charts, first.plane, cameras[0][1], first.best_positions)


def _thinning(frames: Ints) -> str:
    gaps = np.diff(frames)
    if gaps.max(initial=1) == 1:
        return ""
    start = frames[np.argmax(gaps > 1)]
    return f"Thinned for playback: after iteration {start}, 1 in {gaps.max()} is shown."


def _in_plane(
    recording: Recording, shown: Camera, close: Camera, lanes: int, detail: float
) -> dict[str, Any]:
    """A lane's data for the plane. Points are in the units of the `close` camera, so they keep
    their detail in a magnifier."""
    plane, particles = recording.plane, recording.buffer.particles

    def seen(points: Floats) -> dict[str, Any]:
        return compact(close.relative(points))

    return {
        "walls": bool(plane.coordinates),
        "middle": plane.middle,
        "optima": plane.project(recording.problem.optima),
        "centre": close.centre,
        "shared": None if shown is close else {"centre": shown.centre, "reach": shown.reach},
        "collapsedFrom": close.collapsed_from,
        "points": seen(particles[:, :, POINT : POINT + 2]),
        "best": seen(plane.project(recording.best_positions)[:, None]),
        **({"ownBests": seen(particles[:, :, OWN : OWN + 2])} if lanes == 1 else {}),
        **landscape(recording, shown, int(detail * _HEIGHTS) // lanes),
    }


def _lane(recording: Recording, close: Camera, lanes: int) -> dict[str, Any]:
    network, plane = recording.network, recording.plane
    buffer, algorithm = recording.buffer, recording.algorithm
    lane: dict[str, Any] = {
        "label": recording.label,
        "span": recording.span,
        "learns": bool(algorithm.operators),
        "hasRoles": algorithm.has_roles,
        "flies": algorithm.has_velocities,
        "algorithm": algorithm.name,
        "source": algorithm.source,
        "hasPulls": algorithm.has_pulls,
        "hasLeaders": algorithm.has_leaders,
        "words": {
            "name": algorithm.label,
            "roles": algorithm.roles,
            **{name: getattr(algorithm.description, name) for name in ("point", "bests", "step")},
        },
        "kcRange": network.kc_range if algorithm.has_kc else None,
        "kcMoves": recording.kc_moves,
        "switches": recording.switches,
        "maximize": recording.sign < 0,
        "dimensions": recording.dimensions,
        "goal": recording.goal,
        "goalAt": recording.steps_to_goal,
        "degree": network.degrees.astype(np.int32),
        "edges": network.edges.astype(np.int16),
        "names": network.names,
        "axes": plane.names,
        "scale": plane.scale,
        "reach": close.reach,
        "unit": recording.entry.unit if recording.entry else "",
        "bestValue": recording.sign * buffer.measures[:, BEST],
        "diversity": buffer.measures[:, DIVERSITY].copy(),
        "kc": buffer.measures[:, KC].astype(np.int16),
    }
    if recording.reassigned:
        # The route keeps the keys "standing" and "standings" for effective degrees.
        lane["standing"] = recording.effective_degree.astype(np.int32)
        lane["informed"] = recording.informed
    if algorithm.operators or (lanes == 1 and algorithm.has_roles):
        lane |= _network(recording) if lanes == 1 else {"choice": _choices(recording)}
    if lanes == 1:
        lane |= {} if "bestFinder" in lane else {"bestFinder": _best_finders(recording)}
        lane |= {
            "tally": buffer.tally.cumsum(axis=0).astype(np.int32),
            "shares": buffer.shares.astype(np.float32) if algorithm.operators else None,
        }
    return lane


def _choices(recording: Recording) -> Any:
    choice = recording.buffer.particles[:, :, CHOICE].astype(np.int16)
    small = choice.min() >= 0 and recording.network.size <= 256  # SLPSO starts from −1
    return choice.astype(np.uint8) if small else choice


def _best_finders(recording: Recording) -> Any:
    """The particle that found each frame's best point; −1 while there is none."""
    particles, frames = recording.buffer.particles, np.arange(len(recording.buffer.iterations))
    found = particles[:, :, FOUND] == SWARM_BEST
    found[0] = True
    # Between thinned frames several may have found one. The last of them still has it as its own.
    best, (frame, who) = recording.plane.project(recording.best_positions), found.nonzero()
    gaps = np.full(found.shape, np.inf)
    gaps[frame, who] = np.abs(particles[frame, who, OWN : OWN + 2] - best[frame]).sum(axis=1)
    finders = gaps.argmin(axis=1)
    latest = np.maximum.accumulate(np.where(found.any(axis=1), frames, 0))
    known = np.isfinite(recording.buffer.measures[:, BEST])
    return np.where(known, finders[latest], -1).astype(np.int16)


def _network(recording: Recording) -> dict[str, Any]:
    """A lane's data for network.js."""
    found = recording.buffer.particles[:, :, FOUND] == SWARM_BEST
    finders = _best_finders(recording)
    return {
        "choice": _choices(recording),
        "bestFinder": finders,
        "finder": np.where(found.any(axis=1), finders, -1),
        "places": node_places(recording.network, recording.network_name),
    }
