import re

import pytest

from sipso.runs.settings import Settings
from tests.browser.actions import STILL, expect, playhead, point_at_a_hub, press

PLACEMENTS = "sipso,sipso:informed=random,sipso:informed=least-linked"


def inspect(page, particle):
    page.get_by_label("Inspect a particle").select_option(str(particle))
    return page.locator(".inspector")


def test_a_race_of_placements_shows_who_is_informed_and_who_wins(bare):
    page = bare(f"/race?lanes={PLACEMENTS}&function=sphere&at=1000")
    who = ["the hubs", "picked at random", "the least linked"]
    expect(page.locator(".network h2")).to_have_text([f"9 fully informed: {one}" for one in who])
    steps = []
    for informed in ("hubs", "random", "least-linked"):
        flight = Settings.read({"function": "sphere", "informed": informed}).launch()
        flight.run(1000)
        steps.append(flight.steps_to_goal)
    places = [["1st", "2nd", "3rd"][sorted(steps).index(step)] for step in steps]
    wanted = [f"{place} to the goal, at {step}" for place, step in zip(places, steps)]
    expect(page.locator(".finish")).to_contain_text(wanted)
    playhead(page).fill(str(min(steps) - 1))
    expect(page.locator(".finish:visible")).to_have_count(0)


def test_the_least_linked_are_fully_informed_and_no_view_says_hub(bare):
    page = bare("/?informed=least-linked&at=50")
    press(page, "Motion")
    point_at_a_hub(page, ".network")
    expect(page.locator(".tip")).to_contain_text("fully informed, degree 2")
    spoken = page.locator(".player canvas").evaluate_all("all => all.map((c) => c.ariaLabel)")
    assert "9 fully informed and" in str(spoken)
    assert "hub" not in page.locator(".player .stage").inner_text() + str(spoken)


def test_the_inspector_and_the_message_follow_the_playhead(bare):
    page = bare("/?inertia=1.1:0.1&c1=1&c2=2&speed_limit=0.2&at=100")
    expect(page.locator(".swarm .message")).to_contain_text("Flying apart: only the speed limit")
    inspector = inspect(page, 49)
    expect(inspector).to_contain_text("v ← 1 v + U(0, 1) (pi − x) + U(0, 2) (pb − x)")
    expect(inspector).to_contain_text("cuts this step")
    playhead(page).fill("600")
    expect(inspector).to_contain_text("v ← 0.5 v")
    expect(inspector).to_contain_text("does not cut this step")
    expect(page.locator(".swarm .message")).not_to_contain_text("Flying")


@pytest.mark.parametrize("name, words", [("de", "its own parent"), ("random-search", "afresh")])
def test_a_rival_is_shown_without_what_it_lacks(bare, name, words):
    page = bare(f"/?algorithm={name}&at=20")
    expect(inspect(page, 3)).to_contain_text(words)
    expect(page.locator(".who")).to_have_count(0)
    assert not re.search("hub|degree|leader", page.locator(".player").inner_text())


def test_rivals_race_beside_a_swarm(bare):
    page = bare("/race?lanes=sipso:informed=random,de,random-search&at=200")
    expect(page.locator(".swarm .legend")).to_contain_text(["fully", "trial point", "random point"])


@pytest.mark.parametrize(
    ("path", "roles"),
    [
        ("/?algorithm=gpso", ["non-hub: follows its best neighbour"]),
        ("/race?lanes=gfipso,gpso", ["hub", "non-hub"]),
    ],
)
def test_a_legend_names_the_roles_that_occur(bare, path, roles):
    keys = bare(path, **STILL).locator(".swarm").first.locator(".key")
    expect(keys).to_have_text([*roles, "best so far", "optimum"])


def test_a_phone_shows_who_was_first_to_the_goal(bare):
    page = bare("/race?at=1000", viewport={"width": 390, "height": 700})
    expect(page.locator(".finish:visible")).to_have_text(
        ["Ends 3rd goal missed", "Ends best 2nd to goal", "Ends 2nd 1st to goal"]
    )
