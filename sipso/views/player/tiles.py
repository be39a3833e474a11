"""The landscape under the camera, as grids of heights that the browser interpolates."""

import sys
from typing import Any

import numpy as np

from sipso.numerics.jit import Floats, Ints
from sipso.views.player.camera import Camera
from sipso.views.player.recording import Recording

_COVER = 2.7  # of the camera's reach: a wide view, and its travel until the next tile
_SIDES = (17, 33, 65, 129)
_MAX_TILES = 500
LEAST_SAMPLES = 1_000  # for the whole box, and a tile at each end of the run
OCTAVE = 1024  # heights travel as this × their log2, and −1 if unknown


def _keyframes(camera: Camera, sliced: bool, most: int) -> Ints:
    """The frames that get a new tile: the camera has zoomed or moved, or a slice may be stale."""
    zoom, spans = np.log2(camera.reach).tolist(), camera.reach.tolist()
    across, up = (camera.centre / camera.scale).T.tolist()
    keys, key, last = [0], 0, len(zoom) - 1
    for frame in range(1, len(zoom)):
        far = 0.45 * spans[frame]
        moved = abs(across[frame] - across[key]) > far or abs(up[frame] - up[key]) > far
        stale = frame == last or (sliced and frame - key >= 50)
        if moved or stale or abs(zoom[frame] - zoom[key]) > 0.55:
            keys.append(key := frame)
    picks = np.linspace(0, len(keys) - 1, min(len(keys), most)).round().astype(int)
    return np.array(keys)[picks]


def heights_around(recording: Recording, frames: Ints, boxes: Floats, side: int) -> Floats:
    """Sample slices through the frames' best points. A box is a centre (x, y), then a reach."""
    plane, best = recording.plane, recording.best_positions[frames]
    if plane.coordinates:
        centres = best.copy()
        centres[:, plane.coordinates] = boxes[:, : len(plane.coordinates)]
    else:
        centres = best + (boxes[:, :2] - plane.project(best)) @ plane.axes
    return recording.problem.slices(centres, plane.axes, boxes[:, 2:], side)


def _normalise(grids: Floats) -> tuple[Floats, Floats, Floats]:
    """Heights as 1 + (f − least) / unit, log2 of the unit (NaN if flat), and how rough each is."""
    grids = np.where(np.abs(grids) < 1e300, grids, np.nan)
    ordered = np.sort(grids.reshape(len(grids), -1), axis=1)  # NaN goes last
    known = (~np.isnan(ordered)).sum(axis=1)
    least, lowish, high = (
        ordered[np.arange(len(grids)), (share * (known - 1)).astype(int)]
        for share in (0, 0.04, 0.98)
    )
    span = high - least
    flat = ~(span > 2000 * np.spacing(np.abs(high))) | (span < 1e-290)
    unit = np.where(flat, np.inf, np.maximum(0.25 * (lowish - least), 1e-7 * span))
    with np.errstate(all="ignore"):
        # Poles are capped, or they would ring through the interpolation.
        heights = (
            1
            + np.minimum(grids - least[:, None, None], 3 * span[:, None, None])
            / unit[:, None, None]
        )
        bumps = np.abs(np.diff(heights, 4, axis=1)) / heights[:, 2:-2]
        bumps += (np.abs(np.diff(heights, 4, axis=2)) / heights[:, :, 2:-2]).swapaxes(1, 2)
    roughness = np.nan_to_num(bumps).mean(axis=(1, 2)) + ((known > 0) & (known < grids[0].size))
    return heights, np.where(flat, np.nan, np.log2(unit)), roughness


def _tiles(
    recording: Recording, frames: Ints, boxes: Floats, budget: int, samples: int
) -> list[dict[str, Any]]:
    """Make tiles, each with the coarsest grid that fits its landscape, while the budget lasts.

    `budget` counts the heights that are kept, and `samples` all that are asked for.
    """
    tiles: dict[int, dict[str, Any]] = {}
    rough = np.arange(len(frames))
    for side in _SIDES:
        if tiles:
            rough = rough[: max(0, min(budget, samples) // side**2)]
        if not len(rough):
            break
        samples -= len(rough) * side**2
        heights, units, roughness = _normalise(
            heights_around(recording, frames[rough], boxes[rough], side)
        )
        levels = np.where(np.isnan(heights), -1, np.rint(OCTAVE * np.log2(heights)))
        for at, grid, unit in zip(rough.tolist(), levels.astype(np.int16), units.tolist()):
            budget -= grid.size - (tiles[at]["levels"].size if at in tiles else 0)
            tiles[at] = {
                "frame": int(frames[at]),
                "box": boxes[at].tolist(),
                "side": side,
                "unit": None if np.isnan(unit) else unit,
                "levels": grid,
            }
        rough = rough[roughness > 0.06]
    return [tiles[at] for at in range(len(frames))]


def whole_box(recording: Recording) -> Floats:
    plane = recording.plane
    return np.concatenate([plane.middle, plane.scale * (1 if plane.coordinates else 2)])[None]


def landscape(recording: Recording, camera: Camera, budget: int) -> dict[str, Any]:
    """Tiles along the camera's way, of `budget` heights in all, and one of the whole box."""
    samples = sys.maxsize if recording.samples is None else recording.samples
    if samples < LEAST_SAMPLES:
        return {"tiles": [], "whole": None}
    for_whole = max(samples // 5, _SIDES[0] ** 2)
    most = min(_MAX_TILES, max(2, samples // 2 // _SIDES[0] ** 2))  # the rest is for finer grids
    plane, frames = recording.plane, _keyframes(camera, recording.dimensions > 2, most)
    centres, reach = camera.centre[frames], _COVER * camera.reach[frames, None] * plane.scale
    if plane.coordinates:  # nothing is drawn beyond the walls
        low = np.maximum(centres - reach, plane.middle - plane.scale)
        high = np.minimum(centres + reach, plane.middle + plane.scale)
        centres, reach = (low + high) / 2, (high - low) / 2
    last = np.array([len(camera.reach) - 1])
    return {
        "tiles": _tiles(
            recording, frames, np.hstack([centres, reach]), budget, samples - for_whole
        ),
        "whole": _tiles(recording, last, whole_box(recording), 2 * _SIDES[-1] ** 2, for_whole)[0],
    }
