"""Whether a swarm is flying apart or frozen, frame by frame, and a line that says so."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import binary_closing, binary_opening, gaussian_filter1d, maximum_filter1d

from sipso.engine.flight import Flight
from sipso.engine.measures import BEST, DIVERSITY, KC, POINT
from sipso.engine.tuning import INERTIA, PULL
from sipso.runs.guard import guarded
from sipso.runs.settings import Settings
from sipso.views.player.recording import Recording
from sipso.views.stability import most_pull, non_hub_terms

Mask = NDArray[np.bool_]
SOUND, FLYING_APART, FROZEN, ON_A_WALL, NOT_A_NUMBER = range(5)
_WIDE = 0.1  # σ a coordinate, in box widths; points strewn evenly over the box have 0.29
_AT_REST = 1e-6  # of the box's half-width, a frame
_OFTEN = 0.05  # of the moves of a coordinate end at a wall
_WINDOW = 11  # frames


def condition(settings: Settings, recording: Recording) -> dict[str, Any] | None:
    """The swarm's state in each frame, as indices into `words`. None if all is well."""
    if not settings.applies("walls"):
        return None
    states = np.full(len(recording.buffer.iterations), SOUND, np.uint8)
    stuck = ""
    if recording.frozen_on_wall:
        frame, stuck = _first_on_wall(settings, recording.buffer.iterations.tolist())
        states[frame:] = np.where(_short_of_goal(settings, recording)[frame:], ON_A_WALL, SOUND)
    # The paper's motion is stable, and the player has another message for its collapses.
    papers = (settings.inertia, settings.c1, settings.c2) == (INERTIA, PULL, PULL)
    if not (papers and settings.method.has_theory) and len(states) > 2:
        states[_unstable(settings, recording) & _spreading(settings, recording)] = FLYING_APART
        states[
            _at_rest(recording) & _short_of_goal(settings, recording) & (states != ON_A_WALL)
        ] = FROZEN
    first_nan = recording.mishaps and recording.mishaps.first_nan
    if first_nan:
        states[recording.buffer.iterations >= first_nan] = NOT_A_NUMBER
    source = settings.nan_source() if first_nan else ""
    holder = "the speed limit holds" if (settings.speed_limit or 1) < 0.5 else "the walls hold"
    short = "on a slope" if settings.target is None else "short of the goal"
    words = [
        "",
        f"Flying apart: only {holder} them",
        f"Frozen: all have stopped, {short}",
        f"Frozen: all are stuck on a wall in {stuck}",
        f"Not a number: the rule gave NaN at iteration {first_nan}{source and ', in '}{source}. "
        "Such a coordinate stays where it is",
    ]
    return {"states": states, "words": words} if states.any() else None


def _unstable(settings: Settings, recording: Recording) -> Mask | bool:
    """Whether the swarm is unstable: by theory or, without one, by its many wall hits."""
    if settings.method.has_theory:
        return _past_the_edge(settings, recording)
    mishaps = recording.mishaps
    return bool(mishaps and mishaps.wall_hits > _OFTEN * mishaps.moves)


def _past_the_edge(settings: Settings, recording: Recording) -> Mask:
    """For each frame, whether theory lets any particle's spread grow at that frame's w and kc."""
    buffer = recording.buffer
    first, last = np.broadcast_to(settings.inertia, 2)
    inertia = first + (last - first) * buffer.iterations / settings.iterations
    informers = np.maximum(1, recording.network.degrees + settings.include_self)
    fully = recording.effective_degree > buffer.measures[:, [KC]]
    terms = np.where(fully, informers, non_hub_terms(settings.c1, settings.c2)).min(axis=1)
    return np.asarray(settings.c1 + settings.c2 >= most_pull(inertia, terms))


def _spreading(settings: Settings, recording: Recording) -> Mask:
    """For each frame, whether the swarm grows fast or stays as wide as it can. This is checked
    since many a swarm that is unstable in theory still closes in."""
    buffer, problem = recording.buffer, recording.problem
    spread = buffer.measures[:, DIVERSITY] / np.linalg.norm(problem.high - problem.low)
    level = gaussian_filter1d(np.log(spread.clip(1e-300)), _WINDOW / 2, mode="nearest")
    growth = np.gradient(level, buffer.iterations)
    wide = level > np.log(min(_WIDE, 0.4 * (settings.speed_limit or 1)))
    later = np.interp(buffer.iterations + 60, buffer.iterations, level)
    found = (wide & (later > level - 0.22)) | (growth > 0.15)
    # Smooth it, as a message that flickers cannot be read.
    steady, padded = np.ones(_WINDOW, bool), np.pad(found, 2 * _WINDOW, "edge")
    found = binary_opening(binary_closing(padded, steady), steady)[2 * _WINDOW : -2 * _WINDOW]
    return np.asarray(found & (buffer.iterations > 0))


def _at_rest(recording: Recording) -> Mask:
    """For each frame, whether lately no particle has moved and the best has hardly changed."""
    buffer = recording.buffer
    steps = np.zeros(len(buffer.iterations) - 1)
    for axis, scale in enumerate(recording.plane.scale):  # NumPy is slow along an axis of two
        moves = np.diff(buffer.particles[:, :, POINT + axis], axis=0)
        np.maximum(steps, np.abs(moves, out=moves).max(axis=1) / scale, out=steps)
    best = buffer.measures[:, BEST]
    with np.errstate(invalid="ignore"):
        stirs = (steps > _AT_REST) | (-np.diff(best) > 1e-4 * np.abs(best[1:]))
    lately = maximum_filter1d(np.r_[True, stirs], _WINDOW, origin=_WINDOW // 2, mode="nearest")
    return np.asarray(~lately)


def _short_of_goal(settings: Settings, recording: Recording) -> Mask:
    """For each frame, whether the goal is not yet reached. Without a goal, whether a small step
    from the last best point would do better."""
    buffer, reached = recording.buffer, recording.steps_to_goal
    if settings.target is not None:
        return buffer.iterations < (np.inf if reached is None else reached)
    problem = settings.problem()
    steps = np.diag(1e-3 * (problem.high - problem.low))
    near = (recording.best_positions[-1] + np.vstack([steps, -steps])).clip(
        problem.low, problem.high
    )
    best = buffer.measures[-1, BEST]
    with np.errstate(invalid="ignore"):
        better = problem.values(near, settings.seed) < best - 1e-9 * abs(best)
    return np.full(len(buffer.iterations), better.any())


@guarded
def _first_on_wall(settings: Settings, iterations: list[int]) -> tuple[int, str]:
    """The frame in which the swarm froze on a wall, and the coordinate. The run is made again, as
    the buffer holds only a plane."""
    flight: Flight = settings.launch()
    for frame in [*range(0, len(iterations), 5), len(iterations) - 1]:
        settings.fly(flight, iterations[frame])
        if flight.frozen_on_wall:
            break
    flock, size = flight.flock, settings.size
    gaps = np.minimum(np.abs(flock.x - flock.low), np.abs(flock.x - flock.high)).max(axis=0)
    return frame, f"x{(gaps[:size] / (flock.high - flock.low)[:size]).argmin() + 1}"
