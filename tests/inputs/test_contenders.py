import pytest

from sipso.errors import InputError
from sipso.runs.contenders import contender_word, race_runs, read_lanes
from sipso.runs.labels import run_labels, unsaid
from sipso.runs.settings import Settings
from sipso.views.player.other_runs import valley
from sipso.views.player.scene import build_scene
from sipso.views.player.spec import SceneSpec


def race(lanes, **shared):
    return race_runs(Settings.read(shared), read_lanes(lanes))


@pytest.mark.parametrize(
    ("word", "clean"),
    [
        ("GPSO", "gpso"),
        ("gpso:5", "gpso:5"),
        ("sipso:", "sipso"),
        ("sipso:5:informed=random:inertia=.9:0.40", "sipso:5:inertia=0.9:0.4:informed=random"),
        ("gpso:speed-limit=None", "gpso:speed_limit=none"),
        ("sipso:Include-Self=no:kc=3:network=Ring", "sipso:3:network=ring:include_self=false"),
    ],
)
def test_a_word_has_one_clean_spelling(word, clean):
    assert contender_word(word) == clean == contender_word(clean)


@pytest.mark.parametrize(
    ("lane", "cause"),
    [
        ("sipso:function=f2", "same problem"),
        ("sipso:iterations=5", "equally long"),
        ("gpso:network=ring", "network does not apply to gpso"),
        ("de:inertia=0.5", "inertia does not apply to de"),
        ("sipso:3:kc=4", "kc stands twice"),
        ("sipso:partcles=9", "Did you mean 'particles'"),
        ("sipso:particles=", "needs a value"),
        ("sipso:network=karate:particles=20", "lane 2: particles does not apply"),
        ("sipso:particles=501", "lane 2: particles must be between 2 and 500"),
        ("sipso:particles=500", "lane 2: particles × iterations"),
    ],
)
def test_a_bad_lane_is_refused_with_its_cause(lane, cause):
    with pytest.raises(InputError, match=cause):
        SceneSpec.read({"lanes": f"gpso,{lane}", "iterations": "6000"})


@pytest.mark.parametrize(
    ("lanes", "names"),
    [
        ("gpso,sipso,sipso:adaptive", ["GPSO", "SIPSO, kc = 5", "SIPSO, adaptive kc"]),
        ("sipso,sipso:network=ring", ["network = scale-free", "network = ring"]),
        ("gpso:inertia=0.9:0.4,gpso", ["inertia = 0.9 → 0.4", "inertia = 0.7298"]),
        ("sipso:informed=random,gpso", ["SIPSO, kc = 5, informed = random", "GPSO"]),
        ("gpso:particles=9,lpso", ["GPSO, particles = 9", "LPSO, particles = 50"]),
        ("gpso:particles=9,lpso:particles=9", ["GPSO", "LPSO"]),
    ],
)
def test_labels_say_just_what_differs(lanes, names):
    assert run_labels(race(lanes)) == names


def test_a_lane_is_the_run_that_its_settings_give_alone():
    runs = race("sipso:network=ring,sipso:particles=20", iterations=20, kc=3)
    assert runs[1] == Settings.read({"iterations": 20, "kc": 3, "particles": 20})
    content = build_scene(runs).content
    assert unsaid(runs) == "SIPSO, kc = 3" and "SIPSO, kc = 3" in content["title"]
    assert [len(lane["degree"]) for lane in content["lanes"]] == [50, 20]
    assert content["lanes"][1]["label"] == "network = scale-free, particles = 20"


def test_the_slider_spans_every_lane_that_follows_it():
    spec = SceneSpec.read({"lanes": "sipso:network=ring,sipso:network=complete", "kc": "60"})
    assert spec.follows_kc and spec.thresholds == range(1, 50)
    assert [run.kc for run in spec.within_network().runs] == [49, 49]
    short = spec.follower.changed(iterations=5)
    assert len(valley(short, thresholds=spec.thresholds)["values"]) == 49
    assert not SceneSpec.read({"lanes": "sipso:3:network=ring,gpso"}).follows_kc
