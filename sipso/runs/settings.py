"""A run as a value: what a widget, an address, a flag and a stored row all become."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np

from sipso.engine.algorithms import (
    ADAPTIVE,
    ALGORITHMS,
    AUTO,
    TYPED_RULE,
    Algorithm,
    is_loaded,
    network_for,
)
from sipso.engine.axes import check_dimensions
from sipso.engine.flight import Flight
from sipso.engine.measures import KC, MeasureBuffer
from sipso.engine.python.algorithm import source_of
from sipso.engine.swarm import MAX_NUMBERS
from sipso.engine.tuning import Tuning
from sipso.engine.typed.algorithm import notices_on, typed_algorithm, typed_rules
from sipso.engine.typed.checks import check_rule
from sipso.engine.typed.probe import Conditions
from sipso.errors import InputError, quoted, suggestion, whole_number
from sipso.loading.source import Source
from sipso.networks.generators import OBSERVED, SCALE_FREE, make_network
from sipso.networks.network import Network
from sipso.numerics.jit import Ints
from sipso.problems.benchmark import Benchmark, Rocks
from sipso.problems.bounds import read_bounds
from sipso.problems.catalog import BENCHMARKS
from sipso.problems.formula.assembler import cost
from sipso.problems.formula.parser import parse
from sipso.problems.problem import Problem, built_in, cannot_move, checked_size, typed
from sipso.runs.algorithms import any_algorithm, known_algorithm
from sipso.runs.functions import known_function, objectives
from sipso.runs.objective import Objective, PythonProblem
from sipso.runs.options import OPTIONS, RULES, TYPED

# On a page: ten times the paper's particles, dimensions or iterations, one at a time.
MAX_MOVES, MAX_WORK = 2_500_000, 75_000_000
MAX_FORMULA_COST = 6_000  # operations for one point, as a landscape takes some 300,000 points
MAX_SECONDS = 25  # of `cost`: no run that a release could show has more
_START = 0.0003  # seconds
_MOVES = ("shifted", "rotated")


@dataclass(frozen=True)
class Settings(Tuning):
    """A run's settings, made by `read`. Unused ones hold defaults, so equal runs are equal.

    Only the typed rules stay beside another algorithm, for a lane or a contender that uses them.
    """

    function: str
    formula: str
    bounds: tuple[tuple[float, float], ...]
    goal: float | None
    maximize: bool
    rocks: Rocks
    algorithm: str
    rule: str
    hub_rule: str
    kc: int | str
    switch: tuple[tuple[int, int | str], ...]
    seed: int
    network: str | Network
    attachments: int
    particles: int
    dimensions: int | None
    iterations: int
    shifted: bool
    rotated: bool
    # From a file of rules, with its source: an edit makes another run, and a worker needs no file.
    outside: Algorithm | None = field(default=None, repr=False)
    objective: Objective | None = field(default=None, repr=False)  # likewise, a function in Python

    @classmethod
    def read(cls, raw: Mapping[str, Any] | None = None, on_page: bool = False) -> "Settings":
        """Read settings from text or values. `on_page` applies a shared server's tighter limits."""
        raw = dict(raw or {})
        if "formula" in raw:
            raw.setdefault("function", TYPED)
        if any(map(raw.get, RULES)):
            raw.setdefault("algorithm", TYPED_RULE)
        for name in raw.keys() - OPTIONS.keys():
            raise InputError(f"{quoted(name)} is not a setting{suggestion(name, OPTIONS)}")
        values = {
            name: option.read(raw[name], on_page) if name in raw else option.default
            for name, option in OPTIONS.items()
        }
        settings = cls(**values)._normal()
        settings._check(on_page)
        return settings

    def changed(self, **values: Any) -> "Settings":
        """A copy with other values, which the caller has checked."""
        return replace(self, **values)._normal()

    def applies(self, name: str) -> bool:
        if name == "formula":
            return self.is_typed
        if name in ("bounds", "maximize"):
            return not self.entry and not (
                name == "bounds" and self.objective and self.objective.bounds
            )
        if name == "dimensions" and self.objective:
            return not self.objective.fixed_size
        if name in _MOVES:
            return bool(self.entry and self.entry.movable)
        if name in RULES:
            return self.method.is_typed
        if name == "rocks":
            return bool(self.entry and self.entry.rocks)
        if name == "dimensions":
            return (self.entry or parse(self.formula)).scalable
        if name == "attachments":
            return self.method.takes_network and self.network == SCALE_FREE
        if name == "particles":
            return isinstance(self.network, str) and self.network not in OBSERVED
        return name not in OPTIONS or self.method.reads(OPTIONS[name])

    def contradictions(self, raw: Mapping[str, Any]) -> list[str]:
        """Messages on the values in `raw` that the function or the network does not allow."""
        fixed = {
            "dimensions": (self.size, "this formula" if self.is_typed else self.function),
            "particles": (self.particles, "this network"),
        }
        found = [
            f"{name} must be {size} for {what}; got {raw[name]}"
            for name, (size, what) in fixed.items()
            if raw.get(name) is not None and OPTIONS[name].convert(name, raw[name]) != size
            if not self.applies(name)
        ]
        moved = any(OPTIONS[name].read(raw.get(name, False)) for name in _MOVES)
        if moved and self.entry and not self.entry.movable:
            found.append(cannot_move(self.entry))
        elif moved and self.objective:
            found.append(f"{self.function} cannot be shifted or rotated, as it is your own")
        return found

    def _normal(self) -> "Settings":
        if not self.outside or self.outside.name != self.algorithm:
            outside = known_algorithm(self.algorithm) if is_loaded(self.algorithm) else None
            self = replace(self, outside=outside) if outside or self.outside else self
        if not self.objective or self.objective.name != self.function:
            objective = (
                None if self.entry or self.is_typed else objectives()[known_function(self.function)]
            )
            self = replace(self, objective=objective) if objective or self.objective else self
        unread = [name for name in OPTIONS if not self.applies(name) and name not in RULES]
        changes = {name: OPTIONS[name].default for name in unread}
        if not self.applies("particles"):  # a rival's own network gets the same size
            changes["particles"] = make_network(self.network, None, 0).size
        if self.dimensions == self._own_dimensions():
            changes["dimensions"] = None
        if self.entry and not self.entry.solve and self.goal == self.entry.goal:
            changes["goal"] = None
        return replace(self, **changes)

    def _own_dimensions(self) -> int:
        if self.entry:
            return self.entry.dimensions
        if self.objective:
            return self.objective.fixed_size or max(2, len(self.box))
        formula = parse(self.formula)
        return max(formula.least_dimensions, len(self.bounds) * formula.scalable)

    def _check(self, on_page: bool) -> None:
        def at_most(what: str, value: int, limit: int) -> None:
            if value > limit:
                raise InputError(f"{what} must be at most {limit:,}; got {value:,}")

        size, moves = self.size, self.particles * self.iterations
        OPTIONS["dimensions"].read(size, on_page)
        at_most("particles × dimensions", self.particles * size, MAX_NUMBERS)
        self.method.check_particles(self.particles)
        if self.axes == "learned":
            check_dimensions(size)
        if self.entry:
            checked_size(self.entry, size)
        elif self.objective:
            read_bounds(self.box, size)
        else:
            formula = parse(self.formula)
            whole_number("dimensions, for this formula,", size, formula.least_dimensions, 10**6)
            read_bounds(self.bounds, size)
        for iteration, _ in self.switch:
            whole_number("switch's iteration", iteration, 0, self.iterations)
        if not on_page:
            return
        OPTIONS["particles"].read(self.particles, on_page)
        at_most("particles × iterations", moves, MAX_MOVES)
        at_most("particles × dimensions × iterations", moves * size, MAX_WORK)
        if self.is_typed:
            at_most("the formula's operations for one point", cost(formula, size), MAX_FORMULA_COST)
        if self.cost > MAX_SECONDS:
            raise InputError(
                f"on a page, a run may take about {MAX_SECONDS} seconds, and this one would take "
                f"{self.cost:,.0f}. Take fewer iterations, particles or dimensions, or a shorter "
                "formula or rule"
            )

    @property
    def is_typed(self) -> bool:
        return self.function == TYPED

    @property
    def method(self) -> Algorithm:
        return (
            self.outside
            or ALGORITHMS.get(self.algorithm)
            or typed_algorithm(self.rule, self.hub_rule)
        )

    @property
    def entry(self) -> Benchmark | None:
        """The built-in function, or None for a user's."""
        return BENCHMARKS.get(self.function)

    @property
    def box(self) -> tuple[tuple[float, float], ...]:
        """A range for all coordinates, or one for each."""
        if self.entry:
            return (self.entry.box,)
        return (self.objective and self.objective.bounds) or self.bounds

    @property
    def size(self) -> int:
        """The number of dimensions, chosen or the function's own."""
        return self.dimensions or self._own_dimensions()

    @property
    def cost(self) -> float:
        """The seconds that the run takes on one core, within a factor of about three.

        It is worked out and not measured, so that every machine draws its limits at the same runs.
        """
        method, size, count = self.method, self.size, self.particles
        width, informers = 8 * math.ceil(size / 8), self._informers()  # rows go in vectors of eight
        nanoseconds = 20 + 0.6 * width  # for one particle in one iteration
        if self.entry:
            nanoseconds += self.entry.nanoseconds * size + 0.1 * size * width * self.rotated
        elif self.objective:  # a guess, as for a rule in Python
            nanoseconds += 5_000 + 50 * size
        else:
            nanoseconds += 5.5 * cost(parse(self.formula), size)
        if rules := typed_rules(method).values():  # kc may give the costlier one to all
            nanoseconds += 0.1 * width * max(rule.cost(informers.mean()) for rule in rules)
        elif method.has_pulls and method.hubs != "nobody":
            fixed = method.has_kc and isinstance(self.kc, int) and not self.switch
            hubs = informers > (int(self.kc) + self.include_self if fixed else 0)
            share = 0.5 if self.kc == AUTO and not self.switch else 1
            nanoseconds += 0.27 * width * share * informers[hubs].sum() / count
        if self.axes == "learned":
            nanoseconds += 0.12 * (count + size) * size**2 / count
        if self.outside:  # a guess, as a rule in Python may do anything
            nanoseconds += 100_000 / count
        return float(1e-9 * nanoseconds * count * self.iterations + _START)

    def _informers(self) -> Ints:
        """Each particle's number of informers. For a generated network, seed 0 stands for all."""
        network = self.method.network or self.network
        if isinstance(network, Network):
            return network.degrees + self.include_self
        return _usual_degrees(network, self.particles, self.attachments) + self.include_self

    @property
    def sources(self) -> list[Source]:
        """Those of its rule and its function that come from a file."""
        found = (source_of(self.method), self.objective and self.objective.source)
        return [source for source in found if source]

    @property
    def is_compiled(self) -> bool:
        return self.method.stepper_for(self).is_compiled()

    @property
    def sign(self) -> int:
        """The factor, 1 or −1, from the values that the engine minimises to the user's values."""
        return -1 if self.maximize else 1

    @property
    def target(self) -> float | None:
        """The goal, chosen or the function's own."""
        return self.own_goal if self.goal is None else self.goal

    @property
    def own_goal(self) -> float | None:
        if self.entry:
            return self.entry.solution(self.size, self.rocks).goal
        return self.objective.goal if self.objective else None

    @property
    def reassigned(self) -> bool:
        """Whether others than the hubs are fully informed."""
        return self.applies("informed") and self.informed != "hubs"

    @property
    def function_label(self) -> str:
        return function_label(self.function)

    @property
    def label(self) -> str:
        return contender_label(self.algorithm, self.kc if self.applies("kc") else None)

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in OPTIONS}

    def as_text(self) -> dict[str, str]:
        """The settings as text, for an address or a manifest. Defaults are included, unless their
        option says to omit them."""
        return {
            name: OPTIONS[name].write(value)
            for name, value in self.values().items()
            if self.applies(name) or name in RULES
            if (value not in (None, ()) or value != OPTIONS[name].default)
            if not (OPTIONS[name].omit_default and value == OPTIONS[name].default)
        }

    def problem(self) -> Problem:
        if self.entry:
            moves, rocks = (self.shifted, self.rotated), self.rocks * self.applies("rocks")
            found = built_in(self.function, self.dimensions, self.seed, *moves, rocks)
            return replace(found, goal=self.target)
        low, high = box = read_bounds(self.box, self.size)
        if self.objective:
            return PythonProblem.of(self.objective, box, self.target, self.sign, self.seed)
        return typed(parse(self.formula), low, high, self.goal, self.maximize)

    def make_network(self) -> Network:
        chosen = self.network if self.applies("network") else None
        return network_for(self.method, chosen, self.particles, self.seed, self.attachments)

    def conditions(self) -> Conditions:
        """The conditions of this run, under which a typed rule is checked."""
        low, high = np.array(self.box, float).T
        return Conditions.of(self, self.iterations, low, high, self.make_network().degrees)

    def notices(self) -> list[str]:
        """Notices on what a typed rule does that was probably not meant."""
        method = self.method
        return notices_on(method, self.conditions()) if typed_rules(method) else []

    def nan_source(self) -> str:
        """The name in a typed rule that is NaN first, if that is known."""
        rules = typed_rules(self.method).values()
        names = (check_rule(rule, self.conditions()).nan_source for rule in rules)
        return next(filter(None, names), "")

    def resolved(self) -> "Settings":
        """These settings with the number that kc = auto chooses, which gives the same run."""
        return self.changed(kc=self.make_network().auto_kc) if self.kc == AUTO else self

    def with_kc(self) -> "Settings":
        """These settings if their algorithm has a kc, or else the same with SIPSO."""
        return self if self.applies("kc") else self.changed(algorithm="sipso")

    def within_network(self) -> "Settings":
        """These settings with kc clipped to the network's range, which gives the same run."""
        if not self.applies("kc") or not isinstance(self.kc, int):
            return self
        low, high = self.make_network().kc_range
        return self.changed(kc=min(max(self.kc, low), high))

    def launch(self) -> Flight:
        """Start the run, and return it at iteration 0."""
        flight = Flight(
            self.problem(),
            self.method,
            self.make_network(),
            kc=self.kc,
            seed=self.seed,
            iterations=self.iterations,
            tuning=self,
        )
        self.fly(flight, 0)
        return flight

    def fly(self, flight: Flight, until: int, buffer: MeasureBuffer | None = None) -> None:
        """Advance a flight of these settings to iteration `until`, changing kc as `switch` says."""
        start = flight.iteration
        if buffer:
            flight.write(buffer)
        for iteration, kc in self.switch:
            if start < iteration <= until or iteration == until == 0:
                flight.run(iteration - flight.iteration, buffer)
                flight.set_kc(kc)
                if buffer:  # a row tells the kc of the step that follows it
                    buffer.measures[np.flatnonzero(buffer.iterations == iteration), KC] = flight.kc
        flight.run(until - flight.iteration, buffer)


@lru_cache(maxsize=64)
def _usual_degrees(network: str, particles: int, attachments: int) -> Ints:
    if network == "none":
        return np.zeros(particles, np.int64)
    return make_network(network, particles, 0, attachments).degrees


def function_label(name: str) -> str:
    """A function in Python goes by its name, which is one word."""
    if name in BENCHMARKS:
        return BENCHMARKS[name].label
    return "Your formula" if name == TYPED else name


def contender_label(algorithm: str, kc: int | str | None) -> str:
    method = any_algorithm(algorithm)
    if kc is None or (method.is_built_in and not method.has_kc):
        return method.label
    # A typed rule has a kc only beside a second one, which its author may have overlooked.
    name = f"{method.label} + hubs' rule" if method.is_typed else method.label
    return f"{name}, {kc} kc" if kc in (ADAPTIVE, AUTO) else f"{name}, kc = {kc}"
