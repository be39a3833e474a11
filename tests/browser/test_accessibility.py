import pytest

from sipso.dashboard.layout.pages import PAGES
from tests.browser.actions import button, press
from tests.browser.test_game import PHONE, play_rounds

SMALL = "runs=2&iterations=20"
# Each page, with something of its own on it: an editor, a notice or results.
ADDRESSES = {
    "playground": "/?algorithm=own&formula=x^2*y^2&kc=many&at=5",
    "race": "/race?iterations=20&at=5&lanes=own,sipso",
    "explore": f"/explore?{SMALL}&vary=inertia=0.5,0.7",
    "compare": f"/compare?{SMALL}&algorithms=sipso,gpso",
    "paper": "/paper",
    "lessons": "/lessons?lesson=take-the-rule-apart&step=explain&at=5",
}
WCAG = {"runOnly": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"], "resultTypes": ["violations"]}


def violations(page):
    axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe()
    found = axe.run(page, options=WCAG).response["violations"]
    return {one["id"]: one["nodes"][0]["html"] for one in found}


@pytest.mark.parametrize("name", PAGES)
def test_axe_finds_no_wcag_fault_in_a_whole_page(visit, warm, name):
    page = visit(ADDRESSES[name], color_scheme="dark") if name == "race" else warm(ADDRESSES[name])
    assert violations(page) == {}
    if name == "race":
        press(page, "Share")
        page.get_by_role("img", name="The link as a QR code").wait_for()
        page.evaluate("Promise.all(document.getAnimations().map((one) => one.finished))")
        page.evaluate("document.querySelector('[role=dialog] img').removeAttribute('alt')")
        assert list(violations(page)) == ["image-alt"]  # so the check can fail


@pytest.mark.parametrize(("role", "scheme"), [("non-hub", "light"), ("hub", "dark")])
def test_axe_finds_no_wcag_fault_in_the_game(visit, role, scheme):
    page = visit(f"/game?seed=7&role={role}", wait=False, viewport=PHONE, color_scheme=scheme)
    for rounds in (range(1, 2), range(2, 13)):
        play_rounds(page, rounds)
        assert violations(page) == {}
    button(page, "Uncover the map").click()
    page.locator(".debrief").wait_for()
    assert violations(page) == {}
