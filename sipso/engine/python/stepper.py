"""A swarm that flies by a Python function."""

import dis
import inspect
import math
from collections.abc import Callable
from functools import cached_property, partial
from operator import itemgetter
from typing import Any

import numpy as np

from sipso.engine.flock import STATUS, Flock
from sipso.engine.measures import MeasureBuffer
from sipso.engine.python.state import State, StateWithoutHubs, read_only
from sipso.engine.rules import fly, inertia_at
from sipso.engine.stepper import Stepper, finish_iteration
from sipso.errors import suggestion
from sipso.loading.faults import RuleFailure, cause, place, place_of
from sipso.loading.importer import load as load_source
from sipso.loading.importer import loaded_files
from sipso.loading.source import Source
from sipso.numerics.jit import Floats, Ints, kernel, routine
from sipso.numerics.vectors import VECTOR_SIZE, clip, load, padded, store, where
from sipso.problems.landscape import Landscape

_READ_ONLY = "the swarm's state is read-only: work on a copy, and return the new positions"
_PICK = itemgetter(
    *map((STATUS.names or ()).index, ("iteration", "kc", "iterations", "inertia", "c1", "c2"))
)


@routine
def _land(flock: Flock, wanted: Floats, to_x: Floats, to_v: Floats) -> None:
    for i in range(len(wanted)):
        for d in range(0, wanted.shape[1], VECTOR_SIZE):
            old, new = load(flock.x[i], d), load(wanted[i], d)
            fly(flock, i, d, old, new - old, to_x, to_v)
            # The sum of x and its step is rounded. Where nothing held it back, it lands exactly.
            landed, exact = load(to_x[i], d), clip(new, load(flock.low, d), load(flock.high, d))
            store(to_x[i], d, where(landed != old + (new - old), landed, exact))


@kernel
def _move(flock: Flock, wanted: Floats, to_x: Floats, to_v: Floats) -> None:
    _land(flock, wanted, to_x, to_v)


@kernel
def _iterate(flock: Flock, wanted: Floats, land: Landscape, buffer: MeasureBuffer) -> None:
    _land(flock, wanted, flock.x, flock.v)
    finish_iteration(flock, land, buffer)


def code_of(rule: Any) -> Any:
    """The code object of the function behind a callable, or None."""
    while isinstance(rule, partial):
        rule = rule.func
    rule = inspect.unwrap(rule)
    return getattr(rule if hasattr(rule, "__code__") else type(rule).__call__, "__code__", None)


