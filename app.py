"""The Playground: one swarm, live. Imported, it is the whole dashboard with the player's routes."""

import streamlit as st

from sipso.dashboard.layout import controls, details, player
from sipso.dashboard.layout.downloads import downloads
from sipso.dashboard.layout.frame import page
from sipso.dashboard.layout.rule_editor import stage
from sipso.dashboard.layout.session import edit
from sipso.dashboard.server.routes import MIDDLEWARE, routes
from sipso.dashboard.server.start import lifespan

if __name__ != "__main__":
    # `streamlit run` looks for this.
    app = st.App(__file__, routes=routes(), middleware=MIDDLEWARE, lifespan=lifespan)
else:
    with page("playground") as state:

        def folded_controls() -> None:
            controls.number(state, "seed", width=160)
            player.view_controls(state)

        with controls.bar():
            controls.function(state)
            controls.kc()
            if not state.present:
                controls.algorithm(state)
                controls.new_seed()
                controls.more(state, folded_controls)
                if state.settings.switch:
                    st.button("Undo switches", on_click=lambda: edit(switch=None))
        controls.own_inputs(state)
        stage(state)

        if not state.present:
            details.curves(state.spec)
            details.landscape(state.spec)
            details.rules(state.settings)
            downloads(state.spec)
