"""`minimize` beside SciPy's differential evolution and CMA-ES on the 24 BBOB functions."""

import argparse
import json
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import ioh
import numpy as np
from scipy.optimize import differential_evolution

from benchmarks.common import print_table

BUDGET = 5_000  # evaluations for each dimension
TARGETS = np.logspace(2, -8, 51)
GROUPS = {"1–5": (0, 5), "6–9": (5, 9), "10–14": (9, 14), "15–19": (14, 19), "20–24": (19, 24)}
Optimiser = Callable[["Trial", int], None]  # with a seed


class Finished(Exception):
    """The budget is spent, or no target is left."""


class Trial:
    """One problem. It counts, and ends the run, so that no optimiser learns of the optimum."""

    def __init__(self, function: int, instance: int, size: int) -> None:
        self._problem = ioh.get_problem(function, instance, size)
        self._optimum = self._problem.optimum.y
        self.size, self.bounds = size, [(-5, 5)] * size
        self.budget = self._left = BUDGET * size
        self.error = np.inf

    def values(self, points: Any) -> list[float]:
        values = self._problem(np.asarray(points)[: self._left].tolist())
        self._left -= len(values)
        self.error = min(self.error, min(values) - self._optimum)
        if not self._left or self.error <= TARGETS[-1]:
            raise Finished
        return values

    def value(self, point: Any) -> float:
        return self.values(point[None])[0]


def swarm(trial: Trial, seed: int, **options: Any) -> None:
    import sipso

    def columns(x: Any) -> list[float]:
        return trial.values(x.T)

    sipso.minimize(
        columns, trial.bounds, vectorized=True, maxfev=trial.budget, seed=seed, **options
    )


def evolution(trial: Trial, seed: int) -> None:
    """SciPy's defaults, but that it goes on until its population is level."""
    differential_evolution(trial.value, trial.bounds, tol=0, polish=False, rng=seed)


def cma_es(trial: Trial, seed: int) -> None:
    """From a random point, with σ a fifth of the box; each restart doubles the population."""
    import cma

    rng = np.random.default_rng(seed)
    options = {"bounds": [-5, 5], "seed": seed, "verbose": -9}
    while True:
        search = cma.CMAEvolutionStrategy(rng.uniform(-4, 4, trial.size), 2, options)
        while not search.stop():
            points = search.request()
            search.tell(points, trial.values(points))
        options |= {"popsize": 2 * search.popsize, "seed": int(rng.integers(1, 2**31))}


OPTIMISERS: dict[str, Optimiser] = {
    "fixed": swarm,
    "learned": partial(swarm, axes="learned"),
    "polished": partial(swarm, axes="learned", polish=True),
    "scipy-de": evolution,
    "cma-es": cma_es,
}


def share(optimise: Optimiser, function: int, instance: int, size: int) -> float:
    trial = Trial(function, instance, size)
    with suppress(Finished):
        optimise(trial, instance)
    return float((trial.error <= TARGETS).mean())


def shares(name: str, instance: int, size: int, folder: Path | None) -> list[float]:
    """On each function."""
    file = folder and folder / f"{name}-{size}d-{instance}.json"
    if file and file.exists():
        return json.loads(file.read_text())
    found = [share(OPTIMISERS[name], function, instance, size) for function in range(1, 25)]
    if file:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_text(json.dumps(found))
    return found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--dimensions", type=int, nargs="+", default=[2, 10, 20])
    parser.add_argument("--instances", type=int, nargs="+", default=[1, 2, 3, 4, 5])
    parser.add_argument("--only", nargs="+", choices=OPTIMISERS, default=list(OPTIMISERS))
    parser.add_argument("--keep", type=Path, help="a folder that keeps results between runs")
    asked = parser.parse_args()
    for size in asked.dimensions:
        rows = []
        for name in asked.only:
            table = np.array([shares(name, i, size, asked.keep) for i in asked.instances])
            parts = [table, *(table[:, start:end] for start, end in GROUPS.values())]
            rows.append([name, *(f"{part.mean():.2f}" for part in parts)])
        print_table([f"{size} dimensions", "all 24", *GROUPS], rows)


if __name__ == "__main__":
    main()
