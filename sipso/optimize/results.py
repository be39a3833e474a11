"""A run as an `OptimizeResult`, with the names that SciPy's differential evolution uses."""

import numpy as np
from scipy.optimize import OptimizeResult

from sipso.optimize.search import Search


def state(search: Search) -> OptimizeResult:
    """The result so far, for a callback. Its `population` is where the particles are now."""
    trials = search.trials
    result = OptimizeResult(
        x=trials.x.copy(),
        fun=trials.fun,
        nit=max(0, search.nit),
        nfev=trials.nfev,
        seed=search.seed,
        population=trials.box.rounded(search.swarm.positions),
        population_energies=trials.values_of(search.swarm.fitness),
    )
    if trials.constraints and trials.violations is not None:
        result.constr = trials.constraints.by_constraint(trials.violations)
        result.constr_violation = result.maxcv = float(trials.violations.max(initial=0))
    return result


def final(search: Search, status: int, message: str) -> OptimizeResult:
    """The final result. Its `population` is the bests, `x` first, to start a new run from."""
    result = state(search)
    points, values = result.population, result.population_energies = search.bests()
    if search.trials.tried:
        held = (points == result.x).all(axis=1)
        at = held.argmax() if held.any() else values.argmin()
        points[at], values[at] = points[0], values[0]
        points[0], values[0] = result.x, result.fun
    result.best_by_iteration = np.array(search.history)
    result.status, result.message, result.success = status, message, status == 0
    return result
