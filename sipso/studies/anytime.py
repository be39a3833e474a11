"""The anytime view: the share of targets that runs have reached, at each number of evaluations.

It needs two more columns in a study's table: each run's `trace`, and its function's `least` value.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from sipso.engine.measures import BEST
from sipso.numerics.jit import Floats, Ints
from sipso.problems.catalog import BENCHMARKS
from sipso.runs.settings import Settings
from sipso.slices import checkpoint
from sipso.studies.execute import Outcome, checkpoints
from sipso.studies.statistics import evaluations

TARGETS = 10.0 ** (np.arange(10, -41, -1) / 5)  # COCO's: from 100 to 1e-8, five to a decade
_MOST_STEPS = 300  # of a curve
_PROBLEM = ["function", "dimensions"]


@dataclass(frozen=True, eq=False)
class Trace:
    """A run's best value, in the user's sign, from its first iteration to its last."""

    spent: Ints  # evaluations
    best: Floats

    def at(self, spent: Any) -> Floats:
        return np.asarray(self.best[np.searchsorted(self.spent, spent, side="right") - 1])


def with_outcomes(runs: pd.DataFrame, outcomes: Sequence[Outcome]) -> pd.DataFrame:
    """Add the columns for live runs. The index of `runs` is the place in `outcomes`."""
    traces = {}
    for at in runs.index:
        run, curves = outcomes[at].settings, outcomes[at].curves
        if curves is not None:
            spent = evaluations(run.particles, checkpoints(run.iterations))
            traces[at] = Trace(spent, run.sign * curves[:, BEST])
    least = pd.Series(np.nan, runs.index)
    for _, own in runs.groupby(_PROBLEM):
        least[own.index] = _least(outcomes[own.index[0]].settings)
    return runs.assign(trace=pd.Series(traces, dtype=object), least=least)


def with_traces(runs: pd.DataFrame, traces: Mapping[int, tuple[Ints, Floats]]) -> pd.DataFrame:
    """Add the columns for stored runs. A run that `traces` lacks gets none."""
    least = pd.Series(np.nan, runs.index)
    for _, own in runs.groupby(_PROBLEM):
        function, size = own[_PROBLEM].iloc[0]
        if function in BENCHMARKS:
            run = Settings.read({"function": function, "dimensions": size})
            # A file does not say where the rocks stood, but moving them moves the goal.
            if not run.applies("rocks") or np.allclose(own["goal"], run.target or 0, 1e-9, 0):
                least[own.index] = _least(run)
    found = pd.Series({at: Trace(*trace) for at, trace in traces.items()}, dtype=object)
    return runs.assign(trace=found, least=least)


def _least(run: Settings) -> float:
    entry = run.entry
    return np.nan if not entry else run.problem().least if entry.drawing else 0.0


def _first_hits(runs: pd.DataFrame) -> Floats:
    """[run, target]: the evaluations at which each run of one problem first reaches each target.

    With no known least value, the best one found stands for it, and the first target is the median
    start. So the targets are the same for any scale or offset of the function.
    """
    sign = -1 if runs["maximize"].any() else 1
    values = [sign * trace.best for trace in runs["trace"]]
    least, targets = runs["least"].iloc[0], TARGETS
    if np.isnan(least):
        finite = [own for one in values if len(own := one[np.isfinite(one)])] or [np.zeros(1)]
        least = min(own[-1] for own in finite)
        targets = TARGETS / TARGETS[0] * np.median([own[0] - least for own in finite])
    hits = []
    for trace, own in zip(runs["trace"], values):
        gaps = np.where(np.isnan(own), np.inf, own - least)  # they only shrink
        hits.append(np.append(trace.spent, np.inf)[np.searchsorted(-gaps, -targets)])
    return np.array(hits)


def targets_reached(runs: pd.DataFrame) -> dict[str, tuple[Floats, Floats]]:
    """For each contender, evaluations and the share of all pairs of a run and a target that is
    reached by then. Each function weighs the same, however many of its runs are there."""
    runs = runs[runs["trace"].notna()]
    hits: dict[str, list[Floats]] = {name: [] for name in runs["contender"].unique()}
    for _, own in runs.groupby(_PROBLEM):
        checkpoint()
        first = _first_hits(own)
        for name, at in own.groupby("contender").indices.items():
            hits[str(name)].append(np.sort(first[at], axis=None))
    curves = {}
    for name, parts in hits.items():
        ends = [trace.spent[[0, -1]] for trace in runs["trace"][runs["contender"] == name]]
        spent = np.unique(np.concatenate([*parts, *ends]))
        spent = spent[np.isfinite(spent)]
        if len(spent) > _MOST_STEPS:
            spent = np.unique(np.geomspace(spent[0], spent[-1], _MOST_STEPS).round())
        shares = [np.searchsorted(part, spent, side="right") / len(part) for part in parts]
        curves[name] = spent, np.mean(shares, axis=0)
    return curves
