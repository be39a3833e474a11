"""The typed rule on a page: its text, how it was read, and what is wrong with it."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sipso.dashboard.layout import player
from sipso.dashboard.layout.controls import bound
from sipso.dashboard.layout.frame import complain, notices
from sipso.dashboard.layout.session import edit, widget_changed
from sipso.dashboard.layout.state import PageState
from sipso.engine.algorithms import TYPED_RULE
from sipso.engine.tuning import TUNING
from sipso.engine.typed.algorithm import rules_of
from sipso.engine.typed.checks import check_rule
from sipso.engine.typed.examples import EXAMPLES, PAPER_HUB_RULE, PAPER_RULE
from sipso.engine.typed.probe import Conditions
from sipso.engine.typed.reader import MAX_LENGTH, Rule
from sipso.errors import InputError
from sipso.runs.contenders import as_contender, read_contender
from sipso.runs.options import OPTIONS, RULES
from sipso.text import for_markdown

_STARTS = {"The paper's": (PAPER_RULE, PAPER_HUB_RULE)}
_STARTS |= {name: (text, "") for name, text in EXAMPLES.items()}
_NAMES = (
    "**x** position, **v** velocity. Best points: **p** its own, **l** its leader's, **g** the "
    "swarm's, **q** each informer's. **w** inertia, **c1** and **c2** the pulls' strength. Random "
    "numbers: **r1**, **r2**, **rand()**, **randn()**."
)
_HELP = (
    "A statement a line; the last sets v or x. w, c1 and c2 are the Motion sliders. iteration "
    "counts from 0 to iterations, t goes from 0 to 1, and k is the degree. q stands inside mean(…) "
    "or sum(…). Enter starts a new line, and Ctrl+Enter applies."
)


def rule_editor(state: PageState, beside: bool = False) -> PageState:
    """In a row, or in a column `beside` the swarm. Returns the state less the notices it showed."""
    rules = rules_of(state.values["rule"], state.values["hub_rule"])
    read = dict(zip(RULES, rules))
    # A text that does not read stays, to be mended. One cut at the limit is still refused.
    texts = {
        name: (state.params.get(name, "").strip() and state.params[name])[: MAX_LENGTH + 1]
        or (read[name].text if name in read else "")
        for name in RULES
    }
    left, lesson = list(state.notices), state.lesson
    names = RULES if not lesson or "hub_rule" in lesson.params else tuple(read)
    starts = lesson.rules if lesson else _STARTS
    conditions = _conditions(state)

    def typed(name: str, new: str) -> dict[str, str | None]:
        """An emptied first rule loses its parameter, so that a lesson's own comes back."""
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
                    _reading(read[name], conditions)
                if name == "rule" and len(rules) == 2:
                    _two_rules(rules, partial(edit, **texts | {"hub_rule": ""}))
    with st.container(key="rule_starts", horizontal=True, vertical_alignment="center"):
        # Leaving a field sends it; a phone has no Ctrl.
        st.button("Apply", key="apply_rule", on_click=widget_changed, type="primary")
        for title, start in starts.items():
            st.button(title, on_click=partial(edit, **dict(zip(RULES, start))))
    st.container(key="rule_names").caption(_NAMES)
    return replace(state, notices=tuple(left))


def _conditions(state: PageState) -> list[Conditions]:
    """Of each swarm on the page that flies by the typed rules."""
    typed = {name: state.values[name] for name in (*RULES, *TUNING)}
    shared = state.settings.changed(algorithm=TYPED_RULE, **typed)
    runs = []
    for values in map(read_contender, state.algorithms if state.page == "compare" else state.lanes):
        with suppress(InputError):  # the page reports it as it comes to fly that swarm
            run = as_contender(shared, values)
            runs += [run] * run.method.is_typed
    return list(dict.fromkeys(run.conditions() for run in runs or [shared]))


def _reading(rule: Rule, conditions: list[Conditions]) -> None:
    """The rule as it was read, the range of its coefficients, and what is amiss with it."""
    st.markdown("  \n".join(f"${line}$" for line in rule.latex))
    reports = [check_rule(rule, run) for run in conditions]
    if ranges := dict.fromkeys(text for report in reports for text in report.ranges):
        st.caption(for_markdown("; ".join(ranges)))
    if said := dict.fromkeys(notice for report in reports for notice in report.notices):
        st.info("\n\n".join(map(for_markdown, said)))


def _two_rules(rules: tuple[Rule, ...], use_one: Callable[[], None]) -> None:
    """Someone who types over the first rule may not see that the hubs keep theirs."""
    first, second = (rule.text for rule in rules)
    if first == PAPER_RULE or second != PAPER_HUB_RULE:
        st.caption("Two rules are in use: this one moves the non-hubs.")
        return
    st.info("**Two rules are in use.** Yours moves only the non-hubs. The hubs still use SIPSO's.")
    st.button("Use mine for all", key="one_rule", on_click=use_one)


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
