"""Choosing who runs: a race's lanes, and a comparison's algorithms."""

from typing import Any

import streamlit as st

from sipso.contenders import own_settings, read_contender
from sipso.dashboard.layout.controls import bound
from sipso.engine.algorithms import ADAPTIVE, ALGORITHMS
from sipso.labels import label
from sipso.settings import Settings, contender_label

_EMPTY = "empty"


def contender_words(settings: Settings, chosen: tuple[str, ...]) -> list[str]:
    """Plain "sipso" follows the kc slider."""
    low, high = settings.make_network().kc_range
    fixed = [f"sipso:{kc}" for kc in (ADAPTIVE, *range(low + 1, high))]
    return list(dict.fromkeys([*ALGORITHMS, *fixed, *chosen]))


def contender_title(word: str) -> str:
    if word == _EMPTY:
        return "Empty"
    values = read_contender(word)
    head = values["algorithm"].upper()
    if "kc" in values:
        head = contender_label(values["algorithm"], values["kc"])
    own = own_settings(values)
    return f"{head}, {label(values, own, head=False)}" if own else head


def lane_controls(settings: Settings, lanes: tuple[str, ...]) -> None:
    options, slots = contender_words(settings, lanes), [*lanes, _EMPTY][:3]
    for at, lane in enumerate(slots):

        def changes(new: str, at: int = at) -> dict[str, Any]:
            words = [*slots[:at], new, *slots[at + 1 :]]
            return {"lanes": ",".join(word for word in words if word != _EMPTY)}

        bound(
            st.selectbox, f"lane{at}", lane, f"Lane {at + 1}", changes,
            options=options + [_EMPTY] * (at == 2), format_func=contender_title, width=118,
            help="Any algorithm. Plain SIPSO follows the kc slider.",
        )  # fmt: skip
