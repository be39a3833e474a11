"""Edit links, by mouse, finger and keyboard."""

import json
import re
from urllib.parse import urlencode

from sipso.networks.files import read_network_path
from sipso.networks.generators import make_network
from sipso.networks.network import Network
from sipso.runs.settings import Settings
from sipso.views.player.score import score
from tests.browser.actions import (
    STILL,
    button,
    choose,
    downloaded,
    expect,
    iteration,
    kc_slider,
    pixels,
    press,
    shows,
    words,
)
from tests.harness import settle

RING = {
    "function": "sphere", "dimensions": "10", "shifted": "true", "iterations": "300",
    "network": "ring", "particles": "20", "kc": "3",
}  # fmt: skip
PHONE = {"viewport": {"width": 390, "height": 760}, "has_touch": True, "is_mobile": True}


def editor(visit, options=None, **more):
    page = visit(f"/?{urlencode(RING | {'at': 40} | more)}", **options or {})
    button(page, "Edit links").click()
    expect(button(page, "Done")).to_be_visible()
    return page


def ring(*added, cut=()):
    links = [link for link in make_network("ring", 20, 1).edges.tolist() if tuple(link) not in cut]
    return Network.from_pairs(20, [*links, *added]).to_text()


def places(page):
    iteration(page)
    return page.locator(".nodes span").evaluate_all(
        "(all) => all.map((node) => node.getBoundingClientRect())"
        ".map((box) => [box.x + box.width / 2, box.y + box.height / 2])"
    )


def drag(page, start, end):
    spots = places(page)
    page.mouse.move(*spots[start])
    page.mouse.down()
    page.mouse.move(*spots[end], steps=2)
    page.mouse.up()


def holds(page, network):
    page.wait_for_function(
        "(word) => new URLSearchParams(location.search).get('network') === word", arg=network
    )


def has_links(page, count):
    shows(page, f", {count} links")


def test_a_drag_links_and_cuts_and_a_hub_appears(warm):
    page = editor(warm)
    spots, swarm, hubs = places(page), pixels(page), page.locator(".editor .status")
    drag(page, 0, 10)
    has_links(page, 21)
    expect(hubs).to_have_text("0 hubs")
    drag(page, 5, 0)
    has_links(page, 22)
    expect(hubs).to_have_text("1 hub holds 9% of the link ends")
    expect(kc_slider(page)).to_have_attribute("max", "4")
    expect(kc_slider(page)).to_have_value("3")
    holds(page, ring((0, 5), (0, 10)))
    assert (places(page), iteration(page)) == (spots, 40) and pixels(page) != swarm

    kc_slider(page).press("ArrowRight")
    expect(hubs).to_have_text("0 hubs")
    kc_slider(page).press("ArrowLeft")
    drag(page, 0, 10)
    holds(page, ring((0, 5)))
    button(page, "Undo").click()
    holds(page, ring((0, 5), (0, 10)))
    button(page, "Reset").click()
    holds(page, "ring")
    has_links(page, 20)
    assert words(page)["particles"] == "20" and pixels(page) == swarm
    page.go_back()
    has_links(page, 22)
    expect(page.locator(".editor .legend")).to_contain_text("2 added")


def test_a_finger_taps_or_drags_without_scrolling(warm):
    page = editor(warm, PHONE)
    spots = places(page)
    for node in (2, 12):
        page.touchscreen.tap(*spots[node])
    holds(page, ring((2, 12)))
    finger = page.context.new_cdp_session(page)
    for kind, nodes in (("Start", [10]), ("Move", [6]), ("Move", [0]), ("End", [])):
        points = [dict(zip("xy", spots[node])) for node in nodes]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    holds(page, ring((2, 12), (0, 10)))
    assert places(page) == spots
    expect(page.locator(".score")).to_be_in_viewport()
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_the_keyboard_alone_links_cuts_and_undoes(warm):
    page = warm(f"/?{urlencode(RING)}")
    button(page, "Edit links").press("Enter")
    expect(button(page, "Done")).to_be_focused()
    page.get_by_role("combobox", name="From", exact=True).focus()
    for key in ("ArrowDown", "Tab", *["ArrowDown"] * 3, "Tab"):
        page.keyboard.press(key)
    expect(page.get_by_role("combobox", name="To", exact=True)).to_have_value("2")
    expect(button(page, "Link or cut")).to_be_focused()
    page.keyboard.press("Space")
    holds(page, ring((0, 2)))
    expect(page.locator(".editor .hint")).to_have_text("Linked Particle 1 and Particle 3.")
    page.keyboard.press("Enter")
    holds(page, "ring")
    page.keyboard.press("Control+z")
    holds(page, ring((0, 2)))
    button(page, "Done").press("Enter")
    expect(button(page, "Edit links")).to_be_focused()
    expect(button(page, "Pause")).to_be_visible()


def test_a_network_in_pieces_is_explained_and_goes_everywhere(visit, tmp_path):
    page = editor(visit, STILL, iterations=50)
    page.mouse.click(*places(page)[19])
    button(page, "Cut all its links").click()
    remarks = page.locator(".remarks")
    expect(remarks).to_contain_text("Particle 20 has no links")
    drag(page, 8, 9)
    expect(remarks).to_contain_text("split into 2 swarms")
    drawn = ring(cut=[(0, 19), (18, 19), (8, 9)])
    for name in ("Network as edge list", "Download"):
        assert read_network_path(downloaded(page, name, tmp_path)).network.to_text() == drawn
    button(page, "Share").click()
    expect(page.get_by_role("dialog").locator("code").first).to_contain_text(f"network={drawn}&")
    page.reload()
    settle(page)
    has_links(page, 17)
    drag(page, 8, 9)
    for name in ("Race", "Explore kc", "Compare"):
        page.get_by_role("link", name=name).click()
        page.wait_for_url(f"**/{name.split()[0].lower()}?*")
        settle(page)
        assert (words(page)["network"], words(page)["kc"]) == (ring(cut=[(0, 19), (18, 19)]), "3")
        expect(
            page.get_by_test_id("stAlert").filter(has_text=re.compile("must|failed"))
        ).to_have_count(0)


