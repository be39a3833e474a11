"""The pages in a real browser: frames a second, delays and bytes."""

import statistics
import time
from typing import Any
from urllib.parse import quote

import sipso
from benchmarks.common import last_release, print_machine, print_table
from sipso.engine.typed.examples import PAPER_RULE
from tests.harness import chromium, serving, settle

DRAWN = ("slide", "route", "masts")
SCREEN = {"width": 1366, "height": 768}
# From the next key to the first frame that shows another run.
WATCH = """(player) => {
  const before = player.dataset.run;
  window.delay = new Promise((done) => addEventListener("keydown", async ({ timeStamp }) => {
    do await new Promise(requestAnimationFrame); while (player.dataset.run === before);
    done((performance.now() - timeStamp) / 1000);
  }, { once: true, capture: true }));
}"""
NO_NEIGHBOURS = """const fetched = fetch;
window.fetch = (url, how) => `${url}`.endsWith("?idle") ? Promise.reject() : fetched(url, how);
"""


def frames_a_second(browser: Any, url: str) -> float:
    page = browser.new_page(viewport=SCREEN)  # a used tab would go on where it was
    page.goto(url)
    settle(page)
    player = page.locator(".player")
    page.wait_for_timeout(1000)
    read = "player => [player.drawn, performance.now()]"
    first, start = player.evaluate(read)
    page.wait_for_timeout(6000)
    last, end = player.evaluate(read)
    page.close()
    return 1000 * (last - first) / (end - start)


def compare_frames(browser: Any, url: str, released: str) -> None:
    rows = []
    for name, path in (("defaults", "?"), ("500 particles", "?particles=500"), ("Race", "race?")):
        urls = f"{url}/{path}", f"{url}/{path}&view=all", f"{released}/{path}"
        turns = [[frames_a_second(browser, one) for one in urls] for _ in range(3)]
        rows.append([name, *(f"{statistics.median(rates):.0f}" for rates in zip(*turns))])
    for name, path in (("all hubs", "?kc=1"), *((f, f"?function={f}") for f in DRAWN)):
        for page in ("", "race") if name in DRAWN else ("",):
            rate = frames_a_second(browser, f"{url}/{page}{path}&view=all")
            rows.append([name + ", Race" * bool(page), "", f"{rate:.0f}", ""])
    print_table(["frames a second", "2 coordinates", "all", "the release"], rows)


def slider_delays(browser: Any, url: str) -> tuple[list[float], list[float]]:
    """Twelve steps up, to runs that neither server nor browser has seen; then down again."""
    page = browser.new_page(viewport=SCREEN)
    page.add_init_script(NO_NEIGHBOURS)
    page.goto(url)
    settle(page)
    page.get_by_role("slider", name="Hub threshold kc").focus()
    delays = []
    for key in ["ArrowRight"] * 12 + ["ArrowLeft"] * 12:
        page.wait_for_timeout(700)
        page.locator(".player").evaluate(WATCH)
        page.keyboard.press(key)
        delays.append(page.evaluate("window.delay"))
    page.close()
    return delays[:12], delays[12:]


def edit_delays(browser: Any, url: str) -> list[float]:
    """Twelve new links at the last node, with the score at work behind each."""
    page = browser.new_page(viewport=SCREEN)
    page.goto(url)
    settle(page)
    page.get_by_role("button", name="Edit links").click()
    start, end = (page.get_by_role("combobox", name=name, exact=True) for name in ("From", "To"))
    start.select_option("49")
    delays = []
    for node in range(20, 32):
        end.select_option(str(node))
        page.get_by_role("button", name="Link or cut").focus()
        page.wait_for_timeout(700)
        page.locator(".player").evaluate(WATCH)
        page.keyboard.press("Enter")
        delays.append(page.evaluate("window.delay"))
    page.close()
    return delays


def rule_delays(browser: Any, url: str) -> list[float]:
    """Twelve new rules, each sent by Ctrl+Enter."""
    page = browser.new_page(viewport=SCREEN)
    page.goto(url)
    settle(page)
    field, delays = page.get_by_role("textbox", name="Rule", exact=True), []
    for inertia in range(60, 72):
        field.fill(PAPER_RULE.replace("w", f"0.{inertia}"))
        page.keyboard.down("Control")
        page.wait_for_timeout(700)
        page.locator(".player").evaluate(WATCH)
        page.keyboard.press("Enter")
        page.keyboard.up("Control")
        delays.append(page.evaluate("window.delay"))
    page.close()
    return delays


