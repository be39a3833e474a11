"""The case that decided a claim: where to see it, and what lies behind its figure."""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from sipso.runs.settings import contender_label
from sipso.studies.paper.claims import Verdict, alike, roles, trapped
from sipso.studies.paper.protocol import INNER_KC, RIVALS
from sipso.studies.paper.results import Results, significant

Address = tuple[str, dict[str, str]]  # a page and its settings


class SlowRun(NamedTuple):
    seed: int
    value: float
    others: float  # the mean of the other successful runs
    median: float  # of all the runs


def run_address(results: Results, verdict: Verdict, seed: int) -> dict[str, str]:
    """The query parameters for one run of the claim's SIPSO on the deciding function."""
    run = {"function": verdict.function, "kc": verdict.kc, "iterations": results.iterations}
    return {name: str(word) for name, word in (run | {"seed": seed}).items()}


@lru_cache(maxsize=16)
def case_address(results: Results, verdict: Verdict) -> Address:
    """The address of the study that decided a claim or, for a claim on dynamics, of one run."""
    source, reported = verdict.source, results.protocol.reported
    study = run_address(results, verdict, reported.seeds[0]) | {"runs": str(reported.runs)}
    if source.startswith("Table"):
        return "compare", study | {"algorithms": ",".join(("sipso", *RIVALS))}
    if source in ("Figure 2", "Figure 3"):
        return "explore", study

    def outcomes(some: Results) -> list[bool]:
        if verdict.deciding == verdict.label:
            return list(alike(some).loc[verdict.function] > 0)
        return list((trapped if source == "Figure 4" else roles)(some)["met"])

    run = run_address(results, verdict, _typical_seed(results, outcomes))
    return "race" if source == "Figure 4" else "playground", run


def _typical_seed(results: Results, outcomes: Callable[[Results], list[bool]]) -> int:
    """The first seed whose run passes and fails the same checks as the medians of all runs."""
    seeds, usual = results.protocol.dynamics.seeds, outcomes(results)
    agreeing = (s for at, s in enumerate(seeds) if outcomes(results.of_one_run(at)) == usual)
    return next(agreeing, seeds[0])


def beating_both_ends(results: Results, function: str) -> list[int]:
    """The thresholds whose quality is better than SFIPSO's and SFPSO's."""
    loss = significant(results.table("loss").loc[function]).fillna(np.inf)
    ends = min(loss["SFIPSO"], loss["SFPSO"])
    return [kc for kc in INNER_KC if loss[contender_label("sipso", kc)] < ends]


@lru_cache(maxsize=8)
def slow_run(results: Results, function: str) -> SlowRun | None:
    """The run at the best kc that alone makes the mean ten times larger, if there is one."""
    runs, label = results.runs("reported"), contender_label("sipso", results.best_kc[function])
    own = runs[(runs["function"] == function) & (runs["contender"] == label)]
    values = own[own["steps_to_goal"].notna()].set_index("seed")["best_value"].sort_values()
    others = values.iloc[:-1].mean()
    if not values.mean() > 10 * others:
        return None
    return SlowRun(int(values.index[-1]), values.iloc[-1], others, own["best_value"].median())
