"""The widgets for a run's settings. Each shows the page's state, and edits its parameters."""

import secrets
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from sipso.dashboard.layout.browser import mount
from sipso.dashboard.layout.session import edit, session, widget_changed
from sipso.dashboard.layout.state import PageState, function_edits
from sipso.dashboard.layout.upload import network_account, network_upload
from sipso.dashboard.server.scheduler import SCHEDULER
from sipso.engine.algorithms import ADAPTIVE, AUTO, DEFAULT_KC
from sipso.networks.generators import NETWORK_NAMES, OBSERVED
from sipso.networks.network import Network
from sipso.problems.catalog import BENCHMARKS
from sipso.problems.formula.parser import parse
from sipso.problems.formula.tree import MAX_LENGTH
from sipso.problems.formula.typeset import typeset
from sipso.problems.problem import cannot_move
from sipso.runs.algorithms import any_algorithm, known_algorithms, rule_files
from sipso.runs.contenders import as_contender
from sipso.runs.functions import function_names, objectives
from sipso.runs.guard import trial
from sipso.runs.objective import Objective
from sipso.runs.options import OPTIONS, TYPED, UPLOADED
from sipso.runs.settings import MAX_MOVES, MAX_WORK, function_label
from sipso.text import for_markdown
from sipso.views.player.motion import MOTION, changed_motion

# For a browser that cannot size a field by its text; page.css has the rest.
_FORMULA_FIELD = """<style>@supports not (field-sizing: content) {
[class*="st-key-formula_widget"] textarea { height: calc(LINES * 1lh + 1.1rem) !important; }
}</style>"""


def bound(
    widget: Callable[..., Any],
    name: str,
    value: Any,
    label: str = "",
    changes: Callable[[Any], dict[str, Any]] | None = None,
    **look: Any,
) -> None:
    """`changes` turns the widget's new value into edits; by default it is the parameter `name`."""
    # A value from elsewhere makes a new widget. Setting its state would not do: a widget that
    # is not on screen misses that, and later sends its old value back as an edit.
    renewals = session().renewals
    renewals[name] += st.session_state.get(f"{name}_widget{renewals[name]}", value) != value
    key = f"{name}_widget{renewals[name]}"
    if widget == st.selectbox:
        look["index"] = list(look["options"]).index(value)
    else:
        look["default" if widget in (st.multiselect, st.pills) else "value"] = value
    if name in OPTIONS:
        label = label or OPTIONS[name].label
        look.setdefault("help", OPTIONS[name].help)

    def changed() -> None:
        nonlocal value
        widget_changed()
        # Streamlit also calls back when the browser repeats the value of a widget just removed.
        if st.session_state.get(key, value) != value:
            value = st.session_state[key]
            edit(**(changes(value) if changes else {name: value}))

    widget(label, key=key, on_change=changed, **look)


def bar(crowded: bool = False) -> Any:
    gap: Any = "xsmall" if crowded else "small"
    return st.container(key="bar", horizontal=True, vertical_alignment="bottom", gap=gap)


def function(state: PageState, options: Sequence[str] = ()) -> None:
    name = state.values["function"]
    known = BENCHMARKS.get(name) or objectives().get(name)
    about = for_markdown(known.about) if known else "Type a function of your own."
    bound(
        st.selectbox, "function", name, changes=partial(function_edits, name),
        options=options or function_names(), format_func=function_label,
        help=f"{OPTIONS['function'].help} {about}", width=240 if state.present else 190,
    )  # fmt: skip


def kc() -> None:
    """The place for the player's own slider."""
    with st.container(key="kc_box"):
        mount("dock", {})


def kc_without_player(state: PageState, applies: bool) -> None:
    kc, thresholds = state.settings.kc, state.spec.thresholds
    ends: dict[int | str, str] = {thresholds[0]: " · SFIPSO", thresholds[-1]: " · SFPSO"}
    ends = ends if state.settings.method.has_pulls else {}
    if kc == AUTO:
        ends[kc] = f" · {state.settings.resolved().kc}"
    options = [*thresholds, kc] if isinstance(kc, str) else sorted({*thresholds, kc})
    with st.container(key="kc_box"):
        bound(
            st.select_slider, "kc", kc, options=options,
            format_func=lambda k: f"{k}{ends.get(k, '')}", disabled=not applies,
        )  # fmt: skip


