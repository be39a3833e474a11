"""What is set beside the address, in the player and under a study, outlasts pages and reloads."""

import re

from tests.browser.actions import button, choose, expect
from tests.studies.test_store import STORED


def test_the_player_keeps_its_choices_and_a_lesson_its_own_look(visit):
    page = visit("/?iterations=20")
    speed, particle = page.locator("[aria-label=Speed]"), page.get_by_label("Inspect a particle")
    behind, follow = page.get_by_label("Compare with"), page.locator("[name=follow]")
    speed.select_option("4")
    button(page, "whole run").click()
    behind.select_option("none")
    page.get_by_text("Options", exact=True).click()
    follow.uncheck()
    particle.select_option("7")
    page.get_by_role("link", name="Lessons").click()
    expect(speed).to_have_value("0.1")
    page.go_back()
    expect(particle).to_have_value("7")
    button(page, "Edit links").click()
    page.reload()
    button(page, "Done").click()
    expect(speed).to_have_value("4")
    expect(follow).not_to_be_checked()
    expect(button(page, "whole run")).to_have_attribute("aria-pressed", "true")
    expect(behind).to_have_value("none")


def test_compare_keeps_its_picked_run_and_its_file(visit):
    page = visit("/compare?runs=2&iterations=5&algorithms=sipso,gpso")
    watch = page.get_by_role("link", name="Watch it")
    watch.focus()  # scrolling would close a list
    choose(page, "Open a run", "f1 Rosenbrock, GPSO")
    choose(page, "Its seed", "2")
    expect(watch).to_have_attribute("href", re.compile("algorithm=gpso.*seed=2|seed=2.*=gpso"))
    picked = watch.get_attribute("href")
    button(page, "Open a study").click()
    page.locator("input[type=file]").last.set_input_files(STORED / "runs.csv")
    expect(page.get_by_text("your file's 30 runs")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_role("link", name="Lessons").click()
    page.get_by_role("heading", name="Predict").wait_for()
    page.get_by_role("link", name="Compare").click()
    expect(page.get_by_text("your file's 30 runs")).to_be_visible()
    page.reload()
    expect(page.get_by_text("Open it again")).to_be_visible()
    button(page, "Close the study").click()
    expect(watch).to_have_attribute("href", picked)
