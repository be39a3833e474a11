"""What a table of runs says: criteria, intervals and paired tests."""

import math
from functools import lru_cache
from itertools import count
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from sipso.numerics.jit import Floats
from sipso.problems.benchmark import Benchmark
from sipso.problems.catalog import BENCHMARKS
from sipso.slices import checkpoint

LEVEL = 0.05
ROUNDING = Benchmark.precision  # of most functions
_FEWEST_SEEDS = 6  # with fewer, even a win in every pair has p > LEVEL, so no test need be made
_MOST_EXACT = 50  # pairs; with more, the normal approximation is close, and allows for ties


def comparable(values: Any, function: str, maximize: bool, moved: bool) -> Floats:
    """Best values such that lower is better, with those that differ only by rounding made equal.

    `moved` is for a function that is shifted or rotated.
    """
    signed = np.asarray(values, dtype=float) * (-1 if maximize else 1)
    entry = BENCHMARKS.get(function)
    if not entry or entry.drawing:  # its least value is not 0
        return np.array([float(f"{value:.12g}") for value in signed])
    return signed if entry.exact and not moved else np.maximum(signed, entry.precision)


def losses(runs: pd.DataFrame) -> "pd.Series[float]":
    """Each run's best value, made `comparable`."""
    values = runs["best_value"].to_numpy(float, copy=True)
    kinds = [runs["function"], runs["maximize"], runs["shifted"] | runs["rotated"]]
    for kind, at in runs.groupby(kinds).indices.items():
        values[at] = comparable(values[at], *kind)
    return pd.Series(values, runs.index)


def evaluations(particles: Any, iteration: Any) -> Any:
    """The evaluations spent by the end of an iteration, counting those of the start."""
    return particles * (iteration + 1)


def in_one_unit(runs: pd.DataFrame) -> pd.DataFrame:
    """Count time in evaluations if the swarms differ in size, as their steps then do in cost."""
    particles = runs["particles"].astype(float)
    if particles.isna().any() or particles.groupby(runs["function"]).nunique().max() < 2:
        return runs
    steps = runs["steps_to_goal"]
    return runs.assign(
        steps_to_goal=evaluations(particles, steps).mask(steps == 0, 0),
        iterations=evaluations(particles, runs["iterations"]),
        unit="evaluations",
    )


def unit(runs: pd.DataFrame) -> str:
    """The unit of the columns `steps_to_goal` and `iterations`."""
    return "evaluations" if "unit" in runs else "steps"


@lru_cache(maxsize=1024)
def _median_ranks(count: int) -> Floats:
    interval = stats.quantile_test(np.arange(count, dtype=float)).confidence_interval(1 - LEVEL)
    return np.array([interval.low, interval.high])


def median_with_interval(values: Any) -> tuple[float, float, float]:
    """The median, and an interval that assumes no distribution. It is NaN under six values."""
    ordered = np.sort(np.asarray(values, dtype=float))
    if not len(ordered):
        return np.nan, np.nan, np.nan
    low, high = (np.nan if np.isnan(at) else ordered[int(at)] for at in _median_ranks(len(ordered)))
    with np.errstate(invalid="ignore"):
        return float(np.median(ordered)), float(low), float(high)


@lru_cache(maxsize=4096)
def _wilson(successes: int, runs: int) -> tuple[float, float]:
    interval = stats.binomtest(successes, runs).proportion_ci(1 - LEVEL, "wilson")
    return float(interval.low), float(interval.high)


def _criteria(cell: dict[str, Any]) -> dict[str, Any]:
    best, steps = cell["best_value"], cell["steps_to_goal"]
    won, lost = steps > 0, np.isnan(steps)  # a run that starts at the goal has done neither
    runs, successes, tried = len(best), int(won.sum()), int(won.sum() + lost.sum())
    has_goal = successes or cell["function"][0] in BENCHMARKS or not np.isnan(cell["goal"][0])
    judged = has_goal and tried > 0
    spent = steps[won].sum() + cell["iterations"][lost].sum()
    found = {"runs": runs, "successes": successes, "hubs": float(np.median(cell["hubs"]))}
    groups = {
        "success": (successes / tried, *_wilson(successes, tried)) if judged else (np.nan,) * 3,
        "median": median_with_interval(best),
        "steps": median_with_interval(steps[won]),
    }
    for name, values in groups.items():
        found |= dict(zip((name, f"{name}_low", f"{name}_high"), values))
    # The paper's two criteria average over the successful runs alone.
    for name, values in (("quality", best), ("loss", cell["loss"]), ("speed", steps)):
        found[name] = float(values[won].mean()) if successes else np.nan
    found["ert"] = spent / successes if successes else np.inf if judged else np.nan
    found["too_easy"] = runs - tried
    return found


