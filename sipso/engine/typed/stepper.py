"""A swarm that flies by typed rules."""

from functools import cached_property
from typing import Any

import numpy as np

from sipso.engine.flock import Flock
from sipso.engine.measures import MeasureBuffer
from sipso.engine.stepper import Mishaps, Stepper
from sipso.engine.typed import machine as m
from sipso.engine.typed.reader import Rule
from sipso.numerics.jit import Floats
from sipso.numerics.vectors import rows
from sipso.problems.landscape import Landscape

_BLOCK = 512  # numbers at a level of the stack, so that a few levels stay in the fastest cache


class TypedRules(Stepper):
    """Moves the fully informed by the typed `hub_rule`, if any, and all others by `rule`."""

    move, loop = m.move, m.loop

    def __init__(self, flock: Flock, rule: Rule, hub_rule: Rule | None = None) -> None:
        super().__init__(flock)
        self.rules = (rule,) if hub_rule is None else (rule, hub_rule)
        self.latest, self.tally = np.zeros(2, np.int64), np.zeros(4, np.int64)

    def __getstate__(self) -> dict[str, Any]:
        """Pickle the rules' text but not their program, which a later version might misread."""
        return {name: value for name, value in vars(self).items() if name != "_machine"}

    @cached_property
    def _machine(self) -> m.Machine:
        every = [part for rule in self.rules for part in rule.parts]
        kept = 2 + max(level for part in every for _, level, _ in part.instructions)
        program: list[tuple[int, int, float]] = []
        parts = []
        for rule in self.rules:
            for at, (kind, instructions) in enumerate(rule.parts):
                parts.append((kind, len(program), len(program) + len(instructions), kept + at))
                program += [(c, level, a + kept * (c == m.RECALL)) for c, level, a in instructions]
        width = self.flock.x.shape[1]
        size = max(1, _BLOCK // width)
        stack = rows(kept + len(every), size * width)
        block, places, ranks = np.zeros((3, size), np.int64)
        return m.Machine(
            np.array(program, float), np.array(parts, np.int64), len(self.rules[0].parts), stack,
            block, places, ranks, self.latest, self.tally,
        )  # fmt: skip

    def ask(self, started: bool) -> Floats:
        if started:
            m.move(self.flock, self._machine, self.next_x, self.next_v)
        return self.next_x

    def tell(self, values: Floats, started: bool) -> None:
        if started:
            m.count_move(self.tally, self.latest, self.flock.status["iteration"][0])
        super().tell(values, started)

    def run(self, land: Landscape, buffer: MeasureBuffer, steps: int) -> None:
        m.loop(self.flock, self._machine, land, buffer, steps)

    def mishaps(self) -> Mishaps:
        nans, wall_hits, iterations, first_nan = self.tally.tolist()
        free = len(self.flock.x) * int((self.flock.high > self.flock.low).sum())
        return Mishaps(first_nan if nans else None, nans, wall_hits, iterations * free)
