"""Explore: many runs at each value of one setting, which is kc unless another is chosen."""

from functools import partial

import streamlit as st

from sipso.dashboard.layout import controls, studies, sweeps
from sipso.dashboard.layout.frame import notices, page, plot
from sipso.dashboard.layout.rule_editor import rule_row
from sipso.engine.algorithms import ADAPTIVE
from sipso.engine.measures import BEST, DIVERSITY
from sipso.runs.algorithms import known_algorithms
from sipso.runs.labels import setting_text, traits, value_text
from sipso.slices import checkpoint
from sipso.studies.paper.results import shipped
from sipso.studies.statistics import summarise
from sipso.studies.sweep import EVERY_KC
from sipso.views.figures.paper import kc_map
from sipso.views.figures.study import against_setting, kc_lines, outcome_bands
from sipso.views.findings import findings, too_easy
from sipso.views.palette import lines_for

with page("explore") as state:
    settings, name = state.settings, state.vary.name
    title = setting_text(name)
    with controls.bar():
        controls.function(state)
        sweeps.setting_control(state)
        if name == "kc" and not settings.method.is_built_in:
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
    outcomes = studies.gather(study, messages)

    if len(outcomes) >= len(study.cells):
        values = {
            contender: value_text(name, traits(cell)[name])
            for contender, cell in zip(studies.names_of(study), study.cells)
            if name != "kc" or cell.kc != ADAPTIVE
        }
        runs = studies.timed(studies.frame_of(study, outcomes))
        summary = summarise(runs)
        checkpoint()
        studies.show_findings(
            findings(runs[runs["contender"].isin(list(values))], name, values), study
        )
        against = partial(against_setting, runs, summary, name=name, values=values)
        left, right = st.columns([1.15, 1])
        with left:
            st.subheader("Solution quality")
            st.caption("Click a dot to watch that very run in the Playground.")
            figure = against("median", 450)
            studies.dots(figure, "quality", f"Each run's final value against {title}", outcomes)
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
                plot(against("success", 190), "success", f"Success rate against {title}")
                figure = against("steps", 245)
                studies.dots(figure, "steps", f"Steps to the goal against {title}", outcomes)

        st.subheader("How they get there")
        tried = list(values)
        usual = [tried[int(share * (len(tried) - 1))] for share in (0, 0.31, 0.62, 1)]
        by_word = {text: contender for contender, text in values.items()}
        shown = [
            by_word[word]
            for word in dict.fromkeys((state.shown or "").split(","))
            if word in by_word
        ]
        if not shown and state.shown != "":
            shown = tried if len(tried) <= 5 else list(dict.fromkeys(usual))
        controls.bound(
            st.pills, "shown", shown, "Thresholds shown" if name == "kc" else "Values shown",
            lambda new: {"shown": ",".join(values[one] for one in new)},
            options=tried, format_func=values.__getitem__, selection_mode="multi",
            help="Medians over the runs. A band holds the middle half.",
        )  # fmt: skip
        shown = sorted(shown, key=tried.index)
        lines = dict(zip(shown, lines_for(shown)))
        if state.vary == EVERY_KC:
            ends = int(values[tried[0]]), int(values[tried[-1]])
            lines = dict(zip(shown, kc_lines([int(values[one]) for one in shown], ends).values()))
        left, right = st.columns(2)
        with left:
            plot(
                outcome_bands(runs, outcomes, BEST, "best value", lines, True),
                "best",
                f"Convergence by {title}",
            )
        with right:
            figure = outcome_bands(runs, outcomes, DIVERSITY, "diversity σ", lines, False)
            plot(figure, "diversity", f"Diversity by {title}")
        studies.run_picker(state.page, study, outcomes)

    if len(outcomes) >= len(study.cells) and name == "kc":
        st.subheader("All eight functions against kc")
        st.caption(
            "The rank of each threshold's median final value, 1 for the best. From The Paper's "
            "stored results, at its protocol, so the settings above do not change it."
        )
        plot(kc_map(shipped()), "map", "The rank of each kc on each function")
    studies.go_on()
