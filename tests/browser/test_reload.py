"""What a user had is still there after a change of page, Back and a reload."""

from tests.browser.actions import (
    button,
    choose,
    expect,
    move_kc,
    playhead,
    press,
    shows,
    words,
)
from tests.browser.bare import EMPTY
from tests.harness import CLASSROOM, settle
from tests.studies.test_store import STORED

BLOCK = """Object.defineProperty(window, "sessionStorage", {
  get() { throw new DOMException("blocked", "SecurityError"); } });"""


def go(page, title):
    page.get_by_role("link", name=title, exact=True).click()
    expect(page).to_have_title(f"{title} · SIPSO Lab")
    settle(page)


def is_paused_at(page, iteration):
    expect(playhead(page)).to_have_value(str(iteration))
    expect(button(page, "Play")).to_be_visible()


def test_a_pause_is_in_the_address_and_is_no_step_for_back(visit):
    page = visit("/")
    press(page, "Pause")
    playhead(page).fill("200")
    page.wait_for_url("**/?at=200")
    go(page, "Race")
    assert "at" not in words(page)
    page.go_back()
    shows(page, "SIPSO, kc = 5 on")
    is_paused_at(page, 200)
    page.reload()
    is_paused_at(page, 200)
    playhead(page).fill("300")
    go(page, "Lessons")
    go(page, "Playground")
    is_paused_at(page, 300)
    button(page, "Play").click()
    page.wait_for_url(lambda _: "at" not in words(page))


def test_typing_and_lessons_are_kept_with_storage_blocked_on_plain_http(visit, server):
    page = visit(EMPTY, wait=False)
    page.add_init_script(BLOCK)
    page.goto(f"http://{CLASSROOM}:{server.port}/lessons?lesson=finding-kc")
    press(page, "Ahead of both.")
    move_kc(page)
    go(page, "Playground")
    choose(page, "Algorithm", "Your rule")
    rule = page.get_by_role("textbox", name="Rule", exact=True)
    rule.fill("v = speed")
    go(page, "Race")
    expect(rule).to_have_value("v = speed")
    expect(page.get_by_test_id("stAlert").filter(has_text="speed")).to_be_visible()
    page.wait_for_function("JSON.stringify(history.state).includes('v = speed')")
    page.reload()
    expect(rule).to_have_value("v = speed")
    rule.fill("v = 0.5*v")
    page.reload()
    expect(rule).to_have_value("v = 0.5*v")
    go(page, "Lessons")
    expect(page.get_by_text("You predicted: Ahead of both.")).to_be_visible()
    shows(page, "kc = 6")


def test_a_study_keeps_its_choices_and_its_upload(visit, tmp_path):
    (tmp_path / "n.csv").write_text("from,to\n" + "".join(f"n{k % 3},m{k}\n" for k in range(400)))
    page = visit("/compare?runs=2&iterations=5&algorithms=sipso,sfpso")
    page.get_by_role("combobox", name="Reference").focus()  # scrolling would close its list
    settle(page)
    choose(page, "Reference", "SFPSO")
    press(page, "More")
    page.locator("input[type=file]").first.set_input_files(tmp_path / "n.csv")
    page.wait_for_url(lambda _: words(page)["network"] == "file")
    page.keyboard.press("Escape")
    go(page, "The Paper")
    go(page, "Compare")
    page.add_init_script(
        """new MutationObserver(() => (window.asked ||= /upload it/.test(document.body?.innerText)))
        .observe(document, { childList: true, subtree: true })"""
    )
    page.reload()
    expect(page.get_by_text("403 nodes, 400 links")).to_be_visible()
    assert not page.evaluate("window.asked")
    assert words(page).items() >= {"runs": "2", "reference": "SFPSO"}.items()
    press(page, "Open a study")
    page.locator("input[type=file]").last.set_input_files(STORED / "runs.csv")
    expect(page.get_by_text("your file's 30 runs")).to_be_visible()
    page.reload()
    expect(page.get_by_text("is not kept in a link or over a reload")).to_be_visible()
