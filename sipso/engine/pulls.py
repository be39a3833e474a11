"""One particle's next step taken apart, from the draws that the engine will use."""

from typing import NamedTuple

import numpy as np

from sipso.engine.axes import LearnedAxes
from sipso.engine.flight import Flight
from sipso.numerics.jit import Floats, Ints
from sipso.numerics.stream import MOVE, uniforms


class Step(NamedTuple):
    """The parts of a step. x + momentum + Σ pulls is the landing, unless a limit or wall acts."""

    position: Floats
    velocity: Floats
    momentum: Floats  # w v
    informers: Ints
    draws: Floats  # U(0, c1) and U(0, c2), or each U(0, c1 + c2); [informer, axis]
    gaps: Floats  # p_j − x
    pulls: Floats  # draw × gap along each axis; over the number of informers, if fully informed
    landing: Floats  # as the engine computes it
    at_wall: bool
    at_speed_limit: bool
    fully_informed: bool
    inertia: float
    c1: float
    c2: float


def next_step(flight: Flight, particle: int) -> Step:
    """Take a particle's next step apart. The algorithm must be one that `has_pulls`."""
    flock, size, tuning = flight.flock, flight.dimensions, flight.tuning
    x, v = flock.x[particle, :size].copy(), flock.v[particle, :size].copy()
    w, c1, c2 = flight.inertia, tuning.c1, tuning.c2
    fully = bool(flock.effective_degree[particle] > flight.kc)
    if fully:
        informers = flock.informers[flock.first[particle] : flock.first[particle + 1]]
        most, weight = np.array([c1 + c2]), 1 / len(informers)
    else:
        informers, most, weight = np.array([particle, flock.choice[particle]]), np.r_[c1, c2], 1
    shape = (1, len(informers), size)
    draws = most[:, None] * uniforms(flight.seed, MOVE, flight.iteration + 1, shape, particle)[0]
    gaps = flock.p[informers, :size] - x
    low, high = flock.low[:size], flock.high[:size]
    if isinstance(flight.stepper, LearnedAxes):
        basis, width = flight.stepper.frame.basis[:, :size], np.where(high > low, high - low, 1)
        pulls = (weight * draws * (gaps / width @ basis.T)) @ basis * width
    else:
        pulls = weight * draws * gaps
    wanted = allowed = w * v + pulls.sum(axis=0)
    if tuning.speed_limit:
        limit = tuning.speed_limit * (high - low)
        allowed = wanted.clip(-limit, limit)
    at_wall = bool(((x + allowed < low) | (x + allowed > high)).any())
    limited, landing = bool((allowed != wanted).any()), flight.ask()[particle].copy()
    return Step(
        x, v, w * v, informers, draws, gaps, pulls, landing, at_wall, limited, fully, w, c1, c2
    )
