"""What a player may ask for. Each part is a function of the request alone."""

import json
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from sipso.dashboard.server import caches
from sipso.dashboard.server.scheduler import (
    PICTURE,
    SCHEDULER,
    SIDE,
    SPARE,
    WORKER_PICTURE,
    Priority,
)
from sipso.dashboard.server.worker import WORKER
from sipso.errors import InputError, whole_number
from sipso.lessons.challenge import asked_challenge
from sipso.lessons.judge import judge
from sipso.networks.edge_list import edge_list
from sipso.views.player.inspection import inspect_particle
from sipso.views.player.motion import shading
from sipso.views.player.other_runs import medians, other_seeds, valley
from sipso.views.player.packing import pack
from sipso.views.player.score import read_before, score
from sipso.views.player.spec import SceneSpec
from sipso.views.projection import PCA

_CROWD = 30  # visitors. The worker takes seconds to start, so a line of pictures would be too late.
_LEAD = 3  # pictures by which its line may be the longer


class Part(NamedTuple):
    priority: Priority
    runs: int  # about how many it makes, for each of the request's own
    content: Callable[[SceneSpec, dict[str, Any]], dict[str, Any] | bytes]


def _scene(spec: SceneSpec, _: dict[str, Any]) -> bytes:
    """A scene, made here or by the worker: whichever has the shorter line."""
    if SCHEDULER.visitors > _CROWD and SCHEDULER.capacity > 1:
        WORKER.start()
    here, there = map(SCHEDULER.waiting, (PICTURE, WORKER_PICTURE))
    if there < here + _LEAD and WORKER.takes(spec):
        SCHEDULER.expect(WORKER_PICTURE, 0)
        if made := WORKER.scene(spec):
            return made
    return caches.packed_scene(spec).packed


def _inspection(spec: SceneSpec, more: dict[str, Any]) -> dict[str, Any]:
    particle = whole_number("particle", more["particle"], 0, spec.runs[0].particles - 1)
    return inspect_particle(caches.scene(spec), particle)


def _score(spec: SceneSpec, more: dict[str, Any]) -> dict[str, Any]:
    return score(spec.settings, read_before(spec.settings, more["before"]))


def _verdict(spec: SceneSpec, more: dict[str, Any]) -> dict[str, Any]:
    return judge(asked_challenge(more["challenge"], more["start"]), spec.settings)


PARTS = {
    "scene": Part(PICTURE, 1, _scene),
    "bests": Part(PICTURE, 1, lambda s, _: caches.scene(s).bests),
    "inspection": Part(PICTURE, 1, _inspection),
    "edges": Part(PICTURE, 0, lambda s, _: {"text": edge_list(s.settings.make_network())}),
    "score": Part(SIDE, 20, _score),
    "verdict": Part(SIDE, 20, _verdict),
    "valley": Part(SIDE, 12, lambda s, _: valley(s.follower, caches.outcome, s.thresholds)),
    "seeds": Part(SIDE, 21, lambda s, _: other_seeds(s.settings, caches.outcome)),
    "shading": Part(SIDE, 36, lambda s, _: shading(s.settings, caches.outcome)),
    "medians": Part(SPARE, 240, lambda s, _: medians(s.follower, caches.outcome)),
}


class Request(NamedTuple):
    """Calling it does the work that answers it."""

    seconds: float  # that it is expected to take
    iterations: int  # that it is expected to fly
    work: Callable[[], dict[str, Any] | bytes]

    def __call__(self) -> bytes:
        content = self.work()
        return content if isinstance(content, bytes) else pack(content)


def read_request(part: str, body: bytes) -> Request:
    """Check the settings in a request's body."""
    try:
        params = json.loads(body)
    except (ValueError, RecursionError):
        params = None
    if not isinstance(params, dict):
        raise InputError("the request must be a JSON object of settings")
    more = {name: params.pop(name, None) for name in ("particle", "before", "challenge", "start")}
    spec, (_, times, content) = SceneSpec.read(params), PARTS[part]
    runs = spec.runs * (1 + (spec.view == PCA))  # its plane takes a run of its own
    seconds, iterations = sum(run.cost for run in runs), sum(run.iterations for run in runs)
    return Request(times * seconds, times * iterations, partial(content, spec, more))
