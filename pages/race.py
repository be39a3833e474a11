"""Race: two or three swarms from the same seed and start, on one playhead."""

import streamlit as st

from sipso.dashboard import controls, details, player
from sipso.dashboard.frame import notices, page
from sipso.dashboard.lanes import lane_controls
from sipso.options import flag
from sipso.settings import RACE, race_runs, read_lanes

with page("race") as link:
    settings, framing = link.settings, player.Framing.of(link)
    lanes = link.get("lanes", read_lanes, read_lanes(RACE), ",".join)
    same_scale = link.get(
        "same_scale", lambda v: flag("same_scale", v), True, lambda v: str(v).lower()
    )

    def framing_controls() -> None:
        about = "Zoom all lanes alike, so that their spreads can be compared."
        controls.bound(st.checkbox, "same_scale", same_scale, "Same scale", help=about)
        player.view_controls(framing.view, settings.size)

    with controls.bar():
        controls.function(link)
        controls.kc(link, adaptive=False, applies="sipso" in lanes)
        if not link.presenting:
            lane_controls(settings, lanes)
            controls.seed(link)
            controls.more(link, framing_controls)
    controls.own_inputs(link)
    messages = notices(link)

    scene = player.show(link, race_runs(settings, lanes), framing, messages, same_scale)

    if not link.presenting:
        details.curves(scene)
        details.downloads(scene)