def summarise(runs: pd.DataFrame) -> pd.DataFrame:
    """Summarise the runs: a row per function and contender, in order of first appearance."""
    runs = runs.assign(loss=losses(runs))
    columns = {name: runs[name].to_numpy() for name in runs}
    places = runs.groupby(["function", "contender"], sort=False).indices.values()
    rows = []
    for at in sorted(places, key=lambda at: at[0]):
        cell = {name: values[at] for name, values in columns.items()}
        names = {name: cell[name][0] for name in ("function", "contender", "algorithm", "kc")}
        rows.append(names | _criteria(cell))
    return (
        pd.DataFrame(rows, dtype=object)
        .infer_objects()
        .assign(kc=pd.Series([row["kc"] for row in rows], dtype=object))
    )


def holm(p_values: Any) -> Floats:
    """Holm's step-down adjustment. SciPy has only the false discovery rate."""
    p = np.asarray(p_values, dtype=float)
    order, adjusted = np.argsort(p), np.empty(len(p))
    adjusted[order] = np.maximum.accumulate(p[order] * np.arange(len(p), 0, -1)).clip(max=1)
    return adjusted


def paired_test(first: Floats, second: Floats) -> tuple[float, float]:
    """Wilcoxon's p, and the rank-biserial effect: +1 if `first` is lower in every pair."""
    return _wilcoxon(_signed_ranks(_gaps(first, second)))


def _gaps(first: Floats, second: Floats) -> Floats:
    """How much lower `first` is in each pair. A row along the last axis is one sample."""
    both = np.clip(np.broadcast_arrays(first, second), -1e300, 1e300)
    # Errors span many orders of magnitude, so their ratios are what count.
    are_errors = (both >= 0).all(axis=(0, -1), keepdims=True)
    both = np.where(are_errors, np.log10(both.clip(min=1e-300)), both)
    gaps = both[1] - both[0]
    # Equal ratios are a tie, though their logarithms differ by rounding.
    return np.reshape([float(f"{gap:.10g}") for gap in gaps.ravel().tolist()], gaps.shape)


def _signed_ranks(gaps: Floats) -> Floats:
    """The ranks of the gaps' sizes along the last axis, with their signs. A gap of 0 has none."""
    ranks = stats.rankdata(np.abs(gaps), axis=-1) - (gaps == 0).sum(axis=-1, keepdims=True)
    return np.asarray(np.sign(gaps) * ranks)


def _wilcoxon(signed: Floats) -> tuple[float, float]:
    ranks, lead = np.abs(signed[signed != 0]), signed.sum()
    if not len(ranks):
        return 1.0, 0.0
    if len(ranks) <= _MOST_EXACT:
        p = _exact_p(ranks, (ranks.sum() - abs(lead)) / 2)
    else:
        p = math.erfc(abs(lead) / math.sqrt(2 * np.square(ranks).sum()))
    return p, float(lead / ranks.sum())


def _exact_p(ranks: Floats, smaller: float) -> float:
    """Wilcoxon's exact p, with ties: the share of all signings in which one side's ranks sum to
    at most `smaller`.

    SciPy's exact table assumes no ties, and its permutation test takes seconds.
    """
    ways = np.zeros(round(2 * smaller) + 1)  # to reach each sum, which is counted in halves
    ways[0] = 1
    for rank in np.rint(2 * ranks[ranks <= smaller]).astype(int).tolist():
        ways[rank:] += ways[:-rank].copy()
    return min(1.0, 2 * float(ways.sum()) / 2.0 ** len(ranks))


def shared_losses(runs: pd.DataFrame) -> pd.DataFrame:
    """The losses, with a column a contender, on each function and seed that all have run."""
    table = runs.assign(loss=losses(runs)).pivot(
        index=["function", "seed"], columns="contender", values="loss"
    )
    return table[runs["contender"].unique()].dropna()


def mean_ranks(runs: pd.DataFrame) -> "pd.Series[float]":
    """Friedman's mean ranks. Each function and seed that all have run ranks the contenders."""
    return shared_losses(runs).rank(axis=1).mean().sort_values(kind="stable")


