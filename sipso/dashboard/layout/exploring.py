"""Explore's views of one study: its runs, a map, the share of link ends, the budgets, a table."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from sipso.dashboard.layout import controls, studies
from sipso.dashboard.layout.frame import plot
from sipso.dashboard.layout.holdings import charts_of, live_holds
from sipso.dashboard.layout.session import edit, widget_changed
from sipso.dashboard.layout.state import MEASURES, PageState
from sipso.engine.algorithms import ADAPTIVE, AUTO
from sipso.engine.measures import BEST as BEST_VALUE
from sipso.engine.measures import DIVERSITY
from sipso.runs.labels import setting_text
from sipso.runs.options import OPTIONS
from sipso.studies.execute import Outcome
from sipso.studies.plan import Study
from sipso.studies.rows import as_frame, planned_row
from sipso.studies.statistics import unit
from sipso.studies.sweep import EVERY_KC
from sipso.text import for_markdown
from sipso.views.budgets import budget_cells, budget_finding
from sipso.views.exploration import BEST, CRITERIA, Exploration, layout
from sipso.views.figures import maps
from sipso.views.figures.parts import Figure
from sipso.views.figures.study import against_setting, kc_lines, outcome_bands
from sipso.views.findings import too_easy
from sipso.views.holds import auto_choice
from sipso.views.palette import BEST as BEST_COLOR
from sipso.views.palette import lines_for, translucent

_LEVEL = "Level means that the runs show no clear difference from the best."
_OURS = "This view is not the paper's."


@dataclass(frozen=True)
class Explored:
    """A study on the page, with the runs that it has so far."""

    state: PageState
    study: Study
    outcomes: list[Outcome]

    @cached_property
    def found(self) -> Exploration:
        varied = [sweep.name for sweep in self.state.sweeps]
        places = layout(as_frame(map(planned_row, self.study.cells)), varied)
        runs = studies.timed(studies.frame_of(self.study, self.outcomes))
        charts_of(live_holds(self.study, runs))
        return Exploration(runs, places, varied)

    @cached_property
    def cells(self) -> pd.DataFrame:
        """Those that are compared, each with a `name` like "kc = 5, inertia = 0.4", and a `word`
        for the address."""
        cells = self.found.cells[self.found.cells["compared"]].reset_index(drop=True)
        own = f"{setting_text(self.found.across)} = " + cells["column"]
        name = (own + ", " + cells["row"]).str.removesuffix(", ")
        return cells.assign(name=name, word=cells["column"] + "," + cells["row"].map(_value))

    @property
    def shares(self) -> dict[tuple[str, str], float]:
        """The hubs' share of the link ends in each cell with a fixed kc, as a mean over seeds."""

        def share(cell: Any) -> float:
            runs = (replace(cell, seed=seed) for seed in self.study.seeds)
            return float(np.mean([run.make_network().hub_share(run.resolved().kc) for run in runs]))

        return {
            (cell.function, name): np.nan if cell.kc == ADAPTIVE else share(cell)
            for cell, name in zip(self.study.cells, studies.names_of(self.study))
        }

    def show_findings(self) -> None:
        if found := self.found.findings():
            studies.show_findings(found, self.study)

    def against(self, row: str, what: str, height: int) -> Figure:
        """One row's runs against its setting."""
        found, cells = self.found, self.found.cells[self.found.cells["row"] == row]
        runs = found.runs[found.runs["function"] == cells["function"].iloc[0]]
        runs = runs[runs["contender"].isin(cells["contender"])]
        return against_setting(runs, cells, what, height, found.across, found.values(row))


def show_runs(shown: Explored) -> None:
    found, outcomes, target = shown.found, shown.outcomes, shown.state.settings.target
    row, title = found.rows[0], setting_text(found.across)
    shown.show_findings()
    left, right = st.columns([1.15, 1])
    with left:
        st.subheader("Solution quality")
        st.caption("Click a dot to watch that very run in the Playground.")
        figure = shown.against(row, "median", 450)
        studies.dots(figure, "quality", f"Each run's final value against {title}", outcomes)
    with right:
        st.subheader("Success and speed")
        for warning in too_easy(found.runs):
            st.warning(warning)
        if target is None:
            studies.ask_for_goal(shown.state.settings.function)
        elif (found.runs["steps_to_goal"] != 0).any():
            st.caption(
                f"Success is reaching the goal, {target:g}. A median counts failures as slow."
            )
            plot(shown.against(row, "success", 190), "success", f"Success rate against {title}")
            figure = shown.against(row, "steps", 245)
            studies.dots(figure, "steps", f"Steps to the goal against {title}", outcomes)
    _show_curves(shown, found.values(row))


