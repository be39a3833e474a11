import re

import pytest

import sipso
from tests.browser.actions import (
    STILL,
    best_shown,
    button,
    changes,
    expect,
    kc_slider,
    pixels,
    press,
    shows,
    words,
)
from tests.harness import settle


def plays(page, steps, **motion):
    page.wait_for_selector(".player[aria-busy=false]")
    wanted = sipso.Swarm("f1", seed=1, **motion).step(steps).best_value
    assert best_shown(page) == pytest.approx(wanted, 1e-5)


def test_the_point_is_dragged_across_the_edge_and_the_paper_is_a_click_away(warm):
    page = warm("/?at=200")
    press(page, "Motion")
    box = page.locator(".motion canvas.live").bounding_box()
    page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 0.6 * box["height"])
    page.mouse.down()
    page.mouse.move(box["x"] + 0.9 * box["width"], box["y"] + 0.15 * box["height"], steps=5)
    expect(page.locator(".swarm .message")).to_contain_text("Flying apart")
    assert "inertia" not in words(page)
    page.mouse.up()
    expect(page).to_have_url(re.compile("inertia="))
    plays(page, 200, **{name: float(words(page)[name]) for name in ("inertia", "c1", "c2")})
    press(page, "The paper's")
    plays(page, 200)
    assert not words(page).keys() & {"inertia", "c1", "c2"}


def test_sliders_and_presets_give_the_runs_that_they_name(warm):
    page = warm("/?at=60&walls=bounce", **STILL)
    page.get_by_role("slider", name="Speed limit").fill("0.1")
    plays(page, 60, walls="bounce", speed_limit=0.1)
    press(page, "No neighbours")
    shows(page, "kc = 14")
    plays(page, 60, c2=0, kc=14)
    press(page, "Falling inertia")
    expect(kc_slider(page)).to_have_value("5")
    plays(page, 60, inertia=(0.9, 0.4))
    expect(page.locator(".katex").filter(has_text="0.9").first).to_be_attached()
    page.get_by_role("link", name="Race").click()
    settle(page)
    expect(page.get_by_text("Not the paper's motion: inertia 0.9")).to_be_visible()
    press(page, "Back to the paper's")
    assert "inertia" not in words(page)


def test_the_map_is_shaded_on_request(bare):
    page = bare("/?at=9&iterations=50&c1=2")
    plain = pixels(page, ".motion")
    page.get_by_role("checkbox", name="Shade by real runs").check()
    expect(page.get_by_text("Real runs end at")).to_be_visible()
    changes(page, {plain}, ".motion")
    expect(button(page, "Motion")).to_have_attribute("aria-expanded", "true")
