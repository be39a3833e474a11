"""Does kc = auto carry over to other networks? python -m benchmarks.auto [--runs 20]

Each of the paper's functions is shifted, and flown on eight networks until it reaches its goal.
"""

import argparse
import time
from collections import defaultdict
from functools import cache

import numpy as np

from sipso.engine.algorithms import ADAPTIVE, AUTO, DEFAULT_KC
from sipso.runs.settings import Settings
from sipso.studies.plan import Study
from sipso.views.player.score import trials

FUNCTIONS = [f"f{number}" for number in range(1, 9)]
SHARED = {"shifted": True, "iterations": 1500, "seed": 7001}  # these seeds did not choose the rule
NETWORKS = {
    "scale-free, 50 nodes, 2 attachments": {},
    "… 40 nodes, 3": {"particles": 40, "attachments": 3},
    "… 60 nodes, 6": {"particles": 60, "attachments": 6},
    "… 80 nodes, 1 (a tree)": {"particles": 80, "attachments": 1},
    "random, 50 nodes": {"network": "random"},
    "small-world, 50 nodes": {"network": "small-world"},
    "karate club": {"network": "karate"},
    "Les Misérables": {"network": "les-miserables"},
}
SHARES = {"all hubs": 1, "¾": 0.75, "auto (½)": 0.5, "¼": 0.25, "no hubs": 0}


def thresholds(run: Settings) -> dict[str, int | str]:
    """Each column's kc: the lowest at which the hubs hold at most its share, and two rivals."""
    network = run.make_network()
    low, high = network.kc_range
    found = {
        name: next(kc for kc in range(low, high + 1) if network.hub_share(kc) <= share)
        for name, share in SHARES.items()
    }
    assert found["auto (½)"] == run.resolved().kc
    return found | {f"kc = {DEFAULT_KC}": min(max(DEFAULT_KC, low), high), ADAPTIVE: ADAPTIVE}


@cache  # columns often mean the same swarm
def steps_to_goal(run: Settings) -> float:
    return float(trials(run, range(run.seed, run.seed + 1)).steps[0])


def expected_iterations(steps: np.ndarray) -> float:
    """All iterations that were spent, for each run that reached the goal."""
    return np.minimum(steps, SHARED["iterations"]).sum() / max(1, np.isfinite(steps).sum())


def line(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=20, help="seeds for each function and network")
    runs, everywhere = parser.parse_args().runs, defaultdict(list)
    for at, (title, settings) in enumerate(NETWORKS.items()):
        steps, chosen = defaultdict(list), []
        for run in Study.plan(SHARED | settings, FUNCTIONS, [("sipso", AUTO)], runs):
            chosen.append(run.resolved().kc)
            for name, kc in thresholds(run).items():
                steps[name].append(steps_to_goal(run.changed(kc=kc)))
                everywhere[name].append(steps[name][-1])
        if not at:
            line("runs at the goal, in %", *steps, "auto chose")
        rates = (f"{100 * np.isfinite(column).mean():.0f}" for column in steps.values())
        line(title, *rates, "–".join(map(str, sorted({min(chosen), max(chosen)}))))
    columns = [np.array(column) for column in everywhere.values()]
    line("all eight", *(f"{100 * np.isfinite(column).mean():.0f}" for column in columns), "")
    line("expected iterations", *(f"{expected_iterations(column):,.0f}" for column in columns), "")
    print(f"{steps_to_goal.cache_info().currsize:,} runs in {time.process_time():.0f} s")


if __name__ == "__main__":
    main()
