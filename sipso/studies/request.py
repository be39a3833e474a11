"""The words of `sipso study` and of `sipso.study`, read into a plan."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from sipso.engine.algorithms import DEFAULT_KC, TYPED_RULE
from sipso.errors import InputError
from sipso.runs.algorithms import rule_files
from sipso.runs.contenders import OWN, follows_kc, read_contender, uses
from sipso.runs.functions import loaded_functions
from sipso.runs.options import RULES, TYPED, UPLOADED
from sipso.studies.plan import SWEEP_POINTS, Contender, Study, contenders
from sipso.studies.store import stored_thresholds
from sipso.studies.sweep import EVERY_KC, Sweep, read_sweep, read_thresholds


class Request(NamedTuple):
    plan: Study
    varied: tuple[str, ...]  # the swept settings, and kc if it has several numbers
    remarks: tuple[str, ...]  # on words that have no effect on some runs


def read_request(
    shared: Mapping[str, Any],
    functions: Sequence[str] | None,
    algorithms: Sequence[str] | None,
    kc: str | None,
    vary: Sequence[str],
    runs: Any,
    folder: Path,
    with_files: bool = True,
) -> Request:
    """Plan a study. `shared` holds the settings that were given, and None stands for a default.

    `with_files` is whether the defaults take in the loaded functions and rules.
    """
    sweeps = list(map(read_sweep, vary))
    varied = [sweep.name for sweep in sweeps]
    listed = {"kc": kc, "function": functions, **shared}
    for sweep in sweeps:
        if listed.get(sweep.name) is not None and UPLOADED not in sweep.values:
            raise InputError(f"give {sweep.name} with vary or by itself, not both")
    if functions is None:
        functions = [] if "formula" in shared else (with_files and loaded_functions()) or ["f1"]
    names = [*functions, *[TYPED] * ("formula" in shared)]
    if algorithms is None:
        loaded = rule_files().algorithms if with_files else ()
        algorithms = [*[TYPED_RULE] * bool(shared.keys() & RULES), *loaded, "sipso"]
    thresholds = [DEFAULT_KC] if kc is None else read_thresholds(kc)
    rivals: list[Contender] = (
        list(map(read_contender, algorithms))
        if "kc" in varied
        else contenders(algorithms, thresholds)
    )
    if sweeps == [EVERY_KC] and (stored := stored_thresholds(folder)):
        earlier = _earlier_sweep(Study.plan(shared, names, [("sipso", None)], runs))
        sweeps = [earlier] if stored == set(map(str, earlier.values)) else sweeps
    plan = Study.plan(shared, names, rivals, runs, vary=sweeps)
    remarks = (*plan.unmoved(shared), *_remarks(plan, shared, varied))
    if len({one for one in thresholds if isinstance(one, int)}) > 1:
        varied = ["kc"] * any(map(follows_kc, algorithms)) + varied
    return Request(plan, tuple(varied), remarks)


def _earlier_sweep(study: Study) -> Sweep:
    """The sweep of kc in folders of earlier releases, which kept thresholds with the same hubs."""
    runs = (study.cells[0].changed(seed=seed) for seed in study.seeds)
    ends = [kc for run in runs for kc in run.make_network().kc_range]
    steps = np.arange(max(ends) - min(ends) + 1)
    if len(steps) > SWEEP_POINTS:
        spaced = np.geomspace(1, len(steps), SWEEP_POINTS).round().astype(int) - 1
        steps = np.maximum(spaced, np.arange(SWEEP_POINTS))
    return Sweep("kc", tuple((min(ends) + steps).tolist()))


def _remarks(plan: Study, shared: Mapping[str, Any], varied: Sequence[str]) -> Iterator[str]:
    for name in dict.fromkeys((*(name for name in shared if name in OWN), *varied)):
        if others := sorted({c.algorithm for c in plan.cells if not uses(c.algorithm, name)}):
            yield f"{name} does not apply to {', '.join(others)}."
    for name in ("bounds", "maximize"):
        if name in shared and not any(cell.applies(name) for cell in plan.cells):
            yield f"{name} does not apply to these functions, and is ignored."
    if shared.keys() & RULES and not any(cell.method.is_typed for cell in plan.cells):
        yield f"The typed rule is not used: name {TYPED_RULE} among the algorithms."
