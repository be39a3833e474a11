"""Every number of a class, worked out from settings. None comes from a browser. All are slow."""

import hashlib
import json
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from sipso.classroom.records import POOL, Params, Topic
from sipso.classroom.topics import challenge_of, read_answer
from sipso.engine.algorithms import AUTO
from sipso.engine.typed.algorithm import rules_of
from sipso.errors import InputError
from sipso.lessons.challenge import STEPS, SUCCESSES, VALUE, Challenge
from sipso.lessons.judge import changed_links, figure_of, judge, judged_run, measure_of
from sipso.networks.network import Network
from sipso.numerics.jit import Floats
from sipso.problems.formula.source import without_comments
from sipso.runs.labels import setting_text, traits
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.slices import checkpoint
from sipso.studies.execute import make_run
from sipso.studies.statistics import LEVEL, comparable, holm, paired_test
from sipso.views.player.packing import pack
from sipso.views.player.scene import build_scene
from sipso.views.player.score import MAX_SCORE_SECONDS, Trials, too_long, trials
from sipso.views.player.spec import SceneSpec

RANKING_SEEDS = 40
_PROBLEM = ("function", "formula", "bounds", "goal", "maximize", "rocks", "dimensions")


def checked_run(topic: Topic, kind: str, seed: int, address: str) -> Params:
    """The run in a student's address, if it can be sent. `seed` is that of their seat."""
    params = read_answer(topic, address)
    spec = SceneSpec.read(params)
    if kind == POOL and spec.settings.seed != seed:
        raise InputError(f"your own seed is {seed}, and this run has seed {spec.settings.seed}")
    if kind == POOL and any(map(too_long, spec.runs)):
        raise InputError(f"a pooled run may take {MAX_SCORE_SECONDS} seconds. Send a shorter one")
    return params


def score(topic: Topic, kind: str, params: Params) -> dict[str, Any]:
    spec = SceneSpec.read(params)
    if kind == POOL:
        result = {"dots": [_dot(run, topic) for run in spec.runs]}
    else:
        result = _entry(challenge_of(topic), spec.settings)
    # As it will be after a restart. What JSON cannot hold fails here, and not in a whole write.
    return dict(json.loads(json.dumps(result, allow_nan=False)))


def unscored(cause: str) -> dict[str, Any]:
    """The result of a run that could not be made."""
    return {"dots": [], "verdict": "skipped", "title": "Not judged", "sentence": f"{cause}."}


def _rule_text(run: Settings) -> str:
    """Without its comments, which are not for the projector."""
    rules = rules_of(run.rule, run.hub_rule) if run.applies("rule") else ()
    texts = [without_comments(rule.text) for rule in rules]
    lines = ["; ".join(filter(None, map(str.strip, text.splitlines()))) for text in texts]
    return " | hubs: ".join(filter(None, lines))


def _digest(*parts: object) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()[:16]


def _dot(run: Settings, topic: Topic) -> dict[str, Any]:
    """One run's result. Dots of one `problem` share a chart, and of one `swarm` a column."""
    outcome, text, own = make_run(run), run.as_text(), traits(run)
    # Dots from before there were attachments must share their column with today's.
    swarm = [(name, own[name]) for name in sorted(own) if name != "attachments" or name in text]
    links = text["network"] if isinstance(run.network, Network) else ""
    rule, switch = _rule_text(run), text.get("switch", "")
    title = topic.rule_titles.get(run.rule) if rule and not run.hub_rule else None
    source = run.outside.source if run.outside else ""
    return {
        "problem": _digest(*(text.get(name) for name in _PROBLEM)),
        "swarm": _digest(swarm, "".join(rule.split()), switch, links, source),
        "title": f"{run.function_label}, {run.size} dimensions",
        "goal": run.target,
        "least": run.problem().least,
        "unit": run.entry.unit if run.entry else "",
        "maximize": run.maximize,
        "traits": own | ({"network": "own"} if links else {}),
        "rule": title if title and title != "Reset" else rule,
        "switch": switch,
        "value": outcome.best_value if math.isfinite(outcome.best_value) else None,
        "steps": outcome.steps_to_goal,
    } | ({"chosen": run.resolved().kc} if run.kc == AUTO else {})


