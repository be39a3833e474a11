"""The Playground: one swarm, live."""

import streamlit as st

from sipso.dashboard import controls, details, player
from sipso.dashboard.frame import notices, page
from sipso.dashboard.link import edit

with page("playground") as link:
    settings, framing = link.settings, player.Framing.of(link)

    with controls.bar():
        controls.function(link)
        controls.kc(link)
        if not link.presenting:
            controls.algorithm(link)
            controls.seed(link)
            controls.more(link, lambda: player.view_controls(framing.view, settings.size))
            if settings.switch:
                st.button("Undo switches", on_click=lambda: edit(switch=None))
    controls.own_inputs(link)
    messages = notices(link)

    scene = player.show(link, (settings,), framing, messages)

    if not link.presenting:
        details.curves(scene)
        details.landscape(scene)
        details.rules(settings)
        details.downloads(scene)
