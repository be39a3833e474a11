"""Compare: any algorithms on any functions, live or from a stored study."""

import streamlit as st

from sipso.dashboard.layout import comparison, controls, studies
from sipso.dashboard.layout.contenders import shared_algorithm
from sipso.dashboard.layout.frame import notices, page
from sipso.dashboard.layout.rule_editor import rule_row
from sipso.runs.contenders import follows_kc
from sipso.runs.options import TYPED
from sipso.studies.plan import Study, contenders

with page("compare") as state:
    settings, functions, algorithms = state.settings, state.functions, state.algorithms
    comparison.choices(state)
    with controls.bar():
        controls.kc_without_player(state, applies=any(map(follows_kc, algorithms)))
        studies.runs_control(state)
        controls.seed(state, "First seed")
        controls.more(state, lambda: shared_algorithm(state, "algorithms"))
        comparison.study_upload()
    controls.own_inputs(state, TYPED in functions)
    messages = notices(rule_row(state))

    if state.study:
        comparison.show_stored(state)
    elif not functions or not algorithms:
        st.info("Choose at least one function and one algorithm.")
    else:
        rivals = contenders(algorithms, [settings.kc])
        study = Study.plan(state.values, functions, rivals, state.runs, on_page=True)
        for remark in study.unmoved(state.values):
            messages.caption(remark)
        study = studies.without_failed(study, messages)
        outcomes = studies.gather(study, messages)
        if len(outcomes) >= len(study.cells):
            comparison.show_live(state, study, outcomes)
        studies.go_on()
