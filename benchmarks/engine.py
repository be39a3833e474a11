"""The engine beside pygmo, pyswarms and the last release on one core, and how its time grows.

It is compiled for this processor and, if that has AVX-512, for AVX2 too, which most people have.
"""

import contextlib
import tempfile
import time
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
import pygmo

from benchmarks.builds import AVX2, Build, built
from benchmarks.common import ROOT, last_release, print_machine, print_table, use_one_core
from sipso.problems.catalog import benchmark

N, D, T = 50, 30, 5000
FUNCTIONS, ALGORITHMS = ("rosenbrock", "rastrigin", "ackley"), ("gpso", "lpso", "gfipso", "sipso")
PYGMO = {"gpso": (5, 1), "lpso": (5, 2), "gfipso": (6, 1)}  # its variant and topology
Job = Callable[[int], float]  # a seed → seconds of processor time


def least_times(jobs: Mapping[Any, Job], turns: int) -> dict[Any, float]:
    """Interleaved, so that all share any noise."""
    times = [{name: job(seed) for name, job in jobs.items()} for seed in range(turns)]
    return {name: min(turn[name] for turn in times) for name in jobs}


def ours(build: Build, function: str, algorithm: str, steps: int = T, **options: Any) -> Job:
    options |= {"function": function, "algorithm": algorithm, "steps": steps}
    return partial(build.seconds, "swarm", **options)


def our_minimize(build: Build, **options: Any) -> Job:
    return partial(build.seconds, "minimize", steps=T, dimensions=D, **options)


def peer(run: Callable[..., None], *arguments: Any) -> Job:
    def seconds(seed: int) -> float:
        start = time.process_time()
        run(*arguments, seed)
        return time.process_time() - start

    return seconds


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


def beside_peers(builds: list[Build]) -> None:
    from pyswarms.utils.functions import single_obj

    rows = []
    for name in FUNCTIONS:
        jobs: dict[Any, Job] = {}
        for a in ALGORITHMS:
            jobs |= {(build, a): ours(build, name, a) for build in builds}
            jobs |= {a: peer(with_pygmo, name, *PYGMO[a])} if a in PYGMO else {}
        half_width = benchmark(name).box[1]
        jobs["pyswarms"] = peer(with_pyswarms, getattr(single_obj, name), half_width)
        t = least_times(jobs, 5)
        for build in builds:
            gpso, roles = t[build, "gpso"], t[build, "sipso"] / t[build, "lpso"]
            ratios = [*(t[a] / t[build, a] for a in PYGMO), t["pyswarms"] / gpso]
            cells = [f"{gpso * 1e3:.0f} ms", *(f"{ratio:.1f}×" for ratio in ratios), f"{roles:.2f}"]
            rows.append([build.vectors, name, *cells])
    header = ["compiled for", "function", "GPSO", *(f"{a.upper()} over pygmo" for a in PYGMO)]
    print_table([*header, "GPSO over pyswarms", "SIPSO time ÷ LPSO"], sorted(rows))


def beside_release(builds: list[Build], releases: list[Build]) -> None:
    def share(job: Callable[[Build], Job], pair: tuple[Build, Build]) -> str:
        now, before = least_times({build: job(build) for build in pair}, 9).values()
        return f"{now / before:.2f}"

    rows, pairs = [], list(zip(builds, releases))
    for pair in pairs:
        for name in FUNCTIONS:
            jobs = [partial(ours, function=name, algorithm=a) for a in ALGORITHMS]
            rows.append([pair[0].vectors, name, *(share(job, pair) for job in jobs)])
    print_table(["time ÷ the last release's", "function", *map(str.upper, ALGORITHMS)], rows)
    sized = partial(ours, function="rosenbrock", algorithm="sipso")
    others: dict[str, Callable[[Build], Job]] = {
        f"SIPSO on rosenbrock, {d}-D": partial(sized, dimensions=d) for d in (2, 10, 300)
    }
    others["minimize, vectorized sphere"] = our_minimize
    rows = [[pair[0].vectors, *(share(job, pair) for job in others.values())] for pair in pairs]
    print_table(["time ÷ the last release's", *others], rows)


def growth(build: Build) -> None:
    rows = []
    for name in ("rosenbrock", "sphere", "rastrigin"):
        run = partial(ours, build, name, "sipso")
        jobs = [run(), run(particles=10 * N), run(dimensions=10 * D), run(steps=10 * T)]
        base, *larger = least_times(dict(enumerate(jobs)), 3).values()
        rows.append([name, *(f"{seconds / base:.1f}×" for seconds in larger)])
    print_table(["time at ten times the", "particles", "dimensions", "iterations"], rows)


def minimize_beside_pyswarms(build: Build) -> None:
    jobs = {"own": our_minimize(build), "peer": peer(with_pyswarms, lambda x: (x * x).sum(1), 100)}
    jobs["learned"] = our_minimize(build, axes="learned")
    jobs["restarts"] = our_minimize(build, axes="learned", maxfev=N * (T + 1))
    t = least_times(jobs, 4)
    names = {"own": "plain", "learned": "learned axes", "restarts": "learned axes and maxfev"}
    rows = [[name, f"{t[k] * 1e3:.0f} ms", f"{t['peer'] / t[k]:.1f}×"] for k, name in names.items()]
    print_table(["minimize, vectorized sphere", "time", "over pyswarms"], rows)


def main() -> None:
    use_one_core()
    print_machine()
    with contextlib.ExitStack() as stack:
        builds = [stack.enter_context(built(ROOT, {}))]
        targets = [{}, AVX2] if builds[0].vectors == "AVX-512" else [{}]
        builds += [stack.enter_context(built(ROOT, target)) for target in targets[1:]]
        releases = [stack.enter_context(built(last_release(), target)) for target in targets]
        if any(build.vectors != "AVX2" for build in builds[1:] + releases[1:]):
            raise SystemExit("What was compiled for AVX2 uses other registers.")
        folder = stack.enter_context(tempfile.TemporaryDirectory())
        stack.enter_context(contextlib.chdir(folder))  # pyswarms logs there
        beside_peers(builds)
        beside_release(builds, releases)
        growth(builds[0])
        minimize_beside_pyswarms(builds[0])


if __name__ == "__main__":
    main()
