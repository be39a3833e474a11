"""The player's modules and styles, for a server to hand out or a file to hold."""

import hashlib
import json
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

WEB = Path(__file__).with_name("web")
STYLES = "styles.css"
_IMPORT = re.compile(r'(?m)^import \{([^}]*)\} from "\./([\w.]+)";')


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
def bundle(entry: str) -> str:
    """A module and all that it imports as one script, which leaves its default export in `play`.

    For a page with no server. A notebook's security policy may forbid modules in data: addresses.
    """
    sources: dict[str, str] = {}
    wanted = {entry: {"play"}}
    order = TopologicalSorter[str]()
    while waiting := wanted.keys() - sources.keys():
        name = min(waiting)
        sources[name] = web_files()[name]
        order.add(name)
        for names, other in _IMPORT.findall(sources[name]):
            wanted.setdefault(other, set()).update(re.findall(r"[\w$]+", names))
            order.add(name, other)

    def enclosed(name: str) -> str:
        body = _IMPORT.sub(r'const {\1} = modules["\2"];', sources[name])
        body = re.sub(r"(?m)^export (default )?", "", body)
        exports = ", ".join(sorted(wanted[name]))
        return f'modules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'

    modules = "".join(map(enclosed, order.static_order()))
    return f'const modules = {{}};\n{modules}const {{ play }} = modules["{entry}"];'
