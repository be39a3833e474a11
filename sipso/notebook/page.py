"""What `show` returns: one page, for a notebook's cell or for a file."""

import html
import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sipso.views.player.export import STAGE, page, squeezed
from sipso.views.player.scene import Scene

_HEIGHT = 560  # pixels, until the page tells its own
# This runs in the notebook's page. A host that drops it leaves a frame that scrolls.
_ON_LOAD = """
const frame = this, inner = frame.contentWindow;
window.addEventListener("message", function hear({ source, data }) {
  if (frame.contentWindow !== inner) window.removeEventListener("message", hear);
  if (source !== inner || !(data.height > 0)) return;
  const [red, green, blue] = getComputedStyle(frame).color.match(/[\\d.]+/g).map(Number);
  inner.postMessage({ scheme: red + green + blue > 384 ? "dark" : "light" }, "*");
  frame.style.height = Math.ceil(data.height) + "px";
});
"""
# marimo's editor scrolls an output that is over 610 pixels high, which hides the lower charts.
_UNCAPPED = "<style>.output-area:has(iframe.sipso) { max-height: none !important }</style>"


@dataclass(frozen=True, repr=False)
class Shown:
    """A player. A notebook shows it as a cell's last value, or through `display`."""

    _title: str
    _notes: str
    _page: str

    @classmethod
    def of(cls, scene: Scene, cautions: list[str], notes: list[str]) -> "Shown":
        """Build the page. `cautions` say that the picture may be wrong, so they go above."""
        content, said = scene.content, " ".join(notes)
        title = " · ".join(lane["label"] for lane in content["lanes"]) + f" on {content['title']}"
        parts = {"scene run": squeezed(content)}
        if len(content["lanes"]) == 1:
            parts["bests run"] = squeezed(scene.bests)
        config = {"request": {"variant": "run"}, "threshold": None}
        stored: dict[str, Any] = {"configs": {"run": config}, "parts": parts}
        above = "".join(f"<p>{html.escape(caution)}</p>" for caution in cautions)
        body = (
            f'<main id="shown"><header id="bar"><h1>{html.escape(title)}</h1></header>'
            f'<div id="cautions" role="note">{above}</div>{STAGE}'
            f'<p id="notes">{html.escape(said)}</p></main>'
        )
        return cls(title, " ".join([*cautions, *notes]), page(title, body, stored, "notebook.js"))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one HTML file, which plays with no server and no network."""
        Path(path).expanduser().write_text(self._page, encoding="utf-8")

    def _repr_html_(self) -> str:
        # A frame of its own keeps its keys, styles and names apart from the notebook's.
        return (
            f'<iframe class="sipso" title="{_attribute(self._title)}" '
            'sandbox="allow-scripts allow-downloads" '
            f'style="display:block;width:100%;height:{_HEIGHT}px;border:0" '
            f'onload="{_attribute(_ON_LOAD)}" srcdoc="{_attribute(self._page)}"></iframe>'
            + _UNCAPPED
        )

    def __repr__(self) -> str:
        return f"<Player: {self._title}. {self._notes}".rstrip() + " save(path) writes it as HTML.>"


def _attribute(text: str) -> str:
    """Escape text for an HTML attribute. Line breaks are escaped too, as some hosts join a cell's
    lines, which would break a script's comments."""
    return html.escape(text).replace("\n", "&#10;")
