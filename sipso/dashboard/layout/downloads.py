"""Buttons that give files. A file is made only on a click."""

from collections.abc import Callable

import streamlit as st

from sipso.dashboard.server.caches import exported
from sipso.networks.edge_list import edge_list
from sipso.views.player.staging import Staging
from sipso.views.tables import measures_csv, particles_csv


def download(
    label: str, name: str, content: Callable[[], str | bytes], help: str = "", place: str = "page"
) -> None:
    st.download_button(label, content, name, on_click="ignore", help=help, key=f"{place}_{name}")


def download_run(staging: Staging, place: str = "page") -> None:
    about = "One HTML file that plays with no server and no network."
    download("Download this run", "sipso-run.html", lambda: exported(staging, False), about, place)
    if staging.follows_kc:
        about = "One HTML file under 12 MB, with a kc slider that needs no server."
        download(
            "Download every kc", "sipso-kc.html", lambda: exported(staging, True), about, place
        )


def downloads(staging: Staging) -> None:
    settings = staging.settings
    with st.container(horizontal=True):
        download_run(staging)
        if not staging.lanes:
            about = (
                "The best value, mean fitness, kc, F(k), and diversity by role, at every iteration."
            )
            download("Measures as CSV", "measures.csv", lambda: measures_csv(settings), about)
            about = "Each particle's name, degree and position at the end."
            download("Particles as CSV", "particles.csv", lambda: particles_csv(settings), about)
        if len((network := settings.make_network()).edges):
            about = "Its links as CSV, which More → Your own network reads back."
            download("Network as edge list", "network.csv", lambda: edge_list(network), about)
