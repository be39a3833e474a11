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

        def snap(milliseconds: int) -> None:
            page.wait_for_timeout(60)
            picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
            pictures.append(picture.resize((1024, 576), Image.Resampling.LANCZOS))
            pauses.append(milliseconds)

        playhead = page.get_by_role("slider", name="Iteration")
        for iteration in range(150, 400, 7):
            playhead.fill(str(iteration))
            playhead.blur()
            snap(130)
        for key in ("End", "Home"):
            page.get_by_role("slider", name="Hub threshold kc").press(key)
            settle(page)
            snap(1500)
    colors = pictures[10].quantize(128, Image.Quantize.FASTOCTREE)
    first, *rest = (p.quantize(palette=colors, dither=Image.Dither.NONE) for p in pictures)
    first.save(
        ROOT / "docs/playground.gif", save_all=True, append_images=rest, duration=pauses, loop=0
    )


if __name__ == "__main__":
    main()
