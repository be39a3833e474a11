"""The studies behind the paper's figures and tables."""

from functools import lru_cache
from typing import NamedTuple

from sipso.engine.algorithms import ADAPTIVE, DEFAULT_KC
from sipso.problems.catalog import PAPER_FUNCTIONS
from sipso.studies.plan import Study, contenders

RUNS, ITERATIONS = 100, 5000
RIVALS = ("gpso", "lpso", "sfpso", "gfipso", "sfipso", "slpso")
INNER_KC = range(2, 14)  # kc = 1 is SFIPSO, and kc = 14 is SFPSO
SCALE_FREE = ("sfipso", "sipso", "sfpso")
CITATION = (
    "Gao, Du and Yan, “Selectively-informed particle swarm optimization”, "
    "Scientific Reports 5:9295 (2015), doi:10.1038/srep09295, CC BY 4.0"
)


class Protocol(NamedTuple):
    reported: Study
    tuning: Study  # picks each function's best kc, on seeds of its own
    neighbours_only: Study  # the other reading: include_self=False
    dynamics: Study
    placement: Study  # our control; the hubs' runs and nobody's are among the reported
    # All that the claims rest on, with the other wall rule. SLPSO keeps its own, and its runs.
    bounce_reported: Study
    bounce_tuning: Study
    bounce_dynamics: Study


@lru_cache(maxsize=4)
def protocol(runs: int, iterations: int) -> Protocol:
    def study(algorithms: tuple[str, ...], kcs: list[int | str], **shared: object) -> Study:
        shared["iterations"] = iterations
        return Study.plan(shared, PAPER_FUNCTIONS, contenders(algorithms, kcs), runs)

    tuning_seed = 1 + max(1000, runs)
    return Protocol(
        study((*RIVALS, "lfipso", "sipso"), [*INNER_KC, ADAPTIVE]),
        study(("sipso",), [*INNER_KC], seed=tuning_seed),
        study((*RIVALS[:-1], "sipso"), [DEFAULT_KC], include_self=False),
        study(SCALE_FREE, [DEFAULT_KC]),
        study(("sipso:informed=random", "sipso:informed=least-linked"), [DEFAULT_KC]),
        study((*RIVALS[:-1], "sipso"), [*INNER_KC], walls="bounce"),
        study(("sipso",), [*INNER_KC], seed=tuning_seed, walls="bounce"),
        study(SCALE_FREE, [DEFAULT_KC], walls="bounce"),
    )
