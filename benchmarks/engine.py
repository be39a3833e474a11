"""The engine beside pygmo and pyswarms on one core, and how its time grows."""

import contextlib
import tempfile
from functools import partial
from typing import Any

import numpy as np
import pygmo

import sipso
from benchmarks.common import best_times, print_machine, print_table, use_one_core
from sipso.problems.catalog import benchmark

N, D, T = 50, 30, 5000


def ours(function: str, algorithm: str, seed: int, steps: int = T, **options: Any) -> None:
    sipso.Swarm(function, algorithm=algorithm, seed=seed, **options).step(steps)


def with_pygmo(function: str, variant: int, topology: int, seed: int) -> None:
    population = pygmo.population(pygmo.problem(getattr(pygmo, function)(D)), N, seed=seed)
    pso = pygmo.pso(gen=T, variant=variant, neighb_type=topology, neighb_param=2, seed=seed)
    pygmo.algorithm(pso).evolve(population)


def with_pyswarms(objective: Any, half_width: float, seed: int) -> None:
    import pyswarms

    np.random.seed(seed)  # noqa: NPY002 - pyswarms draws from the global state
    high = np.full(D, half_width)
    options = {"w": 0.7298, "c1": 1.49609, "c2": 1.49609}
    swarm = pyswarms.single.GlobalBestPSO(N, D, options, bounds=(-high, high))
    swarm.optimize(objective, T, verbose=False)


def beside_peers() -> None:
    from pyswarms.utils.functions import single_obj

    rows = []
    for name in ("rosenbrock", "rastrigin", "ackley"):
        jobs = {a: partial(ours, name, a) for a in ("gpso", "lpso", "gfipso", "sipso")}
        jobs |= {
            "gbest": partial(with_pygmo, name, 5, 1),
            "lbest": partial(with_pygmo, name, 5, 2),
            "fips": partial(with_pygmo, name, 6, 1),
            "pyswarms": partial(
                with_pyswarms, getattr(single_obj, name), benchmark(name).half_width
            ),
        }
        t = best_times(jobs, 3)
        pairs = [("gbest", "gpso"), ("lbest", "lpso"), ("fips", "gfipso"), ("pyswarms", "gpso")]
        ratios = [f"{t[peer] / t[own]:.1f}×" for peer, own in pairs]
        rows.append([name, f"{t['gpso'] * 1e3:.0f} ms", *ratios, f"{t['sipso'] / t['lpso']:.2f}"])
    header = ["function", "GPSO", "GPSO over pygmo", "LPSO over pygmo", "GFIPSO over pygmo"]
    print_table([*header, "GPSO over pyswarms", "SIPSO time ÷ LPSO"], rows)


def growth() -> None:
    rows = []
    for name in ("rosenbrock", "sphere", "rastrigin"):
        run = partial(ours, name, "sipso")
        jobs = {
            "base": run,
            "particles": partial(run, particles=10 * N),
            "dimensions": partial(run, dimensions=10 * D),
            "iterations": partial(run, steps=10 * T),
        }
        t = best_times(jobs, 3)
        rows.append([name, *(f"{t[job] / t['base']:.1f}×" for job in list(jobs)[1:])])
    print_table(["time at ten times the", "particles", "dimensions", "iterations"], rows)


def minimize_beside_pyswarms() -> None:
    def own(seed: int) -> None:
        bounds = [(-100, 100)] * D
        sipso.minimize(lambda x: (x * x).sum(0), bounds, maxiter=T, vectorized=True, seed=seed)

    t = best_times({"own": own, "peer": partial(with_pyswarms, lambda x: (x * x).sum(1), 100)}, 3)
    row = [f"{t['own'] * 1e3:.0f} ms", f"{t['peer'] / t['own']:.1f}×"]
    print_table(["minimize, vectorized sphere", "over pyswarms"], [row])


if __name__ == "__main__":
    use_one_core()
    print_machine()
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):  # pyswarms logs there
        beside_peers()
        growth()
        minimize_beside_pyswarms()
