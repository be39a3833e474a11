"""What the paper's claims and our two checks show, in sentences computed from their results."""

from collections.abc import Iterable

import pandas as pd

from sipso.engine.algorithms import DEFAULT_KC
from sipso.problems.catalog import BENCHMARKS, PAPER_FUNCTIONS
from sipso.studies.paper.cases import SlowRun, beating_both_ends, slow_run
from sipso.studies.paper.claims import FIXED_KC, Verdict
from sipso.studies.paper.placement import HUBS, PLACEMENTS
from sipso.studies.paper.protocol import INNER_KC
from sipso.studies.paper.results import BEST_KC, Results
from sipso.studies.paper.walls import Trial, successes, trials
from sipso.studies.statistics import LEVEL, ROUNDING
from sipso.views.axes import short
from sipso.views.findings import spans

WALLS_TITLE = "Is a verdict ours or the paper's?"
WALLS_ABOUT = (
    "The paper's prose does not say what happens at a wall, and our particles stop on it. So we "
    "also ran the protocol with particles that bounce: the same seeds and criteria, and each best "
    "kc chosen anew."
)
WALLS_CAVEAT = (
    "Both rules are ours, and SLPSO keeps its own. A check near its mark can turn by luck alone."
)
RULES = ("Particles stop on a wall", "Particles bounce")  # in the order of a `Trial`
PLACEMENT_TITLE = "Do hubs matter?"
OURS = "Our experiment, not the paper's"
PLACEMENT_ABOUT = (
    "On the same network, we made different particles fully informed: the hubs at kc = "
    f"{DEFAULT_KC}, as many picked at random, as many of the least linked, or nobody."
)
PLACEMENT_FIGURE = "Median steps to the goal: shorter is faster. A run that fails counts as slow."


def _listed(words: Iterable[object]) -> str:
    *first, last = map(str, words)
    return f"{', '.join(first)} and {last}" if first else last


def deciding_case(verdict: Verdict) -> str:
    """A sentence on the case that decided a verdict, like: Missed only on f2 Sphere."""
    misses = (~verdict.evidence["met"]).sum()
    if verdict.deciding != verdict.label:
        missed = f"Not met: {verdict.deciding}."
        return missed if misses else f"Every check is met on {verdict.label}."
    if not misses:
        return f"Met everywhere, and most narrowly on {verdict.label}."
    return f"{'The largest miss is' if misses > 1 else 'Missed only'} on {verdict.label}."


def run_behind(results: Results, verdict: Verdict) -> SlowRun | None:
    """The one run that spoils the quality at the best kc, where that is what the claim misses."""
    on_quality = verdict.source in ("Table 2", "Figure 2") and verdict.contender == BEST_KC
    missed = not verdict.evidence["met"].all()
    return slow_run(results, verdict.function) if on_quality and missed else None


def explanation(results: Results, verdict: Verdict) -> str:
    """Why the verdict differs from what its figure or table suggests, if it does."""
    against_ends = verdict.source == "Figure 2" and verdict.contender == BEST_KC
    sentences = [_misses_between(results, verdict)] if against_ends else []
    if run := run_behind(results, verdict):
        sentences.append(
            f"One slow run makes the mean at kc = {verdict.kc} so high: "
            f"seed {run.seed} ends at {short(run.value)}, and the others' mean is "
            f"{short(run.others)}. The median, which one run cannot lift, is {short(run.median)}."
        )
    sentences += [_ties_between(verdict)] if against_ends else []
    return " ".join(filter(None, sentences))


