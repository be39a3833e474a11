"""The player's modules and styles, for a server to hand out or a file to hold."""

import base64
import hashlib
import json
import re
from functools import cache
from pathlib import Path

WEB = Path(__file__).with_name("web")
STYLES = "styles.css"


@cache
def web_files() -> dict[str, str]:
    """Each module by its name, and all styles as one."""
    files = {path.name: path.read_text(encoding="utf-8") for path in sorted(WEB.glob("*.js"))}
    sheets = sorted(WEB.glob("*.css"), key=lambda path: (path.stem != "player", path))
    return files | {STYLES: "\n".join(path.read_text(encoding="utf-8") for path in sheets)}


@cache
def edition() -> str:
    """It stands in the files' addresses, so a browser may keep them for ever."""
    return hashlib.sha256(json.dumps(web_files()).encode()).hexdigest()[:12]


@cache
def import_map() -> str:
    """All modules, for a page with no server. Each is imported as "sipso/NAME"."""

    def address(source: str) -> str:
        # A module in a data: address has no folder to be relative to.
        absolute = re.sub(r'from "\./', 'from "sipso/', source)
        return "data:text/javascript;base64," + base64.b64encode(absolute.encode()).decode()

    modules = {name: text for name, text in web_files().items() if name != STYLES}
    return json.dumps({"imports": {f"sipso/{name}": address(s) for name, s in modules.items()}})
