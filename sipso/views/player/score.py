"""A network's score over many seeds, beside that of the network that one started from.

The request is a scene's, with `before`: a network as an address spells it. The answer has:

    seeds        how many runs each side had
    goal         the value to reach, or null if there is none
    now, before  for the request's network and for `before`:
        steps      the median steps to the goal. A run that misses it counts as endless, so this is
                   null if half of them do, as it is without a goal
        successes  how many runs reach the goal; null without a goal
        value      the median final value if no run of either side reaches a goal, or else null
    verdict      "better", "worse", "mixed" (faster but less sure, or the reverse), "unclear",
                 or "same" for one and the same network
    sentence     the verdict in plain words

If the runs are too long to score, the verdict is "skipped", and `now` and `before` are null.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sipso.errors import InputError
from sipso.networks.generators import make_network
from sipso.networks.network import Network
from sipso.numerics.jit import Floats
from sipso.runs.cache import cached
from sipso.runs.guard import guarded
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.studies.statistics import LEVEL, comparable, paired_test

SEEDS = range(1, 21)
MAX_SCORE_SECONDS = 1.5  # of one run's cost. With less, a stored challenge might not open.
_SLICE = 50  # iterations between looks at whether a run has arrived


class Trials(NamedTuple):
    """The results of a network's runs, with one number for each seed."""

    steps: Floats  # infinite for a run that misses the goal
    values: Floats  # the best where the run stopped, in the user's sign

    @property
    def successes(self) -> int:
        return int(np.isfinite(self.steps).sum())

    @property
    def median_steps(self) -> float | None:
        return _finite(np.median(self.steps))


def _finite(value: Any) -> float | None:
    return float(value) if np.isfinite(value) else None


def on_network(settings: Settings, network: Network) -> Settings:
    """The settings with this one network for every seed. Node names and the seed are dropped, so
    that a whole class shares the trials."""
    return settings.changed(network=replace(network, names=()), seed=0)


def too_long(settings: Settings) -> bool:
    return settings.cost > MAX_SCORE_SECONDS


@guarded
def _trial(settings: Settings) -> tuple[float, float]:
    flight, stride = settings.launch(), max(_SLICE, settings.iterations // 40)
    while flight.steps_to_goal is None and flight.iteration < settings.iterations:
        settings.fly(flight, min(flight.iteration + stride, settings.iterations))
    steps = np.inf if flight.steps_to_goal is None else flight.steps_to_goal
    return steps, settings.sign * flight.best_value


@cached(lambda made: made[1])
def _weighed_trials(settings: Settings, seeds: range) -> tuple[Trials, int]:
    """Make the trials. Return them with the bytes that they and their cache key keep alive."""
    made = [_trial(replace(settings, seed=seed)) for seed in seeds]
    return Trials(*np.array(made).T), 4_000 + settings.make_network().edges.nbytes


def trials(settings: Settings, seeds: range = SEEDS) -> Trials:
    """Make a run for each seed, which stops at its goal. The results are cached."""
    return _weighed_trials(settings, seeds)[0]


def read_before(settings: Settings, word: Any) -> Network:
    """Read the network to compare with. A generated one uses the request's own seed."""
    if not settings.applies("network"):
        raise InputError(f"{settings.label} takes no network, so there is none to score")
    if not isinstance(word, str):
        raise InputError("before must be a network, given as text")
    return make_network(OPTIONS["network"].read(word), settings.particles, settings.seed)


def score(settings: Settings, before: Network) -> dict[str, Any]:
    sides = on_network(settings, settings.make_network()), on_network(settings, before)
    answer: dict[str, Any] = {
        "seeds": len(SEEDS),
        "goal": settings.target,
        "now": None,
        "before": None,
    }
    if any(map(too_long, sides)):
        sentence = "These runs are too long to score here. Try fewer iterations or dimensions."
        return answer | {"verdict": "skipped", "sentence": sentence}
    old, new = (trials(side, SEEDS) for side in sides[::-1])
    arrived = bool(new.successes or old.successes)
    if sides[0] == sides[1]:
        verdict, sentence = "same", "This is the network that you started from."
    else:
        verdict, sentence = _by_steps(new, old) if arrived else _by_values(settings, new, old)
    for name, side in (("now", new), ("before", old)):
        with np.errstate(invalid="ignore"):
            answer[name] = {
                "steps": side.median_steps,
                "successes": None if settings.target is None else side.successes,
                "value": None if arrived else _finite(np.median(side.values)),
            }
    return answer | {"verdict": verdict, "sentence": sentence}


def _lower(first: Floats, second: Floats) -> int:
    """1 if the first are shown to be lower, −1 if higher, or else 0."""
    p, effect = paired_test(first, second)
    return int(np.sign(effect)) if p < LEVEL else 0


def _by_steps(new: Trials, old: Trials) -> tuple[str, str]:
    """The verdict and its sentence, by steps to the goal. Speed never earns "better" for a network
    that misses the goal more often."""
    both = np.isfinite(new.steps) & np.isfinite(old.steps)
    faster, surer = _lower(new.steps[both], old.steps[both]), new.successes - old.successes
    counts = f"{new.successes} of {len(SEEDS)} runs reach the goal, against {old.successes}"
    if faster > 0 > surer:
        return "mixed", f"Faster when it arrives, but only {counts}."
    if faster < 0 < surer:
        return "mixed", f"Slower when it arrives, but {counts}."
    ahead = _lower(new.steps, old.steps)
    if not ahead:
        return "unclear", f"{len(SEEDS)} runs show no clear difference."
    verdict = "better" if ahead > 0 else "worse"
    if ahead == faster:
        return verdict, f"{'Faster' if ahead > 0 else 'Slower'} than before, by more than luck."
    return verdict, f"{verdict.capitalize()} than before, by more than luck: {counts}."


def _by_values(settings: Settings, new: Trials, old: Trials) -> tuple[str, str]:
    kind = settings.function, settings.maximize, settings.shifted or settings.rotated
    ahead = _lower(comparable(new.values, *kind), comparable(old.values, *kind))
    why = "There is no goal" if settings.target is None else "No run reaches the goal"
    opening = f"{why}, so final values are compared"
    if not ahead:
        return "unclear", f"{opening}: {len(SEEDS)} runs show no clear difference."
    verdict = "better" if ahead > 0 else "worse"
    return verdict, f"{opening}: {verdict} than before, by more than luck."
