"""A camera that follows a swarm down through many orders of magnitude."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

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
        """Convert [frame, point, axis] to camera units, which float32 can hold at any zoom."""
        units = np.empty(points.shape)
        for axis in range(2):  # NumPy is slow along an axis of two
            offsets = points[..., axis] - self.centre[:, axis, None]
            with np.errstate(over="ignore"):
                units[..., axis] = offsets / (self.scale[axis] * self.reach[:, None])
        return units.clip(-1e37, 1e37, out=units)


class _Spread(NamedTuple):
    middle: Floats
    radius: Floats  # it holds all but strays, and is no less than floats resolve
    collapsed_from: int


def _spread(recording: Recording) -> _Spread:
    particles, plane = recording.buffer.particles, recording.plane
    count = particles.shape[1]
    middle, distances = np.empty((len(particles), 2)), np.zeros(particles.shape[:2])
    for axis in range(2):
        along = particles[:, :, POINT + axis].copy()
        if plane.coordinates:  # a run made elsewhere may leave the box, or lose particles to NaN
            low, high = plane.middle[axis] + np.array([-3, 3]) * plane.scale[axis]
            np.fmax(np.fmin(along, high, out=along), low, out=along)
        middle[:, axis] = np.sort(along)[:, count // 2]
        along -= middle[:, axis, None]
        along /= plane.scale[axis]
        np.maximum(distances, np.abs(along, out=along), out=distances)
    distances.sort()
    sizes = np.abs(middle) + np.abs(plane.axes) @ np.abs(plane.origin)
    grain = 20 * np.maximum(
        (np.spacing(sizes) / plane.scale).max(axis=1), 1e-290 / plane.scale.min().clip(max=1)
    )
    most = distances[:, int(0.85 * count)]
    radius = np.where(most > grain, most, distances[:, -1])
    if plane.coordinates:  # the camera stays in the box, so it draws back from a swarm outside
        beyond = (np.abs(middle - plane.middle) / plane.scale).max(axis=1) - 1
        radius = np.where(beyond > 1e-6, np.maximum(radius, beyond), radius)
    alive = np.flatnonzero(radius > grain)
    return _Spread(middle, np.maximum(radius, grain), int(alive[-1]) + 1 if len(alive) else 0)


def _context(recording: Recording, point: Floats) -> float:
    """The radius to draw back to after a collapse: enough to show what the swarm missed."""
    plane = recording.plane
    gaps = np.abs(plane.project(recording.problem.optima) - point) / plane.scale
    nearest = gaps.max(axis=1).min() if len(gaps) else 0.0
    return float(0.8 * nearest if nearest > 1e-6 else WHOLE_BOX)


def follow(recordings: Sequence[Recording]) -> list[tuple[Camera, Camera]]:
    """Two cameras for each: one at the scale of the widest swarm, and one close to its own."""
    spreads = [_spread(recording) for recording in recordings]
    radius = np.max([spread.radius for spread in spreads], axis=0)
    radius[max(spread.collapsed_from for spread in spreads) :] = max(
        _context(recording, spread.middle[-1]) for recording, spread in zip(recordings, spreads)
    )
    shared = [_camera(*pair, radius) for pair in zip(recordings, spreads)]
    if len(recordings) == 1:
        return [(shared[0], shared[0])]
    close = [_camera(one, spread, spread.radius) for one, spread in zip(recordings, spreads)]
    return list(zip(shared, close))


def _camera(recording: Recording, spread: _Spread, radius: Floats) -> Camera:
    zoom = maximum_filter1d(np.log(radius * _MARGIN), 5, mode="nearest")
    reach = np.minimum(np.exp(gaussian_filter1d(zoom, 5, mode="nearest")), WHOLE_BOX)
    centre = _track(recording, spread.middle, reach)
    return Camera(centre, reach, recording.plane.scale, spread.collapsed_from)


def _track(recording: Recording, middle: Floats, reach: Floats) -> Floats:
    """The camera's centres. It trails the swarm's middle, and shows little beyond the walls."""
    plane, centre = recording.plane, np.empty_like(middle)
    for axis, (home, scale) in enumerate(zip(plane.middle.tolist(), plane.scale.tolist())):
        at, path, span = home, [], reach * scale
        for target, slack in zip(middle[:, axis].tolist(), (_SLACK * span).tolist()):
            lag = 0.92 * (at - target)
            at = target + (slack if lag > slack else -slack if lag < -slack else lag)
            path.append(at)
        room = WHOLE_BOX * scale - span if plane.coordinates else np.inf
        centre[:, axis] = np.clip(path, home - room, home + room)
    return centre
