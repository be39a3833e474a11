"""The two velocity rules, and the bookkeeping of an iteration. Each line acts on eight numbers."""

from sipso.engine.adaptive import adapt_kc
from sipso.engine.flock import OWN_BEST, SWARM_BEST, Flock, close_iteration, copy_row
from sipso.numerics.elementary import TINY
from sipso.numerics.jit import Floats, inline, kernel, routine
from sipso.numerics.stream import MOVE, Key, branch, draw_pair, iteration_key
from sipso.numerics.vectors import VECTOR_SIZE, Vector, fill, load, magnitude, store, where

ETA = 0.7298
C1 = C2 = 2.05
PHI = C1 + C2


@inline
def _single_informed(flock: Flock, i: int, d: int, x: Vector, key: Key) -> Vector:
    """U(0, c1) (p_i − x) + U(0, c2) (p_b − x), where b is the informer with the best p."""
    own, leader = load(flock.p[i], d), load(flock.p[flock.choice[i]], d)
    u1, u2 = draw_pair(key, 0, d)
    return C1 * u1 * (own - x) + C2 * u2 * (leader - x)


@inline
def _fully_informed(flock: Flock, i: int, d: int, x: Vector, key: Key) -> Vector:
    """(1 / n) Σ_j U(0, φ) (p_j − x), over the n informers j; two at a time, as a hash gives two."""
    informers = flock.informers[flock.first[i] : flock.first[i + 1]]
    n = len(informers)
    pull = fill(0.0)
    for term in range(0, n - 1, 2):
        one, other = load(flock.p[informers[term]], d), load(flock.p[informers[term + 1]], d)
        u1, u2 = draw_pair(key, term, d)
        pull += u1 * (one - x) + u2 * (other - x)
    if n % 2:
        u1, _ = draw_pair(key, n - 1, d)
        pull += u1 * (load(flock.p[informers[n - 1]], d) - x)
    return PHI / n * pull


@inline
def _fly(flock: Flock, i: int, d: int, x: Vector, pull: Vector, to_x: Floats, to_v: Floats) -> None:
    """v ← η (v + pull), then x ← x + v. A coordinate that leaves the box stops on the wall."""
    v = ETA * (load(flock.v[i], d) + pull)
    x = x + v
    low, high = load(flock.low, d), load(flock.high, d)
    # At rest v shrinks by η for ever, and would stick among the slow subnormal numbers.
    stopped = (x < low) | (x > high) | (magnitude(v) < TINY)
    store(to_v[i], d, where(stopped, 0.0, v))
    store(to_x[i], d, where(x < low, low, where(x > high, high, x)))


@routine
def move_all(flock: Flock, to_x: Floats, to_v: Floats) -> None:
    """Move every particle on the bests as they stand, in place or into spare rows."""
    status = flock.status[0]
    kc, size = status.kc, status.size
    keys = iteration_key(status.seed, MOVE, status.iteration + 1)
    for i in range(len(flock.x)):
        key = branch(keys, i)
        if flock.degree[i] > kc:
            for d in range(0, size, VECTOR_SIZE):
                x = load(flock.x[i], d)
                _fly(flock, i, d, x, _fully_informed(flock, i, d, x, key), to_x, to_v)
        else:
            for d in range(0, size, VECTOR_SIZE):
                x = load(flock.x[i], d)
                _fly(flock, i, d, x, _single_informed(flock, i, d, x, key), to_x, to_v)


@inline
def _choose_leaders(flock: Flock, best: int) -> None:
    """Each particle's informer with the best p; a tie goes to the lowest index."""
    if flock.status[0].all_inform_all:
        for i in range(len(flock.choice)):
            flock.choice[i] = best
        return
    for i in range(len(flock.choice)):
        leader = flock.informers[flock.first[i]]
        lowest = flock.p_value[leader]
        for at in range(flock.first[i] + 1, flock.first[i + 1]):
            j = flock.informers[at]
            leader = j if flock.p_value[j] < lowest else leader
            lowest = min(lowest, flock.p_value[j])
        flock.choice[i] = leader


@routine
def absorb_values(flock: Flock) -> None:
    """Update the bests from `flock.value`. Only a strict improvement counts, so NaN never does."""
    status = flock.status[0]
    best = 0
    for i in range(len(flock.x)):
        improved = flock.value[i] < flock.p_value[i]
        flock.found[i] = OWN_BEST * improved
        if improved:
            flock.p_value[i] = flock.value[i]
            copy_row(flock.p[i], flock.x[i])
        if flock.p_value[i] < flock.p_value[best]:
            best = i
    if flock.p_value[best] < status.best_value:
        status.best_value = flock.p_value[best]
        copy_row(flock.best, flock.p[best])
        flock.found[best] = SWARM_BEST
    _choose_leaders(flock, best)
    status.evaluations += len(flock.x)
    close_iteration(flock)
    adapt_kc(flock)


@kernel
def move(flock: Flock, to_x: Floats, to_v: Floats) -> None:
    move_all(flock, to_x, to_v)


@kernel
def absorb(flock: Flock, x: Floats, v: Floats) -> None:
    """Take over a move that was made into spare rows, and its values."""
    for i in range(len(x)):
        copy_row(flock.x[i], x[i])
        copy_row(flock.v[i], v[i])
    absorb_values(flock)
