"""Many users on one server."""

import json

import pytest
from cachetools import LRUCache

from sipso.dashboard.server import caches
from sipso.dashboard.server.parts import read_request
from sipso.runs import cache
from sipso.runs.settings import Settings
from sipso.studies.execute import make_run, on_threads
from sipso.views.player.packing import pack
from sipso.views.player.spec import SceneSpec


def test_nothing_is_computed_twice(monkeypatch):
    made = []
    monkeypatch.setattr(
        caches, "make_run", lambda run, *a, **k: made.append(run) or make_run(run, *a, **k)
    )
    first = Settings.read({"kc": 14, "seed": 987_654, "iterations": 20})
    runs = [first, first.changed(kc=3), first.changed(algorithm="sfpso"), first]
    for _ in range(2):
        assert [caches.outcome(run).settings for run in runs] == runs
    assert len(made) == 2


def test_closing_a_study_stops_the_runs_under_way():
    short, endless = (Settings.read({"iterations": count}) for count in (20_000, 100_000_000))
    stopped = []

    def job(run):
        try:
            return make_run(run)
        except InterruptedError:
            stopped.append(run)
            raise

    outcomes = on_threads([endless, short], 2, job)
    assert next(outcomes).settings == short
    outcomes.close()
    assert stopped == [endless]


def test_all_kinds_of_results_share_one_budget(monkeypatch):
    monkeypatch.setattr(cache, "_kept", LRUCache(100, lambda entry: entry[1]))
    made = []
    one, other = (cache.cached(len)(lambda n: made.append(n) or "x" * n) for _ in range(2))
    for function, size in ((one, 60), (one, 60), (other, 30), (one, 60), (other, 50), (one, 60)):
        function(size)
    assert made == [60, 30, 50, 60]


@pytest.mark.parametrize(
    "params", [{}, {"particles": "5"}, {"lanes": "gpso,sipso"}, {"view": "all"}]
)
def test_the_cache_does_not_underweigh_a_scene(params):
    made = caches.packed_scene(SceneSpec.read(params))
    walked = caches.weight(made.scene) + len(made.packed)
    assert 2 * len(made.packed) < walked <= made.weight < 1.5 * walked


def test_a_scene_is_made_once_for_the_page_and_for_any_spelling():
    params = {"seed": "987656", "iterations": "20", "function": "f2"}
    spec = SceneSpec.read(params)
    sent = read_request("scene", json.dumps(params | {"function": "sphere"}).encode())()
    kept = caches.packed_scene(spec)
    assert kept.packed is sent and kept.scene is caches.scene(spec)
    assert sent == pack(kept.scene.content)


def test_a_shared_run_is_the_one_that_was_asked_for():
    for kc in (0, 1, 2, 13, 14, 15):
        run = Settings.read({"kc": kc, "iterations": 20})
        assert caches.outcome(run).best_value == make_run(run).best_value