def _show_curves(shown: Explored, values: dict[str, str]) -> None:
    state, runs, name = shown.state, shown.found.runs, shown.found.across
    st.subheader("How they get there")
    tried, by_word = list(values), {text: contender for contender, text in values.items()}
    chosen = [by_word[w] for w in dict.fromkeys((state.shown or "").split(",")) if w in by_word]
    if not chosen and state.shown != "":
        usual = [tried[int(share * (len(tried) - 1))] for share in (0, 0.31, 0.62, 1)]
        best = shown.cells["contender"][shown.cells["median_mark"] == BEST].iloc[:1]
        chosen = tried if len(tried) <= 5 else list(dict.fromkeys([*usual, *best]))
    controls.bound(
        st.pills, "shown", chosen, "Thresholds shown" if name == "kc" else "Values shown",
        lambda new: {"shown": ",".join(values[one] for one in new)},
        options=tried, format_func=values.__getitem__, selection_mode="multi",
        help="Medians over the runs. A band holds the middle half.",
    )  # fmt: skip
    chosen = sorted(chosen, key=tried.index)
    lines = dict(zip(chosen, lines_for(chosen)))
    if state.vary == EVERY_KC:
        ends = int(values[tried[0]]), int(values[tried[-1]])
        lines = dict(zip(chosen, kc_lines([int(values[one]) for one in chosen], ends).values()))
    left, right = st.columns(2)
    with left:
        figure = outcome_bands(runs, shown.outcomes, BEST_VALUE, "best value", lines, True)
        plot(figure, "best", f"Convergence by {setting_text(name)}")
    with right:
        figure = outcome_bands(runs, shown.outcomes, DIVERSITY, "diversity σ", lines, False)
        plot(figure, "diversity", f"Diversity by {setting_text(name)}")


def _scale(shown: Explored, cells: pd.DataFrame, label: str) -> maps.Scale:
    """Let the user choose a criterion. Without a goal there are only the final values."""
    runs, state = shown.found.runs, shown.state
    criterion = "median"
    if cells["success"].notna().any():
        criterion = MEASURES[state.measure]
        controls.bound(
            st.pills, "measure", state.measure, label, options=list(MEASURES), required=True,
            format_func=lambda word: CRITERIA[MEASURES[word]].capitalize(),
            label_visibility="collapsed",
        )  # fmt: skip
    for warning in too_easy(runs):
        st.warning(warning)
    if criterion != "median":
        return (
            maps.success_scale(cells)
            if criterion == "success"
            else maps.time_scale(cells, unit(runs))
        )
    apart = {"function", "dimensions"} & {*shown.found.varied} - {shown.found.across}
    return maps.value_scale(cells, runs["maximize"].all(), "in its row" * bool(apart))


def _value(row: str) -> str:
    return row.rpartition(" = ")[2]


def show_map(shown: Explored) -> None:
    found, cells = shown.found, shown.cells.assign(row=shown.cells["row"].map(_value))
    words = dict(zip(cells["name"], cells["word"]))
    opened = next((at for at, word in enumerate(words.values()) if word == shown.state.cell), None)
    scale = _scale(shown, cells, "Colour by")
    (other,) = set(found.varied) - {found.across}
    columns = OPTIONS[found.across].label, found.columns
    rows = (
        OPTIONS[other].label * (other not in ("function", "network")),
        list(map(_value, found.rows)),
    )

    def clicked() -> None:
        widget_changed()
        for point in st.session_state["cells"]["selection"]["points"]:
            if isinstance(name := point.get("customdata"), str) and name in words:
                edit(cell=words[name])

    figure = maps.cell_map(cells, scale, list(words), columns, rows, opened)
    alt = f"The {scale.title} by {' and '.join(map(setting_text, found.varied))}"
    plot(figure, "cells", alt, on_select=clicked, selection_mode="points")
    gaps = len(found.places) < len(found.rows) * len(found.columns) and found.across == "kc"
    empty = " An empty cell would repeat a swarm of its row." * gaps
    auto = f" On these seeds' networks, {chosen}." if (chosen := auto_choice(found.runs)) else ""
    st.caption(f"Darker is better. {_LEVEL}{empty}{auto} Click a cell to see its runs. {_OURS}")
    controls.bound(
        st.selectbox, "cell", "" if opened is None else cells["name"][opened], "Open a cell",
        lambda name: {"cell": words.get(name)}, options=["", *words], width=320,
        format_func=lambda name: name or "None", help="The same as a click on the map.",
    )  # fmt: skip
    if opened is not None:
        _show_cell(shown, shown.cells.iloc[opened])
    shown.show_findings()


