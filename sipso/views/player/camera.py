"""A camera that follows a swarm down through many orders of magnitude."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter1d, maximum_filter1d

from sipso.engine.measures import POINT
from sipso.numerics.jit import Floats
from sipso.views.player.recording import Recording

WHOLE_BOX = 1.04
_MARGIN, _SLACK = 1.9, 0.3


@dataclass(frozen=True)
class Camera:
    centre: Floats  # [frame, axis]
    reach: Floats  # half the view's shorter side, in halves of the box
    scale: Floats
    collapsed_from: int  # the frame from which the swarm is one point, to rounding

    def relative(self, points: Floats) -> Floats:
        """[frame, point, axis] in each frame's own units, which float32 can hold at any zoom."""
        units = np.empty(points.shape)
        for axis in range(2):  # NumPy is slow along an axis of two
            offsets = points[..., axis] - self.centre[:, axis, None]
            with np.errstate(over="ignore"):
                units[..., axis] = offsets / (self.scale[axis] * self.reach[:, None])
        return units.clip(-1e37, 1e37, out=units)


def _spread(recording: Recording) -> tuple[Floats, Floats, Floats]:
    """The swarm's middle, a radius that holds all but strays, and the least that floats resolve."""
    points, plane = recording.tape.particles[:, :, POINT : POINT + 2], recording.plane
    count = points.shape[1]
    middle = np.sort(points, axis=1)[:, count // 2]
    gaps = [np.abs(points[..., a] - middle[:, a, None]) / plane.scale[a] for a in range(2)]
    distances = np.sort(np.maximum(*gaps), axis=1)
    sizes = np.abs(middle) + np.abs(plane.axes) @ np.abs(plane.origin)
    grain = np.maximum(
        (np.spacing(sizes) / plane.scale).max(axis=1), 1e-290 / plane.scale.min().clip(max=1)
    )
    most = distances[:, int(0.85 * count)]
    return middle, np.where(most > 20 * grain, most, distances[:, -1]), grain


def _context(recording: Recording, point: Floats) -> float:
    """The radius to draw back to after a collapse: enough to show what the swarm missed."""
    plane = recording.plane
    gaps = np.abs(plane.project(recording.problem.optima) - point) / plane.scale
    nearest = gaps.max(axis=1).min() if len(gaps) else 0.0
    return float(0.8 * nearest if nearest > 1e-6 else WHOLE_BOX)


def follow(recordings: Sequence[Recording]) -> list[Camera]:
    """A camera for each, all at the scale of the widest swarm."""
    spreads = [_spread(recording) for recording in recordings]
    alive = [np.flatnonzero(radius > 20 * grain) for _, radius, grain in spreads]
    ends = [int(frames[-1]) + 1 if len(frames) else 0 for frames in alive]
    radius = np.max([np.maximum(radius, 20 * grain) for _, radius, grain in spreads], axis=0)
    radius[max(ends) :] = max(_context(r, s[0][-1]) for r, s in zip(recordings, spreads))
    zoom = maximum_filter1d(np.log(radius * _MARGIN), 5, mode="nearest")
    reach = np.minimum(np.exp(gaussian_filter1d(zoom, 5, mode="nearest")), WHOLE_BOX)
    return [
        Camera(_track(recording, middle, reach), reach, recording.plane.scale, end)
        for recording, (middle, *_), end in zip(recordings, spreads, ends)
    ]


def _track(recording: Recording, middle: Floats, reach: Floats) -> Floats:
    """Drift after the swarm's middle, never losing it, and show little beyond the walls."""
    plane, centre = recording.plane, np.empty_like(middle)
    for axis in range(2):
        home, scale = float(plane.middle[axis]), float(plane.scale[axis])
        at, path = home, []
        for target, span in zip(middle[:, axis].tolist(), (reach * scale).tolist()):
            lag = 0.92 * (at - target)
            at = target + min(max(lag, -_SLACK * span), _SLACK * span)
            room = WHOLE_BOX * scale - span if plane.coordinates else np.inf
            path.append(min(max(at, home - room), home + room))
        centre[:, axis] = path
    return centre
