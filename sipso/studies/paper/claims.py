"""The paper's eleven claims, each put to the recomputed results by a stated criterion."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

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
_ALL_ALGORITHMS = ",".join(("sipso", *RIVALS))


@dataclass(frozen=True)
class Verdict:
    claim: str
    criterion: str
    evidence: pd.DataFrame  # a row a check; its last column, `met`, says how the check went
    see: tuple[str, dict[str, str]]  # a page and its settings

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


def ranks(table: pd.DataFrame, contender: str) -> "pd.Series[int]":
    """Among the six rivals. Equals share the better rank, and no success at all ranks last."""
    field = significant(table[[contender, *_RIVALS]]).fillna(np.inf)
    return field.rank(axis=1, method="min")[contender].astype(int)


def _success(results: Results) -> pd.DataFrame:
    found, claimed = 100 * results.table("success")[BEST_KC], np.array([100] * 7 + [99])
    kc = list(results.best_kc.values())
    return _by_function(best_kc=kc, claimed_percent=claimed, found=found, met=found >= claimed)


def _ranked(column: str, contender: str, claimed: list[int]) -> Callable[[Results], pd.DataFrame]:
    def evidence(results: Results) -> pd.DataFrame:
        found = ranks(results.table(column), contender)
        value = results.table("quality" if column == "loss" else column)[contender]
        return _by_function(value=value, claimed_rank=claimed, found=found, met=found <= claimed)

    return evidence


def _fastest(results: Results) -> pd.DataFrame:
    speed = results.table("speed")[[BEST_KC, *_RIVALS]].fillna(np.inf)
    claimed = ["GFIPSO" if at in (4, 5, 7) else "SFIPSO" for at in range(1, 9)]
    own = np.array([speed.at[function, name] for function, name in zip(speed.index, claimed)])
    least = speed.min(axis=1)
    return _by_function(
        claimed=claimed,
        its_steps=own,
        found=speed.idxmin(axis=1),
        fewest_steps=least,
        met=np.isfinite(own) & (own == least),
    )


def _extremes(results: Results) -> pd.DataFrame:
    loss, quality = significant(results.table("loss")).fillna(np.inf), results.table("quality")
    claimed = ["SFIPSO" if at in (5, 7) else "SFPSO" for at in range(1, 9)]
    wins = [loss["SFPSO"] < loss["SFIPSO"], loss["SFIPSO"] < loss["SFPSO"]]
    found = np.select(wins, ["SFPSO", "SFIPSO"], "tie")
    ends = {name: quality[name] for name in ("SFIPSO", "SFPSO")}
    return _by_function(**ends, claimed_better=claimed, found=found, met=found == claimed)


def _between(results: Results) -> pd.DataFrame:
    loss, quality = significant(results.table("loss")).fillna(np.inf), results.table("quality")
    met = np.isfinite(loss[BEST_KC]) & (loss[BEST_KC] <= loss[["SFIPSO", "SFPSO"]].min(axis=1))
    table = _by_function(
        SFIPSO=quality["SFIPSO"], at_best_kc=quality[BEST_KC], SFPSO=quality["SFPSO"], met=met
    )
    return table.drop(BENCHMARKS["griewank10"].label)


def _hubs_and_steps(results: Results) -> pd.DataFrame:
    speed = results.table("speed")[list(KC_COLUMNS)].to_numpy()
    tests = []
    for row in speed:
        known = np.flatnonzero(~np.isnan(row))
        enough = len(set(row[known])) > 2
        tests.append(tuple(stats.spearmanr(known, row[known])) if enough else (np.nan, np.nan))
    rho, p = np.array(tests).T
    ends = {"steps_with_all_hubs": speed[:, 0], "with_none": speed[:, -1]}
    return _by_function(**ends, rho=rho, p=p, met=(rho > 0) & (p < LEVEL))


def _patterns(results: Results) -> pd.DataFrame:
    """What claims 9 and 10 describe, as ratios that should each pass a mark."""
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
    return pd.DataFrame([row[1:] for row in rows], [row[0] for row in rows], ["found", "met"])


def _trapped(results: Results) -> pd.DataFrame:
    f1, at = _patterns(results).iloc[0], results.trait("trapped")["sfipso"].iloc[0]
    sigma = results.trait("diversity")["sfipso"].iloc[0]
    return _checks(
        ("SFIPSO's best stops halving, between iterations 75 and 300", at, 75 <= at <= 300),
        ("SFIPSO's σ at iteration 1,000 is under 1e−6", sigma, sigma < 1e-6),
        ("The others' σ is over 1,000 times that", f1["diversity"], f1["diversity"] > 1000),
        ("The next best final F_mean, divided by SIPSO's, is over 1", f1["mean"], f1["mean"] > 1),
    )


def _roles(results: Results) -> pd.DataFrame:
    rises, jitter = (
        results.trait("hub_rises")["sipso"].iloc[0],
        _patterns(results)["jitter"].iloc[0],
    )
    return _checks(
        ("F(14) rises in under 1% of the iterations (percent)", 100 * rises, rises < 0.01),
        ("F(2) jitters over twice as much as F(14)", jitter, jitter > 2),
    )


def _elsewhere(results: Results) -> pd.DataFrame:
    found = _patterns(results)
    met = (found["diversity"] > 1000) & (found["mean"] > 1) & (found["jitter"] > 2)
    ratios = {"σ_ratio": found["diversity"], "mean_ratio": found["mean"]}
    return _by_function(**ratios, jitter_ratio=found["jitter"], met=met).iloc[1:]


def _compare(functions: str) -> tuple[str, dict[str, str]]:
    return "compare", {"functions": functions, "algorithms": _ALL_ALGORITHMS, "iterations": "5000"}


def _explore(function: str) -> tuple[str, dict[str, str]]:
    return "explore", {"function": function, "iterations": "5000"}


# fmt: off
_CLAIMS = (
    ("At its best kc, SIPSO succeeds in every run on f1–f7, and in 99% on f8.",
     "The success rate is at least the claimed one.", _success, _explore("ackley")),
    ("Its quality ranks 2, 1, 1, 1, 2, 2, 3, 2 on f1…f8.",
     "Its rank at the best kc among the six rivals is the claimed one or better.",
     _ranked("loss", BEST_KC, [2, 1, 1, 1, 2, 2, 3, 2]), _compare("rosenbrock,sphere")),
    ("At one fixed kc, its quality is in the top three everywhere.",
     "At kc = 5, the paper's example, it ranks third or better. The paper's own value is lost.",
     _ranked("loss", FIXED_KC, [3] * 8), _compare("rosenbrock,griewank")),
    ("Its speed ranks 2, 2, 2, 3, 4, 2, 3, 2.",
     "Its rank in mean steps at the best kc is the claimed one or better.",
     _ranked("speed", BEST_KC, [2, 2, 2, 3, 4, 2, 3, 2]), _compare("sphere,rastrigin")),
    ("SFIPSO is fastest on f1, f2, f3, f6 and f8, and GFIPSO on f4, f5 and f7.",
     "The named algorithm has the fewest mean steps over its successful runs.",
     _fastest, _compare("rosenbrock,quartic")),
    ("SFPSO beats SFIPSO in quality, except on f5 and f7.",
     "The named one has the lower mean final value over its successful runs.",
     _extremes, _explore("rastrigin")),
    ("A kc between the extremes gives the best quality on all but f7.",
     "The best kc is at least as good as both SFIPSO and SFPSO.",
     _between, _explore("schwefel222")),
    ("More fully informed particles mean fewer steps.",
     "Mean steps rise with kc: Spearman's rho is positive, with p under 0.05.",
     _hubs_and_steps, _explore("sphere")),
    ("On f1, SFIPSO is trapped near iteration 150 and its diversity collapses. SFPSO and SIPSO "
     "keep theirs, and SIPSO ends with the best mean fitness.",
     "Four checks on medians over the runs.", _trapped, ("race", {"iterations": "5000"})),
    ("In SIPSO the hubs' F(k) falls monotonically, while the non-hubs' oscillates.",
     "On f1 at kc = 5, over iterations 50 to 1,000. Jitter is the mean of |Δ log₁₀ F(k)|, "
     "and a rise is more than one part in 10⁹.",
     _roles, ("playground", {"function": "rosenbrock", "kc": "5"})),
    ("Claims 9 and 10 hold alike on the other functions.",
     "The three ratios that claims 9 and 10 check pass the same marks: 1,000, 1 and 2.",
     _elsewhere, ("race", {"function": "rastrigin"})),
)
# fmt: on


@lru_cache(maxsize=2)  # one for each wall rule
def verdicts(results: Results) -> list[Verdict]:
    return [Verdict(claim, rule, check(results), see) for claim, rule, check, see in _CLAIMS]
