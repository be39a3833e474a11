from dataclasses import fields, replace

import numpy as np
import pytest

import sipso
from sipso.engine.algorithms import ALGORITHMS
from sipso.engine.tuning import TUNING
from sipso.errors import InputError
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.studies.execute import every_iteration, make_run


def test_each_setting_is_declared_once():
    assert {field.name for field in fields(Settings)} == {*OPTIONS, "outside", "objective"}


def test_a_setting_newer_than_the_first_release_is_written_only_when_changed():
    first = "function algorithm kc seed network particles iterations shifted rotated include_self"
    spelled = {name: o.write(o.default) for name, o in OPTIONS.items() if o.omit_default}
    assert list(Settings.read(spelled).as_text()) == first.split()
    text = Settings.read({"inertia": (0.9, 0.4), "c1": 2, "informed": "Least_Linked"}).as_text()
    assert list(text.items())[-3:] == [
        ("inertia", "0.9:0.4"),
        ("c1", "2"),
        ("informed", "least-linked"),
    ]


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_a_setting_applies_exactly_where_it_changes_the_run(algorithm):
    others = {"include_self": False, "inertia": 0.5, "c1": 1, "c2": 1, "speed_limit": 0.1}
    others |= {"walls": "bounce", "informed": "random", "axes": "learned"}
    assert others.keys() == TUNING.keys()
    plain = Settings.read({"algorithm": algorithm})

    def positions(settings):
        flight = settings.launch()
        flight.run(30)
        return flight.flock.x

    for name, value in others.items():
        same = np.array_equal(positions(plain), positions(replace(plain, **{name: value})))
        assert plain.applies(name) != same, name


@pytest.mark.parametrize(
    "words",
    [
        {},
        {"function": "F5", "kc": "Adaptive", "shifted": "yes", "dimensions": " 7"},
        {"formula": "x*y", "bounds": "[-1e-3, 2], [0, 10]", "goal": "0", "maximize": "1"},
        {"switch": "300:8,100:adaptive", "seed": "0", "include_self": "false"},
        {"network": "3:0-1.1-2", "kc": "0"},
        {"network": "Les_Miserables", "algorithm": "sfpso"},
        {"algorithm": "slpso", "particles": "20"},
        {"inertia": " −0.5 : 1e-7", "c1": "0", "c2": ".5", "speed_limit": "0.2", "walls": "Redraw"},
        {"inertia": "0", "speed_limit": "None", "informed": "least_linked"},
    ],
)
def test_settings_survive_being_written_as_text(words):
    settings = Settings.read(words)
    assert Settings.read(settings.as_text()) == settings


def test_what_does_not_apply_does_not_make_another_run():
    words = {"algorithm": "gpso", "kc": 9, "network": "star", "dimensions": 30, "goal": 100}
    assert Settings.read(words) == Settings.read({"algorithm": "gpso"})


@pytest.mark.parametrize("words", [{"particles": 500}, {"dimensions": 300}, {"iterations": 50_000}])
def test_a_page_admits_ten_times_the_paper(words):
    settings = Settings.read({"iterations": 5000} | words, on_page=True)
    assert settings.particles * settings.size * settings.iterations == 10 * 50 * 30 * 5000


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ({"particles": "1"}, "particles must be between 2 and 500; got 1"),
        ({"iterations": "1e9"}, "iterations must be a whole number; got '1e9'"),
        ({"seed": "9" * 5000}, "seed must be a whole number"),
        ({"particles": 500, "iterations": 50_000}, "particles × iterations must be at most"),
        ({"dimensions": 300, "iterations": 50_000}, "× dimensions × iterations must be at most"),
        ({"shifted": "maybe"}, "shifted must be true or false"),
        ({"network": "/etc/hosts"}, "network must be one of"),
        ({"network": "file"}, "upload it again"),
        ({"network": "3:0-7"}, "node number must be between 0 and 2"),
        ({"network": "9999:0-1"}, "particles must be between 2 and 500"),
        ({"switch": "5"}, "iteration:kc"),
        ({"switch": "2000:3"}, "between 0 and 1,000"),
        ({"formula": "x", "bounds": "0,5:1,5"}, "decimal points"),
        ({"formula": "x", "bounds": "5:1"}, "low ≤ high"),
        ({"formula": "x", "goal": "nan"}, "goal must be a number"),
        ({"sead": 1}, "Did you mean 'seed'"),
    ],
)
def test_bad_values_are_named(words, message):
    with pytest.raises(InputError, match=message):
        Settings.read(words, on_page=True)


def test_a_switch_keeps_the_past_and_equals_setting_kc():
    settings = Settings.read({"switch": "40:12,70:2", "iterations": 100})
    swarm = sipso.Swarm("f1", seed=1, history=True).step(40)
    swarm.kc = 12
    swarm.step(30).kc = 2
    assert make_run(settings).best_value == swarm.step(30).best_value
    measures, unswitched = (every_iteration(s)[0] for s in (settings, settings.changed(switch=())))
    assert measures[:, 3].tolist() == [5] * 40 + [12] * 30 + [2] * 31
    assert np.array_equal(measures[:41, :3], unswitched[:41, :3])
    assert measures[41, 2] != unswitched[41, 2]


@pytest.mark.parametrize(("kc", "nearest"), [(0, 1), (1, 1), (14, 14), (40, 14)])
def test_a_kc_beyond_the_network_is_clipped_to_the_same_run(kc, nearest):
    run = Settings.read({"kc": kc, "iterations": 20})
    assert run.within_network().kc == nearest
    assert make_run(run.within_network()).best_value == make_run(run).best_value
