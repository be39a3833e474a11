"""The player on a page, and what it asks of the server."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import streamlit as st

from sipso.dashboard import work
from sipso.dashboard.controls import bound
from sipso.dashboard.link import Link, edit, stay
from sipso.dashboard.share import share_dialog
from sipso.dashboard.warming import busy_text
from sipso.errors import whole_number
from sipso.options import whole
from sipso.settings import Settings
from sipso.views.player.packing import pack, script, standalone, styles
from sipso.views.player.scene import Scene
from sipso.views.projection import DEFAULT_VIEW, PCA, View, read_view, write_view


@cache
def _component(_server: int) -> Any:
    return st.components.v2.component("sipso_player", css=styles(), js=script())


@dataclass(frozen=True)
class Framing:
    """How the link asks for a run to be shown."""

    view: View
    at: int | None

    @classmethod
    def of(cls, link: Link) -> "Framing":
        settings = link.settings
        view: View = DEFAULT_VIEW
        view = link.get("view", lambda text: read_view(text, settings.size), view, write_view)
        at = link.get(
            "at", lambda text: whole_number("at", whole("at", text), 0, settings.iterations), None
        )
        return cls(view, at)


def view_controls(view: View, dimensions: int) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, width=400):
        bound(
            st.selectbox, "projection", view == PCA, "Projection",
            lambda pca: {"view": PCA if pca else None}, options=(False, True),
            format_func=lambda pca: "Principal components" if pca else "Coordinates",
            help="Principal components are the two directions of widest spread in the run.",
        )  # fmt: skip
        pair = DEFAULT_VIEW if isinstance(view, str) else view
        for at, label in enumerate(("Across", "Up")):

            def moved(new: int, at: int = at) -> dict[str, Any]:
                other = pair[at] if new == pair[1 - at] else pair[1 - at]
                return {"view": write_view((other, new) if at else (new, other))}

            bound(
                st.selectbox, f"axis{at}", pair[at], label, moved, options=range(1, dimensions + 1),
                format_func="x{}".format, disabled=view == PCA, width=90,
            )  # fmt: skip


def _on_event() -> None:
    """The browser's word is checked like any other input, by the link's reader."""
    state = st.session_state
    stay()
    event = state["player"].get("event")
    if not isinstance(event, dict):
        return
    if event.get("type") == "inspect":
        state["inspected"] = event.get("particle")
    elif event.get("type") == "share":
        state["sharing"] = event.get("iteration")
    elif event.get("type") == "present":
        edit(present=bool(event.get("on")) or None)
    elif event.get("type") == "switch" and isinstance(at := event.get("iteration"), int):
        earlier = [f"{when}:{kc}" for when, kc in state["good"].switch if when < at]
        edit(switch=",".join([*earlier, f"{at}:{event.get('kc')}"]))


def show(
    link: Link,
    runs: tuple[Settings, ...],
    framing: Framing,
    messages: Any,
    same_scale: bool = True,
    **extras: Any,
) -> Scene:
    """`extras` go to the browser with the scene; web/player.js reads them."""
    state = st.session_state
    act = extras.pop("act", link.visit)
    if state.get("act") != act:
        state["act"], state["inspected"] = act, extras.get("inspect")
    particle = state["inspected"]
    with messages, st.spinner(busy_text(runs, "Flying the swarm…")):
        scene = work.scene(runs, framing.view, same_scale)
        if len(runs) == 1 and isinstance(particle, int) and 0 <= particle < runs[0].particles:
            extras["inspection"] = work.inspection(runs[0], framing.view, particle)
    actions = ["share", "inspect", *["present"] * (link.page != "lessons")]
    extras = {"act": act, "at": framing.at, "presenting": link.presenting} | extras
    extras["actions"] = actions + ["switch"] * (link.page == "playground")
    data = pack(scene.content | extras)
    _component(id(st.runtime.get_instance()))(key="player", data=data, on_event_change=_on_event)
    if isinstance(iteration := state.pop("sharing", None), int):
        share_dialog(link, iteration, lambda: standalone(scene))
    return scene


def download(label: str, name: str, content: Any, help: str | None = None) -> None:
    """`content` is a function, called only on a click."""
    st.download_button(label, content, name, on_click="ignore", help=help, key=f"download_{name}")


def download_run(scene: Scene) -> None:
    about = "One HTML file that plays with no server and no network."
    download("Download this run", "sipso-run.html", lambda: standalone(scene), about)
