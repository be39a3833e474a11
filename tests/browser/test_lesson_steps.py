"""A lesson's steps, on slow Wi-Fi and by keyboard, on the server and in an exported file."""

import re
from dataclasses import replace

import pytest

from sipso.lessons.export import file_names, lesson_pages
from sipso.lessons.reader import lesson_files, read_lesson
from tests.browser.actions import STILL, button, expect, iteration, move_kc, playhead, press, shows
from tests.harness import settle

WRONG, RIGHT = "It stays there.", "It flies on, usually to somewhere worse."


def hold(route):
    """The request waits until the page's routes are removed."""


@pytest.mark.parametrize("late", ["**/hosts/page.js", "**/api/scene"], ids=["scripts", "scene"])
def test_a_prediction_made_before_the_player_has_arrived_plays(visit, late):
    page = visit("/lessons", routes={late: hold}, wait=False)
    button(page, RIGHT).press("Enter")
    expect(page.get_by_role("heading", name="Watch")).to_be_focused()
    expect(page.locator(".st-key-player").get_by_role("status").first).to_contain_text("…")
    page.unroute_all()
    shows(page, "Himmelblau")
    expect(playhead(page)).not_to_have_value("0")
    expect(page.locator(".st-key-player")).not_to_contain_text("Loading")


def test_pages_can_be_changed_and_edited_before_the_scripts_have_arrived(visit):
    page = visit("/?iterations=20", routes={"**/hosts/page.js": hold}, wait=False, **STILL)
    expect(page.get_by_text("Loading the player…")).to_be_visible()
    page.get_by_role("link", name="Race").click()
    page.get_by_role("combobox", name="Lane 1").click()
    page.get_by_role("option", name="GPSO", exact=True).click()
    page.wait_for_url(re.compile("lanes=gpso"))
    page.unroute_all()
    move_kc(page)
    shows(page, "GPSO | SIPSO, kc = 6")


def test_a_reload_does_not_undo_a_prediction_made_before_the_scripts_have_arrived(visit):
    page = visit("/lessons", **STILL)
    for name in (WRONG, "Explain", "Start again"):
        press(page, name)
    page.route("**/hosts/page.js", hold)
    page.reload()
    button(page, RIGHT).click()
    expect(button(page, "Explain")).to_be_visible()
    page.unroute_all()
    settle(page)
    press(page, "Explain")
    expect(page.get_by_text("as you predicted")).to_be_visible()


def walk_by_keyboard(page, links=0):
    """Each step begins at its heading, and one Tab leads on from there, past any `links`."""
    focused = page.locator(":focus")

    def go(heading, tabs=1):
        for key in ["Tab"] * tabs + ["Enter"]:
            page.keyboard.press(key)
        expect(focused).to_have_text(heading)

    button(page, RIGHT).press("Enter")
    expect(focused).to_have_text("Watch")
    go("Explain")
    expect(page.get_by_text(f"Right, as you predicted: {RIGHT}")).to_be_visible()
    expect(page.get_by_text("was wrong")).to_be_hidden()
    go("Predict", tabs=2)  # Start again
    go("Watch", tabs=1 + links)
    go("Explain")
    expect(page.get_by_text(f"Your prediction was wrong. You chose: {WRONG}")).to_be_visible()
    expect(page.get_by_text("as you predicted")).to_be_hidden()
    go("Predict")  # Next lesson
    page.keyboard.press("Tab")
    expect(focused).to_have_text("Momentum.")


def test_the_focus_follows_the_steps_and_a_wrong_prediction_is_called_wrong(visit):
    page = visit("/lessons", **STILL)
    walk_by_keyboard(page, links=1)  # to the game
    page.reload()
    expect(button(page, "Momentum.")).to_be_visible()


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    folder = tmp_path_factory.mktemp("course")
    lessons = [read_lesson(path) for path in list(lesson_files().values())[:2]]
    lessons = [replace(lesson, controls={}) for lesson in lessons]  # one run each is enough
    for name, text in zip(file_names(lessons), lesson_pages(lessons)):
        (folder / name).write_text(text, "utf-8")
    return folder / file_names(lessons)[0]


def test_an_exported_lesson_does_the_same(visit, course):
    page = visit(course.as_uri(), offline=True, **STILL)
    walk_by_keyboard(page)


def test_an_exported_lesson_takes_a_prediction_before_its_runs_have_arrived(visit, course):
    before_the_runs = r'(?=<script (?:id="stored"|type="module"))'
    text, runs, script = re.split(before_the_runs, course.read_text("utf-8"))
    (start := course.with_name("start.html")).write_text(text, "utf-8")
    page = visit(start.as_uri(), offline=True)
    expect(page.get_by_text("Loading the player…")).to_be_visible()
    button(page, RIGHT).click()
    expect(page.get_by_role("heading", name="Watch")).to_be_visible()
    rest = "html => document.body.append(document.createRange().createContextualFragment(html))"
    page.evaluate(rest, runs + script)
    expect(playhead(page)).not_to_have_value("0")
    expect(page.get_by_text("Loading the player…")).to_have_count(0)


def test_a_lessons_motion_panel_is_drawn_until_the_next_lessons_run_has_arrived(visit):
    page = visit("/lessons?lesson=the-edge-of-stability", **STILL)
    press(page, "Everyone alike.")
    page.route("**/api/scene", hold)
    page.get_by_role("combobox", name="Lesson").click()
    with page.expect_request("**/api/scene"):
        page.get_by_role("option", name="5. Who talks to whom").click()
    button(page, "Step forward").click()
    iteration(page)  # a frame is drawn, and `visit` fails the test if that throws
    page.unroute_all()
    shows(page, "SFPSO on")
