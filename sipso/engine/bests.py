"""An iteration's bookkeeping: each particle's best, its best informer, and the swarm's best."""

from sipso.engine.adaptive import adapt_kc
from sipso.engine.flock import OWN_BEST, SWARM_BEST, Flock, close_iteration, copy_row
from sipso.numerics.jit import Floats, inline, kernel, routine


@inline
def _choose_leaders(flock: Flock, best: int) -> None:
    """Choose each particle's informer with the best p. A tie goes to the lowest index."""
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
def absorb(flock: Flock, x: Floats, v: Floats) -> None:
    """Copy in a move that was made into spare rows, and update the bests from its values."""
    for i in range(len(x)):
        copy_row(flock.x[i], x[i])
        copy_row(flock.v[i], v[i])
    absorb_values(flock)
