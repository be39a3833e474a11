"""A challenge, solved and handed in."""

import re

import pytest

from sipso.lessons.export import lesson_pages
from tests.browser.actions import (
    STILL,
    button,
    expect,
    follow,
    kc_slider,
    playhead,
    press,
    shows,
    words,
)
from tests.browser.bare import EMPTY
from tests.browser.test_stage import PHONE, in_sight, window
from tests.test_challenges import BEAT, GENTLE, HUB, LARGEST, LESSONS, SIX, TEXTBOOK, edited


def panel(page):
    return page.get_by_role("region", name="Challenge")


def says(page, *texts):
    expect(panel(page)).to_have_attribute("aria-busy", "false")
    for text in texts:
        expect(panel(page)).to_contain_text(text)


def predict(page):
    page.locator('[class*="st-key-lesson_text"]').get_by_role("button").last.click()
    expect(page.get_by_role("heading", name="Solve")).to_be_visible()


def choose_node(page, name, node):
    page.get_by_role("combobox", name=name, exact=True).select_option(str(node))


def link(page, a, b):
    choose_node(page, "From", a)
    choose_node(page, "To", b)
    button(page, "Link or cut").click()


def test_six_links_are_drawn_judged_and_judged_again_from_the_address(warm, visit):
    page = warm("/lessons?lesson=six-links", **STILL)
    says(page, "Not yet", "0 of 6", "203")
    predict(page)
    expect(kc_slider(page)).to_have_count(0)
    for a, b in HUB:
        link(page, a, b)
    says(page, "Solved", "6 of 6", "156")
    page.wait_for_url(lambda _: words(page).get("network") == edited(SIX, HUB))
    says(handed_in := visit(page.url), "Solved", "156")
    follow(handed_in, page.url.replace("iterations=400", "iterations=500"))
    says(handed_in, "Iterations must stay 400")

    page.bring_to_front()
    press(page, "Explain")
    kc_slider(page).press("End")
    says(page, "Does not count", "kc must stay 5", "181.5")
    page.get_by_role("link", name="Next lesson").click()
    says(page, "Change the rule", "700.5")
    predict(page)
    press(page, "Explain")
    page.get_by_role("link", name="Next lesson").click()
    shows(page, "SFPSO")
    expect(panel(page)).to_be_hidden()


def test_an_edit_does_not_run_the_page_again_which_a_hall_could_not_afford(visit, server):
    page, sent = visit(EMPTY, wait=False), []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    page.goto(f"{server.url}/lessons?lesson=six-links")
    says(page, "Not yet")
    link(page, 0, 10)
    page.wait_for_url(lambda _: words(page).get("network") == edited(SIX, [(0, 10)]))
    says(page, "1 of 6")
    assert sent and not any(b"0-10" in frame for frame in sent)


def test_the_picture_does_not_wait_and_no_old_verdict_stands_for_a_new_answer(bare):
    page = bare(f"/lessons?lesson=six-links&network={edited(SIX, HUB)}")
    says(page, "Solved")
    held = []
    page.route("**/api/verdict", lambda route: held.append(route))
    with page.expect_request("**/api/verdict"):
        link(page, 0, 10)
    shows(page, "27 links")
    expect(panel(page)).to_contain_text("Judging…")
    expect(panel(page)).not_to_contain_text("Solved")
    page.unroute("**/api/verdict")
    button(page, "Reset").click()
    says(page, "Not yet", "This is the start")


@pytest.mark.parametrize("screen", [PHONE, window(1280, 620)], ids=["phone", "laptop"])
def test_the_verdict_and_the_network_are_seen_together(warm, screen):
    page = warm("/lessons?lesson=cut-off-three", **STILL, **screen)
    predict(page)
    for node in LARGEST[:3]:
        choose_node(page, "From", node)
        button(page, "Cut all its links").click()
    says(page, "Solved", "3 of 3", "342")
    drawing = page.locator(".editor .surface")
    drawing.evaluate("(node) => node.scrollIntoView({ block: 'center' })")
    in_sight(page, drawing, 230)
    in_sight(page, panel(page), 40)


def test_a_static_page_says_that_it_cannot_judge(visit, tmp_path):
    path = tmp_path / "six.html"
    path.write_text(next(lesson_pages([SIX])), "utf-8")
    page = visit(path.as_uri(), offline=True)
    shows(page, "seed 1")
    says(page, re.compile("Add up to 6 links.*Needs the server"))


def rule_field(page):
    return page.get_by_role("textbox", name="Rule", exact=True)


def type_rule(page, text):
    rule_field(page).fill(text)
    press(page, "Apply")


@pytest.mark.parametrize("screen", [PHONE, window(1366, 768)], ids=["phone", "projector"])
def test_a_rule_is_typed_judged_and_judged_again_from_the_address(warm, visit, screen):
    page = warm(f"/lessons?lesson={BEAT.slug}", **STILL, **screen)
    says(page, "Not yet", "700.5", "This is the start")
    predict(page)
    expect(page.get_by_role("textbox")).to_have_count(1)
    type_rule(page, "x = g")
    says(page, "Not yet", "20 of 20 runs miss the goal")
    type_rule(page, "x = g + oops")
    expect(page.get_by_test_id("stAlert")).to_contain_text("oops")
    expect(rule_field(page)).to_have_value("x = g + oops")
    type_rule(page, "")
    expect(rule_field(page)).to_have_value(TEXTBOOK)
    says(page, "This is the start")

    type_rule(page, GENTLE)
    says(page, "Solved", "172.5")
    rule_field(page).evaluate("(node) => node.scrollIntoView()")
    in_sight(page, panel(page), 40)
    in_sight(page, page.locator(".lane .surface").first, 230)
    page.wait_for_url(lambda _: words(page).get("rule") == GENTLE)
    handed_in = visit(page.url)
    says(handed_in, "Solved", "172.5")
    expect(rule_field(handed_in)).to_have_value(GENTLE)

    page.bring_to_front()
    type_rule(page, f"{GENTLE} + (")
    says(page, "Not judged", "Correct the mistake")
    expect(panel(page)).not_to_contain_text("172.5")
    type_rule(page, GENTLE)
    says(page, "Solved")


def test_a_rule_is_taken_apart_by_buttons_and_in_a_static_page_by_a_list(warm, visit, tmp_path):
    lesson, path = LESSONS["take-the-rule-apart"], tmp_path / "apart.html"
    path.write_text(next(lesson_pages([lesson])), "utf-8")

    def ends_at(page, best):
        playhead(page).press("End")
        expect(page.locator(".lane").first).to_contain_text(f"best {best}")

    page = warm(f"/lessons?lesson={lesson.slug}", **STILL)
    press(page, "Randomness.")
    press(page, "No momentum")
    expect(rule_field(page)).to_have_value(lesson.rules["No momentum"][0])
    ends_at(page, "266.1")

    page = visit(path.as_uri(), offline=True, **STILL, **PHONE)
    button(page, "Randomness.").click()
    box = page.get_by_role("combobox", name="Rule").bounding_box()
    assert box["x"] + box["width"] <= PHONE["viewport"]["width"]
    expect(page.get_by_text("Typing a rule needs the live SIPSO Lab")).to_be_visible()
    choice = f"No momentum: {lesson.rules['No momentum'][0]}"
    page.get_by_role("combobox", name="Rule").select_option(label=choice)
    ends_at(page, "266.1")
