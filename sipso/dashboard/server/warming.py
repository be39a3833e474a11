"""Doing the slow first-time work before anyone asks for it."""

import gc
import subprocess
import sys
import threading
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import sipso
from sipso.dashboard.server import caches
from sipso.dashboard.server.scheduler import SCHEDULER, SPARE
from sipso.engine.algorithms import TYPED_RULE
from sipso.runs.settings import Settings
from sipso.views.player.other_runs import medians
from sipso.views.player.scene import build_scene

COMPILING = "Compiling the engine for this computer. It happens once, and takes under a minute."
# Its writes fail once the server is gone, however that ended. Waiting on stdin would be simpler,
# but on Windows a blocked read can hold up the loading of libraries.
_COMPILER = """
import os, threading, time
def end_with_the_server():
    try:
        while os.write(1, b"."):
            time.sleep(0.2)
    finally:
        os._exit(1)
threading.Thread(target=end_with_the_server, daemon=True).start()
from sipso.dashboard.server.warming import later_runs
for run in later_runs():
    run.fly(run.launch(), 1)
"""


def busy_text(runs: Iterable[Settings], otherwise: str) -> str:
    return otherwise if all(run.is_compiled for run in runs) else COMPILING


def _load_study_pages() -> None:
    import plotly.graph_objects as go

    from sipso.studies.paper.results import shipped
    from sipso.views.figures.paper import kc_map

    go.Figure(kc_map(shipped())).to_json()


def later_runs() -> list[Settings]:
    """Those that are slow to compile, and that a class may come to."""
    return [Settings.read({"algorithm": name}) for name in (TYPED_RULE, "slpso")]


def compile_later_runs() -> None:
    """Another process fills the disk cache, without holding this one's GIL."""
    folder = Path(sipso.__file__).parents[1]
    subprocess.run([sys.executable, "-c", _COMPILER], cwd=folder, capture_output=True, check=False)


def _warm() -> None:
    build_scene((Settings.read({"iterations": 2}),))
    with SCHEDULER.job(SPARE, "warm-up"):
        medians(Settings.read(), caches.outcome)  # the first screen's valley
    _load_study_pages()
    gc.freeze()  # full collections would walk all that is loaded, and stall every page meanwhile
    if not all(run.is_compiled for run in later_runs()):
        compile_later_runs()


@cache
def warm_up() -> None:
    """Once for the process."""
    threading.Thread(target=_warm, name="warm-up", daemon=True).start()
