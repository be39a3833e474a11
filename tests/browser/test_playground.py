import re

import pytest

import sipso
from tests.browser.actions import (
    STILL,
    best_shown,
    button,
    changes,
    choose,
    downloaded,
    expect,
    iteration,
    kc_slider,
    move_kc,
    pixels,
    playhead,
    point_at_a_hub,
    press,
    shows,
    type_into,
    words,
)
from tests.browser.bare import EMPTY
from tests.harness import settle


def test_it_plays_on_opening_and_fits_the_screen(visit):
    page = visit(spare=True)
    shows(page, "SIPSO, kc = 5 on f1 Rosenbrock, 30 dimensions")
    expect(button(page, "Pause")).to_be_visible()
    before = [pixels(page, panel) for panel in (".swarm", ".network", ".chart")]
    for panel, old in zip((".swarm", ".network", ".chart"), before):
        changes(page, [old], panel)
    box = page.locator(".player").bounding_box()
    assert box["y"] + box["height"] <= 768
    expect(page.get_by_text("9 hubs hold 43% of the link ends")).to_be_visible()


def test_the_transport_needs_no_server(visit):
    page = visit(reduced_motion="reduce")
    expect(button(page, "Play")).to_be_visible()
    assert iteration(page) == 0
    page.evaluate("() => { window.sent = 0; WebSocket.prototype.send = () => window.sent++; }")
    playhead(page).fill("300")
    at_300 = pixels(page)
    assert best_shown(page) == pytest.approx(sipso.Swarm("f1", seed=1).step(300).best_value, 1e-5)
    button(page, "Step forward").click()
    assert iteration(page) == 301 and pixels(page) != at_300
    button(page, "Step back").click()
    assert pixels(page) == at_300
    for key in ("ArrowRight", "ArrowRight", "ArrowLeft"):
        page.keyboard.press(key)
    assert iteration(page) == 301
    page.keyboard.press("Space")
    expect(playhead(page)).not_to_have_value("301")
    button(page, "Pause").click()
    paused = iteration(page)
    page.wait_for_timeout(300)
    assert iteration(page) == paused
    button(page, "Restart").click()
    assert iteration(page) == 0 and page.evaluate("window.sent") == 0


def test_moving_kc_keeps_the_playhead_and_whether_it_plays(warm):
    page = warm("/?at=250&seed=7")
    before = pixels(page)
    move_kc(page)
    shows(page, "kc = 6")
    assert iteration(page) == 250 and pixels(page) != before
    assert words(page).items() >= {"kc": "6", "seed": "7", "iterations": "1000"}.items()
    page.keyboard.press("Space")
    move_kc(page)
    shows(page, "kc = 7")
    expect(button(page, "Pause")).to_be_visible()
    assert iteration(page) > 250
    page.go_back()
    shows(page, "kc = 6")


def test_folded_settings_show_the_run_and_stay_out_of_its_way(warm):
    page = warm("/?at=0&particles=60")
    press(page, "More")
    expect(page.get_by_label("Particles", exact=True)).to_have_value("60")
    type_into(page, "Iterations", "70")
    page.keyboard.press("Escape")
    choose(page, "Function", "f7 Griewank 10-D")
    press(page, "New seed")
    press(page, "New seed")
    shows(page, "Griewank 10-D, 10 dimensions")
    seed = words(page)["seed"]
    page.keyboard.press("Space")
    expect(playhead(page)).to_have_value("70")
    assert words(page)["seed"] == seed
    assert (
        words(page).items()
        >= {"particles": "60", "iterations": "70", "include_self": "true"}.items()
    )


