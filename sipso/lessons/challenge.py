"""A lesson's line `challenge:`, which says what may be changed, and what an answer must reach."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl, urlencode

from sipso.engine.option import number, whole
from sipso.errors import InputError, one_of, quoted, whole_number
from sipso.lessons.controls import Controls, read_controls
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.views.player.score import too_long

ADD, CUT, CUT_OFF = "add", "cut", "cut off"
STEPS, VALUE, SUCCESSES = "steps", "value", "successes"
MAX_LINE = 500
_BUDGETS = {ADD: ("link", 1_000), CUT: ("link", 1_000), CUT_OFF: ("particle", 10)}
_MEASURES = {
    STEPS: "the median steps to the goal",
    VALUE: "the median final value",
    SUCCESSES: "the share of runs that reach the goal",
}
_SIDES = {"at most": True, "<=": True, "≤": True, "at least": False, ">=": False, "≥": False}
_EXAMPLE = "like 'add 6 links; steps at most 170'"


@dataclass(frozen=True)
class Challenge:
    line: str
    params: Mapping[str, str]  # of the lesson's run
    budgets: Mapping[str, int]  # by ADD, CUT or CUT_OFF
    changes: Controls
    measure: str
    at_most: bool  # or else at least
    bar: float

    @property
    def start(self) -> Settings:
        return Settings.read(self.params, on_page=True)

    @property
    def task(self) -> str:
        def free(name: str) -> str:
            listed = ", ".join(map(OPTIONS[name].write, self.changes[name]))
            noun = "the rule" if name == "rule" else name.replace("_", " ")
            return noun + (f" ({listed})" if listed else "")

        means = [
            f"{verb} up to {most} {_BUDGETS[verb][0]}{'s' * (most > 1)}"
            for verb, most in self.budgets.items()
        ]
        means += [f"change {', '.join(map(free, self.changes))}"] * bool(self.changes)
        may = " and ".join(means)
        return f"{may[0].upper()}{may[1:]}. Get {self.measure_text} to {self.aim}."

    @property
    def measure_text(self) -> str:
        return _MEASURES[self.measure]

    @property
    def aim(self) -> str:
        beyond = "more" if not self.at_most else "fewer" if self.measure == STEPS else "less"
        return f"{self.bar:.15g}{'%' * (self.measure == SUCCESSES)} or {beyond}"

    def config(self) -> dict[str, Any]:
        """The config for challenge.js. A run's settings and `request` ask for a verdict."""
        request = {"challenge": self.line, "start": urlencode(self.params)}
        return {"task": self.task, "request": request}


def asked_challenge(line: Any, start: Any) -> Challenge:
    """Read the challenge in a request, as `Challenge.config` wrote it in `request`."""
    if not isinstance(line, str) or not isinstance(start, str):
        raise InputError("challenge and start must be given as text")
    return read_challenge(line, dict(parse_qsl(start)))


def read_challenge(line: str, params: Mapping[str, str]) -> Challenge:
    """Read a challenge: the changes that it allows and then its bar, split by semicolons."""
    whole_number("a challenge's characters", len(line), 0, MAX_LINE)
    plain = " ".join(word for word in line.lower().split() if word != "the").rstrip(".; ")
    *means, last = (part.strip() for part in re.split(r";(?![^(]*\))", plain))
    if not means:
        raise InputError(
            "a challenge needs what may be changed, a semicolon and a bar, "
            f"{_EXAMPLE}; got {quoted(line)}"
        )
    budgets: dict[str, int] = {}
    changes: Controls = {}
    for part in means:
        if found := re.fullmatch(r"(add|cut off|cut) (?:up to |at most )?(\S+) (\w+?)s?", part):
            verb, (noun, most) = found[1], _BUDGETS[found[1]]
            if found[3] != noun:
                raise InputError(f"a challenge can {verb} only {noun}s; got {quoted(part)}")
            if verb in budgets or {verb, *budgets} >= {CUT, CUT_OFF}:
                raise InputError(f"a challenge has two budgets to {verb.split()[0]}; keep one")
            budgets[verb] = whole_number(f"the {noun}s to {verb}", whole("", found[2]), 1, most)
        elif found := re.fullmatch(r"change ((?:\w+ ?(?:\([^()]*\))?(?:, ?| and |$))+)", part):
            changes |= read_controls(found[1].replace(" and ", ", "), in_challenge=True)
        else:
            raise InputError(
                "what a challenge allows must be like 'add 6 links', 'cut 6 links', "
                f"'cut off 3 particles' or 'change kc, walls'; got {quoted(part)}"
            )
    challenge = Challenge(line, params, budgets, changes, *_bar(last))
    _check(challenge)
    return challenge


def _bar(text: str) -> tuple[str, bool, float]:
    found = re.fullmatch(rf"(?:median )?(\w+) ?({'|'.join(_SIDES)}) ?(.+?) ?(%?)", text)
    if not found:
        raise InputError(
            "a challenge must end in a measure, 'at most' or 'at least', and a number, "
            f"{_EXAMPLE}; got {quoted(text)}"
        )
    measure = one_of("a challenge's measure", found[1], _MEASURES)
    bar = number("a challenge's bar", found[3])
    if (measure == SUCCESSES) != bool(found[4]) or (found[4] and not 0 <= bar <= 100):
        raise InputError(
            "the bar for successes, and no other, is a share from 0% to 100%, like 90%; "
            f"got {quoted(text)}"
        )
    return measure, _SIDES[found[2]], bar


def _check(challenge: Challenge) -> None:
    """Refuse a challenge that cannot be solved or judged, before a class meets it."""
    start, changes = challenge.start, challenge.changes
    if too_long(start):
        raise InputError(
            "these runs are too long for a challenge; take fewer iterations or particles"
        )
    if challenge.measure != VALUE and start.target is None:
        raise InputError(f"a challenge on {challenge.measure} needs a goal; add one to the link")
    if challenge.measure == STEPS and not 0 < challenge.bar <= start.iterations:
        raise InputError(
            f"the bar for steps must be between 1 and the run's {start.iterations:,} iterations; "
            f"got {challenge.bar:g}"
        )
    for name in ("kc", "include_self"):
        if changes.get(name):
            raise InputError(f"in a challenge, {name} takes no list of values")
    if challenge.budgets and "network" in changes:
        raise InputError("a challenge may change the network or a budget of its links, not both")
    for name in ("network",) * bool(challenge.budgets) + tuple(changes):
        if not start.applies(name) and (name not in changes or "algorithm" not in changes):
            raise InputError(f"the challenge changes {name}, which {start.label} does not take")
