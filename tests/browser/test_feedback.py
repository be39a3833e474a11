"""A student's page, opened as a file."""

from dataclasses import replace

from playwright.sync_api import expect

from sipso.runs.settings import Settings
from sipso.views.feedback import feedback_files, player_data
from tests.rules.test_feedback import ROWS, class_of
from tests.rules.test_ranking import TO_THE_ORIGIN


def test_the_overview_leads_to_a_page_whose_swarm_plays_offline(browser, tmp_path):
    player = player_data(Settings.read({"rule": TO_THE_ORIGIN, "iterations": 12}))
    (tmp_path / "feedback").mkdir()
    for path, content in feedback_files(*class_of([replace(row, player=player) for row in ROWS])):
        (tmp_path / path).write_bytes(content)
    with browser.new_context(offline=True, viewport={"width": 390, "height": 720}) as context:
        page, errors = context.new_page(), []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto((tmp_path / "overview.html").as_uri())
        page.get_by_role("link", name="Bjarne Ås").first.click()
        expect(page.locator(".count")).to_have_text("0 / 12")
        page.get_by_role("button", name="Play").click()
        expect(page.locator(".count")).to_have_text("12 / 12", timeout=30_000)
        assert page.evaluate("document.documentElement.scrollWidth") == 390 and not errors
