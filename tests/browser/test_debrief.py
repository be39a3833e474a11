"""The debrief of a game, on a phone and on a projector."""

import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect

from sipso.game.debrief import PARTS, debrief
from sipso.game.play import ROUNDS, Setup, alone, as_moves, play
from tests import harness
from tests.browser.bare import EMPTY
from tests.browser.debriefs import open_debrief
from tests.game.players import simulated_game

PHONE = {"width": 390, "height": 720}


def reached(page, part):
    page.locator(f"[data-part={part}]").scroll_into_view_if_needed()
    return page.locator(f"[data-part={part}]")


def test_a_lone_player_gets_the_map_at_once_and_the_replay_when_wanted(visit, server):
    game, me = alone(3, "non-hub", [[at / 12, 0.5] for at in range(ROUNDS)])
    page = visit(EMPTY, wait=False, viewport=PHONE)
    asked = open_debrief(page, server.url, game, me)
    expect(page.locator(".tried")).to_have_count(ROUNDS)
    expect(page.locator("[data-section=map]")).to_contain_text("12 moves. The engine made 348.")
    expect(page.get_by_role("cell", name="cannot tell")).to_have_count(3)
    expect(page.get_by_role("link", name="Race this rule")).to_have_count(0)
    own = json.loads(PARTS["engine"](game)[0])["own"]
    tally = f"You against the engine: {own['beaten']} won, {own['tied']} tied, {own['better']} lost"
    expect(reached(page, "engine")).to_contain_text(tally)
    page.get_by_text("Download").click()
    with page.expect_download() as moves:
        page.get_by_role("button", name="Moves (CSV)").click()
    assert moves.value.path().read_bytes() == PARTS["moves"](game)[0]
    assert "replay" not in asked

    page.get_by_role("button", name="Watch the replay").click()
    player = page.frame_locator("iframe").locator(".player[data-run]")
    expect(player).to_have_attribute("data-run", "The players on the hidden map")
    page.evaluate("show()")  # as a host does on any news
    expect(player).to_be_visible()
    page.frames[1].evaluate("""() => {
      const kind = CanvasRenderingContext2D.prototype, { fillText } = kind;
      kind.fillText = function (text, ...at) { window.tagged ||= text === "you"; fillText.call(this, text, ...at); };
    }""")  # noqa: E501
    player.get_by_role("button", name="Step back").click()
    page.frames[1].wait_for_function("window.tagged")
    player.get_by_text("Options").click()
    with page.expect_download() as picture:
        player.get_by_role("button", name="Save PNG").click()
    assert picture.value.path().read_bytes().startswith(b"\x89PNG")
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


def test_a_projector_shows_the_class_rule_and_races_it(visit, server):
    game = simulated_game(5, (0.4, 1, 1.5), noise=0.03)
    page = visit(EMPTY, wait=False, cut=True)
    open_debrief(page, server.url, game, None, failing=["simulations"])
    w = debrief(game, None)["rule"]["estimates"]["w"]
    told = f"{w['value']:.2f}{w['low']:.2f} to {w['high']:.2f}"
    expect(page.locator("[data-coefficient=w]")).to_contain_text(told)
    expect(page.locator("[data-section=rule]")).to_contain_text("weighted average")
    expect(page.get_by_role("heading", name="The class moved much like")).to_be_visible()
    expect(reached(page, "engine").locator("section")).to_have_count(1)
    PARTS["simulations"](game)
    reached(page, "simulations").get_by_role("button", name="Try again").click()
    expect(page.get_by_role("heading", name="the well is found less often")).to_be_visible()
    expect(page.get_by_role("heading", name="no clear difference")).to_be_visible()

    race, lesson = page.get_by_role("link").evaluate_all("links => links.map((one) => one.href)")
    for address, run in [(lesson, "slide"), (race, "SIPSO, kc = 4 on f5 Rastrigin")]:
        page.goto(address)
        harness.settle(page)
        assert run in page.locator(".player").get_attribute("data-run")
    expect(page.get_by_role("textbox", name="Rule").first).to_have_value(
        re.compile(f"v = {w['value']:.2f}")
    )
    expect(page.get_by_test_id("stAlert")).to_have_count(0)


@pytest.mark.parametrize("rule", [(-0.4, 1, -0.5), (1.05, 0.5, 0.5)])
def test_an_unusual_rule_stays_on_the_stability_map(visit, server, rule):
    games = [simulated_game(seed, rule, noise=0.01) for seed in range(4)]
    page = visit(EMPTY, wait=False, viewport=PHONE)
    open_debrief(page, server.url, games[0], 3, games)
    section = page.locator("[data-section=rule]")
    frame, point = (section.locator(css).bounding_box() for css in ("svg", "circle"))
    assert frame["x"] + 40 < point["x"] < frame["x"] + frame["width"] - point["width"]
    assert frame["y"] < point["y"] < frame["y"] + frame["height"] - 40
    expect(section).to_contain_text("opposite way" if rule[0] < 0 else "does not settle")


def test_random_taps_are_not_praised_as_a_rule(visit, server):
    taps = np.random.default_rng(1).random((ROUNDS, 200, 2)).tolist()
    game = play(Setup(9, 200), as_moves(dict(enumerate(map(tuple, one))) for one in taps))
    page = visit(EMPTY, wait=False)
    open_debrief(page, server.url, game, None)
    expect(page.get_by_text("these moves could be random")).to_be_visible()
