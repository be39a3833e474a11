"""Reference runs for the one on screen: its seed at every kc, and other seeds."""

from collections.abc import Callable
from typing import Any

import numpy as np

from sipso.engine.measures import BEST, DIVERSITY
from sipso.numerics.jit import Floats
from sipso.runs.settings import Settings
from sipso.studies.execute import Outcome, checkpoints, make_run
from sipso.studies.statistics import comparable
from sipso.views.player.spec import thresholds_of

OTHER_SEEDS, MAX_MEDIANS_SECONDS = 20, 0.05
Runner = Callable[[Settings], Outcome]


def _run(settings: Settings) -> Outcome:
    return make_run(settings, curves=True)


def _ends(settings: Settings, run: Runner, thresholds: range) -> Floats:
    """A seed's best value at each kc. Between two degrees, kc changes nothing."""
    first = settings.with_kc()
    network = first.make_network()
    low, high = network.kc_range
    steps = [low, *np.unique(network.degrees).tolist()]
    ends = np.array([run(first.changed(kc=kc)).best_value for kc in steps])
    return ends[np.searchsorted(steps, np.clip(thresholds, low, high), "right") - 1]


def _losses(settings: Settings, ends: Floats) -> Floats:
    """The best values as losses above the least value, so that a log scale tells them apart."""
    moved = settings.shifted or settings.rotated
    losses = comparable(ends.ravel(), settings.function, settings.maximize, moved)
    least = settings.problem().least
    return (np.abs(losses - least) if least else losses).reshape(ends.shape)


def valley(
    settings: Settings, run: Runner = _run, thresholds: range | None = None
) -> dict[str, Any]:
    """This seed's final values at each kc. `first` in the result is the lowest kc."""
    thresholds = thresholds or thresholds_of([settings])
    ends = _ends(settings, run, thresholds)
    digits = 4 if settings.entry and settings.entry.drawing else 3
    return {
        "first": thresholds[0],
        "values": ends,
        "losses": _losses(settings, ends),
        "digits": digits,
    }


def shares_medians(settings: Settings) -> bool:
    """Whether to compute medians. They take hundreds of runs, so only short runs that a whole class
    shares get them."""
    return (
        not (settings.method.source or settings.objective) and settings.cost <= MAX_MEDIANS_SECONDS
    )


def medians(settings: Settings, run: Runner = _run) -> dict[str, Any]:
    """The median `valley` of the first seeds. It ignores the run's seed, so a class shares it."""
    if not shares_medians(settings):
        return {}
    seeds = [settings.changed(seed=seed) for seed in range(1, OTHER_SEEDS + 1)]
    thresholds = thresholds_of(seeds)
    ends = np.array([_ends(seed, run, thresholds) for seed in seeds])
    with np.errstate(invalid="ignore"):
        values, losses = np.median([ends, _losses(settings, ends)], axis=1)
    return {"first": thresholds[0], "values": values, "losses": losses, "seeds": OTHER_SEEDS}


def other_seeds(settings: Settings, run: Runner = _run) -> dict[str, Any]:
    """The middle half of other seeds' curves, and how many end better and worse than this run.

    They are the first seeds except its own, so a whole class shares them.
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
