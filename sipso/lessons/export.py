"""Lessons as static pages with an index, for a course site or a USB stick."""

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import product
from math import prod

from markdown_it import MarkdownIt

from sipso.errors import InputError
from sipso.lessons.reader import Lesson
from sipso.runs.options import MAX_SEED, OPTIONS, flag
from sipso.runs.settings import Settings, function_label
from sipso.views.player.export import STAGE, Contents, page, stops, store
from sipso.views.player.scripts import bundle
from sipso.views.player.spec import SceneSpec

_MOST_SCENES, _SEEDS = 30, 5
_TITLES = {"function": function_label, "algorithm": str.upper, "network": str.capitalize}
_MARKDOWN = MarkdownIt("js-default")  # with tables, and with HTML left as text


def as_html(markdown: str, inline: bool = False) -> str:
    """Render Markdown as HTML. Links to the dashboard would lead nowhere, so they become text."""
    made = _MARKDOWN.renderInline(markdown) if inline else _MARKDOWN.render(markdown)
    pages = r"/?(?:race|explore|compare|paper|lessons|game)?(?:\?[^\"]*)?"
    return re.sub(rf'(?s)<a href="{pages}">(.*?)</a>', r"\1", made)


def _spec(lesson: Lesson, params: dict[str, str]) -> SceneSpec:
    settings = Settings.read(lesson.params | params, on_page=True)
    view = lesson.view
    if not isinstance(view, str) and max(view) > settings.size:
        view = SceneSpec.view
    return SceneSpec(settings, lesson.lanes, view, lesson.same_scale).within_network()


def _choices(lesson: Lesson) -> dict[str, list[str]]:
    """The values that a static page has room for, by control. The lesson's own value is first."""
    first = _spec(lesson, {})
    room = _MOST_SCENES // (len(stops(first)) if "kc" in lesson.controls else 1)
    choices: dict[str, list[str]] = {}
    for name in sorted(lesson.controls, key="seed".__eq__):
        own, left = getattr(first.settings, name), room // prod(map(len, choices.values()))
        values = [own, *lesson.controls[name]]
        if OPTIONS[name].convert is flag:
            values = [own, not own]
        elif name == "seed":
            values = list(range(own, min(own + min(_SEEDS, left // 2), MAX_SEED + 1)))
        listed = list(dict.fromkeys(map(OPTIONS[name].write, values)))[:left]
        if name != "kc" and len(listed) > (name != "rule"):  # a lone rule is there to be read
            choices[name] = listed
    return choices


def _select(lesson: Lesson, name: str, values: list[str]) -> str:
    def title(value: str) -> str:
        if name == "rule":
            return next(f"{t}: {text}" for t, (text, _) in lesson.rules.items() if text == value)
        plain = {"true": "Yes", "false": "No"}.get(value, value)
        plain = plain.replace("-", " ") if OPTIONS[name].choices else plain
        return _TITLES[name](value) if name in _TITLES and ":" not in value else plain[:20]

    options = (f'<option value="{at}">{escape(title(v))}</option>' for at, v in enumerate(values))
    select = f'<select autocomplete="off">{"".join(options)}</select>'
    return f"<label>{OPTIONS[name].label}{select}</label>"


def _server_note(lesson: Lesson) -> str:
    if not lesson.hands_on:
        return ""
    doing = "Solving this challenge" if lesson.challenge else "Typing a rule"
    return f' <small class="server">{doing} needs the live SIPSO Lab, which is a server.</small>'


def _by_guess(versions: Iterable[str]) -> str:
    """HTML for each choice, of which steps.js shows the chosen one's."""
    templates = "".join(f"<template>{version}</template>" for version in versions)
    return f'<div class="by-guess">{templates}<div></div></div>'


def _file_name(lesson: Lesson) -> str:
    return f"{lesson.slug}{'-lesson' * (lesson.slug in ('', 'index'))}.html"


def _lesson_page(lesson: Lesson, following: Lesson | None) -> str:
    choices = _choices(lesson)
    variants = {
        ",".join(str(at) for at, _ in picks) or "run": _spec(
            lesson, {name: value for name, (_, value) in zip(choices, picks)}
        )
        for picks in product(*map(enumerate, choices.values()))
    }
    contents = Contents("kc" in lesson.controls, "personal bests" in lesson.shown, lesson.inspect)
    stored = store(variants, contents)
    stored |= {"looks": [lesson.look(False), lesson.look(True)]}
    text = {name: as_html(markdown) for name, markdown in lesson.text.items()}
    guesses = [as_html(choice, inline=True) for choice in lesson.choices]
    buttons = "".join(f'<button data-step="watch">{guess}</button>' for guess in guesses)
    chosen = _by_guess(f"<small>You predicted: {guess}</small>" for guess in guesses)
    feedback = _by_guess(as_html(lesson.feedback(at)) for at in range(len(guesses)))
    onward = f'<a href="{_file_name(following)}">Next lesson →</a>' if following else ""
    selects = "".join(_select(lesson, name, values) for name, values in choices.items())
    body = f"""<main id="lesson"><div id="text">
<a href="index.html">All lessons</a><h1>{escape(lesson.title)}</h1>
<section id="predict"><h2 tabindex="-1">Predict</h2>{text["predict"]}{buttons}</section>
<section id="watch" hidden><h2 tabindex="-1">{lesson.second_step}</h2>{chosen}
{text["watch"]}{_server_note(lesson)}<button data-step="explain">Explain</button></section>
<section id="explain" hidden><h2 tabindex="-1">Explain</h2>{feedback}{text["explain"]}
<h2>Try</h2>{text["try"]}
<small>This page holds a few stored runs. What it does not offer needs the live SIPSO Lab.</small>
{onward}<button data-step="predict">Start again</button></section>
</div><div><header id="bar">{selects}</header><p id="loading">Loading the player…</p>{STAGE}</div>
</main><script>{{{bundle("hosts/steps.js")} play(document.getElementById("text"));}}</script>"""
    return page(lesson.title, body, stored, "lesson.js")


def file_names(lessons: Sequence[Lesson]) -> list[str]:
    return [*map(_file_name, lessons), "index.html"]


def lesson_pages(lessons: Sequence[Lesson]) -> Iterator[str]:
    """Yield each lesson's page and then the index, in the order of `file_names`."""
    for lesson, following in zip(lessons, [*lessons[1:], None]):
        try:
            yield _lesson_page(lesson, following)
        except InputError as error:
            raise InputError(f"the lesson {lesson.slug} cannot be exported: {error}") from None
    items = (
        f'<li><a href="{_file_name(one)}">{escape(one.title)}</a>{_server_note(one)}</li>'
        for one in lessons
    )
    about = "In each you predict, watch a swarm, and read why. Only what is marked needs a server."
    body = f'<main id="index"><h1>Swarm lessons</h1><p>{about}</p><ol>{"".join(items)}</ol></main>'
    yield page("Swarm lessons · SIPSO Lab", body)
