"""The game alone, at /game."""

import json
import re
from itertools import combinations, product

import numpy as np
import pytest

from sipso.game.play import alone
from sipso.game.sight import player_sight
from sipso.game.terrain import hollows
from tests.browser.actions import STILL, button, expect

PHONE = {"width": 360, "height": 640}
NO_STORAGE = """for (const name of ["localStorage", "sessionStorage"])
  Object.defineProperty(window, name, { get() { throw new DOMException("blocked"); } });"""
BOXES = """(selector) => [...document.querySelectorAll(selector)].map((one) => {
  const { left, right, top, bottom } = one.getBoundingClientRect();
  return [left, right, top, bottom];
})"""


def at_round(page, number):
    (board := page.locator(f"[data-round='{number}']")).wait_for(timeout=120_000)
    return board


def spot(board, x, y):
    box = board.bounding_box()
    return box["x"] + x * box["width"], box["y"] + (1 - y) * box["height"]


def gap(one, other):
    return max(one[0] - other[1], other[0] - one[1], one[2] - other[3], other[2] - one[3])


def play_rounds(page, rounds):
    for number in rounds:
        page.mouse.click(*spot(at_round(page, number), number / 14, 0.3))
    at_round(page, rounds[-1] + 1)


def requests_to(page, part):
    sent = []
    page.on("request", lambda one: one.url.endswith(part) and sent.append(one.post_data_json))
    return sent


def test_a_thumb_plays_a_whole_game_and_then_the_other_role(visit):
    page = visit("/game?seed=7", wait=False, viewport=PHONE, has_touch=True)
    sent, first = requests_to(page, "game/sight"), at_round(page, 1).bounding_box()
    role = page.locator(".game-role")
    expect(role).to_have_text("You are a non-hub. 3 to 4 players hear you.")
    assert role.bounding_box()["height"] < 25, "it must be one line"
    expect(page.locator(".game-legend")).to_contain_text("best of 4 neighbours")
    for number in range(1, 13):
        board = at_round(page, number)
        assert board.bounding_box() == first, "the map must not move under a thumb"
        page.touchscreen.tap(*spot(board, 0.2 + number / 100, 0.25))
    at_round(page, 13)
    moves = sent[-1]["moves"]
    assert moves == [pytest.approx([0.2 + n / 100, 0.25], abs=0.005) for n in range(1, 13)]
    depths = [one["depth"] for one in player_sight(*alone(7, "non-hub", moves))["tries"]]
    shown = map(float, page.locator(".game-tries li").all_inner_texts())
    assert list(shown) == [depth if depth < 10 else int(depth) for depth in depths]
    labels = page.evaluate(BOXES, ".game-label rect")
    assert len(labels) >= 3
    assert all(gap(one, other) > -1.5 for one, other in combinations(labels, 2))
    expect(button(page, "Uncover the map")).to_be_in_viewport(ratio=1)
    button(page, "Uncover the map").tap()
    expect(page.locator(".debrief")).to_contain_text("You made 12 moves")
    button(page, "Now be a hub").tap()
    expect(page.locator(".game-role")).to_contain_text("You are a hub")
    assert re.search(r"\?seed=(?!7&)\d+&role=hub$", page.url)
    page.go_back()
    expect(page.locator(".debrief")).to_be_visible()


def test_near_the_bottom_is_not_100_and_no_name_hides_a_try(visit):
    page = visit("/game?seed=7", wait=False, viewport=PHONE)
    at_round(page, 1)
    x, y = hollows(7)[0][:2]
    moves = [[x + 0.002, y]] + [[x + 0.02 * n, y + 0.1] for n in range(-5, 5)]
    page.evaluate("(kept) => localStorage['sipso-games'] = kept", json.dumps({"7 non-hub": moves}))
    page.reload()
    expect(page.locator(".game-tries li").first).to_have_text("99")
    expect(page.locator(".game-advice")).to_have_text("You are in the well! Its bottom is 100.")
    play_rounds(page, [12])
    button(page, "Uncover the map").click()
    expect(page.locator(".debrief")).to_contain_text("Your best depth: 99.9")
    names, marks = (
        page.evaluate(BOXES, f"[data-section=map] .{one}") for one in ("place", "tried")
    )
    assert len(names) == 2 and min(gap(*pair) for pair in product(names, marks)) > -1.5


def test_a_slide_and_the_zoom_aim_finely(visit):
    page = visit("/game?seed=7", wait=False, viewport=PHONE, has_touch=True)
    sent, board = requests_to(page, "game/sight"), at_round(page, 1)
    touch, (x, y) = page.context.new_cdp_session(page), spot(board, 0.5, 0.5)
    way = 0.2 * board.bounding_box()["width"]
    for kind, points in (("Start", [x]), ("Move", [x + way]), ("End", [])):
        points = [{"x": across, "y": y} for across in points]
        touch.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    board = at_round(page, 2)
    assert sent[-1]["moves"] == [pytest.approx([0.57, 0.5], abs=0.005)]
    sight = player_sight(*alone(7, "non-hub", sent[-1]["moves"]))
    best = max(sight["tries"] + sight["news"], key=lambda one: one["depth"])
    middle = [min(max(best[axis], 1 / 6), 5 / 6) for axis in "xy"]
    button(page, "Zoom in").tap()
    page.touchscreen.tap(*spot(board, 0.8, 0.5))
    at_round(page, 3)
    assert sent[-1]["moves"][1] == pytest.approx([middle[0] + 0.1, middle[1]], abs=0.005)


