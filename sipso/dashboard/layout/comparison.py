"""The parts of the Compare page."""

import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from sipso.dashboard.layout import studies
from sipso.dashboard.layout.contenders import contender_control
from sipso.dashboard.layout.controls import bound
from sipso.dashboard.layout.frame import complain, plot
from sipso.dashboard.layout.holdings import live_holds
from sipso.dashboard.layout.session import edit, session
from sipso.dashboard.layout.state import MOST_CONTENDERS, PageState
from sipso.engine.algorithms import ALGORITHMS
from sipso.engine.measures import BEST
from sipso.errors import InputError
from sipso.runs.functions import function_names
from sipso.runs.options import OPTIONS, TYPED, UPLOADED
from sipso.runs.settings import contender_label, function_label
from sipso.slices import checkpoint
from sipso.studies.centre import is_centred, shifted_twin
from sipso.studies.execute import Outcome
from sipso.studies.plan import Study
from sipso.studies.rows import MAX_BYTES, MAX_ROWS, read_runs
from sipso.studies.statistics import against, summarise, unit
from sipso.text import for_markdown
from sipso.views.figures.study import final_values, outcome_bands, time_to_target
from sipso.views.findings import frozen_note, too_easy
from sipso.views.holds import Holds
from sipso.views.palette import lines_for
from sipso.views.ranking import ranking_table
from sipso.views.tables import criteria_table, tests_table

_UNCHECKED = (
    "A rule may do well here only because the optimum is at the centre. That is not checked"
)


def choices(state: PageState) -> None:
    """The functions and the contenders. The first function follows the user to other pages."""
    own, functions = (state.settings.function,), state.functions

    def chosen(new: list[str]) -> dict[str, str | None]:
        stays = TYPED in new and TYPED in functions  # a goal belongs to its function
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


def _read_upload() -> None:
    file = st.session_state["runs_file"]
    edit(study=None)
    try:
        runs = read_runs(file.getvalue()) if file else None
        if runs is not None and runs["contender"].nunique() > MOST_CONTENDERS:
            raise InputError(f"a page compares at most {MOST_CONTENDERS} contenders")
        session().stored = runs
        edit(study=UPLOADED if file else None)
    except InputError as error:
        session().stored = error


def study_upload() -> None:
    with st.popover("Open a study"):
        about = f"The runs.csv that `sipso study` wrote, of up to {MAX_ROWS:,} rows."
        file = st.file_uploader(
            "A study's runs.csv", key="runs_file", on_change=_read_upload, help=about,
            max_upload_size=MAX_BYTES // 10**6, width=360,
        )  # fmt: skip
        if file and isinstance(error := session().stored, InputError):
            complain(error)


def show_stored(state: PageState) -> None:
    """The uploaded study, in place of the live one."""
    runs = session().stored
    with st.container(horizontal=True, vertical_alignment="center"):
        if isinstance(runs, pd.DataFrame):
            st.info(f"These are your file's {len(runs):,} runs.")
        else:
            st.warning("A study's file is not kept in a link or over a reload. Open it again.")
        st.button("Close the study", on_click=lambda: edit(study=None))
    if isinstance(runs, pd.DataFrame):
        _show(state, Holds(runs))


def show_live(state: PageState, study: Study, outcomes: list[Outcome]) -> None:
    """The ranking comes last where it needs shifted runs, so that nothing else waits for them."""
    runs, twin = studies.frame_of(study, outcomes), shifted_twin(study)
    waiting = _show(state, live_holds(study, runs), outcomes, ranks_later=bool(twin))
    studies.run_picker(state.page, study, outcomes)
    if not twin or not waiting:
        return
    place, reference = waiting
    with place:
        if studies.is_running():
            st.caption("The ranking follows. It needs these runs, and the same ones shifted.")
            return
        shifted = studies.gather_shifted(twin) if len(outcomes) == len(study) else None
        studies.show_table(ranking_table(runs, reference, shifted), live_holds(study, runs))
        if shifted is None:
            st.caption(f"{_UNCHECKED}, as the shifted runs were cancelled.")


def _show(
    state: PageState,
    holds: Holds,
    outcomes: list[Outcome] | None = None,
    ranks_later: bool = False,
) -> tuple[DeltaGenerator, str] | None:
    """Draw a study. A stored one has no outcomes, so no curves.

    With `ranks_later`, return the place for the ranking, if it has one, and its reference.
    """
    runs = studies.timed(holds.runs)
    summary = summarise(runs)
    names = summary["contender"].unique().tolist()
    shared = contender_label(runs["algorithm"].iloc[0], runs["kc"].iloc[0])
    by = "" if names[0].startswith(shared) else f", by {shared}"
    for function, own in runs.groupby("function", sort=False):
        checkpoint()
        title = function_label(str(function))
        st.subheader(title + ", shifted" * bool(own["shifted"].all()) + by)
        for warning in too_easy(own):
            st.warning(warning)
        if outcomes and (frozen := frozen_note(own, [outcomes[at] for at in own.index])):
            st.warning(for_markdown(frozen))
        left, middle, right = st.columns(3) if outcomes else (*st.columns(2), None)
        with left:
            figure = final_values(own, summary[summary["function"] == function])
            if outcomes:
                studies.dots(figure, f"finals_{function}", f"Final values on {title}", outcomes)
            else:
                plot(figure, f"finals_{function}", f"Final values on {title}")
            st.caption("Where each run ended." + " Click a dot to watch it." * bool(outcomes))
        with middle:
            if function == TYPED and own["goal"].isna().all():
                st.info("Give your formula a goal to see how often and how soon it is reached.")
            elif (own["steps_to_goal"] != 0).any():
                plot(time_to_target(own), f"target_{function}", f"Time to target on {title}")
                st.caption("Time to target: the share of runs that have reached the goal.")
        if right and outcomes:
            with right:
                lines = dict(zip(names, lines_for(names)))
                figure = outcome_bands(own, outcomes, BEST, "best value", lines, True)
                plot(figure, f"bands_{function}", f"Convergence on {title}")
                st.caption("Convergence: medians, in bands that hold the middle half of the runs.")
    studies.show_table(criteria_table(summary, unit(runs)), holds)
    if len(names) < 2:
        return None
    about = "The contender that each other is tested against."
    reference = next((name for name in names if name == state.reference), names[0])
    bound(st.selectbox, "reference", reference, "Reference", options=names, width=240, help=about)
    if state.reference not in (None, reference):
        st.caption(for_markdown(f"Your reference, {state.reference}, is no longer in the list."))
    place = st.container()
    if not ranks_later and not runs["algorithm"].isin(ALGORITHMS).all():
        with place:
            if len(names) > 2:
                studies.show_table(ranking_table(runs, reference), holds)
            if not outcomes and is_centred(runs).any():
                st.caption(f"{_UNCHECKED}, as this page cannot make a file's runs again, shifted.")
    studies.show_table(tests_table(against(runs, reference), reference), holds)
    return place, reference
