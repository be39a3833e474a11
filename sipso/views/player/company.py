"""Runs to set beside the one on screen: its seed at every kc, and other seeds at its kc."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sipso.engine.measures import BEST, DIVERSITY
from sipso.settings import Settings
from sipso.studies.execute import Outcome, checkpoints, make_run
from sipso.studies.statistics import comparable
from sipso.views.axes import Axis

OTHER_SEEDS = 20
Runner = Callable[[Settings], Outcome]


def _run(settings: Settings) -> Outcome:
    return make_run(settings, curves=True)


def valley(
    settings: Settings, run: Runner = _run, thresholds: range | None = None
) -> dict[str, Any]:
    """Where this seed ends at each kc, from every particle a hub to none."""
    first = settings.changed(algorithm="sipso")
    network = first.make_network()
    low, high = network.kc_range
    steps = [low, *np.unique(network.degrees).tolist()]  # between two degrees, kc changes nothing
    ends = np.array([run(first.changed(kc=kc)).best_value for kc in steps])
    shown = np.clip(thresholds or range(low, high + 1), low, high)
    values = ends[np.searchsorted(steps, shown, "right") - 1]
    axis = Axis.fit(values, settings.maximize)
    return {
        "values": values,
        "heights": (axis.heights(values) - axis.low) / (axis.high - axis.low),
        "maximize": settings.maximize,
    }


def other_seeds(settings: Settings, run: Runner = _run) -> dict[str, Any]:
    """Their middle half, and how many end better and worse than this run.

    They are the first seeds but its own, so a whole class shares them.
    """
    seeds = [seed for seed in range(1, OTHER_SEEDS + 2) if seed != settings.seed][:OTHER_SEEDS]
    outcomes = [run(settings.changed(seed=seed)) for seed in (settings.seed, *seeds)]
    ends, moved = [one.best_value for one in outcomes], settings.shifted or settings.rotated
    own, *others = comparable(ends, settings.function, settings.maximize, moved).tolist()
    curves = np.array([outcome.curves for outcome in outcomes[1:]])
    ordered, quarter = np.sort(curves, axis=0), OTHER_SEEDS // 4
    middle = ordered[quarter], ordered[-1 - quarter]  # by rank: a value may be infinite
    return {
        "iterations": checkpoints(settings.iterations).astype(np.int32),
        "diversity": [edge[:, DIVERSITY] for edge in middle],
        "best": [settings.sign * edge[:, BEST] for edge in middle[:: settings.sign]],
        "count": OTHER_SEEDS,
        "better": sum(other < own for other in others),
        "worse": sum(other > own for other in others),
    }
