"""Computing the paper's results, and keeping them in one small file."""

import io
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np
import pandas as pd

from sipso.numerics.jit import Floats, Ints
from sipso.problems.catalog import PAPER_FUNCTIONS
from sipso.runs.settings import contender_label
from sipso.studies.execute import Outcome, checkpoints, every_iteration, on_threads
from sipso.studies.paper.dynamics import JUDGED, TRAITS, follow
from sipso.studies.paper.protocol import SCALE_FREE, Protocol, protocol
from sipso.studies.plan import Study
from sipso.studies.rows import as_frame, as_row
from sipso.studies.statistics import summarise
from sipso.studies.store import Executor, check_folder, locked, run_study, write_whole

SHIPPED = Path(__file__).with_name("results.npz")
_FOLDERS = {
    "reported": ".",
    "tuning": "tuning",
    "neighbours_only": "neighbours-only",
    "placement": "placement",
    "bounce_reported": "bounce",
    "bounce_tuning": "bounce-tuning",
}
_KEPT = ["best_value", "steps_to_goal", "hubs"]
Progress = Callable[[str, int], Callable[[int], object]]  # (title, total) → report(done)


@dataclass(frozen=True, eq=False)
class Results:
    """The paper's results. Arrays are in the protocol's order: cell by cell, then seed by seed."""

    arrays: dict[str, Any]
    prefix: str = ""  # of the parts that it reads

    @classmethod
    def load(cls, path: Path) -> "Results":
        with path.open("rb") as stream, np.load(stream) as file:
            return cls(dict(file))

    @cached_property
    def protocol(self) -> Protocol:
        return protocol(*self.arrays["size"].tolist())

    @property
    def iterations(self) -> int:
        return int(self.arrays["size"][1])

    @cached_property
    def bounce(self) -> "Results":
        """The reported runs, the best kc and the traits, with the other wall rule."""
        return Results(self.arrays, "bounce_")

    def runs(self, part: str) -> pd.DataFrame:
        own = self._stored(self.prefix + part)
        if self.prefix and part == "reported":
            slpso = self._stored(part).query("algorithm == 'slpso'")
            return pd.concat([own, slpso], ignore_index=True)
        return own

    def _stored(self, part: str) -> pd.DataFrame:
        study: Study = getattr(self.protocol, part)
        cells = as_frame(as_row(Outcome(cell, 0.0, None, 0)) for cell in study.cells)
        frame = cells.loc[cells.index.repeat(study.runs)].reset_index(drop=True)
        frame["seed"] = np.tile(study.seeds, len(cells))
        frame[_KEPT] = self.arrays[part]
        return frame

    @cached_property
    def summaries(self) -> dict[str, pd.DataFrame]:
        parts = ("reported", "tuning", *(() if self.prefix else ("neighbours_only",)))
        return {part: summarise(self.runs(part)) for part in parts}

    @cached_property
    def best_kc(self) -> dict[str, int]:
        """Each function's best kc on the tuning seeds: by successes, then quality, then steps."""
        order = self.summaries["tuning"].assign(loss=lambda table: significant(table["loss"]))
        order = order.sort_values(["successes", "loss", "speed"], ascending=[False, True, True])
        first = order.groupby("function")["kc"].first()
        return {function: int(first[function]) for function in PAPER_FUNCTIONS}

    def table(self, column: str, part: str = "reported") -> pd.DataFrame:
        """A table of functions by contenders. Reported runs get a column for SIPSO's best kc."""
        summary = self.summaries[part]
        table = summary.pivot(index="function", columns="contender", values=column)
        table = table.loc[list(PAPER_FUNCTIONS), summary["contender"].unique()]
        if part == "reported":
            best = [table.at[f, contender_label("sipso", kc)] for f, kc in self.best_kc.items()]
            table[BEST_KC] = best
        return table

    def trait(self, name: str) -> pd.DataFrame:
        """A trait's medians over runs, as a table of functions by the scale-free algorithms."""
        values = np.median(self.arrays[self.prefix + "traits"][..., TRAITS.index(name)], axis=2)
        return pd.DataFrame(values, PAPER_FUNCTIONS, SCALE_FREE)

    def of_one_run(self, at: int) -> "Results":
        """These results with the traits of only one seed, whose index is `at`."""
        name = self.prefix + "traits"
        return Results(self.arrays | {name: self.arrays[name][:, :, [at]]}, self.prefix)

    def curves(self, function: str, algorithm: str) -> tuple[Ints, Floats]:
        """Checkpoints, and [quartile, checkpoint, F_mean | σ]."""
        at = PAPER_FUNCTIONS.index(function), SCALE_FREE.index(algorithm)
        return checkpoints(self.iterations), self.arrays[self.prefix + "curves"][at]


