"""Every particle whole, as a line through its coordinates or as the drawing that it stands for.

lines.js reads it: the best point in full, and each particle's offsets from it in a byte each.
"""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from sipso.numerics.jit import Floats
from sipso.views.player.points import compact
from sipso.views.player.recording import Recording

_HELD = 0.8  # of the lines lie wholly inside the scale
_MARGIN = 0.07  # of its span, at each end


class _Heights(NamedTuple):
    """A recording's coordinates on one axis, counted from its `anchor`."""

    title: str
    anchor: float
    lines: Floats  # [frame, line, coordinate]
    best: Floats  # [frame, coordinate]
    optima: Floats
    box: tuple[float, float]


def _heights(recording: Recording, anchor: float | None) -> _Heights:
    """Place a recording's coordinates on one axis: as they are, unless that hides the swarm."""
    problem, positions = recording.problem, recording.buffer.positions
    size = positions.shape[2]
    low, high, optima = problem.low[:size], problem.high[:size], problem.optima[:, :size]
    best, origin, unit, title = recording.best_positions[:, :size], 0 * low, None, "position"
    if recording.drawing:
        anchor = 0.0
    elif len(optima) == 1 and np.ptp(optima) > 1e-9 * np.ptp([low, high]):
        origin, title = optima[0], "position − optimum"  # or the scale could never close in on it
    elif np.ptp(low) or np.ptp(high):
        origin, unit, title = low, np.where(high > low, high - low, 1), "share of its range"

    def placed(points: Floats) -> Floats:
        return points - origin if unit is None else (points - origin) / unit

    if anchor is None:
        aim = placed(optima[0] if len(optima) == 1 else best[-1])
        anchor = float(np.nan_to_num(aim.min() / 2 + aim.max() / 2))
    origin = origin + anchor * (1 if unit is None else unit)
    box = float(placed(low).min()), float(placed(high).max())
    return _Heights(title, anchor, placed(positions), placed(best), placed(optima), box)


def _extent(heights: _Heights) -> Floats:
    """[below | above, frame]: how far from the anchor the best, the optima and most lines reach."""
    reaches = []
    for sign, extreme in ((-1, np.fmin), (1, np.fmax)):
        each = np.sort(np.nan_to_num(sign * extreme.reduce(heights.lines, axis=2)), axis=1)
        most = np.fmax(each[:, int(_HELD * each.shape[1])], (sign * heights.best).max(axis=1))
        reaches.append(np.fmax(most, (sign * heights.optima).max(initial=0)))
    return np.array(reaches)


def _whole_box(heights: _Heights) -> Floats:
    """The extent of a drawing, which keeps its shape and its place."""
    return np.tile([[-heights.box[0]], [heights.box[1]]], len(heights.lines))


def _scale(extent: Floats, heights: _Heights) -> Floats:
    """The axis range in each frame. It is smoothed like the camera, and keeps near the box."""
    grain = max(200 * np.spacing(abs(heights.anchor)), 1e-290)
    room = np.log(extent + np.maximum(_MARGIN * extent.sum(axis=0), grain))
    eased = gaussian_filter1d(maximum_filter1d(room, 7, mode="nearest"), 3, mode="nearest")
    low, high = heights.box
    walls = np.maximum([[-low], [high]], 0) + max(0.02 * (high - low), grain)
    return np.asarray(np.minimum(np.exp(eased), np.maximum(walls, extent)))


def whole_lines(recordings: Sequence[Recording], same_scale: bool) -> list[dict[str, Any]]:
    first = _heights(recordings[0], None)
    same_scale &= len({one.drawing for one in recordings}) == 1  # a notebook can race any two
    rest = [_heights(one, first.anchor if same_scale else None) for one in recordings[1:]]
    pairs = zip(recordings, (first, *rest))
    extents = [_whole_box(heights) if one.drawing else _extent(heights) for one, heights in pairs]
    if same_scale:
        extents = [np.max(extents, axis=0)] * len(extents)
    return [_lines(*each) for each in zip(recordings, (first, *rest), extents)]


def _lines(recording: Recording, heights: _Heights, extent: Floats) -> dict[str, Any]:
    drawing = recording.drawing
    below, above = _whole_box(heights) if drawing else _scale(extent, heights)
    span = (below + above)[:, None]
    offsets = heights.lines
    offsets -= heights.best[:, None]
    with np.errstate(over="ignore"):
        offsets /= span[:, None]
    # A byte spans all but the widest few lines, whose far coordinates are sent whole.
    widths = np.sort(np.nan_to_num(np.abs(offsets).max(axis=2)), axis=1)
    steps = 127 / widths[:, int(0.92 * widths.shape[1])].clip(1e-6, 1)
    return {
        "particles": recording.buffer.whole.astype(np.int16),
        "coordinates": offsets.shape[2],
        "title": heights.title,
        "anchor": heights.anchor,
        "box": heights.box,
        "below": below,
        "above": above,
        "optima": heights.optima,
        "best": (heights.best / span).astype(np.float32),
        "steps": steps,
        "offsets": compact(offsets.clip(-1e37, 1e37, out=offsets), steps[:, None], np.int8),
        "drawing": drawing and {"kind": type(drawing).__name__, **asdict(drawing)},
        "discs": recording.rocks,
    }
