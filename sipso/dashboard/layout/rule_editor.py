"""The typed rule on a page: its text, how it was read, and what is wrong with it."""

from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sipso.dashboard.layout import player
from sipso.dashboard.layout.controls import bound
from sipso.dashboard.layout.frame import complain, notices
from sipso.dashboard.layout.session import edit, stay
from sipso.dashboard.layout.state import PageState
from sipso.engine.typed.algorithm import rules_of
from sipso.engine.typed.examples import EXAMPLES, PAPER_HUB_RULE, PAPER_RULE
from sipso.engine.typed.reader import MAX_LENGTH
from sipso.runs.options import OPTIONS, RULES
from sipso.text import for_markdown

_STARTS = {"The paper's": (PAPER_RULE, PAPER_HUB_RULE)}
_STARTS |= {name: (text, "") for name, text in EXAMPLES.items()}
_NAMES = (
    "**x** position, **v** velocity. Best points: **p** its own, **l** its leader's, **g** the "
    "swarm's, **q** each informer's. Draws: **r1**, **r2**, **rand()**, **randn()**."
)
_HELP = (
    "A statement a line; the last sets v or x. w, c1 and c2 are the Motion sliders, t is the share "
    "of the run that has passed, and k the degree. q stands inside mean(…) or sum(…). Enter starts "
    "a new line, and Ctrl+Enter applies."
)


def rule_editor(state: PageState, beside: bool = False) -> PageState:
    """In a row, or in a column `beside` the swarm. Returns the state less the notices it showed."""
    rules = rules_of(state.values["rule"], state.values["hub_rule"])
    read = dict(zip(RULES, rules))
    # A text that does not read stays, to be mended. One cut at the limit is still refused.
    texts = {
        name: (state.words.get(name, "").strip() and state.words[name])[: MAX_LENGTH + 1]
        or (read[name].text if name in read else "")
        for name in RULES
    }
    left, lesson = list(state.notices), state.lesson
    names = RULES if not lesson or "hub_rule" in lesson.words else tuple(read)
    starts = lesson.rules if lesson else _STARTS

    def typed(name: str, new: str) -> dict[str, str | None]:
        """An emptied first rule loses its word, so that a lesson's own comes back."""
        return {**texts, name: new if new.strip() or name != "rule" else None}

    with st.container(key="rule_fields", horizontal=not beside):
        for name in names:
            with st.container(key=f"rule_field_{name}"):
                bound(
                    st.text_area, name, texts[name], height="content",
                    changes=partial(typed, name),
                    help=f"{OPTIONS[name].help} {_HELP}",
                    placeholder="Empty: the first rule moves all" if name == "hub_rule" else None,
                )  # fmt: skip
                for notice in state.notices:
                    if getattr(notice[0], "subject", "") == name.replace("_", " "):
                        complain(*notice)
                        left.remove(notice)
                if name in read:
                    st.markdown("  \n".join(f"${line}$" for line in read[name].latex))
                    for remark in read[name].notices:
                        st.caption(for_markdown(remark))
    with st.container(key="rule_starts", horizontal=True, vertical_alignment="center"):
        # Leaving a field sends it; a phone has no Ctrl.
        st.button("Apply", key="apply_rule", on_click=stay, type="primary")
        for title, start in starts.items():
            st.button(title, on_click=partial(edit, **dict(zip(RULES, start))))
    st.container(key="rule_names").caption(_NAMES)
    return replace(state, notices=tuple(left))


def stage(state: PageState) -> DeltaGenerator:
    """The notices, and the player with the editor beside it. Returns the notices' place."""
    messages = st.container(key="optional_messages")
    # The player keeps its place in the page, or it would start again as the editor opens.
    with st.container(key="stage", horizontal=True, wrap=False):
        with st.container(key="optional_rule"):
            state = rule_editor(state, beside=True) if state.types_rule else state
        with messages:
            place = notices(state)
        with st.container():
            player.show(state)
    return place


def rule_row(state: PageState) -> PageState:
    """The editor if a rule is in use, in a place that is always there."""
    with st.container(key="optional_rule_row"):
        return rule_editor(state) if state.types_rule else state
