"""One particle's pulls at every frame, for the player's inspector."""

from typing import Any

import numpy as np

from sipso.engine.pulls import next_step
from sipso.views.player.scene import Scene


def inspect_particle(scene: Scene, particle: int) -> dict[str, Any]:
    """Replay a run for one particle's pulls, in each frame's camera units. Term 0 is momentum."""
    settings, plane = scene.runs[0], scene.plane
    if not settings.method.has_pulls:
        return {"particle": particle}
    flight = settings.launch()
    frames, degree = len(scene.frames), int(flight.flock.degree[particle])
    ever_hub = flight.flock.effective_degree[particle] > scene.content["lanes"][0]["kc"].min()
    terms = 1 + max(2, (degree + 1) * ever_hub)
    arrows, gaps = np.zeros((2, frames, terms, 2))
    draws, landing = np.full((frames, terms), np.nan, np.float32), np.zeros((frames, 1, 2))
    who, at_wall = np.full((frames, terms), -1, np.int16), np.zeros(frames, np.uint8)
    inertia, limited = np.zeros(frames, np.float32), np.zeros(frames, np.uint8)
    for frame, iteration in enumerate(scene.frames.tolist()):
        settings.fly(flight, iteration)
        step = next_step(flight, particle)
        used = slice(1, 1 + len(step.informers))
        arrows[frame, 0], gaps[frame, 0] = plane.axes @ step.momentum, plane.axes @ step.velocity
        arrows[frame, used], gaps[frame, used] = step.pulls @ plane.axes.T, step.gaps @ plane.axes.T
        who[frame, used], at_wall[frame] = step.informers, step.at_wall
        inertia[frame], limited[frame] = step.inertia, step.at_speed_limit
        landing[frame] = plane.axes @ (step.landing - step.position)
        if plane.coordinates and settings.axes == "fixed":
            draws[frame, used] = step.draws[:, plane.coordinates[0]]

    def seen(lengths: Any) -> Any:
        with np.errstate(over="ignore"):
            units = lengths / plane.scale / scene.camera.reach[:, None, None]
        return units.clip(-1e37, 1e37).astype(np.float32)

    return {
        "particle": particle,
        "terms": terms,
        "constants": {
            "c1": settings.c1,
            "c2": settings.c2,
            "speedLimit": settings.speed_limit,
            "walls": settings.walls,
            "learned": settings.axes == "learned",
        },
        "inertia": inertia,
        "atSpeedLimit": limited,
        "arrows": seen(arrows),
        "gaps": seen(gaps)[:, :, 0],
        "landing": seen(landing),
        "draws": draws,
        "who": who,
        "atWall": at_wall,
    }