def _show_cell(shown: Explored, cell: "pd.Series[Any]") -> None:
    """A cell's runs, among the others of its row."""
    st.subheader(for_markdown(f"The runs at {cell['name']}"))
    st.caption("They are shaded, among those of their row. Click a dot to watch that very run.")
    at = list(shown.cells["name"][shown.cells["row"] == cell["row"]]).index(cell["name"])
    band = {"type": "rect", "x0": at - 0.5, "x1": at + 0.5, "y0": 0, "y1": 1, "yref": "paper"}
    band |= {"fillcolor": translucent(BEST_COLOR, 0.18), "line": {"width": 0}, "layer": "below"}
    figure = shown.against(cell["row"], "median", 340)
    figure["layout"]["shapes"] = [band]
    studies.dots(figure, "quality", f"Each run's final value at {cell['row']}", shown.outcomes)


def opened_cell(shown: Explored) -> tuple[str, str] | None:
    """The function and contender of the map's open cell."""
    own = shown.cells[shown.cells["word"] == shown.state.cell]
    return next(zip(own["function"], own["contender"]), None)


def show_shares(shown: Explored) -> None:
    shares, cells = shown.shares, shown.cells[~shown.cells["kc"].isin([ADAPTIVE, AUTO])]
    if cells.empty:
        st.info("This view needs numbers among the values of kc.")
        return
    cells = cells.assign(share=[shares[key] for key in zip(cells["function"], cells["contender"])])
    scale = _scale(shown, cells, "Measure")
    for place, by_share in zip(st.columns(2), (True, False)):
        with place:
            figure = maps.row_curves(cells, scale, list(cells["name"]), shown.found.rows, by_share)
            subject = "the hubs' share of the link ends" if by_share else "kc"
            plot(
                figure, "by_share" if by_share else "by_kc", f"The {scale.title} against {subject}"
            )
    more = " Choose network or attachments under Against, to compare networks."
    st.caption(
        "The same runs, twice. A link has two ends, and the hubs' share of all ends is a mean over "
        "the seeds' networks. Auto kc is the lowest at which it is at most 50%."
        f"{more * (not shown.state.against)} {_OURS}"
    )
    shown.show_findings()


def show_budgets(shown: Explored) -> None:
    found, row = shown.found, shown.found.rows[0]
    runs, name = found.runs_of(row), found.across
    if runs["iterations"].nunique() > 1 or unit(runs) != "steps":
        st.info("These runs differ in length, so they have no budgets in common.")
        return
    cells = budget_cells(runs, shown.outcomes, found.values(row))
    studies.show_findings([budget_finding(cells, name, runs["seed"].nunique())], shown.study)
    names = f"{setting_text(name)} = " + cells["column"] + ", iteration " + cells["row"]
    scale = maps.value_scale(cells, runs["maximize"].all(), "at its iteration")
    sides = (OPTIONS[name].label, found.columns), ("iteration", list(cells["row"].unique()))
    figure = maps.cell_map(cells, scale, list(names), *sides, ridge=True)
    plot(figure, "budgets", f"The best {setting_text(name)} at each iteration")
    st.caption(
        f"Each column stops the same runs at one iteration. Darker is better. {_LEVEL} {_OURS}"
    )


def show_table(shown: Explored) -> None:
    shown.show_findings()
    table = shown.found.table(shown.shares if shown.found.across == "kc" else None)
    studies.show_table(table, live_holds(shown.study, shown.found.runs))
