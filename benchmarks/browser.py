"""The pages in a real browser: frames a second, delays and bytes."""

import statistics
import tempfile
import time
from pathlib import Path
from typing import Any
from urllib.parse import quote

import sipso
from benchmarks.common import print_machine, print_table
from tests.harness import ROOT, chromium, serving, settle, streamlit_run

EMPTY_APP = """import streamlit as st
st.text(f"at {st.select_slider('kc', range(1, 15))}")
"""
# Press a key on a slider, and time the first frame after `read` gives something new.
TIMED_KEY = """async (slider, [key, selector, property]) => {
  const deep = (root) => root.querySelector(selector) ??
    [...root.querySelectorAll("*")].map((e) => e.shadowRoot && deep(e.shadowRoot)).find(Boolean);
  const node = deep(document);
  const read = () => property ? node.getAttribute(property) : node.textContent;
  const before = read(), start = performance.now();
  for (const type of ["keydown", "keyup"])
    slider.dispatchEvent(new KeyboardEvent(type, { key, bubbles: true }));
  while (read() === before) await new Promise(requestAnimationFrame);
  return (performance.now() - start) / 1000;
}"""


def frames_a_second(page: Any, url: str) -> float:
    page.goto(url)
    settle(page)
    player = page.locator(".player")
    page.wait_for_timeout(1000)
    read = "player => [player.drawn, performance.now()]"
    first, start = player.evaluate(read)
    page.wait_for_timeout(6000)
    last, end = player.evaluate(read)
    return 1000 * (last - first) / (end - start)


def slider_delay(page: Any, selector: str, attribute: str) -> float:
    """The median over twelve steps, each to a value that the server has not seen."""
    page.wait_for_selector(selector)
    slider, delays = page.get_by_role("slider").first, []
    slider.focus()
    for _ in range(12):
        page.wait_for_timeout(700)
        delays.append(slider.evaluate(TIMED_KEY, ["ArrowRight", selector, attribute]))
    return statistics.median(delays)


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
        page.goto(f"{url}/lessons")
        settle(page)
        page.get_by_role("link", name="Playground").click()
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
    for seed in range(1, 21):
        for kc in range(1, 15):
            sipso.Swarm("rosenbrock", kc=kc, seed=seed).step(1000)
    return time.perf_counter() - start, visit(), visit()


def main() -> None:
    print_machine()
    with serving() as server, chromium() as browser, tempfile.TemporaryDirectory() as folder:
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        received: list[int] = []
        page.on("websocket", lambda ws: ws.on("framereceived", lambda m: received.append(len(m))))
        page.goto(server.url)
        settle(page)
        sent = sum(received)
        page = browser.new_page(viewport={"width": 1366, "height": 768})
        rows = [["sent for a default run", f"{sent / 1e6:.2f} MB"]]
        for name, path in (("defaults", ""), ("500 particles", "?particles=500"), ("Race", "race")):
            rate = frames_a_second(page, f"{server.url}/{path}")
            rows.append([f"frames a second, {name}", f"{rate:.0f}"])

        page.goto(f"{server.url}/?kc=1&seed=2")
        ours = slider_delay(page, ".player", "data-run")
        rows.append(["moving kc to the new picture, while playing", f"{ours:.2f} s"])
        (Path(folder) / "empty.py").write_text(EMPTY_APP)
        command = (*streamlit_run(Path(folder) / "empty.py"), "--browser.gatherUsageStats=false")
        for name, settings in (("Streamlit's settings", Path(folder)), ("our settings", ROOT)):
            with serving(command, cwd=settings) as empty:
                page.goto(empty.url)
                bare = slider_delay(page, "[data-testid=stText]", "")
            rows.append([f"… over an empty rerun with {name}", f"{ours / bare:.1f}×"])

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


if __name__ == "__main__":
    main()
