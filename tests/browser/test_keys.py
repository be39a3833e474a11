"""Shortcuts on other keyboard layouts, and a clip's limit."""

from tests.browser.actions import button, expect, pixels, press, shows


def strike(page, key, code, ctrl=False):
    """A key by its place, and what a layout makes of it."""
    device = page.context.new_cdp_session(page)
    for kind in ("rawKeyDown", "keyUp"):
        event = {"type": kind, "key": key, "code": code, "modifiers": 2 * ctrl}
        device.send("Input.dispatchKeyEvent", event)


def test_undo_works_on_any_layout(bare):
    page = bare("/?network=ring&particles=10&iterations=10&at=5")
    press(page, "Edit links")
    page.get_by_role("combobox", name="From", exact=True).select_option("0")
    page.get_by_role("combobox", name="To", exact=True).select_option("5")
    for key, code in (("я", "KeyZ"), ("Z", "KeyZ"), ("z", "KeyY")):  # Russian, Caps Lock, German
        button(page, "Link or cut").click()
        shows(page, "11 links")
        strike(page, key, code, ctrl=True)
        shows(page, "10 links")


def test_zoom_and_pan_work_on_any_layout(bare):
    page = bare("/?iterations=20&at=20")
    seen = [pixels(page)]
    for key, code in (("+", "Digit1"), ("в", "KeyD"), ("'", "KeyW")):  # Czech, Russian, Hebrew
        strike(page, key, code)
        assert pixels(page) not in seen
        seen.append(pixels(page))
    strike(page, "à", "Digit0")  # French
    assert pixels(page) == seen[0]


def test_a_paused_clip_stops_at_its_limit(bare):
    page = bare("/?at=0")
    page.get_by_text("Options", exact=True).click()
    button(page, "Save a clip").click()
    expect(page.locator(".recording")).not_to_contain_text(", 0 s")
    button(page, "Pause").click()
    pixels(page)
    with page.expect_download():
        page.evaluate("const now = performance.now(); performance.now = () => now + 61000; 0")
    expect(page.locator(".recording")).to_be_hidden()
