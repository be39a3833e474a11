"""Self-learning PSO (Li, Yang and Nguyen, 2012), one evaluation at a time.

`learning.trial` always holds the next point to evaluate, and `accept` takes its value. So a run
can pause after any evaluation, which a fixed budget and ask/tell both need.
"""

import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sipso.engine.flock import OWN_BEST, SWARM_BEST, Flock, close_iteration, copy_row
from sipso.engine.measures import MeasureBuffer, write_buffer
from sipso.engine.stepper import Stepper
from sipso.numerics.elementary import TINY, exp
from sipso.numerics.jit import Floats, Ints, inline, kernel, routine
from sipso.numerics.stream import (
    CHOICE,
    DEAL,
    MOVE,
    Key,
    branch,
    draw,
    draw_pair,
    iteration_key,
    normal,
)
from sipso.numerics.vectors import VECTOR_SIZE, fill, load, magnitude, rows, store, where
from sipso.problems.landscape import Landscape, measure_points

OPERATORS = ("exploit", "jump", "explore", "converge")
EXPLOIT, JUMP, EXPLORE, CONVERGE = range(4)
ETA, GAMMA = 1.496, 0.01

CURSOR = np.dtype(
    [
        ("budget", np.int64),
        ("sweep", np.int64),  # passes through the swarm
        ("turn", np.int64),  # the place in this sweep's order
        ("mover", np.int64),
        ("operator", np.int64),
        ("coordinate", np.int64),  # the one on trial in abest; −1 while a move is on trial
        ("abest_value", np.float64),
    ]
)


class Learning(NamedTuple):
    cursor: NDArray[Any]  # one CURSOR record
    trial: Floats  # one row
    trial_value: Floats
    trial_v: Floats
    abest: Floats
    mean_speed: Floats
    shares: Floats  # s [particle, operator]
    tries: Floats  # G
    wins: Floats  # g
    progress: Floats  # p
    failures: Floats  # m
    period: Floats  # U
    chance: Floats  # L
    flagged: Ints
    order: Ints


def _start_learning(flock: Flock) -> Learning:
    count, width = flock.x.shape
    cursor = np.zeros(1, CURSOR)
    cursor["budget"] = count * (int(flock.status["iterations"][0]) + 1)
    vectors, tables = rows(4, width), np.zeros((4, count, 4))
    tables[0, :, :CONVERGE] = 1 / 3
    return Learning(
        cursor, vectors[:1], np.zeros(1), *vectors[1:], *tables, *np.zeros((3, count)),
        *np.zeros((2, count), np.int64),
    )  # fmt: skip


@inline
def rank_constants(rank: int, count: int) -> tuple[float, float]:
    """The update period U and the learning chance L."""
    r = 1.6 * rank / count
    e = exp(-(r * r) * (r * r))
    return max(1.0, 10.0 * e), max(0.05, 1.0 - e)


@inline
def flag_count(spent: float, count: int) -> int:
    return int(count * (1.0 - exp(-100.0 * spent * spent * spent)))


@routine
def update_shares(
    s: Floats, progress: Floats, wins: Floats, tries: Floats, a: tuple[float, ...], operators: int
) -> None:
    """q = a p/Σp + (1 − a) g/G + c s, then s = γ + (1 − Rγ) q/Σq."""
    all_progress = largest = all_q = 0.0
    for o in range(operators):
        all_progress, largest = all_progress + progress[o], max(largest, s[o])
    for o in range(operators):
        q = a[o] * progress[o] / all_progress if 0 < all_progress < math.inf else 0.0
        q += (1.0 - a[o]) * wins[o] / tries[o] if tries[o] else 0.0
        s[o] = q + (0.9 if wins[o] == 0 and s[o] == largest else 1.0) * s[o]
        all_q += s[o]
    for o in range(operators):
        s[o] = GAMMA + (1.0 - operators * GAMMA) * s[o] / all_q


@inline
def _spent(flock: Flock, learning: Learning) -> float:
    """τ, the share of the budget of evaluations that is used up."""
    return float(min(1.0, flock.status[0].evaluations / learning.cursor[0].budget))


@inline
def _forget(learning: Learning, i: int) -> None:
    for o in range(4):
        learning.tries[i, o] = learning.wins[i, o] = learning.progress[i, o] = 0.0
    learning.failures[i] = 0.0


