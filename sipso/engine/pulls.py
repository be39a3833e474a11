"""One particle's next step taken apart, from the draws that the engine will use."""

from typing import NamedTuple

import numpy as np

from sipso.engine.flight import Flight
from sipso.engine.rules import C1, ETA, PHI
from sipso.numerics.jit import Floats, Ints
from sipso.numerics.stream import MOVE, uniforms


class Step(NamedTuple):
    """x + momentum + Σ pulls is the landing, except in coordinates that a wall stops."""

    position: Floats
    velocity: Floats
    momentum: Floats  # η v
    informers: Ints
    draws: Floats  # U(0, c) or U(0, φ), [informer, dimension]
    gaps: Floats  # p_j − x
    pulls: Floats
    landing: Floats  # as the engine computes it
    at_wall: bool


def next_step(flight: Flight, particle: int) -> Step:
    flock, size = flight.flock, flight.dimensions
    x, v = flock.x[particle, :size].copy(), flock.v[particle, :size].copy()
    if flock.degree[particle] > flight.kc:
        informers = flock.informers[flock.first[particle] : flock.first[particle + 1]]
        most, weight = PHI, ETA / len(informers)
    else:
        informers, most, weight = np.array([particle, flock.choice[particle]]), C1, ETA
    shape = (1, len(informers), size)
    draws = most * uniforms(flight.seed, MOVE, flight.iteration + 1, shape, particle)[0]
    gaps = flock.p[informers, :size] - x
    pulls = weight * draws * gaps
    free = x + ETA * v + pulls.sum(axis=0)
    at_wall = bool(((free < flock.low[:size]) | (free > flock.high[:size])).any())
    landing = flight.ask()[particle].copy()
    return Step(x, v, ETA * v, informers, draws, gaps, pulls, landing, at_wall)
