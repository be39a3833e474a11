"""The same claims and criteria under another wall rule, to see if a verdict depends on it."""

from functools import lru_cache
from typing import NamedTuple

import pandas as pd
from scipy import stats

from sipso.studies.paper.claims import FIXED_KC, Verdict, verdicts
from sipso.studies.paper.results import Results
from sipso.studies.statistics import holm

COMPARED = ("GPSO", "LPSO", "SFPSO", "GFIPSO", "SFIPSO", FIXED_KC)


class Trial(NamedTuple):
    stop: Verdict
    bounce: Verdict

    @property
    def survives(self) -> bool:
        return self.stop.outcome == self.bounce.outcome

    @property
    def turned(self) -> list[str]:
        """The checks that are met under only one of the two wall rules."""
        met = self.stop.evidence["met"]
        return list(met.index[met != self.bounce.evidence["met"]])


def trials(results: Results) -> list[Trial]:
    return list(map(Trial, verdicts(results), verdicts(results.bounce)))


@lru_cache(maxsize=1)
def successes(results: Results) -> pd.DataFrame:
    """Each contender's successes on all functions under both rules, and whether they differ.

    A seed's runs on the eight functions share their draws, so the sign test counts seeds.
    """
    stop, bounce = (
        each.runs("reported").groupby(["seed", "contender"])["steps_to_goal"].count().unstack()
        for each in (results, results.bounce)
    )
    stop, bounce = stop[list(COMPARED)], bounce[list(COMPARED)]
    counts = zip((bounce > stop).sum(), (bounce != stop).sum())
    p = [stats.binomtest(up, moved).pvalue if moved else 1.0 for up, moved in counts]
    return pd.DataFrame({"stop": stop.sum(), "bounce": bounce.sum(), "p_holm": holm(p)})
