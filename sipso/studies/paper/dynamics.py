"""A run measured at every iteration, and reduced to a few numbers."""

from typing import NamedTuple

import numpy as np

from sipso.engine.measures import BEST, BY_DEGREE, DIVERSITY, MEAN
from sipso.numerics.jit import Floats
from sipso.numerics.portable import log10, mean
from sipso.runs.settings import Settings
from sipso.studies.execute import checkpoints, every_iteration

# A run's traits. Roles are judged over iterations 50 to 1,000, after the first plunge.
TRAITS = ("trapped", "diversity", "final_mean", "hub_jitter", "leaf_jitter", "hub_rises")
SETTLED, JUDGED = 50, 1000
ROUNDING = 1e-9  # a smaller relative change is no rise


class Dynamics(NamedTuple):
    settings: Settings
    traits: Floats
    curves: Floats  # [checkpoint, F_mean | σ]


def jitter(values: Floats) -> float:
    """The mean of |Δ log₁₀|."""
    return mean(np.abs(np.diff(log10(values.clip(min=1e-300)))))


def rises(values: Floats) -> float:
    """The share of steps that go up."""
    return np.count_nonzero(np.diff(values) > ROUNDING * np.abs(values[:-1])) / (len(values) - 1)


def follow(settings: Settings) -> Dynamics:
    measures = every_iteration(settings)[0]
    best, last = measures[:, BEST], min(JUDGED, settings.iterations)
    judged = measures[min(SETTLED, last // 2) : last + 1]
    hub, leaves = judged[:, -1], judged[:, BY_DEGREE]  # the most links, and the fewest
    traits = (
        np.argmax(best <= 2 * best[-1]),  # from here on, the best value never halves again
        measures[last, DIVERSITY],
        measures[-1, MEAN],
        jitter(hub),
        jitter(leaves),
        rises(hub),
    )
    curves = measures[checkpoints(settings.iterations)][:, [MEAN, DIVERSITY]]
    return Dynamics(settings, np.array(traits, dtype=float), curves)
