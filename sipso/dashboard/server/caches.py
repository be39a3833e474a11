"""What is computed once for all users, in caches that are bounded in bytes."""

import threading
from collections.abc import Generator, Hashable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from cachetools import LRUCache, cached

from sipso.dashboard.server.queue import give_way
from sipso.engine.flight import Pulse
from sipso.runs.settings import Settings
from sipso.studies.execute import Outcome, cores, make_run, on_pool, try_run
from sipso.views.player.export import standalone
from sipso.views.player.packing import pack
from sipso.views.player.scene import Scene, build_scene
from sipso.views.player.staging import Staging

_exporting = threading.Semaphore(2)
_STUDY_PATIENCE = 1.0  # seconds that a study's run waits for urgent work


def weight(value: Any) -> int:
    """The bytes that a value keeps alive, roughly and not less."""
    if isinstance(value, np.ndarray):
        return 120 + int(value.nbytes)
    if isinstance(value, dict | list | tuple):
        return 250 + sum(map(weight, value.values() if isinstance(value, dict) else value))
    if isinstance(value, str):
        return 60 + len(value)
    return weight(vars(value)) if hasattr(value, "__dict__") else 60


class Staged(NamedTuple):
    scene: Scene
    packed: bytes  # its content, as the player gets it

    @property
    def weight(self) -> int:
        """The content is weighed by its bytes, as walking it takes a tenth of making it."""
        header = int.from_bytes(self.packed[:4], "little")
        return 2 * len(self.packed) + 12 * header + weight(replace(self.scene, content={}))


def _key(staging: Staging, _: Pulse | None = None) -> Hashable:
    """With the runs, as a lane is only a word, and the rule that it names may have been edited."""
    return staging, staging.runs


_scenes: LRUCache[Hashable, Staged] = LRUCache(200_000_000, lambda made: made.weight)
_staging = threading.Condition()  # makes all who want one scene wait for one computation


@cached(_scenes, key=_key, condition=_staging)
def staged(staging: Staging, pulse: Pulse | None = None) -> Staged:
    made = build_scene(staging.runs, staging.view, staging.same_scale, pulse)
    return Staged(made, pack(made.content))


def scene(staging: Staging, pulse: Pulse | None = None) -> Scene:
    return staged(staging, pulse).scene


def kept_scene(staging: Staging) -> Staged | None:
    """It makes none, and waits for none."""
    key = _key(staging)
    with _staging:
        return _scenes.get(key)


@cached(
    LRUCache(40_000_000, len),
    key=lambda staging, every_kc: (_key(staging), every_kc),
    condition=threading.Condition(),
)
def exported(staging: Staging, every_kc: bool) -> bytes:
    with _exporting:  # a whole class may click at once
        return standalone(staging, every_kc).encode()


def _same_run(settings: Settings, _: Pulse | None = None) -> Settings:
    """SIPSO at either end of kc is SFIPSO or SFPSO, bit for bit."""
    if settings.algorithm == "sipso" and isinstance(settings.kc, int) and not settings.switch:
        low, high = settings.make_network().kc_range
        if not low < settings.kc < high:
            return settings.changed(algorithm="sfipso" if settings.kc <= low else "sfpso")
    return settings


@cached(
    LRUCache(64_000_000, lambda outcome: 1_500 + outcome.curves.nbytes),
    key=_same_run,
    condition=threading.Condition(),
)
def _outcome(settings: Settings, pulse: Pulse) -> Outcome:
    pulse()
    return make_run(settings, pulse, curves=True)


def outcome(settings: Settings, pulse: Pulse, patience: float = _STUDY_PATIENCE) -> Outcome:
    """Made in the time that urgent work leaves."""

    def between_slices() -> None:
        give_way(patience)
        pulse()

    return replace(_outcome(settings, between_slices), settings=settings)


_POOL = ThreadPoolExecutor(cores(), "study")


def outcomes(runs: Iterable[Settings], pulse: Pulse = bool) -> Generator[Outcome, None, None]:
    """Each study keeps only a few runs in the shared pool, so studies take turns."""
    return on_pool(runs, _POOL, cores() + 1, partial(try_run, job=outcome), pulse)
