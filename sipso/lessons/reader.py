"""Reading a lesson's text file. docs/teaching.md describes the format."""

import os
import re
from dataclasses import dataclass, field, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from sipso.engine.typed.algorithm import rules_of
from sipso.errors import InputError, one_of, quoted, whole_number
from sipso.lessons.challenge import Challenge, read_challenge
from sipso.lessons.controls import RULE_LINE, Controls, read_controls
from sipso.lessons.judge import unread_verdict
from sipso.lessons.link import Lookup, read_link
from sipso.runs.algorithms import known_algorithms, rule_files
from sipso.runs.contenders import race_runs, read_lanes
from sipso.runs.functions import objectives
from sipso.runs.options import OPTIONS, RULES, flag, whole
from sipso.runs.settings import Settings
from sipso.text import decode, number
from sipso.views.player.links import MAX_EDITED_NODES
from sipso.views.player.motion import MOTION
from sipso.views.projection import View, read_view, write_view

FOLDER_VARIABLE = "SIPSO_LESSONS"
MAX_BYTES = 100_000
STEPS = ("predict", "watch", "explain")  # the last shows the part "Try" too
PARTS = (*STEPS, "try")
_FIELDS = ("link", "controls", "show", "inspect", "speed", "challenge", "rule")
_SHOWN = ("network", "curves", "degrees", "links", "personal bests", "motion")
_SPEEDS = (0.1, 0.25, 0.5, 1, 2, 4, 10)
_CHOICE = re.compile(r"^[ \t]*[-*•–][ \t]*\[([ xX]?)\][ \t]*(.+)$", re.MULTILINE)


class LessonError(InputError):
    """A lesson's file cannot be read."""

    def __init__(self, path: Path, reason: object) -> None:
        super().__init__(f"the lesson {path.name} cannot be read: {reason}")
        self.slug, self.file = _slug(path), path.name


@dataclass(frozen=True)
class Lesson:
    slug: str
    title: str
    params: dict[str, str]  # the run's settings, as in an address
    lanes: tuple[str, ...]  # none for a single swarm
    same_scale: bool
    view: View
    controls: Controls
    shown: tuple[str, ...]
    inspect: int | None
    speed: float
    choices: tuple[str, ...]
    answer: int
    text: dict[str, str]
    encoding_note: str = ""  # about how its file was read
    challenge: Challenge | None = None
    rules: dict[str, tuple[str, str]] = field(default_factory=dict)  # by title; with the hubs'

    @property
    def hands_on(self) -> bool:
        """Whether a student makes runs of their own, which takes room, and a server."""
        return bool(self.challenge) or "rule" in self.controls

    @property
    def second_step(self) -> str:
        """The heading over the part "Watch"."""
        return "Solve" if self.challenge else "Watch"

    @property
    def address(self) -> dict[str, str]:
        """The query parameters of its run, its view and its lanes."""
        race = {"lanes": ",".join(self.lanes), "same_scale": str(self.same_scale).lower()}
        return self.params | {"view": write_view(self.view)} | (race if self.lanes else {})

    def feedback(self, guess: int | None) -> str:
        """Tells a student whether that choice was right, in Markdown."""
        answer = self.choices[self.answer]
        if guess is None:
            return f"**The answer:** {answer}"
        if guess == self.answer:
            return f"**Right, as you predicted:** {answer}"
        chosen = self.choices[guess]
        return f"**Your prediction was wrong.** You chose: {chosen}\n\n**The answer:** {answer}"

    def look(self, revealed: bool, at: int | None = None, unread: bool = False) -> dict[str, Any]:
        """The player's display options. The run waits at its start until the student predicts.

        `unread` says that the run only stands in for settings that cannot be read.
        """
        look: dict[str, Any] = {
            "playbackKey": f"{self.slug} {revealed}",
            "at": at,
            "awaitingPrediction": not revealed,
            "inspect": self.inspect if revealed else None,
            "speed": self.speed,
            "panels": self.shown,
            "options": {
                "links": "links" in self.shown,
                "ownBests": "personal bests" in self.shown,
                "motion": "motion" in self.shown and revealed,
            },
        }
        if self.challenge:
            look["challenge"] = self.challenge.config()
        if self.challenge and unread:
            look["challenge"]["verdict"] = unread_verdict()
        if self.challenge and self.challenge.budgets:
            run = self.challenge.start
            by_name = "attachments" not in run.as_text()  # which the name does not tell
            start = OPTIONS["network"].write(run.network if by_name else run.make_network())
            look["links"] = {"open": True, "start": start, "score": False}
        return look


def letter(choice: int) -> str:
    """The name of a prediction's choice in a class."""
    return chr(ord("A") + choice) if choice < 26 else str(choice + 1)


def lesson_files(folder: Path | None = None) -> dict[str, Path]:
    """The lesson files by slug, which is a file's name without its leading number. A teacher's file
    replaces ours of the same slug."""
    paths = sorted(Path(__file__).parent.glob("*.md"))
    if folder:
        paths += sorted(p for p in folder.glob("*") if p.suffix.lower() in (".md", ".txt"))
    return {_slug(path): path for path in paths if not path.name.startswith((".", "~"))}


