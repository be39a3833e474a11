"""What our two checks of the paper show, in sentences computed from their results."""

from collections.abc import Iterable

import pandas as pd

from sipso.engine.algorithms import DEFAULT_KC
from sipso.problems.catalog import PAPER_FUNCTIONS
from sipso.studies.paper.claims import FIXED_KC
from sipso.studies.paper.placement import HUBS, PLACEMENTS
from sipso.studies.paper.results import Results
from sipso.studies.paper.walls import Trial, successes, trials
from sipso.studies.statistics import LEVEL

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
    """Like: against “random” on f5 and f7."""
    places = []
    for rival in PLACEMENTS:
        ids = [f"f{PAPER_FUNCTIONS.index(f) + 1}" for f, name in tests.index if name == rival]
        places += [f"against “{rival}” on {_listed(ids)}"] if ids else []
    return "; ".join(places)


def placement_finding(table: pd.DataFrame) -> str:
    """Of the table that `placement` gives."""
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