def _misses_between(results: Results, verdict: Verdict) -> str:
    """Explain each function on which the best kc does not beat both ends. The deciding function
    comes last, as the sentence after these is about it."""
    sentences, why = [], ""
    for function in sorted(PAPER_FUNCTIONS, key=verdict.function.__eq__):
        label = BENCHMARKS[function].label
        if verdict.evidence["met"].get(label, True):
            continue
        better = list(map(str, beating_both_ends(results, function)))
        if not better:
            sentences.append(f"On {label}, no kc in Figure 2 beats both ends.")
            continue
        why = (
            "The criterion tests one kc, chosen beforehand on other seeds, because the best of "
            f"{len(INNER_KC)} could win by luck."
        )
        quality = results.table("quality").loc[function]
        end = results.table("loss").loc[function][["SFIPSO", "SFPSO"]].fillna(float("inf")).idxmin()
        found = f"has a mean of {short(quality[BEST_KC])}, against {end}'s {short(quality[end])}"
        sentences.append(
            f"On {label}, Figure 2 shows kc = {spans(better, list(map(str, INNER_KC)))} beating "
            f"both ends. But the chosen kc = {results.best_kc[function]} "
            f"{'never reaches the goal' if pd.isna(quality[BEST_KC]) else found}."
        )
    return " ".join(filter(None, [why, *sentences]))


def _ties_between(verdict: Verdict) -> str:
    table = verdict.evidence
    behind = table["at best kc"] > table[["SFIPSO", "SFPSO"]].min(axis=1)
    tied = table.index[table["met"] & behind & (table["at best kc"] < ROUNDING)]
    if tied.empty:
        return ""
    return f"On {_listed(tied)}, values under {short(ROUNDING)} are rounding, and count as equal."


def survival(trial: Trial) -> str:
    return "same verdict with bounce" if trial.survives else f"with bounce: {trial.bounce.score}"


def turned_checks(trial: Trial) -> str:
    if not trial.turned:
        return "Every check goes the same way under both wall rules."
    return f"Met under one wall rule alone: {'; '.join(trial.turned)}."


def walls_summary(results: Results) -> str:
    found = trials(results)
    changed = [number for number, trial in enumerate(found, 1) if not trial.survives]
    kept = f"{len(found) - len(changed)} of {len(found)} verdicts survive"
    kept += " if particles bounce off walls"
    if len(changed) > 1:
        return f"{kept}; claims {_listed(changed)} do not."
    return f"{kept}; claim {changed[0]} does not." if changed else f"{kept}."


def walls_effect(results: Results) -> str:
    def change(name: str) -> str:
        stop, bounce, p = successes(results).loc[name].to_numpy()
        shown = "significant" if p < LEVEL else "not significant"
        return f"{stop:,.0f} to {bounce:,.0f} ({shown})"

    total = len(PAPER_FUNCTIONS) * results.protocol.reported.runs
    return (
        f"Of {total:,} runs, bouncing takes GPSO's successes from {change('GPSO')}, and those of "
        f"SIPSO at kc = {DEFAULT_KC} from {change(FIXED_KC)}."
    )


def _where(tests: pd.DataFrame) -> str:
    """Name the tests' cases, like: against “random” on f5 and f7."""
    places = []
    for rival in PLACEMENTS:
        ids = [f"f{PAPER_FUNCTIONS.index(f) + 1}" for f, name in tests.index if name == rival]
        places += [f"against “{rival}” on {_listed(ids)}"] if ids else []
    return "; ".join(places)


def placement_finding(table: pd.DataFrame) -> str:
    """Sum up in sentences the table that `placement` gives."""
    steps = table["steps"].unstack()
    first = (steps[HUBS] < steps.drop(columns=HUBS).min(axis=1)).sum()
    tests = table.drop(HUBS, level="informed")
    shown = tests["p_holm"] < LEVEL
    ahead, behind = (tests[shown & (sign * tests["effect"] > 0)] for sign in (1, -1))
    sentences = [
        f"Fully informed hubs take the fewest median steps on {first} of {len(steps)} functions, "
        f"and are significantly faster in {len(ahead)} of {len(tests)} comparisons."
    ]
    if not shown.all():
        sentences.append(f"The difference is not significant {_where(tests[~shown])}.")
    if len(behind):
        sentences.append(f"They are significantly slower {_where(behind)}.")
    return " ".join(sentences)
