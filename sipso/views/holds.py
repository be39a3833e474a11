"""What a study's table or chart holds, in words and as columns, so that its file stands alone."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from statistics import mode
from typing import Any

import pandas as pd

from sipso.engine.algorithms import AUTO
from sipso.runs.contenders import uses
from sipso.runs.labels import VARIABLE, setting_text, value_text
from sipso.runs.options import OPTIONS, TYPED, UPLOADED
from sipso.runs.settings import contender_label, function_label
from sipso.studies.rows import CHOSEN
from sipso.studies.statistics import unit

_KEYS = ("function", "contender", "algorithm", "kc")  # by which a table's row names its runs
_STATED = ("dimensions", "network", "particles", "iterations")


@dataclass(frozen=True, eq=False)
class Holds:
    """The origin of a table or chart. Nothing is worked out until its words are asked for."""

    runs: pd.DataFrame
    formula: str = ""  # its text, where it is known
    upload: str = ""  # the name of the network's file
    partial: str = ""  # like "12 of 60 runs", if the study is not finished

    def on(self, function: str) -> "Holds":
        """The part that is about one function."""
        return replace(self, runs=self.runs[self.runs["function"] == function])

    @property
    def subject(self) -> str:
        """The functions, like "Sphere, Rastrigin"."""
        return _listed(map(function_label, self.runs["function"].unique()))

    @property
    def text(self) -> str:
        """Like "f2 Sphere; dimensions: 30; network: scale-free; …; runs: 20 each"."""
        runs = self.runs
        facts = self._facts(runs)
        choosing = runs[runs["algorithm"].isin(_users(runs, "network"))]
        # Where some have a choice, the others' own networks go without saying.
        networks = (choosing if len(choosing) else runs)["network"]
        named = {UPLOADED: f"uploaded ({self.upload})" if self.upload else "uploaded"}
        forms = {
            "formula": "formula: {}",
            "dimensions": "dimensions: {}",
            "network": "network: {}",
            "particles": "particles: {}",
            "iterations": "iterations: {}",
            "settings": "{}",
            "runs": "runs: {} each",
            "seeds": "seeds: {}",
            "partial": "partial study: {}",
        }
        heads = {contender_label(*pair) for pair in set(zip(runs["algorithm"], runs["kc"]))}
        shared = [*heads] * (len(heads) == 1)  # which the contenders' names then leave out
        facts["network"] = _listed(named.get(name, name) for name in networks.unique())
        facts["dimensions"] = _dimensions(runs)
        if facts["runs"] == "1":
            forms |= {"runs": "", "seeds": "seed: {}"}
        parts = [form.format(facts[name]) for name, form in forms.items() if facts[name]]
        return "; ".join(filter(None, [self.subject, *shared, *parts]))

    def added_to(self, table: pd.DataFrame) -> pd.DataFrame:
        """The table with a last column for each fact that it lacks, true of each row's own runs."""
        keys = [key for key in _KEYS if key in table]
        runs = self.runs.assign(label=self.runs["function"].map(function_label))
        texts = runs[[*_KEYS, "label"]].astype(object).map(str)
        rows = []
        for row in table[keys].map(str).to_numpy():
            own = texts
            for key, cell in zip(keys, row):
                fits = (own[key] == cell) | (own["label"] == cell)
                own = own[fits] if fits.any() else own  # a row of totals is about them all
            rows.append(self._facts(runs.loc[own.index]))
        facts = pd.DataFrame(rows, table.index)
        new = [name for name in facts if name not in table and facts[name].ne("").any()]
        return pd.concat([table, facts[new]], axis=1)

    def _facts(self, runs: pd.DataFrame) -> dict[str, str]:
        if unit(runs) == "evaluations":
            runs = runs.assign(iterations=runs["iterations"] / runs["particles"] - 1)
        typed = (runs["function"] == TYPED).any()
        return {
            "function": _listed(runs["function"].unique()),
            "formula": " ".join(self.formula.split()) * bool(typed),
            **{name: _listed(runs[name].dropna().unique()) for name in _STATED},
            "network_file": self.upload * bool((runs["network"] == UPLOADED).any()),
            "settings": _unusual(runs),
            "runs": _span(runs.groupby(["function", "contender"]).size()),
            "seeds": _span(runs["seed"]),
            "partial": self.partial,
        }


def _users(runs: pd.DataFrame, setting: str) -> list[str]:
    return [name for name in runs["algorithm"].unique() if uses(name, setting)]


def _dimensions(runs: pd.DataFrame) -> str:
    """Like "30, but 10 for f7 Griewank"."""
    groups = runs.groupby("function", sort=False)["dimensions"]
    sizes = {function_label(str(name)): _listed(own.dropna().unique()) for name, own in groups}
    usual = mode(sizes.values())
    others = [f"{size} for {name}" for name, size in sizes.items() if size != usual]
    return usual + f", but {' and '.join(others)}" * bool(others)


def _unusual(runs: pd.DataFrame) -> str:
    """The settings that all runs share, and that are not at their defaults."""
    found = ["maximised"] * bool(runs["maximize"].all())
    for name in VARIABLE:
        if name in ("kc", *_STATED) or name not in runs:
            continue
        values = set(runs[name][runs["algorithm"].isin(_users(runs, name))].tolist())
        if len(values) == 1 and (value := values.pop()) != OPTIONS[name].default:
            said = setting_text(name)
            found.append(said if value is True else f"{said} = {value_text(name, value)}")
    return ", ".join(filter(None, [*found, auto_choice(runs)]))


def auto_choice(runs: pd.DataFrame) -> str:
    """Like "auto kc = 4 to 6", as each seed's network has its own. "" if no run has one."""
    chosen = runs[CHOSEN].dropna()
    return f"{AUTO} kc = {_span(chosen)}" if len(chosen) else ""


def _listed(values: Iterable[Any]) -> str:
    return ", ".join(one if isinstance(one, str) else f"{one:.0f}" for one in values if one != "")


def _span(numbers: "pd.Series[int]") -> str:
    low, high = numbers.min(), numbers.max()
    return f"{low}" if low == high else f"{low} to {high}"
