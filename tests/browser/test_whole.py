"""Every particle whole, the problems that are drawings, and the first screen's words."""

import re

import pytest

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
    point_at_a_hub,
    press,
    shows,
    words,
)
from tests.harness import settle

# How many of a canvas's pixels are the best's green, and where they lie on average.
GREEN = """(canvas) => {
  const { width, height } = canvas;
  const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
  let [count, y] = [0, 0];
  for (let at = 0; at < data.length; at += 4) {
    if (data[at] < 20 && Math.abs(data[at + 1] - 158) < 9 && Math.abs(data[at + 2] - 115) < 12) {
      [count, y] = [count + 1, y + Math.floor(at / 4 / width) / height];
    }
  }
  return [count, y / count];
}"""


def swarm(page):
    return page.locator(".swarm .surface canvas").first


def rocks(page, count):
    page.wait_for_function(
        "(count) => new URL(location).searchParams.get('rocks')?.split(',').length === count",
        arg=count,
    )
    settle(page)
    return [tuple(map(float, rock.split(":"))) for rock in words(page)["rocks"].split(",")]


def test_the_first_screen_answers_a_newcomer_and_offers_the_slide(visit):
    page = visit("/?at=60", spare=True, **STILL)
    for said in (
        "seek the lowest point of a curved valley, in 30 dimensions; only 2 are shown",
        "hub (over 5 links): hears all its neighbours",
        "non-hub: follows its best neighbour",
        "Best kc in 20 seeds: 2 to 13",
        "the function's value; lower is better",
    ):
        expect(page.get_by_text(said)).to_be_in_viewport()
    expect(page.locator(".swarm .status")).to_contain_text("goal 100")
    expect(page.get_by_text(re.compile("SFIPSO|SFPSO|square-root"))).to_have_count(0)
    press(page, "See them design a slide →")
    shows(page, "The fastest slide, 20 dimensions")
    assert words(page).items() >= {"function": "slide", "view": "all"}.items()
    expect(page.locator(".swarm .status")).to_have_text(re.compile(r"best 1\.\d{4} s goal 1.008 s"))
    choose(page, "Function", "f2 Sphere")
    assert words(page)["view"] == "1,2"


def test_a_new_seed_keeps_the_medians_without_asking_again(visit):
    page = visit("/?iterations=40&at=9", spare=True)
    medians, asked = page.locator(".valley .medians line"), []
    expect(medians).to_have_count(13)
    page.on("request", lambda request: asked.append(request.url))
    press(page, "New seed")
    page.wait_for_timeout(500)  # the player would ask after 400 ms
    expect(page.locator(".valley .own line")).to_have_count(13)
    expect(medians).to_have_count(13)
    assert not [url for url in asked if "medians" in url]


def test_all_coordinates_are_a_click_away_and_follow_kc(warm):
    page = warm("/?view=3,4&at=90&kc=2")
    best = best_shown(page)
    press(page, "all 30")
    expect(swarm(page)).to_have_attribute("aria-label", re.compile("line through 30 coordinates"))
    assert (iteration(page), best_shown(page)) == (90, best)
    page.wait_for_url(re.compile("view=all"))
    expect(page.locator(".swarm .message")).to_be_hidden()
    page.get_by_role("slider", name="Iteration", exact=True).fill("1000")
    move_kc(page, "ArrowLeft")
    expect(page.locator(".swarm .message")).to_contain_text("All 50 lie on this line")
    press(page, "2 of 30")
    expect(swarm(page)).to_have_attribute("aria-label", re.compile("along x₃ and x₄"))


@pytest.mark.parametrize("function", ["rosenbrock", "masts"])
def test_a_whole_particle_is_lit_and_picked(bare, function):
    page = bare(f"/?function={function}&view=all&at=8&iterations=20")
    plain = pixels(page)
    page.locator(".roles h2 .term").last.focus()
    page.keyboard.press("Tab")
    expect(page.locator(".tip")).to_contain_text("1 hub of degree 14")
    page.keyboard.press("ArrowUp")
    expect(page.locator(".tip")).to_contain_text("22 non-hubs of degree 2")
    changes(page, [plain])
    page.keyboard.press("Tab")
    expect(page.locator(".tip")).to_be_hidden()
    assert pixels(page) == plain
    page.mouse.click(*point_at_a_hub(page, ".swarm") if function == "masts" else middle(page))
    expect(page.locator(".inspector h2")).to_contain_text("step 8 → 9")


