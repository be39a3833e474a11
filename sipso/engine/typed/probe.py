"""A typed rule worked out with NumPy on made-up states, to see what it does before it flies."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from sipso.engine.tuning import Tuning
from sipso.engine.typed.assembler import DRAWS
from sipso.engine.typed.reader import Rule
from sipso.engine.typed.words import POINTS
from sipso.numerics.jit import Floats, Ints
from sipso.problems.formula.tree import UNARY, Node

COUNT = 768  # states
_INFORMERS = 3
_SPREADS = (0.25, 1e-2, 1e-4, 1e-6)  # in widths of the box, as a swarm closes in
_OPERATIONS = {name: getattr(np, name.replace("ln", "log")) for name in UNARY}
_OPERATIONS |= {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power}
_OPERATIONS |= {"%": np.mod, "min": np.minimum, "max": np.maximum, "atan2": np.arctan2}
_OPERATIONS |= {"neg": np.negative, "old": np.positive}

# What each of a rule's given names holds: a row a state, and for q a column an informer.
States = dict[str, Any]


class Conditions(NamedTuple):
    """The settings of a run that a rule's behaviour depends on."""

    inertia: tuple[float, float]  # at the start and at the end
    c1: float
    c2: float
    include_self: bool
    iterations: int
    box: tuple[float, float]  # of the widest coordinate
    degrees: tuple[int, ...]  # each once, in order

    @classmethod
    def of(
        cls, tuning: Tuning, iterations: int, low: Floats, high: Floats, degrees: Ints
    ) -> "Conditions":
        first, last = np.broadcast_to(tuning.inertia, 2).tolist()
        widest = (high - low).argmax()
        box, ks = (float(low[widest]), float(high[widest])), tuple(np.unique(degrees).tolist())
        sliders = (first, last), tuning.c1, tuning.c2
        return cls(*sliders, tuning.include_self, max(1, iterations), box, ks)

    @property
    def width(self) -> float:
        return self.box[1] - self.box[0] or 1.0

    def at(self, iteration: Any) -> States:
        """The values of `iteration`, `t` and `w` at an iteration."""
        t, (first, last) = iteration / self.iterations, self.inertia
        return {"iteration": iteration, "t": t, "w": first + (last - first) * t}


@lru_cache(maxsize=32)
def made_up(run: Conditions) -> States:
    """Make test states from all over the box and the run, of both wide and narrow swarms."""
    rng = np.random.default_rng(0)

    def spread_over(low: float, high: float) -> Floats:
        return rng.permutation(np.linspace(low, high, COUNT))[:, None]

    spread = rng.choice(_SPREADS, (COUNT, 1)) * run.width
    centre = run.box[0] + spread + spread_over(0, 1) * (run.width - 2 * spread)
    states = {
        name: centre + spread * rng.uniform(-1, 1, (COUNT, _INFORMERS if name == "q" else 1))
        for name in POINTS
    }
    states["v"] -= centre
    # Every run has particles at their own best, as all start, and some that lead or rest.
    for name, share in (("p", 8), ("l", 16), ("g", 32), ("q", 32)):
        states[name][: COUNT // share, :1] = states["x"][: COUNT // share]
    states["v"][-COUNT // 32 :] = 0
    states |= {"c1": run.c1, "c2": run.c2, "iterations": float(run.iterations)}
    states["include_self"] = run.include_self
    states["k"] = rng.choice(run.degrees, (COUNT, 1)).astype(float)
    return states | run.at(spread_over(0, run.iterations - 1).round())


@lru_cache(maxsize=64)
def _draws(node: Node) -> Floats:
    """A node's test draws, the same each time. They include extremes, to take rare branches."""
    rng = np.random.default_rng([len(node.op), int(node.value)])
    shape = (COUNT, _INFORMERS if node.op.startswith("each") else 1)
    if node.op.endswith("randn"):
        return np.vstack([rng.normal(size=shape)[2:], np.full(shape[1], -4), np.full(shape[1], 4)])
    return np.column_stack(
        [rng.permutation(np.linspace(1e-9, 1 - 1e-9, COUNT)) for _ in range(shape[1])]
    )


class Probe:
    """The value of each part of a rule in some states. Use it under `np.errstate`."""

    def __init__(self, rule: Rule, states: States, draws: dict[Node, Floats] | None = None) -> None:
        self.rule, self.states, self._draws = rule, states, {} if draws is None else draws
        self._values: dict[int, Floats] = {}  # by identity, as to hash a tree is to walk it
        for line in rule.used_lines:  # in their order, so that no recursion runs through them all
            self.value(line.tree)

    def changed(self, states: States) -> "Probe":
        """A probe with other values for some names, and the same draws."""
        return Probe(self.rule, self.states | states, self._draws)

    @property
    def step(self) -> Floats:
        """How far the particle is told to move."""
        line = self.rule.lines[self.rule.result]
        return self.value(line.tree) - self.states["x"] * (line.name == "x")

    def compare(self, one: Floats, other: Floats) -> Floats:
        """1 or −1 where the first is the larger or the smaller by more than rounding, else 0."""
        size = np.maximum(abs(self.states["x"]), abs(self.states["g"]))
        gap = np.nan_to_num(one - other, posinf=0, neginf=0)
        return np.sign(gap) * (abs(gap) > 1e-6 * abs(one) + 1e-13 * size)

    def value(self, node: Node) -> Floats:
        if id(node) not in self._values:
            self._values[id(node)] = self._work_out(node) + np.zeros((COUNT, 1))
        return self._values[id(node)]

    def _work_out(self, node: Node) -> Any:
        op, arguments = node.op, [self.value(argument) for argument in node.args]
        if op in ("total", "mean"):
            informers = np.maximum(1, self.states["k"] + self.states["include_self"])
            return arguments[0].mean(axis=1, keepdims=True) * (informers if op == "total" else 1)
        if arguments:
            return _OPERATIONS[op](*arguments)
        if op == "line":
            return self.value(self.rule.lines[int(node.value)].tree)
        if op in DRAWS:
            if node not in self._draws:
                self._draws[node] = _draws(node)
            return self._draws[node]
        return {"number": node.value, "pi": np.pi, "e": np.e, **self.states}[op]
