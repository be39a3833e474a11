"""Our scripts on a page, and what keeper.js says: the player's edits, and a lost session."""

import json
from contextlib import suppress
from functools import cache
from typing import Any

import streamlit as st

from sipso.dashboard.layout.session import Session, Upload, edit, session, stay
from sipso.dashboard.layout.state import MAX_NETWORK_WORD, function_edits
from sipso.networks.network import Network
from sipso.runs.options import OPTIONS, UPLOADED
from sipso.views.player.motion import MOTION
from sipso.views.player.scripts import bundle, edition
from sipso.views.player.staging import named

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


def keeper(query: str, cued: bool, asking: bool) -> None:
    """`cued` says whether a player follows, and `asking` that the page waits for a message."""
    own = session()

    def on_message() -> None:
        stay()
        _hear(own, st.session_state.get("keeper", {}).get("message"))

    data = {"heard": own.heard, "query": query, "cued": cued, "asking": asking}
    said = mount("keeper", data | {"snapshot": own.snapshot()}, on_message_change=on_message)
    if _hear(own, said.get("message")):  # a new session has no callbacks yet
        stay()
        st.rerun()


def _hear(own: Session, message: Any) -> bool:
    """Says whether it was news. Its words are checked like any others, when the page reads them."""
    if not isinstance(message, dict) or str(message.get("mark")) == own.heard:
        return False
    own.heard = str(message.get("mark"))
    with suppress(AttributeError, KeyError, TypeError, ValueError):  # none, or another version's
        own.restore(message["snapshot"], message["address"])
    edits = message.get("edits")
    if isinstance(edits, dict) and edits:
        # Spelled out, as a removed word would leave a lesson's own in force.
        usual = {name: OPTIONS[name].write(OPTIONS[name].default) for name in MOTION}
        function = own.words.get("function", "")
        edit(**{name: edits[name] or usual.get(name) for name in edits.keys() - {"names"}})
        with suppress(KeyError, RecursionError, TypeError, ValueError):  # only some have names
            _keep(own, named(Network.from_text(edits["network"]), json.loads(edits["names"])))
        if "function" in edits:
            edit(**function_edits(function, str(edits["function"])))
    if "at" in message:  # no edit, as a pause is no step for the Back button
        own.words = {name: word for name, word in own.words.items() if name != "at"}
        own.words |= {"at": str(message["at"])} if message["at"] is not None else {}
    if isinstance(message.get("share"), int):
        own.sharing = message["share"], str(message.get("page"))
    return True


def _keep(own: Session, network: Network) -> None:
    """An edited network with names, or with too many links for an address, is like an upload."""
    old = own.upload
    notes: tuple[str, ...] = ()
    earlier: tuple[str, ...] = ()
    if not old or old.network != network:
        if old and old.network.names == network.names:
            words = (*old.earlier, old.network.to_text())[-_EARLIER:]
            earlier = tuple(word for word in words if len(word) <= MAX_NETWORK_WORD)
            notes = ("Your network, as edited here.",) if old.notes else ()
        own.upload = Upload(network, notes, earlier)
    edit(network=UPLOADED)
