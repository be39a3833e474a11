"""Tables for reading, and as CSV and LaTeX."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from sipso.engine.algorithms import Algorithm
from sipso.engine.measures import measures_table, new_buffer, table_rows
from sipso.problems.catalog import BENCHMARKS
from sipso.runs.guard import guarded
from sipso.runs.settings import Settings, contender_label, function_label
from sipso.studies.statistics import LEVEL, seeds_needed
from sipso.text import for_csv
from sipso.views.axes import short
from sipso.views.holds import Holds
from sipso.views.latex import number_cell, tabular

Writer = Callable[[float], str]
_LEAST_P = 1e-300  # with thousands of seeds p underflows, but it is never 0


@dataclass(frozen=True)
class Table:
    name: str  # of its files
    title: str
    about: str
    shown: pd.DataFrame  # text
    exact: pd.DataFrame  # numbers, for the CSV
    bold: pd.DataFrame | None = None
    holds: Holds | None = None
    reference: str = ""  # the contender that the others are tested against

    def holding(self, holds: Holds | None) -> "Table":
        """The same table, whose files say which runs it is made from."""
        return replace(self, holds=holds or self.holds)

    def csv(self) -> bytes:
        p = self.exact.filter(regex="^p$|p_holm$").astype(float)
        exact = self.exact.assign(**p.clip(lower=_LEAST_P))
        exact = exact.reset_index() if exact.index.name else exact
        return as_csv(self.holds.added_to(exact) if self.holds else exact)

    def marked(self, escape: Callable[[str], str], bold: str) -> pd.DataFrame:
        cells = self.shown.map(escape)
        return (
            cells if self.bold is None else cells.mask(self.bold.to_numpy(), cells.map(bold.format))
        )

    def latex(self) -> str:
        """A tabular for \\input. A note under its last line says what it holds."""
        facts = [self.holds.text] if self.holds else []
        facts += [f"reference: {self.reference}"] * bool(self.reference)
        cells = self.marked(number_cell, r"\textbf{{\boldmath {}}}")
        return tabular(cells, f"{self.title}. {self.about}", "; ".join(facts))


def as_csv(table: pd.DataFrame) -> bytes:
    """A table as CSV. Users' text stays text, and a byte-order mark lets Excel read accents."""
    text = table.map(lambda cell: for_csv(cell) if isinstance(cell, str) else cell).to_csv(
        index=False
    )
    return text.encode("utf-8" if text.isascii() else "utf-8-sig")


def percent(share: float) -> str:
    return (
        "–"
        if np.isnan(share)
        else f"{100 * share:.{1 if 0.99 < share < 1 or 0 < share < 0.01 else 0}f}%"
    )


def p_text(p: float) -> str:
    return f"under {short(_LEAST_P)}" if p < _LEAST_P else short(p, 2)


def _with_interval(summary: pd.DataFrame, column: str, writers: Iterable[Writer]) -> list[str]:
    rows = summary[[column, f"{column}_low", f"{column}_high"]].to_numpy()
    return [
        write(value) + ("" if np.isnan(low) else f" ({write(low)} to {write(high)})")
        for write, (value, low, high) in zip(writers, rows)
    ]


def value_writer(function: str) -> Writer:
    """A formatter for a function's values. A drawing's get a unit, and more digits to differ in."""
    unit = BENCHMARKS[function].unit if function in BENCHMARKS else ""
    return lambda value: (
        f"{short(value, 5)} {unit}" if unit and np.isfinite(value) else short(value)
    )


def criteria_table(summary: pd.DataFrame, unit: str = "steps") -> Table:
    usual = list(map(contender_label, summary["algorithm"], summary["kc"]))
    plain = summary["contender"].tolist() == usual  # algorithm and kc tell them apart
    writers = list(map(value_writer, summary["function"]))
    shown = pd.DataFrame(
        {
            "algorithm" if plain else "contender": summary["contender"].to_numpy(),
            "success rate": np.where(
                summary["too_easy"] == summary["runs"],
                "goal too easy",
                _with_interval(summary, "success", [percent] * len(summary)),
            ),
            "quality": [write(value) for write, value in zip(writers, summary["quality"])],
            "speed": list(map(short, summary["speed"])),
            "median of all runs": _with_interval(summary, "median", writers),
            "expected running time": list(map(short, summary["ert"])),
        },
        pd.Index(list(map(function_label, summary["function"])), name="function"),
    )
    about = (
        "The paper's three criteria come first: the share of runs that reach the goal, and the "
        f"mean final value (quality) and mean {unit} to the goal (speed) of those runs alone. That "
        "flatters an algorithm that mostly fails, so the last two count every run: the median "
        f"final value, and the {unit} spent for each success. In brackets is the range that "
        "holds the true value 19 times in 20."
    )
    exact = summary.drop(columns=["loss", *["contender"] * plain])
    return Table("criteria", "Criteria", about, shown, exact if plain else exact.assign(unit=unit))