@routine
def _shuffle(order: Ints, key: Key) -> None:
    for i in range(len(order)):
        j = int(draw(key, 0, i) * (i + 1))
        order[i] = order[j]
        order[j] = i


@routine
def _begin_sweep(flock: Flock, learning: Learning) -> None:
    cursor, order, count = learning.cursor[0], learning.order, len(flock.x)
    cursor.sweep += 1
    cursor.turn = 0
    keys = iteration_key(flock.status[0].seed, DEAL, cursor.sweep)
    _shuffle(order, branch(keys, 0))
    for i in range(count):
        learning.period[i] = rank_constants(order[i], count)[0]
    _shuffle(order, branch(keys, 1))
    for i in range(count):
        learning.chance[i] = rank_constants(order[i], count)[1]
    _shuffle(order, branch(keys, 2))
    flags = flag_count(_spent(flock, learning), count)
    for i in range(count):
        flagged, s = order[i] < flags, learning.shares[i]
        if flagged and not learning.flagged[i]:
            s[0] = s[1] = s[2] = s[3] = 0.25
            _forget(learning, i)
        elif learning.flagged[i] and not flagged:
            rest = s[0] + s[1] + s[2]
            s[0], s[1], s[2], s[3] = s[0] / rest, s[1] / rest, s[2] / rest, 0.0
        learning.flagged[i] = flagged
    _shuffle(order, branch(keys, 3))
    for d in range(0, len(learning.abest), VECTOR_SIZE):
        speeds = fill(0.0)
        for i in range(count):
            speeds += magnitude(load(flock.v[i], d))
        store(learning.mean_speed, d, speeds / count)


@inline
def _pull(flock: Flock, learning: Learning, i: int, target: Floats, key: Key) -> None:
    """v ← w v + η U(0, 1) (z − x), at most half the box's width; x ← x + v."""
    w = 0.9 - 0.5 * _spent(flock, learning)
    for d in range(0, len(target), VECTOR_SIZE):
        x, limit = load(flock.x[i], d), 0.5 * (load(flock.high, d) - load(flock.low, d))
        v = w * load(flock.v[i], d) + ETA * draw_pair(key, 0, d)[0] * (load(target, d) - x)
        v = where(v > limit, limit, where(v < 0.0 - limit, 0.0 - limit, v))
        v = where(magnitude(v) < TINY, 0.0, v)
        store(learning.trial_v, d, v)
        store(learning.trial[0], d, x + v)


@routine
def _propose_move(flock: Flock, learning: Learning) -> None:
    cursor, status, count = learning.cursor[0], flock.status[0], len(flock.x)
    i = learning.order[cursor.turn]
    dice = branch(iteration_key(status.seed, CHOICE, cursor.sweep), i)
    key = branch(iteration_key(status.seed, MOVE, cursor.sweep), i)
    s, operators = learning.shares[i], 3 + learning.flagged[i]
    if learning.failures[i] >= learning.period[i]:
        a = (draw(dice, 0, 0), draw(dice, 0, 1), draw(dice, 0, 2), draw(dice, 0, 3))
        update_shares(s, learning.progress[i], learning.wins[i], learning.tries[i], a, operators)
        _forget(learning, i)
    operator, lot = 0, draw(dice, 1, 0)
    while operator < operators - 1 and lot >= s[operator]:
        lot -= s[operator]
        operator += 1

    guide, trial = i, learning.trial[0]
    if operator == EXPLORE:
        guide = (i + 1 + int(draw(dice, 1, 1) * (count - 1))) % count
        if flock.p_value[i] < flock.p_value[guide]:
            i, guide = guide, i
    if operator == JUMP:
        copy_row(learning.trial_v, flock.v[i])
        for d in range(status.size):
            trial[d] = flock.x[i, d] + learning.mean_speed[d] * normal(key, 0, d)
    else:
        _pull(flock, learning, i, learning.abest if operator == CONVERGE else flock.p[guide], key)
    for d in range(status.size):
        low, high, old = flock.low[d], flock.high[d], flock.x[i, d]
        if not low <= trial[d] <= high:
            redrawn = old + draw(key, 2, d) * ((low if trial[d] < low else high) - old)
            trial[d] = min(max(redrawn, low), high)
    cursor.mover, cursor.operator, cursor.coordinate = i, operator, -1


