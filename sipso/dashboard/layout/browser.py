"""Our scripts on a page, and what keeper.js says: the player's edits, and a lost session."""

import json
from contextlib import suppress
from functools import cache
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from sipso.dashboard.layout.session import LessonStep, Session, Upload, edit, session, stay
from sipso.dashboard.layout.state import MAX_NETWORK_WORD, function_edits
from sipso.networks.network import Network
from sipso.runs.options import OPTIONS, UPLOADED
from sipso.views.player.motion import MOTION
from sipso.views.player.scripts import bundle, edition
from sipso.views.player.staging import named

# The words that the player may change.
_EDITS = ("kc", "switch", "present", "view", "rocks", "network", "particles", "algorithm", *MOTION)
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


def keeper(cued: bool, query: dict[str, str]) -> None:
    """`cued` says whether a player follows."""
    own = session()

    def on_message() -> None:
        stay()
        _hear(own, st.session_state.get("keeper", {}).get("message"))

    data = {"memo": _memo(own), "heard": own.heard, "cued": cued, "query": urlencode(query)}
    said = mount("keeper", data, on_message_change=on_message)
    if _hear(own, said.get("message")):  # a new session has no callbacks yet
        stay()
        st.rerun()


def _hear(own: Session, message: Any) -> bool:
    """Says whether it was news. Its words are checked like any others, when the page reads them."""
    if not isinstance(message, dict) or str(message.get("mark")) == own.heard:
        return False
    own.heard = str(message.get("mark"))
    with suppress(AttributeError, KeyError, TypeError, ValueError):  # a memo of another version
        _restore(own, message["memo"])
    edits = message.get("edits")
    if isinstance(edits, dict) and edits:
        # Spelled out, as a removed word would leave a lesson's own in force.
        usual = {name: OPTIONS[name].write(OPTIONS[name].default) for name in MOTION}
        edit(**{name: edits[name] or usual.get(name) for name in _EDITS if name in edits})
        with suppress(KeyError, RecursionError, TypeError, ValueError):  # only some have names
            _keep(own, named(Network.from_text(edits["network"]), json.loads(edits["names"])))
        if "function" in edits:
            edit(**function_edits(own.words.get("function", ""), str(edits["function"])))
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


def _memo(own: Session) -> dict[str, Any]:
    """What the address does not hold. The browser keeps it, and outlasts the server."""
    upload = own.upload and {
        "network": own.upload.network.to_text(),
        "names": own.upload.network.names,
        "notes": own.upload.notes,
    }
    return {
        "name": own.name,
        "words": own.words if own.edited else None,
        "carried": own.carried,
        "steps": own.steps,
        "upload": upload,
    }


def _restore(own: Session, memo: dict[str, Any]) -> None:
    def texts(words: dict[str, Any]) -> dict[str, str]:
        return {str(name): str(word) for name, word in words.items()}

    if memo["name"] == own.name:
        return
    own.name, own.carried = str(memo["name"]), texts(memo["carried"])
    # What the user did while the scripts were loading is newer than the memo.
    if memo["words"] is not None and not own.edited:
        own.words, own.edited = texts(memo["words"]), True
    for slug, (guess, explained) in memo["steps"].items():
        step = LessonStep(None if guess is None else int(guess), bool(explained))
        own.steps.setdefault(slug, step)
    if (upload := memo["upload"]) and not own.upload:
        network = named(Network.from_text(upload["network"]), upload["names"])
        own.upload = Upload(network, tuple(map(str, upload["notes"])))
