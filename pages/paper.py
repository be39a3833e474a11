"""The Paper: its claims, tables and figures, from the results that ship with the package."""

import streamlit as st

from sipso.dashboard.layout.downloads import download
from sipso.dashboard.layout.frame import charts_hold, go_to, page, plot
from sipso.dashboard.layout.session import edit, widget_changed
from sipso.dashboard.layout.studies import show_table
from sipso.engine.algorithms import DEFAULT_KC
from sipso.studies.paper.cases import case_address, run_address
from sipso.studies.paper.placement import LANES, placement
from sipso.studies.paper.protocol import CITATION
from sipso.studies.paper.results import Results, shipped
from sipso.studies.paper.walls import Trial, trials
from sipso.text import for_markdown
from sipso.views import paper_findings as words
from sipso.views.figures.paper import FIGURES, Panels, claim_panels, networks, placement_bars
from sipso.views.paper_tables import evidence_table, origin, paper_tables, placement_table
from sipso.views.report import VERDICT_RULE, introduction, report

COLORS = {"holds": "green", "holds in part": "orange", "does not hold": "red"}
PARTS = {
    "claims": "Claims",
    "figures": "Figures",
    "tables": "Tables",
    "hubs": words.PLACEMENT_TITLE,
}


def turn() -> None:
    edit(part=next(word for word, title in PARTS.items() if title == st.session_state["part"]))


def show_panels(heading: str, panels: Panels, note: str) -> None:
    charts_hold(note=note)
    for start in range(0, len(panels), 4):
        row = panels[start : start + 4]
        for column, (name, figure) in zip(st.columns(len(row)), row):
            with column:
                st.markdown(f"**{name}**")
                plot(figure, heading + name, f"{heading}: {name}")


def show_claim(results: Results, trial: Trial, name: str, is_open: bool | None) -> None:
    first = trial.stop
    st.markdown(f"**Criterion.** {for_markdown(first.criterion)}")
    case, why = words.deciding_case(first), words.explanation(results, first)
    st.markdown(f"**{for_markdown(case)}** {for_markdown(why)}")
    with st.container(horizontal=True):
        other, query = case_address(results, first)
        go_to(other, f"See it for yourself: {first.label} →", query)
        if run := words.run_behind(results, first):
            go_to("playground", f"Watch seed {run.seed} →", run_address(results, first, run.seed))
    if is_open:  # a figure is slow to draw, seen or not
        show_panels(name, claim_panels(results, first), origin(results))
    for rule, verdict in zip(words.RULES, trial):
        st.markdown(f"**{rule}** :{COLORS[verdict.outcome]}-badge[{verdict.score}]")
        st.table(evidence_table(verdict).map(for_markdown), border="horizontal")
    st.caption(for_markdown(words.turned_checks(trial)))


with page("paper") as state:
    results = shipped()
    with st.container(key="reading"):
        st.header("The paper, put to the test")
        st.caption(for_markdown(CITATION))
        st.markdown("\n\n".join(introduction(results)))
    part = state.part if state.part in PARTS else "claims"
    st.session_state["part"] = PARTS[part]
    claims, figures, tables, control = st.tabs(list(PARTS.values()), key="part", on_change=turn)

    if claims.open:
        found = trials(results)
        counts = {outcome: sum(t.stop.outcome == outcome for t in found) for outcome in COLORS}
        with claims, st.container(key="reading_claims"):
            tally = " ".join(f":{COLORS[o]}-badge[{o}: {n}]" for o, n in counts.items())
            st.markdown(f"{tally} {VERDICT_RULE}")
            st.markdown(
                f"**{words.walls_summary(results)}** {words.walls_effect(results)}",
                help=f"{words.WALLS_ABOUT} {words.WALLS_CAVEAT}",
            )
            for number, trial in enumerate(found, 1):
                first = trial.stop
                badges = f":{COLORS[first.outcome]}-badge[{first.score}] "
                badges += (
                    f":{'gray' if trial.survives else 'violet'}-badge[{words.survival(trial)}]"
                )
                label = f"**{number}.** {first.claim} {badges}"
                with (fold := st.expander(label, key=f"claim_{number}", on_change=widget_changed)):
                    show_claim(results, trial, f"Claim {number}", fold.open)

    if figures.open:
        with figures:
            for heading, about, make in FIGURES:
                st.subheader(heading)
                st.caption(about)
                note = about if make is networks else f"{about} {origin(results)}"
                show_panels(heading, make(results), note)

    if control.open:
        with control:
            with st.container(key="reading_control"):
                st.markdown(f":violet-badge[{words.OURS}] {words.PLACEMENT_ABOUT}")
                st.markdown(f"**{words.placement_finding(placement(results))}**")
                st.caption(words.PLACEMENT_FIGURE)
            note = f"{words.PLACEMENT_FIGURE} {origin(results)}"
            show_panels("Who is fully informed", placement_bars(results), note)
            race = {"function": "sphere", "kc": str(DEFAULT_KC), "lanes": LANES}
            go_to("race", "Race hubs, random and least linked →", race)
            show_table(placement_table(results))

    if tables.open:
        with tables:
            for table in paper_tables(results):
                show_table(table)

    download("Download the report", "sipso-paper.html", lambda: report(results))
