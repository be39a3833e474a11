"""The parts of the Compare page."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sipso.dashboard.layout import studies
from sipso.dashboard.layout.contenders import contender_control
from sipso.dashboard.layout.controls import bound
from sipso.dashboard.layout.frame import charts_hold, complain, plot
from sipso.dashboard.layout.holdings import charts_of, live_holds
from sipso.dashboard.layout.session import edit, session, widget_changed
from sipso.dashboard.layout.state import MOST_CONTENDERS, PageState
from sipso.engine.algorithms import ALGORITHMS
from sipso.errors import InputError
from sipso.problems.catalog import BENCHMARKS
from sipso.runs.functions import function_names
from sipso.runs.options import OPTIONS, UPLOADED
from sipso.runs.settings import contender_label, function_label
from sipso.slices import checkpoint
from sipso.studies.anytime import with_outcomes, with_traces
from sipso.studies.centre import is_centred, shifted_twin
from sipso.studies.execute import Outcome
from sipso.studies.plan import Study
from sipso.studies.rows import MAX_BYTES, MAX_ROWS, read_runs
from sipso.studies.statistics import against, summarise, unit
from sipso.studies.traces import read_traces
from sipso.text import for_markdown
from sipso.views.figures.anytime import anytime, convergence, targets_text
from sipso.views.figures.study import final_values, time_to_target
from sipso.views.findings import frozen_note, too_easy
from sipso.views.holds import Holds, auto_choice
from sipso.views.ranking import ranking_table
from sipso.views.tables import criteria_table, tests_table

_UNCHECKED = (
    "A rule may do well here only because the optimum is at the centre. That is not checked"
)


def choices(state: PageState) -> None:
    """The functions and the contenders. The first function follows the user to other pages."""
    own, functions = (state.settings.function,), state.functions

    def chosen(new: list[str]) -> dict[str, str | None]:
        stays = (
            set(new).intersection(functions) - BENCHMARKS.keys()
        )  # a goal belongs to its function
        goal = {} if stays else {"goal": None}
        return {"functions": ",".join(new), "function": (new or own)[0], **goal}

    left, right = st.columns([1, 2])
    with left:
        bound(
            st.multiselect, "functions", list(functions), "Functions",
            chosen,
            options=function_names(), format_func=function_label, help=OPTIONS["function"].help,
        )  # fmt: skip
    with right:
        contender_control(state)


def _read_study(files: Sequence[bytes]) -> pd.DataFrame:
    """The newest runs.csv among the files, with the newest traces.csv if there is one."""
    kinds = {b"raw_y" in data[:2000].replace(b"\0", b"").lower(): data for data in files}
    if False not in kinds:
        raise InputError("this is a traces.csv. Add the study's runs.csv too")
    runs = read_runs(kinds[False])
    if runs["contender"].nunique() > MOST_CONTENDERS:
        raise InputError(f"a page compares at most {MOST_CONTENDERS} contenders")
    try:
        return with_traces(runs, read_traces(kinds[True], runs)) if True in kinds else runs
    except InputError as error:
        raise InputError(f"traces.csv: {error}") from None


def _read_upload() -> None:
    files = [file.getvalue() for file in st.session_state["runs_file"]]
    edit(study=None)
    try:
        session().stored = _read_study(files) if files else None
        edit(study=UPLOADED if files else None)
    except InputError as error:
        session().stored = error


def study_upload() -> None:
    with st.popover("Open a study"):
        about = (
            f"The runs.csv that `sipso study` wrote, of up to {MAX_ROWS:,} rows. For curves, add "
            "the traces.csv that `--traces` writes."
        )
        files = st.file_uploader(
            "A study's runs.csv, and its traces.csv if it has one", key="runs_file",
            on_change=_read_upload, help=about, accept_multiple_files=True,
            max_upload_size=MAX_BYTES // 10**6, width=360,
        )  # fmt: skip
        if files and isinstance(error := session().stored, InputError):
            complain(error)


def _curves_note(runs: pd.DataFrame) -> str:
    if "trace" not in runs:
        return "For curves, open its traces.csv with it."
    traced = int(runs["trace"].notna().sum())
    return f"The curves hold only the {traced:,} that traces.csv has." * (traced < len(runs))


def show_stored(state: PageState) -> None:
    """The uploaded study, in place of the live one."""
    runs = session().stored
    with st.container(horizontal=True, vertical_alignment="center"):
        if isinstance(runs, pd.DataFrame):
            st.info(f"These are your file's {len(runs):,} runs. {_curves_note(runs)}")
        else:
            st.warning("A study's file is not kept in a link or over a reload. Open it again.")
        st.button("Close the study", on_click=lambda: edit(study=None))
    if isinstance(runs, pd.DataFrame):
        _show(state, Holds(runs))


def show_live(state: PageState, study: Study, outcomes: list[Outcome]) -> None:
    """The ranking comes last where it needs shifted runs, so that nothing else waits for them."""
    runs, twin = studies.frame_of(study, outcomes), shifted_twin(study)
    holds = live_holds(study, with_outcomes(runs, outcomes))
    waiting = _show(state, holds, outcomes, ranks_later=bool(twin))
    studies.run_picker(state.page, study, outcomes)
    if not twin or not waiting:
        return
    place, reference = waiting
    with place:
        if studies.is_running():
            st.caption("The ranking follows. It needs these runs, and the same ones shifted.")
            return
        shifted = studies.gather_shifted(twin) if len(outcomes) == len(study) else None
        studies.show_table(ranking_table(runs, reference, shifted), holds)
        if shifted is None:
            st.caption(f"{_UNCHECKED}, as the shifted runs were cancelled.")


def _function_charts(
    runs: pd.DataFrame, summary: pd.DataFrame, outcomes: list[Outcome] | None
) -> None:
    """The row of charts for one function."""
    function = runs["function"].iloc[0]
    title, traced = function_label(function), _is_traced(runs)
    left, middle, *right = st.columns(2 + traced)
    with left:
        figure = final_values(runs, summary[summary["function"] == function])
        if outcomes:
            studies.dots(figure, f"finals_{function}", f"Final values on {title}", outcomes)
        else:
            plot(figure, f"finals_{function}", f"Final values on {title}")
        st.caption("Where each run ended." + " Click a dot to watch it." * bool(outcomes))
    with middle:
        if function not in BENCHMARKS and runs["goal"].isna().all():
            studies.ask_for_goal(function)
        elif (runs["steps_to_goal"] != 0).any():
            plot(time_to_target(runs), f"target_{function}", f"Time to the goal on {title}")
            st.caption("Time to the goal: the share of runs that have reached it.")
    for column in right:
        with column:
            plot(convergence(runs), f"bands_{function}", f"Convergence on {title}")
            st.caption("Convergence: medians, in bands that hold the middle half of the runs.")


def _is_traced(runs: pd.DataFrame) -> bool:
    return "trace" in runs and bool(runs["trace"].notna().any())


def _anytime(holds: Holds, is_live: bool) -> None:
    """The share of targets reached over all functions, and on each in a fold."""
    runs = holds.runs[holds.runs.groupby("function")["trace"].transform("count") > 0]
    functions = runs["function"].unique().tolist()
    sampled = (
        "A run is sampled at up to 61 iterations, so a curve may rise later than it should."
        if is_live
        else "A run is sampled after every iteration."
    )

    def chart(own: pd.DataFrame, key: str, title: str) -> None:
        charts_hold("", f"{replace(holds, runs=own).text}. {targets_text(own)} {sampled}")
        plot(anytime(own), key, f"Targets reached on {title}")

    st.subheader("At every budget")
    left, right = st.columns([2, 1], vertical_alignment="center")
    with left:
        whole = f"{len(functions)} functions" if functions[1:] else function_label(functions[0])
        chart(runs, "anytime", whole)
    right.caption(
        "The share of targets that the runs have reached after so many evaluations"
        f"{f', over the {whole}' * (len(functions) > 1)}. Higher is better.\n\n"
        f"{for_markdown(targets_text(runs))}\n\n{sampled}"
    )
    if len(functions) < 2:
        return
    fold = st.expander("Targets reached on each function", key="each", on_change=widget_changed)
    for start in range(0, len(functions) * bool(fold.open), 3):
        for column, function in zip(fold.columns(3), functions[start : start + 3]):
            with column:
                title = function_label(function)
                st.markdown(f"**{for_markdown(title)}**")
                chart(runs[runs["function"] == function], f"anytime_{function}", title)


def _show(
    state: PageState,
    holds: Holds,
    outcomes: list[Outcome] | None = None,
    ranks_later: bool = False,
) -> tuple[DeltaGenerator, str] | None:
    """Draw a study. A stored one has no outcomes, so its dots open no runs.

    With `ranks_later`, return the place for the ranking, if it has one, and its reference.
    """
    runs = studies.timed(holds.runs)
    summary = summarise(runs)
    names = summary["contender"].unique().tolist()
    shared = contender_label(runs["algorithm"].iloc[0], runs["kc"].iloc[0])
    by = "" if names[0].startswith(shared) else f", by {shared}"
    for function, own in runs.groupby("function", sort=False):
        checkpoint()
        title = function_label(str(function)) + ", shifted" * bool(own["shifted"].all()) + by
        st.subheader(for_markdown(title))
        if chosen := auto_choice(own):
            st.caption(f"On these seeds' networks, {chosen}.")
        for warning in too_easy(own):
            st.warning(warning)
        if outcomes and (frozen := frozen_note(own, [outcomes[at] for at in own.index])):
            st.warning(for_markdown(frozen))
        charts_of(holds.on(str(function)))
        _function_charts(own, summary, outcomes)
    if _is_traced(runs):
        _anytime(holds, bool(outcomes))
    studies.show_table(criteria_table(summary, unit(runs)), holds)
    if len(names) < 2:
        return None
    about = "The contender that each other is tested against."
    reference = next((name for name in names if name == state.reference), names[0])
    bound(st.selectbox, "reference", reference, "Reference", options=names, width=240, help=about)
    if state.reference not in (None, reference):
        st.caption(for_markdown(f"Your reference, {state.reference}, is no longer in the list."))
    place = st.container()
    if not ranks_later:
        with place:
            if len(names) > 2:
                studies.show_table(ranking_table(runs, reference), holds)
            has_rule = not runs["algorithm"].isin(ALGORITHMS).all()
            if has_rule and not outcomes and is_centred(runs).any():
                st.caption(f"{_UNCHECKED}, as this page cannot make a file's runs again, shifted.")
    studies.show_table(tests_table(against(runs, reference), reference), holds)
    return place, reference
