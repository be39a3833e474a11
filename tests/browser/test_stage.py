"""What is on the screen at each size, the zoom, and the magnifier."""

import re
from urllib.parse import quote

import pytest

from sipso.lessons.reader import read_lessons
from sipso.runs.contenders import RACE, read_lanes
from sipso.runs.settings import Settings
from sipso.views.player.export import standalone
from sipso.views.player.spec import SceneSpec
from tests.browser.actions import (
    STILL,
    button,
    changes,
    expect,
    follow,
    iteration,
    kc_slider,
    move_kc,
    pixels,
    playhead,
    press,
    shows,
    words,
)

PHONE = {"viewport": {"width": 390, "height": 700}, "has_touch": True, "is_mobile": True}
SWARMS = ".swarm .surface canvas"
CURVES = ".curves .surface canvas"
LONG = "+".join(f"sin({k}*x)*cos({k}*y)" for k in range(1, 15))
# Notes each text that is written on the first swarm's canvas, and where.
SPY = """(canvas) => {
  const context = canvas.getContext("2d"), { fillText, setTransform } = context;
  context.setTransform = (...given) => ((canvas.texts = []), setTransform.apply(context, given));
  context.fillText = (...given) => {
    canvas.texts.push([...given, context.textBaseline]);
    fillText.apply(context, given);
  };
}"""
LOWEST_HUB = """(canvas) => {
  const { width, height } = canvas, box = canvas.getBoundingClientRect();
  const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
  const at = data.findLastIndex((v, k) => k % 4 == 0 && v == 230 && data[k + 1] == 159) / 4;
  return [box.x + (at % width), box.y + Math.floor(at / width) - 6];
}"""


def window(width, height):
    return {"viewport": {"width": width, "height": height}}


def ready(page):
    shows(page, " on ")
    page.evaluate("watched.tick()")  # the player looks where it stands every 400 ms
    iteration(page)
    return page


def in_sight(page, things, least=0, floor=None):
    size = page.viewport_size
    boxes = [thing.bounding_box() for thing in things.all()]
    assert boxes
    for box in boxes:
        assert 0 <= box["x"] <= size["width"] - box["width"] + 1, box
        assert 0 <= box["y"] <= (floor or size["height"]) - box["height"] + 1, box
        assert min(box["width"], box["height"]) >= least, box


def play(page):
    return page.locator(".transport .primary")


@pytest.mark.parametrize(("path", "count", "least"), [("/", 1, 200), ("/race", 3, 140)])
def test_a_phones_first_screen_has_kc_play_every_swarm_and_both_curves(warm, path, count, least):
    page = ready(warm(path + "?at=300", **PHONE))
    assert page.locator(SWARMS).count() == count
    in_sight(page, page.locator(SWARMS), least)
    in_sight(page, play(page))
    in_sight(page, kc_slider(page))
    assert page.locator(CURVES).count() == 2
    in_sight(page, page.locator(CURVES), 60)
    page.get_by_text("Options", exact=True).click()
    in_sight(page, page.locator(".fold > div"))


