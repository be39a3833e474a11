"""A study on a page: filling in as runs finish, and its tables and dots."""

import time
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field
from typing import Any

import pandas as pd
import streamlit as st

from sipso.dashboard import turns, work
from sipso.dashboard.controls import bound
from sipso.dashboard.frame import PAGES, link_to, plot
from sipso.dashboard.link import Link, stay, words_for
from sipso.dashboard.player import download
from sipso.dashboard.warming import busy_text
from sipso.errors import whole_number
from sipso.options import whole
from sipso.settings import Settings
from sipso.studies.execute import Outcome
from sipso.studies.plan import Study
from sipso.studies.rows import COLUMNS, as_frame, as_line, as_row
from sipso.text import for_markdown
from sipso.views.tables import Table

MOST_SEEDS = 200
_SLICE = 2.5  # seconds of computing between two drawings of the page


@dataclass
class Progress:
    study: Study
    planned: list[Settings]
    found: dict[Settings, Outcome] = field(default_factory=dict)
    cancelled: bool = False

    @property
    def running(self) -> bool:
        return len(self.found) < len(self.planned) and not self.cancelled

    def toggle(self) -> None:
        stay()
        self.cancelled = not self.cancelled


def runs_control(link: Link, default: int) -> int:
    runs = link.get(
        "runs", lambda v: whole_number("runs", whole("runs", v), 2, MOST_SEEDS), default, str
    )
    about = f"Seeds for each setting, counting up from the first. From 2 to {MOST_SEEDS}."
    bound(
        st.number_input,
        "runs",
        runs,
        "Runs",
        min_value=2,
        max_value=MOST_SEEDS,
        help=about,
        width=100,
    )
    return runs


def gather(study: Study, messages: Any) -> list[Outcome]:
    """Work for a moment, and return the runs so far, in the study's order."""
    progress: Progress | None = st.session_state.get("study")
    if progress is None or progress.study != study:
        progress = st.session_state["study"] = Progress(study, list(study))
    planned, found = progress.planned, progress.found
    place = messages.empty()
    if len(found) < len(planned):
        row = place.container(horizontal=True, vertical_alignment="center")
        meter = row.empty()

        def report() -> None:
            text = f"{len(found):,} of {len(planned):,} runs"
            text = f"Cancelled at {text}" if progress.cancelled else busy_text(study.cells, text)
            meter.progress(len(found) / len(planned), text)

        report()
        row.button("Resume" if progress.cancelled else "Cancel", on_click=progress.toggle)
        if not progress.cancelled:
            _work(progress, report)
        if len(found) == len(planned):
            place.empty()
    turns.line_up()
    return [found[run] for run in planned if run in found]


def _work(progress: Progress, report: Any) -> None:
    reported = time.monotonic()
    deadline = reported + _SLICE * (1 + len(progress.found) / 1000)  # more runs take longer to draw

    def wanted() -> Iterator[Settings]:
        for run in progress.planned:
            if time.monotonic() > deadline:
                return
            if run not in progress.found:
                yield run

    with closing(work.outcomes(wanted())) as outcomes:
        for outcome in outcomes:
            progress.found[outcome.settings] = outcome
            if time.monotonic() - reported > 0.3:
                reported = time.monotonic()
                report()
    report()


def go_on() -> None:
    """The last call on a study's page."""
    if st.session_state["study"].running:
        st.rerun()


def frame_of(outcomes: list[Outcome]) -> pd.DataFrame:
    """Its index is the place in `outcomes`."""
    return as_frame(map(as_row, outcomes))


def _run_words(settings: Settings) -> dict[str, str]:
    return words_for(settings.within_network())  # this seed's network may have fewer degrees


def dots(figure: dict[str, Any], key: str, alt: str, outcomes: list[Outcome]) -> None:
    """A figure whose dots open their runs in the Playground."""
    # A dot names its run by its place in the plan, which holds while the study fills in.
    planned = st.session_state["study"].planned
    places = {run: at for at, run in enumerate(planned)}
    trace = figure["data"][0]
    trace["customdata"] = [places[outcomes[row].settings] for row in trace["customdata"]]
    chosen = plot(figure, key, alt, on_select="rerun", selection_mode="points")
    for point in chosen["selection"]["points"]:
        at = point.get("customdata")
        if point.get("curve_number") == 0 and isinstance(at, int) and 0 <= at < len(planned):
            st.switch_page(PAGES["playground"][1], query_params=_run_words(planned[at]))


def run_picker(study: Study, outcomes: list[Outcome]) -> None:
    """The same as a click on a dot, for the keyboard; and all runs as a file."""

    def name(at: int) -> str:
        return f"{study.cells[at].function_label}, {study.cells[at].label}"

    def as_file() -> str:
        return "".join(map(as_line, [COLUMNS, *map(as_row, outcomes)]))

    with st.container(horizontal=True, vertical_alignment="bottom"):
        cell = st.selectbox(
            "Open a run", range(len(study.cells)), format_func=name, width=320, on_change=stay
        )
        seed = st.selectbox("Its seed", study.seeds, width=110, on_change=stay)
        link_to("playground", "Watch it →", _run_words(study.cells[cell].changed(seed=seed)))
        download("All runs as CSV", "runs.csv", as_file)


def show_table(table: Table) -> None:
    st.subheader(table.title)
    st.caption(table.about)
    st.table(table.marked(for_markdown, "**{}**"), border="horizontal")
    with st.container(horizontal=True):
        download("CSV", f"{table.name}.csv", table.csv)
        download("LaTeX", f"{table.name}.tex", table.latex)
