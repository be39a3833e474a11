"""What every page shares. Each calls it itself, since a page's own address skips app.py."""

import logging
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from textwrap import indent
from typing import Any
from urllib.parse import urlencode

import streamlit as st

from sipso.dashboard.layout.browser import sync
from sipso.dashboard.layout.pages import PAGES
from sipso.dashboard.layout.session import Params, session, stop_if_outdated
from sipso.dashboard.layout.state import MAX_QUERY, PageState, read_page
from sipso.dashboard.server.scheduler import PICTURE, SCHEDULER, SIDE
from sipso.errors import InputError
from sipso.lessons.reader import read_lessons
from sipso.problems.formula.tree import FormulaError
from sipso.runs.algorithms import rule_files
from sipso.runs.functions import problem_files
from sipso.runs.options import UPLOADED
from sipso.runs.settings import Settings
from sipso.slices import checking, checkpoint
from sipso.studies.plan import TooLong
from sipso.text import for_markdown

_MOST_FAULTS = 3  # of a folder of rules; `sipso study` lists them all
_LONGEST_NAME = 80  # of a chart's file
_HELD = ContextVar("held", default=("", ""))
_CSS = Path(__file__).with_name("page.css").read_text(encoding="utf-8")
_BARE_CSS = """
[data-testid="stLayoutWrapper"]:has(> .st-key-nav), [data-testid="stHeader"] { display: none; }
"""
_LARGE_CSS = """
.st-key-bar :is(p, input, [role="combobox"]) { font-size: 1.25rem !important; }
"""
_LIGHT_LINKS = "".join(
    f'<a class="to-light" href="{title.lower()}" target="_self">{title}</a>'
    for title in ("Game", "Class")
)
_ICON = (
    '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 32 32">'
    '<path d="M13 7l10 10-10 10L3 17z" fill="#E69F00"/><circle cx="26" cy="6" r="5" '
    'fill="#0072B2"/><circle cx="27" cy="27" r="4" fill="#0072B2"/></svg>'
)


@contextmanager
def page(name: str) -> Iterator[PageState]:
    priority = PICTURE if "player" in PAGES[name].parts else SIDE
    with SCHEDULER.job(priority, session().name), checking(stop_if_outdated):
        state = _open(name)
        charts_hold()
        try:
            yield state
        except InputError as error:
            complain(error)
        except Exception:
            logging.getLogger(__name__).exception("The page %s failed", name)
            st.error("This page failed on these settings. The server's log says why.")


def _read(name: str) -> PageState:
    own = session()
    # Files of rules and lessons are read afresh each time, so an edit shows on reloading.
    broken = (*problem_files(afresh=True).faults, *rule_files(afresh=True).faults)[:_MOST_FAULTS]
    lessons, faults = read_lessons() if name == "lessons" else ((), ())

    def read(params: Params, edited: bool, last: Settings | None) -> PageState:
        upload = own.upload.network_for(params.get("network")) if own.upload else None
        return read_page(name, params, edited, last, upload, lessons, faults)

    asked = st.query_params.to_dict()
    state = own.visit(name, asked, read)
    if own.edited and state.address != asked:
        st.query_params.from_dict(state.address)
    left_out = tuple((error, "It is left out.") for error in broken)
    return replace(state, notices=left_out + state.notices) if left_out else state


def _open(name: str) -> PageState:
    st.set_page_config(f"{PAGES[name].title} · SIPSO Lab", _ICON, "wide")
    state, own = _read(name), session()
    # st.html loads late, and the page would jump.
    styles = _CSS + _BARE_CSS * bool(state.present or state.step) + _LARGE_CSS * state.present
    st.markdown(f"<style>{styles}</style>", unsafe_allow_html=True)
    with st.container(key="nav", horizontal=True, vertical_alignment="center"):
        st.markdown("**SIPSO Lab**", width="content")
        for other, (title, *_) in PAGES.items():
            go_to(other, f"**{title}**" if other == name else title, own.link(other))
        if not st.context.is_embedded:  # they are light pages of our own, and not Streamlit's
            st.markdown(_LIGHT_LINKS, unsafe_allow_html=True, width="content")
    # Only the browser's tab can still have such a network, so it is asked first.
    missing = own.params.get("network") == UPLOADED and not own.upload
    asking = missing and not own.last_message and st.context.url is not None
    query = urlencode(state.address)
    sync(query, state.has("player"), asking, state.unread)
    if asking:
        st.info("Looking for your network in this tab…")
        st.stop()
    if len(query) > MAX_QUERY:
        error = InputError(f"This page's address has {len(query):,} characters")
        said = "Some servers refuse that, so a link or a reload may fail. Shorten what you typed."
        return replace(state, notices=(*state.notices, (error, said)))
    return state


def go_to(name: str, label: str, query: Mapping[str, str]) -> None:
    st.page_link(PAGES[name].script, label=label, query_params=query)


def complain(error: InputError, outcome: str = "") -> None:
    """Show bad input as text, whatever it holds."""
    message, pointer = str(error), ""
    if isinstance(error, FormulaError):
        message, pointer = (
            f"{error.subject}: {error.problem}",
            indent(f"\n\n{error.pointer()}", "    "),
        )
    elif isinstance(error, TooLong):
        message, pointer = error.problem, indent(f"\n\n{error.command}", "    ")
    sentence = message if message.endswith((".", "?", "…", ":")) else message + "."
    st.warning(f"{for_markdown(sentence)} {outcome}{pointer}")


def notices(state: PageState) -> Any:
    """The place for messages. It is always there, so that the player below keeps its position."""
    place = st.container(key="optional_notices")
    with place:
        for error, outcome in state.notices:
            complain(error, outcome)
    return place


def charts_hold(subject: str = "", note: str = "") -> None:
    """Say what the charts from here on hold. Their files get the subject in their title and name,
    and the note under the chart."""
    _HELD.set((subject, note))


def plot(figure: dict[str, Any], key: str, alt: str, **more: Any) -> Any:
    """Draw a chart, which hosts/print.js can save as SVG or PDF. `alt` is its title there."""
    checkpoint()  # many figures in a row would hold up the players
    subject, note = _HELD.get()
    title = alt if subject in alt else f"{alt}: {subject}"
    name = "-".join(re.findall(r"[^\W_]+", title.lower()))[:_LONGEST_NAME].rstrip("-")
    if "scene" not in figure["layout"]:  # a 3-D view has no vectors to give
        about = {"title": title, "note": note, "name": name}
        figure = figure | {"layout": figure["layout"] | {"meta": about}}
    config = {
        "displaylogo": False,
        "modeBarButtonsToRemove": ["lasso2d", "select2d", "zoomIn2d", "zoomOut2d", "autoScale2d"],
        "toImageButtonOptions": {"filename": name},
    }
    return st.plotly_chart(figure, key=key, alt=alt, config=config, **more)
