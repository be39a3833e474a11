"""Computing for many users at once: caches bounded in bytes, and a pool that studies share."""

import os
import subprocess
import sys
import threading
from collections.abc import Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import streamlit as st
from cachetools import LRUCache, cached

from sipso.engine import loops
from sipso.engine.flight import Pulse
from sipso.settings import Settings
from sipso.studies.execute import Outcome, cores, make_run, on_pool
from sipso.views.player.inspection import inspect_particle
from sipso.views.player.scene import Scene, build_scene
from sipso.views.projection import View

COMPILING = (
    "Compiling the engine for this computer. It happens once, and takes about half a minute."
)


def pulse() -> None:
    """Streamlit stops an outdated script, or a closed page's, when it touches the session."""
    st.session_state.get("visit")


def weight(value: Any) -> int:
    """The bytes that a value keeps alive, roughly and not less."""
    if isinstance(value, np.ndarray):
        return 120 + int(value.nbytes)
    if isinstance(value, dict | list | tuple):
        return 250 + sum(map(weight, value.values() if isinstance(value, dict) else value))
    return weight(vars(value)) if hasattr(value, "__dict__") else 60


# The condition makes thirty visitors to one link wait for one computation.
@cached(LRUCache(96_000_000, weight), condition=threading.Condition())
def scene(runs: tuple[Settings, ...], view: View, same_scale: bool) -> Scene:
    return build_scene(runs, view, same_scale, pulse)


@cached(LRUCache(24_000_000, weight), condition=threading.Condition())
def inspection(settings: Settings, view: View, particle: int) -> dict[str, Any]:
    return inspect_particle(scene((settings,), view, True), particle, pulse)


def _same_run(settings: Settings, _: Pulse | None = None) -> Settings:
    """SIPSO at either end of kc is SFIPSO or SFPSO, bit for bit."""
    if settings.algorithm == "sipso" and isinstance(settings.kc, int):
        low, high = settings.links().kc_range
        if not low < settings.kc < high:
            return settings.changed(algorithm="sfipso" if settings.kc <= low else "sfpso")
    return settings


@cached(
    LRUCache(64_000_000, lambda outcome: 1_500 + outcome.curves.nbytes),
    key=_same_run,
    condition=threading.Condition(),
)
def _outcome(settings: Settings, check: Pulse | None) -> Outcome:
    return make_run(settings, check, curves=True)


def _give_way() -> None:
    """On Linux a thread has a priority of its own, so studies get only what players leave."""
    with suppress(OSError):
        if sys.platform == "linux":
            os.setpriority(os.PRIO_PROCESS, threading.get_native_id(), 15)


_WORKERS = cores() if sys.platform == "linux" else max(1, cores() - 1)
_POOL = ThreadPoolExecutor(_WORKERS, "study", _give_way)


def outcomes(runs: Iterable[Settings]) -> Generator[Outcome, None, None]:
    """Each study keeps only a few runs in the shared queue, so studies take turns."""

    def job(settings: Settings, check: Pulse | None) -> Outcome:
        return replace(_outcome(settings, check), settings=settings)

    return on_pool(runs, _POOL, _WORKERS + 1, job, pulse)


def busy_text(runs: Iterable[Settings], otherwise: str) -> str:
    kernels: list[Any] = [
        loops.run_learning if run.algorithm == "slpso" else loops.run_informed for run in runs
    ]
    return otherwise if all(kernel.signatures for kernel in kernels) else COMPILING


def _warm() -> None:
    build_scene((Settings.read({"iterations": 2}),))
    kernel: Any = loops.run_informed
    if kernel.stats.cache_misses:
        # Another process fills the disk cache for SLPSO, without holding this one's GIL.
        code = "import sipso; sipso.Swarm('f1', algorithm='slpso').step()"
        subprocess.run([sys.executable, "-c", code], cwd=Path(__file__).parents[2], check=False)


@cache
def warm_up() -> None:
    """Start compiling, once for the process."""
    threading.Thread(target=_warm, name="warm-up", daemon=True).start()
