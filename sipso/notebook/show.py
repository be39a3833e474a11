"""`sipso.show`: its arguments, and the scene that they ask for."""

import copy
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from sipso.engine.swarm import Swarm
from sipso.errors import InputError, quoted, whole_number
from sipso.notebook.checks import goes_uphill, transposition, without_unfilled
from sipso.notebook.entrants import Entrant
from sipso.notebook.function import (
    ROWS,
    Bill,
    UserFunction,
    find_form,
    of_one_point,
    read_vectorized,
)
from sipso.notebook.hints import hint
from sipso.notebook.page import Shown
from sipso.notebook.positions import depth, extent, outside, read_box, read_positions
from sipso.numerics.jit import Floats, Ints
from sipso.problems.problem import Problem, built_in
from sipso.runs.labels import differing, label
from sipso.views.player.recording import MAX_FRAMES, line_values, thinned
from sipso.views.player.scene import scene_of
from sipso.views.player.tiles import LEAST_SAMPLES
from sipso.views.projection import ALL, DEFAULT_VIEW

MAX_LANES, MAX_PARTICLES = 4, 1_000
ITERATIONS, LANDSCAPE = 500, 30_000
_BUILT_IN_LANDSCAPE = 100_000  # it costs the user nothing, so only its size limits it
_FRAME_BYTES = 720_000  # with the scripts and a landscape, under 1.5 MB as text
Run = Swarm | Floats


def show(
    run: Any,
    iterations: int | None = None,
    *,
    function: str | Callable[..., Any] | None = None,
    bounds: Any = None,
    vectorized: bool | str | None = None,
    landscape: int = LANDSCAPE,
    view: tuple[int, int] | str | None = None,
    maximize: bool = False,
) -> Shown:
    """Play a run in a notebook. `show(...).save(path)` writes it as one HTML file.

    Parameters
    ----------
    run : Swarm or array, or a list or dict of up to four
        A swarm, whose copy flies on; or positions shaped (iterations, particles, dimensions).
        Several make a race, and a dict names them.
    iterations : int, default 500
        How long a swarm flies.
    function : callable or str
        What the positions minimised. It is called at every position, and for the landscape.
    bounds : sequence of (low, high), or scipy.optimize.Bounds
        The box of the positions.
    vectorized : bool or "rows"
        Whether `function` takes one point (False), points in columns (True) or in rows. Left out,
        a trial tells which.
    landscape : int
        The most further points at which `function` is called to draw the ground. 0 turns it off.
    view : (int, int) or "all"
        The two coordinates to look along, counted from 1, or every particle whole. The default is
        (1, 2), or "all" for the slide, the route and the masts.
    maximize : bool
        The positions sought the function's highest value.

    Returns
    -------
    Shown
        It plays as the last line of a notebook's cell.

    Examples
    --------
    >>> import sipso
    >>> shown = sipso.show(sipso.Swarm("himmelblau", seed=1), 50)
    """
    names, runs, cautions = _read_runs(run)
    turned = ["" if isinstance(one, Swarm) else transposition(one) for one in runs]
    bill = Bill()
    with _advising(lambda: next(filter(None, turned), "")):
        _check_shapes(runs)
        entrants = _enter(runs, function, bounds, vectorized, maximize, bill)
    samples = _read_landscape(landscape, len(runs))
    steps, whole = _read_iterations(iterations, runs), _is_whole(view, entrants)
    pair = _read_view(DEFAULT_VIEW if whole or view is None else view, _shape(runs[0])[1])
    lasts = [entrant.last(steps) for entrant in entrants]
    frames, labels = _frames(entrants, lasts, whole), names or _labels(entrants)
    recordings = []
    for entrant, name, last in zip(entrants, labels, lasts):
        free = samples and isinstance(entrant.problem, Problem)
        share = (max(samples, _BUILT_IN_LANDSCAPE) if free else samples) // len(runs)
        recordings.append(replace(entrant.record(name, pair, whole, frames, last), samples=share))
    scene = scene_of(recordings, _title(entrants))
    notes = [*_cost(bill, 0 if whole else samples), scene.content["thinned"]]
    said = [
        f"{name}: " * (len(runs) > 1) + caution
        for name, entrant, own, advice in zip(labels, entrants, cautions, turned)
        for caution in filter(None, [advice, *own, *_remarks(entrant)])
    ]
    return Shown.of(scene, said, list(filter(None, notes)))


@contextmanager
def _advising(advice: Callable[[], str]) -> Iterator[None]:
    """Put advice on the history before an input error, which may be only its symptom."""
    try:
        yield
    except InputError as error:
        if not (said := advice()):
            raise
        raise InputError(f"{said}\nAs it stands, {error}") from error.__cause__


