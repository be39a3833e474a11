"""Buttons that give files. A file is made only on a click."""

from collections.abc import Callable, Hashable
from functools import partial

import streamlit as st

from sipso.dashboard.layout.session import session
from sipso.dashboard.server.caches import exported, key_of
from sipso.dashboard.server.scheduler import SCHEDULER, SLOW
from sipso.networks.edge_list import edge_list
from sipso.views.player.spec import SceneSpec
from sipso.views.tables import measures_csv, particles_csv


def download(
    label: str,
    name: str,
    content: Callable[[], str | bytes],
    help: str = "",
    place: str = "page",
    key: Hashable = None,
) -> None:
    """A whole class may click at once, so equal files have a `key`, and are made once."""
    visitor = session().name

    def made() -> str | bytes:
        with SCHEDULER.shared(key or content, content, SLOW, visitor) as result:
            return result.result()

    st.download_button(label, made, name, on_click="ignore", help=help, key=f"{place}_{name}")


def download_run(spec: SceneSpec, place: str = "page") -> None:
    def offer(label: str, name: str, every_kc: bool, about: str) -> None:
        content = partial(exported, spec, every_kc)
        download(label, name, content, about, place, key_of(spec, every_kc))

    about = "One HTML file that plays with no server and no network."
    offer("Download this run", "sipso-run.html", False, about)
    if spec.follows_kc:
        about = "One HTML file under 12 MB, with a kc slider that needs no server."
        offer("Download every kc", "sipso-kc.html", True, about)


def downloads(spec: SceneSpec) -> None:
    settings = spec.settings
    with st.container(horizontal=True):
        download_run(spec)
        if not spec.lanes:
            about = (
                "The best value, mean fitness, kc, F(k), and diversity by role, at every iteration."
            )
            download("Measures as CSV", "measures.csv", lambda: measures_csv(settings), about)
            about = "Each particle's name, degree and position at the end."
            download("Particles as CSV", "particles.csv", lambda: particles_csv(settings), about)
        if len((network := settings.make_network()).edges):
            about = "Its links as CSV, which More → Your own network reads back."
            download("Network as edge list", "network.csv", lambda: edge_list(network), about)
