"""The settings that a lesson offers, as its file lists them."""

import re
from collections.abc import Sequence
from typing import Any

from sipso.errors import InputError, one_of, quoted
from sipso.runs.options import OPTIONS
from sipso.views.player.motion import MOTION

Controls = dict[str, tuple[Any, ...]]  # each with the choices that it is narrowed to, if any
RULE_LINE = "'rule: No momentum: v = r1*(p - x) + r2*(g - x)'"
_SWITCHES = ("shifted", "rotated", "include_self")
LISTED = (*MOTION, "attachments")  # each is a choice among the values that the lesson lists
_CONTROLS = ("function", "algorithm", "rule", "network", "kc", "seed", *_SWITCHES, *LISTED)
_FIXED = ("function", "seed", "shifted", "rotated", "attachments")  # an answer may not change these
_CHANGEABLE = [name for name in _CONTROLS if name not in _FIXED]


def read_controls(text: str, in_challenge: bool = False) -> Controls:
    """Read a list like "seed, network (ring, complete)". In a challenge, numbers need no list."""
    what, known = ("what is changed", _CHANGEABLE) if in_challenge else ("a control", _CONTROLS)
    controls = {}
    for word, inside in re.findall(r"(\w+)\s*(?:\(([^)]*)\))?", text):
        name = one_of(what, word, known)
        if name == "rule" and inside:
            raise InputError(f"rule takes no brackets; offer each in a line like {RULE_LINE}")
        words = _motion_words(name, inside) if name in MOTION else re.findall(r"[\w-]+", inside)
        if name in LISTED and not (words or in_challenge):
            like = "0.4, 0.9" if name in MOTION else "2, 6"
            raise InputError(
                f"the control {name} needs its values in brackets, like {name} ({like})"
            )
        controls[name] = tuple(map(OPTIONS[name].read, words))
    return controls


def _motion_words(name: str, inside: str) -> Sequence[str]:
    """Split a control's values. Nothing is skipped, as a lost sign or comma changes a number."""
    if unclear := re.search(r"(?<![0-9.])[0-9]+,[0-9]+(?![0-9.])", inside):
        raise InputError(
            f"the control {name} has {quoted(unclear[0])}, which could be one number or two; "
            "write decimals with a point, and a space after each comma"
        )
    words = [re.sub(r"(?<=[a-z]) (?=[a-z])", "-", w.strip()) for w in re.split("[,;]", inside)]
    return list(filter(None, words)) or OPTIONS[name].choices