BEST_KC = "SIPSO, best kc"


def significant(values: Any) -> Any:
    """Round to nine digits, so that equal means tie whatever order they were summed in."""
    return values.map(lambda value: float(f"{value:.9g}"))


@cache
def shipped() -> Results:
    return Results.load(SHIPPED)


def compute(
    folder: Path, runs: int, iterations: int, execute: Executor, workers: int, progress: Progress
) -> Results:
    """Run all of the paper's studies. Each has a folder, and resumes like any other."""
    plan, path = protocol(runs, iterations), folder / SHIPPED.name
    arrays: dict[str, Any] = {"size": np.array([runs, iterations])}
    for part, name in _FOLDERS.items():
        check_folder(folder / name, getattr(plan, part))
    for part, name in _FOLDERS.items():
        study = getattr(plan, part)
        run_study(study, folder / name, execute, progress(part.replace("_", " "), len(study)))
        table = pd.read_csv(folder / name / "runs.csv", dtype=object)  # Python's floats are exact
        arrays[part] = table[_KEPT].to_numpy().astype(float)
    with locked(folder):
        arrays = _kept(path, arrays["size"]) | arrays
        if "traits" not in arrays:
            arrays |= _dynamics(plan.dynamics, workers, progress("dynamics", len(plan.dynamics)))
            _save(path, arrays)
        if "bounce_traits" not in arrays:
            report = progress("bounce dynamics", len(plan.bounce_dynamics))
            arrays["bounce_traits"] = _dynamics(plan.bounce_dynamics, workers, report)["traits"]
            _save(path, arrays)
    return Results(arrays)


def _kept(path: Path, size: Ints) -> dict[str, Any]:
    """The arrays that were saved earlier. Empty if the file is damaged or of another size."""
    try:
        arrays = Results.load(path).arrays
    except (FileNotFoundError, BadZipFile, EOFError, ValueError, zlib.error):
        return {}
    return arrays if np.array_equal(arrays.get("size", ()), size) else {}


def _save(path: Path, arrays: dict[str, Any]) -> None:
    packed = io.BytesIO()
    np.savez_compressed(packed, **arrays)
    write_whole(path, [packed.getvalue()])


def _dynamics(study: Study, workers: int, report: Callable[[int], object]) -> dict[str, Any]:
    first = study.cells[0]
    shape = (len(PAPER_FUNCTIONS), len(SCALE_FREE), study.runs)
    traits = np.empty((*shape, len(TRAITS)))
    curves = np.empty((*shape, len(checkpoints(first.iterations)), 2))
    for done, (run, *found) in enumerate(on_threads(study, workers, follow), 1):
        function, algorithm = PAPER_FUNCTIONS.index(run.function), SCALE_FREE.index(run.algorithm)
        at = function, algorithm, run.seed - first.seed
        traits[at], curves[at] = found
        report(done)
    shown = min(JUDGED, first.iterations)
    examples = [every_iteration(cell.changed(iterations=shown)) for cell in study.cells[:3]]
    return {
        "traits": traits,
        "curves": np.moveaxis(np.quantile(curves, [0.25, 0.5, 0.75], axis=2), 0, 2),
        "example": np.array([measures for measures, _ in examples]),
        "example_degrees": examples[0][1],
    }
