"""The verdict on an answer to a challenge. It follows from the two alone, so a link repeats it.

verdict   "solved"; "short" of the bar; "luck", if it passes on the fixed seeds only; "barred",
          if it changes what it may not; or "skipped", if it cannot be read or its runs are too long
title     the verdict in a word or two
sentence  and why
checks    each with a label, a figure, and whether it is met: null if it was not made
"""

import hashlib
import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from sipso.lessons.challenge import ADD, CUT, CUT_OFF, STEPS, SUCCESSES, VALUE, Challenge
from sipso.networks.network import Network
from sipso.runs.options import MAX_SEED, OPTIONS, RULES
from sipso.runs.settings import Settings
from sipso.views.player.score import SEEDS, Trials, on_network, too_long, trials

FRESH = 40
_TITLES = {
    "solved": "Solved",
    "short": "Not yet",
    "luck": "Not confirmed",
    "barred": "Does not count",
    "skipped": "Not judged",
}
_SPENT = {ADD: "Links added", CUT: "Links cut", CUT_OFF: "Cut off"}
Link = tuple[int, int]


class Check(NamedTuple):
    label: str
    figure: str = "–"
    met: bool | None = None


_UNMEASURED = Check(f"{len(SEEDS)} fixed seeds"), Check(f"{FRESH} fresh seeds")


def _verdict(verdict: str, sentence: str, checks: Iterable[Check]) -> dict[str, Any]:
    listed = [check._asdict() for check in checks]
    return {"verdict": verdict, "title": _TITLES[verdict], "sentence": sentence, "checks": listed}


def unread_verdict() -> dict[str, Any]:
    """The verdict on an answer that cannot be read, in whose place another run is shown."""
    return _verdict("skipped", "Correct the mistake that is shown above.", _UNMEASURED)


def judge(challenge: Challenge, answer: Settings) -> dict[str, Any]:
    """Judge an answer. One that is barred is still measured, so a class can ask "what if"."""
    spent, faults = _links(challenge, answer)
    faults = _other_changes(challenge, answer) or faults
    fixed, fresh = _UNMEASURED
    run = judged_run(challenge, answer)
    if too_long(run):
        verdict, sentence = "skipped", "These runs would take too long to judge."
        sentence += " Shorten the rule." * ("rule" in challenge.changes and not faults)
    else:
        made = trials(run, SEEDS)
        fixed = _measured(challenge, fixed.label, made)
        verdict, sentence = "short", _shortfall(challenge, run, made)
        if fixed.met and not faults:
            fresh = _measured(challenge, fresh.label, trials(run, fresh_seeds(made)))
            verdict, sentence = "luck", "It was luck, or too close: fresh seeds miss the bar."
        if fresh.met:
            verdict, sentence = "solved", "It holds on fresh seeds too. Share your answer."
    if faults:
        verdict, sentence = "barred", " ".join(faults[:3])
    return _verdict(verdict, sentence, (*spent, fixed, fresh))


def fresh_seeds(made: Trials) -> range:
    """Seeds for a second test, derived from the answer's results on the fixed seeds. So nobody can
    tune to them, and spelling the same answer in another way is no second try."""
    digest = hashlib.sha256(np.nan_to_num(np.array(made)).astype("<f8").tobytes()).digest()
    first = SEEDS.stop + int.from_bytes(digest[:8]) % (MAX_SEED - SEEDS.stop - FRESH)
    return range(first, first + FRESH)


def judged_run(challenge: Challenge, answer: Settings) -> Settings:
    """The run that is repeated with each seed."""
    run = on_network(answer, answer.make_network()) if challenge.budgets else answer.changed(seed=0)
    # A trial stops at its goal, and a final value needs the whole run.
    return replace(run, goal=-run.sign * math.inf) if challenge.measure == VALUE else run


def measure_of(challenge: Challenge, made: Trials) -> float:
    """The number that is compared with the challenge's bar."""
    if challenge.measure == SUCCESSES:
        return 100 * made.successes / len(made.steps)
    with np.errstate(invalid="ignore"):
        return float(np.median(made.steps if challenge.measure == STEPS else made.values))


def figure_of(challenge: Challenge, made: Trials) -> str:
    return _measured(challenge, "", made).figure


