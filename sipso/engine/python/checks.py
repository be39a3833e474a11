"""Notices on what a rule in Python does that its author can hardly have meant.

As for a typed rule, each check changes made-up states in one way, and sees how the step answers.
"""

import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

from sipso.engine.python.state import State, read_only
from sipso.numerics.jit import Floats

Maker = Callable[[], Callable[[State], Any]]  # of the rule, afresh
MOST_NUMBERS = 200_000  # particles × dimensions, beyond which a rule is not checked
UNSEEDED = "The rule does not follow the seed, so its runs cannot be repeated: draw from swarm.rng."
_BESTS = ("own_bests", "leader_bests", "best_position")
_PLACES, _BOX = ("positions", *_BESTS), ("low", "high")
# In widths of the box. The swarm is narrow, so that a shift stands out from its steps.
_CENTRE, _SPREAD, _SHIFT, _ROUNDING = 0.31, 1e-3, 0.37, 1e-4
_WEAKEST_PULL = 0.025  # of the way to a best point, in one step


def _made_up(start: State) -> list[State]:
    """States like the run's first one, of a narrow swarm: three early, and one halfway."""
    rng, width, states = np.random.default_rng(0), start.high - start.low, []
    for iteration in (0, 1, 2, max(3, start.iterations // 2)):
        x, other, v = rng.uniform(-1, 1, (3, *start.positions.shape))
        fitness, own_values = (((points - 0.2) ** 2).sum(axis=1) for points in (x, other))
        own = np.where((own_values < fitness)[:, None], other, x)
        own_values = np.minimum(fitness, own_values)
        leaders = [
            min((i, *near), key=own_values.__getitem__) for i, near in enumerate(start.neighbours)
        ]
        places = (x, own, own[leaders], own[own_values.argmin()])
        states.append(
            start._replace(
                **{n: start.low + (_CENTRE + _SPREAD * p) * width for n, p in zip(_PLACES, places)},
                velocities=_SPREAD * v * width, fitness=fitness, own_best_values=own_values,
                iteration=iteration, progress=min(1.0, iteration / max(1, start.iterations)),
            )
        )  # fmt: skip
    return states


def _changed(states: Sequence[State], names: Sequence[str], change: Any) -> list[State]:
    return [one._replace(**{name: change(getattr(one, name)) for name in names}) for one in states]


def _global_draws() -> Any:
    return np.random.get_state(), random.getstate()  # noqa: NPY002


@contextmanager
def _unseen() -> Iterator[None]:
    """Leave the global generators as they were, so that checking changes no run."""
    of_numpy, of_python = _global_draws()
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        np.random.set_state(of_numpy)  # noqa: NPY002
        random.setstate(of_python)


class _Probe:
    def __init__(self, make: Maker, start: State) -> None:
        self.make, self.states = make, _made_up(start)
        self.width = np.where(start.high > start.low, start.high - start.low, 1)
        self.points = self.answers(self.states)
        # Nothing, unless the rule makes a generator of its own.
        self.noise = float(np.quantile(abs(self.answers(self.states) - self.points), 0.99))

    def answers(self, states: Sequence[State], seed: int = 0, global_seed: int = 0) -> Floats:
        """What the rule returns, in widths of the box, as [state, particle, coordinate]."""
        np.random.seed(global_seed)  # noqa: NPY002
        random.seed(global_seed)
        rule, rng, memory = self.make(), np.random.default_rng(seed), dict[Any, Any]()
        answers = np.empty((len(states), *states[0].positions.shape))
        for answer, state in zip(answers, states):
            for array in state:
                if isinstance(array, np.ndarray):
                    read_only(array)
            answer[:] = np.reshape(rule(state._replace(rng=rng, memory=memory)), answer.shape)
        if not np.isfinite(answers).all():
            raise ValueError
        return answers / self.width

    def gaps(self, names: Sequence[str], change: Any) -> Floats:
        return self.answers(_changed(self.states, names, change)) - self.points

    def steps(self, states: Sequence[State], points: Floats) -> Floats:
        return points - np.array([one.positions for one in states]) / self.width


def _origin(probe: _Probe) -> Iterator[str]:
    """With every point shifted alike, the answer should be too. One of two shifts takes the box
    along, as a rule may draw within it; the other does not, as a rule may have it written in."""
    shift, slack = _SHIFT * probe.width, _ROUNDING + 4 * probe.noise
    both = [probe.gaps(names, lambda p: p + shift) for names in (_PLACES, _PLACES + _BOX)]

    def mostly(gaps: Floats) -> bool:
        return bool((abs(gaps) <= slack).mean() > 0.75)

    if any(mostly(gaps - _SHIFT) for gaps in both):
        return
    if all(map(mostly, both)) and np.median(abs(probe.points)) < 0.2:
        yield (
            "The rule returns a step, and not a place, so the swarm flies to the origin. Did you "
            "return a velocity? Return swarm.positions + velocity."
        )
    else:
        yield (
            "The rule depends on where the origin is, so it may do well only when the optimum lies "
            "there. Start from a point and add differences, like (own_bests - positions)."
        )


def _pulls(probe: _Probe) -> Iterator[str]:
    if not probe.steps(probe.states, probe.points).any():
        yield "Nothing moves: the rule returns the positions as they are."
        return
    if probe.gaps(("fitness", "own_best_values"), lambda values: 1 / values).any():
        return  # it goes by the values, as an evolution strategy does
    gains = probe.gaps(_BESTS, lambda points: points + _SPREAD * probe.width) / _SPREAD
    if not gains.any():
        yield (
            "Nothing pulls the particles: the rule uses no best point and no fitness. Add a pull, "
            "like (swarm.leader_bests - swarm.positions)."
        )
    elif abs(gains).max() < _WEAKEST_PULL:
        yield (
            f"The pulls are next to nothing: at most {100 * abs(gains).max():.2g}% of the way in a "
            "step. A pull is usually about 1.5 times a random number between 0 and 1."
        )
    elif gains.max() < 1e-9:
        yield "The best points push the particles away. Write (best - x), not (x - best)."


def _drift(probe: _Probe) -> Iterator[str]:
    """With every point mirrored, a step should be too, or differ to either side by chance."""
    start = probe.states[0]
    twice = 2 * (start.low + _CENTRE * (start.high - start.low))
    mirrored = _changed(probe.states, _PLACES + _BOX, lambda points: twice - points)
    mirrored = [m._replace(low=m.high, high=m.low, velocities=-m.velocities) for m in mirrored]
    sums = probe.steps(probe.states, probe.points) + probe.steps(mirrored, probe.answers(mirrored))
    sides = np.sign(sums[abs(sums) > 1e-6])
    if len(sides) > max(30, sums.size / 4) and abs(sides.mean()) > 0.9:
        yield (
            f"The steps drift towards {'higher' if sides.mean() > 0 else 'lower'} coordinates: "
            "some term has only one sign, as abs(…) and rng.random() do. Use rng.normal(), say."
        )


def _ignores_seed(probe: _Probe, draws: bool) -> bool:
    """Whether the rule answers in two ways to one seed, or draws and answers alike to two."""
    if probe.noise or (probe.answers(probe.states, global_seed=1) != probe.points).any():
        return True
    return draws and bool((probe.answers(probe.states, seed=1) == probe.points).all())


def check_rule(make: Maker, start: State, draws: bool) -> list[str]:
    """Try a rule on states like `start`. `draws` says that its code mentions another generator.

    A rule that fails here gets no notice: its own run will say what is wrong.
    """
    notices: list[str] = []
    if start.positions.size > MOST_NUMBERS:
        return [UNSEEDED] * draws
    with _unseen():
        try:
            probe = _Probe(make, start)
            notices += [UNSEEDED] * _ignores_seed(probe, draws)
            frame = list(_origin(probe)) or list(_drift(probe))
            notices = [*frame, *notices]
            notices += _pulls(probe) if not probe.noise else ()
        except (Exception, SystemExit):
            return notices
    return notices