def all_pairs(table: pd.DataFrame) -> tuple[Floats, Floats]:
    """Test each column of `shared_losses` against each other. Return two square arrays: p, with
    Holm's correction over all pairs, and the effect, which is +1 if the row always ends lower.

    Each function ranks a pair's gaps, so that none outweighs another by its scale. A seed's ranks
    are then added up: it gives every function the same start and draws, so it counts once. With
    one function, this is `paired_test`.
    """
    size = table.shape[1]
    seed_at, seeds = pd.factorize(table.index.get_level_values("seed"))
    values = table.to_numpy(float).T
    functions = table.groupby(level="function").indices.values()
    p, effect = np.ones((size, size)), np.zeros((size, size))
    for row in range(size - 1 if len(table) else 0):
        checkpoint()
        later = slice(row + 1, None)
        sums = np.zeros((size - row - 1, len(seeds)))
        for at in functions:
            sums[:, seed_at[at]] += _signed_ranks(_gaps(values[row, at], values[later, at]))
        p[row, later], effect[row, later] = zip(*map(_wilcoxon, _signed_ranks(sums)))
    upper = np.triu_indices(size, 1)
    p[upper] = holm(p[upper])
    return np.minimum(p, p.T), effect - effect.T


def seeds_needed(tests: int) -> int:
    """The fewest seeds with which a win in every pair would pass Holm's correction."""
    wins = (np.arange(1.0, seeds + 1) for seeds in count(1))
    return next(len(gaps) for gaps in wins if paired_test(-gaps, gaps)[0] * tests < LEVEL)


def against(runs: pd.DataFrame, reference: str, scores: Any = None) -> pd.DataFrame:
    """Test one contender against each other one, per function, over shared seeds.

    All tests form one Holm family. `scores` has a value for each run, the lower the better; by
    default its final value.
    """
    rows = []
    loss = losses(runs) if scores is None else scores
    runs = runs[["function", "contender", "seed"]].assign(loss=loss)
    for function, group in runs.groupby("function", sort=False):
        table = group.pivot(index="seed", columns="contender", values="loss")
        columns = dict(zip(table.columns, table.to_numpy(float).T))
        for rival in group["contender"].unique() if reference in table else ():
            pairs = np.column_stack([columns[reference], columns[rival]])
            pairs = pairs[~np.isnan(pairs).any(axis=1)]
            if rival != reference and len(pairs):
                rows.append((function, rival, len(pairs), *paired_test(pairs[:, 0], pairs[:, 1])))
    tests = pd.DataFrame(rows, columns=["function", "rival", "pairs", "p", "effect"])
    return tests.assign(p_holm=holm(tests["p"]))


def best_and_equals(runs: pd.DataFrame, scores: Any = None) -> tuple[str, list[str]]:
    """On one function: the contender with the best median, and those not shown to be worse."""
    scores = losses(runs) if scores is None else scores
    best = str(scores.groupby(runs["contender"], sort=False).median().fillna(np.inf).idxmin())
    return best, not_worse(runs, best, scores)


def not_worse(runs: pd.DataFrame, best: str, scores: Any = None) -> list[str]:
    """On one function, the other contenders that are not shown to be worse than `best`."""
    if runs["seed"].nunique() < _FEWEST_SEEDS:
        return [name for name in runs["contender"].unique() if name != best]
    tests = against(runs, best, scores)
    return list(tests["rival"][(tests["p_holm"] >= LEVEL) | (tests["effect"] <= 0)])


def steps_or_more(runs: pd.DataFrame) -> "pd.Series[float]":
    """Each run's steps to the goal, where a failure is slower than any success."""
    last = runs[["iterations", "steps_to_goal"]].max().max()
    return runs["steps_to_goal"].astype(float).fillna(last + 1)


def less_successful(runs: pd.DataFrame) -> list[str]:
    """On one function, the contenders shown to fail more often than the most successful one.

    By McNemar's exact test over shared seeds, with Holm's correction.
    """
    if runs["seed"].nunique() < _FEWEST_SEEDS:
        return []
    table = runs.assign(won=runs["steps_to_goal"].notna().astype(float)).pivot(
        index="seed", columns="contender", values="won"
    )
    gaps = table.rsub(table[table.mean().idxmax()], axis=0).drop(columns=table.mean().idxmax())
    behind, ahead = (gaps > 0).sum().to_numpy(), (gaps < 0).sum().to_numpy()
    p = np.minimum(1, 2 * stats.binom.cdf(ahead, behind + ahead, 0.5))
    return [str(name) for name in gaps.columns[holm(p) < LEVEL]]
