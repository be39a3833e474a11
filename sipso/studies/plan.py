"""Which runs a study makes. All contenders share the seeds, so comparisons are paired."""

import math
from bisect import bisect
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sipso.engine.algorithms import DEFAULT_KC
from sipso.errors import InputError, quoted, whole_number
from sipso.networks.network import Network
from sipso.problems.catalog import BENCHMARKS
from sipso.runs.contenders import as_contender, follows_kc, read_contender, write_contender
from sipso.runs.options import MAX_SEED, OPTIONS, UPLOADED, whole
from sipso.runs.settings import Settings
from sipso.slices import checkpoint
from sipso.studies.command import study_command
from sipso.studies.sweep import EVERY_KC, Sweep, as_sweeps, grid

MAX_RUNS = 10_000_000
MAX_PAGE_RUNS, MAX_PAGE_SECONDS = 4_000, 1_800
_SUGGESTED_SECONDS = 60
SWEEP_POINTS = 14
# An algorithm and its kc, if it has one; or the values that `read_contender` gives.
Contender = tuple[str, int | str | None] | Mapping[str, Any]


class TooLong(InputError):
    """Raised for a study that is too long for a page. It holds the command that makes it."""

    def __init__(self, problem: str, command: str) -> None:
        super().__init__(problem, command)
        self.problem, self.command = problem, command

    def __str__(self) -> str:
        return f"{self.problem}\n{self.command}"


