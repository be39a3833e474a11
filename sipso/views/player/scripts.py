"""The player's modules and styles, for a server to hand out or a file to hold."""

import hashlib
import json
import posixpath
import re
from functools import cache
from graphlib import TopologicalSorter
from pathlib import Path

WEB = Path(__file__).with_name("web")
STYLES = "styles.css"
_IMPORT = re.compile(r'(?m)^import \{([^}]*)\} from "(\.[\w./]+)";')
_EXPORT = re.compile(r"(?m)^export (?:default |async )*\w+ ([\w$]+)")


@cache
def web_files() -> dict[str, str]:
    """Each module by its path in web/, and the player's styles as one."""
    modules = sorted(WEB.rglob("*.js"))
    files = {path.relative_to(WEB).as_posix(): path.read_text(encoding="utf-8") for path in modules}
    own = (path for path in WEB.rglob("*.css") if path.parent.name not in ("class", "game"))
    sheets = sorted(own, key=lambda path: (path.stem != "player", path.name))
    return files | {STYLES: "\n".join(path.read_text(encoding="utf-8") for path in sheets)}


@cache
def edition() -> str:
    """A hash of the web files. It is in their addresses, so a browser may keep them for ever."""
    return hashlib.sha256(json.dumps(web_files()).encode()).hexdigest()[:12]


def _beside(module: str, relative: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(module), relative))


def served(name: str) -> bytes:
    """A file of api/web/. A module comes with all that it imports, so it takes one round trip."""
    if name == STYLES:
        return web_files()[name].encode()
    names = tuple(_EXPORT.findall(web_files()[name]))
    exports = ", ".join((*names, "modules"))  # through which a test or a debugger reaches the rest
    return f"{bundle(name, names)}\nexport {{ {exports} }};\n".encode()


@cache
def bundle(entry: str, names: tuple[str, ...] = ("play",)) -> str:
    """A module and all that it imports as one script, which declares these of its exports.

    It is no module itself, as a notebook's security policy may forbid those in data: addresses.
    """
    sources: dict[str, str] = {}
    wanted = {entry: set(names)}
    order = TopologicalSorter[str]()
    while waiting := wanted.keys() - sources.keys():
        name = min(waiting)
        sources[name] = web_files()[name]
        order.add(name)
        for imported, relative in _IMPORT.findall(sources[name]):
            other = _beside(name, relative)
            wanted.setdefault(other, set()).update(
                re.findall(r"([\w$]+)(?:\s+as\s+[\w$]+)?", imported)
            )
            order.add(name, other)

    def enclosed(name: str) -> str:
        def destructured(found: re.Match[str]) -> str:
            imported = re.sub(r"\s+as\s+", ": ", found[1])
            return f'const {{{imported}}} = modules["{_beside(name, found[2])}"];'

        body = _IMPORT.sub(destructured, sources[name])
        body = re.sub(r"(?m)^export (default )?", "", body)
        exports = ", ".join(sorted(wanted[name]))
        return f'modules["{name}"] = (() => {{\n{body}return {{ {exports} }};\n}})();\n'

    modules = "".join(map(enclosed, order.static_order()))
    declared = ", ".join(names)
    return f'const modules = {{}};\n{modules}const {{ {declared} }} = modules["{entry}"];'
