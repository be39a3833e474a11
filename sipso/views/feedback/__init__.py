"""A marked class: its table, a page for each student, and an overview for the teacher."""

from collections.abc import Iterator, Mapping, Sequence

import pandas as pd

from sipso.numerics.jit import Floats, Ints
from sipso.views.feedback.curves import Curves
from sipso.views.feedback.marks import Marked, marks_table, standings
from sipso.views.feedback.overview import overview_page, page_paths
from sipso.views.feedback.student import player_data, student_page
from sipso.views.feedback.workbook import workbook
from sipso.views.tables import Table

__all__ = ["Marked", "feedback_files", "marks_table", "player_data"]


def feedback_files(
    rows: Sequence[Marked],
    runs: pd.DataFrame,
    shifted: pd.DataFrame | None,
    reference: str | None,
    curves: Mapping[tuple[str, str], Floats],
    iterations: Ints,
    table: Table | None = None,
) -> Iterator[tuple[str, bytes]]:
    """Yield each file's relative path and content.

    `curves[function, contender]` holds the best values, in the user's sign, as [run, checkpoint]
    at `iterations`. `table` is the `marks_table` of the same arguments, if the caller has made it.
    """
    table = table or marks_table(rows, runs, shifted, reference)
    everyone = standings(rows, runs, table)
    drawn = Curves(everyone, runs, reference, curves, iterations)
    paths = page_paths(row.student for row in rows)
    for student, path in paths.items():
        yield path, student_page(student, everyone, drawn).encode()
    yield "overview.html", overview_page(everyone, table, paths).encode()
    yield "overview.xlsx", workbook(table)
