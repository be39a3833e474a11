"""The player on a page. The page gives it a config, and it fetches its scenes itself."""

from pathlib import Path
from typing import Any

import streamlit as st

from sipso.dashboard.layout.browser import mount
from sipso.dashboard.layout.controls import bound
from sipso.dashboard.layout.pages import PAGES
from sipso.dashboard.layout.session import session
from sipso.dashboard.layout.share import share_dialog
from sipso.dashboard.layout.state import MAX_NETWORK_WORD, PageState
from sipso.dashboard.server.warming import busy_text
from sipso.problems.pictures.route import MOST_ROCKS, RADII
from sipso.runs.options import OPTIONS
from sipso.views.player.links import links_offer
from sipso.views.player.motion import changed_motion, motion_controls
from sipso.views.projection import ALL, DEFAULT_VIEW, PCA, write_view

_CSS = Path(__file__).with_name("player.css").read_text(encoding="utf-8")
_LIVE = {"view": {"dragged": False, "quiet": False}} | {
    name: {"dragged": option.live.dragged, "quiet": option.live.quiet}
    for name, option in OPTIONS.items()
    if option.live
}
_PLAIN = write_view(DEFAULT_VIEW)
_VIEWS = {_PLAIN: "Coordinates", PCA: "Principal components", ALL: "Every particle whole"}
_ROCKS = {"word": "rocks", "noun": "rock", "most": MOST_ROCKS, "radii": RADII}
_FIRST_STEP = {"label": "See them design a slide →", "edits": {"function": "slide"}}


def view_controls(state: PageState) -> None:
    view, dimensions = state.view, state.settings.size
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, width=400):
        bound(
            st.selectbox, "projection", view if isinstance(view, str) else _PLAIN, "Projection",
            lambda new: {"view": new}, options=_VIEWS, format_func=_VIEWS.get,
            help="Principal components are the two directions of widest spread in the run.",
        )  # fmt: skip
        pair = DEFAULT_VIEW if isinstance(view, str) else view
        for at, label in enumerate(("Across", "Up")):

            def moved(new: int, at: int = at) -> dict[str, Any]:
                other = pair[at] if new == pair[1 - at] else pair[1 - at]
                return {"view": write_view((other, new) if at else (new, other))}

            bound(
                st.selectbox, f"axis{at}", pair[at], label, moved, options=range(1, dimensions + 1),
                format_func="x{}".format, disabled=isinstance(view, str), width=90,
            )  # fmt: skip


def show(state: PageState, **look: Any) -> None:
    """`look` is as controller.js describes it."""
    spec, own = state.spec, session()
    opening = state.has("offer") and state.settings.function == OPTIONS["function"].default
    usual = {
        "playbackKey": state.page,
        "at": state.at,
        "presenting": state.present,
        "actions": ["share", "view", *PAGES[state.page].parts],
        "discs": _ROCKS if state.settings.applies("rocks") else None,
        "offer": _FIRST_STEP if opening else None,
        "options": {"motion": bool(changed_motion(state.settings))},  # or a link would hide it
    }
    asked = look.pop("links", None if state.lesson else {})
    if asked is not None and not state.lanes:
        look["links"] = links_offer(state.settings, MAX_NETWORK_WORD, asked)
    busy = busy_text(spec.runs, "Flying the swarm…")
    offered = "motion" in state.lesson.shown if state.lesson else True
    motion = motion_controls(state.settings) if offered and not state.lanes else None
    config = {"look": usual | look, "motion": motion, "busy": busy, "confirmed": own.last_message}
    config["live"] = _LIVE
    st.markdown(f"<style>{_CSS}</style>", unsafe_allow_html=True)
    mount("player", spec.config() | config)
    if own.sharing is not None:
        moment, own.sharing = own.sharing, None
        share_dialog(state, *moment)
