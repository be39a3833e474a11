"""A rule of one's own, typed on the page or saved in a file."""

from urllib.parse import urlencode

import pytest

from tests import harness
from tests.browser.actions import (
    STILL,
    best_shown,
    button,
    changes,
    choose,
    downloaded,
    expect,
    iteration,
    move_kc,
    pixels,
    press,
    shows,
    words,
)
from tests.browser.test_pages import PHONE

BONES = "x = (p + l)/2 + abs(p - l)*randn()"
SHRINK = """
def shrink(swarm):
    \"""Halfway to the origin.\"""
    return swarm.positions * {}
"""


def field(page):
    return page.get_by_role("textbox", name="Rule", exact=True)


def apply(page, text):
    field(page).fill(text)
    press(page, "Apply")


def test_a_rule_is_edited_beside_its_swarm_and_travels_in_the_address(warm, visit):
    page = warm("/?function=sphere&at=60")
    expect(field(page)).to_have_count(0)
    choose(page, "Algorithm", "Your rule")
    shows(page, "Your rule + hubs' rule, kc = 5")
    text, swarm = field(page).bounding_box(), page.locator(".swarm").bounding_box()
    assert text["x"] + text["width"] < swarm["x"]
    before = pixels(page)
    apply(page, BONES)
    changes(page, [before])
    assert iteration(page) == 60 and words(page)["rule"] == BONES
    move_kc(page)
    shows(page, "Your rule + hubs' rule, kc = 6")
    page.wait_for_url(lambda _: words(page)["kc"] == "6")
    again = visit("/?" + urlencode(words(page) | {"at": 60}))
    expect(field(again)).to_have_value(BONES)
    assert best_shown(again) == best_shown(page)


def test_an_error_leaves_the_text_and_the_last_good_picture(warm):
    page = warm("/?" + urlencode({"function": "sphere", "rule": BONES, "at": 60}))
    before = best_shown(page)
    apply(page, "v = w*v + c3*(p - x)")
    expect(page.get_by_test_id("stAlert")).to_contain_text("unknown name 'c3'")
    expect(field(page)).to_have_value("v = w*v + c3*(p - x)")
    assert best_shown(page) == before
    press(page, "The textbook's")
    expect(page.get_by_test_id("stAlert")).to_have_count(0)
    assert "gbest" in field(page).input_value() and best_shown(page) != before


@pytest.mark.parametrize(
    ("rule", "mapped"),
    [("v = w*v + c1*r1*(p - x) + c2*r2*(l - x)", True), ("v = w*v + r1*(g - x)", False)],
)
def test_the_sliders_stay_live_and_the_map_shows_only_where_it_is_true(bare, rule, mapped):
    page = bare("/?" + urlencode({"function": "sphere", "rule": rule, "at": 60}))
    button(page, "Motion").click()
    inertia = page.get_by_role("slider", name="Inertia")
    expect(inertia).to_be_visible()
    assert page.get_by_role("img", name="The plane of inertia and pull").is_visible() == mapped
    before = pixels(page)
    inertia.press("PageDown")
    changes(page, [before])


def test_a_rules_ranges_and_notices_can_be_read_whole_and_leave_apply_in_view(warm):
    page = warm("/?algorithm=own&function=sphere&at=60")
    apply(page, "w = 0.9*0.99^t\nv = w*v + c1*r1*(p - x) + c2*r2*(g - x)")
    for said in ("w: 0.9 → 0.891", "To count the steps", "Yours moves only the non-hubs"):
        expect(page.get_by_text(said)).to_be_in_viewport(ratio=1)
    expect(button(page, "Apply")).to_be_in_viewport()
    press(page, "Use mine for all")
    shows(page, "Your rule")
    expect(page.locator(".lane")).not_to_contain_text("hubs' rule")


def test_nan_is_said_on_the_swarm(bare):
    page = bare("/?" + urlencode({"rule": "v = sqrt(p - x) + r1*(l - x)", "at": 50}))
    expect(page.locator(".swarm")).to_contain_text("the rule gave NaN")


def test_a_race_with_a_rule_plays_from_a_file(warm, visit, tmp_path):
    page = warm("/race?" + urlencode({"rule": BONES, "iterations": 100}), **STILL)
    shows(page, "Your rule")
    shows(page, "SIPSO, kc = 5")
    shows(visit(downloaded(page, "Download this run", tmp_path).as_uri(), **STILL), "Your rule")


def test_a_phone_shows_the_rule_and_nothing_wider_than_itself(warm):
    page = warm("/?algorithm=own", **STILL, **PHONE)
    expect(field(page)).to_be_in_viewport()
    main = page.get_by_test_id("stMain")
    assert main.evaluate("main => main.scrollWidth <= main.clientWidth")


@pytest.fixture
def file(teachers):
    text = teachers.rules.read_text()
    yield teachers.rules
    teachers.rules.write_text(text)


def test_a_saved_file_shows_on_reloading_and_so_does_its_fault(visit, teachers, file):
    file.write_text(SHRINK.format(0.5))
    address = f"{teachers.url}/?function=sphere&algorithm=shrink&iterations=10&at=1"
    half = best_shown(page := visit(address, cut=True))
    expect(page.get_by_text("Halfway to the origin.")).to_be_visible()
    file.write_text(SHRINK.format(0.25))
    page.goto(address)
    harness.settle(page)
    assert best_shown(page) == pytest.approx(half / 4, rel=1e-4)
    file.write_text(SHRINK.format("1/0").replace("swarm.positions * ", ""))
    page.reload()
    expect(page.get_by_text("shrink (mine.py, line 4) failed in iteration 1")).to_be_visible()
    assert "Traceback" not in teachers.log()


def test_a_rule_that_hangs_fails_alone_and_a_velocity_gets_its_notice(visit, teachers, file):
    hang = "def hang(swarm):\n    while True:\n        pass\n"
    file.write_text(hang + SHRINK.format(0.5).replace("positions", "velocities"))
    address = f"{teachers.url}/?function=sphere&iterations=10&at=1&algorithm="
    other = visit(address + "shrink", cut=True)
    expect(other.get_by_text("Did you return a velocity?")).to_be_visible()
    (waiting := other.context.new_page()).goto(address + "hang")
    other.goto(address + "shrink&seed=7")
    harness.settle(other)
    assert best_shown(other) >= 0
    stopped = waiting.get_by_text("(mine.py, line 3) was stopped after 4 s")
    expect(stopped.or_(waiting.get_by_text("(mine.py, line 2) was stopped")).first).to_be_visible()


def test_a_function_from_a_file_flies_in_the_box_that_is_typed(visit, teachers):
    page = visit(f"{teachers.url}/?function=kinked&iterations=60&at=60", cut=True)
    assert best_shown(page) == pytest.approx(0.75, abs=0.01)
    page.get_by_label("Bounds", exact=True).fill("0:4")
    page.keyboard.press("Enter")
    page.wait_for_url("**bounds=0%3A4**")
    page.goto(f"{page.url}&at=60")
    harness.settle(page)
    assert best_shown(page) == pytest.approx(1, abs=0.01)
