"""A local search from the best point. Its points are trials like any other, so it cannot harm."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from sipso.numerics.jit import Floats, Ints
from sipso.optimize.descent import STEPS, Cut, Descent, value_within
from sipso.optimize.trials import Trials

_ROUNDS = 4
_MOST_DESCENTS, _MOST_MOVES = 300, 20_000  # among whole numbers


def reserve(budget: float, size: int) -> int:
    """The evaluations to keep for the polish: a tenth, or less if its steps cannot use them."""
    return int(min(budget / 10, STEPS * (2 * size + 1)))


def polish(trials: Trials, budget: float) -> str:
    """Polish by L-BFGS-B or, with constraints, SLSQP. Return why it failed, or ""."""
    if trials.feasible and not math.isfinite(trials.fun):
        return ""
    try:
        if trials.constraints:
            return _walk(trials, budget)
        if trials.box.free.any():
            found = Descent(trials, budget, trials.x).run("L-BFGS-B", ftol=1e-15, gtol=0)
            return "it ran out of steps" if found.status == 1 else ""
    except Cut as cut:
        return str(cut)
    return ""


def _settle(trials: Trials, budget: float, start: Floats) -> bool:
    """Descend over the free coordinates, and return whether a minimum was found.

    SLSQP's own report is no proof. No one scaling suits every problem, so a descent that falls
    short is made again in another.
    """
    if not trials.box.free.any():
        return math.isfinite(value_within(trials, budget, start))
    scale, is_best = 0.0, start is trials.x
    for wide in (False, True, False, True):
        descents = _descend(trials, budget, start, wide, scale, patient=is_best)
        for descent in reversed(descents):
            # Steps that are tiny beside the box can be lost in rounding, and show no slope.
            trusted = scale or (descent.unit > 1e-4 * descent.width).all()
            if trusted and descent.is_matched() and descent.is_minimum():
                return True
        if wide and not is_best and descents[0].is_far_outside():
            break
        descent = descents[0]
        start = trials.x if wide and is_best else descent.end
        scale = descent.steepness(descent.local_unit(start) if wide else descent.width) or 1.0
    return False


def _descend(
    trials: Trials, budget: float, start: Floats, wide: bool, scale: float, patient: bool
) -> list[Descent]:
    """Run SLSQP a few times, until it ends inside the constraints, and return the descents.

    It tends to end just outside an inequality, so the next run aims a little further inside. Where
    there is no inside, that tiny violation is allowed.
    """
    table = trials.constraints
    assert table
    margin, descents = np.zeros_like(table.low), []
    for _ in range(_ROUNDS):
        descents.append(descent := Descent(trials, budget, start, wide, scale))
        descent.run("SLSQP", descent.conditions(margin), ftol=1e-14)
        start, violations, rounding = descent.end, descent.violations(), descent.rounding()
        hairs = np.flatnonzero((table.tolerance < violations) & (violations <= rounding))
        if wedged := [row for row in hairs.tolist() if descent.is_wedged(row)]:
            table.tolerance[wedged] = rounding[wedged]
            value_within(trials, budget, start)
        if not 0 < table.total(violations) < math.inf or (not patient and descent.is_far_outside()):
            break
        margin = 4 * (margin + violations) * (table.tolerance == 0)
    return descents


def _walk(trials: Trials, budget: float) -> str:
    """Polish the best point, then its neighbours in the whole numbers that equalities tie.

    Return why it failed, or "". A swarm cannot change those numbers: each step from a feasible
    point breaks the equality.
    """
    table, box = trials.constraints, trials.box
    assert table
    settled = _settle(trials, budget, centre := trials.x)
    whole = box.whole & (box.low < box.high)
    tied = np.flatnonzero(whole)[table.slopes(centre, 1.0 * whole, box)[table.equal].any(axis=0)]
    # What the free coordinates do not affect, they cannot mend.
    rigid = ~table.slopes(centre, box.free * (box.high - box.low), box).any(axis=1)
    stuck, descents = np.isin(range(len(centre)), tied), 0
    moves = _moves(tied, stuck, [])
    while (move := next(moves, None)) is not None:
        start = centre + move
        if ((start < box.low) | (start > box.high)).any():
            continue
        if table.total(np.where(rigid, table.violations(start[None])[0], 0)):
            continue
        if (descents := descents + box.free.any()) > _MOST_DESCENTS:
            return "it had too many whole numbers to try"
        if found := _settle(trials, budget, start):
            stuck[np.abs(move) == 1] = False
        if (trials.x != centre)[box.whole].any():
            settled, centre, stuck[tied] = found, trials.x, True
            moves = _moves(tied, stuck, [2 * move])
    if not settled:
        return "SLSQP ended at no point that it could show to be a minimum"
    return "an equality ties whole numbers that no small step can change" if stuck.any() else ""


def _moves(tied: Ints, stuck: NDArray[np.bool_], first: list[Floats]) -> Iterator[Floats]:
    """Yield moves by 1 in one coordinate, and then in pairs of which one is still `stuck`."""

    def steps(*coordinates: int) -> Iterator[Floats]:
        for signs in itertools.product((1, -1), repeat=len(coordinates)):
            yield np.bincount(coordinates, signs, len(stuck)).astype(float)

    yield from first
    for one in tied:
        yield from steps(one)
    alone = stuck.copy()
    for pair in itertools.islice(itertools.combinations(tied, 2), _MOST_MOVES):
        if alone[list(pair)].any():
            yield from steps(*pair)
