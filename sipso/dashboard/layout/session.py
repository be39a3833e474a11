"""The one owner of all that a visitor has set, typed or solved.

It flows one way: address → parameters → `PageState` → widgets → edits → parameters → address.
The address, the links to other pages and the tab's snapshot are all made from the `Session`.
"""

import secrets
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import streamlit as st

from sipso.dashboard.layout.pages import PAGES
from sipso.dashboard.layout.state import PageState, fitting
from sipso.errors import InputError
from sipso.networks.network import Network
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.views.player.spec import named

if TYPE_CHECKING:
    import pandas as pd

    from sipso.networks.columns import AmbiguousColumns
    from sipso.studies.execute import Outcome
    from sipso.studies.plan import Study

MAX_DRAFT = 25_000  # characters: more than any field takes
Params = dict[str, str]
Reader = Callable[[Params, bool, Settings | None], PageState]  # `read_page`, from its parameters on


class Upload(NamedTuple):
    network: Network
    notes: tuple[str, ...]  # what it is, its first links, and what was done to it
    earlier: tuple[str, ...] = ()  # the texts of networks that it was edited from
    name: str = ""  # of its file

    def network_for(self, word: str | None) -> Network:
        """After the Back button, an earlier one has the same names."""
        if word is None or word not in self.earlier:
            return self.network
        return replace(Network.from_text(word), names=self.network.names)


class Draft(NamedTuple):
    """A setting that the address lacks, as it is not in use or does not read."""

    word: str
    in_address: str | None  # what the address has in its place
    faulty: bool  # it stood on a page that could not be read


class LessonStep(NamedTuple):
    guess: int | None = None
    explained: bool = False


@dataclass
class Progress:
    study: "Study"
    planned: list[Settings]
    found: "dict[Settings, Outcome]" = field(default_factory=dict)
    cancelled: bool = False
    drawn: "list[Outcome]" = field(default_factory=list)
    going_on: bool = False  # the page is run again for more runs, and not by the user

    @property
    def running(self) -> bool:
        return len(self.found) < len(self.planned) and not self.cancelled

    def toggle(self) -> None:
        widget_changed()
        self.cancelled = not self.cancelled