def test_on_a_phone_kc_and_the_steps_stay_in_reach_of_each_lanes_named_chart(warm):
    page = ready(warm("/race?at=30&iterations=60", **PHONE))
    charts = page.locator(".lane > .chart")
    expect(charts.locator("h2")).to_contain_text(["SFIPSO: ", "SIPSO, kc = 5: ", "SFPSO: "])
    charts.last.scroll_into_view_if_needed()
    expect(kc_slider(page)).to_be_in_viewport(ratio=1)
    before = pixels(page, ".lane:nth-child(2) > .chart")
    for control, share in ((kc_slider(page), 0.99), (button(page, "Step forward"), 0.5)):
        box = control.bounding_box()  # a tap on the locator would scroll to it
        page.touchscreen.tap(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
    expect(charts.locator("h2").nth(1)).to_contain_text("kc = 14")
    assert iteration(page) == 31 and pixels(page, ".lane:nth-child(2) > .chart") != before
    in_sight(page, charts.nth(1))


def test_on_a_phone_the_inspector_opens_in_view_and_nothing_is_cut(warm):
    page = ready(warm("/?at=30&iterations=60", **PHONE))
    cut = "all => all.filter(e => e.scrollHeight > e.clientHeight + 1).length"
    for particle, rows in (("20", 3), ("0", 16)):
        page.get_by_label("Inspect a particle").select_option(particle)
        expect(page.locator(".inspector tbody tr")).to_have_count(rows)
        expect(page.locator(".inspector")).to_be_in_viewport(ratio=1)
        bar = page.locator(".transport").bounding_box()
        assert page.locator(".inspector").bounding_box()["y"] >= bar["y"] + bar["height"]
        assert page.locator(".terms").evaluate_all(cut) == 0
    equations = page.locator(".katex-display")
    expect(equations).to_have_count(3)
    assert equations.evaluate_all(cut.replace("Height", "Width")) == 0


def test_a_races_controls_take_one_row_on_a_small_laptop(visit):
    page = visit(
        "/race?iterations=20", spare=True, **STILL, **window(1265, 620)
    )  # 1280, less a scroll bar
    caption = page.locator(".threshold .caption")
    expect(caption).to_contain_text("20 seeds")
    assert caption.evaluate("node => node.scrollWidth <= node.clientWidth")
    first = page.get_by_role("combobox", name="Function").bounding_box()
    assert button(page, "More").bounding_box()["y"] == pytest.approx(first["y"], abs=4)


@pytest.mark.parametrize(("lanes", "least"), [((), 200), (read_lanes(RACE), 140)])
def test_so_has_a_files(visit, tmp_path, lanes, least):
    path = tmp_path / "run.html"
    path.write_text(standalone(SceneSpec(Settings.read({"iterations": 50}), lanes)), "utf-8")
    page = ready(visit(path.as_uri(), **STILL, **PHONE))
    in_sight(page, page.locator(SWARMS), least)
    in_sight(page, play(page))


def text_and_swarms_are_seen_together(page, step, on_a_phone):
    heading = lesson_text(page).get_by_role("heading", name=step)
    expect(heading).to_be_visible()
    ready(page)
    in_sight(page, lesson_text(page), 150)
    expect(heading).to_be_in_viewport(timeout=1000)
    sheet = page.locator('[data-testid="stColumn"]').first.bounding_box()
    floor = sheet["y"] if on_a_phone else None
    in_sight(page, page.locator(SWARMS), 110, floor)
    in_sight(page, play(page), 0, floor)


def lesson_text(page):
    return page.locator('[class*="st-key-lesson_text"]')


def test_each_lesson_waits_for_a_prediction_plays_and_explains_beside_its_swarms(warm, subtests):
    def is_at(step):
        if not lesson.hands_on:
            text_and_swarms_are_seen_together(page, step, on_a_phone=False)

    page = warm("/lessons", **window(1280, 620))
    for lesson in read_lessons()[0]:
        with subtests.test(lesson.slug):
            follow(page, f"/lessons?lesson={lesson.slug}")
            assert iteration(page) == 0
            is_at("Predict")
            page.locator(f"[class*='st-key-lesson_{lesson.slug}_0'] button").click()
            expect(playhead(page)).not_to_have_value("0")
            button(page, "Step back").dispatch_event("click")  # it pauses, and scrolls nothing
            is_at("Watch")
            press(page, "Explain")
            expect(page.get_by_role("heading", name="Try")).to_be_visible()
            is_at("Explain")
            if "seed" in lesson.controls:
                press(page, "New seed")
            assert words(page)["lesson"] == lesson.slug
            expect(page.get_by_test_id("stAlert")).to_have_count(0)


def test_on_a_phone_each_lessons_text_and_swarms_are_seen_together(warm, subtests):
    page = warm("/lessons", **STILL, **PHONE)
    for slug in [one.slug for one in read_lessons()[0] if not one.hands_on]:
        with subtests.test(slug):
            follow(page, f"/lessons?lesson={slug}")
            for step in ("Predict", "Watch", "Explain"):
                text_and_swarms_are_seen_together(page, step, on_a_phone=True)
                if step != "Explain":
                    lesson_text(page).get_by_role("button").last.click()


def test_a_low_window_keeps_play_and_a_real_network(warm):
    formula = quote("x^2+y^2+10*sin(x)*cos(y)+exp(-x^2)+abs(x*y)/20+sin(3*x)+cos(5*y)+x/7")
    page = ready(
        warm(f"/?function=formula&formula={formula}&kc=adaptive&at=40", **window(1280, 620))
    )
    in_sight(page, play(page))
    in_sight(page, page.locator(".network .surface"), 200)
    in_sight(page, page.locator(".who .panel"), 0, play(page).bounding_box()["y"])
    page.get_by_text("Options", exact=True).click()
    in_sight(page, page.locator(".fold > div"))


def test_a_tall_window_does_not_stretch_the_player(warm):
    page = ready(warm("/?at=40", **window(1200, 1900)))
    assert 500 < page.locator(".player").bounding_box()["height"] < 700


@pytest.mark.parametrize("screen", [PHONE, window(1280, 620)], ids=["phone", "laptop"])
def test_a_long_formula_is_typeset_whole(warm, screen):
    page = warm(f"/?function=formula&formula={quote(LONG)}&iterations=20&at=0", **screen)
    terms = page.locator(".st-key-typeset .katex-html > .base")
    expect(terms).to_have_count(15)  # with f(x, y) =
    frame = page.locator(".st-key-typeset").bounding_box()
    for box in (term.bounding_box() for term in terms.all()):
        assert box["x"] + box["width"] <= min(frame["x"] + frame["width"] + 1, 1280)
        assert box["y"] + box["height"] <= frame["y"] + frame["height"] + 1


def test_a_race_magnifies_the_swarms_that_its_scale_hides(bare):
    page = ready(bare("/race?at=300"))
    trapped, living, widest = page.locator(".swarm .message").all()
    factors = [
        float(re.match(r"Magnified ([\d,.]+)×", one.inner_text())[1].replace(",", ""))
        for one in (trapped, living)
    ]
    assert factors[0] > 50 * factors[1] > 100
    expect(widest).to_be_hidden()
    page.get_by_role("slider", name="Iteration", exact=True).fill("1000")
    expect(trapped).to_contain_text("collapsed here, to rounding")


def test_a_degree_pointed_at_stands_out_in_the_swarm(bare):
    page = ready(bare("/?at=20"))
    plain, bars = pixels(page), page.locator(".roles .surface").bounding_box()
    page.mouse.move(bars["x"] + 0.1 * bars["width"], bars["y"] + 0.7 * bars["height"])
    assert pixels(page) != plain
    page.mouse.move(0, 0)
    assert pixels(page) == plain


def x_under(page, pixel):
    """The coordinate that the horizontal axis gives to a pixel, and its length of one pixel."""
    iteration(page)
    texts = page.locator(SWARMS).first.evaluate("canvas => canvas.texts")
    (a, left), *_, (b, right) = [
        (float(text.replace("−", "-")), x) for text, x, _, line in texts if line == "top" and x
    ]
    per_pixel = (b - a) / (right - left)
    return a + (pixel - left) * per_pixel, per_pixel


def test_the_mouse_zooms_and_pans_with_true_axes(warm):
    page = ready(warm("/?at=20"))
    canvas, back = page.locator(SWARMS), button(page, "Reset zoom")
    canvas.evaluate(SPY)
    box, whole = canvas.bounding_box(), pixels(page)
    expect(back).to_be_hidden()
    page.mouse.move(box["x"] + 200, box["y"] + 200)
    place, length = x_under(page, 200)
    page.mouse.dblclick(box["x"] + 200, box["y"] + 200)
    now, zoomed = x_under(page, 200)
    assert now == pytest.approx(place, abs=length) and zoomed == pytest.approx(length / 2)
    page.keyboard.press("Escape")
    before = pixels(page)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -100)
    page.keyboard.up("Control")
    changes(page, [before])
    now, zoomed = x_under(page, 200)
    assert now == pytest.approx(place, abs=length) and zoomed < length / 2.5

    x, y = canvas.evaluate(LOWEST_HUB)
    page.mouse.move(x, y)
    held, _ = x_under(page, x - box["x"])
    page.mouse.down()
    page.mouse.move(x + 30, y + 10, steps=3)
    page.mouse.up()
    assert x_under(page, x + 30 - box["x"])[0] == pytest.approx(held, abs=zoomed)
    expect(page.locator(".inspector")).to_be_hidden()
    page.mouse.click(x + 30, y + 10)
    expect(page.locator(".inspector")).to_be_visible()
    press(page, "Close")

    move_kc(page)
    shows(page, "kc = 6")
    expect(back).to_be_visible()
    move_kc(page, "ArrowLeft")
    shows(page, "kc = 5")
    back.click()
    expect(back).to_be_hidden()
    page.mouse.move(0, 0)
    assert pixels(page) == whole

    page.mouse.move(box["x"] + 200, box["y"] + 200)
    page.mouse.wheel(0, 100)
    above = "([canvas, y]) => canvas.getBoundingClientRect().y < y"
    page.wait_for_function(above, arg=[canvas.element_handle(), box["y"] - 50])
    expect(back).to_be_hidden()