def _measured(challenge: Challenge, label: str, made: Trials) -> Check:
    found = measure_of(challenge, made)

    def meets(value: float) -> bool:
        return value <= challenge.bar if challenge.at_most else value >= challenge.bar

    # With as many digits as it takes not to be rounded across the bar.
    texts = (f"{found:.{digits}g}" for digits in range(6 if challenge.measure == STEPS else 4, 18))
    figure = next(text for text in texts if meets(float(text)) == meets(found)).replace("-", "−")
    if challenge.measure == STEPS and found == math.inf:
        figure = "never"
    return Check(label, figure + "%" * (challenge.measure == SUCCESSES), meets(found))


def _shortfall(challenge: Challenge, run: Settings, made: Trials) -> str:
    start = judged_run(challenge, challenge.start)
    if run == start:
        return "This is the start."
    if challenge.measure == STEPS and made.median_steps is None:
        # "Never" alone would not tell a near miss from a wild one.
        missed = made.values[np.isinf(made.steps)]
        gap = float(f"{np.median(abs(missed - (run.target or 0))):.2g}")
        by = f", by about {gap:g}".replace("-", "−") * math.isfinite(gap)
        return f"{len(missed)} of {len(SEEDS)} runs miss the goal{by}."
    return f"At the start: {figure_of(challenge, trials(start, SEEDS))}."


def _other_changes(challenge: Challenge, answer: Settings) -> list[str]:
    """A sentence for each setting that the answer may not change, but did. All are compared, so a
    setting that is added later is barred until a challenge allows it."""
    start = challenge.start
    given = {name: OPTIONS[name].read(word) for name, word in challenge.params.items()}
    free = {name: getattr(answer, name) for name in challenge.changes}
    if "rule" in free and start.hub_rule:
        free["hub_rule"] = answer.hub_rule
    if challenge.budgets and _size(answer) == _size(start):
        free["network"] = answer.network
    allowed = start.changed(**given | free)
    faults = []
    for name, option in OPTIONS.items():
        value, listed = getattr(answer, name), challenge.changes.get(name)
        if listed and answer.applies(name) and value not in (*listed, getattr(start, name)):
            faults.append(f"{option.label} must be one of {', '.join(map(option.write, listed))}.")
        elif value != (own := getattr(allowed, name)):
            word = "" if own is None else option.write(own)
            word = "empty" if name in RULES and not word else word
            faults.append(
                f"{option.label} must stay {word if 0 < len(word) < 20 else 'as it was'}."
            )
    return faults


def _size(settings: Settings) -> int:
    return settings.make_network().size


def _links(challenge: Challenge, answer: Settings) -> tuple[list[Check], list[str]]:
    """Checks of how much of each link budget is spent, and a sentence for each broken rule."""
    budgets = challenge.budgets
    if not budgets:
        return [], []
    now, (added, cut) = answer.make_network(), changed_links(challenge, answer)
    spent, faults = {ADD: len(added), CUT: len(cut)}, []
    if added and ADD not in budgets:
        faults.append("No link may be added.")
    if CUT_OFF in budgets:
        alone = set(np.flatnonzero(now.degrees == 0).tolist())
        whole = [link for link in cut if alone.intersection(link)]
        spent[CUT_OFF] = _fewest(nx.Graph(whole), alone, budgets[CUT_OFF])
        if len(whole) < len(cut):
            faults.append("Cut all of a particle's links, or none.")
    elif cut and CUT not in budgets:
        faults.append("No link may be cut.")
    checks = []
    for verb, most in budgets.items():
        over = spent[verb] > most
        figure = f"over {most}" if over and verb == CUT_OFF else f"{spent[verb]} of {most}"
        checks.append(Check(_SPENT[verb], figure, not over))
        faults += [f"You may {verb} only {most}."] * over
    return checks, faults


def changed_links(challenge: Challenge, answer: Settings) -> tuple[set[Link], set[Link]]:
    """The links that an answer has added, and those that it has cut."""
    before, now = _pairs(challenge.start.make_network()), _pairs(answer.make_network())
    return now - before, before - now


def _pairs(network: Network) -> set[Link]:
    return set(map(tuple, network.edges.tolist()))


def _fewest(cut: "nx.Graph[int]", alone: set[int], most: int) -> int:
    """The fewest isolated particles that explain the links that were cut, or `most` + 1.

    One whose neighbours were all cut off is alone too, and costs nothing.
    """
    if not cut.number_of_edges():
        return 0
    busiest = max(cut, key=lambda node: cut.degree[node])
    counts = [most + 1]
    for taken in ({busiest}, set(cut[busiest])):  # each of its links needs one of its ends
        if taken <= alone and len(taken) <= most:
            rest = nx.Graph(cut.subgraph(set(cut) - taken))
            counts.append(len(taken) + _fewest(rest, alone, most - len(taken)))
    return min(counts)