@inline
def _land(flock: Flock, learning: Learning, value: float) -> bool:
    """Make the move that was on trial, and say whether it beat the mover's last position."""
    i, o = learning.cursor[0].mover, learning.cursor[0].operator
    before = math.inf if math.isnan(flock.value[i]) else flock.value[i]
    copy_row(flock.x[i], learning.trial[0])
    copy_row(flock.v[i], learning.trial_v)
    flock.value[i], flock.choice[i] = value, o
    learning.tries[i, o] += 1.0
    if value < before:
        learning.wins[i, o] += 1.0
        learning.progress[i, o] += before - value
    learning.failures[i] = 0.0 if value < before else learning.failures[i] + 1.0
    if value < flock.p_value[i]:
        flock.p_value[i], flock.found[i] = value, max(flock.found[i], OWN_BEST)
        copy_row(flock.p[i], flock.x[i])
    return bool(value < before)


@inline
def _propose_coordinate(flock: Flock, learning: Learning) -> bool:
    """Pick the mover's next coordinate, each with chance L, and try it in abest. Return whether one
    was picked."""
    cursor, status = learning.cursor[0], flock.status[0]
    dice = branch(iteration_key(status.seed, CHOICE, cursor.sweep), learning.order[cursor.turn])
    for d in range(cursor.coordinate + 1, status.size):
        if draw(dice, 2, d) < learning.chance[cursor.mover]:
            copy_row(learning.trial[0], learning.abest)
            learning.trial[0, d], cursor.coordinate = flock.x[cursor.mover, d], d
            return True
    return False


@inline
def _archive(learning: Learning, point: Floats, value: float) -> None:
    if value < learning.cursor[0].abest_value:
        learning.cursor[0].abest_value = value
        copy_row(learning.abest, point)


@routine
def accept_value(flock: Flock, learning: Learning) -> None:
    """Take `trial_value`, and set up the next trial. N evaluations make an iteration."""
    cursor, status, count = learning.cursor[0], flock.status[0], len(flock.x)
    value, mover = learning.trial_value[0], cursor.mover
    if status.evaluations % count == 0:
        for i in range(count):
            flock.found[i] = 0
    status.evaluations += 1
    if value < status.best_value:
        status.best_value, flock.found[mover] = value, SWARM_BEST
        copy_row(flock.best, learning.trial[0])
    if status.evaluations % count == 0:
        close_iteration(flock)

    in_archive = cursor.coordinate >= 0
    if in_archive:
        _archive(learning, learning.trial[0], value)
    if (in_archive or _land(flock, learning, value)) and _propose_coordinate(flock, learning):
        return
    _archive(learning, flock.x[mover], flock.value[mover])
    cursor.turn += 1
    if cursor.turn == count:
        _begin_sweep(flock, learning)
    _propose_move(flock, learning)


@kernel
def advance(flock: Flock, learning: Learning, starting: bool) -> None:
    """Set up the first trial once the start is evaluated; later, accept a trial's value."""
    if not starting:
        accept_value(flock, learning)
        return
    copy_row(learning.abest, flock.best)
    learning.cursor[0].abest_value = flock.status[0].best_value
    for i in range(len(flock.x)):
        flock.choice[i] = -1
    _begin_sweep(flock, learning)
    _propose_move(flock, learning)


@kernel
def _loop(
    flock: Flock, learning: Learning, land: Landscape, buffer: MeasureBuffer, steps: int
) -> None:
    status = flock.status[0]
    last = status.iteration + steps
    while status.iteration < last:
        before = status.iteration
        measure_points(land, learning.trial, learning.trial_value, status.seed, status.evaluations)
        accept_value(flock, learning)
        if status.iteration > before:
            write_buffer(flock, buffer, status.kc, learning.shares)


class SelfLearning(Stepper):
    loop = _loop

    def __init__(self, flock: Flock) -> None:
        super().__init__(flock)
        self.learning = _start_learning(flock)

    @property
    def shares(self) -> Floats:
        return self.learning.shares

    def ask(self, started: bool) -> Floats:
        return self.learning.trial if started else self.next_x

    def tell(self, values: Floats, started: bool) -> None:
        if started:
            self.learning.trial_value[:] = values
        else:
            super().tell(values, started)
        advance(self.flock, self.learning, not started)

    def run(self, land: Landscape, buffer: MeasureBuffer, steps: int) -> None:
        _loop(self.flock, self.learning, land, buffer, steps)
