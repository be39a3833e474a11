"""Choosing who runs: a race's lanes, and a comparison's contenders."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import streamlit as st

from sipso.dashboard.layout.controls import bound
from sipso.dashboard.layout.state import MOST_CONTENDERS, PageState
from sipso.engine.algorithms import ADAPTIVE, AUTO
from sipso.errors import InputError
from sipso.networks.network import Network
from sipso.runs.algorithms import any_algorithm, known_algorithms
from sipso.runs.contenders import (
    OWN,
    RACE,
    contender_word,
    own_settings,
    read_contender,
    read_value,
    uses,
    write_contender,
    write_value,
)
from sipso.runs.labels import label
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings, contender_label
from sipso.studies.sweep import usual_few, usual_values
from sipso.text import for_markdown

_EMPTY = "Empty"
_WAYS = ("algorithm", *(name for name in OWN if name != "kc"))
_USUAL = {"lanes": RACE, "algorithms": ",".join(PageState.algorithms)}
Changes = Callable[[Any], dict[str, Any]]


def checked(changes: Changes) -> Changes:
    """For a widget that takes typing: what does not read is named, and changes nothing."""

    def safely(new: Any) -> dict[str, Any]:
        try:
            return changes(new)
        except InputError as error:
            st.toast(for_markdown(str(error)), duration="long")
            return {}

    return safely


def contender_title(word: str) -> str:
    values = read_contender(word)
    head = any_algorithm(values["algorithm"]).label
    if "kc" in values:
        head = contender_label(values["algorithm"], values["kc"])
    own = own_settings(values)
    return f"{head}, {label(values, own, head=False)}" if own else head


@dataclass(frozen=True)
class Lineup:
    """Words as widgets offer them: by value if they differ in one setting alone, else by title."""

    words: tuple[str, ...]
    way: str  # what they differ in
    common: dict[str, Any]  # the rest, where that is a setting

    @classmethod
    def of(cls, words: tuple[str, ...], settings: Settings) -> "Lineup":
        """One that leaves the setting out has it from the shared `settings`."""
        read = list(map(read_contender, words))
        for name in (name for values in read for name in own_settings(values)):
            rest = [{n: v for n, v in values.items() if n != name} for values in read]
            full = [{name: getattr(settings, name)} | values for values in read]
            uploaded = any(isinstance(values[name], Network) for values in full)
            if rest.count(rest[0]) == len(rest) and not uploaded:
                return cls(tuple(map(write_contender, full)), name, rest[0])
        return cls(words, "algorithm", {})

    def title(self, word: str) -> str:
        if self.way == "algorithm":
            return contender_title(word)
        return write_value(self.way, read_contender(word)[self.way])

    def offers(self, settings: Settings) -> dict[str, str]:
        """Words by title. Plain "sipso" follows the kc slider."""
        if self.way == "algorithm":
            low, high = settings.make_network().kc_range
            thresholds = (f"sipso:{kc}" for kc in (AUTO, ADAPTIVE, *range(low + 1, high)))
            usual = [*known_algorithms(), *thresholds]
        else:
            usual = [write_contender(self.common | {self.way: v}) for v in usual_values(self.way)]
        return {self.title(word): word for word in (*usual, *self.words)}

    def word(self, text: str, offers: dict[str, str]) -> str:
        """For what was picked or typed."""
        if text in offers:
            return offers[text]
        if self.way == "algorithm":
            return contender_word(text)
        return write_contender(self.common | {self.way: read_value(self.way, text.strip())})

    def differing_in(self, name: str) -> str:
        """The usual values, for SIPSO or else for the first algorithm here that has the setting."""
        present = [read_contender(word)["algorithm"] for word in self.words]
        able = [algorithm for algorithm in present if uses(algorithm, name)]
        first = max(able, key=lambda one: any_algorithm(one).is_sipso, default="sipso")
        common = {"algorithm": first}
        return ",".join(write_contender(common | {name: value}) for value in usual_few(name))


def _way_control(key: str, lineup: Lineup, title: str) -> None:
    bound(
        st.selectbox, "way", lineup.way, title,
        lambda new: {key: _USUAL[key] if new == "algorithm" else lineup.differing_in(new)},
        options=_WAYS, format_func=lambda name: OPTIONS[name].label, width=160,
        help=f"Fills in values that you can then change. {OPTIONS[lineup.way].help}",
    )  # fmt: skip


def shared_algorithm(state: PageState, key: str) -> None:
    """For those that differ in a setting. `key` is the page's word that lists them."""
    lineup = Lineup.of(getattr(state, key), state.settings)
    if lineup.way == "algorithm":
        return
    own = [{n: v[n] for n in own_settings(v)} for v in map(read_contender, lineup.words)]
    names = dict.fromkeys([*known_algorithms(), lineup.common["algorithm"]])
    bound(
        st.selectbox, "shared_algorithm", lineup.common["algorithm"], "Algorithm",
        lambda new: {key: ",".join(write_contender(each | {"algorithm": new}) for each in own)},
        options=[a for a in names if all(uses(a, name) for name in own[0])],
        format_func=lambda name: any_algorithm(name).label, width=160,
        help="The one that they all use.",
    )  # fmt: skip


def _about(lineup: Lineup) -> str:
    if lineup.way != "algorithm":
        return "Pick a value, or type one. Their algorithm is under More."
    return "Plain SIPSO follows the kc slider. You can also type one, like gpso:walls=bounce."


def lane_controls(state: PageState) -> None:
    lineup = Lineup.of(state.lanes, state.settings)
    shared = any_algorithm(lineup.common["algorithm"]).label if lineup.common else ""
    _way_control("lanes", lineup, f"{shared} lanes differ in" if shared else "Lanes differ in")
    offers, slots = lineup.offers(state.settings), [*map(lineup.title, lineup.words), _EMPTY][:3]
    for at, lane in enumerate(slots):

        def changes(new: str | None, at: int = at) -> dict[str, Any]:
            texts = [*slots[:at], new or slots[at], *slots[at + 1 :]]
            texts = texts[:2] if texts[2] == _EMPTY else texts
            return {"lanes": ",".join(lineup.word(text, offers) for text in texts)}

        bound(
            st.selectbox, f"lane{at}", lane, f"Lane {at + 1}", checked(changes),
            options=[*[_EMPTY] * (at == 2), *offers], accept_new_options=True, width=118,
            help=_about(lineup),
        )  # fmt: skip


def contender_control(state: PageState) -> None:
    lineup = Lineup.of(state.algorithms, state.settings)
    offers = lineup.offers(state.settings)

    def changes(new: list[str]) -> dict[str, Any]:
        return {"algorithms": ",".join(lineup.word(text, offers) for text in new)}

    with st.container(horizontal=True, wrap=False, key="contenders"):
        _way_control("algorithms", lineup, "Differ in")
        bound(
            st.multiselect, "algorithms", list(dict.fromkeys(map(lineup.title, lineup.words))),
            "Algorithms" if lineup.way == "algorithm" else "Values", checked(changes),
            options=list(offers), accept_new_options=True, max_selections=MOST_CONTENDERS,
            wrap=True,
            help=f"All get the same seeds and the same number of evaluations. {_about(lineup)}",
        )  # fmt: skip