def _entry(challenge: Challenge, answer: Settings) -> dict[str, Any]:
    """The verdict, with what the board shows of an answer."""
    entry, start = judge(challenge, answer), challenge.start
    del entry["checks"]
    if entry["verdict"] in ("barred", "skipped"):
        return entry
    made = trials(judged_run(challenge, answer))
    entry |= {"figure": figure_of(challenge, made), "order": _order(challenge, made)}
    if challenge.budgets:
        added, cut = changed_links(challenge, answer)
        entry |= {"added": sorted(added), "cut": sorted(cut), "kc": answer.resolved().kc}
    changes = [
        f"{setting_text(name)} = {OPTIONS[name].write(getattr(answer, name))}"
        for name in challenge.changes
        if name != "rule" and getattr(answer, name) != getattr(start, name)
    ]
    entry["changes"] = ", ".join([_rule_text(answer)] * ("rule" in challenge.changes) + changes)
    return entry


def _order(challenge: Challenge, made: Trials) -> list[float]:
    """A key that sorts better results first. Where medians tie, the successes decide."""
    sign = 1 if challenge.at_most else -1
    measure = float(np.nan_to_num(sign * measure_of(challenge, made), nan=np.finfo(float).max))
    return [measure, -sign * made.successes * (challenge.measure == STEPS)]


def _lower_is_better(challenge: Challenge) -> bool:
    """Of the numbers from `_per_seed`, which turns a maximised formula's values round."""
    return challenge.at_most != (challenge.measure == VALUE and challenge.start.maximize)


def _per_seed(challenge: Challenge, made: Trials) -> Floats:
    if challenge.measure == SUCCESSES:
        return np.isfinite(made.steps).astype(float)
    start = challenge.start
    kind = start.function, start.maximize, start.shifted or start.rotated
    return made.steps if challenge.measure == STEPS else comparable(made.values, *kind)


def rank(
    topic: Topic, entries: Mapping[int, Params], first_seed: int, advance: Callable[[], None]
) -> list[dict[str, Any]]:
    """Rank seats' entries on new seeds, best first. `advance` is called after each entry.

    The best takes the first place, with all that a paired test does not show to be worse (Holm's
    correction). Then the best of the rest takes the next place, and so on. An entry whose runs
    fail, as a rule in Python may, gets no place.
    """
    made, failed = {}, []
    for seat, params in entries.items():
        try:
            challenge = challenge_of(topic)
            run = judged_run(challenge, SceneSpec.read(params).settings)
            made[seat] = trials(run, range(first_seed, first_seed + RANKING_SEEDS))
        except InputError:
            failed.append({"place": None, "level": False, "seat": seat, "figure": "failed"})
        advance()
    return (places(challenge, made) if made else []) + failed


def places(challenge: Challenge, made: Mapping[int, Trials]) -> list[dict[str, Any]]:
    values = {seat: _per_seed(challenge, one) for seat, one in made.items()}
    left = sorted(made, key=lambda seat: _order(challenge, made[seat]))
    sign = 1 if _lower_is_better(challenge) else -1
    ranking: list[dict[str, Any]] = []

    def chance(best: int, other: int) -> tuple[float, bool]:
        checkpoint()
        p, effect = paired_test(values[best], values[other])
        return p, sign * effect > 0

    while left:
        best, *others = left
        tests = [chance(best, seat) for seat in others]
        adjusted = zip(others, holm([p for p, _ in tests]), tests)
        level = [best, *(seat for seat, p, (_, ahead) in adjusted if p >= LEVEL or not ahead)]
        shared = {"place": len(ranking) + 1, "level": len(level) > 1}
        ranking += [shared | {"seat": s, "figure": figure_of(challenge, made[s])} for s in level]
        left = [seat for seat in left if seat not in level]
    return ranking


def scene(runs: list[tuple[str, Params, int]]) -> bytes:
    """A scene of one pooled run, or of two entries. Each is a name, its parameters and a lane."""
    specs = [SceneSpec.read(params) for _, params, _ in runs]
    flown = tuple(spec.runs[lane] for spec, (_, _, lane) in zip(specs, runs))
    names = [name for name, _, _ in runs] if len(runs) > 1 else [f"{runs[0][0]}: {flown[0].label}"]
    return pack(build_scene(flown, specs[0].view, names=names).content)
