"""A user's Python function as the problem of a run."""

import inspect
import random
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from sipso.engine.objective import read_value
from sipso.errors import InputError, quoted
from sipso.loading import importer, pool
from sipso.loading.faults import RuleFailure, cause, place_of
from sipso.loading.jobs import SECONDS, Job
from sipso.loading.source import Source
from sipso.loading.watchdog import WATCHDOG
from sipso.numerics.jit import Floats
from sipso.problems.bounds import read_bounds
from sipso.problems.problem import Problem

Pairs = tuple[tuple[float, float], ...]


class FunctionFailure(RuleFailure):
    """A user's function failed. Its runs end, and those on other functions go on."""


@dataclass(frozen=True)
class Objective:
    """A function from a file or from a caller, and what it says of itself."""

    name: str
    function: Source | Callable[..., Any] = field(compare=False)
    key: object  # which tells it from others of its name
    about: str = ""
    bounds: Pairs = ()  # if it gives its own
    dimensions: int | None = None
    goal: float | None = None
    arguments: int = 1  # more, if it takes a coordinate in each

    @property
    def source(self) -> Source | None:
        return self.function if isinstance(self.function, Source) else None

    @property
    def digest(self) -> str:
        return self.source.digest if self.source else "python"

    @property
    def fixed_size(self) -> int | None:
        """Its dimensions, if it can have no others."""
        sizes = (self.arguments, len(self.bounds), self.dimensions or 0)
        return next((size for size in sizes if size > 1), None)


def described(name: str, function: Any, said: Callable[[str], Any] = lambda _: None) -> Objective:
    """Make an objective of a callable. Its attributes, or else `said`, may give its `bounds`,
    `dimensions` and `goal`."""
    bounds, size, goal = (
        own if (own := getattr(function, word, None)) is not None else said(word)
        for word in ("bounds", "dimensions", "goal")
    )
    if size is not None and (not isinstance(size, int | np.integer) or size < 2):
        raise InputError(f"dimensions must be a whole number from 2; got {quoted(size)}")
    if goal is not None and not (isinstance(goal, int | float | np.number) and np.isfinite(goal)):
        raise InputError(f"goal must be a number; got {quoted(goal)}")
    arguments, pairs = max(1, len(required(function))), ()
    if bounds is not None:
        is_pair = isinstance(bounds, tuple | list) and all(map(np.isscalar, bounds))
        low, high = read_bounds([bounds] if is_pair else bounds)
        pairs = tuple(zip(low.tolist(), high.tolist()))  # type: ignore[assignment]
    if len(sizes := {arguments, len(pairs), size or 0} - {0, 1}) > 1:
        raise InputError(f"its arguments, bounds and dimensions disagree: {sorted(sizes)}")
    doc = getattr(function, "__doc__", None) if not isinstance(function, partial) else None
    about = " ".join(inspect.cleandoc(doc or "").partition("\n\n")[0].split())[:300]
    return Objective(
        name, function, id(function), about or "A function in Python.", pairs,
        int(size) if size else None, None if goal is None else float(goal), arguments,
    )  # fmt: skip


def required(function: Any) -> list[str]:
    """The names of the arguments that a callable must be given."""
    with suppress(TypeError, ValueError):
        listed = inspect.signature(function).parameters.values()
        return [
            p.name for p in listed if p.kind <= p.POSITIONAL_OR_KEYWORD and p.default is p.empty
        ]
    return ["x"]


@dataclass(frozen=True, eq=False, kw_only=True)
class PythonProblem(Problem):
    """It has no landscape for kernels. One from a file does its work in a worker process."""

    objective: Objective
    sign: int
    seed: int
    loaded: list[Callable[..., Any]] = field(default_factory=list)

    @classmethod
    def of(
        cls,
        objective: Objective,
        box: tuple[Floats, Floats],
        goal: float | None,
        sign: int,
        seed: int,
    ) -> "PythonProblem":
        none: Any = None
        target = None if goal is None else sign * goal
        return cls(none, *box, target, none, objective=objective, sign=sign, seed=seed)

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"loaded": []}

    @property
    def is_compiled(self) -> bool:
        return False

    @property
    def optima(self) -> Floats:
        return np.empty((0, self.dimensions))

    def _function(self) -> Callable[..., Any]:
        if not self.loaded:
            function = self.objective.function
            if isinstance(function, Source):
                try:
                    function = importer.load(function, beside=True)
                except RuleFailure as error:
                    raise FunctionFailure(str(error)) from error.__cause__
                np.random.seed(self.seed)  # noqa: NPY002 - so that its noise follows the seed
                random.seed(self.seed)
            spread = self.objective.arguments > 1
            self.loaded.append((lambda point: function(*point)) if spread else function)
        return self.loaded[0]

    def _apart(self, work: Callable[[], Floats]) -> Floats:
        """Work for a picture, which shows nothing where the function fails."""
        source = self.objective.source
        if not source or WATCHDOG.is_started:
            return work()
        subject = f"the landscape of {self.objective.name}"
        value: Floats = pool.result(pool.ask(Job(work, source, subject, source.seconds or SECONDS)))
        return value

    def values(self, points: Floats, seed: int = 0, spent: int = 0) -> Floats:
        if self.objective.source and not WATCHDOG.is_started:
            return self.heights(points)
        function, values = self._function(), np.empty(len(points))
        for at, point in enumerate(points.copy()):
            try:
                values[at] = read_value(function(point))
            except (Exception, SystemExit) as error:
                raise self._failure(error, points[at]) from error
        return self.sign * values

    def _failure(self, error: BaseException, point: Floats) -> FunctionFailure:
        code = getattr(self.objective.function, "__code__", None)
        files = (
            self.objective.source.files
            if self.objective.source
            else [code.co_filename if code else ""]
        )
        where = place_of(error, files)
        shown = ", ".join(f"{value:.4g}" for value in point[:4]) + ", …" * (len(point) > 4)
        why = str(error) if isinstance(error, InputError) else cause(error)
        return FunctionFailure(
            f"the function {self.objective.name}{where and f' ({where})'} failed at ({shown}), "
            f"in {len(point)} dimensions: {why}"
        )

    def heights(self, points: Floats) -> Floats:
        """Values for a picture, with NaN wherever the function fails."""
        try:
            return self._apart(partial(replace(self, loaded=[])._heights, points))
        except RuleFailure:
            return np.full(len(points), np.nan)

    def _heights(self, points: Floats) -> Floats:
        function, values = self._function(), np.full(len(points), np.nan)
        with np.errstate(all="ignore"):
            for at, point in enumerate(points):
                with suppress(Exception):
                    values[at] = read_value(function(point))
        return self.sign * values

    def slices(self, centres: Floats, axes: Floats, reach: Floats, side: int) -> Floats:
        ticks, sides = np.linspace(-1, 1, side), (reach[:, :, None] * axes)[:, :, None, None]
        points = centres[:, None, None] + ticks[:, None] * sides[:, 0]
        points = (points + ticks[:, None, None] * sides[:, 1]).clip(self.low, self.high)
        return self.heights(points.reshape(-1, self.dimensions)).reshape(-1, side, side)