@dataclass
class Session:
    name: str = field(default_factory=lambda: secrets.token_hex(8))
    # What outlasts a change of page, and through `snapshot` a reload.
    saved: dict[str, Params] = field(default_factory=dict)  # "settings", each page, lesson and pick
    drafts: dict[str, dict[str, Draft]] = field(default_factory=dict)  # "settings" and each lesson
    steps: dict[str, LessonStep] = field(default_factory=dict)
    upload: Upload | None = None
    # The page that is open.
    params: Params = field(default_factory=dict)  # the address's, and the drafts that fit them
    address: tuple[str, Params] | None = None
    edited: bool = False  # since the address was opened
    has_drafts: bool = False
    by_widget: bool = False
    shown: PageState | None = None
    renewals: Counter[str] = field(default_factory=Counter)
    last_message: str = ""  # the id of the browser's last message
    sharing: tuple[int, str] | None = None  # the iteration, and the page's address
    upload_shown: bool = False  # the file in the uploader is the one that gave `upload`
    upload_error: InputError | None = None
    upload_ambiguity: "AmbiguousColumns | None" = None
    study: Progress | None = None
    failures: "tuple[Study | None, dict[str, str]]" = field(default_factory=lambda: (None, {}))
    stored: "pd.DataFrame | InputError | None" = None  # an uploaded runs.csv

    def visit(self, page: str, address: Params, read: Reader) -> PageState:
        """Read the page, and save what it shows. A new address, as by Back, starts afresh."""
        # A widget's run may come with an old address, which would pass for the Back button.
        same = self.address and self.address[0] == page
        if not (same and self.by_widget) and self.address != (page, address):
            self.address, self.edited = (page, address), False
            self._open(address)
        self.by_widget, before = False, self.shown
        last = before.settings if before else None
        state = read(self.params, self.edited or self.has_drafts, last)
        if before and _scope(before) == _scope(state):
            for name in before.params.keys() - state.params.keys():
                self.drafts.get(_scope(state), {}).pop(name, None)
        elif not state.notices:  # a link's own faults are not mixed with the user's
            state = self._with_drafts(state, read)
        self._save(state)
        self.shown = state
        if self.edited:  # rewriting a fresh address would trap the Back button
            self.address = (page, state.address)
        return state

    def _open(self, address: Params) -> None:
        self.params, self.shown, self.has_drafts = dict(address), None, False

    def _with_drafts(self, state: PageState, read: Reader) -> PageState:
        """Add each draft that leaves the page as its address names it."""
        query = state.query
        drafts = {
            name: draft
            for name, draft in self.drafts.get(_scope(state), {}).items()
            if query.get(name) == draft.in_address
            if self.params.get(name) in (None, draft.in_address)
        }
        in_use = {name: state.values[name] for name in ("function", "algorithm")}
        for names in [list(drafts), *([name] for name in drafts)] if drafts else ():
            # Without `in_use`, a formula or a rule would choose itself.
            params = in_use | self.params | {name: drafts[name].word for name in names}
            tried = read(params, True, state.settings)
            expected = state.unread or any(drafts[name].faulty for name in names)
            if tried.query == query and (expected or not tried.unread):
                state, self.params, self.has_drafts = tried, params, True
                if len(names) == len(drafts):
                    break
        return state

    def _save(self, state: PageState) -> None:
        query, scope = state.query, _scope(state)
        if state.has("settings"):
            linked = self.saved[scope] = state.carried
            for page in self.saved.keys() & PAGES.keys() - {state.page}:
                self.saved[page] = fitting(self.saved[page], state.settings)
            own = {n: word for n, word in query.items() if n in OPTIONS and n not in linked}
            self.saved[state.page] = own | dict(state.chosen)
        elif "lesson" in query:
            linked, self.saved[state.page] = query, {"lesson": query["lesson"]}
            lasting = self.params.keys() - {"step", "guess"}
            self.saved[scope] = {n: word for n, word in state.address.items() if n in lasting}
        else:
            self.saved[state.page] = query
            return
        drafts = self.drafts.setdefault(scope, {})
        for name in self.params.keys() & OPTIONS.keys() - set(state.rejected):
            word = self.params[name]
            held = linked.get(name) if query.get(name) == word else query.get(name)
            if word == held:
                drafts.pop(name, None)
            else:
                drafts[name] = Draft(word[:MAX_DRAFT], held, state.unread)

    def link(self, page: str, lesson: str = "") -> Params:
        """The address that opens a page, or one of its lessons, as the visitor left it."""
        params = {"lesson": lesson} if lesson else self.saved.get(page, {})
        if "settings" in PAGES[page].parts:
            return params | self.saved.get("settings", {})
        return params | self.saved.get(f"{page}/{params.get('lesson')}", {})

    def edit(self, /, **changes: Any) -> None:
        """None removes a parameter."""
        rejected = self.shown.rejected if self.shown and not self.edited else ()
        merged = self.params | dict.fromkeys(["at", *rejected]) | changes
        self.params = {name: str(value) for name, value in merged.items() if value is not None}
        self.edited = self.by_widget = True

    def snapshot(self) -> dict[str, Any]:
        """All that lasts, for JSON. The browser's tab keeps it, and so outlasts the server."""
        upload = self.upload and (
            self.upload.network.to_text(),
            self.upload.network.names,
            self.upload.notes,
            self.upload.name,
        )
        lasting = {"saved": self.saved, "drafts": self.drafts, "steps": self.steps}
        return {"name": self.name, "upload": upload, **lasting}

    def restore(self, snapshot: dict[str, Any], address: dict[str, Any]) -> None:
        """Take over from an earlier session. What the user has done meanwhile is newer."""
        if snapshot["name"] == self.name:
            return
        self.name = str(snapshot["name"])
        for place, params in snapshot["saved"].items():
            self.saved.setdefault(place, _texts(params))
        for scope, drafts in snapshot["drafts"].items():
            earlier = {name: Draft(str(word), *rest) for name, (word, *rest) in drafts.items()}
            self.drafts[scope] = earlier | self.drafts.get(scope, {})
        for slug, (guess, explained) in snapshot["steps"].items():
            step = LessonStep(None if guess is None else int(guess), bool(explained))
            self.steps.setdefault(slug, step)
        if not self.edited:  # the tab's own address, as Streamlit's may be an older one
            self._open(_texts(address))
        if snapshot["upload"] and not self.upload:
            links, names, notes, *name = snapshot["upload"]  # an older tab kept no name
            network = named(Network.from_text(links), names)
            self.upload = Upload(network, tuple(map(str, notes)), name="".join(map(str, name)))


def _scope(state: PageState) -> str:
    """Whose settings a page shows: those that pages share, or a lesson's own."""
    if state.has("settings"):
        return "settings"
    return f"{state.page}/{state.lesson.slug if state.lesson else state.params.get('lesson')}"


def _texts(params: dict[str, Any]) -> Params:
    return {str(name): str(word) for name, word in params.items()}


def session() -> Session:
    if "session" not in st.session_state:
        st.session_state["session"] = Session()
    found: Session = st.session_state["session"]
    return found


def edit(**changes: Any) -> None:
    """For a widget's callback. None removes a parameter."""
    session().edit(**changes)


def widget_changed() -> None:
    """For the callback of a widget that edits nothing."""
    session().by_widget = True


def stop_if_outdated(_: int) -> None:
    """End a page's long work, if the page has changed or closed."""
    session()  # Streamlit stops an outdated script when it touches the session