class PythonRule(Stepper):
    """Moves the swarm by a Python function. It is called once an iteration, however often the
    points are asked for."""

    loop = _iterate

    def __init__(
        self, flock: Flock, name: str, rule: Source | Callable[..., Any], has_kc: bool
    ) -> None:
        super().__init__(flock)
        self.name, self.has_kc = name, has_kc
        self.rule = load_source(rule) if isinstance(rule, Source) else rule
        self.size = int(flock.status["size"][0])
        self.rng = np.random.default_rng(int(flock.status["seed"][0]))
        self.memory: dict[Any, Any] = {}
        self.wanted = padded(flock.x)
        self.wanted_for: tuple[Any, ...] = (-1, 0)
        owners = np.repeat(np.arange(len(flock.x)), np.diff(flock.first))
        edges = np.column_stack([owners, flock.informers])[owners < flock.informers]
        self.fixed = flock.degree.copy(), edges, *np.array([flock.low, flock.high])[:, : self.size]

    def ask(self, started: bool) -> Floats:
        if started:
            self._propose()
            _move(self.flock, self.wanted, self.next_x, self.next_v)
        return self.next_x

    def run(self, land: Landscape, buffer: MeasureBuffer, steps: int) -> None:
        for _ in range(steps):
            self._propose()
            _iterate(self.flock, self.wanted, land, buffer)

    @cached_property
    def _unchanging(self) -> tuple[tuple[Any, ...], tuple[Ints, ...]]:
        """The network and the box, and each particle's neighbours."""
        groups = np.split(self.flock.informers, self.flock.first[1:-1])
        neighbours = (read_only(near[near != i]) for i, near in enumerate(groups))
        return tuple(map(read_only, self.fixed)), tuple(neighbours)

    def __getstate__(self) -> dict[str, Any]:
        """Leave out the read-only arrays, whose copies would be writable."""
        return {name: value for name, value in vars(self).items() if name != "_unchanging"}

    def _moment(self) -> tuple[Any, ...]:
        """The iteration, the kc, and the settings that a rule may read."""
        status = self.flock.status.item()
        iteration, kc, last, inertia, c1, c2 = _PICK(status)
        return iteration, kc, last, inertia_at(iteration, last, *inertia.tolist()), c1, c2

    def state(self, moment: tuple[Any, ...] = ()) -> State:
        flock, size = self.flock, self.size
        iteration, kc, last, *motion = moment or self._moment()
        bests = flock.p[:, :size].copy()
        arrays = (
            flock.x[:, :size].copy(), flock.v[:, :size].copy(), flock.value.copy(), bests,
            flock.p_value.copy(), bests.take(flock.choice, 0), flock.best[:size].copy(),
            flock.effective_degree > kc,
        )  # fmt: skip
        fixed, neighbours = self._unchanging
        progress = iteration / last if iteration < last else 1.0
        rest = *fixed, iteration, progress, self.rng, self.memory, last, *motion, neighbours
        return (State if self.has_kc else StateWithoutHubs)._make((*map(read_only, arrays), *rest))

    def _propose(self) -> None:
        moment = self._moment()
        iteration = moment[0]
        # An older pickle knows only the iteration and the kc.
        if self.wanted_for == moment[: len(self.wanted_for)]:
            return
        state = self.state(moment)
        try:
            returned = self.rule(state)
        except (Exception, SystemExit) as error:
            raise self._error(iteration, _explained(error), error) from error
        if fault := _fault(returned, state.positions.shape):
            raise self._error(iteration, fault)
        self.wanted[:, : self.size], self.wanted_for = returned, moment

    def _error(self, iteration: int, what: str, error: BaseException | None = None) -> RuleFailure:
        """Make the error for a failed rule, with its file and line. Without an exception, the line
        is that of the rule's only `return`, or else its first."""
        where = ""
        if code := code_of(self.rule):
            steps = dis.get_instructions(code)
            ends = {s.positions.lineno for s in steps if s.positions and "RETURN_" in s.opname}
            usual = ends.pop() if len(ends) == 1 else code.co_firstlineno
            files = {code.co_filename, *loaded_files()}
            where = f" ({(error and place_of(error, files)) or place(code.co_filename, usual)})"
        return RuleFailure(
            f"the rule {self.name}{where} failed in iteration {iteration + 1}: {what}"
        )


def _explained(error: BaseException) -> str:
    said = str(error)
    if isinstance(error, ValueError | AttributeError) and (
        "read-only" in said or "can't set attribute" in said
    ):
        return _READ_ONLY
    if isinstance(error, AttributeError) and said.startswith("'State"):
        if not error.name:
            return f"{_READ_ONLY}. Keep values of your own in swarm.memory"
        near = suggestion(error.name, State._fields)
        return f"the swarm has no {error.name!r}{near or '.'} It has {', '.join(State._fields)}"
    return cause(error)


def _fault(returned: Any, shape: tuple[int, ...]) -> str:
    """Say why a rule's result cannot be the next positions, or return "" if it can."""
    try:
        points = np.asarray(returned)
    except (ValueError, TypeError):
        points = np.asarray(None)
    if points.shape != shape or points.dtype.kind not in "fiu":
        got = "nothing" if returned is None else f"a {type(returned).__name__}"
        if points.ndim:
            got = f"shape {points.shape}" if points.shape != shape else f"{points.dtype} values"
        return f"it must return the next positions, as numbers of shape {shape}; got {got}"
    if math.isfinite(np.vdot(points, points)) or np.isfinite(points).all():
        return ""
    i, d = np.argwhere(~np.isfinite(points))[0]
    return f"it returned {points[i, d]} at [{i}, {d}], and positions must be finite"
