"""Take the manual's pictures from the running product: each page, and the README's animation."""

import io
from typing import Any

from PIL import Image

from tests.harness import ROOT, chromium, serving, settle

FOLDER = ROOT / "docs" / "pictures"
PAGES = {
    "playground": "/?at=200",
    "whole": "/?function=rastrigin&view=all&at=400",
    "route": "/?function=route&at=120",
    "links": "/?function=sphere&dimensions=10&shifted=true&network=ring&particles=20&kc=3&at=60",
    "rule": "/?algorithm=own&function=rastrigin&at=200",
    "race": "/race?function=slide&at=80",
    "explore": "/explore?function=slide",
    "compare": "/compare?functions=sphere",
    "paper": "/paper",
    "lessons": "/lessons?lesson=when-averaging-hurts",
}


def opened(browser: Any, url: str) -> Any:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url)
    settle(page)
    if page.locator(".player").count() and "lesson" not in url and "=own" not in url:
        page.wait_for_selector(".valley .medians line", state="attached", timeout=120_000)
    page.wait_for_timeout(1500)
    return page


def shot(page: Any) -> Image.Image:
    return Image.open(io.BytesIO(page.screenshot())).convert("RGB")


def pool(browser: Any, url: str) -> Any:
    """A rehearsal of the lesson on kc, once every run is in."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(f"{url}/class")
    for name in ("Start a class", "Rehearse", "Choose a lesson", "Finding kc", "Pool runs"):
        page.get_by_role("button", name=name).click()
    page.wait_for_timeout(20_000)
    return page


def game(browser: Any, url: str) -> Any:
    """A hub, halfway through."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(f"{url}/game?seed=7&role=hub")
    for at, (x, y) in enumerate(((0.3, 0.3), (0.75, 0.25), (0.55, 0.55), (0.2, 0.75)), 1):
        board = page.wait_for_selector(f"[data-round='{at}']")
        side = board.bounding_box()["width"]
        board.click(position={"x": x * side, "y": y * side})
    page.wait_for_timeout(1500)
    return page


def animate(page: Any) -> None:
    """The slides settle, and then kc is dragged to each end."""
    pictures, pauses = [], []

    def snap(milliseconds: int) -> None:
        page.wait_for_timeout(60)
        pictures.append(shot(page).resize((1024, 576), Image.Resampling.LANCZOS))
        pauses.append(milliseconds)

    def play(iterations: range, milliseconds: int) -> None:
        playhead = page.get_by_role("slider", name="Iteration")
        for iteration in iterations:
            playhead.fill(str(iteration))
            playhead.blur()
            snap(milliseconds)

    box = page.get_by_role("slider", name="Hub threshold kc").bounding_box()

    def drag(*thresholds: int) -> None:
        for at, kc in enumerate(thresholds):
            across = 9 + (box["width"] - 18) * (kc - 1) / 13
            page.mouse.move(box["x"] + across, box["y"] + box["height"] - 9)
            if not at:
                page.mouse.down()
            page.wait_for_selector(f".player[data-run*='kc = {kc} ']")
            snap(1400 if kc in (1, 14) or at == len(thresholds) - 1 else 300)
        page.mouse.up()

    play(range(4, 61, 4), 140)
    drag(5, 3, 2, 1, 2, 3, 5, 8, 11, 14, 10, 7, 5)
    play(range(100, 901, 100), 200)
    drag(5, 3, 1, 3, 5, 9, 14, 9, 5)
    colors = pictures[8].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (p.quantize(palette=colors, dither=Image.Dither.NONE) for p in pictures)
    first.save(FOLDER / "slide.gif", save_all=True, append_images=rest, duration=pauses, loop=0)


def draw_a_hub(page: Any) -> None:
    page.get_by_role("button", name="Edit links").click()
    nodes = page.locator(".nodes span")
    for node in (3, 6, 9, 11, 14, 17):
        nodes.first.drag_to(nodes.nth(node))
    page.mouse.move(0, 0)
    page.wait_for_selector(".score[aria-busy=false]")
    page.wait_for_timeout(500)


def main() -> None:
    FOLDER.mkdir(exist_ok=True)
    with serving() as server, chromium() as browser:
        for name, path in PAGES.items():
            page = opened(browser, server.url + path)
            if name == "links":
                draw_a_hub(page)
            shot(page).save(FOLDER / f"{name}.webp", quality=80)
            page.close()
        shot(page := pool(browser, server.url)).save(FOLDER / "class.webp", quality=80)
        page.close()
        shot(page := game(browser, server.url)).save(FOLDER / "game.webp", quality=80)
        page.close()
        animate(opened(browser, f"{server.url}/?function=slide&at=0"))


if __name__ == "__main__":
    main()
