"""Whom an inspected particle hears, and how a keyboard finds it."""

import numpy as np

import sipso
from sipso.engine.pulls import next_step
from sipso.networks.network import Network
from sipso.runs.settings import Settings
from tests.browser.actions import button, expect, iteration, move_kc, playhead, shows

# Counts the broad strokes of a canvas's latest picture, and notes its texts.
SPY = """(canvas) => {
  const context = canvas.getContext("2d"), { fillText, setTransform, stroke } = context;
  let straight = false;
  const note = (method, more) => (...given) => (more(...given), method.apply(context, given));
  context.setTransform = note(setTransform, () => (canvas.seen = { links: 0, texts: [] }));
  context.fillText = note(fillText, (text) => canvas.seen.texts.push(text));
  context.beginPath = note(context.beginPath, () => (straight = false));
  context.moveTo = note(context.moveTo, () => (straight = true));
  context.stroke = note(stroke, () => (canvas.seen.links += straight && context.lineWidth > 2.3));
}"""


def flown(steps, **words):
    flight = Settings.read(words).launch()
    flight.run(steps)
    return flight


def test_a_hub_shows_all_its_links_and_a_non_hub_one_leader(bare):
    page = bare("/?function=rastrigin&at=30&iterations=40")
    canvases = page.locator(":is(.swarm, .network) .surface canvas").all()
    for canvas in canvases:
        canvas.evaluate(SPY)
    picker, names = page.get_by_label("Inspect a particle"), page.locator(".inspector tbody th")

    def lit():
        iteration(page)
        seen = [canvas.evaluate("canvas => canvas.seen") for canvas in canvases]
        return [(one["links"], [t for t in one["texts"] if "leader" in str(t)]) for one in seen]

    picker.select_option("4")
    expect(names).to_have_count(8)
    expect(page.locator(".inspector")).to_contain_text("it hears all 6 neighbours")
    assert lit() == [(6, [])] * 2

    move_kc(page)
    flight = flown(30, function="rastrigin", kc=6)
    leader = f"Particle {next_step(flight, 4).informers[1] + 1}"
    expect(names).to_have_text(["momentum", "own best", f"leader: {leader}"])
    expect(page.locator(".inspector")).to_contain_text(f"it follows one leader, {leader}.")
    assert lit() == [(1, ["leader"])] * 2

    alone = (flight.flock.choice == np.arange(50)) & (flight.network.degrees <= 6)
    picker.select_option(str(alone.argmax()))
    expect(names).to_have_text(["momentum", "own best", "leader: itself"])
    assert lit() == [(0, ["its own leader"])] * 2


def test_the_list_names_the_particle_in_the_green_ring_at_each_step(bare):
    page = bare("/?function=himmelblau&particles=12&kc=4&iterations=20&at=0")
    swarm, finders = sipso.Swarm("himmelblau", particles=12, kc=4, seed=1), set()
    ringed = page.get_by_label("Inspect a particle").locator("option", has_text="Green ring")
    for _ in range(12):
        if swarm.fitness.min() == swarm.best_value:
            finder = int(swarm.fitness.argmin())
        finders.add(finder)
        expect(ringed).to_contain_text(f"Particle {finder + 1},")
        button(page, "Step forward").click()
        swarm.step()
    assert len(finders) > 1
    page.get_by_label("Inspect a particle").press("g")
    expect(page.locator(".inspector tfoot")).to_be_visible()
    expect(page.get_by_label("Inspect a particle")).to_have_value(ringed.get_attribute("value"))


def test_a_screen_reader_hears_the_kc_of_the_frame(bare):
    page = bare("/?switch=10:12&iterations=30&at=5")
    for at, kc in (("5", 5), ("20", 12)):
        playhead(page).fill(at)
        expect(page.get_by_role("img", name=f"SIPSO, kc = {kc} at iteration {at},")).to_be_visible()


def test_kc_is_worded_truly_at_its_ends_and_not_where_it_does_not_apply(bare):
    lonely = Network.from_pairs(5, [(0, 1), (1, 2), (2, 3)]).to_text()
    page = bare(f"/?network={lonely}&kc=-1&iterations=10&at=5")
    page.get_by_label("Inspect a particle").select_option("4")
    expect(page.locator(".inspector .role")).to_have_text("A hub (no links): it hears nobody.")
    for kc, links in ((0, "even with no link"), (1, "any link"), (2, "over 1 link")):
        expect(page.locator(".swarm .key").first).to_contain_text(f"hub ({links}):")
        move_kc(page)
        shows(page, f"kc = {kc}")
    page = bare("/?algorithm=lfipso&iterations=10&at=5")
    page.get_by_label("Inspect a particle").select_option("4")
    expect(page.locator(".inspector .role")).to_have_text(
        "A hub (2 links): it hears both neighbours."
    )