def test_keys_alone_play_and_each_round_is_announced(visit):
    page = visit("/game?seed=7&role=hub", wait=False, **STILL)
    sent, spoken = requests_to(page, "game/sight"), page.locator(".unseen[role=status]")
    expect(at_round(page, 1)).to_be_focused()
    for key in ("ArrowLeft", "ArrowLeft", "ArrowUp", "Shift+ArrowUp"):
        page.keyboard.press(key)
    expect(spoken).to_have_text("40 across, 56 up")
    page.keyboard.press("Enter")
    expect(spoken).to_have_text(re.compile(r"Your best is [\d.]+, at 40 across, 56 up.*Round 2 "))
    assert sent[-1]["moves"] == [[0.4, 0.56]]
    expect(page.locator(".game-map .game-mark.news")).to_have_count(15)
    for number in range(2, 13):
        at_round(page, number)
        page.keyboard.press("Enter")
    expect(button(page, "Uncover the map")).to_be_focused()
    page.keyboard.press("Enter")
    button(page, "Watch the replay").press("Enter")
    expect(page.frame_locator("iframe").locator(".player[data-run]")).to_be_visible()


@pytest.mark.parametrize("storage", [True, False])
def test_a_move_outlives_a_lost_answer_and_a_reload_and_counts_once(visit, server, storage):
    page = visit("about:blank", wait=False, cut=True)
    if not storage:
        page.add_init_script(NO_STORAGE)
    page.goto(f"{server.url}/game")
    play_rounds(page, range(1, 3))
    address, sent = page.url, requests_to(page, "game/sight")
    assert re.search(r"/game\?seed=\d+$", address)
    page.route("**/api/game/sight", lambda route: route.abort())
    page.mouse.dblclick(*spot(at_round(page, 3), 0.9, 0.9))
    expect(page.locator(".game-advice")).to_have_text("No connection. Trying again…")
    expect(page.locator(".game-pending")).to_be_visible()
    page.reload()
    expect(page.locator(".message")).to_have_text("No connection. Trying again…")
    page.unroute("**/api/game/sight")
    at_round(page, 4)
    assert page.url == address and {len(one["moves"]) for one in sent} == {3}
    button(page, "New map").click()
    at_round(page, 1)
    page.go_back()
    at_round(page, 4)


def test_a_low_share_is_given_as_a_number_and_with_a_warning(visit):
    page = visit("/game?seed=0", wait=False)
    at_round(page, 1)
    taps = np.random.default_rng(0).random((30, 12, 2)).tolist()
    games = {f"{seed} non-hub": moves for seed, moves in enumerate(taps)}
    page.evaluate("(games) => localStorage['sipso-games'] = games", json.dumps(games))
    page.reload()
    rule = page.locator("[data-section=rule]")
    expect(rule.locator("h2")).to_have_text(re.compile(r"Your rule explains \d+% of the moves"))
    expect(rule).to_contain_text("these moves could be random")


def test_kept_games_add_up_are_bounded_and_can_be_forgotten(visit):
    page = visit("/game?seed=100", wait=False)
    at_round(page, 1)
    whole = [[n / 12, (n * n % 7) / 7] for n in range(12)]
    games = {f"{seed} {'non-hub' if seed > 26 else 'hub'}": whole for seed in range(30)}
    games["500 non-hub"] = [["damaged"]] * 12
    page.evaluate("(games) => localStorage.setItem('sipso-games', games)", json.dumps(games))
    sent = requests_to(page, "game/debrief")
    play_rounds(page, range(1, 13))
    button(page, "Uncover the map").click()
    expect(page.locator(".debrief")).to_contain_text("in 4 games")
    assert [one["seed"] for one in sent[0]["earlier"]] == [27, 28, 29]
    expect(page.locator(".kept")).to_contain_text("keeps 30 finished games")
    page.on("dialog", lambda dialog: dialog.accept())
    button(page, "Forget my games").click()
    at_round(page, 1)
    assert page.evaluate("localStorage['sipso-games']") == "{}"


@pytest.mark.parametrize(
    ("words", "cause"),
    [("seed=<b>", "Seed must be a whole number; got '<b>'"), ("role=hbu", "Role must be one of")],
)
def test_a_bad_address_says_why_and_a_new_map_mends_it(visit, words, cause):
    page = visit(f"/game?{words}", wait=False, cut=True)
    expect(page.locator(".message")).to_contain_text(cause)
    button(page, "New map").click()
    at_round(page, 1)


@pytest.mark.parametrize("width", [1280, 360])
def test_the_row_of_pages_is_one_line_and_shows_the_game(warm, width):
    page = warm("/paper", viewport={"width": width, "height": 720})
    expect(page.get_by_role("link", name="Game", exact=True)).to_be_in_viewport(ratio=0.9)
    assert page.locator(".st-key-nav").bounding_box()["height"] < 45
