"""Doing the slow first-time work before anyone asks for it."""

import gc
import subprocess
import sys
import threading
from collections.abc import Iterable
from functools import cache
from pathlib import Path

from sipso.dashboard import turns
from sipso.engine import loops
from sipso.settings import Settings
from sipso.views.player.scene import build_scene

COMPILING = "Compiling the engine for this computer. It happens once, and takes under a minute."


def busy_text(runs: Iterable[Settings], otherwise: str) -> str:
    return (
        otherwise if all(loops.is_compiled(run.algorithm == "slpso") for run in runs) else COMPILING
    )


def _load_study_pages() -> None:
    import plotly.graph_objects as go

    from sipso.studies.paper.results import shipped
    from sipso.views.figures.paper import kc_map

    go.Figure(kc_map(shipped())).to_json()


def _warm() -> None:
    build_scene((Settings.read({"iterations": 2}),))
    turns.wait_for_a_lull()
    _load_study_pages()
    gc.freeze()  # full collections would walk all that is loaded, and stall every page meanwhile
    if not loops.is_compiled(learning=True):
        # Another process fills the disk cache for SLPSO, without holding this one's GIL.
        code = "import sipso; sipso.Swarm('f1', algorithm='slpso').step()"
        subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], check=False)


@cache
def warm_up() -> None:
    """Once for the process."""
    threading.Thread(target=_warm, name="warm-up", daemon=True).start()