def _kc_words(state: PageState) -> None:
    bound(
        st.checkbox, "auto", state.values["kc"] == AUTO, "Auto kc",
        lambda on: {"kc": AUTO if on else DEFAULT_KC},
        disabled=not state.settings.applies("kc"),
        help="The lowest kc whose hubs hold at most half of the link ends. Not in the paper.",
    )  # fmt: skip
    bound(
        st.checkbox, "adaptive", state.values["kc"] == ADAPTIVE, "Adaptive kc",
        lambda on: {"kc": ADAPTIVE if on else DEFAULT_KC},
        disabled=not state.settings.applies("kc"),
        help="kc falls while the swarm is closing in, and rises when it stalls.",
    )  # fmt: skip


def algorithm(state: PageState, options: Sequence[str] = ()) -> None:
    offered = {name: any_algorithm(name) for name in options} or known_algorithms()
    listed = "\n".join(
        f"- **{for_markdown(one.label)}**: {for_markdown(one.about)}" for one in offered.values()
    )
    chosen = state.values["algorithm"]
    offered.setdefault(chosen, any_algorithm(chosen))  # an address may name one that is not listed
    bound(
        st.selectbox, "algorithm", chosen, options=list(offered),
        format_func=lambda name: offered[name].label, help=listed,
        width=min(260, max(125, 56 + 8 * len(offered[chosen].label))),
    )  # fmt: skip


def number(state: PageState, name: str, value: int | None = None, **look: Any) -> None:
    low, high, _ = OPTIONS[name].limits or (0, 0, 0)
    look.setdefault("help", f"{OPTIONS[name].help} From {low:,} to {high:,}.")
    look.setdefault("disabled", not state.settings.applies(name))
    value = state.values[name] if value is None else value
    bound(st.number_input, name, value, min_value=min(low, value), max_value=high, **look)


def seed(state: PageState, label: str = "") -> None:
    number(state, "seed", label=label, width=100)
    new_seed()


def new_seed() -> None:
    st.button("New seed", on_click=lambda: edit(seed=secrets.randbelow(100_000)))


def text(state: PageState, name: str, **look: Any) -> None:
    """The field keeps text that does not read, so that it can be mended."""
    typed = state.params.get(name, OPTIONS[name].write(state.values[name]))
    bound(st.text_input, name, str(typed)[:2000], **look)


def switch(state: PageState, name: str, **look: Any) -> None:
    look.setdefault("disabled", not state.settings.applies(name))
    bound(st.checkbox, name, state.values[name], **look)


def network(state: PageState, options: Sequence[str] = NETWORK_NAMES, **look: Any) -> None:
    settings, chosen = state.settings, state.values["network"]
    own = settings.method.network
    if isinstance(chosen, Network):
        chosen = UPLOADED
    if chosen == UPLOADED or (options is NETWORK_NAMES and session().upload):
        options = [*options, UPLOADED]
    titles = {name: credit for name, (_, credit) in OBSERVED.items()} | {UPLOADED: "Your network"}
    bound(
        st.selectbox, "network", own or chosen, options=[own] if own else options,
        format_func=lambda name: titles.get(name, name.capitalize()), disabled=bool(own), **look,
    )  # fmt: skip


def more(state: PageState, extra: Callable[[], None] | None = None) -> None:
    """The settings that are folded away."""
    settings, values = state.settings, state.values
    with (fold := st.popover("More", key="more", on_change=widget_changed)):
        if not fold.open:  # each widget slows every rerun, seen or not
            return
        if extra:
            extra()
        with st.container(horizontal=True, wrap=False, width=400):
            network(state)
            if settings.applies("attachments"):
                number(state, "attachments", width=125)
        with st.container(horizontal=True, wrap=False, width=400):
            number(
                state, "particles", None if settings.applies("particles") else settings.particles
            )
            asked = values["dimensions"] if settings.applies("dimensions") else None
            number(state, "dimensions", asked or settings.size)
            number(
                state, "iterations", step=100, changes=lambda n: {"iterations": n, "switch": None}
            )
        with st.container(horizontal=True, width=400, key="switches"):
            for name in ("shifted", "rotated"):
                _move(state, name)
            switch(state, "include_self")
            if state.has("adaptive"):
                with st.container(horizontal=True, width="content"):
                    _kc_words(state)
        # A user's function has its goal beside it.
        if {settings.function, *state.functions} <= BENCHMARKS.keys():
            own = settings.own_goal
            text(state, "goal", placeholder=f"{own:g}, the function's own", width=400)
        _motion(state)
        network_upload(settings.applies("network"))
        st.caption(
            f"Particles × iterations may be up to {MAX_MOVES:,}, and that × dimensions up to "
            f"{MAX_WORK:,}.",
            width=400,
        )


