"""What a class can be taken to: a lesson, or the run of a pasted link."""

from urllib.parse import parse_qsl, urlencode

import numpy as np

from sipso.classroom.limits import MAX_ADDRESS
from sipso.classroom.records import Params, Topic
from sipso.errors import InputError, one_of, quoted, whole_number
from sipso.lessons.challenge import Challenge, read_challenge
from sipso.lessons.link import read_link
from sipso.lessons.reader import Lesson, read_lessons
from sipso.runs.options import OPTIONS, RULES
from sipso.views.layout import node_places
from sipso.views.player.spec import SceneSpec

_WITHOUT_A_RUN = ("explore", "compare", "paper", "class", "join", "game")
_OF_A_RACE = ("lanes", "same_scale")


def lesson_list() -> list[dict[str, str]]:
    return [{"slug": lesson.slug, "title": lesson.title} for lesson in read_lessons()[0]]


def _lessons() -> dict[str, Lesson]:
    return {lesson.slug: lesson for lesson in read_lessons()[0]}


def lesson_topic(slug: str) -> Topic:
    lessons = _lessons()
    lesson = lessons[one_of("lesson", slug, lessons)]
    challenge, drawing = lesson.challenge, None
    if challenge and challenge.budgets:
        network = challenge.start.make_network()
        places = np.round(node_places(network, challenge.start.network).astype(float), 3)
        drawing = {"places": places.tolist(), "links": network.edges.tolist()}
    controls = lesson.controls | (challenge.changes if challenge else {})
    controls |= {name: listed for name, listed in lesson.controls.items() if listed}
    values = {name: list(map(OPTIONS[name].write, listed)) for name, listed in controls.items()}
    return Topic(
        0, lesson.title, "lessons", lesson.address, lesson.slug, lesson.text["predict"],
        list(lesson.choices), lesson.answer, challenge.line if challenge else "",
        challenge.task if challenge else "", challenge.measure_text if challenge else "",
        values, drawing, {text: title for title, (text, _) in lesson.rules.items()},
    )  # fmt: skip


def link_topic(link: str) -> Topic:
    """The topic of a link to a run or a race, as Share or the address bar gives it."""
    whole_number("a link's characters", len(link), 1, MAX_ADDRESS)
    page = _page(link := link.strip())
    no_lesson = page == "lessons" and "lesson=" not in link
    if page in _WITHOUT_A_RUN or no_lesson or not ("=" in link or "/" in link):
        raise InputError(
            f"paste the link of a run, from the Playground or a Race; got {quoted(link)}"
        )
    params = _as_on_page(
        read_link(link, lambda slug: getattr(_lessons().get(slug), "address", None))
    )
    spec = SceneSpec.read(params)
    labels = " · ".join(dict.fromkeys(run.label for run in spec.runs))
    controls: dict[str, list[str]] = {"kc": []} if spec.follows_kc else {}
    title = f"{labels} on {spec.settings.function_label}"
    return Topic(0, title, "race" if spec.lanes else "", params, controls=controls)


def _page(address: str) -> str:
    return address.partition("?")[0].rstrip("/").rpartition("/")[2]


def _as_on_page(params: Params) -> Params:
    """A race reads its lanes' settings as SIPSO's. Else a typed rule would lose them their kc."""
    has_own = params.keys() & {"algorithm", *RULES}
    return params | {"algorithm": "sipso"} if "lanes" in params and has_own else params


def still_offered(topic: Topic) -> bool:
    """Whether the page Lessons still opens a topic's lesson with the same run."""
    lesson = _lessons().get(topic.slug)
    return bool(lesson and lesson.address == topic.params)


def challenge_of(topic: Topic) -> Challenge:
    params = {name: text for name, text in topic.params.items() if name in OPTIONS}
    return read_challenge(topic.challenge, params)


def address_of(topic: Topic, params: Params | None = None) -> str:
    """The address that opens a topic, or an answer to it, relative to the dashboard's root."""
    if topic.slug:
        return f"lessons?{urlencode({'lesson': topic.slug} | (params or {}), safe=':,')}"
    return plain_address(params or topic.params)


def plain_address(params: Params) -> str:
    """The address of a run outside any lesson."""
    return f"{'race' if 'lanes' in params else './'}?{urlencode(params, safe=':,')}"


def read_answer(topic: Topic, address: str) -> Params:
    """Check the address of a student's page. Return the parameters of its run, all spelled out."""
    whole_number("an address's characters", len(address), 1, MAX_ADDRESS)
    slug = dict(parse_qsl(address.partition("?")[2])).get("lesson", "")
    if slug != topic.slug or (_page(address) == "race") != (topic.page == "race"):
        raise InputError(f"this page is not {quoted(topic.title)}. Go back to that, and send again")
    # The page fills an address from the lesson's file as it is now, and the teacher may edit that.
    lesson = _lessons().get(slug) if slug else None
    usual = lesson.address if lesson else topic.params
    given = read_link(address, lambda _: usual)
    if "lanes" not in usual:  # then the page ignores them
        given = {name: text for name, text in given.items() if name not in _OF_A_RACE}
    elif topic.challenge:
        raise InputError("the teacher has changed this lesson, and it is no challenge any more")
    spec = SceneSpec.read(given if slug else _as_on_page(given)).within_network()
    params = {n: text for n, text in spec.request().items() if n not in ("names", "source")}
    if not slug:
        return params
    # A default that is left out would let the lesson's own parameter come back.
    run = spec.settings
    values = run.values() | {"dimensions": run.size, "goal": run.target}
    own = [name for name in OPTIONS if name in usual or name in topic.params]
    return {n: OPTIONS[n].write(values[n]) for n in own if run.applies(n) or n in RULES} | params