def too_few_seeds(tests: pd.DataFrame) -> str:
    """A warning if the seeds are too few for any test to show a difference, or else ""."""
    seeds, needed = tests["pairs"].max(), seeds_needed(len(tests))
    said = f" With {seeds} seeds, no test here can show a difference: take {needed} or more."
    return said if seeds < needed else ""


def tests_table(tests: pd.DataFrame, reference: str) -> Table:
    def finding(test: Any) -> str:
        if test.p_holm >= LEVEL:
            return f"No difference is shown in {test.pairs} pairs."
        size = "nearly always" if abs(test.effect) >= 0.9 else "more often than not"
        return f"{reference if test.effect > 0 else test.rival} ends better, {size}."

    shown = pd.DataFrame(
        {
            "rival": tests["rival"].to_numpy(),
            "p (Holm)": list(map(p_text, tests["p_holm"])),
            "effect": [f"{effect:+.2f}".replace("-", "−") for effect in tests["effect"]],
            "finding": [finding(test) for test in tests.itertuples()],
        },
        pd.Index(list(map(function_label, tests["function"])), name="function"),
    )
    about = (
        "Wilcoxon's signed-rank test on the final values, seed by seed. p is how often luck alone "
        "would give so large a gap; Holm's correction raises it for the number of tests here, and "
        f"under {LEVEL} counts. The effect (rank-biserial) runs from +1, where {reference} wins "
        f"every pair, to −1, where it loses them all.{too_few_seeds(tests)}"
    )
    exact = tests.assign(reference=reference)
    return Table(
        "tests", f"{reference} against each rival", about, shown, exact, reference=reference
    )


def _has_degrees(algorithm: Algorithm) -> bool:
    return algorithm.has_velocities or algorithm.has_network


@guarded
def measures_csv(settings: Settings) -> bytes:
    """A CSV of the measures at every iteration, also those that the player leaves out."""
    flight = settings.launch()
    buffer, degrees = (
        new_buffer(flight.flock, np.arange(settings.iterations + 1)),
        flight.flock.degree,
    )
    settings.fly(flight, settings.iterations, buffer)
    table = measures_table([table_rows(buffer, degrees)], degrees)
    table[table.filter(regex="value|fitness").columns] *= settings.sign
    if not _has_degrees(flight.algorithm):
        table = table.drop(columns=table.filter(regex="fitness_k|hubs").columns)
    if settings.reassigned:
        rules = {"hubs": "fully_informed", "non_hubs": "single_informed"}
        table = table.rename(columns={f"diversity_{a}": f"diversity_{b}" for a, b in rules.items()})
    return table.drop(columns=[] if settings.applies("kc") else ["kc"]).to_csv().encode()


@guarded
def particles_csv(settings: Settings) -> bytes:
    """A CSV with a row for each particle at the end of the run."""
    flight = settings.launch()
    settings.fly(flight, settings.iterations)
    flock, network = flight.flock, flight.network
    numbers = np.arange(1, network.size + 1)
    columns = {
        "particle": numbers,
        "name": network.names or [f"Particle {number}" for number in numbers],
        "degree": network.degrees,
        "hub": network.degrees > flight.kc,
        "value": settings.sign * flock.value,
        "own_best_value": settings.sign * flock.p_value,
    }
    if settings.reassigned:
        columns["fully_informed"] = flock.effective_degree > flight.kc
    if not _has_degrees(flight.algorithm):
        del columns["degree"], columns["hub"]
    if not flight.algorithm.has_velocities:
        kept, bests = columns.pop("own_best_value"), flight.algorithm.description.bests
        name = bests.lower().removesuffix("s").replace(" ", "_")
        columns |= {f"{name}_value": kept} if bests else {}
    return as_csv(
        pd.DataFrame(columns | {f"x{d + 1}": flock.x[:, d] for d in range(settings.size)})
    )
