"""Our scripts on a page, and what sync.js says: the player's edits, and a lost session."""

import json
from contextlib import suppress
from functools import cache
from typing import Any

import streamlit as st

from sipso.dashboard.layout.session import Session, Upload, edit, session, widget_changed
from sipso.dashboard.layout.state import MAX_NETWORK_WORD, function_edits
from sipso.networks.network import Network
from sipso.runs.options import OPTIONS, UPLOADED
from sipso.views.player.motion import MOTION
from sipso.views.player.scripts import bundle, edition
from sipso.views.player.spec import named

_EDITED = ", edited"
_EARLIER = 50  # edits of a network that the Back button finds with their names


@cache
def _component(_server: int) -> Any:
    return st.components.v2.component(
        "sipso", js=f"{bundle('hosts/loader.js')}\nexport default play;"
    )


def mount(role: str, data: dict[str, Any], **callbacks: Any) -> Any:
    """The roles are those of page.js."""
    component = _component(id(st.runtime.get_instance()))
    own = {"role": role, "scripts": f"api/web/{edition()}"}
    return component(key=role, data=own | data, **callbacks)


def sync(query: str, has_player: bool, asking: bool, unread: bool) -> None:
    """Mount sync.js. With `asking`, the page waits for the tab's snapshot."""
    own = session()

    def on_message() -> None:
        widget_changed()
        _receive(own, st.session_state.get("sync", {}).get("message"))

    data = {"query": query, "hasPlayer": has_player, "asking": asking, "unread": unread}
    data |= {"confirmed": own.last_message, "snapshot": own.snapshot()}
    said = mount("sync", data, on_message_change=on_message)
    if _receive(own, said.get("message")):  # a new session has no callbacks yet
        widget_changed()
        st.rerun()


def _receive(own: Session, message: Any) -> bool:
    """Apply a message, and return whether it was new. The page checks its edits later."""
    if not isinstance(message, dict) or str(message.get("messageId")) == own.last_message:
        return False
    own.last_message = str(message.get("messageId"))
    with suppress(AttributeError, KeyError, TypeError, ValueError):  # none, or another version's
        own.restore(message["snapshot"], message["address"])
    edits = message.get("edits")
    if isinstance(edits, dict) and edits:
        # Spelled out, as a removed parameter would leave a lesson's own in force.
        usual = {name: OPTIONS[name].write(OPTIONS[name].default) for name in MOTION}
        function = own.params.get("function", "")
        edit(**{name: edits[name] or usual.get(name) for name in edits.keys() - {"names"}})
        with suppress(KeyError, RecursionError, TypeError, ValueError):  # only some have names
            _keep(own, named(Network.from_text(edits["network"]), json.loads(edits["names"])))
        if "function" in edits:
            edit(**function_edits(function, str(edits["function"])))
    if "at" in message:  # no edit, as a pause is no step for the Back button
        own.params = {name: word for name, word in own.params.items() if name != "at"}
        own.params |= {"at": str(message["at"])} if message["at"] is not None else {}
    if isinstance(message.get("share"), int):
        own.sharing = message["share"], str(message.get("page"))
    return True


def _keep(own: Session, network: Network) -> None:
    """An edited network with names, or with too many links for an address, is like an upload."""
    old = own.upload
    notes: tuple[str, ...] = ()
    earlier: tuple[str, ...] = ()
    name = ""
    if not old or old.network != network:
        if old and old.network.names == network.names:
            params = (*old.earlier, old.network.to_text())[-_EARLIER:]
            earlier = tuple(word for word in params if len(word) <= MAX_NETWORK_WORD)
            notes = ("Your network, as edited here.",) if old.notes else ()
            name = old.name and f"{old.name.removesuffix(_EDITED)}{_EDITED}"
        own.upload = Upload(network, notes, earlier, name)
    edit(network=UPLOADED)
