"""Choosing what Explore sweeps, and which view of it is shown."""

from functools import partial

import streamlit as st

from sipso.dashboard.layout import controls
from sipso.dashboard.layout.contenders import checked
from sipso.dashboard.layout.state import MOST_VALUES, PageState, shows_for
from sipso.engine.algorithms import ADAPTIVE, AUTO
from sipso.networks.network import Network
from sipso.runs.labels import VARIABLE
from sipso.runs.options import OPTIONS, UPLOADED
from sipso.studies.plan import Study, sweep
from sipso.studies.sweep import EVERY_KC, SWEPT, Sweep, read_sweep

_USUAL = ("kc", "inertia", "particles", "attachments", "network", "dimensions", "function")
_SHOWS = {"runs": "Runs", "share": "Link ends", "budget": "Budgets", "table": "Table"}
_OUTDATED = dict.fromkeys(("shown", "cell"))


def setting_controls(state: PageState) -> None:
    first, second = state.vary.name, state.against.name if state.against else ""
    controls.bound(
        st.selectbox, "vary", first, "Vary",
        lambda new: {"vary": new} | _OUTDATED | ({"against": None} if new == second else {}),
        options=VARIABLE, width=190, format_func=lambda name: OPTIONS[name].label,
        help=f"The setting that is tried at several values. {OPTIONS[first].help}",
    )  # fmt: skip
    controls.bound(
        st.selectbox, "against", second, "Against",
        lambda new: {"against": new or None} | _OUTDATED,
        options=["", *(name for name in dict.fromkeys((*_USUAL, *SWEPT)) if name != first)],
        format_func=lambda name: OPTIONS[name].label if name else "Nothing", width=150,
        help="A second setting. Every pair of values is tried, and drawn as a map.",
    )  # fmt: skip
    labels = _SHOWS | ({"runs": "Map"} if second else {})
    controls.bound(
        st.selectbox, "show", state.show, "Show", options=shows_for(state.sweeps), width=130,
        format_func=labels.__getitem__,
        help="Views of the same runs. Link ends draws them against the share of all link ends that "
        "the hubs hold. Budgets shows what is best if the runs stop early.",
    )  # fmt: skip


def _edits(param: str, name: str, text: str) -> dict[str, str]:
    return {param: read_sweep(f"{name}={text}", MOST_VALUES).text}


def value_controls(state: PageState) -> None:
    """A second row, which the usual sweep of kc does without."""
    listed = {p: one for p, one in zip(("vary", "against"), state.sweeps) if one != EVERY_KC}
    if not listed:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        for param, one in listed.items():
            controls.bound(
                st.text_input, f"{param}_values", one.values_text.replace(",", ", "),
                f"Values of {OPTIONS[one.name].label.lower()}" if state.against else "Values",
                checked(partial(_edits, param, one.name)),
                help=f"From 2 to {MOST_VALUES}, between commas. Empty it for the usual ones.",
            )  # fmt: skip
        if not state.varies("kc"):
            controls.algorithm(state)
            if state.settings.applies("kc"):
                controls.kc_without_player(state, applies=True)


def plan(state: PageState) -> Study:
    settings, sweeps = state.settings, list(state.sweeps)
    shared = settings.values()
    if sweeps == [EVERY_KC]:
        words = (ADAPTIVE, AUTO) if settings.kc == AUTO else (ADAPTIVE,)
        sweeps = [Sweep("kc", (*sweep(settings, state.runs), *words))]
    for at, (name, values) in enumerate(sweeps):
        if name == "network" and isinstance(settings.network, Network):
            sweeps[at] = Sweep(name, tuple(dict.fromkeys((*values, UPLOADED))))
        if name == "function" and (settings.entry or settings.function not in values):
            shared["goal"] = None  # it belongs to one function
    rival = {"algorithm": settings.algorithm}
    return Study.plan(shared, [settings.function], [rival], state.runs, on_page=True, vary=sweeps)
