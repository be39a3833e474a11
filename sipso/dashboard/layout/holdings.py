"""What the study on a page holds, with what only the page knows of it."""

import pandas as pd

from sipso.dashboard.layout.session import session
from sipso.studies.plan import Study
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
