"""Choosing what Explore sweeps."""

import streamlit as st

from sipso.dashboard.layout import controls
from sipso.dashboard.layout.contenders import checked
from sipso.dashboard.layout.state import MOST_VALUES, PageState
from sipso.engine.algorithms import ADAPTIVE
from sipso.runs.labels import VARIABLE
from sipso.runs.options import OPTIONS
from sipso.studies.plan import Study, contenders, sweep
from sipso.studies.sweep import EVERY_KC, read_sweep


def setting_control(state: PageState) -> None:
    controls.bound(
        st.selectbox, "vary", state.vary.name, "Vary", lambda new: {"vary": new, "shown": None},
        options=VARIABLE, width=190,
        format_func=lambda name: OPTIONS[name].label,
        help=f"The setting that is tried at several values. {OPTIONS[state.vary.name].help}",
    )  # fmt: skip


def value_controls(state: PageState) -> None:
    """A second row, which the usual sweep of kc does without."""
    if state.vary == EVERY_KC:
        return
    name = state.vary.name
    with st.container(horizontal=True, vertical_alignment="bottom"):
        controls.bound(
            st.text_input, "values", state.vary.values_text.replace(",", ", "), "Values",
            checked(lambda text: {"vary": read_sweep(f"{name}={text}", MOST_VALUES).text}),
            help=f"From 2 to {MOST_VALUES}, between commas. Empty it for the usual ones.",
        )  # fmt: skip
        if name != "kc":
            controls.algorithm(state)
            if state.settings.applies("kc"):
                controls.kc_without_player(state, applies=True)


def plan(state: PageState) -> Study:
    settings, vary = state.settings, state.vary
    shared, functions = settings.values(), [settings.function]
    if vary.name != "kc":
        rival = {"algorithm": settings.algorithm}
        return Study.plan(shared, functions, [rival], state.runs, on_page=True, vary=vary)
    thresholds = vary.values or (*sweep(settings, state.runs), ADAPTIVE)
    return Study.plan(
        shared, functions, contenders([settings.algorithm], thresholds), state.runs, on_page=True
    )
