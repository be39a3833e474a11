"""The paper's eleven claims, each put to the recomputed results by a stated criterion.

A check gives a table with a row for each case. Its column `met` says how the case went, and
`margin` how clearly: the lowest is the worst miss or, if there is none, the closest call.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from sipso.engine.algorithms import DEFAULT_KC
from sipso.problems.catalog import BENCHMARKS, PAPER_FUNCTIONS
from sipso.runs.settings import contender_label
from sipso.studies.paper.protocol import INNER_KC, RIVALS
from sipso.studies.paper.results import BEST_KC, Results, significant
from sipso.studies.statistics import LEVEL

FIXED_KC = contender_label("sipso", DEFAULT_KC)
KC_COLUMNS = ("SFIPSO", *(contender_label("sipso", kc) for kc in INNER_KC), "SFPSO")
_RIVALS = [name.upper() for name in RIVALS]
_FUNCTIONS = {BENCHMARKS[name].label: name for name in PAPER_FUNCTIONS}
_MARKS = {"diversity": 1000, "mean": 1, "jitter": 2}  # for the ratios of `_patterns`


@dataclass(frozen=True, eq=False)
class Verdict:
    claim: str
    criterion: str
    evidence: pd.DataFrame  # a row a check; its last column, `met`, says how the check went
    deciding: str  # the row that misses by most or, if all are met, comes closest to missing
    function: str  # that row's
    source: str  # the figure or table that shows it, like "Figure 2"
    contender: str  # the SIPSO that the claim is about
    kc: int  # its threshold on that function

    @property
    def label(self) -> str:
        return BENCHMARKS[self.function].label

    @property
    def outcome(self) -> str:
        share = self.evidence["met"].mean()
        return "holds" if share == 1 else "holds in part" if share >= 0.5 else "does not hold"

    @property
    def score(self) -> str:
        met = self.evidence["met"]
        return f"{self.outcome}, {met.sum()} of {len(met)}"


def _by_function(**columns: Any) -> pd.DataFrame:
    table = pd.DataFrame(columns, index=PAPER_FUNCTIONS)
    table.columns = [name.replace("_", " ") for name in columns]
    return table.rename(index=lambda name: BENCHMARKS[name].label)


def _lead(own: Any, other: Any) -> Any:
    """The powers of ten by which `own` is lower."""
    return np.log10(np.clip(other, 1e-300, 1e300)) - np.log10(np.clip(own, 1e-300, 1e300))


def ranks(table: pd.DataFrame, contender: str) -> "pd.Series[int]":
    """A contender's rank among the six rivals. Ties share the better rank; no success is last."""
    field = significant(table[[contender, *_RIVALS]]).fillna(np.inf)
    return field.rank(axis=1, method="min")[contender].astype(int)


def _success(results: Results) -> pd.DataFrame:
    found, claimed = 100 * results.table("success")[BEST_KC], np.array([100] * 7 + [99])
    kc = list(results.best_kc.values())
    met, margin = found >= claimed, found - claimed
    return _by_function(best_kc=kc, claimed_percent=claimed, found=found, met=met, margin=margin)


def _ranked(column: str, contender: str, claimed: list[int]) -> Callable[[Results], pd.DataFrame]:
    def evidence(results: Results) -> pd.DataFrame:
        found = ranks(results.table(column), contender)
        value = results.table("quality" if column == "loss" else column)[contender]
        met, margin = found <= claimed, claimed - found
        return _by_function(value=value, claimed_rank=claimed, found=found, met=met, margin=margin)

    return evidence


def _fastest(results: Results) -> pd.DataFrame:
    speed = results.table("speed")[[BEST_KC, *_RIVALS]].fillna(np.inf)
    claimed = ["GFIPSO" if at in (4, 5, 7) else "SFIPSO" for at in range(1, 9)]
    own = np.array([speed.at[function, name] for function, name in zip(speed.index, claimed)])
    least = speed.min(axis=1)
    others = [speed.loc[function].drop(name).min() for function, name in zip(speed.index, claimed)]
    return _by_function(
        claimed=claimed,
        its_steps=own,
        found=speed.idxmin(axis=1),
        fewest_steps=least,
        met=np.isfinite(own) & (own == least),
        margin=_lead(own, others),
    )


