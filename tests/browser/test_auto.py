"""The share of link ends, and kc = auto, in the player."""

import re

from sipso.runs.settings import Settings
from tests.browser.actions import button, expect, kc_slider, move_kc, press, shows, words
from tests.harness import settle

DENSE = Settings.read({"attachments": 6}).make_network()


def holding(network, kc):
    percent = int(100 * network.hub_share(kc) + 0.5)
    return f"{(network.degrees > kc).sum()} hubs hold {percent}% of the link ends"


def test_a_network_of_hubs_offers_auto_which_shows_its_number(warm):
    page, kc = warm("/?attachments=6&iterations=100&at=10"), DENSE.auto_kc
    expect(page.locator(".threshold .caption")).to_have_text("All 50 are hubs.")
    press(page, "Use auto kc")
    shows(page, f"auto kc = {kc}")
    expect(page.locator(".threshold strong")).to_have_text(f"auto kc = {kc}")
    expect(page.locator(".network .status")).to_have_text(holding(DENSE, kc))
    expect(button(page, "Use auto kc")).to_be_hidden()
    expect(page).to_have_url(re.compile("kc=auto"))
    move_kc(page)
    expect(page.locator(".network .status")).to_have_text(holding(DENSE, kc + 1))
    expect(page.locator(".threshold strong")).to_have_text(f"kc = {kc + 1}")


def test_all_hubs_on_the_papers_network_get_no_offer(bare):
    page = bare("/?kc=1&iterations=100&at=10")
    expect(page.locator(".network .status")).to_have_text("50 hubs hold 100% of the link ends")
    expect(button(page, "Use auto kc")).to_be_hidden()


def test_the_share_is_that_of_the_fully_informed(bare):
    flight = Settings.read({"informed": "least-linked"}).launch()
    degrees, informed = flight.network.degrees, flight.flock.effective_degree > 5
    share = degrees[informed].sum() / degrees.sum()
    page = bare("/?informed=least-linked&iterations=100&at=10")
    button(page, "Motion").click()  # it opens with such a link, in the network's place
    said = f"{informed.sum()} fully informed hold {share:.0%} of the link ends"
    expect(page.locator(".network .status")).to_have_text(said)


def test_the_slider_of_a_race_shows_the_lane_that_follows_it(bare):
    page = bare("/race?lanes=gpso,sipso:attachments=6&kc=auto&iterations=100&at=10")
    expect(kc_slider(page)).to_have_value(str(DENSE.auto_kc))


def test_a_reset_of_links_keeps_the_attachments(warm):
    page, links = warm("/?attachments=6&kc=auto&iterations=100&at=10"), len(DENSE.edges)
    press(page, "Edit links")
    page.get_by_label("From", exact=True).select_option("49")
    press(page, "Cut all its links")
    shows(page, f", {links - 6} links")
    button(page, "More").click()  # the page hears of the edit
    settle(page)
    page.keyboard.press("Escape")
    press(page, "Reset")
    shows(page, f", {links} links")
    expect(page).to_have_url(re.compile("attachments=6"))
    assert ":" not in words(page).get("network", "")