def _read_runs(given: Any) -> tuple[list[str], list[Run], list[list[str]]]:
    """Read the runs. Return their names, if any, the runs, and the warnings on each."""
    names, items = list(map(str, given)) if isinstance(given, Mapping) else [], [given]
    if isinstance(given, Mapping):
        items = list(given.values())
    elif isinstance(given, list | tuple) and any(map(_is_run, given)):
        items = list(given)
    with _advising(lambda: next(filter(None, map(hint, [given, *items[:MAX_LANES]])), "")):
        whole_number("the number of runs", len(items), 1, MAX_LANES)
        read: list[tuple[Run, list[str]]] = [
            (one, []) if isinstance(one, Swarm) else without_unfilled(read_positions(one))
            for one in items
        ]
    return names, [run for run, _ in read], [notes for _, notes in read]


def _check_shapes(runs: Sequence[Run]) -> None:
    shapes = list(map(_shape, runs))
    for particles, _ in shapes:
        name = "particles, the second of (iterations, particles, dimensions),"
        whole_number(name, particles, 2, MAX_PARTICLES)
    if len({size for _, size in shapes}) > 1:
        sizes = " and ".join(str(size) for _, size in shapes)
        raise InputError(f"the runs of a race must have the same dimensions; got {sizes}")


def _is_run(item: Any) -> bool:
    """Whether the item is a whole run (a swarm, or three levels deep), and not one iteration."""
    return isinstance(item, Swarm) or depth(item) == 3


def _shape(run: Run) -> tuple[int, ...]:
    return run.positions.shape if isinstance(run, Swarm) else run.shape[1:]


def _read_landscape(landscape: Any, lanes: int) -> int:
    if isinstance(landscape, bool):
        return LANDSCAPE * landscape
    samples = whole_number("landscape", landscape, 0, 10**7)
    if 0 < samples < LEAST_SAMPLES * lanes:
        raise InputError(
            f"landscape must be 0 for none, or at least {LEAST_SAMPLES * lanes:,} points; "
            f"got {samples:,}"
        )
    return samples


def _read_iterations(iterations: Any, runs: Sequence[Run]) -> int:
    """The iterations for a swarm. By default, as many as the longest positions beside it have."""
    lengths = [len(run) - 1 for run in runs if not isinstance(run, Swarm)]
    if iterations is None:
        return max(lengths, default=ITERATIONS)
    if callable(iterations):
        raise InputError("give the function by name: show(positions, function=f, bounds=bounds)")
    if len(lengths) == len(runs):
        raise InputError("iterations is for a Swarm; to show fewer positions, give positions[:n]")
    return whole_number("iterations", iterations, 0, 10**9)


def _is_whole(view: Any, entrants: Sequence[Entrant]) -> bool:
    if view is not None:
        return isinstance(view, str) and view.lower() == ALL
    entries = [one.problem.entry if isinstance(one.problem, Problem) else None for one in entrants]
    return all(entry and entry.drawing for entry in entries)


def _read_view(view: Any, size: int) -> tuple[int, ...]:
    if not isinstance(view, list | tuple) or len(view) != 2 or view[0] == view[1]:
        raise InputError(
            f"view must be two different coordinates, like (1, 2), or 'all'; got {quoted(view)}"
        )
    if size == 1:
        return (1,)
    return tuple(whole_number("a coordinate of view", k, 1, size) for k in view)


def _enter(
    runs: Sequence[Run], function: Any, bounds: Any, vectorized: Any, maximize: bool, bill: Bill
) -> list[Entrant]:
    """Make an entrant of each run. A swarm keeps its own function and box, and positions borrow
    from a swarm what is not given."""
    histories = [run for run in runs if not isinstance(run, Swarm)]
    own = [_own_problem(run, bill) if isinstance(run, Swarm) else None for run in runs]
    if bounds is not None and not histories:
        raise InputError("bounds are for positions; a Swarm has its own")
    if all(own) and (function is not None or vectorized is not None):
        raise InputError("function and vectorized are for positions; this Swarm has its own")
    if maximize and (len(histories) < len(runs) or isinstance(function, str)):
        raise InputError("maximize is for positions and a function of your own; a Swarm minimises")
    lent = next(filter(None, own), None)
    swarm = next((run for run in runs if isinstance(run, Swarm)), None)

    def problem_for(run: Run) -> Problem | UserFunction:
        points = run.positions[None] if isinstance(run, Swarm) else run
        if isinstance(run, Swarm):
            box = _box(run)
        elif bounds is not None:
            box = read_box(bounds, run)
        elif swarm:
            box = _box(swarm)
        else:
            box = extent(np.concatenate([np.stack(extent(one)) for one in histories])[None])
        if callable(function):
            of_point = of_one_point(function, points.shape[2], bill)
            if of_point is not function and vectorized == ROWS:
                raise InputError("a function of several coordinates takes no rows: omit vectorized")
            asked = vectorized is None
            form = find_form(of_point, points, bill) if asked else read_vectorized(vectorized)
            return UserFunction(of_point, form, *box, bill, -1 if maximize else 1)
        if function is not None and not isinstance(function, str):
            raise InputError(f"function must be a name or a callable; got {quoted(function)}")
        known = built_in(function, points.shape[2]) if function else lent
        if not known:
            raise InputError("give the function that this run minimises: show(run, function=f)")
        if function and bounds is None and not swarm:
            return known
        return replace(known, low=box[0], high=box[1])

    problems = [problem or problem_for(run) for run, problem in zip(runs, own)]
    return [
        Entrant.of_swarm(run, problem)
        if isinstance(run, Swarm)
        else Entrant.of_positions(run, problem)
        for run, problem in zip(runs, problems)
    ]