def test_an_edit_survives_a_click_made_before_the_address_has_caught_up(visit, server):
    page, held, holding = visit(EMPTY, wait=False), [], []

    def slow_network(browser_side):
        server_side = browser_side.connect_to_server()
        server_side.on_message(lambda data: (held.append if holding else browser_side.send)(data))
        held.append(browser_side)

    page.route_web_socket(re.compile("/stream"), slow_network)
    page.goto(f"{server.url}/?at=9")
    settle(page)
    holding.append(True)
    kc_slider(page).press("ArrowRight")
    page.wait_for_url(lambda _: words(page).get("kc") == "6")
    button(page, "More").click()
    page.wait_for_timeout(400)  # the answers are this late
    holding.clear()
    for data in held[1:]:
        held[0].send(data)
    expect(page.get_by_label("Particles", exact=True)).to_be_visible()
    settle(page)
    shows(page, "kc = 6")
    assert words(page)["kc"] == "6"


def test_view_options_change_the_picture(warm):
    page = warm("/?at=200")
    seen = {pixels(page)}
    page.get_by_text("Options", exact=True).click()
    for name in ("Links", "Personal bests", "Follow the swarm"):
        page.get_by_role("checkbox", name=name).click()
        changes(page, seen)
        seen.add(pixels(page))
    press(page, "More")
    choose(page, "Projection", "Principal components")
    assert len(seen | {pixels(page)}) == 5 and words(page)["view"] == "pca"


def test_pointing_lights_both_views_and_a_click_explains_the_step(bare):
    page = bare("/?at=40")
    before = pixels(page)
    place = point_at_a_hub(page, ".network")
    expect(page.locator(".tip")).to_contain_text("hub, degree")
    assert pixels(page) != before
    page.mouse.click(*place)
    expect(page.locator(".inspector tfoot")).to_be_visible()
    particle = int(re.search(r"\d+", page.locator(".inspector h2").inner_text())[0]) - 1
    swarm = sipso.Swarm("f1", seed=1).step(40)
    step = -swarm.positions[particle, :2] + swarm.step().positions[particle, :2]
    cells = page.locator(".inspector tfoot td").all_inner_texts()[2:]
    assert [float(c.replace("−", "-")) for c in cells] == pytest.approx(step, rel=0.01)
    expect(page.locator(".inspector tbody tr")).to_have_count(int(swarm.degrees[particle]) + 2)
    page.keyboard.press("Escape")
    page.locator(".chart .surface").last.hover()
    expect(page.locator(".tip")).to_contain_text(re.compile(r"non-hubs.*k = \d"))


def test_a_switch_keeps_the_past_and_its_link_reopens_on_another_server(warm, visit, teachers):
    page = warm("/?at=100")
    before = best_shown(page)
    page.get_by_text("Options", exact=True).click()
    page.get_by_label("Change kc in mid-flight").select_option("12")
    page.wait_for_url(lambda _: "switch" in words(page))
    settle(page)
    assert words(page)["switch"] == "100:12" and best_shown(page) == before
    playhead(page).fill("400")
    swarm = sipso.Swarm("f1", seed=1).step(100)
    swarm.kc = 12
    assert best_shown(page) == pytest.approx(swarm.step(300).best_value, 1e-5)
    press(page, "Share")
    expect(page.get_by_role("img", name="The link as a QR code")).to_be_visible()
    query = page.locator("[role=dialog] code").first.inner_text().partition("?")[2]
    other = visit(f"{teachers.url}/?{query}")
    assert (iteration(other), best_shown(other)) == (400, best_shown(page))


def test_bad_values_in_a_link_are_named_as_text(warm):
    page = warm(
        "/?kc=99&particles=abc&function=![x](http://a.b/c.png):smile:&sead=3&iterations=0", **STILL
    )
    said = " ".join(page.get_by_test_id("stAlert").all_inner_texts()).replace("\u2060", "")
    for text in (
        "got 99",
        "got 'abc'",
        "![x](http://a.b/c.png):smile:",
        "'seed'",
        "iterations must",
    ):
        assert text in said
    expect(page.locator("[data-testid=stAlert] :is(a, img)")).to_have_count(0)
    shows(page, "f1 Rosenbrock")
    move_kc(page, "ArrowLeft")
    expect(page.get_by_test_id("stAlert")).to_have_count(0)
    assert words(page)["kc"] == "13" and "sead" not in words(page)


