"""A study on a page: filling in as runs finish, and its tables and dots."""

import time
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any

import pandas as pd
import streamlit as st

from sipso.dashboard.layout.controls import bound
from sipso.dashboard.layout.downloads import download
from sipso.dashboard.layout.frame import complain, go_to, plot
from sipso.dashboard.layout.holdings import live_holds
from sipso.dashboard.layout.pages import PAGES
from sipso.dashboard.layout.session import Progress, edit, session, widget_changed
from sipso.dashboard.layout.state import MOST_SEEDS, PageState, params_for
from sipso.dashboard.server import caches
from sipso.dashboard.server.scheduler import SCHEDULER, SPARE
from sipso.dashboard.server.warming import busy_text
from sipso.errors import InputError
from sipso.networks.network import Network
from sipso.runs.options import TYPED
from sipso.runs.settings import Settings
from sipso.slices import checkpoint, cores
from sipso.studies.execute import Outcome, in_parallel, try_run
from sipso.studies.plan import Study
from sipso.studies.rows import (
    as_frame,
    as_line,
    as_row,
    columns_for,
    contender_names,
    header_line,
    planned_row,
)
from sipso.studies.statistics import in_one_unit
from sipso.text import for_csv, for_markdown
from sipso.views.findings import Finding, evaluations_note
from sipso.views.holds import Holds
from sipso.views.tables import Table

# New figures cost a slow browser seconds, so the page is drawn again only when it has much to add.
_SLICE, _GROWTH = 2.5, 2  # the least seconds of computing, and the least factor in runs
_GLIMPSE, _MAP_GROWTH = 0.3, 4  # the seconds before a map's first drawing, and its factor


def runs_control(state: PageState) -> None:
    about = f"Seeds for each setting, counting up from the first. From 2 to {MOST_SEEDS}."
    bound(
        st.number_input, "runs", state.runs, "Runs", min_value=2, max_value=MOST_SEEDS,
        help=about, width=100,
    )  # fmt: skip


def _progress() -> Progress:
    progress = session().study
    assert progress, "gather comes first"
    return progress


def _suspects(run: Settings) -> tuple[str, str]:
    return f"rule {run.algorithm}", f"function {run.function}"


def without_failed(study: Study, messages: Any) -> Study:
    """Less each rule or function that has failed in a run. With none left, the page ends here."""
    own = session()
    if own.failures[0] != study:
        own.failures = study, {}
    cells = tuple(cell for cell in study.cells if not own.failures[1].keys() & _suspects(cell))
    with messages:
        for failure in own.failures[1].values():
            complain(InputError(failure), "It is left out." * bool(cells))
    if not cells:
        st.stop()
    return replace(study, cells=cells)


def gather(study: Study, messages: Any, coarse: bool = False) -> list[Outcome]:
    """Work for a while, and return the runs to draw, in the study's order.

    With `coarse`, the first runs come soon, though some cells may have none.
    """
    progress = session().study
    if progress is None or progress.study != study:
        progress = session().study = Progress(study, list(study))
    planned, found = progress.planned, progress.found
    going_on, progress.going_on = progress.going_on, False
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
            if progress.drawn and not going_on:
                return progress.drawn  # a click is answered at once, from the figures that it met
            _work(progress, report, coarse)
        if len(found) == len(planned):
            place.empty()
    progress.drawn = [found[run] for run in planned if run in found]
    return progress.drawn


def _work(progress: Progress, report: Any, coarse: bool) -> None:
    study, planned = progress.study, progress.planned
    deadline = time.monotonic() + (_GLIMPSE if coarse and not progress.drawn else _SLICE)
    growth, least = (_MAP_GROWTH, 1) if coarse else (_GROWTH, len(study.cells))
    enough = max(growth * len(progress.drawn), least)
    if coarse and enough > 0.75 * len(planned):  # the last drawing would follow at once
        enough = len(planned)

    def wanted() -> Iterator[Settings]:
        for run in map(planned.__getitem__, study.coarse_first()) if coarse else planned:
            if time.monotonic() > deadline and len(progress.found) >= enough:
                return
            if run not in progress.found:
                yield run

    def keep(outcome: Outcome) -> None:
        if outcome.failure:
            session().failures[1][_suspects(outcome.settings)[outcome.in_function]] = (
                outcome.failure
            )
            widget_changed()
            st.rerun()
        progress.found[outcome.settings] = outcome

    _make(wanted(), keep, report)


