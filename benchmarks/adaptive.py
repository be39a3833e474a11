"""Adaptive kc beside every fixed kc and two ramps, on seeds that it was not tuned on."""

import numpy as np
from scipy import stats

from benchmarks.common import print_table
from sipso.problems.catalog import PAPER_FUNCTIONS
from sipso.runs.settings import Settings
from sipso.slices import cores
from sipso.studies.execute import on_threads
from sipso.studies.statistics import holm

SEEDS = range(1, 51)  # the rule and the quick ramp were chosen on 1000 to 1023
FLOOR = 1e-8


def ramp(pace: int) -> dict[str, object]:
    return {"kc": 2, "switch": [(pace * (kc - 2), kc) for kc in range(3, 15)]}


RIVALS = {
    "adaptive": {"kc": "adaptive"},
    "ramp, one up every 50 iterations": ramp(50),
    "ramp over the whole run": ramp(385),
    **{f"kc = {kc}": {"kc": kc} for kc in range(1, 15)},
}


def main() -> None:
    problems = [{"function": f, "shifted": s} for f in PAPER_FUNCTIONS for s in (False, True)]
    runs = [
        Settings.read({"iterations": 5000, "seed": seed} | rival | problem)
        for rival in RIVALS.values()
        for problem in problems
        for seed in SEEDS
    ]
    found = {outcome.settings: outcome for outcome in on_threads(runs, cores())}
    shape = (len(RIVALS), len(problems), len(SEEDS))
    errors = np.reshape([max(found[run].best_value, FLOOR) for run in runs], shape)
    won = np.reshape([found[run].steps_to_goal is not None for run in runs], shape)
    ranks = stats.rankdata(errors, axis=0).mean(axis=1)  # a seed's mean: seeds are independent
    p = holm([stats.wilcoxon(ranks[0], other).pvalue for other in ranks[1:]])
    rows = zip(RIVALS, ranks.mean(axis=1), won.mean(axis=(1, 2)), ["", *(f"{v:.1g}" for v in p)])
    print_table(
        ["setting", "mean rank", "success", "p against adaptive"],
        [[name, f"{rank:.2f}", f"{success:.1%}", p] for name, rank, success, p in rows],
    )


if __name__ == "__main__":
    main()
