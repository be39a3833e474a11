"""What stands below the player."""

import streamlit as st

from sipso.dashboard.layout.frame import plot
from sipso.dashboard.layout.rules import numbers_in_force, rule_columns
from sipso.dashboard.layout.session import pulse, stay
from sipso.dashboard.server import caches
from sipso.problems.formula.parser import parse
from sipso.problems.formula.typeset import typeset
from sipso.runs.settings import Settings
from sipso.views.figures.run import chart_figure
from sipso.views.figures.surface import landscape_figure
from sipso.views.player.staging import Staging


def curves(staging: Staging) -> None:
    # Plotly is heavy, so a figure is made only once its fold is open.
    with (fold := st.expander("The whole run's curves", key="curves", on_change=stay)):
        if not fold.open:
            return
        scene = caches.scene(staging, pulse)
        switches = tuple(at for at, _ in scene.runs[0].switch)
        columns = st.columns(2)
        for at, chart in enumerate(scene.charts):
            if not chart.below_lane:
                kc = int(scene.content["lanes"][0]["kc"][-1])
                with columns[at]:
                    plot(chart_figure(chart, scene.frames, kc, switches), f"chart{at}", chart.title)


def landscape(staging: Staging) -> None:
    with (fold := st.expander("The landscape in 3-D", key="landscape", on_change=stay)):
        if fold.open:
            scene = caches.scene(staging, pulse)
            plot(landscape_figure(scene), "surface", "The function's surface over the whole box")
            if scene.runs[0].size > 2:
                st.caption("A slice through the run's final best point.")


def rules(settings: Settings) -> None:
    columns = rule_columns(settings)
    for column, rule in zip(st.columns(len(columns), gap="large"), columns):
        column.markdown(rule)
    entry = settings.entry
    latex = rf"f(\mathbf{{x}}) = {entry.latex}" if entry else typeset(parse(settings.formula))
    text = numbers_in_force(settings)
    text += f"\n### {settings.function_label}\n$$\n{latex}\n$$\n"
    if entry:
        text += f"{entry.about} The box is {entry.box_text}, and the goal {settings.own_goal:g}."
        text += "" if entry.paper_id else " This function is not one of the paper's."
    st.markdown(text)
