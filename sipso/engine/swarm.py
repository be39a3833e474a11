"""The public, stepwise swarm."""

import inspect
import secrets
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, NamedTuple, Never

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sipso.engine.algorithms import DEFAULT_KC, Algorithm, network_for, read_kc
from sipso.engine.assignment import adjust, refuse_if_meant_to_act
from sipso.engine.choice import DEFAULT_ALGORITHM, chosen_algorithm
from sipso.engine.flight import Flight
from sipso.engine.keywords import unknown_keyword
from sipso.engine.measures import (
    BY_DEGREE,
    DIVERSITY,
    MEAN,
    ROLES,
    diversity_by_role,
    measures_table,
    new_buffer,
    table_rows,
)
from sipso.engine.objective import evaluate, read_values
from sipso.engine.python.algorithm import notices_on_given
from sipso.engine.python.stepper import PythonRule
from sipso.engine.tuning import IN_FLIGHT, INERTIA, PULL, TUNING, Tuning, read_tuning
from sipso.engine.typed.algorithm import notices_on
from sipso.engine.typed.probe import Conditions
from sipso.errors import InputError, quoted, whole_number
from sipso.networks.generators import PAPER_ATTACHMENTS
from sipso.numerics.jit import Floats, Ints
from sipso.problems.bounds import read_bounds, read_points, require_inside, warn_of_corners
from sipso.problems.problem import MAX_DIMENSIONS, Problem, built_in

if TYPE_CHECKING:
    import pandas as pd

MAX_NUMBERS = 50_000_000  # particles × dimensions: about 2 GB
MAX_STEPS = 10**12


class Parts(NamedTuple):
    flight: Flight
    function: Callable[..., Any] | None  # the user's own, if that is what the swarm calls
    vectorized: bool