def _make(runs: Iterator[Settings], keep: Callable[[Outcome], None], report: Any) -> None:
    reported = time.monotonic()
    submit = partial(SCHEDULER.start, priority=SPARE, visitor=session().name)
    outcomes = in_parallel(runs, submit, cores() + 1, partial(try_run, job=caches.outcome))
    with SCHEDULER.paused(), closing(outcomes):
        for outcome in outcomes:
            keep(outcome)
            if time.monotonic() - reported > 0.3:
                reported = time.monotonic()
                report()
    report()


def gather_shifted(twin: Study) -> pd.DataFrame | None:
    """Make the runs of the finished study's shifted twin, here and in one go, so that no figure is
    drawn again. None if they are cancelled. A rule that fails in them is left out, with a word."""
    progress, planned = _progress(), list(twin)
    found = progress.found
    failures = {
        run.algorithm: found[run].failure for run in planned if run in found and found[run].failure
    }

    def wanted() -> Iterator[Settings]:
        return (run for run in planned if run not in found and run.algorithm not in failures)

    def keep(outcome: Outcome) -> None:
        found[outcome.settings] = outcome
        if outcome.failure:
            failures[outcome.settings.algorithm] = outcome.failure

    place = st.empty()
    if any(wanted()):
        row = place.container(horizontal=True, vertical_alignment="center")
        meter = row.empty()

        def report() -> None:
            done = len(found) - len(progress.planned)
            text = f"{done:,} of {len(planned):,} runs with the optimum shifted, for the ranking"
            meter.progress(done / len(planned), "Cancelled at " * progress.cancelled + text)

        report()
        label = "Resume" if progress.cancelled else "Cancel"
        row.button(label, key="shifted_runs", on_click=progress.toggle)
        if progress.cancelled:
            return None
        _make(wanted(), keep, report)
        place.empty()
    for failure in failures.values():
        complain(InputError(failure), "That was with the optimum shifted, so it has no ratio.")
    kept = [run for run in planned if run.algorithm not in failures]
    cells = progress.study.cells
    names = {
        cell.changed(shifted=True): name for cell, name in zip(cells, names_of(progress.study))
    }
    named = dict(zip(planned, cycle(names[cell] for cell in twin.cells)))
    return as_frame((as_row(found[run]) for run in kept), [named[run] for run in kept])


def is_running() -> bool:
    """Whether the page will be drawn again, with more runs."""
    return _progress().running


def go_on() -> None:
    """The last call on a study's page."""
    if is_running():
        _progress().going_on = True
        st.rerun()


def show_findings(found: list[Finding], study: Study) -> None:
    more = min(5 * study.runs, MOST_SEEDS, study.most_page_runs)
    with st.container(key="findings", horizontal=True, border=True, gap="medium"):
        for finding in found:
            with st.container(gap=None):
                st.markdown(f"#### {for_markdown(finding.headline)}")
                st.caption(for_markdown(finding.detail))
        if more > study.runs:
            about = "More runs show smaller differences. Tests are paired, with Holm's correction."
            st.button(f"Take {more} runs each", on_click=lambda: edit(runs=more), help=about)


def ask_for_goal(function: str) -> None:
    what = "formula" if function == TYPED else "function"
    st.info(f"Give your {what} a goal to see how often and how soon it is reached.")


def names_of(study: Study) -> list[str]:
    """A contender's name for each cell."""
    return contender_names(list(map(planned_row, study.cells)))


def frame_of(study: Study, outcomes: list[Outcome]) -> pd.DataFrame:
    """Its index is the place in `outcomes`. The plan names them, so names hold as it fills in."""
    checkpoint()
    names = dict(zip(_progress().planned, cycle(names_of(study))))
    frame = as_frame(map(as_row, outcomes), [names[outcome.settings] for outcome in outcomes])
    checkpoint()
    return frame