def test_slpso_and_adaptive_kc_have_their_own_panels(warm):
    page = warm("/?kc=adaptive&at=900")
    expect(page.get_by_role("img", name="Threshold kc up to iteration 900")).to_be_visible()
    choose(page, "Algorithm", "SLPSO")
    expect(page.get_by_role("heading", name="Operator shares")).to_be_visible()
    expect(page.get_by_role("slider", name="Hub threshold kc")).to_be_disabled()
    expect(page.locator(".network canvas[role=img]")).to_have_attribute(
        "aria-label", re.compile("converge [1-9]")
    )


def test_a_mistyped_formula_is_kept_while_the_last_run_plays(warm):
    page = warm("/?at=1000")
    choose(page, "Function", "Your formula")
    page.get_by_label("Formula", exact=True).fill("(x-1)² + y² − 3")
    press(page, "Apply")
    assert best_shown(page) == -3
    expect(page.locator(".st-key-typeset .katex")).to_be_visible()
    page.get_by_label("Formula", exact=True).fill("sinn(x)")
    press(page, "Apply")
    expect(page.get_by_test_id("stAlert")).to_contain_text("Did you mean 'sin'")
    expect(page.get_by_label("Formula", exact=True)).to_have_value("sinn(x)")
    assert best_shown(page) == -3


@pytest.mark.parametrize("size", [8, 400])
def test_an_uploaded_network_plays_follows_and_shares_if_it_can(warm, size, tmp_path):
    (tmp_path / "n.csv").write_text(
        "From;To\n" + "".join(f"<i>Zoë;n{k}\n" for k in range(size)), "utf-16"
    )
    page = warm("/?at=3&iterations=50", **STILL)
    press(page, "More")
    page.locator("input[type=file]").set_input_files(tmp_path / "n.csv")
    expect(page.get_by_text(f"{size + 1} nodes, {size} links")).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.get_by_text("1 hub holds 50% of the link ends")).to_be_visible()
    point_at_a_hub(page, ".network")
    expect(page.locator(".tip strong")).to_have_text("<i>Zoë")
    page.get_by_role("link", name="Race").click()
    shows(page, "SFIPSO | ")
    expect(page.get_by_text(f"{size + 1} nodes")).to_be_visible()
    press(page, "Share")
    expect(page.get_by_role("dialog")).to_contain_text(
        "too large for a link" if size > 8 else "not its node names"
    )


def test_below_the_fold(warm, tmp_path):
    page = warm("/?at=5&iterations=50")
    for fold in ("The whole run's curves", "The landscape in 3-D"):
        page.get_by_text(fold).click()
        settle(page)
    expect(page.locator(".js-plotly-plot")).to_have_count(3)
    assert iteration(page) == 5
    assert len(downloaded(page, "Measures as CSV", tmp_path).read_text().splitlines()) == 52
    page.get_by_text("Options", exact=True).click()
    assert downloaded(page, "Save PNG", tmp_path).stat().st_size > 50_000


def test_exported_files_play_with_no_server(warm, visit, command, tmp_path):
    run = downloaded(warm("/?function=f5&seed=3", **STILL), "Download this run", tmp_path)
    command("export", "--lanes", "gpso,sipso:3,slpso", "--out", tmp_path / "race.html")
    for path, text in (
        (run, "f5 Rastrigin, 30 dimensions, seed 3"),
        (tmp_path / "race.html", "GPSO | "),
    ):
        page = visit(path.as_uri(), offline=True, **STILL)
        shows(page, text)
        before = pixels(page)
        playhead(page).fill("700")
        assert pixels(page) != before


def test_presenting_leaves_function_and_kc(visit):
    page = visit("/?at=30")
    press(page, "Present")
    assert page.evaluate("document.fullscreenElement !== null")
    expect(page.get_by_role("link", name="Race")).to_be_hidden()
    expect(button(page, "New seed")).to_have_count(0)
    move_kc(page, "ArrowLeft")
    shows(page, "kc = 4")
    press(page, "Leave")
    expect(button(page, "New seed")).to_be_visible()
    assert iteration(page) == 30
