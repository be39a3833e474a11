"""A pool's chart: its columns, their names and their numbers."""

import statistics
from urllib.parse import urlencode

import pytest

from sipso.errors import InputError
from sipso.runs.algorithms import RULES_VARIABLE
from sipso.runs.settings import Settings
from sipso.studies.execute import make_run
from tests.classroom.driver import TINY, lesson_text
from tests.rules.test_files import GOOD, LATE, written

RUN = dict(pair.split("=") for pair in TINY.split("&"))
PULL = "v = w*v + c2*r2*(g - x)"


def pooled(lab, page, *runs, seats=1):
    """The charts, once each seat has sent these runs. They are the same after a restart."""
    keys, pool = lab.seats(seats), lab.pool(link=f"{page}?{urlencode(runs[0])}")
    for key in keys:
        for run in runs:
            query = urlencode(run | {"seed": lab.seat(key).seed})
            lab.send(key, activity=pool, address=f"{page}?{query}")
    charts = lab.settle(6)["charts"]
    lab.restart()
    assert lab.state()["results"]["charts"] == charts
    return charts


def labels(chart):
    return [column["label"] for column in chart["columns"]]


def test_a_race_at_several_kc_has_its_other_lanes_once(lab):
    runs = [RUN | {"lanes": "sfipso,sipso,sfpso", "kc": kc, "iterations": 18} for kc in (4, 2)]
    (chart,) = pooled(lab, "/race", *runs, runs[0] | {"view": "2,1"}, seats=4)
    assert labels(chart) == ["SFIPSO", "SIPSO, kc = 2", "SIPSO, kc = 4", "SFPSO"]
    assert (chart["count"], chart["goal"], chart["leftOut"]) == (16, 0.01, 0)
    swarms = [{"algorithm": "sfipso"}, {"kc": 2}, {"kc": 4}, {"algorithm": "sfpso"}]
    for column, swarm in zip(chart["columns"], swarms):
        own = [swarm | {"seed": seat.seed, "iterations": 18} for seat in lab.room.present]
        values = [make_run(Settings.read(RUN | one)).best_value for one in own]
        assert [dot["value"] for dot in column["dots"]] == values
        assert column["median"] == statistics.median(values)
        assert column["successes"] == sum(value <= 0.01 for value in values)
    lab.fly(runs=[chart["columns"][1]["dots"][0]["run"]])
    assert f"{lab.room.seats[1].name}: SIPSO, kc = 2".encode() in lab.scene()


@pytest.mark.parametrize(
    ("changes", "names"),
    [
        ([{"inertia": "0.9:0.4"}, {"inertia": "0.5"}], ["inertia = 0.5", "inertia = 0.9 → 0.4"]),
        ([{}, {"shifted": "true"}], ["shifted = false", "shifted = true"]),
        ([{}, {"switch": "9:2"}], ["SIPSO, kc = 5", "SIPSO, kc = 5, switch = 9:2"]),
        ([{"rule": f"{PULL} # a secret"}, {"rule": "v = g - x"}], [PULL, "v = g - x"]),
        (
            [{"rule": PULL}, {"rule": PULL, "inertia": 0.5}, {"rule": "v = w*v", "inertia": 0.5}],
            [f"inertia = 0.5, {PULL}", "inertia = 0.5, v = w*v", f"inertia = 0.7298, {PULL}"],
        ),
    ],
)
def test_each_swarm_has_a_column_that_says_what_differs(lab, changes, names):
    (chart,) = pooled(lab, "/", *(RUN | change for change in changes))
    assert sorted(labels(chart)) == sorted(names)
    assert "secret" not in str(chart)


def test_two_drawn_networks_are_two_swarms(lab):
    drawn = [Settings.read(RUN | {"network": name}).make_network() for name in ("ring", "complete")]
    (chart,) = pooled(lab, "/", *(RUN | {"network": one.to_text()} for one in drawn))
    assert labels(chart) == ["SIPSO, kc = 5 #1", "SIPSO, kc = 5 #2"]


def test_formulas_that_are_maximised_met_at_the_start_or_never_finite(lab):
    small = {"particles": 8, "iterations": 40}
    hill = small | {"formula": "3 - x^2 - y^2", "maximize": "true", "goal": 2.5}
    huge = small | {"formula": "1.7e308 + 0*x*y", "maximize": "true"}
    runs = hill, hill | {"goal": -100}, small | {"formula": "sqrt(-1 - x^2 - y^2)"}, huge
    charts = pooled(lab, "/", *runs, seats=2)
    assert len({chart["title"] for chart in charts}) == 4
    top, easy, none, _ = (chart["columns"][0] for chart in charts)
    assert charts[0]["maximize"] and 2.5 < top["median"] <= 3 and top["successes"] == 2
    assert [dot["steps"] for dot in easy["dots"]] == [0, 0] and easy["successes"] == 2
    assert (none["median"], none["successes"], none["dots"][0]["value"]) == (None, 0, None)


def test_a_rule_from_a_file_outlives_the_file(lab, monkeypatch, tmp_path):
    monkeypatch.setenv(RULES_VARIABLE, str(written(tmp_path / "rules", mine=GOOD)))
    charts = pooled(lab, "/race", RUN | {"lanes": "pull,sipso"})
    assert labels(charts[0]) == ["pull", "SIPSO, kc = 5"]
    monkeypatch.setenv(RULES_VARIABLE, "")
    lab.restart()
    assert lab.state()["results"]["charts"] == charts


def test_a_run_that_fails_gives_no_dot(lab, monkeypatch, tmp_path):
    monkeypatch.setenv(RULES_VARIABLE, str(written(tmp_path / "rules", mine=LATE)))
    (chart,) = pooled(lab, "/", RUN | {"algorithm": "pull"}, RUN)
    assert labels(chart) == ["SIPSO, kc = 5"]


def test_a_student_is_told_of_a_run_that_fails(lab, monkeypatch, tmp_path):
    monkeypatch.setenv(RULES_VARIABLE, str(written(tmp_path / "rules", mine=LATE)))
    (key,), pool = lab.seats(1), lab.pool(link=f"/?{TINY}")
    for more, fails in (("&algorithm=pull", True), ("", False)):
        lab.send(key, activity=pool, address=f"/?{TINY}&seed={lab.seat(key).seed}{more}")
        lab.settle()
        assert ("pull" in lab.state(key)["pool"]["failure"]) == fails


def test_a_lessons_rule_goes_by_its_title(lab, own_lessons):
    own_lessons(tiny=lesson_text("Tiny", TINY, f"rule: Pull only: {PULL}"))
    (key,), pool = lab.seats(1), lab.pool(lesson="tiny")
    for rule in (PULL, "v = g - x"):
        lab.add_dot(key, pool, rule=rule)
    assert sorted(labels(lab.settle()["charts"][0])) == ["Pull only", "v = g - x"]


def test_only_a_seats_own_run_of_this_page_is_taken(lab):
    (key,), pool = lab.seats(1), lab.pool(link=f"/?{TINY}")
    seed = lab.seat(key).seed
    for said, sent in {
        f"your own seed is {seed}, and this run has seed 1": f"/?{TINY}",
        "this page is not": f"/race?{TINY}&seed={seed}",
        "Go back to that": f"/lessons?lesson=tiny&seed={seed}",
        "'value' is not a setting": f"/?{TINY}&seed={seed}&value=0",
    }.items():
        with pytest.raises(InputError, match=said):
            lab.send(key, activity=pool, address=sent)
    assert lab.state(key)["pool"]["sent"] == 0
