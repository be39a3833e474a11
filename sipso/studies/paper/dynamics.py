"""The microscopic view: a run followed at every iteration, and boiled down."""

from typing import NamedTuple

import numpy as np

from sipso.engine.flight import Pulse
from sipso.engine.measures import BEST, BY_DEGREE, DIVERSITY, MEAN
from sipso.numerics.jit import Floats
from sipso.settings import Settings
from sipso.studies.execute import checkpoints, every_iteration

# A run's traits. Roles are judged over iterations 50 to 1,000, after the first plunge.
TRAITS = ("trapped", "diversity", "final_mean", "hub_jitter", "leaf_jitter", "hub_rises")
SETTLED, JUDGED = 50, 1000


class Dynamics(NamedTuple):
    settings: Settings
    traits: Floats
    curves: Floats  # [checkpoint, F_mean | σ]


def follow(settings: Settings, pulse: Pulse | None = None) -> Dynamics:
    measures = every_iteration(settings, pulse)[0]
    best, last = measures[:, BEST], min(JUDGED, settings.iterations)
    roles = measures[min(SETTLED, last // 2) : last + 1, [-1, BY_DEGREE]]  # top hub, fewest links
    changes = np.diff(np.log10(roles.clip(min=1e-300)), axis=0)
    traits = (
        np.argmax(best <= 2 * best[-1]),  # from here on, the best value never halves again
        measures[last, DIVERSITY],
        measures[-1, MEAN],
        *np.abs(changes).mean(axis=0),
        (changes[:, 0] > 0).mean(),
    )
    curves = measures[checkpoints(settings.iterations)][:, [MEAN, DIVERSITY]]
    return Dynamics(settings, np.array(traits, dtype=float), curves)
