"""Compare: any algorithms on any functions, live or from a stored study."""

import streamlit as st

from sipso.dashboard import comparison, controls, studies
from sipso.dashboard.frame import notices, page
from sipso.options import TYPED
from sipso.settings import read_contender
from sipso.studies.plan import Study

with page("compare") as link:
    settings = link.settings
    functions, algorithms = comparison.choices(link)
    with controls.bar():
        controls.kc(link, adaptive=False, applies="sipso" in algorithms)
        controls.switch(link, "shifted", disabled=functions == (TYPED,))
        seeds = studies.runs_control(link, 20)
        controls.seed(link, "First seed")
        controls.more(link, shift=False, typed=TYPED in functions)
        stored = comparison.stored_study()
    controls.own_inputs(link, TYPED in functions)
    messages = notices(link)

    if stored is not None:
        comparison.show(stored)
    elif not functions or not algorithms:
        st.info("Choose at least one function and one algorithm.")
    else:
        rivals = [
            (c["algorithm"], c.get("kc", settings.kc)) for c in map(read_contender, algorithms)
        ]
        study = Study.plan(link.values, functions, rivals, seeds, on_page=True)
        outcomes = studies.gather(study, messages)
        if len(outcomes) >= len(study.cells):
            comparison.show(studies.frame_of(outcomes), outcomes)
            studies.run_picker(study, outcomes)
        studies.go_on()
