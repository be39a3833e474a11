"""Which runs a study makes. All contenders share the seeds, so comparisons are paired."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from sipso.engine.algorithms import ALGORITHMS, DEFAULT_KC
from sipso.engine.flight import Pulse
from sipso.errors import InputError, quoted, whole_number
from sipso.options import MAX_SEED, OPTIONS, TYPED, whole
from sipso.settings import Settings

MAX_RUNS, MAX_THRESHOLDS = 10_000_000, 1_000
MAX_PAGE_RUNS, MAX_PAGE_WORK = 4_000, 20_000_000_000  # work: particles × dimensions × iterations
SWEEP_POINTS = 14
Contender = tuple[str, int | str | None]  # an algorithm, and its kc if it has one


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
    ) -> "Study":
        """`shared` holds the other settings, as `Settings.read` takes them."""
        names = [OPTIONS["function"].read(function) for function in functions]
        # Beside a formula, a goal is the formula's, and the built-in functions keep their own.
        goals = {n: shared.get("goal") if n == TYPED or TYPED not in names else None for n in names}
        rivals = [{"algorithm": a, "kc": DEFAULT_KC if kc is None else kc} for a, kc in contenders]
        cells = dict.fromkeys(
            Settings.read(
                {**shared, "function": name, "goal": goal, "switch": (), **rival}, on_page
            )
            for name, goal in goals.items()
            for rival in rivals
        )
        if not cells:
            raise InputError("a study needs at least one function and one algorithm")
        study = cls(tuple(cells), whole_number("runs", whole("runs", runs), 1, MAX_RUNS))
        whole_number("the last seed", study.seeds[-1], 0, MAX_SEED)
        whole_number("a study's runs in all", len(study), 1, MAX_PAGE_RUNS if on_page else MAX_RUNS)
        work = study.runs * study._work_a_seed
        if on_page and work > MAX_PAGE_WORK:
            raise InputError(
                f"on a page, particles × dimensions × iterations over all runs must be at most "
                f"{MAX_PAGE_WORK:,}; got {work:,}. The command sipso study has no such limit"
            )
        return study

    @property
    def _work_a_seed(self) -> int:
        return sum(cell.particles * cell.size * cell.iterations for cell in self.cells)

    @property
    def most_page_runs(self) -> int:
        """For each cell, within a page's limits."""
        seeds_left = MAX_SEED + 1 - self.cells[0].seed
        return min(MAX_PAGE_RUNS // len(self.cells), MAX_PAGE_WORK // self._work_a_seed, seeds_left)

    @property
    def seeds(self) -> range:
        return range(self.cells[0].seed, self.cells[0].seed + self.runs)

    def __len__(self) -> int:
        return len(self.cells) * self.runs

    def __iter__(self) -> Iterator[Settings]:
        """Seed by seed, so that a study in progress is a smaller study, evenly filled."""
        return (cell.changed(seed=seed) for seed in self.seeds for cell in self.cells)


def words(text: str) -> list[str]:
    return [word for word in re.split(r"[\s,;]+", text) if word]


def read_thresholds(text: str) -> list[int | str]:
    """A list like "1-14" or "3,5,adaptive"."""
    thresholds: list[int | str] = []
    for word in words(text):
        span = re.fullmatch(r"([0-9]{1,9})[-–]([0-9]{1,9})", word)
        if span and not 0 <= int(span[2]) - int(span[1]) < MAX_THRESHOLDS:
            raise InputError(
                f"a range of kc must rise, by less than {MAX_THRESHOLDS:,}; got {quoted(word)}"
            )
        values = range(int(span[1]), int(span[2]) + 1) if span else [word]
        thresholds += [OPTIONS["kc"].read(value) for value in values]
    if not thresholds:
        raise InputError("kc must name at least one threshold, like 5, 1-14 or 3,5,adaptive")
    return thresholds


def contenders(algorithms: Iterable[str], thresholds: Iterable[int | str]) -> list[Contender]:
    names, kcs = [OPTIONS["algorithm"].read(name) for name in algorithms], list(thresholds)
    return [(name, kc) for name in names for kc in (kcs if ALGORITHMS[name].has_kc else [None])]


def sweep(settings: Settings, runs: int, pulse: Pulse = bool) -> list[int]:
    """From all hubs to none on every seed's network, in at most 14 thresholds."""
    first = settings.changed(algorithm="sipso")
    seeds = range(first.seed, min(first.seed + runs, MAX_SEED + 1))
    ends: list[int] = []
    for seed in seeds:
        ends += first.changed(seed=seed).make_network().kc_range
        pulse()
    low, high = min(ends), max(ends)
    steps = np.arange(high - low + 1)
    if len(steps) > SWEEP_POINTS:  # closer at the low end, where most degrees are
        spaced = np.geomspace(1, len(steps), SWEEP_POINTS).round().astype(int) - 1
        steps = np.maximum(spaced, np.arange(SWEEP_POINTS))
    return [low + int(step) for step in steps]