def edits_beside_kc(browser: Any, url: str) -> None:
    rows = []
    for state, first, more in (("playing", 201, ""), ("paused", 204, "&at=300")):
        moves, links, rules = [], [], []
        for seed in range(first, first + 3):
            moves += slider_delays(browser, f"{url}/?kc=1&seed={seed}{more}")[0]
            links += edit_delays(browser, f"{url}/?seed={seed}{more}")
            rules += rule_delays(browser, f"{url}/?algorithm=own&seed={seed}{more}")
        move, *edits = map(statistics.median, (moves, links, rules))
        rows.append([state, f"{move:.3f} s", *(f"{edit / move:.2f}" for edit in edits)])
    print_table(
        ["key to picture", "a new kc", "an edited link ÷ that", "an edited rule ÷ that"], rows
    )


def beside_the_release(browser: Any, url: str) -> None:
    rows = []
    with serving(cwd=last_release()) as old:
        slider_delays(browser, f"{old.url}/?kc=1&seed=9&at=0")  # lets it compile
        for state, words in (("playing", "seed=2"), ("paused", "seed=3&at=300")):
            urls = [
                f"{u}/?kc=1&{words}{more}"
                for u, more in ((url, ""), (url, "&view=all"), (old.url, ""))
            ]
            delays = [slider_delays(browser, one) for one in urls]
            for kind, *each in zip(("a new kc", "one already fetched"), *delays):
                plain, whole, then = map(statistics.median, each)
                rows.append(
                    [
                        f"{kind}, {state}",
                        f"{plain:.3f} s",
                        f"{whole / plain:.2f}",
                        f"{plain / then:.2f}",
                    ]
                )
        print_table(["key to picture", "2 coordinates", "all ÷ that", "that ÷ the release"], rows)
        compare_frames(browser, url, old.url)


def time_to_play(page: Any, url: str) -> float:
    """From "New seed" to the new picture."""
    page.goto(url)
    settle(page)
    player, delays = page.locator(".player"), []
    changed = """async (player) => {
      const before = player.dataset.run, start = performance.now();
      [...document.querySelectorAll("button")].find((b) => b.innerText === "New seed").click();
      while (player.dataset.run === before) await new Promise(requestAnimationFrame);
      return (performance.now() - start) / 1000;
    }"""
    for _ in range(9):
        page.wait_for_timeout(500)
        delays.append(player.evaluate(changed))
    return statistics.median(delays)


def sweep_times(page: Any, url: str) -> tuple[float, float, float]:
    """The bare engine on the default sweep's runs; the page afresh; the page's drawing alone."""

    def visit() -> float:
        page.goto(f"{url}/?seed=101")
        settle(page)
        page.get_by_role("button", name="Pause").click()
        start = time.perf_counter()
        page.get_by_role("link", name="Explore kc").click()
        page.wait_for_function(
            "document.querySelectorAll('.js-plotly-plot .cartesianlayer').length > 5"
        )
        page.wait_for_selector("[data-test-script-state=notRunning]")
        return time.perf_counter() - start

    page.goto(f"{url}/explore?function=sphere&runs=2")  # loads Plotly and SciPy on both sides
    settle(page)
    sipso.Swarm("rosenbrock").step()
    start = time.perf_counter()
    for seed in range(101, 121):  # the first seeds are at hand, for the valley
        for kc in range(1, 15):
            sipso.Swarm("rosenbrock", kc=kc, seed=seed).step(1000)
    return time.perf_counter() - start, visit(), visit()


def main() -> None:
    print_machine()
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport=SCREEN)
        rows = []
        for name, view in (("a default scene", "1,2"), ("… with all coordinates", "all")):
            with page.expect_response("**/api/scene", timeout=180_000) as scene:
                page.goto(f"{server.url}/?view={view}")
            rows.append([name, f"{len(scene.value.body()) / 1e6:.2f} MB"])

        formula = quote("(x^2+y-11)^2 + (x+y^2-7)^2")
        typed = time_to_play(page, f"{server.url}/?formula={formula}&bounds=-6:6")
        built_in = time_to_play(page, f"{server.url}/?function=himmelblau")
        rows.append(
            ["Himmelblau typed, to playing", f"{typed / built_in:.2f}× the built-in's time"]
        )

        engine, fresh, drawing = sweep_times(page, server.url)
        ratio = (fresh - drawing) / engine
        rows.append(
            ["default sweep", f"{fresh:.1f} s: {drawing:.1f} s drawing, {ratio:.2f}× the engine"]
        )
        print_table(["measure", "result"], rows)
        page.close()
        edits_beside_kc(browser, server.url)
        beside_the_release(browser, server.url)


if __name__ == "__main__":
    main()