def read_lessons(own: str = "") -> tuple[tuple[Lesson, ...], tuple[LessonError, ...]]:
    """Read our lessons and the teacher's. Also return the errors of those that cannot be read."""
    folder = own or os.environ.get(FOLDER_VARIABLE)
    paths = lesson_files(Path(folder) if folder else None).values()
    rules = tuple((name, rule.source) for name, rule in rule_files().algorithms.items())
    rules += tuple((name, own.digest) for name, own in objectives().items())
    return _read_all(tuple((path, _content(path)) for path in paths), rules)


def _content(path: Path) -> bytes | str:
    """A file's bytes, up to one past the limit, or why they cannot be read."""
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except OSError as error:
        return error.strerror or str(error)


@lru_cache(maxsize=2)
def _read_all(
    files: tuple[tuple[Path, bytes | str], ...], _rules: object
) -> tuple[tuple[Lesson, ...], tuple[LessonError, ...]]:
    """The arguments hold all that the lessons depend on, so an edit shows at once."""
    lessons, faults = [], []
    for path, _ in files:
        try:
            lessons.append(read_lesson(path))
        except LessonError as error:
            faults.append(error)
    return tuple(lessons), tuple(faults)


def _slug(path: Path) -> str:
    return re.sub(r"[\W_]+", "-", re.sub(r"^[0-9]+[\W_]+", "", path.stem)).lower()


def read_lesson(path: Path, linked_from: tuple[Path, ...] = ()) -> Lesson:
    """Read a lesson's file. Its link cannot lead back to `linked_from`, the files that led here."""
    reading = (*linked_from, path)

    def lesson_params(slug: str) -> dict[str, str] | None:
        found = (files.get(slug) for files in (lesson_files(path.parent), lesson_files()))
        other = next((one for one in found if one and one not in reading), None)
        return read_lesson(other, reading).address if other else None

    if isinstance(data := _content(path), str):
        raise LessonError(path, data)
    try:
        whole_number("a lesson's bytes", len(data), 1, MAX_BYTES)
        text, guess = decode(data)
        lesson = _parse(_slug(path), text.replace("\xa0", " "), lesson_params)
    except InputError as error:
        raise LessonError(path, error) from None
    if not guess:
        return lesson
    guessed = f"{path.name} is not plain UTF-8, so its code page was guessed: {guess}."
    return replace(lesson, encoding_note=f"{guessed} If letters look wrong, save it as UTF-8.")


def _parse(slug: str, text: str, lesson_params: Lookup) -> Lesson:
    text = re.sub(r"(?m)[ \t]+$", "", text)
    head, *rest = re.split(r"(?m)^[ \t]*##(?!#)[ \t]*(.*?):?$", text)
    parts = {
        one_of("a heading", name, PARTS): body.strip() for name, body in zip(rest[::2], rest[1::2])
    }
    if len(rest) > 2 * len(parts):
        raise InputError("a heading stands twice")
    for name in PARTS:
        if name not in parts:
            raise InputError(f"the heading '## {name.capitalize()}' is missing")
    title = re.search(r"(?m)^[ \t]*#[ \t]*(.+)$", head)
    if not title:
        raise InputError("it must start with a title, like '# My lesson'")
    pairs = re.findall(r"(?m)^[ \t]*(\w[\w ]*?)[ \t]*:[ \t]*(.*)$", head[title.end() :])
    fields = {one_of("a field", name, _FIELDS): value for name, value in pairs}
    if sum(name.lower() == "challenge" for name, _ in pairs) > 1:
        raise InputError("a lesson has one challenge, and the line 'challenge: …' stands twice")

    choices = _CHOICE.findall(parts["predict"])
    right = [at for at, (mark, _) in enumerate(choices) if mark.strip()]
    if len(choices) < 2 or len(right) != 1:
        raise InputError(
            "Predict needs two or more choices like '- [ ] …', just one marked '- [x] …'"
        )
    parts["predict"] = _CHOICE.sub("", parts["predict"]).strip()
    speed = number(fields.get("speed", "1"))
    if speed is None or speed not in _SPEEDS:
        raise InputError(f"speed must be one of {_SPEEDS}; got {quoted(fields['speed'])}")
    # Other lines are skipped, and a rule that lost its last term would run without an error.
    if rest_of_rule := re.search(r"(?im)^[ \t]*rule[ \t]*:.*\n([^:\n]+)$", head):
        raise InputError(f"a rule must stand on one line; got {quoted(rest_of_rule[1].strip())}")
    titled = _titled_rules([value for name, value in pairs if name.lower() == "rule"])
    shown = re.findall(r"\w[\w ]*", fields.get("show", "network, curves"))
    lesson = Lesson(
        slug=slug,
        title=title[1],
        **_run(fields, next(iter(titled.values()), ""), lesson_params),
        controls=read_controls(fields.get("controls", "")),
        shown=tuple(one_of("show", word, _SHOWN) for word in shown),
        speed=speed,
        choices=tuple(choice for _, choice in choices),
        answer=right[0],
        text=parts,
    )
    if "challenge" in fields:
        lesson = _with_challenge(lesson, fields["challenge"])
    if titled or "rule" in lesson.controls:
        lesson = _with_rules(lesson, titled)
    _check_motion(lesson)
    return lesson


