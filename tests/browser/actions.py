"""What a user does and sees."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.harness import settle

expect = pytest.importorskip(
    "playwright.sync_api", reason="NO BROWSER TESTS: install requirements-dev.txt"
).expect
expect.set_options(timeout=30_000)

STILL = {"reduced_motion": "reduce"}  # the swarm waits for Play, and a playing one is costly


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def press(page, name):
    button(page, name).click()
    settle(page)


def follow(page, path):
    """Goes to another address as Forward does: in the same session, and with nothing to load."""
    page.evaluate(
        "(path) => { history.pushState({}, '', path); dispatchEvent(new Event('popstate')); }", path
    )
    settle(page)
    return page


def playhead(page):
    return page.get_by_role("slider", name="Iteration", exact=True)


def iteration(page):
    page.evaluate("new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))")
    return int(playhead(page).input_value())


def pixels(page, panel=".swarm"):
    iteration(page)
    return page.locator(f"{panel} .surface canvas").first.evaluate("canvas => canvas.toDataURL()")


def shows(page, text):
    expect(page.locator(".player")).to_have_attribute("data-run", re.compile(re.escape(text)))


def best_shown(page):
    iteration(page)
    return float(page.locator(".swarm .status").first.inner_text().split()[1].replace("−", "-"))


def choose(page, label, option):
    page.get_by_role("combobox", name=label).click()
    page.get_by_role("option", name=option, exact=True).click()
    settle(page)


def type_into(page, label, text):
    field = page.get_by_label(label, exact=True)
    field.fill(text)
    field.press("Enter")
    settle(page)


def move_kc(page, key="ArrowRight"):
    kc_slider(page).press(key)
    settle(page)


def words(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def downloaded(page, name, folder):
    with page.expect_download() as download:
        button(page, name).last.click()
    path = folder / download.value.suggested_filename
    download.value.save_as(path)
    return path


def point_at_a_hub(page, panel):
    """Moves the pointer onto the first hub-coloured pixel, and returns that place."""
    canvas = page.locator(f"{panel} .surface canvas").first
    canvas.scroll_into_view_if_needed()
    place = canvas.evaluate(
        """(canvas) => {
          const { width, height } = canvas;
          const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
          const at = data.findIndex((v, k) => k % 4 == 0 && v == 230 && data[k + 1] == 159) / 4;
          const box = canvas.getBoundingClientRect(), scale = box.width / width;
          return [box.x + (at % width) * scale, box.y + Math.floor(at / width) * scale + 3];
        }"""
    )
    page.mouse.move(*place)
    return place


def changes(page, seen, panel=".swarm"):
    """Waits for a picture that is not among those seen."""
    for _ in range(300):
        if pixels(page, panel) not in seen:
            return
        page.wait_for_timeout(50)
    raise AssertionError(f"{panel} did not change")


def kc_slider(page):
    return page.get_by_role("slider", name="Hub threshold kc")
