"""Names for runs that stand side by side. A name says just what differs among them."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sipso.engine.algorithms import AUTO
from sipso.runs.contenders import OWN, uses, write_value
from sipso.runs.options import OPTIONS, UPLOADED
from sipso.runs.settings import Settings, contender_label

# A sweep may also change the problem's form, and how long a run lasts.
VARIABLE = (*OWN, "dimensions", "iterations", "shifted", "rotated")
_GO_WITHOUT_SAYING = ("network", "include_self")  # beside an algorithm that has no such choice
Traits = Mapping[str, Any]  # the algorithm, and the variable settings that it uses


def traits(run: Settings) -> dict[str, Any]:
    found = {name: getattr(run, name) for name in VARIABLE if run.method.reads(OPTIONS[name])}
    if not run.applies("attachments"):
        found.pop("attachments", None)
    if not isinstance(found.get("network", ""), str):
        found["network"] = UPLOADED
    return found | {"algorithm": run.algorithm, "dimensions": run.size}


def differing(runs: Sequence[Traits]) -> list[str]:
    """The settings, other than algorithm and kc, that the runs' labels must name."""

    def differs(name: str) -> bool:
        values = {run[name] for run in runs if name in run}
        users = {_head(run) for run in runs if uses(run["algorithm"], name)}
        # Of the only one that has the choice, a reader would assume the default.
        alone = len(users) == 1 and not all(uses(run["algorithm"], name) for run in runs)
        if alone and name not in _GO_WITHOUT_SAYING:
            values.add(OPTIONS[name].default)
        return len(values) > 1

    names = [name for name in VARIABLE if name != "kc" and differs(name)]
    if "particles" in names and "iterations" in names:  # iterations may just offset the size
        lengths = {(run.get("particles"), run.get("iterations")) for run in runs}
        if len(lengths) == len(dict(lengths)):
            names.remove("iterations")
    return names


def setting_text(name: str) -> str:
    return name.replace("_", " ")


def value_text(name: str, value: Any) -> str:
    return write_value(name, value).replace(":", " → ")


def _head(run: Traits) -> str:
    return contender_label(run["algorithm"], run.get("kc"))


def label(run: Traits, names: Sequence[str], head: bool = True) -> str:
    parts = [f"{setting_text(n)} = {value_text(n, run[n])}" for n in names if n in run]
    return ", ".join([_head(run), *parts] if head or not parts else parts)


def labels(runs: Sequence[Traits], names: Sequence[str] | None = None) -> list[str]:
    """Label runs like "SIPSO, kc = 5" or, if they share algorithm and kc, like "particles = 20"."""
    names = differing(runs) if names is None else names
    head = len(set(map(_head, runs))) > 1
    return [label(run, names, head) for run in runs]


def run_labels(runs: Sequence[Settings]) -> list[str]:
    return labels([traits(run) for run in runs])


def with_chosen(name: str, chosen: Iterable[int | str]) -> str:
    """A label with the numbers that kc = auto chose, like "SIPSO, auto kc = 5" or "… = 4–7"."""
    numbers = sorted(chosen)
    said = f"{AUTO} kc = " + "–".join(map(str, dict.fromkeys([numbers[0], numbers[-1]])))
    return name.replace(f"{AUTO} kc", said) if f"{AUTO} kc" in name else f"{name}, {said}"


def full_label(name: str, run: Settings) -> str:
    """One run's label, with the number if its kc is auto."""
    return with_chosen(name, [run.resolved().kc]) if run.kc == AUTO else name


def unsaid(runs: Sequence[Settings]) -> str:
    """The label of the runs' algorithm if their own labels leave it out, or else ""."""
    return "" if run_labels(runs)[0].startswith(runs[0].label) else runs[0].label
