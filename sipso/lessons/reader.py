"""Reading a lesson's text file. docs/teaching.md describes the format."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl

from sipso.engine.algorithms import ALGORITHMS
from sipso.errors import InputError, one_of, quoted, whole_number
from sipso.runs.contenders import RACE, race_runs, read_lanes
from sipso.runs.options import OPTIONS, flag, whole
from sipso.runs.settings import Settings
from sipso.text import decode, number
from sipso.views.player.motion import MOTION
from sipso.views.projection import View, read_view

FOLDER_VARIABLE = "SIPSO_LESSONS"
MAX_BYTES = 100_000
PARTS = ("predict", "watch", "explain", "try")
_SWITCHES = ("shifted", "rotated", "include_self")
_CONTROLS = ("function", "algorithm", "network", "kc", "seed", *_SWITCHES, *MOTION)
_SHOWN = ("network", "curves", "degrees", "links", "personal bests", "motion")
_SPEEDS = (0.1, 0.25, 0.5, 1, 2, 4, 10)
_CHOICE = re.compile(r"^[ \t]*[-*•–][ \t]*\[([ xX]?)\][ \t]*(.+)$", re.MULTILINE)


@dataclass(frozen=True)
class Lesson:
    slug: str
    title: str
    words: dict[str, str]  # the run's settings, as in an address
    lanes: tuple[str, ...]  # none for a single swarm
    same_scale: bool
    view: View
    controls: dict[str, tuple[Any, ...]]  # each with the choices that it is narrowed to, if any
    shown: tuple[str, ...]
    inspect: int | None
    speed: float
    choices: tuple[str, ...]
    answer: int
    text: dict[str, str]
    doubt: str = ""  # about how its file was read

    def look(self, revealed: bool, at: int | None = None) -> dict[str, Any]:
        """For the player. The run waits at its start until the student has predicted."""
        return {
            "act": f"{self.slug} {revealed}",
            "at": at,
            "veiled": not revealed,
            "inspect": self.inspect if revealed else None,
            "speed": self.speed,
            "panels": self.shown,
            "options": {
                "links": "links" in self.shown,
                "ownBests": "personal bests" in self.shown,
                "motion": "motion" in self.shown and revealed,
            },
        }


def lesson_files(folder: Path | None = None) -> dict[str, Path]:
    """By slug: the file's name less its leading number. A teacher's file replaces its namesake."""
    paths = sorted(Path(__file__).parent.glob("*.md"))
    if folder:
        paths += sorted(p for p in folder.glob("*") if p.suffix.lower() in (".md", ".txt"))
    return {_slug(path): path for path in paths if not path.name.startswith((".", "~"))}


def read_lessons(own: str = "") -> tuple[tuple[Lesson, ...], tuple[InputError, ...]]:
    """Ours and the teacher's, and what is wrong with those that cannot be read."""
    folder, lessons, faults = own or os.environ.get(FOLDER_VARIABLE), [], []
    for path in lesson_files(Path(folder) if folder else None).values():
        try:
            lessons.append(read_lesson(path))
        except InputError as error:
            faults.append(error)
    return tuple(lessons), tuple(faults)


def _slug(path: Path) -> str:
    return re.sub(r"[\W_]+", "-", re.sub(r"^[0-9]+[\W_]+", "", path.stem)).lower()


def read_lesson(path: Path) -> Lesson:
    try:
        with path.open("rb") as file:
            data = file.read(MAX_BYTES + 1)
        whole_number("a lesson's bytes", len(data), 1, MAX_BYTES)
        text, guess = decode(data)
        lesson = _parse(_slug(path), text.replace("\xa0", " "))
    except (InputError, OSError) as error:
        reason = error.strerror if isinstance(error, OSError) else error
        raise InputError(f"the lesson {path.name} cannot be read: {reason}") from None
    if not guess:
        return lesson
    doubt = f"{path.name} is not plain UTF-8, so its code page was guessed: {guess}."
    return replace(lesson, doubt=f"{doubt} If letters look wrong, save it as UTF-8.")


def _parse(slug: str, text: str) -> Lesson:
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
    fields = {
        one_of("a field", k, ("link", "controls", "show", "inspect", "speed")): v for k, v in pairs
    }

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
    shown = re.findall(r"\w[\w ]*", fields.get("show", "network, curves"))
    lesson = Lesson(
        slug=slug,
        title=title[1],
        **_run(fields),
        controls=_controls(fields.get("controls", "")),
        shown=tuple(one_of("show", word, _SHOWN) for word in shown),
        speed=speed,
        choices=tuple(choice for _, choice in choices),
        answer=right[0],
        text=parts,
    )
    _check_motion(lesson)
    return lesson


def _run(fields: dict[str, str]) -> dict[str, Any]:
    """From an address as Share gives it, or only its part after the question mark."""
    if "link" not in fields:
        raise InputError("the line 'link: …' is missing")
    address, _, query = fields["link"].rpartition("?")
    words = dict(parse_qsl(query))
    lanes = words.pop("lanes", RACE if address.endswith("race") else "")
    view, same_scale = words.pop("view", ""), words.pop("same_scale", True)
    words = {k: v for k, v in words.items() if k not in ("at", "present")}
    settings = Settings.read(words, on_page=True)
    race = read_lanes(lanes) if lanes else ()
    race_runs(settings, race)  # which refuses a lane past the limits
    inspect = None
    if "inspect" in fields:
        inspect = whole_number("inspect", whole("", fields["inspect"]), 1, settings.particles) - 1
    return {
        "words": words,
        "lanes": race,
        "same_scale": flag("same_scale", same_scale),
        "view": read_view(view, settings),
        "inspect": inspect,
    }


def _controls(text: str) -> dict[str, tuple[Any, ...]]:
    """Like "seed, network (ring, complete)"."""
    controls = {}
    for word, inside in re.findall(r"(\w+)\s*(?:\(([^)]*)\))?", text):
        name = one_of("a control", word, _CONTROLS)
        words = _motion_words(name, inside) if name in MOTION else re.findall(r"[\w-]+", inside)
        controls[name] = tuple(map(OPTIONS[name].read, words))
    return controls


def _motion_words(name: str, inside: str) -> Sequence[str]:
    """Nothing is skipped here, as a lost sign or comma would give another number."""
    if unclear := re.search(r"(?<![0-9.])[0-9]+,[0-9]+(?![0-9.])", inside):
        raise InputError(
            f"the control {name} has {quoted(unclear[0])}, which could be one number or two; "
            "write decimals with a point, and a space after each comma"
        )
    words = [re.sub(r"(?<=[a-z]) (?=[a-z])", "-", w.strip()) for w in re.split("[,;]", inside)]
    listed = list(filter(None, words)) or OPTIONS[name].choices
    if not listed:
        raise InputError(f"the control {name} needs its values in brackets, like {name} (0.4, 0.9)")
    return listed


def _check_motion(lesson: Lesson) -> None:
    """A panel or a control that could do nothing is a slip, which a class should not find."""
    own = Settings.read(lesson.words)
    offered = lesson.controls.get("algorithm", (own.algorithm,)) or tuple(ALGORITHMS)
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
