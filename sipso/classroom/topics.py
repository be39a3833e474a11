"""What a class can be taken to: a lesson, or the run of a pasted link."""

from urllib.parse import parse_qsl, urlencode, urlsplit

import numpy as np

from sipso.classroom.limits import MAX_ADDRESS
from sipso.classroom.records import Params, Topic
from sipso.errors import InputError, one_of, quoted, whole_number
from sipso.lessons.challenge import Challenge, read_challenge
from sipso.lessons.link import read_link
from sipso.lessons.reader import Lesson, read_lessons
from sipso.runs.options import OPTIONS
from sipso.views.layout import node_places
from sipso.views.player.spec import SceneSpec

_WITHOUT_A_RUN = ("explore", "compare", "paper", "class", "join")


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
        values, drawing,
    )  # fmt: skip


def link_topic(link: str) -> Topic:
    """The topic of a link to a run or a race, as Share or the address bar gives it."""
    whole_number("a link's characters", len(link), 1, MAX_ADDRESS)
    page = link.partition("?")[0].rstrip("/").rpartition("/")[2]
    if page in _WITHOUT_A_RUN or not ("=" in link or "/" in link):
        raise InputError(
            f"paste the link of a run, from the Playground or a Race; got {quoted(link)}"
        )
    params = read_link(link.strip(), lambda slug: getattr(_lessons().get(slug), "address", None))
    spec = SceneSpec.read(params)
    labels = " · ".join(dict.fromkeys(run.label for run in spec.runs))
    controls: dict[str, list[str]] = {"kc": []} if spec.follows_kc else {}
    title = f"{labels} on {spec.settings.function_label}"
    return Topic(0, title, "race" if spec.lanes else "", params, controls=controls)


def challenge_of(topic: Topic) -> Challenge:
    params = {name: text for name, text in topic.params.items() if name in OPTIONS}
    return read_challenge(topic.challenge, params)


def address_of(topic: Topic, params: Params | None = None) -> str:
    """The address that opens a topic, or an answer to it, relative to the dashboard's root."""
    if topic.slug:
        params = {"lesson": topic.slug} | (params or {})
    return f"{topic.page or './'}?{urlencode(params or topic.params, safe=':,')}"


def read_answer(topic: Topic, address: str) -> Params:
    """Check the address of a student's page. Return the parameters of its run, all spelled out."""
    whole_number("an address's characters", len(address), 1, MAX_ADDRESS)
    slug = dict(parse_qsl(urlsplit(address).query)).get("lesson", "")
    if slug != topic.slug:
        raise InputError(f"this page is not {quoted(topic.title)}. Go back to that, and send again")
    request = SceneSpec.read(read_link(address, lambda _: topic.params)).request()
    return {name: text for name, text in request.items() if name not in ("names", "source")}
