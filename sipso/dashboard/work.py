"""Computing for many users at once: caches bounded in bytes, and a pool that studies share."""

import threading
from collections.abc import Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from typing import Any

import numpy as np
import streamlit as st
from cachetools import LRUCache, cached

from sipso.dashboard import turns
from sipso.engine.flight import Pulse
from sipso.settings import Settings
from sipso.studies.execute import Outcome, cores, make_run, on_pool
from sipso.views.player.inspection import inspect_particle
from sipso.views.player.scene import Scene, build_scene
from sipso.views.projection import View


def pulse() -> None:
    """Long work lets other pages go ahead, and ends here if its page has changed or closed."""
    turns.leave()
    st.session_state.get("visit")  # Streamlit stops an outdated script when it touches this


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


_POOL = ThreadPoolExecutor(cores(), "study")


def outcomes(runs: Iterable[Settings]) -> Generator[Outcome, None, None]:
    """Each study keeps only a few runs in the shared queue, so studies take turns."""

    def job(settings: Settings, check: Pulse) -> Outcome:
        def between_slices() -> None:
            turns.wait_for_a_lull()
            check()

        between_slices()
        return replace(_outcome(settings, between_slices), settings=settings)

    turns.leave()
    return on_pool(runs, _POOL, cores() + 1, job, pulse)
