"""What a player may ask for. Each part is a function of the question alone."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from sipso.dashboard.server import caches
from sipso.dashboard.server.queue import give_way, urgent
from sipso.engine.flight import Pulse
from sipso.errors import InputError, whole_number
from sipso.lessons.challenge import asked_challenge
from sipso.lessons.judge import judge
from sipso.networks.edge_list import edge_list
from sipso.views.player.company import medians, other_seeds, valley
from sipso.views.player.inspection import inspect_particle
from sipso.views.player.motion import shading
from sipso.views.player.packing import pack
from sipso.views.player.score import read_before, score
from sipso.views.player.staging import Staging

WATCHED = ("scene", "bests", "inspection", "edges")  # the picture waits for these
BESIDE = ("valley", "seeds", "shading")  # and not for these
BEHIND = ("medians", "score", "verdict")  # nor for these many runs, which get the time left
_PATIENCE = 0.05  # seconds that each run of a part beside the picture waits for it
_SCORE_PATIENCE = 0.02  # and each of a score's, which must arrive even if the pictures never pause


@dataclass(frozen=True)
class Question:
    """Calling it does the work that answers it."""

    staging: Staging
    work: Callable[[Pulse], bytes]

    def __call__(self, pulse: Pulse) -> bytes:
        return self.work(pulse)


def read_question(part: str, body: bytes) -> Question:
    """Checks it at once."""
    try:
        ask = json.loads(body)
    except (ValueError, RecursionError):
        ask = None
    if not isinstance(ask, dict):
        raise InputError("the question must be a JSON object of settings")
    more = {name: ask.pop(name, None) for name in ("particle", "before", "challenge", "start")}
    staging = Staging.read(ask)
    return Question(staging, _work(part, staging, more))


def _work(part: str, staging: Staging, more: dict[str, Any]) -> Callable[[Pulse], bytes]:
    particle = more["particle"]
    if part == "inspection":
        particle = whole_number("particle", particle, 0, staging.runs[0].particles - 1)
    if part == "edges":
        return lambda _: pack({"text": edge_list(staging.settings.make_network())})
    if part == "score":
        start = read_before(staging.settings, more["before"])
        return partial(_spare, partial(score, staging.settings, start))
    if part == "verdict":
        return partial(
            _spare,
            partial(judge, asked_challenge(more["challenge"], more["start"]), staging.settings),
        )
    if part in BEHIND:
        return partial(_behind, staging)
    if part in BESIDE:
        return partial(_beside, part, staging)
    return partial(_watched, part, staging, particle)


def _watched(part: str, staging: Staging, particle: Any, pulse: Pulse) -> bytes:
    with urgent():
        scene, packed = caches.staged(staging, pulse)
        if part == "inspection":
            return pack(inspect_particle(scene, particle, pulse))
        return pack(scene.bests) if part == "bests" else packed


def _beside(part: str, staging: Staging, pulse: Pulse) -> bytes:
    run = partial(caches.outcome, pulse=pulse, patience=_PATIENCE)
    if part == "valley":
        return pack(valley(staging.follower, run, staging.thresholds))
    return pack((shading if part == "shading" else other_seeds)(staging.settings, run))


def _behind(staging: Staging, pulse: Pulse) -> bytes:
    return pack(medians(staging.follower, partial(caches.outcome, pulse=pulse)))


def _spare(work: Callable[[Pulse], dict[str, Any]], pulse: Pulse) -> bytes:
    def between_runs() -> None:
        give_way(_SCORE_PATIENCE)
        pulse()

    return pack(work(between_runs))
