"""`minimize`: a whole run on the user's own objective, with SciPy's conventions."""

import math
import warnings
from collections.abc import Callable
from typing import Any

from numpy.typing import ArrayLike
from scipy.optimize import OptimizeResult, OptimizeWarning

from sipso.engine.algorithms import AUTO, DEFAULT_KC, read_kc
from sipso.engine.choice import DEFAULT_ALGORITHM
from sipso.engine.swarm import Swarm
from sipso.errors import InputError
from sipso.networks.generators import PAPER_ATTACHMENTS
from sipso.optimize import arguments, polishing
from sipso.optimize.box import Box
from sipso.optimize.calls import objective_of
from sipso.optimize.constraints import read_constraints
from sipso.optimize.diagnostics import diagnose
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
    algorithm: str | Callable[..., Any] = DEFAULT_ALGORITHM,
    rule: str | None = None,
    hub_rule: str | None = None,
    kc: int | str = DEFAULT_KC,
    particles: int | None = None,
    dimensions: int | None = None,
    network: Any = None,
    attachments: int = PAPER_ATTACHMENTS,
    shifted: bool = False,
    rotated: bool = False,
    include_self: bool = True,
    inertia: float | tuple[float, float] | None = None,
    c1: float | None = None,
    c2: float | None = None,
    speed_limit: float | None = None,
    walls: str = "stop",
    informed: str = "hubs",
    axes: str = "fixed",
    **options: Any,  # only the derivatives that SciPy hands to any method
) -> OptimizeResult:
    """Find the lowest value of a function in a box, as `minimize(fun, bounds, ...)`.

    The arguments mean what they do in `scipy.optimize.differential_evolution`. It also serves as a
    `method=` of `scipy.optimize.minimize`.

    Parameters
    ----------
    fun : callable or str
        Called as `fun(x, *args)`. Or a built-in function's name, which has its own bounds.
    bounds : sequence of (low, high), or scipy.optimize.Bounds
        The box. It may be given by position.
    args : tuple
        Further arguments for `fun`.
    x0 : array
        A start for the first particle, or a row for each.
    maxiter : int, default 1000
        Iterations. With `maxfev` there is no default limit.
    maxfev : int
        Spend this many evaluations, and restart a swarm that stalls.
    target, tol, atol : float
        Stop at this value; or once the particles' best values agree this closely.
    constraints : LinearConstraint, NonlinearConstraint, Bounds or dict, or a list of them
        What a point must satisfy.
    integrality : array of bool
        The coordinates that take whole numbers only.
    polish : bool
        Finish with a local method.
    disp : bool
        Show a progress bar.
    callback : callable
        Called after each iteration. It stops the run by returning True.
    vectorized : bool
        `fun` takes all points at once, with shape (dimensions, points).
    workers : int or callable
        Processes that evaluate `fun`, or a function like `map`.
    seed, rng : int or numpy.random.Generator
        Either one makes the run repeatable.
    algorithm, rule, hub_rule, kc, particles, dimensions, network, attachments, shifted, rotated
        As for `Swarm`.
    include_self, inertia, c1, c2, speed_limit, walls, informed, axes
        As for `Swarm`. With learned axes and `maxfev`, the default inertia and pulls are brisker.

    Returns
    -------
    scipy.optimize.OptimizeResult
        With `x`, `fun`, `nit`, `nfev`, `success`, `message` and `seed`. After Ctrl-C,
        `minimize.interrupted` is the result so far.

    Examples
    --------
    >>> import sipso
    >>> result = sipso.minimize(lambda x: ((x - 1) ** 2).sum(), [(-5, 5)] * 2, seed=1)
    >>> result.x.round(6).tolist()
    [1.0, 1.0]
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
    arguments.refuse_others(options, minimize.__kwdefaults__ or ())
    options = arguments.swarm_options(locals())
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
    if read_kc(options.get("kc", DEFAULT_KC)) == AUTO:
        result.kc = search.swarm.kc
    judged = result.success and not stopping.reached(search)
    if said := judged and (
        diagnose(search, polish_failure) or ("" if polish else stopping.warning)
    ):
        warnings.warn(said, OptimizeWarning, stacklevel=2)
        result.message += f" But {said}."
    return result


vars(minimize)["interrupted"] = None


def _run(search: Search, stopping: Stopping, polish_until: float | None, disp: bool) -> str | None:
    """Run the search. Return what `polishing.polish` returns, or None without a polish."""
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