def middle(page):
    box = swarm(page).bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def test_the_slide_hangs_down_and_its_beads_roll(bare):
    page = bare("/?function=slide&at=1000")
    expect(page.locator(".swarm .marks")).to_have_text("best so farcycloid 1.003 sramp 1.189 s")
    still = pixels(page)
    assert 0.35 < swarm(page).evaluate(GREEN)[1] < 0.55  # the cycloid's mean depth is 1.5 of 3
    button(page, "Roll the beads").click()
    changes(page, [still])
    page.wait_for_timeout(3600)  # as long as they roll
    assert pixels(page) == still


def test_rocks_are_dragged_keyed_added_and_removed_and_the_link_holds_them(warm, visit):
    page = warm("/?function=route&iterations=60&at=60&rocks=5:0:1,8:3:0.5")
    before, rock = best_shown(page), page.get_by_role("button", name="rock 1,")
    box = rock.bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - box["width"], y + 1.5 * box["width"], steps=4)
    expect(page.locator(".swarm .status")).not_to_contain_text(f"{before:.3f}")  # while it is held
    page.mouse.up()
    for key in ("ArrowRight", "ArrowUp", "-"):
        rock.press(key)
    press(page, "Add a rock")
    assert rocks(page, 3) == [(3.1, -2.9, 0.9), (8, 3, 0.5), (5, 0, 0.6)]
    page.get_by_role("button", name="rock 2,").press("Delete")
    assert rocks(page, 2) == [(3.1, -2.9, 0.9), (5, 0, 0.6)] and iteration(page) == 60
    assert best_shown(visit(page.url + "&at=60")) == best_shown(page) != before
    press(page, "Reset")
    expect(page.locator(".handle")).to_have_count(7)


def test_a_finger_moves_and_removes_a_rock(warm):
    phone = {"viewport": {"width": 390, "height": 700}, "has_touch": True, "is_mobile": True}
    page = warm("/?function=route&iterations=20&at=20&rocks=5:0:1,2:2:1", **phone)
    box = page.get_by_role("button", name="rock 1,").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    finger = page.context.new_cdp_session(page)
    for kind, way in (("touchStart", 0), ("touchMove", 0.5), ("touchMove", 1), ("touchEnd", None)):
        points = [] if way is None else [{"x": x, "y": y - way * box["height"]}]
        finger.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    page.get_by_role("button", name="rock 2,").tap()
    button(page, "Remove").tap()
    assert rocks(page, 1) == [(5, 2, 1)]
    assert page.get_by_role("combobox", name="Algorithm").bounding_box()["y"] == pytest.approx(
        page.get_by_role("combobox", name="Function").bounding_box()["y"], abs=1
    )


def test_a_race_of_slides_is_presented_exported_and_saved_as_a_clip(visit, tmp_path):
    page = visit("/race?function=slide&iterations=30&at=0")
    exported = visit(downloaded(page, "Download every kc", tmp_path).as_uri(), **STILL)
    shows(exported, "The fastest slide")
    expect(exported.locator(".valley .medians line")).to_have_count(13)
    assert swarm(exported).evaluate(GREEN)[0] > 300
    page.get_by_text("Options", exact=True).click()
    clip = downloaded(page, "Save a clip", tmp_path)  # it ends with the run
    (tmp_path / "clip.html").write_text(f'<link rel="icon" href="data:,"><video src="{clip.name}">')
    film = visit((tmp_path / "clip.html").as_uri())
    film.wait_for_function("document.querySelector('video').readyState >= 2")
    size = film.locator("video").evaluate("video => [video.videoWidth, video.videoHeight]")
    assert size[0] > 2 * size[1] > 600 and clip.stat().st_size > 30_000
    press(page, "Present")
    expect(page.locator(".presenting .whole")).to_have_count(3)