def test_keys_zoom_and_pan_but_not_while_typing(warm):
    page = ready(warm("/lessons?lesson=hubs-guide&at=20"))  # it has a field beside the swarm
    seen = [pixels(page)]
    for key in "+dw":
        page.keyboard.press(key)
        assert pixels(page) not in seen
        seen.append(pixels(page))
    page.get_by_label("Seed", exact=True).press("0")
    assert pixels(page) == seen[-1]
    page.get_by_label("Seed", exact=True).fill("1")
    play(page).focus()
    page.keyboard.press("0")
    assert pixels(page) == seen[0]


def test_two_fingers_zoom_and_one_scrolls_the_page(visit):
    page = ready(visit("/?at=20", **PHONE))
    box, device = page.locator(SWARMS).bounding_box(), page.context.new_cdp_session(page)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def touch(moves):
        for at, fingers in enumerate([*moves, []]):
            kind = "touchEnd" if not fingers else "touchMove" if at else "touchStart"
            points = [{"x": x + a, "y": y + b} for a, b in fingers]
            device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
            iteration(page)

    touch([[(0, -gap), (0, gap)] for gap in range(20, 100, 20)])
    expect(button(page, "Reset zoom")).to_be_visible()
    assert page.evaluate("visualViewport.scale") == 1
    assert page.locator(SWARMS).bounding_box() == box
    touch([[(0, -way)] for way in range(0, 150, 30)])
    assert page.locator(SWARMS).bounding_box()["y"] < box["y"] - 50
