"""`minimize` beside SciPy's differential evolution on the 24 BBOB functions."""

from collections.abc import Callable
from functools import partial
from typing import Any

import ioh
import numpy as np
from scipy.optimize import differential_evolution

import sipso
from benchmarks.common import print_table

DIMENSIONS, BUDGET, INSTANCES = 10, 50_000, range(1, 6)
TARGETS = np.logspace(2, -8, 51)
BOUNDS = [(-5, 5)] * DIMENSIONS
GROUPS = {"1–5": (0, 5), "6–9": (5, 9), "10–14": (9, 14), "15–19": (14, 19), "20–24": (19, 24)}


def swarm(objective: Any, seed: int, **options: Any) -> None:
    sipso.minimize(objective, BOUNDS, maxiter=BUDGET // 50 - 1, seed=seed, **options)


def evolution(objective: Any, seed: int) -> None:
    """SciPy's defaults, but that it spends its whole budget."""
    generations = BUDGET // (15 * DIMENSIONS) - 1
    differential_evolution(objective, BOUNDS, maxiter=generations, tol=0, polish=False, rng=seed)


def share(optimise: Callable[..., None], function: int, instance: int) -> float:
    problem = ioh.get_problem(function, instance, DIMENSIONS)
    optimise(lambda x: problem(x), instance)
    assert problem.state.evaluations <= BUDGET
    return float((problem.state.current_best.y - problem.optimum.y <= TARGETS).mean())


def main() -> None:
    rivals = {
        "SIPSO, kc = 5": swarm,
        "SIPSO, adaptive kc": partial(swarm, kc="adaptive"),
        "differential evolution": evolution,
    }
    rows = []
    for name, optimise in rivals.items():
        shares = np.array([[share(optimise, f, i) for i in INSTANCES] for f in range(1, 25)])
        parts = [shares, *(shares[start:end] for start, end in GROUPS.values())]
        rows.append([name, *(f"{part.mean():.2f}" for part in parts)])
    print_table(["share of targets", "all 24", *GROUPS], rows)


if __name__ == "__main__":
    main()
