"""Record docs/playground.gif from the running product."""

import io

from PIL import Image

from tests.harness import ROOT, chromium, serving, settle


def main() -> None:
    pictures, pauses = [], []
    with serving() as server, chromium() as browser:
        page = browser.new_page(viewport={"width": 1280, "height": 720})
        page.goto(f"{server.url}/?at=0")
        settle(page)
        page.wait_for_selector(".threshold circle")

        def snap(milliseconds: int) -> None:
            page.wait_for_timeout(60)
            picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
            pictures.append(picture.resize((1024, 576), Image.Resampling.LANCZOS))
            pauses.append(milliseconds)

        playhead = page.get_by_role("slider", name="Iteration")
        for iteration in range(10, 130, 6):
            playhead.fill(str(iteration))
            playhead.blur()
            snap(130)
        box = page.get_by_role("slider", name="Hub threshold kc").bounding_box()
        for at, kc in enumerate([5, 4, 3, 2, 1, *range(2, 15), 11, 8, 5]):
            across = 9 + (box["width"] - 18) * (kc - 1) / 13
            page.mouse.move(box["x"] + across, box["y"] + box["height"] - 9)
            if not at:
                page.mouse.down()
            page.wait_for_selector(f".player[data-run*='kc = {kc} ']")
            snap(1300 if kc in (1, 14) else 330)
    colors = pictures[10].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (p.quantize(palette=colors, dither=Image.Dither.NONE) for p in pictures)
    first.save(
        ROOT / "docs/playground.gif", save_all=True, append_images=rest, duration=pauses, loop=0
    )


if __name__ == "__main__":
    main()
