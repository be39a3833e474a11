"""Users' rules beside the same rule in a bare NumPy loop, on one core at the paper's size."""

from collections.abc import Callable
from functools import partial
from types import SimpleNamespace
from typing import Any

import numpy as np

import sipso
from benchmarks.common import best_times, print_machine, print_table, use_one_core
from sipso.engine.typed.examples import EXAMPLES
from sipso.problems.catalog import benchmark
from sipso.runs.settings import Settings

N, D, T = 50, 30, 1000
Rule = Callable[[Any], np.ndarray]
FUNCTIONS = {
    "sphere": lambda x: (x * x).sum(axis=1),
    "rastrigin": lambda x: (x * x - 10 * np.cos(2 * np.pi * x) + 10).sum(axis=1),
}


def textbook(swarm: Any) -> np.ndarray:
    x = swarm.positions
    r1, r2 = swarm.rng.random((2, N, D))
    pulls = 1.49609 * r1 * (swarm.own_bests - x) + 1.49609 * r2 * (swarm.best_position - x)
    return x + 0.7298 * swarm.velocities + pulls


def bare_bones(swarm: Any) -> np.ndarray:
    own, best = swarm.own_bests, swarm.best_position
    return swarm.rng.normal((own + best) / 2, abs(own - best))


def bare_loop(rule: Rule, function: str, seed: int) -> None:
    """No more than the rule needs: the box, the last step and the bests."""
    value, (low, high), rng = (
        FUNCTIONS[function],
        benchmark(function).box,
        np.random.default_rng(seed),
    )
    x = rng.uniform(low, high, (N, D))
    swarm = SimpleNamespace(positions=x, velocities=0 * x, own_bests=x.copy(), rng=rng)
    least = value(x)
    for _ in range(T):
        swarm.best_position = swarm.own_bests[least.argmin()]
        x = rule(swarm).clip(low, high)
        swarm.velocities, swarm.positions = x - swarm.positions, x
        values = value(x)
        better = values < least
        swarm.own_bests[better], least[better] = x[better], values[better]


def in_python(rule: Rule, function: str, seed: int) -> None:
    sipso.Swarm(function, algorithm=rule, seed=seed).step(T)


def typed(text: str, function: str, seed: int) -> None:
    run = Settings.read({"algorithm": "own", "rule": text, "function": function, "seed": seed})
    run.fly(run.launch(), T)


def main() -> None:
    use_one_core()
    print_machine()
    rows = []
    for rule, title in ((textbook, "The textbook's"), (bare_bones, "Bare bones")):
        for function in FUNCTIONS:
            jobs = {
                "bare": partial(bare_loop, rule, function),
                "python": partial(in_python, rule, function),
                "typed": partial(typed, EXAMPLES[title], function),
            }
            bare, *ours = best_times(jobs, 15).values()
            rows.append(
                [title, function, f"{bare * 1e3:.0f} ms", *(f"{t / bare:.2f}" for t in ours)]
            )
    print_table(["rule", "function", "bare loop", "in Python ÷ that", "typed ÷ that"], rows)


if __name__ == "__main__":
    main()
