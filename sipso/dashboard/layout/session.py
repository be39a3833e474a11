"""What the server remembers of one visitor.

It flows one way: address → words → `PageState` → widgets → edits → words → address.
"""

import secrets
from collections import Counter
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import streamlit as st

from sipso.dashboard.layout.state import SELF_CONTAINED, PageState
from sipso.errors import InputError
from sipso.networks.network import Network

if TYPE_CHECKING:
    import pandas as pd

    from sipso.networks.columns import ColumnsInDoubt
    from sipso.runs.settings import Settings
    from sipso.studies.execute import Outcome
    from sipso.studies.plan import Study


class Upload(NamedTuple):
    network: Network
    notes: tuple[str, ...]  # what it is, its first links, and what was done to it
    earlier: tuple[str, ...] = ()  # the words of networks that it was edited from

    def network_for(self, word: str | None) -> Network:
        """After the Back button, an earlier one has the same names."""
        if word is None or word not in self.earlier:
            return self.network
        return replace(Network.from_text(word), names=self.network.names)


class LessonStep(NamedTuple):
    guess: int | None = None
    explained: bool = False


@dataclass
class Progress:
    study: "Study"
    planned: "list[Settings]"
    found: "dict[Settings, Outcome]" = field(default_factory=dict)
    cancelled: bool = False
    drawn: "list[Outcome]" = field(default_factory=list)
    going_on: bool = False  # the page is run again for more runs, and not by the user

    @property
    def running(self) -> bool:
        return len(self.found) < len(self.planned) and not self.cancelled

    def toggle(self) -> None:
        stay()
        self.cancelled = not self.cancelled


@dataclass
class Session:
    name: str = field(default_factory=lambda: secrets.token_hex(8))
    words: dict[str, str] = field(default_factory=dict)  # more than the address, like an unused kc
    address: tuple[str, dict[str, str]] | None = None
    edited: bool = False  # since the address was opened
    by_widget: bool = False
    shown: PageState | None = None
    carried: dict[str, str] = field(default_factory=dict)
    renewals: Counter[str] = field(default_factory=Counter)
    heard: str = ""  # the mark of the browser's last message
    sharing: tuple[int, str] | None = None  # the iteration, and the page's address
    steps: dict[str, LessonStep] = field(default_factory=dict)
    upload: Upload | None = None
    upload_error: InputError | None = None
    upload_doubt: "ColumnsInDoubt | None" = None
    study: Progress | None = None
    failures: "tuple[Study | None, dict[str, str]]" = field(default_factory=lambda: (None, {}))
    stored: "pd.DataFrame | InputError | None" = None  # an uploaded runs.csv

    def arrive(self, page: str) -> None:
        """A new address, as by the Back button, replaces the words."""
        address = st.query_params.to_dict()
        if not self.by_widget and self.address != (page, address):
            self.words, self.address = dict(address), (page, address)
            self.edited, self.shown = False, None
        self.by_widget = False

    def show(self, state: PageState) -> None:
        self.shown = state
        if state.page not in SELF_CONTAINED:
            self.carried = state.carried
        if self.edited:  # rewriting a fresh address would trap the Back button
            query = state.address
            self.address = (state.page, query)
            if query != st.query_params.to_dict():
                st.query_params.from_dict(query)


def session() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    found: Session = st.session_state["session"]
    return found


def edit(**changes: Any) -> None:
    """For a widget's callback. None removes a word."""
    own = session()
    rejected = own.shown.rejected if own.shown and not own.edited else ()
    merged = own.words | dict.fromkeys(["at", *rejected]) | changes
    own.words = {name: str(value) for name, value in merged.items() if value is not None}
    own.edited = True
    stay()


def stay() -> None:
    """For the callback of a widget that edits nothing.

    The browser's address lags behind edits, and an old one would pass for the Back button.
    """
    session().by_widget = True


def stop_if_outdated(_: int) -> None:
    """End a page's long work, if the page has changed or closed."""
    session()  # Streamlit stops an outdated script when it touches the session