class Swarm:
    """A particle swarm on a network, stepped an iteration at a time.

    Parameters
    ----------
    function : str, callable or None
        A built-in's name ("rosenbrock" or "f1"), your own function, or None for `ask` and `tell`.
    bounds : sequence of (low, high), or scipy.optimize.Bounds
        The box. A built-in function has its own.
    algorithm : str or callable
        A built-in's name, or a function that gets the swarm's state and returns the next positions.
    rule, hub_rule : str
        In place of `algorithm`: a typed rule, like "v = w*v + c2*r2*(g - x)", and one for the hubs.
    kc : int, "auto" or "adaptive"
        A particle with more than kc links is a hub. Of the built-in algorithms only SIPSO reads it.
        "auto" is the lowest kc whose hubs hold at most half of the link ends.
    seed : int
        Fixes the network, the start and every draw. By default a random one.
    particles, dimensions : int
        By default 50, or the size of `network` or `x0`; and the function's or the box's own.
    network : str or networkx.Graph, default "scale-free"
        Who talks to whom.
    attachments : int
        The links that each new node of the scale-free network brings.
    shifted, rotated : bool
        Move a built-in function's optimum off the centre, or turn the function.
    iterations : int
        The length of run that a schedule is spread over: the inertia's, SLPSO's or a rule's.
    x0 : array
        A start for the first particle, or a row for each.
    vectorized : bool
        `function` takes all points at once, with shape (dimensions, points) as in SciPy.
    history : bool
        Keep the measures of every iteration.
    include_self : bool
        Count a particle among its own informers.
    inertia : float or (float, float)
        The share w of its velocity that a particle keeps. A pair falls evenly over the run.
    c1, c2 : float
        The pulls to a particle's own best point, and to its best informer's.
    speed_limit : float or None
        The longest step along a coordinate, as a share of the box's width.
    walls : {"stop", "bounce", "redraw"}
        What a particle does at the edge of the box.
    informed : {"hubs", "random", "least-linked"}
        Who learns from all its neighbours.
    axes : {"fixed", "learned"}
        Learned axes follow a slanted valley. They are not in the paper.

    Notes
    -----
    `kc`, `inertia`, `c1`, `c2`, `speed_limit`, `walls` and `informed` can be set in flight.

    Examples
    --------
    >>> import sipso
    >>> swarm = sipso.Swarm("sphere", kc=5, seed=1).step(500)
    >>> swarm.best_value < 0.01
    True
    """

    def __init__(
        self,
        function: str | Callable[..., Any] | None,
        bounds: Any = None,
        *,
        algorithm: str | Callable[..., Any] = DEFAULT_ALGORITHM,
        rule: str | None = None,
        hub_rule: str | None = None,
        kc: int | str = DEFAULT_KC,
        seed: int | None = None,
        particles: int | None = None,
        dimensions: int | None = None,
        network: Any = None,
        attachments: int = PAPER_ATTACHMENTS,
        shifted: bool = False,
        rotated: bool = False,
        iterations: int = 1000,
        x0: ArrayLike | None = None,
        vectorized: bool = False,
        history: bool = False,
        include_self: bool = True,
        inertia: float | tuple[float, float] = INERTIA,
        c1: float = PULL,
        c2: float = PULL,
        speed_limit: float | None = None,
        walls: str = "stop",
        informed: str = "hubs",
        axes: str = "fixed",
        **unknown: Never,  # so that the error can name the keyword that was meant
    ) -> None:
        tuning = {name: value for name, value in locals().items() if name in TUNING}
        for name in unknown:
            raise unknown_keyword("Swarm", name, KEYWORDS)
        seed = secrets.randbits(32) if seed is None else whole_number("seed", seed, 0, 2**64 - 1)
        method = chosen_algorithm(algorithm, rule, hub_rule)
        start = None if x0 is None else read_points(x0)
        problem = _read_problem(function, bounds, dimensions, seed, shifted, rotated)
        low, high = (problem.low, problem.high) if isinstance(problem, Problem) else problem
        warn_of_corners(bounds)
        if particles is None and start is not None and len(start) > 1:
            particles = len(start)
        graph = network_for(method, network, particles, seed, attachments)
        whole_number("particles × dimensions", graph.size * len(low), 1, MAX_NUMBERS)
        if start is not None:
            require_inside(start, low, high)
            if len(start) not in (1, graph.size):
                raise InputError(f"x0 has {len(start)} rows, for {graph.size} particles")

        iterations = whole_number("iterations", iterations, 0, MAX_STEPS)
        self._function = function if callable(function) else None
        self._vectorized = vectorized
        self._flight = Flight(
            problem,
            method,
            graph,
            kc=read_kc(kc),
            seed=seed,
            iterations=iterations,
            tuning=_read_tuning(tuning, method),
            x0=start,
        )
        if not isinstance(algorithm, Algorithm):  # else the run's first swarm has warned already
            run = Conditions.of(self._flight.tuning, iterations, low, high, graph.degrees)
            stepper = self._flight.stepper
            given = notices_on_given(stepper) if isinstance(stepper, PythonRule) else ()
            for notice in (*notices_on(method, run), *given):
                warnings.warn(notice, stacklevel=2)
        self._asked = 0  # how many values `tell` expects
        self._first_value = np.nan
        self._history: list[Floats] | None = [] if history else None
        if self._function:
            self._step_in_python()
        elif self._history is not None and self._flight.problem:
            self._history.append(table_rows(self._flight.moment(), self.degrees))

    def step(self, n: int = 1) -> "Swarm":
        """Advance n iterations. If the objective raises, the swarm stays as it last stood."""
        n, flight = whole_number("n", n, 0, MAX_STEPS), self._flight
        if self._function:
            for _ in range(n):
                self._step_in_python()
            return self
        if not flight.problem:
            raise InputError("this swarm has no function to call: use ask() and tell(values)")
        self._asked = 0
        if self._history is None:
            flight.run(n)
            return self
        buffer = new_buffer(flight.flock, flight.iteration + 1 + np.arange(n))
        try:
            flight.run(n, buffer)
        finally:
            self._history.append(table_rows(buffer, self.degrees))
        return self

    def _step_in_python(self) -> None:
        assert self._function
        flight = self._flight
        before = flight.iteration
        while flight.iteration == before:
            self._accept(evaluate(self._function, flight.ask(), self._vectorized, before < 0))

    def ask(self) -> Floats:
        """The points to evaluate next, one a row: the whole swarm, or for SLPSO a single point."""
        points = self._flight.ask().copy()
        self._asked = len(points)
        return points

    def tell(self, values: ArrayLike) -> None:
        """Give the values of the points that `ask` returned, in the same order."""
        if not self._asked:
            raise InputError("tell() must follow ask(), with no step or change of kc in between")
        self._accept(read_values(values, self._asked, "tell() needs"))

    def _accept(self, values: Floats) -> None:
        flight = self._flight
        before = flight.iteration
        flight.tell(values)
        self._asked = 0
        if before < 0:
            self._first_value = float(values[0])
        if self._history is not None and flight.iteration > before:
            self._history.append(table_rows(flight.moment(), self.degrees))

    @property
    def kc(self) -> int:
        """The threshold now in force. Set a number, "auto" or "adaptive" for the steps to come."""
        return self._flight.kc

    @kc.setter
    def kc(self, value: int | str) -> None:
        if not self._flight.algorithm.has_kc:
            name = self._flight.algorithm.name
            raise InputError(
                "only sipso has a kc to set, or a rule that asks is_hub or has a hub_rule; "
                f"this is {name}"
            )
        before = self.kc
        self._flight.set_kc(read_kc(value))
        if self.kc != before and self.iteration >= 0:
            self._asked = 0  # those points were moved under the old threshold

    def __getattr__(self, name: str) -> Any:
        if name in TUNING and "_flight" in vars(self):
            return getattr(self._flight.tuning, name)
        return object.__getattribute__(self, name)

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *TUNING})

    def __setattr__(self, name: str, value: Any) -> None:
        """Apply a setting, or raise if it cannot act. Store other names, and a subclass's own."""
        if name.startswith("_") or hasattr(type(self), name) or "_flight" not in vars(self):
            pass
        elif name in IN_FLIGHT:
            try:
                adjust(self._flight, name, value)
                vars(self).pop(name, None)
                return
            except InputError as error:
                if type(self) is Swarm:
                    raise
                warnings.warn(f"{error}. It is kept, but does not act", stacklevel=2)
        elif type(self) is Swarm and name not in vars(self):
            given = {"function": self._function, "vectorized": self._vectorized}
            refuse_if_meant_to_act(self._flight, name, value, KEYWORDS, given)
        super().__setattr__(name, value)

    def __setstate__(self, state: Any) -> None:
        """Unpickle. Drop a setting that was assigned in an older version, where it never acted."""
        state, slots = state if isinstance(state, tuple) else (state, {})
        vars(self).update(state)
        for name, value in slots.items():
            setattr(self, name, value)
        for name in IN_FLIGHT if type(self) is Swarm else ():
            if name in state:
                value = quoted(vars(self).pop(name))
                warnings.warn(
                    f"{name} = {value} never acted on this swarm; set it again", stacklevel=2
                )

    @property
    def seed(self) -> int:
        return self._flight.seed

    @property
    def iteration(self) -> int:
        """The present iteration: 0 once the start is evaluated, and −1 before the first `tell`."""
        return self._flight.iteration

    @property
    def evaluations(self) -> int:
        return self._flight.evaluations

    @property
    def positions(self) -> Floats:
        return self._flight.flock.x[:, : self._flight.dimensions].copy()

    @property
    def velocities(self) -> Floats:
        return self._flight.flock.v[:, : self._flight.dimensions].copy()

    @property
    def fitness(self) -> Floats:
        """Each particle's value at its current position."""
        return self._flight.flock.value.copy()

    @property
    def degrees(self) -> Ints:
        return self._flight.flock.degree.copy()

    @property
    def edges(self) -> Ints:
        """The network's links, as rows of two particle indices."""
        return self._flight.network.edges.copy()

    @property
    def is_hub(self) -> NDArray[np.bool_]:
        return self._flight.flock.degree > self.kc

    @property
    def is_fully_informed(self) -> NDArray[np.bool_]:
        """A mask of the fully informed: the hubs, unless `informed` picks as many others."""
        return self._flight.flock.effective_degree > self.kc

    @property
    def best_position(self) -> Floats:
        return self._flight.best_position

    @property
    def best_value(self) -> float:
        """The objective at `best_position`: NaN or infinite only if nothing better was seen."""
        best = self._flight.best_value
        return self._first_value if best == np.inf and not self._flight.problem else best

    @property
    def diversity(self) -> float:
        """σ, the root mean square distance from the swarm's centre."""
        return float(self._flight.measure()[DIVERSITY])

    @property
    def diversity_by_role(self) -> dict[str, float]:
        """σ of the fully informed ("hubs") and the rest, about the swarm's centre. NaN if none."""
        return dict(zip(ROLES, diversity_by_role(self._flight.moment(), self.degrees)[0].tolist()))

    @property
    def mean_fitness(self) -> float:
        """F_mean, over the particles whose value is finite."""
        return float(self._flight.measure()[MEAN])

    @property
    def fitness_by_degree(self) -> dict[int, float]:
        """F(k), for each degree k that occurs."""
        means = self._flight.measure()[BY_DEGREE:]
        return dict(zip(np.unique(self.degrees).tolist(), means.tolist()))

    @property
    def history(self) -> "pd.DataFrame":
        """The measures of every iteration so far, for a swarm made with `history=True`."""
        if self._history is None:
            raise InputError("this swarm keeps no history: make it with history=True")
        return measures_table(self._history, self.degrees)

    def parts(self) -> Parts:
        """The flight and function themselves, not copies, for code like `minimize` and `show`."""
        return Parts(self._flight, self._function, bool(self._vectorized))

    def __repr__(self) -> str:
        name, size = self._flight.algorithm.name, self._flight.network.size
        state = f"iteration {self.iteration}, best {self.best_value:g}"
        return f"<Swarm {name}, {size} particles, {state}>"