def _titled_rules(lines: list[str]) -> dict[str, str]:
    titled: dict[str, str] = {}
    for line in lines:
        title, _, text = (part.strip() for part in line.partition(":"))
        if not title or not text or "=" in title or text.startswith("="):
            raise InputError(f"a rule needs a title, like {RULE_LINE}; got {quoted(line)}")
        if title in titled:
            raise InputError(f"two rules are called {quoted(title)}")
        try:
            titled[title] = OPTIONS["rule"].read(text)
        except InputError as error:
            raise InputError(f"in {quoted(title)}, {error}") from None
    return titled


def _with_rules(lesson: Lesson, titled: dict[str, str]) -> Lesson:
    """Add the titled rules to a lesson. One button always leads back to its starting rule."""
    start = Settings.read(lesson.params)
    if not any(run.method.is_typed for run in race_runs(start, lesson.lanes) or (start,)):
        raise InputError(
            "no swarm flies by the rule; the link needs algorithm=own, or own among its lanes"
        )
    for text in titled.values():
        race_runs(Settings.read(lesson.params | {"rule": text}, on_page=True), lesson.lanes)
    if start.rule not in titled.values():
        if "Reset" in titled:
            raise InputError("two rules are called 'Reset', as the link's own is")
        titled = {"Reset": start.rule} | titled
    rules = {title: (text, start.hub_rule) for title, text in titled.items()}
    controls = {"rule": ()} | lesson.controls | {"rule": tuple(titled.values())}
    return replace(lesson, rules=rules, controls=controls)


def _run(fields: dict[str, str], first_rule: str, lesson_params: Lookup) -> dict[str, Any]:
    """The fields of a `Lesson` that follow from its link."""
    if "link" not in fields:
        raise InputError("the line 'link: …' is missing")
    params = read_link(fields["link"], lesson_params)
    lanes, view = params.pop("lanes", ""), params.pop("view", "")
    same_scale = params.pop("same_scale", True)
    if first_rule:
        params.setdefault("rule", first_rule)
    if lanes and params.keys() & RULES:  # which reads every setting that a lane may need
        params["algorithm"] = "sipso"
    settings = Settings.read(params, on_page=True)
    race = read_lanes(lanes) if lanes else ()
    runs = race_runs(settings, race) or (settings,)  # which refuses a lane past the limits
    if any(run.method.is_typed for run in runs):  # the paper's too, as an edit spells them
        params |= zip(RULES, (rule.text for rule in rules_of(settings.rule, settings.hub_rule)))
    inspect = None
    if "inspect" in fields:
        inspect = whole_number("inspect", whole("", fields["inspect"]), 1, settings.particles) - 1
    return {
        "params": params,
        "lanes": race,
        "same_scale": flag("same_scale", same_scale),
        "view": read_view(view, settings),
        "inspect": inspect,
    }


def _with_challenge(lesson: Lesson, line: str) -> Lesson:
    """Add a challenge to a lesson, with a control for each setting that it lets one change."""
    if lesson.lanes:
        raise InputError("a challenge needs a single swarm, and not a race")
    challenge = read_challenge(line, lesson.params)
    sliders = [name for name, values in challenge.changes.items() if name in MOTION and not values]
    if challenge.budgets and (sliders or challenge.start.particles > MAX_EDITED_NODES):
        raise InputError(
            f"beside a budget of links, {sliders[0]} needs its values in brackets" if sliders
            else f"links can be edited on up to {MAX_EDITED_NODES} particles"
        )  # fmt: skip
    offered = {name: values for name, values in challenge.changes.items() if name not in sliders}
    shown = (*lesson.shown, *["motion"] * bool(sliders), *["network"] * bool(challenge.budgets))
    return replace(
        lesson,
        challenge=challenge,
        controls=lesson.controls | offered,
        shown=tuple(dict.fromkeys(shown)),
    )


def _check_motion(lesson: Lesson) -> None:
    """Refuse a motion panel or control that could do nothing, before a class meets it."""
    own = Settings.read(lesson.params)
    offered = lesson.controls.get("algorithm", (own.algorithm,)) or tuple(known_algorithms())
    starts = [own, *(own.changed(algorithm=one) for one in offered)]
    if "motion" in lesson.shown and (lesson.lanes or not any(s.applies("inertia") for s in starts)):
        raise InputError("show: motion needs a single swarm that has inertia, and not a race")

    def runs(settings: Settings) -> tuple[Settings, ...]:
        return race_runs(settings, lesson.lanes) or (settings,)

    for name in filter(MOTION.__contains__, lesson.controls):
        changes = [{name: value} for value in lesson.controls[name]]
        if all(runs(start.changed(**one)) == runs(start) for start in starts for one in changes):
            raise InputError(
                f"the control {name} changes nothing: it needs a value other than the link's, "
                f"and a swarm that uses {name} and does not set it in its lane"
            )
