"""Race: two or three swarms from the same seed and start, on one playhead."""

import streamlit as st

from sipso.dashboard.layout import controls, details, player
from sipso.dashboard.layout.contenders import Lineup, lane_controls, shared_algorithm
from sipso.dashboard.layout.downloads import downloads
from sipso.dashboard.layout.frame import page
from sipso.dashboard.layout.rule_editor import stage
from sipso.runs.algorithms import any_algorithm
from sipso.text import for_markdown

with page("race") as state:

    def framing_controls() -> None:
        with st.container(horizontal=True):
            controls.number(state, "seed", width=160)
            shared_algorithm(state, "lanes")
        about = "Zoom all lanes alike, so that their spreads can be compared."
        controls.bound(st.checkbox, "same_scale", state.same_scale, "Same scale", help=about)
        player.view_controls(state)

    with controls.bar(crowded=True):
        controls.function(state)
        controls.kc()
        if not state.present:
            lane_controls(state)
            controls.new_seed()
            controls.more(state, framing_controls)
        elif shared := Lineup.of(state.lanes, state.settings).common:  # their labels leave it out
            label = for_markdown(any_algorithm(shared["algorithm"]).label)
            st.markdown(f"**All {label}**", width="content")
    controls.own_inputs(state)
    with stage(state):
        if len({run.particles for run in state.spec.runs}) > 1:
            st.caption(
                "A lane with more particles spends more evaluations on each iteration. Explore "
                "and Compare keep them equal."
            )

    if not state.present:
        details.curves(state.spec)
        downloads(state.spec)
