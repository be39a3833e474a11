"""A whole page in one answer, which loads nothing of Streamlit's."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from sipso.views.player.scripts import WEB, bundle, edition


def light_page(title: str, script: str, sheets: Iterable[str], setup: Mapping[str, Any]) -> str:
    """The script and the sheets are paths in web/. The script's `play` is given the setup."""
    given = json.dumps({**setup, "scripts": f"api/web/{edition()}/"})
    paths = (WEB / sheet for sheet in ("class/common.css", *sheets))
    parts = {
        "title": title,
        "styles": "\n".join(path.read_text(encoding="utf-8") for path in paths),
        "script": f"{bundle(script)}\nplay({given});",
    }
    return (WEB / "class" / "page.html").read_text(encoding="utf-8").format_map(parts)
