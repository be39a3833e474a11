"""A page's state. It flows one way: address → settings → widgets → edits → address."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Any, TypeVar

import streamlit as st

from sipso.errors import InputError, quoted, suggestion, whole_number
from sipso.networks.network import Network
from sipso.options import OPTIONS, TYPED, UPLOADED, flag
from sipso.settings import Settings

T = TypeVar("T")
MAX_LINKED_NETWORK = 1_500  # characters: a QR code must hold them
_PLAYER = ("at", "view", "present")
_OWN_WORDS = {
    "playground": _PLAYER,
    "race": (*_PLAYER, "lanes", "same_scale"),
    "explore": ("runs",),
    "compare": ("runs", "functions", "algorithms"),
    "paper": (),
    "lessons": ("lesson", "at", "view"),
}
SELF_CONTAINED = ("paper", "lessons")  # pages that the user's settings pass over
_GIVE_WAY = ("switch", "bounds", "dimensions", "iterations", "particles", "network", "formula")


def edit(**changes: Any) -> None:
    """For a widget's callback. None removes a word."""
    state = st.session_state
    # What was wrong with the address has had its notice, and goes with the first edit.
    dropped = dict.fromkeys(["at", *state.pop("rejected", [])])
    merged = state.get("raw", {}) | dropped | changes
    state["raw"] = {name: value for name, value in merged.items() if value is not None}
    state["touched"] = True
    stay()


def stay() -> None:
    """For the callback of a widget that edits nothing.

    The browser's address lags behind edits, and an old one would pass for the Back button.
    """
    st.session_state["by_widget"] = True


class Link:
    """`raw` remembers more than the address, such as a kc that this algorithm has no use for."""

    def __init__(self, page: str) -> None:
        state, address = st.session_state, st.query_params.to_dict()
        if not state.pop("by_widget", False) and state.get("address") != (page, address):
            state["raw"], state["address"], state["touched"] = dict(address), (page, address), False
            state["visit"] = state.get("visit", 0) + 1
            state.pop("good", None)
        self.page, self.visit, self.touched = page, state["visit"], state["touched"]
        self.raw: dict[str, Any] = dict(state["raw"])
        self.notices: list[tuple[InputError, str]] = []
        self.words: dict[str, str] = {}  # of the address, beyond the settings
        known = (*OPTIONS, *_OWN_WORDS[page])
        unknown = [name for name in self.raw if name not in known]
        state["rejected"] = list(unknown)
        for name in unknown[:5]:
            if not name.startswith(("utm_", "embed", "fbclid")):
                error = InputError(f"{quoted(name)} is not a setting{suggestion(name, known)}")
                self.notices.append((error, "It is ignored."))
        self.presenting = "present" in known and self.get(
            "present", lambda v: flag("present", v), False
        )

    def get(
        self,
        name: str,
        read: Callable[[Any], T],
        default: T,
        write: Callable[[T], str] | None = None,
    ) -> T:
        """One of the page's own words. With `write`, it stands in the address."""
        value = default
        try:
            value = read(self.raw[name]) if name in self.raw else default
        except InputError as error:
            if not self.touched:  # else another edit has outdated it, as fewer dimensions do a view
                self.notices.append((error, "The default is used."))
        if write:
            self.words[name] = write(value)
        return value

    @cached_property
    def values(self) -> dict[str, Any]:
        """What the widgets show: each setting valid on its own, if perhaps not with the others."""
        raw, good = dict(self.raw), st.session_state.get("good")
        if "formula" in raw:
            raw.setdefault("function", TYPED)
        upload = st.session_state.get("upload")
        if upload and raw.get("network") in (UPLOADED, _network_word(upload.network)):
            raw["network"] = upload.network
        values = good.values() if good else {}
        for name, option in OPTIONS.items():
            try:
                values[name] = option.read(raw[name], True) if name in raw else option.default
            except InputError as error:
                values.setdefault(name, option.default)
                st.session_state["rejected"] += [name] * (not self.touched)
                shown = "The last valid one is shown." if good else "The default is used."
                self.notices.append((error, shown))
        return values

    @cached_property
    def settings(self) -> Settings:
        values = self.values
        if self.page not in ("playground", "lessons"):  # these choose algorithms in their own way
            values = values | {"algorithm": "sipso", "switch": ()}
        try:
            settings = Settings.read(values, on_page=True)
        except InputError as error:
            settings, outcome = _fall_back(values)
            self.notices.append((error, outcome))
        st.session_state["good"] = settings
        if not self.touched:
            asked = {name: values[name] for name in self.raw if name in values}
            self.notices += [(InputError(text), "") for text in settings.contradictions(asked)]
        nearest = settings.within_network()
        if nearest != settings and "kc" in self.raw and not self.touched:
            try:
                whole_number("kc, on this network,", settings.kc, *settings.links().kc_range)
            except InputError as error:
                self.notices.append((error, f"kc = {nearest.kc} gives the same run."))
        return nearest

    def query(self) -> dict[str, str]:
        """The words that reproduce this page."""
        return words_for(self.settings) | self.words

    def publish(self) -> None:
        """Only after an edit: rewriting a fresh address would trap the Back button."""
        if self.touched:
            query = self.query() | ({"present": "true"} if self.presenting else {})
            st.session_state["address"] = (self.page, query)
            if query != st.query_params.to_dict():
                st.query_params.from_dict(query)

    def carried(self) -> dict[str, str]:
        """The settings that follow the user to another page."""
        if self.page not in SELF_CONTAINED:
            kept = {name: self.values[name] for name in ("kc", "algorithm")}
            words = words_for(self.settings.changed(switch=(), algorithm="sipso")) | {
                name: str(value) for name, value in kept.items()
            }
            if self.settings.applies("kc"):
                words["kc"] = str(self.settings.kc)
            st.session_state["carried"] = words
        return dict(st.session_state.get("carried", {}))


def _network_word(network: Network) -> str:
    fits = len(network.edges) < MAX_LINKED_NETWORK and len(network.to_text()) <= MAX_LINKED_NETWORK
    return network.to_text() if fits else UPLOADED


def words_for(settings: Settings) -> dict[str, str]:
    if not isinstance(settings.network, Network):
        return settings.as_text()
    return settings.as_text() | {"network": _network_word(settings.network)}


def _fall_back(values: Mapping[str, Any]) -> tuple[Settings, str]:
    """The last run that was valid or, for a fresh link, the nearest one that is."""
    if good := st.session_state.get("good"):
        return good, "The last valid run is shown."
    for names in [*([name] for name in _GIVE_WAY), *(_GIVE_WAY[:k] for k in range(2, 8))]:
        with suppress(InputError):
            kept = {name: value for name, value in values.items() if name not in names}
            return Settings.read(kept, on_page=True), f"The default is used for {', '.join(names)}."
    return Settings.read(), "The defaults are used."
