"""Scenes, exported files and runs, each computed once for all users."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sipso.engine.algorithms import without_kc
from sipso.runs.cache import cached
from sipso.runs.settings import Settings
from sipso.slices import checkpoint
from sipso.studies.execute import Outcome, make_run
from sipso.views.player.export import standalone
from sipso.views.player.packing import pack
from sipso.views.player.scene import Scene, build_scene
from sipso.views.player.spec import SceneSpec


def weight(value: Any) -> int:
    """The bytes that a value keeps alive, roughly and not less."""
    if isinstance(value, np.ndarray):
        return 120 + int(value.nbytes)
    if isinstance(value, dict | list | tuple):
        return 250 + sum(map(weight, value.values() if isinstance(value, dict) else value))
    if isinstance(value, str):
        return 60 + len(value)
    return weight(vars(value)) if hasattr(value, "__dict__") else 60


class PackedScene(NamedTuple):
    scene: Scene
    packed: bytes  # its content, as the player gets it

    @property
    def weight(self) -> int:
        """The content is weighed by its bytes, as walking it takes a tenth of making it."""
        header = int.from_bytes(self.packed[:4], "little")
        return 2 * len(self.packed) + 12 * header + weight(replace(self.scene, content={}))


def key_of(spec: SceneSpec, *more: Hashable) -> Hashable:
    """A cache key. It includes the resolved runs, so editing a rule file invalidates it."""
    return spec, spec.runs, more


@cached(lambda made: made.weight, key_of)
def packed_scene(spec: SceneSpec) -> PackedScene:
    made = build_scene(spec.runs, spec.view, spec.same_scale)
    return PackedScene(made, pack(made.content))


def scene(spec: SceneSpec) -> Scene:
    return packed_scene(spec).scene


@cached(len, key_of)
def exported(spec: SceneSpec, every_kc: bool) -> bytes:
    return standalone(spec, every_kc).encode()


def _same_run(settings: Settings) -> Settings:
    """SIPSO at either end of kc is SFIPSO or SFPSO, bit for bit."""
    if settings.method.is_sipso and isinstance(settings.kc, int) and not settings.switch:
        low, high = settings.make_network().kc_range
        if not low < settings.kc < high:
            return settings.changed(algorithm=without_kc(settings.kc <= low).name)
    return settings


@cached(lambda outcome: 1_500 + outcome.curves.nbytes, _same_run)
def _outcome(settings: Settings) -> Outcome:
    return make_run(settings, curves=True)


def outcome(settings: Settings) -> Outcome:
    checkpoint()
    return replace(_outcome(settings), settings=settings)
