"""Explore: many runs at each value of one setting or two. The first is kc, or another if chosen."""

import streamlit as st

from sipso.dashboard.layout import controls, exploring, studies, sweeps
from sipso.dashboard.layout.frame import charts_hold, notices, page, plot
from sipso.dashboard.layout.rule_editor import rule_row
from sipso.runs.algorithms import known_algorithms
from sipso.studies.paper.results import shipped
from sipso.views.figures.paper import kc_map

with page("explore") as state:
    with controls.bar():
        if not state.varies("function"):
            controls.function(state)
        sweeps.setting_controls(state)
        if state.varies("kc") and not state.settings.method.is_built_in:
            controls.algorithm(
                state, [one.name for one in known_algorithms().values() if one.has_kc]
            )
        studies.runs_control(state)
        controls.seed(state, "First seed")
        controls.more(state)
    sweeps.value_controls(state)
    controls.own_inputs(state)
    messages = notices(rule_row(state))

    study = studies.without_failed(sweeps.plan(state), messages)
    is_map = state.against is not None
    outcomes = studies.gather(study, messages, coarse=is_map)

    if len(outcomes) >= (1 if is_map else len(study.cells)):
        shown = exploring.Explored(state, study, outcomes)
        views = {
            "share": exploring.show_shares,
            "budget": exploring.show_budgets,
            "table": exploring.show_table,
        }
        views.get(state.show, exploring.show_map if is_map else exploring.show_runs)(shown)
        studies.run_picker(state.page, study, outcomes, exploring.opened_cell(shown))
        if state.show not in views and state.varies("kc") and not is_map:
            charts_hold()
            st.subheader("All eight functions against kc")
            st.caption(
                "The rank of each threshold's median final value, 1 for the best. From The Paper's "
                "stored results, at its protocol, so the settings above do not change it."
            )
            plot(kc_map(shipped()), "map", "The rank of each kc on each function")
    studies.go_on()