def _box(swarm: Swarm) -> tuple[Floats, Floats]:
    flight = swarm.parts().flight
    flock, size = flight.flock, flight.dimensions
    return flock.low[:size].copy(), flock.high[:size].copy()


def _own_problem(swarm: Swarm, bill: Bill) -> Problem | UserFunction | None:
    flight, function, vectorized = swarm.parts()
    if function:
        return UserFunction(function, vectorized, *_box(swarm), bill)
    return copy.deepcopy(flight.problem)


def _frames(entrants: Sequence[Entrant], lasts: Sequence[int], whole: bool) -> Ints:
    """The iterations to keep: as many as fit, by the most bytes that particles and curves take."""
    flights = [entrant.flight for entrant in entrants]
    each = 14 if len(flights) == 1 else 7
    size = sum(each * f.network.size + 4 * len(set(f.network.degrees)) + 90 for f in flights)
    if whole:  # which needs no landscape
        size += sum(line_values(f.network.size, f.dimensions) * 3 // 4 for f in flights)
    firsts = [flight.iteration for flight in flights]
    room = min(MAX_FRAMES, _FRAME_BYTES // size)
    start = min(firsts)
    return start + thinned(max(lasts) - start, room, [end - start for end in (*firsts, *lasts)])


def _labels(entrants: Sequence[Entrant]) -> list[str]:
    swarms = [one for one in entrants if one.positions is None]
    traits = [one.traits() for one in swarms]
    named = [label(own, differing(traits)) for own in traits]
    seeds = len({one.flight.seed for one in swarms}) > 1
    functions = len({one.function_name for one in entrants}) > 1
    heads = (name + f", seed {one.flight.seed}" * seeds for name, one in zip(named, swarms))
    labels = [
        (next(heads) if one.positions is None else "Your run")
        + f", {one.function_name}" * functions
        for one in entrants
    ]
    return [
        f"{name} ({at})" if labels.count(name) > 1 else name for at, name in enumerate(labels, 1)
    ]


def _title(entrants: Sequence[Entrant]) -> str:
    functions = " and ".join(dict.fromkeys(one.function_name for one in entrants))
    size = entrants[0].flight.dimensions
    seeds = {one.flight.seed for one in entrants if one.positions is None}
    seed = f", seed {seeds.pop()}" if len(seeds) == 1 else ""
    return f"{functions}, {size} dimension{'s' * (size > 1)}{seed}"


def _cost(bill: Bill, samples: int) -> list[str]:
    if not bill.run + bill.landscape:
        return []
    ground = (
        f", and {bill.landscape:,} for the landscape (landscape={samples} is its budget; "
        "0 turns it off)"
    )
    failure = f"The landscape is hatched where it raised {bill.failure}."
    return [
        f"Your function was asked for {bill.run:,} points for the run{ground * (samples > 0)}.",
        f"It was given a coordinate for each of ({bill.spread_as})." if bill.spread_as else "",
        failure if bill.failure else "",
    ]


def _remarks(entrant: Entrant) -> Iterator[str]:
    """Yield warnings on a run of positions. Call it once the run has been recorded."""
    positions, first = entrant.positions, entrant.first_values
    if positions is None or first is None:
        return
    if goes_uphill(positions, first, entrant.flight.flock.value):
        end, other = ("lowest", "highest")[:: entrant.sign]
        yield (
            f"This run gathers where the values are {other}, but its “best” is the {end}. "
            f"If it sought the {other}, pass maximize={entrant.sign > 0}."
        )
    of = f"of {positions[..., 0].size:,} positions"
    if strays := outside(positions, (entrant.problem.low, entrant.problem.high)):
        yield f"Outside the bounds: {strays:,} {of}, which count like the others."
    if lost := int(np.isnan(positions).any(axis=2).sum()):
        yield f"Not finite, so not drawn: {lost:,} {of}."