def _extremes(results: Results) -> pd.DataFrame:
    loss, quality = significant(results.table("loss")).fillna(np.inf), results.table("quality")
    claimed = ["SFIPSO" if at in (5, 7) else "SFPSO" for at in range(1, 9)]
    wins = [loss["SFPSO"] < loss["SFIPSO"], loss["SFIPSO"] < loss["SFPSO"]]
    found = np.select(wins, ["SFPSO", "SFIPSO"], "tie")
    ends = {name: quality[name] for name in ("SFIPSO", "SFPSO")}
    margin = _lead(loss["SFPSO"], loss["SFIPSO"]) * np.where(np.equal(claimed, "SFPSO"), 1, -1)
    met = found == claimed
    return _by_function(**ends, claimed_better=claimed, found=found, met=met, margin=margin)


def _between(results: Results) -> pd.DataFrame:
    loss, quality = significant(results.table("loss")).fillna(np.inf), results.table("quality")
    ends = loss[["SFIPSO", "SFPSO"]].min(axis=1)
    table = _by_function(
        SFIPSO=quality["SFIPSO"],
        best_kc=list(results.best_kc.values()),
        at_best_kc=quality[BEST_KC],
        SFPSO=quality["SFPSO"],
        met=np.isfinite(loss[BEST_KC]) & (loss[BEST_KC] <= ends),
        margin=_lead(loss[BEST_KC], ends),
    )
    return table.drop(BENCHMARKS["griewank10"].label)


def trend(values: Any) -> tuple[float, float]:
    """Spearman's rho of the known values against their places, and its p."""
    known = np.flatnonzero(~np.isnan(values))
    if len(set(values[known])) <= 2:
        return np.nan, np.nan
    rho, p = stats.spearmanr(known, values[known])
    # SciPy's approximation gives 0 for a perfect order, but two of the n! orders are perfect.
    return rho, max(p, 2 / math.factorial(len(known)))


def _hubs_and_steps(results: Results) -> pd.DataFrame:
    speed = results.table("speed")[list(KC_COLUMNS)].to_numpy()
    rho, p = np.array(list(map(trend, speed))).T
    ends = {"steps_with_all_hubs": speed[:, 0], "with_none": speed[:, -1]}
    return _by_function(**ends, rho=rho, p=p, met=(rho > 0) & (p < LEVEL), margin=rho)


def _patterns(results: Results) -> pd.DataFrame:
    """What claims 9 and 10 describe, as ratios that should each exceed a threshold."""
    sigma, final = results.trait("diversity"), results.trait("final_mean")
    jitter = results.trait("leaf_jitter")["sipso"] / results.trait("hub_jitter")["sipso"]
    return pd.DataFrame(
        {
            "diversity": sigma[["sipso", "sfpso"]].min(axis=1) / sigma["sfipso"],
            "mean": final[["sfipso", "sfpso"]].min(axis=1) / final["sipso"],
            "jitter": jitter,
        }
    )


def _checks(*rows: tuple[str, float, bool]) -> pd.DataFrame:
    """A table of checks. They have no common scale, so the first that fails decides."""
    table = pd.DataFrame([row[1:] for row in rows], [row[0] for row in rows], ["found", "met"])
    return table.assign(margin=0)


def trapped(results: Results) -> pd.DataFrame:
    f1, at = _patterns(results).iloc[0], results.trait("trapped")["sfipso"].iloc[0]
    sigma = results.trait("diversity")["sfipso"].iloc[0]
    return _checks(
        ("SFIPSO's best stops halving, between iterations 75 and 300", at, 75 <= at <= 300),
        ("SFIPSO's σ at iteration 1,000 is under 1e−6", sigma, sigma < 1e-6),
        ("The others' σ is over 1,000 times that", f1["diversity"], f1["diversity"] > 1000),
        ("The next best final F_mean, divided by SIPSO's, is over 1", f1["mean"], f1["mean"] > 1),
    )


def roles(results: Results) -> pd.DataFrame:
    rises, jitter = (
        results.trait("hub_rises")["sipso"].iloc[0],
        _patterns(results)["jitter"].iloc[0],
    )
    return _checks(
        ("F(14) rises in under 1% of the iterations (percent)", 100 * rises, rises < 0.01),
        ("F(2) jitters over twice as much as F(14)", jitter, jitter > 2),
    )


