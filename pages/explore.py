"""Explore kc: many runs at every threshold."""

import streamlit as st

from sipso.dashboard.layout import controls, studies
from sipso.dashboard.layout.frame import notices, page, plot
from sipso.dashboard.layout.session import pulse, stay
from sipso.engine.algorithms import ADAPTIVE
from sipso.engine.measures import BEST, DIVERSITY
from sipso.studies.paper.results import shipped
from sipso.studies.plan import Study, contenders, sweep
from sipso.studies.statistics import summarise
from sipso.views.figures.paper import kc_map
from sipso.views.figures.study import against_kc, kc_lines, outcome_bands
from sipso.views.findings import findings, too_easy

with page("explore") as state:
    settings = state.settings
    with controls.bar():
        controls.function(state)
        studies.runs_control(state)
        controls.seed(state, "First seed")
        controls.more(state)
    controls.own_inputs(state)
    messages = notices(state)

    fixed = sweep(settings, state.runs, pulse)
    rivals = contenders(["sipso"], [*fixed, ADAPTIVE])
    study = Study.plan(settings.values(), [settings.function], rivals, state.runs, on_page=True)
    outcomes = studies.gather(study, messages)

    if len(outcomes) >= len(study.cells):
        runs = studies.frame_of(outcomes)
        summary = summarise(runs)
        studies.show_findings(findings(runs[runs["kc"] != ADAPTIVE]), study)
        left, right = st.columns([1.15, 1])
        with left:
            st.subheader("Solution quality")
            st.caption("Click a dot to watch that very run in the Playground.")
            figure = against_kc(runs, summary, "median", 450)
            studies.dots(figure, "quality", "Each run's final value against kc", outcomes)
        with right:
            st.subheader("Success and speed")
            for warning in too_easy(runs):
                st.warning(warning)
            if settings.target is None:
                st.info("Give your formula a goal to see how often and how soon it is reached.")
            elif (runs["steps_to_goal"] != 0).any():
                st.caption(
                    f"A run succeeds when its best value reaches the goal, {settings.target:g}."
                )
                plot(
                    against_kc(runs, summary, "success", 190), "success", "Success rate against kc"
                )
                figure = against_kc(runs, summary, "steps", 245)
                studies.dots(figure, "steps", "Steps to the goal against kc", outcomes)

        st.subheader("How they get there")
        usual = list(
            dict.fromkeys(fixed[int(share * (len(fixed) - 1))] for share in (0, 0.31, 0.62, 1))
        )
        about = "Medians over the runs. A band holds the middle half."
        shown = st.pills(
            "Thresholds shown",
            fixed,
            selection_mode="multi",
            default=usual,
            help=about,
            on_change=stay,
        )
        lines = kc_lines(sorted(shown), (fixed[0], fixed[-1]))
        left, right = st.columns(2)
        with left:
            plot(
                outcome_bands(outcomes, BEST, "best value", lines, True),
                "best",
                "Convergence by kc",
            )
        with right:
            figure = outcome_bands(outcomes, DIVERSITY, "diversity σ", lines, False)
            plot(figure, "diversity", "Diversity by kc")
        studies.run_picker(study, outcomes)

        st.subheader("All eight functions against kc")
        st.caption(
            "The rank of each threshold's median final value, 1 for the best. From The Paper's "
            "stored results, at its protocol, so the settings above do not change it."
        )
        plot(kc_map(shipped()), "map", "The rank of each kc on each function")
    studies.go_on()
