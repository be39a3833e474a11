"""What stands below the player."""

from collections.abc import Sequence

import streamlit as st

from sipso.dashboard.layout.frame import charts_hold, plot
from sipso.dashboard.layout.session import widget_changed
from sipso.dashboard.server import caches
from sipso.engine.descriptions import inertia_text, limit_and_walls, pulls_in_force
from sipso.problems.formula.parser import parse
from sipso.problems.formula.typeset import typeset
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.text import for_markdown
from sipso.views.figures.run import chart_figure
from sipso.views.figures.surface import landscape_figure
from sipso.views.player.spec import SceneSpec


def _runs_text(runs: Sequence[Settings]) -> str:
    # Late, as pandas is slow to load and the player does without it.
    from sipso.dashboard.layout.holdings import lanes_holds

    return f"{lanes_holds(runs).text}."


def curves(spec: SceneSpec) -> None:
    # Plotly is heavy, so a figure is made only once its fold is open.
    with (fold := st.expander("The whole run's curves", key="curves", on_change=widget_changed)):
        if not fold.open:
            return
        scene = caches.scene(spec)
        switches = tuple(at for at, _ in scene.runs[0].switch)
        charts_hold(spec.settings.function_label, _runs_text(scene.runs))
        columns = st.columns(2)
        for at, chart in enumerate(scene.charts):
            if not chart.below_lane:
                kc = int(scene.content["lanes"][0]["kc"][-1])
                with columns[at]:
                    plot(chart_figure(chart, scene.frames, kc, switches), f"chart{at}", chart.title)


def landscape(spec: SceneSpec) -> None:
    with (fold := st.expander("The landscape in 3-D", key="landscape", on_change=widget_changed)):
        if fold.open:
            scene = caches.scene(spec)
            plot(landscape_figure(scene), "surface", "The function's surface over the whole box")
            if scene.runs[0].size > 2:
                st.caption("A slice through the run's final best point.")


def _numbers_in_force(settings: Settings) -> str:
    if settings.method.has_pulls:
        return pulls_in_force(settings)
    numbers = {
        "inertia": inertia_text(settings),
        "c1": f"$c_1 = {settings.c1:g}$",
        "c2": f"$c_2 = {settings.c2:g}$",
    }
    read = ", ".join(text for name, text in numbers.items() if settings.applies(name))
    return f"Here {read}. " * bool(read) + limit_and_walls(settings) * settings.applies("walls")


def rules(settings: Settings) -> None:
    method = settings.method
    about = f"### {for_markdown(method.label)}\n{for_markdown(method.about)}"
    columns = method.description.columns(settings) or (about,)
    for column, rule in zip(st.columns(len(columns), gap="large"), columns):
        column.markdown(rule)
    entry = settings.entry
    text = f"{_numbers_in_force(settings)}\n### {for_markdown(settings.function_label)}\n"
    if own := settings.objective:
        box = OPTIONS["bounds"].write(settings.box)
        text += for_markdown(f"{own.about} Its box is {box if len(box) < 200 else 'its own'}.")
    else:
        latex = rf"f(\mathbf{{x}}) = {entry.latex}" if entry else typeset(parse(settings.formula))
        text += f"$$\n{latex}\n$$\n"
    if entry:
        text += f"{entry.about} The box is {entry.box_text}, and the goal {settings.own_goal:g}."
        text += "" if entry.paper_id else " This function is not one of the paper's."
    st.markdown(text)