def test_the_score_fills_in_behind_the_picture_and_nothing_else_is_asked(bare):
    page, held, asked = editor(bare, {"spare": True}), [], []
    panel = page.get_by_role("group", name="Score")
    expect(panel).to_contain_text("the network that you started from")
    page.route("**/api/score", lambda route: held.append(route))
    page.on("request", lambda request: asked.append(request.url.rpartition("/")[2]))
    star = [(0, node) for node in (3, 6, 9, 12, 15, 17)]
    for link in star:
        drag(page, *link)
    has_links(page, 26)
    expect(panel).to_have_attribute("aria-busy", "true")
    page.unroute("**/api/score")
    expect(panel).to_have_attribute("aria-busy", "false")
    truth = score(Settings.read(RING | {"network": ring(*star)}), make_network("ring", 20, 1))
    sides = truth["now"], truth["before"]
    expect(panel.locator("strong")).to_have_text([str(int(side["steps"] + 0.5)) for side in sides])
    expect(panel.locator(".note")).to_have_text(
        [f"{side['successes']} of 20 seeds reach it" for side in sides]
    )
    expect(panel).to_contain_text("Faster than before")
    assert set(asked) == {"scene", "score"}


def test_an_upload_keeps_its_names_through_edits(warm, tmp_path):
    page = warm("/?at=3&iterations=20&kc=2")
    press(page, "More")
    (tmp_path / "n.csv").write_text("from,to\n<b>Al,Bo\nBo,Cy\nCy,Diana\nDiana,Ed\n")
    page.locator("input[type=file]").set_input_files(tmp_path / "n.csv")
    holds(page, "5:0-1.1-2.2-3.3-4")
    page.keyboard.press("Escape")
    settle(page)
    button(page, "Edit links").click()
    names = page.locator(".nodes span")
    for link, drawn in (((0, 4), "5:0-1.0-4.1-2.2-3.3-4"), ((1, 2), "5:0-1.0-4.2-3.3-4")):
        drag(page, *link)
        holds(page, drawn)
        settle(page)
    page.go_back()
    has_links(page, 5)
    settle(page)
    expect(names).to_have_text(["<b>Al", "Bo", "Cy", "Diana", "Ed"])
    saved = read_network_path(downloaded(page, "Download", tmp_path)).network
    assert (saved.names[3], len(saved.edges)) == ("Diana", 5)
    button(page, "Reset").click()
    holds(page, "5:0-1.1-2.2-3.3-4")


def test_more_links_than_an_address_holds_stay_in_the_tab(visit):
    page = editor(visit, algorithm="gpso", particles=40, iterations=50)
    expect(page.locator(".remarks")).to_contain_text("GPSO always runs on the complete network")
    press(page, "Go on as SFPSO")
    shows(page, "SFPSO")
    expect(page.locator(".remarks")).to_be_empty()
    drag(page, 0, 20)
    has_links(page, 779)
    expect(page.locator(".remarks")).to_contain_text("only this tab has them")
    holds(page, "file")
    settle(page)  # the address changes before the page hands the links to the tab
    page.reload()
    button(page, "Done").click()
    expect(page.locator(".network canvas[aria-label*='779 links']")).to_be_attached()


def test_another_network_is_another_start(warm):
    page = editor(warm, network="scale-free", particles=50, iterations=50)
    spots = places(page)
    gaps = [abs(complex(*a) - complex(*b)) for at, a in enumerate(spots) for b in spots[:at]]
    assert min(gaps) > 30
    page.mouse.click(*spots[0])
    button(page, "Cut all its links").click()
    network = make_network("scale-free", 50, 1)
    has_links(page, len(network.edges) - network.degrees[0])
    assert places(page) == spots
    press(page, "More")
    choose(page, "Network", "Star")
    has_links(page, 49)
    expect(button(page, "Undo")).to_be_disabled()


def test_the_last_link_can_be_cut(bare):
    page = editor(bare, network="star", particles=6, iterations=50)
    page.mouse.click(*places(page)[0])
    button(page, "Cut all its links").click()
    has_links(page, 0)
    expect(page.locator(".remarks")).to_contain_text("6 particles have no links")
    expect(page.locator(".score")).to_have_attribute("aria-busy", "false")
    with page.expect_request("**/api/scene") as request:
        kc_slider(page).press("Home")
    assert json.loads(request.value.post_data)["kc"] == "-1"
    press(page, "Done")
    expect(page.locator(".network .status")).to_have_text(re.compile("^6 hubs"))


def test_a_large_network_and_a_file_say_why_they_cannot_be_edited(warm, visit, tmp_path):
    page = editor(warm, particles=201, iterations=50)
    expect(page.locator(".remarks")).to_contain_text("up to 200 nodes, and this network has 201")
    drag(page, 0, 100)
    expect(page.locator(".editor .legend")).to_have_text("201 links")
    page = visit(downloaded(page, "Download this run", tmp_path).as_uri(), **STILL)
    button(page, "Edit links").click()
    expect(page.locator(".remarks")).to_contain_text("needs the server")
    expect(button(page, "Link or cut")).to_be_hidden()
