"""`minimize`: a whole run on the user's own objective, with SciPy's conventions."""

import math
import warnings
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult, OptimizeWarning

from sipso.engine.swarm import Swarm
from sipso.errors import InputError
from sipso.optimize import arguments, polishing
from sipso.optimize.box import Box
from sipso.optimize.calls import objective_of
from sipso.optimize.constraints import read_constraints
from sipso.optimize.doubts import doubt
from sipso.optimize.progress import Progress
from sipso.optimize.results import final
from sipso.optimize.search import Search, without_warnings
from sipso.optimize.stopping import STOPPED, Stopping
from sipso.optimize.trials import Trials
from sipso.problems.bounds import read_points, warn_of_corners

_NOT_GIVEN: list[Any] = []


def minimize(
    fun: str | Callable[..., Any],
    *positional: Any,
    bounds: Any = None,
    args: Any = (),
    x0: ArrayLike | None = None,
    maxiter: int | None = None,
    maxfev: int | None = None,
    target: float | None = None,
    tol: float | None = None,
    atol: float | None = None,
    constraints: Any = _NOT_GIVEN,
    integrality: ArrayLike | None = None,
    polish: bool = False,
    disp: bool = False,
    callback: Callable[..., Any] | None = None,
    vectorized: bool = False,
    workers: int | Callable[..., Any] = 1,
    seed: Any = None,
    rng: Any = None,
    **options: Any,
) -> OptimizeResult:
    """minimize(fun, bounds, ...) finds the lowest `fun(x, *args)` in a box.

    It makes `maxiter` iterations (1000), or spends `maxfev` evaluations and restarts a swarm that
    stalls. `target`, `tol` and `callback` can end it sooner. The arguments mean what they do in
    `scipy.optimize.differential_evolution`, so a `vectorized` function gets shape (dimensions,
    points). `options` are those of `Swarm`. It also serves as a `method=` of
    `scipy.optimize.minimize`. After Ctrl-C, `minimize.interrupted` is the result so far.
    """
    from_scipy = constraints is not _NOT_GIVEN and arguments.has_derivatives(options)
    if len(positional) > 1:
        raise TypeError("minimize takes fun and bounds by position, and the rest by name")
    has_box = bounds is not None or isinstance(fun, str)
    if positional and (from_scipy or (has_box and constraints is not _NOT_GIVEN)):
        x0 = positional[0]  # SciPy calls method(fun, x0, bounds=…, constraints=…, …)
    elif positional and bounds is not None:
        raise TypeError("minimize got bounds twice")
    elif positional:
        bounds = positional[0]
    options = arguments.swarm_options(options, minimize.__kwdefaults__ or ())
    maxiter, budget = arguments.read_limits(maxiter, maxfev)
    stopping = Stopping(target, tol, atol, callback)
    if callable(polish):
        raise InputError("polish must be True or False; run your own method from result.x")
    options |= {"seed": arguments.read_seed(seed, rng), "iterations": maxiter}

    built_in = None
    if isinstance(fun, str):
        built_in = Swarm(fun, bounds, x0=x0, **options)
        problem, start = built_in.parts().flight.problem, None if x0 is None else read_points(x0)
        assert problem
        low, high = problem.low, problem.high
        options = without_warnings(options, built_in.parts().flight.algorithm)
        options |= {"seed": built_in.seed, "shifted": False, "rotated": False}
    else:
        dimensions = options.get("dimensions")
        low, high, start = arguments.read_box_and_start(bounds, dimensions, x0, from_scipy)
        warn_of_corners(bounds)
    box = Box(low, high, integrality)
    options |= {"bounds": box.for_swarm, "x0": None if start is None else box.rounded(start)}
    conditions = read_constraints(constraints, len(low), vectorized and workers == 1)
    plain = not (stopping.is_set or maxfev or conditions or box.has_integers or polish or disp)
    swarm = built_in if built_in and plain else Swarm(None, **options)

    with objective_of(built_in or fun, args, vectorized, workers) as objective:
        kept = polishing.reserve(budget, len(low)) if polish else 0
        search = Search(swarm, options, Trials(objective, box, conditions), maxiter, budget - kept)
        polish_failure = None
        try:
            if swarm is built_in:
                search.run_compiled()
            else:
                polish_failure = _run(search, stopping, budget if polish else None, disp)
        except KeyboardInterrupt as interruption:
            _hand_over(search, interruption)
            raise
    result = final(search, *stopping.verdict(search))
    judged = result.success and not stopping.reached(search)
    if said := judged and (doubt(search, polish_failure) or ("" if polish else stopping.doubt)):
        warnings.warn(said, OptimizeWarning, stacklevel=2)
        result.message += f" But {said}."
    return result


vars(minimize)["interrupted"] = None


def _run(search: Search, stopping: Stopping, polish_until: float | None, disp: bool) -> str | None:
    """Returns what the polish did, if there is one."""
    progress = Progress(search) if disp else None
    try:
        while not search.over:
            search.step()
            if progress:
                progress.update()
            if stopping.is_set and stopping.due(search):
                break
        if polish_until is None:
            return None
        if progress:
            progress.draw("polishing")
        return polishing.polish(search.trials, polish_until)
    finally:
        if progress:
            progress.draw(end="\n")


def _hand_over(search: Search, interruption: KeyboardInterrupt) -> None:
    result = final(search, STOPPED, "The run was interrupted.")
    vars(minimize)["interrupted"] = vars(interruption)["result"] = result
    best = f" (best value {result.fun:g})" if result.fun < math.inf else ""
    interruption.add_note(f"The result so far{best} is sipso.minimize.interrupted")
