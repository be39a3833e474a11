"""The addresses that a teacher pastes into a lesson, and what becomes of a faulty file."""

from dataclasses import replace
from itertools import product
from urllib.parse import urlencode

import pytest

from sipso.dashboard.layout.state import read_page
from sipso.dashboard.server.address import shared_url
from sipso.lessons.reader import LessonError, read_lessons
from tests.test_lessons import TEXT, own_lesson

LESSONS = {lesson.slug: lesson for lesson in read_lessons()[0]}


def opened(lesson, **words):
    return read_page("lessons", {"lesson": lesson.slug} | words, lessons=(lesson,))


def shared(state):
    return shared_url("http://127.0.0.1:8501/lab/lessons", "127.0.0.1", state.query | {"at": "7"})


@pytest.mark.parametrize("slug", LESSONS)
def test_a_link_shared_from_a_lesson_plays_the_same_runs(tmp_path, slug):
    state = opened(LESSONS[slug], seed="9")
    earlier = {
        name: word for name, word in state.query.items() if name not in ("lanes", "same_scale")
    }
    own = shared(opened(replace(LESSONS[slug], slug="mine"), seed="9"))  # pasted into its own file
    for link in (shared(state), own, f"/lessons?{urlencode(earlier)}", f"?lesson={slug}&seed=9"):
        pasted = opened(own_lesson(tmp_path, f"link: {link}"))
        assert (pasted.spec, pasted.notices) == (state.spec, ()), link


@pytest.mark.parametrize(
    "link",
    [
        "<http://host/race?seed=4>",
        "`/race?seed=4`",
        "[the race](https://host/lab/race/?seed=4)",
        "host:8501/race?seed=4&at=9&present=true&embed=true&embed_options=dark_theme#predict",
        "/race?utm_source=mail&seed=4&fbclid=x",
        "lanes=sfipso,sipso,sfpso&seed=4",
    ],
)
def test_what_is_pasted_with_an_address_is_passed_over(tmp_path, link):
    plain = own_lesson(tmp_path, "link: /race?seed=4")
    pasted = own_lesson(tmp_path, f"link: {link}")
    assert (pasted.params, set(pasted.lanes)) == ({"seed": "4"}, set(plain.lanes))


def test_the_address_of_the_race_needs_no_settings(tmp_path):
    assert len(own_lesson(tmp_path, "link: http://host/race").lanes) == 3


@pytest.mark.parametrize("slug", ["mine", "unknown"])
def test_a_link_that_only_names_a_lesson_needs_another_by_that_name(tmp_path, slug):
    with pytest.raises(LessonError, match=f"no other lesson '{slug}'"):
        own_lesson(tmp_path, f"link: /lessons?lesson={slug}&at=3")


def test_a_copy_may_link_to_the_lesson_that_it_replaces_and_a_circle_ends(tmp_path):
    parts = TEXT[TEXT.index("## Predict") :]
    for name, linked in (("finding-kc", "finding-kc"), ("a", "b"), ("b", "a")):
        (tmp_path / f"{name}.md").write_text(f"# A\nlink: ?lesson={linked}\n{parts}", "utf-8")
    lessons, faults = read_lessons(str(tmp_path))
    copy = next(lesson for lesson in lessons if lesson.slug == "finding-kc")
    assert (copy.title, copy.address) == ("A", LESSONS["finding-kc"].address)
    assert [fault.slug for fault in faults] == ["a", "b"]


def test_a_faulty_file_is_named_at_its_own_address_alone(tmp_path):
    (tmp_path / "3 Draft.md").write_text("# Not yet")
    lessons, faults = read_lessons(str(tmp_path))

    def page(**words):
        return read_page("lessons", words, lessons=lessons, faulty_lessons=faults)

    assert page().notices == page(lesson="six-links").notices == ()
    draft = page(lesson="draft", seed="3")
    assert (draft.lesson, draft.query) == (None, {"lesson": "draft"})
    assert [str(error) for error, _ in draft.notices] == [str(faults[0])]


@pytest.mark.parametrize(
    "words", [{"rule": "v = ("}, {"network": "3:0-9"}, {"iterations": "40000", "particles": "900"}]
)
def test_a_run_that_stands_in_for_an_answer_is_not_judged(words):
    lesson = LESSONS["beat-the-textbook"]
    assert "verdict" not in lesson.look(True, unread=opened(lesson).unread)["challenge"]
    look = lesson.look(True, unread=opened(lesson, **words).unread)
    assert look["challenge"]["verdict"]["title"] == "Not judged"


@pytest.mark.parametrize("slug", LESSONS)
def test_no_control_leads_to_a_goal_that_is_met_at_the_start(slug):
    controls = LESSONS[slug].controls
    choices = [[{"function": name} for name in controls.get("function", ())] or [{}]]
    choices += [[{}, {name: "true"}] for name in ("shifted", "rotated") if name in controls]
    for picks in product(*choices):
        run = opened(LESSONS[slug], **{k: v for pick in picks for k, v in pick.items()}).settings
        starts = [run.changed(seed=seed).launch().best_value for seed in range(50)]
        assert min(starts) > run.target, picks