def alike(results: Results) -> pd.DataFrame:
    """For each function, the powers of ten by which each ratio exceeds its threshold."""
    found = _patterns(results)
    return pd.DataFrame({name: _lead(mark, found[name]) for name, mark in _MARKS.items()})


def _elsewhere(results: Results) -> pd.DataFrame:
    found, margin = _patterns(results), alike(results).min(axis=1, skipna=False)
    ratios = {"σ_ratio": found["diversity"], "mean_ratio": found["mean"]}
    table = _by_function(**ratios, jitter_ratio=found["jitter"], met=margin > 0, margin=margin)
    return table.iloc[1:]


class _Claim(NamedTuple):
    claim: str
    criterion: str
    check: Callable[[Results], pd.DataFrame]
    source: str
    contender: str = FIXED_KC

    def verdict(self, results: Results) -> Verdict:
        table = self.check(results)
        deciding = table.sort_values(["met", "margin"]).index[0]
        function = _FUNCTIONS.get(deciding, PAPER_FUNCTIONS[0])  # other rows are checks on f1
        kc = results.best_kc[function] if self.contender == BEST_KC else DEFAULT_KC
        return Verdict(
            self.claim, self.criterion, table.drop(columns="margin"), deciding, function,
            self.source, self.contender, kc,
        )  # fmt: skip


# fmt: off
_CLAIMS = (
    _Claim("At its best kc, SIPSO succeeds in every run on f1–f7, and in 99% on f8.",
           "The success rate is at least the claimed one.", _success, "Table 1", BEST_KC),
    _Claim("Its quality ranks 2, 1, 1, 1, 2, 2, 3, 2 on f1…f8.",
           "Its rank at the best kc among the six rivals is the claimed one or better.",
           _ranked("loss", BEST_KC, [2, 1, 1, 1, 2, 2, 3, 2]), "Table 2", BEST_KC),
    _Claim("At one fixed kc, its quality is in the top three everywhere.",
           "At kc = 5, the paper's example, it ranks third or better. The paper's own value is "
           "lost.", _ranked("loss", FIXED_KC, [3] * 8), "Table 2"),
    _Claim("Its speed ranks 2, 2, 2, 3, 4, 2, 3, 2.",
           "Its rank in mean steps at the best kc is the claimed one or better.",
           _ranked("speed", BEST_KC, [2, 2, 2, 3, 4, 2, 3, 2]), "Table 3", BEST_KC),
    _Claim("SFIPSO is fastest on f1, f2, f3, f6 and f8, and GFIPSO on f4, f5 and f7.",
           "The named algorithm has the fewest mean steps over its successful runs.",
           _fastest, "Table 3", BEST_KC),
    _Claim("SFPSO beats SFIPSO in quality, except on f5 and f7.",
           "The named one has the lower mean final value over its successful runs.",
           _extremes, "Figure 2"),
    _Claim("A kc between the extremes gives the best quality on all but f7.",
           "The best kc is at least as good as both SFIPSO and SFPSO.",
           _between, "Figure 2", BEST_KC),
    _Claim("More fully informed particles mean fewer steps.",
           "Mean steps rise with kc: Spearman's rho is positive, with p under 0.05.",
           _hubs_and_steps, "Figure 3"),
    _Claim("On f1, SFIPSO is trapped near iteration 150 and its diversity collapses. SFPSO and "
           "SIPSO keep theirs, and SIPSO ends with the best mean fitness.",
           "Four checks on medians over the runs.", trapped, "Figure 4"),
    _Claim("In SIPSO the hubs' F(k) falls monotonically, while the non-hubs' oscillates.",
           "On f1 at kc = 5, over iterations 50 to 1,000. Jitter is the mean of |Δ log₁₀ F(k)|, "
           "and a rise is more than one part in 10⁹.", roles, "Figure 5"),
    _Claim("Claims 9 and 10 hold alike on the other functions.",
           "The three ratios that claims 9 and 10 check pass the same marks: 1,000, 1 and 2.",
           _elsewhere, "Figure 4"),
)
# fmt: on


@lru_cache(maxsize=2)  # one for each wall rule
def verdicts(results: Results) -> list[Verdict]:
    return [claim.verdict(results) for claim in _CLAIMS]