def timed(runs: pd.DataFrame) -> pd.DataFrame:
    """With time in one unit, and a line that says so where the particles differ."""
    runs = in_one_unit(runs)
    if said := evaluations_note(runs):
        st.caption(said)
    return runs


def _run_words(settings: Settings) -> dict[str, str]:
    return params_for(settings.within_network())  # this seed's network may have fewer degrees


def dots(figure: dict[str, Any], key: str, alt: str, outcomes: list[Outcome]) -> None:
    """A figure whose dots open their runs in the Playground."""
    # A dot names its run by its place in the plan, which holds while the study fills in.
    planned = _progress().planned
    places = {run: at for at, run in enumerate(planned)}
    trace = figure["data"][0]
    trace["customdata"] = [places[outcomes[row].settings] for row in trace["customdata"]]
    chosen = plot(figure, key, alt, on_select="rerun", selection_mode="points")
    for point in chosen["selection"]["points"]:
        at = point.get("customdata")
        if point.get("curve_number") == 0 and isinstance(at, int) and 0 <= at < len(planned):
            st.switch_page(PAGES["playground"].script, query_params=_run_words(planned[at]))


def _pick(page: str, name: str, label: str, options: list[str], width: int) -> str:
    """A choice that lasts, but is no part of the address, as it changes no result."""
    saved, place = session().saved, f"{page}/{name}"
    word = saved.get(place, {}).get(name, "")
    word = word if word in options else options[0]

    def keep(new: str) -> dict[str, Any]:
        saved[place] = {name: new}
        return {}

    bound(st.selectbox, name, word, label, keep, options=options, width=width)
    return word


def _runs_file(study: Study, outcomes: list[Outcome], holds: Holds) -> str:
    """The runs as a runs.csv. Last columns name a formula, an upload, and a study cut short."""
    columns = columns_for(study.cells)
    uploaded = any(isinstance(cell.network, Network) for cell in study.cells)
    facts = {
        "formula": " ".join(holds.formula.split()),
        "network_file": holds.upload * uploaded,
        "partial": holds.partial,
    }
    facts = {name: for_csv(text).replace('"', '""') for name, text in facts.items() if text}

    def line(outcome: Outcome) -> str:
        run = outcome.settings
        lacks = {"formula": not run.is_typed, "network_file": not isinstance(run.network, Network)}
        more = ("," if lacks.get(name) else f',"{text}"' for name, text in facts.items())
        return as_line(as_row(outcome), columns)[:-1] + "".join(more) + "\n"

    return header_line([*columns, *facts]) + "".join(map(line, outcomes))


def run_picker(
    page: str, study: Study, outcomes: list[Outcome], only: tuple[str, str] | None = None
) -> None:
    """The same as a click on a dot, for the keyboard; and all runs as a file.

    `only` is the function and contender of the one cell to offer.
    """
    cells = {
        f"{cell.function_label}, {name}": cell
        for cell, name in zip(study.cells, names_of(study))
        if only in (None, (cell.function, name))
    }
    holds = live_holds(study, pd.DataFrame(index=range(len(outcomes))))
    with st.container(horizontal=True, vertical_alignment="bottom"):
        cell = cells[_pick(page, "picked_run", "Open a run", list(cells), 320)]
        seed = int(_pick(page, "picked_seed", "Its seed", list(map(str, study.seeds)), 110))
        go_to("playground", "Watch it →", _run_words(cell.changed(seed=seed)))
        label = f"{holds.partial or 'All runs'} as CSV"
        name = "runs-partial.csv" if holds.partial else "runs.csv"
        download(label, name, partial(_runs_file, study, outcomes, holds))


def show_table(table: Table, holds: Holds | None = None) -> None:
    checkpoint()
    table = table.holding(holds)
    st.subheader(for_markdown(table.title))
    st.caption(for_markdown(table.about))
    st.table(table.marked(for_markdown, "**{}**"), border="horizontal")
    with st.container(horizontal=True):
        download("CSV", f"{table.name}.csv", table.csv)
        download("LaTeX", f"{table.name}.tex", table.latex)
