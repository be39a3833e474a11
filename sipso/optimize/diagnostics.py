"""Signs that a run which ended well has missed the minimum.

They are read from what the run saw. Not one more point is tried, so they change no run.
"""

import math

import numpy as np

from sipso.numerics.jit import Floats
from sipso.optimize.search import Search
from sipso.optimize.trials import Trials

_MAY_MISS = "so this may be far above the minimum"
_LONG = 100  # iterations, before which any swarm is still scattered
_STEP = 1e-3  # widths: from a wall, as the pages take it
_DECADES = 9_999  # a range's far end over its near one: four powers of ten, less rounding
_CLOSE = 0.01  # of the heights
_MOST_FITTED, _MOST_COUPLED = 100, 10  # dimensions


def diagnose(search: Search, polish_failure: str | None) -> str:
    """Say why the result may not be the minimum, or return "". `polish_failure` is None without a
    polish, and empty after one that worked."""
    trials, table = search.trials, search.trials.constraints
    equality = table is not None and table.equal.any() and not _few_choices(trials)
    (points, bests), seen = search.bests(), trials.sample()[1]
    values = np.r_[seen, bests]
    flat = len(seen) > 1 and (values[values < math.inf] == trials.fun).all()
    if flat and not table and search.are_scattered(points):
        advice = "give x0 or tighter bounds"
        return f"the objective was {trials.fun:g} at every point, {_MAY_MISS}; {advice}"
    if sliver := _in_a_sliver(trials):
        return sliver
    if polish_failure is not None:  # a failure is harmless if the swarm converged
        matters = equality or _held_back(search) or _still_gaining(search)
        # With no objective to speak of, the task was only to meet the constraints.
        if not polish_failure or not matters or (flat and trials.fun == 0):
            return ""
        return f"the polish failed, {_MAY_MISS}: {polish_failure}"
    if equality:
        return f"a swarm hardly moves along an equality constraint, {_MAY_MISS}; pass polish=True"
    if _held_back(search):
        return f"the swarm is still scattered along the constraints, {_MAY_MISS}; pass polish=True"
    return _frozen(search)


def _in_a_sliver(trials: Trials) -> str:
    """A warning if x lies at the small end of a range of many powers of ten, or else "". An even
    search hardly visits that end."""
    box = trials.box
    near, far = np.sort(np.abs([box.low, box.high]), axis=0)
    wide = box.free & (np.sign(box.low) == np.sign(box.high)) & (far / _DECADES >= near)
    for at in np.flatnonzero(wide & (np.abs(trials.x) - near <= _STEP * (far - near))).tolist():
        sign, ends = "-" * (box.low[at] < 0).item(), np.log10([near[at], far[at]])
        return (
            f"x[{at}] = {trials.x[at]:g} lies in the first {_STEP:.1%} of a range that spans "
            f"{ends[1] - ends[0]:.0f} powers of ten, {_MAY_MISS}; search its logarithm: give "
            f"the bounds ({ends[0]:.3g}, {ends[1]:.3g}), and use {sign}10**x[{at}]"
        )
    return ""


def _few_choices(trials: Trials) -> bool:
    """Whether only whole numbers vary, and the box has far fewer points than were tried."""
    box = trials.box
    return not box.free.any() and np.log(box.high - box.low + 1).sum() <= math.log(
        trials.tried / 20
    )


def _pressed(trials: Trials, share: float) -> bool:
    """Whether more than this share of the points broke a constraint."""
    return trials.tried - trials.nfev > share * trials.tried


def _still_gaining(search: Search) -> bool:
    """Whether the last quarter of the run gained a notable part of the value or of all gains."""
    known = [value for value in search.history if value < math.inf] or [math.inf]
    best, late = search.trials.fun, search.history[3 * search.nit // 4]
    return not late - best <= max(1e-3 * abs(best), 1e-9 * (known[0] - best)) < math.inf


def _held_back(search: Search) -> bool:
    """Whether many points break a constraint, and the particles' bests still disagree."""
    if not _pressed(search.trials, 0.2) or search.nit < _LONG or not search.trials.box.free.any():
        return False
    points, values = search.first_bests or search.bests()  # the last swarm may be too new
    best = search.trials.fun
    return search.are_scattered(points) and bool(np.median(values) - best > 1e-3 * abs(best))


def _frozen(search: Search) -> str:
    trials, flight, box = search.trials, search.flight, search.trials.box
    if not flight.algorithm.has_pulls or flight.tuning.walls != "stop" or _pressed(trials, 0.05):
        return ""
    inward = 1.0 * (trials.x == box.low) - (trials.x == box.high)
    if not search.first_bests:
        inward *= flight.frozen_coordinates
    for at in np.flatnonzero(inward).tolist():
        if not _rises(trials, at, inward[at]):
            return (
                f"the swarm is frozen on a wall, at x[{at}] = {trials.x[at]:g}. That is right if "
                "the minimum lies there. A swarm that stops on a wall can stick to it; "
                'walls="bounce" avoids that'
            )
    return ""


def _rises(trials: Trials, at: int, inward: float) -> bool:
    """Whether the lowest points seen fit a quadratic closely, and it rises from this wall."""
    box, size, (points, values) = trials.box, len(trials.x), trials.sample()
    if size > _MOST_FITTED or not math.isfinite(trials.fun):
        return False
    widths = np.where(box.low < box.high, box.high - box.low, 1)
    one, other = np.triu_indices(size) if size <= _MOST_COUPLED else [np.arange(size)] * 2

    def terms(gaps: Floats) -> Floats:
        return np.hstack([gaps, gaps[:, one] * gaps[:, other]])

    step = np.zeros((1, size))
    step[0, at] = inward * (1 / widths[at] if box.whole[at] else _STEP)
    order = np.unique(values, return_index=True)[1]
    off = np.abs(points[order, at] - trials.x[at]) >= _STEP * widths[at] / 2
    order = order[off & (values[order] < math.inf)]
    count = terms(step).size
    for lowest in (order[: times * count] for times in (3, 9, 27) if len(order) > count):
        known, heights = terms((points[lowest] - trials.x) / widths), values[lowest] - trials.fun
        fit = np.linalg.lstsq(known, heights)[0]
        if (
            np.abs(known @ fit - heights).mean() <= _CLOSE * heights.mean()
            and terms(step) @ fit >= 0
        ):
            return True
    return False
