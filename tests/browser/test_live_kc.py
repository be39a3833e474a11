"""The slider that the player owns, and all that must agree with it."""

import json
import re

import pytest

import sipso
from tests.browser.actions import (
    STILL,
    best_shown,
    button,
    downloaded,
    expect,
    follow,
    iteration,
    kc_slider,
    move_kc,
    press,
    shows,
    words,
)


def place_of(page, kc):
    box = kc_slider(page).bounding_box()
    low, high = (int(kc_slider(page).get_attribute(end)) for end in ("min", "max"))
    thumb = 10
    across = thumb + (box["width"] - 2 * thumb) * (kc - low) / (high - low)
    return box["x"] + across, box["y"] + box["height"] - thumb


def address_says(page, kc):
    expect(page).to_have_url(re.compile(f"[?&]kc={kc}(&|$)"))


def test_the_picture_follows_a_held_slider_and_the_address_waits(visit, subtests):
    paths = ["/?at=80", "/race?at=80", "/?at=80&present=1", "/lessons?lesson=finding-kc&at=80"]
    page = visit(paths[0], spare=True)
    for path in paths:
        with subtests.test(path):
            shows(follow(page, path), "SIPSO, kc = 5 ")
            page.mouse.move(*place_of(page, 5))
            page.mouse.down()
            for kc in (8, 2, 11):
                page.mouse.move(*place_of(page, kc), steps=4)
                shows(page, f"SIPSO, kc = {kc} ")
            page.wait_for_timeout(500)  # twice the rest after which the address would follow
            assert "kc" not in words(page) and iteration(page) == 80
            page.mouse.up()
            address_says(page, 11)
            assert iteration(page) == 80


def test_the_picture_follows_a_finger(warm):
    page = warm("/?at=80", viewport={"width": 390, "height": 700}, has_touch=True, is_mobile=True)
    screen = page.context.new_cdp_session(page)

    def touch(kind, *kcs):
        points = [dict(zip("xy", place_of(page, kc))) for kc in kcs]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})

    touch("touchStart", 5)
    for kc in (7, 9, 12):
        touch("touchMove", kc)
    shows(page, "kc = 12 ")
    assert "kc" not in words(page)
    touch("touchEnd")
    address_says(page, 12)


def test_a_slow_answer_never_replaces_a_newer_one(bare):
    page, held = bare("/?at=300&seed=11"), []

    def hold_six(route):
        if json.loads(route.request.post_data)["kc"] == "6":
            held.append(route)
        else:
            route.continue_()

    page.route("**/api/scene*", hold_six)
    for _ in range(2):
        kc_slider(page).press("ArrowRight")
    shows(page, "kc = 7 ")
    assert held
    for route in held:
        route.continue_()
    page.wait_for_timeout(700)  # for an answer that must change nothing
    shows(page, "kc = 7 ")
    wanted = sipso.Swarm("f1", kc=7, seed=11).step(300).best_value
    assert best_shown(page) == pytest.approx(wanted, 1e-5)


def test_scenes_that_were_seen_and_their_neighbours_need_no_server(bare):
    page = bare("/?at=10&seed=12", spare=True)

    def seven(answer):
        return "idle" in answer.url and answer.status == 200 and '"7"' in answer.request.post_data

    with page.expect_response(seven) as fetched:
        kc_slider(page).press("ArrowRight")
    fetched.value.finished()
    page.route("**/api/scene*", lambda route: route.fulfill(status=204))
    for key, kc in (("ArrowRight", 7), ("ArrowLeft", 6), ("ArrowLeft", 5)):
        kc_slider(page).press(key)
        shows(page, f"kc = {kc} ")
    page.unroute_all(behavior="ignoreErrors")


def test_what_is_clicked_straight_after_a_move_agrees_with_it(visit, tmp_path):
    page = visit("/?at=10&iterations=40", **STILL)
    kc_slider(page).press("ArrowRight")
    header, first = downloaded(page, "Measures as CSV", tmp_path).read_text().splitlines()[:2]
    assert dict(zip(header.split(","), first.split(",")))["kc"] == "6"
    kc_slider(page).press("ArrowRight")
    button(page, "Share").click()
    expect(page.locator("[role=dialog] code").first).to_contain_text("kc=7&")
    page.keyboard.press("Escape")
    kc_slider(page).press("ArrowRight")
    page.get_by_role("link", name="Race").click()
    shows(page, "SFIPSO | SIPSO, kc = 8 |")
    move_kc(page)
    page.reload()
    shows(page, "SFIPSO | SIPSO, kc = 9 |")
    expect(kc_slider(page)).to_have_value("9")


def test_a_move_needs_no_rerun_and_back_undoes_it(visit):
    page = visit("/?at=10")
    page.evaluate("""() => {
      const { send } = WebSocket.prototype;
      window.sent = 0;
      WebSocket.prototype.send = function (data) { window.sent++; send.call(this, data); };
    }""")
    for kc in (6, 7):
        kc_slider(page).press("ArrowRight")
        address_says(page, kc)
    assert page.evaluate("window.sent") == 0
    for go, kc in ((page.go_back, 6), (page.go_back, 5), (page.go_forward, 6)):
        go()
        shows(page, f"kc = {kc} ")
    move_kc(page, "End")
    press(page, "New seed")
    shows(page, "kc = 14 ")
    assert words(page)["kc"] == "14" and words(page)["seed"] != "1"
    page.go_back()
    shows(page, "kc = 14 on f1 Rosenbrock, 30 dimensions, seed 1")


def test_open_curves_follow_a_move(warm):
    page = warm("/?at=10&iterations=30")
    page.get_by_text("The whole run's curves").click()
    line = page.locator(".js-plotly-plot .js-line").first
    before = line.get_attribute("d")
    kc_slider(page).press("End")
    expect(line).not_to_have_attribute("d", before)


def test_the_valley_tells_where_this_seed_ends(bare):
    page = bare("/?at=0&function=f2&iterations=200")
    ends = {kc: sipso.Swarm("f2", kc=kc, seed=1).step(200).best_value for kc in range(1, 15)}
    dots = page.locator(".threshold circle")
    expect(dots).to_have_count(14)
    heights = [float(dot.get_attribute("cy")[:-1]) for dot in dots.all()]
    assert sorted(ends, key=ends.get) == sorted(ends, key=lambda kc: -heights[kc - 1])
    said = re.search(r"ends at ([\d.e−]+)", page.locator(".threshold .caption").inner_text())
    assert float(said[1].replace("−", "-")) == pytest.approx(ends[5], 0.01)


def test_a_lessons_valley_waits_for_the_prediction(warm):
    page = warm("/lessons?lesson=finding-kc", **STILL)
    page.wait_for_timeout(700)  # for a valley that must not come
    expect(page.locator(".threshold circle")).to_have_count(0)
    press(page, "Ahead of both.")
    expect(page.locator(".threshold circle")).to_have_count(14)


def test_the_thumb_follows_an_adaptive_kc_until_it_is_moved(warm):
    page = warm("/?kc=adaptive&at=900")
    kc = sipso.Swarm("f1", kc="adaptive", seed=1, history=True).step(900).history["kc"].iloc[-1]
    expect(kc_slider(page)).to_have_value(str(kc))
    move_kc(page, "Home")
    address_says(page, 1)
