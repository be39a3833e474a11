"""One colour, shape and dash for each thing, on every page. Most are Okabe and Ito's."""

from collections.abc import Iterable, Mapping
from itertools import cycle
from typing import NamedTuple

HUB, NON_HUB, BEST, NEUTRAL = "#E69F00", "#0072B2", "#009E73", "#7D8590"
NON_HUB_ON_DARK = "#56B4E9"
ROLE_COLORS = {"hub": HUB, "nonHub": NON_HUB, "both": NEUTRAL}
# A role's colours from its fewest links to its most, on light paper and on dark.
SHADES = {
    "hub": (("#F2B134", "#9E4A00"), ("#C27400", "#FFDF9E")),
    "nonHub": (("#72B7E6", "#00528F"), ("#3585C0", "#BFE5FB")),
    "both": (("#B4BAC2", "#555C66"), ("#6B737E", "#C9CED6")),  # a degree that holds both rules
}
OPERATOR_COLORS = ("#CC79A7", "#D55E00", "#8F9A27", "#8468D9")
OPERATOR_SHAPES = ("square", "triangle", "wedge", "plus")


class Line(NamedTuple):
    color: str
    dash: str


DASHES = {
    "solid": (),
    "dash": (7, 4),
    "dot": (2, 3),
    "dashdot": (7, 3, 2, 3),
    "longdash": (12, 4),
    "longdashdot": (12, 3, 2, 3),
}


_LINES = {
    "SIPSO": Line("#8468D9", "solid"),
    "SIPSO, adaptive kc": Line("#D6457F", "longdash"),
    "SFIPSO": Line("#D55E00", "dash"),
    "SFPSO": Line("#2F9BD6", "dot"),
    "GPSO": Line("#1B9E8C", "dashdot"),
    "LPSO": Line("#8F9A27", "longdashdot"),
    "GFIPSO": Line("#CC79A7", "dash"),
    "LFIPSO": Line("#A07850", "dot"),
    "SLPSO": Line(NEUTRAL, "longdash"),
}


_CLEAREST = ("SFIPSO", "GPSO", "SFPSO", "SIPSO, adaptive kc", "LPSO", "LFIPSO", "SLPSO", "GFIPSO")
FUNCTION_LINES = tuple(_LINES.values())[:8]  # where no algorithm is drawn


def lines_for(labels: Iterable[str]) -> list[Line]:
    """A line style for each label: its algorithm's or, if that is taken, an absent one's."""

    def own_line(label: str) -> Line | None:
        names = [name for name in _LINES if f"{label},".startswith(f"{name},")]
        return _LINES[max(names, key=len)] if names else None

    found = list(map(own_line, labels))
    own = [line or _LINES["SIPSO"] for line in found]
    # Where only a setting differs, every algorithm's colour is free: take the clearest.
    order = list(reversed(_LINES.values())) if any(found) else [_LINES[n] for n in _CLEAREST]
    spare = cycle([line for line in order if line not in own] or own)
    return [next(spare) if line in own[:at] else line for at, line in enumerate(own)]


def degree_color(degree: int, roles: Mapping[int, str]) -> str:
    """A shade of its role's colour, by its rank among that role's degrees; as in shades.js."""
    role = roles[degree]
    peers = sorted(k for k in roles if roles[k] == role)
    if len(peers) == 1:
        return ROLE_COLORS[role]
    share = peers.index(degree) / (len(peers) - 1)
    ends = (bytes.fromhex(color[1:]) for color in SHADES[role][0])
    return "#" + bytes(round(a + (b - a) * share) for a, b in zip(*ends)).hex()


def translucent(color: str, alpha: float) -> str:
    return "rgba({},{},{},{})".format(*bytes.fromhex(color[1:]), alpha)
