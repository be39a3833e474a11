"""Race: two or three swarms from the same seed and start, on one playhead."""

import streamlit as st

from sipso.dashboard.layout import controls, details, player
from sipso.dashboard.layout.contenders import lane_controls
from sipso.dashboard.layout.downloads import downloads
from sipso.dashboard.layout.frame import notices, page

with page("race") as state:

    def framing_controls() -> None:
        about = "Zoom all lanes alike, so that their spreads can be compared."
        controls.bound(st.checkbox, "same_scale", state.same_scale, "Same scale", help=about)
        player.view_controls(state)

    with controls.bar():
        controls.function(state)
        controls.kc()
        if not state.present:
            lane_controls(state.settings, state.lanes)
            controls.seed(state)
            controls.more(state, framing_controls)
    controls.own_inputs(state)
    notices(state)

    player.show(state)

    if not state.present:
        details.curves(state.staging)
        downloads(state.staging)
