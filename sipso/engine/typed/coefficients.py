"""How a typed rule's coefficients change over a run, and with the degree."""

from collections.abc import Iterator, Set

import numpy as np

from sipso.engine.typed.assembler import DRAWS
from sipso.engine.typed.probe import COUNT, Conditions, Probe
from sipso.engine.typed.typeset import name_of
from sipso.engine.typed.words import POINTS

_LEAST_CHANGE, _LEAST_STEP_CHANGE = 0.06, 0.01  # of a coefficient, and of the whole step
_MOMENTS = (0, 0.13, 0.37, 0.5, 0.81, 1)  # uneven, so that a wave is not met at its zeros only
_DEGREES = (2.0, 5.0, 14.0)  # from the paper's lowest to its highest
_TO_COUNT = "To count the steps of the run, write iteration."


def unchanging(probe: Probe, run: Conditions) -> Iterator[str]:
    """Notices on a rule that names the time or the degree, and hardly changes with it."""
    rule = probe.rule
    if clocks := rule.reads & {"t", "iteration"}:
        probes = [probe.changed(run.at(share * run.iterations)) for share in _MOMENTS]
        found = _flat_coefficient(probes, clocks) or _flat_step(probes)
        if found and "t" in clocks:
            yield f"{found} over the run, as t goes from 0 to 1. {_TO_COUNT}"
        elif found:
            yield f"{found} in {run.iterations:,} iterations. Use t, which goes from 0 to 1."
    if "k" not in rule.reads:
        return
    probes = [probe.changed({"k": k}) for k in _DEGREES]
    sums = any(node.op == "total" for _, node in rule.nodes)  # there k is meant to cancel out
    if found := _flat_coefficient(probes, {"k"}) or ("" if sums else _flat_step(probes)):
        yield f"{found} between 2 and 14 links, as k is the particle's degree. {_TO_COUNT}"
    elif sums and _flat_step([p.changed({"include_self": not run.include_self}) for p in probes]):
        terms = "k + 1 terms, as it informs itself" if run.include_self else "k terms"
        yield f"A particle's sum(…) has {terms}. For an average, write mean(…)."


def _flat_coefficient(probes: list[Probe], names: Set[str]) -> str:
    """Describe a coefficient that uses one of `names` but hardly changes between probes, or ""."""
    rule = probes[0].rule
    fixed = {id(node) for _, node in rule.nodes if not rule.made_of(node) & {*POINTS, *DRAWS}}
    # It is taken whole: t/500 changes much, where 0.9 - t/500 does not.
    for part in (one for _, node in rule.nodes if id(node) not in fixed for one in node.args):
        if id(part) in fixed and rule.made_of(part) & names:
            values = np.hstack([probe.value(part) for probe in probes])
            if (np.ptp(values, axis=1) < _LEAST_CHANGE * abs(values).max(axis=1)).all():
                first, last = _figures(values[0, 0], values[0, -1])
                return f"{rule.term(part)} goes only from {first} to {last}"
    return ""


def _flat_step(probes: list[Probe]) -> str:
    """Say that the whole step is nearly the same in all probes, or return "" if it is not."""
    steps, states = np.hstack([probe.step for probe in probes]), probes[0].states
    size = abs(steps).max(axis=1, keepdims=True) + abs(states["v"]) + abs(states["g"] - states["x"])
    change = np.nan_to_num(np.ptp(steps, axis=1, keepdims=True) / size, nan=0)
    return "The step hardly changes" if change.max() < _LEAST_STEP_CHANGE else ""


def _figures(one: float, other: float) -> tuple[str, str]:
    """Format two numbers with three digits, or with up to six if that tells them apart."""
    for digits in (3, 4, 5, 6):
        texts = _figure(one, digits), _figure(other, digits)
        if texts[0] != texts[1]:
            break
    return texts


def _figure(value: float, digits: int) -> str:
    if not np.isfinite(value):
        return "NaN" if np.isnan(value) else "-∞" if value < 0 else "∞"
    return f"{value:,.0f}" if 10**digits <= abs(value) < 1e9 else f"{value + 0:.{digits}g}"


def ranges(probe: Probe, run: Conditions) -> Iterator[str]:
    """Yield the range of each coefficient that the rule sets, like "w: 0.9 → 0.4"."""
    rule = probe.rule
    through = probe.changed(run.at(np.linspace(0, run.iterations, COUNT)[:, None]))
    for line in rule.used_lines:
        reads, values = rule.made_of(line.tree), through.value(line.tree).ravel()
        if line.name in ("x", "v") or reads & set(POINTS):
            continue
        known = values[~np.isnan(values)]
        low, high = (known.min(), known.max()) if len(known) else (np.nan, np.nan)
        if not low < high:
            text = _figure(low, 4)
        elif reads & set(DRAWS):
            low = 0 if abs(low) < 0.01 * (high - low) < np.inf else low
            text = f"random, about {_figure(low, 2)} to {_figure(high, 2)}"
        elif "k" not in reads and {low, high} == {values[0], values[-1]}:
            text = " → ".join(_figures(values[0], values[-1]))
        else:
            text = " to ".join(_figures(low, high)) + ", by degree" * ("k" in reads)
        yield f"{name_of(line)}: {text}"