# help() should not offer the keywords that are only there to be refused.
*_PARAMETERS, _ = inspect.signature(Swarm.__init__).parameters.values()
vars(Swarm.__init__)["__signature__"] = inspect.Signature(_PARAMETERS)
KEYWORDS = tuple(inspect.signature(Swarm).parameters)


def _read_tuning(keywords: dict[str, Any], algorithm: Algorithm) -> Tuning:
    tuning = read_tuning(keywords)
    for name in keywords:
        option = TUNING[name]
        changed = option.omit_default and getattr(tuning, name) != option.default
        if changed and not algorithm.reads(option):
            warnings.warn(f"{algorithm.name} does not use {name}", stacklevel=3)
    return tuning


def _read_problem(
    function: Any, bounds: Any, dimensions: int | None, seed: int, shifted: bool, rotated: bool
) -> Problem | tuple[Floats, Floats]:
    if isinstance(function, str):
        if bounds is not None:
            raise InputError(f"{quoted(function)} has its own box; give bounds with a callable")
        return built_in(function, dimensions, seed, shifted, rotated)
    if function is not None and not callable(function):
        raise InputError(f"function must be a name, a callable or None; got {quoted(function)}")
    if shifted or rotated:
        raise InputError("shifted and rotated apply to the built-in functions only")
    if dimensions is not None:
        dimensions = whole_number("dimensions", dimensions, 1, MAX_DIMENSIONS)
    return read_bounds(bounds, dimensions)
