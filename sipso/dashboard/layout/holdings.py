"""What the study on a page holds, with what only the page knows of it."""

from collections.abc import Sequence

import pandas as pd

from sipso.dashboard.layout.frame import charts_hold
from sipso.dashboard.layout.session import session
from sipso.runs.settings import Settings
from sipso.studies.plan import Study
from sipso.studies.rows import as_frame, planned_row
from sipso.views.holds import Holds


def live_holds(study: Study, runs: pd.DataFrame) -> Holds:
    """`runs` are all that the study has made so far."""
    upload = session().upload
    return Holds(
        runs,
        formula=next((cell.formula for cell in study.cells if cell.is_typed), ""),
        upload=upload.name if upload else "",
        partial=f"{len(runs):,} of {len(study):,} runs" * (len(runs) < len(study)),
    )


def lanes_holds(lanes: Sequence[Settings]) -> Holds:
    """For the runs in a player."""
    runs = as_frame(map(planned_row, lanes), [str(at) for at in range(len(lanes))])
    return live_holds(Study(tuple(lanes), 1), runs)


def charts_of(holds: Holds) -> None:
    """Say that the charts from here on are drawn from these runs."""
    charts_hold(holds.subject, f"{holds.text}.")
