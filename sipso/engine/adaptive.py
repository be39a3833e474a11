"""Adaptive kc. It compares one gain with another, so an objective's zero and scale don't matter."""

from sipso.engine.flock import Flock
from sipso.numerics.jit import inline

WINDOW = 25


@inline
def adapt_kc(flock: Flock) -> None:
    """Move an adaptive kc by one at the end of each window of iterations.

    Gains that more than halve from window to window mean that the swarm is closing in, which more
    hubs speed up. Otherwise it is stuck or crawling, and fewer hubs let it spread.
    """
    status = flock.status[0]
    if status.iteration % WINDOW:
        return
    gain = status.window_best - status.best_value
    if status.adaptive and status.iteration:
        closing_in = 0.0 < gain < 0.5 * status.window_gain
        status.kc = min(max(status.kc + (-1 if closing_in else 1), status.kmin), status.kmax)
    status.window_best, status.window_gain = status.best_value, gain
