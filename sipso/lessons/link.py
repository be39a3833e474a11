"""A lesson's line `link:`, which holds an address as it was pasted."""

import re
from collections.abc import Callable
from urllib.parse import parse_qsl

from sipso.errors import InputError, quoted
from sipso.runs.contenders import RACE

FOREIGN = ("utm_", "embed", "fbclid")  # how the parameters begin that other sites add to an address
_NOT_OF_THE_RUN = ("at", "present", "step", "guess")
Lookup = Callable[[str], dict[str, str] | None]  # the parameters of the lesson of that name, if any


def read_link(text: str, lesson_params: Lookup) -> dict[str, str]:
    """Read a run's or race's query parameters from an address, or from its part after "?".

    As on the Lessons page, an address that names a lesson takes missing parameters from it.
    """
    # Editors put brackets round a pasted address.
    wrapped = re.fullmatch(r"<(.*)>|`(.*)`|\[.*\]\((.*)\)", text)
    bare = re.sub(r"#[\w-]*$", "", wrapped[wrapped.lastindex or 0] if wrapped else text)
    path, _, query = bare.partition("?") if "?" in bare or "=" not in bare else ("", "", bare)
    params = {
        name: word
        for name, word in parse_qsl(query, keep_blank_values=True)
        if name not in _NOT_OF_THE_RUN and not name.startswith(FOREIGN)
    }
    usual = {"lanes": RACE} if path.rstrip("/").endswith("race") else {}
    if slug := params.pop("lesson", "").lower():
        usual = lesson_params(slug) or {}
        if not usual and not params:
            raise InputError(
                f"the link holds no settings, and there is no other lesson {quoted(slug)} to take "
                "them from; copy the link from Share"
            )
    return {name: word for name, word in (usual | params).items() if word}
