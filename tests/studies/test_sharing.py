"""Many users on one server."""

import json
import threading

import pytest

from sipso.dashboard.server import caches, queue
from sipso.dashboard.server.parts import read_question
from sipso.runs.settings import Settings
from sipso.studies.execute import make_run, on_threads
from sipso.views.player.packing import pack
from sipso.views.player.staging import Staging


def test_nothing_is_computed_twice(monkeypatch):
    made = []
    monkeypatch.setattr(
        caches, "make_run", lambda run, *a, **k: made.append(run) or make_run(run, *a, **k)
    )
    first = Settings.read({"kc": 14, "seed": 987_654, "iterations": 20})
    runs = [first, first.changed(kc=3), first.changed(algorithm="sfpso"), first]
    for _ in range(2):
        assert {outcome.settings for outcome in caches.outcomes(runs)} == set(runs)
    assert len(made) == 2


def test_closing_a_study_stops_the_runs_under_way():
    short, endless = (Settings.read({"iterations": count}) for count in (6000, 100_000_000))
    stopped = []

    def job(run, pulse):
        try:
            return make_run(run, pulse)
        except InterruptedError:
            stopped.append(run)
            raise

    outcomes = on_threads([endless, short], 2, job)
    assert next(outcomes).settings == short
    outcomes.close()
    assert stopped == [endless]


def test_a_study_waits_for_urgent_work(monkeypatch):
    events, waiting = [], threading.Event()

    def give_way(_):
        waiting.set()
        queue.give_way(60)

    monkeypatch.setattr(caches, "give_way", give_way)
    runs = [Settings.read({"seed": 987_655, "iterations": 20})]
    study = threading.Thread(target=lambda: events.extend(caches.outcomes(runs)))
    with queue.urgent():
        study.start()
        assert waiting.wait(60) and not queue.give_way(0.3)
        events.append("scene")
    study.join()
    assert events[0] == "scene" and len(events) == 2


@pytest.mark.parametrize("stuck", [False, True])
def test_urgent_jobs_take_turns_unless_one_is_stuck(monkeypatch, stuck):
    monkeypatch.setattr(queue, "_LONGEST_TURN", 0.01 if stuck else 600)
    served = threading.Event()

    def job():
        with queue.urgent():
            served.set()

    other = threading.Thread(target=job)
    with queue.urgent():
        other.start()
        assert served.wait(60 if stuck else 0.3) == stuck
    other.join()
    assert served.is_set() and queue.give_way(0)


@pytest.mark.parametrize("ask", [{}, {"particles": "5"}, {"lanes": "gpso,sipso"}, {"view": "all"}])
def test_the_cache_does_not_underweigh_a_scene(ask):
    made = caches.staged(Staging.read(ask))
    walked = caches.weight(made.scene) + len(made.packed)
    assert 2 * len(made.packed) < walked <= made.weight < 1.5 * walked


def test_a_scene_is_made_once_for_the_page_and_for_any_spelling():
    ask = {"seed": "987656", "iterations": "20", "function": "f2"}
    staging = Staging.read(ask)
    assert caches.kept_scene(staging) is None
    sent = read_question("scene", json.dumps(ask | {"function": "sphere"}).encode())(bool)
    kept = caches.kept_scene(staging)
    assert kept.packed is sent and kept.scene is caches.scene(staging)
    assert sent == pack(kept.scene.content)