@dataclass(frozen=True)
class Study:
    cells: tuple[Settings, ...]  # each function with each contender, at the first seed
    runs: int

    @classmethod
    def plan(
        cls,
        shared: Mapping[str, Any],
        functions: Iterable[str],
        contenders: Iterable[Contender],
        runs: Any,
        on_page: bool = False,
        vary: Sweep | Sequence[Sweep] | None = None,
    ) -> "Study":
        """Plan a study. `shared` holds the other settings, as `Settings.read` takes them.

        `vary` is one sweep or two. Each combination of their values is tried by every contender
        that they apply to. A sweep of functions takes the place of `functions`.
        """
        sweeps, runs = as_sweeps(vary), whole_number("runs", whole("runs", runs), 1, MAX_RUNS)
        functions = next((one.values for one in sweeps if one.name == "function"), functions)
        names = [OPTIONS["function"].read(function) for function in functions]
        sides = [one for one in sweeps if one.name != "function"]
        # Beside a user's function, a goal is that one's, and the built-in functions keep their own.
        users = [name for name in names if name not in BENCHMARKS] or names
        goals = {name: shared.get("goal") if name in users else None for name in names}
        rivals = list(map(_own_values, contenders))
        cells: dict[Settings, None] = {}
        for name, goal in goals.items():
            own = {"function": name, "goal": goal, "switch": (), "algorithm": "sipso"}
            usual = Settings.read({**shared, **own})
            runs_of = [run for rival in rivals for run in _varied(usual, rival, sides, runs)]
            for run in _equal_evaluations(runs_of, usual):
                Settings.read(run.values(), on_page)  # for its checks
                cells[run] = None
        if not cells:
            raise InputError("a study needs at least one function and one algorithm")
        for side in sides:
            if not any(cell.applies(side.name) for cell in cells):
                first = next(iter(cells))
                raise InputError(
                    f"{side.name} cannot be varied, as it does not apply to {first.algorithm} "
                    f"on {first.function_label} with these other settings"
                )
        study = cls(tuple(cells), runs)
        whole_number("the last seed", study.seeds[-1], 0, MAX_SEED)
        whole_number("a study's runs in all", len(study), 1, MAX_RUNS)
        if on_page and (len(study) > MAX_PAGE_RUNS or study.cost > MAX_PAGE_SECONDS):
            raise TooLong(
                f"a study on a page may have {MAX_PAGE_RUNS:,} runs and take "
                f"{MAX_PAGE_SECONDS // 60} minutes. This one has {len(study):,} runs, and would "
                f"take about {math.ceil(study.cost / 60):,} minutes. This command makes it, and "
                "Compare opens its runs.csv:",
                study_command(shared, names, rivals, study.runs, vary),
            )
        return study

    @property
    def cost(self) -> float:
        """The seconds that all runs take on one core."""
        return self.runs * sum(cell.cost for cell in self.cells)

    @property
    def most_page_runs(self) -> int:
        """The most runs for each cell that a page may suggest."""
        seeds_left = MAX_SEED + 1 - self.cells[0].seed
        affordable = int(_SUGGESTED_SECONDS * self.runs / self.cost)
        return min(MAX_PAGE_RUNS // len(self.cells), affordable, seeds_left)

    def unmoved(self, shared: Mapping[str, Any]) -> list[str]:
        """A sentence for each function that was to be shifted or rotated, and cannot be."""
        moves = {name: shared[name] for name in ("shifted", "rotated") if name in shared}
        said = (text for cell in self.cells for text in cell.contradictions(moves))
        return [f"{text}. It runs as it is." for text in dict.fromkeys(said)]

    @property
    def seeds(self) -> range:
        return range(self.cells[0].seed, self.cells[0].seed + self.runs)

    def coarse_first(self) -> list[int]:
        """The runs' places, in an order that spreads the first few over all cells."""
        size = len(self.cells)
        spread = sorted(range(size), key=lambda at: f"{at:032b}"[::-1])
        return [*spread, *range(size, len(self))]

    def __len__(self) -> int:
        return len(self.cells) * self.runs

    def __iter__(self) -> Iterator[Settings]:
        """Yield the runs seed by seed, so that a study in progress is an even, smaller study."""
        return (cell.changed(seed=seed) for seed in self.seeds for cell in self.cells)


def _own_values(contender: Contender) -> Mapping[str, Any]:
    if not isinstance(contender, tuple):
        return contender
    algorithm, kc = contender
    return {
        "algorithm": OPTIONS["algorithm"].read(algorithm),
        "kc": DEFAULT_KC if kc is None else kc,
    }


def _varied(
    usual: Settings, rival: Mapping[str, Any], sweeps: Sequence[Sweep], runs: int
) -> list[Settings]:
    """A contender's cells. Those that share the second setting's value stand together."""
    run = as_contender(usual, rival)
    for name in (one.name for one in sweeps if one.name in rival and run.applies(one.name)):
        raise InputError(f"{name} is varied, so {quoted(write_contender(rival))} cannot set it")
    rows = grid(run, *(_changes(one, usual) for one in reversed(sweeps) if one != EVERY_KC))
    if EVERY_KC not in sweeps or not run.applies("kc"):
        return rows
    for row in rows:
        Settings.read(row.values())  # for its checks, before its networks are made
    return [row.changed(kc=kc) for row, kcs in zip(rows, thresholds_for(rows, runs)) for kc in kcs]


def _changes(sweep: Sweep, usual: Settings) -> list[dict[str, Any]]:
    if UPLOADED in sweep.values and not isinstance(usual.network, Network):
        raise InputError(f"{UPLOADED} stands for your own network among those varied; give one")
    return [{sweep.name: usual.network if value == UPLOADED else value} for value in sweep.values]


def _equal_evaluations(runs: list[Settings], usual: Settings) -> list[Settings]:
    """Set iterations so that all runs get equal evaluations, counting those of the start."""
    if len({run.particles for run in runs}) == 1:
        return runs
    lengths = [usual.particles * (run.iterations + 1) // run.particles - 1 for run in runs]
    for run, length in zip(runs, lengths):
        if length < 1:
            raise InputError(
                f"for equal evaluations, {run.particles:,} particles would get no iteration; "
                "take more iterations"
            )
    return [run.changed(iterations=length) for run, length in zip(runs, lengths)]


def contenders(words: Iterable[str], thresholds: Iterable[int | str]) -> list[Contender]:
    """Read contenders. One that uses kc and names none is repeated at every threshold."""
    kcs = [{"kc": kc} for kc in thresholds]
    return [read_contender(w) | kc for w in words for kc in (kcs if follows_kc(w) else [{}])]


def sweep(settings: Settings, runs: int) -> list[int]:
    """At most 14 thresholds, which go from all hubs to none on every seed's network."""
    return thresholds_for([settings.with_kc()], runs)[0]


def thresholds_for(rows: Sequence[Settings], runs: int) -> list[list[int]]:
    """Each row's thresholds, out of at most 14 that all rows share. No two of a row's have the
    same hubs on every seed."""
    steps = [_steps(row, runs) for row in rows]
    shared = sorted(set().union(*steps))
    if len(shared) > SWEEP_POINTS:  # closer at the low end, where most degrees are
        spaced = np.geomspace(1, shared[-1] - shared[0] + 1, SWEEP_POINTS).round().astype(int) - 1
        shared = (shared[0] + np.maximum(spaced, np.arange(SWEEP_POINTS))).tolist()
    found = []
    for own in steps:
        start = max(kc for kc in shared if kc <= own[0])
        swarms = {bisect(own[1:], kc): kc for kc in reversed(shared) if kc >= start}
        found.append(sorted(swarms.values()))
    return found


def _steps(run: Settings, runs: int) -> list[int]:
    """The highest kc at which all are hubs, then each at which some seed's hubs change."""
    degrees: set[int] = set()
    for seed in range(run.seed, min(run.seed + runs, MAX_SEED + 1)):
        degrees.update(replace(run, seed=seed).make_network().degrees.tolist())
        checkpoint()
    return [min(degrees) - 1, *sorted(degrees)]