def _move(state: PageState, name: str) -> None:
    entries = [
        BENCHMARKS[f] for f in state.functions or [state.settings.function] if f in BENCHMARKS
    ]
    fixed = [f" {cannot_move(entry)}." for entry in entries if not entry.movable]
    about = OPTIONS[name].help + "".join(fixed)
    switch(state, name, disabled=len(fixed) == len(entries), help=about)


def choice(state: PageState, name: str, options: Sequence[Any] = (), **look: Any) -> None:
    """Among the setting's own choices, or these values of it."""
    write = OPTIONS[name].write
    listed = [write(value) for value in options or OPTIONS[name].choices]
    bound(
        st.selectbox, name, write(state.values[name]), options=listed,
        format_func=lambda word: word.replace("-", " ") if OPTIONS[name].choices else word,
        disabled=not state.settings.applies(name), **look,
    )  # fmt: skip


def _motion(state: PageState) -> None:
    with st.expander("Motion", width=400), st.container(horizontal=True):
        for name in MOTION:
            if OPTIONS[name].choices:
                choice(state, name, width=170)
            elif isinstance(OPTIONS[name].default, bool):
                switch(state, name)
            else:
                text(state, name, disabled=not state.settings.applies(name), width=170)


def _motion_account(state: PageState) -> None:
    """It follows the user from the Playground, whose own panel shows it."""
    changed = changed_motion(state.settings)
    if changed and not state.has("motion"):
        said = ", ".join(f"{name.replace('_', ' ')} {word}" for name, word in changed.items())
        with st.container(horizontal=True, vertical_alignment="center"):
            st.caption(f"Not the paper's motion: {for_markdown(said)}.", width="content")
            st.button(
                "Back to the paper's",
                on_click=lambda: edit(**dict.fromkeys(MOTION)),
                type="tertiary",
            )


def own_inputs(state: PageState, typed: bool = False) -> None:
    """The user's formula and network, where they are in use."""
    with st.container(key="optional_inputs"):
        if not state.present:
            if typed or state.values["function"] == TYPED:
                _formula(state)
            elif own := [
                f for f in state.functions or [state.values["function"]] if f in objectives()
            ]:
                _box(state, [objectives()[name] for name in own])
            network_account(state)
            _motion_account(state)
        for name in dict.fromkeys(state.algorithms_in_use):
            if rule_files().algorithm(name):
                _notices_on_loaded(state, name)


def _notices_on_loaded(state: PageState, name: str) -> None:
    run = as_contender(state.settings, {"algorithm": name}).changed(seed=1, kc=DEFAULT_KC)
    with SCHEDULER.paused(), st.spinner(for_markdown(f"Trying {name}…")):
        said = (*trial(run).notices, *rule_files().entries[name].notices)
    if said:
        st.info("\n\n".join(for_markdown(f"{name}: {notice}") for notice in said))


def _box(state: PageState, own: list[Objective]) -> None:
    """What a function from a file may leave open."""
    with st.container(horizontal=True, vertical_alignment="bottom"):
        if not all(one.bounds for one in own):
            text(state, "bounds", width=130)
        given = own[0].goal if len(own) == 1 else None
        text(state, "goal", width=110, placeholder="" if given is None else f"{given:g}")
        switch(state, "maximize", disabled=False)


def _formula(state: PageState) -> None:
    with st.container(key="formula_bar", horizontal=True, vertical_alignment="bottom"):
        current, formula = state.values["function"], parse(state.values["formula"])
        # One character past the limit, so that a text that was cut is still refused.
        typed = state.params.get("formula", state.values["formula"])[: MAX_LENGTH + 1]
        st.html(_FORMULA_FIELD.replace("LINES", str(typed.count("\n") + 1)))
        bound(
            st.text_area, "formula", typed, height="content",
            changes=lambda new: {"formula": new, "function": current},
            help=f"{OPTIONS['formula'].help} Enter starts a new line, and Ctrl+Enter applies.",
        )  # fmt: skip
        st.button("Apply", on_click=widget_changed)  # leaving the field sends its text
        text(state, "bounds", width=130)
        text(state, "goal", width=90)
        switch(state, "maximize", disabled=False)
        with st.container(key="typeset"):
            st.markdown(f"${typeset(formula)}$")
    for notice in formula.notices:
        st.caption(for_markdown(notice))
