"""A challenge's board and ranking, and what may happen while the worker is at them."""

import numpy as np
import pytest

from sipso.classroom import background, scoring
from sipso.classroom.limits import DAY, Refusal
from sipso.classroom.topics import challenge_of
from sipso.errors import InputError
from sipso.lessons.challenge import read_challenge
from sipso.lessons.judge import judge
from sipso.runs.settings import Settings
from sipso.views.player.score import Trials
from tests.classroom.driver import TINY, address, lesson_text, new_key

FAST, SLOW, NEVER = 0.4, 0.7, 1.5  # inertias
SEEDS = np.arange(40.0)


def placed(line, made, **params):
    challenge = read_challenge(f"change kc; {line}", {"goal": "1", "iterations": "500"} | params)
    ranking = scoring.places(challenge, dict(enumerate(made)))
    return [(row["seat"], row["place"], row["level"]) for row in ranking]


@pytest.mark.parametrize("side", ["at most", "at least"])
@pytest.mark.parametrize("measure", ["steps", "value", "maximised value", "successes"])
def test_the_ranking_goes_the_way_of_the_bar(measure, side):
    """Seats 0 and 2 have nearly the same numbers; those of 1 are lower, and of 3 higher."""
    numbers = [SEEDS + 100, SEEDS + 50, SEEDS + 100 + (-1) ** SEEDS * 9, SEEDS + 200]
    if measure == "successes":
        numbers = [np.where(count > SEEDS, 9, np.inf) for count in (20, 2, 21, 40)]
    made = [Trials(one, one) for one in numbers]
    line = f"{measure.split()[-1]} {side} 50{'%' * (measure == 'successes')}"
    formula = {"formula": "x + y", "maximize": "true"} if "maximised" in measure else {}
    first, *middle, last = placed(line, made, **formula)
    low, high = (1, 3) if side == "at most" else (3, 1)
    assert (first, last) == ((low, 1, False), (high, 4, False))
    assert sorted(middle) == [(0, 2, True), (2, 2, True)]


def test_an_entry_that_is_mostly_faster_is_not_put_behind_a_better_median():
    steady = np.repeat([100.0, 101, 400], [19, 2, 19])
    faster = np.repeat([50.0, 102, 200], [19, 2, 19])
    made = [Trials(one, one) for one in (steady, faster)]
    assert placed("steps at most 50", made) == [(0, 1, True), (1, 1, True)]


def test_runs_that_never_arrive_and_values_that_differ_by_rounding_are_level():
    never = Trials(SEEDS + np.inf, SEEDS + np.inf)
    assert placed("steps at most 50", [never, never]) == [(0, 1, True), (1, 1, True)]
    made = [never, Trials(SEEDS, SEEDS * 1e-30), Trials(SEEDS, SEEDS * 1e-29)]
    expected = [(1, 1, True), (2, 1, True), (0, 3, False)]
    assert placed("value at most 1", made, function="rastrigin") == expected


def entered(lab, *inertias):
    keys, activity = lab.seats(len(inertias)), lab.challenge()
    for key, inertia in zip(keys, inertias):
        lab.hand_in(key, activity, inertia=inertia)
    lab.settle()
    return keys, activity


def places(lab, keys):
    return [lab.row(key)["Duel, place"] for key in keys]


def test_a_challenge_from_entry_to_marks(lab):
    keys, activity = entered(lab, NEVER, FAST, SLOW, FAST, FAST)
    lab.hand_in(keys[4], activity, inertia=FAST, goal=5)
    board = lab.settle()
    assert [entry["seat"] for entry in board["entries"]] == [2, 4, 3, 1, 5]
    assert board["entries"][0]["changes"] == "inertia = 0.4" and not board["ranked"]
    challenge = challenge_of(lab.room.topics[1])
    verdict = judge(challenge, Settings.read(challenge.params | {"inertia": FAST}))
    entry = lab.state(keys[1])["challenges"][0]["entry"]
    assert (entry["verdict"], entry["figure"]) == ("solved", verdict["checks"][0]["figure"])
    assert not lab.room.activities[activity].first_seed
    lab.close(activity=activity)
    assert places(lab, keys) == ["Waiting"] * 4 + [""]
    assert lab.settle()["ranked"]
    assert places(lab, keys) == ["4", "1", "3", "1", ""]
    assert [lab.row(key)["Duel, level with others"] for key in keys] == ["0", "1", "0", "1", ""]
    entry = lab.state(keys[2])["challenges"][0]["entry"]
    assert (entry["place"], entry["level"], entry["of"]) == (3, False, 4)
    lab.fly(runs=[[2, 0, 0], [3, 0, 0]])
    assert all(lab.seat(key).name.encode() in lab.scene() for key in keys[1:3])
    with pytest.raises(Refusal, match="not on the projector"):
        lab.fly(runs=[[2, 0, 0], [5, 0, 0]])


def test_a_challenge_on_links_and_final_values(lab, own_lessons):
    line = "challenge: add 2 links; value at most 1e-3"
    own_lessons(mine=lesson_text("Mine", f"/?{TINY}&network=ring", line))
    activity = lab.challenge("mine")
    lab.rehearse(on=True)
    lab.settle()
    lab.close(activity=activity)
    board = lab.settle()
    assert [(len(one["added"]), one["cut"]) for one in board["entries"]] == [(2, [])] * 3
    assert board["entries"][0]["place"] == 1 and len(board["network"]["links"]) == 8
    assert lab.in_memory() == lab.on_disk()


def test_a_removal_leaves_no_stale_place(lab):
    keys, activity = entered(lab, FAST, NEVER)
    lab.close(activity=activity)
    lab.settle()
    for removed, place in ((True, "1"), (False, "2")):
        lab.remove(seat=1, removed=removed)
        assert places(lab, keys[1:]) == ["Waiting"]
        lab.settle()
        assert places(lab, keys[1:]) == [place]


def test_homework_closes_by_itself_and_is_ranked_afresh_if_reopened(lab):
    (key,), activity = entered(lab, FAST)
    with pytest.raises(InputError, match="within 60 days"):
        lab.keep_open(activity=activity, until=lab.clock.now + 61 * DAY)
    lab.keep_open(activity=activity, until=lab.clock.now + DAY)
    lab.go(lesson="tiny")
    lab.restart()
    lab.hand_in(key, activity, inertia=SLOW)
    lab.restart()  # before it is scored
    lab.clock.now += DAY
    with pytest.raises(Refusal, match="this challenge is closed"):
        lab.hand_in(key, activity, inertia=FAST)
    lab.settle()
    assert places(lab, [key]) == ["1"] and "inertia=0.7" in lab.row(key)["Duel, link"]
    seed = lab.room.activities[activity].first_seed
    lab.keep_open(activity=activity)
    assert places(lab, [key]) == [""]
    lab.close(activity=activity)
    lab.settle()
    assert lab.room.activities[activity].first_seed not in (0, seed)


def test_an_entry_sent_in_time_counts_though_the_ranking_ends_before_its_check(lab):
    keys, activity = entered(lab, SLOW, NEVER)
    lab.keep_open(activity=activity, until=lab.clock.now + 60)

    async def deadline():
        lab.clock.now += 60
        await lab.settled()
        assert lab.room.activities[activity].ranking

    lab.during("checked_run", deadline)
    lab.hand_in(keys[1], activity, inertia=FAST)
    lab.settle()
    assert places(lab, keys) == ["2", "1"]


def test_the_last_entry_sent_is_the_one_kept(lab):
    (key,), activity = entered(lab, FAST)
    lab.during("checked_run", lambda: lab.ask("door", open=True))  # which takes a while
    sent = (address("duel", inertia=inertia) for inertia in (SLOW, FAST))
    lab.together(*(lab.ask("send", key, activity=activity, address=one) for one in sent))
    assert "inertia=0.4" in lab.row(key)["Duel, link"]
    lab.clock.set_back = 3_600
    lab.hand_in(key, activity, inertia=NEVER)
    assert "inertia=1.5" in lab.row(key)["Duel, link"]


def test_a_score_is_not_given_to_the_entry_that_replaced_it(lab):
    (key,), activity = lab.seats(1), lab.challenge()
    later = address("duel", inertia=NEVER)
    lab.during("score", lambda: lab.ask("send", key, activity=activity, address=later))
    lab.hand_in(key, activity, inertia=FAST)
    assert [entry["figure"] for entry in lab.settle()["entries"]] == ["never"]


MEANWHILE = {
    "delete": lambda lab: {"code": lab.code},
    "remove": lambda lab: {"seat": 1, "removed": True},
    "keep_open": lambda lab: {"activity": 2},
    "rehearse": lambda lab: {"on": False},
}


@pytest.mark.parametrize("work", ["made_up_run", "score", "rank"])
@pytest.mark.parametrize("action", MEANWHILE)
def test_what_the_teacher_does_during_work_in_the_background(lab, work, action):
    keys, activity = entered(lab, FAST, NEVER)
    lab.rehearse(on=True)
    lab.during(work, lambda: lab.ask(action, **MEANWHILE[action](lab)))
    if lab.settle():
        lab.close(activity=activity)
    board = lab.settle()
    assert not lab._meanwhile and lab.in_memory() == lab.on_disk()
    if action == "delete":
        assert not lab.on_disk()
    elif (work, action) == ("rank", "keep_open"):
        assert board["open"] and not board["ranked"]
    else:
        assert places(lab, keys[1:]) == ["1" if action == "remove" else "2"]


@pytest.mark.parametrize("action", ["send", "go"])
def test_a_key_that_moves_to_another_class_during_a_check(lab, action):
    (key,), activity = lab.seats(1), lab.challenge()

    async def move():
        await lab.ask("delete", code=lab.code)
        await lab.ask("join", key, code=(await lab.ask("start"))["code"])

    lab.during({"send": "checked_run", "go": "lesson_topic"}[action], move)
    with pytest.raises(Refusal, match="has been deleted"):
        lab.hand_in(key, activity) if action == "send" else lab.go(lesson="tiny")
    assert sorted(kind for _, kind, _ in lab.on_disk()) == ["class", "seat", "teacher"]


def test_a_seat_that_is_removed_during_a_check(lab):
    (key,), activity = lab.seats(1), lab.challenge()
    lab.during("checked_run", lambda: lab.ask("remove", seat=1, removed=True))
    with pytest.raises(Refusal, match="removed this seat"):
        lab.hand_in(key, activity)


def test_an_entry_that_fails_on_the_new_seeds_holds_up_no_other(lab, monkeypatch):
    keys, activity = entered(lab, FAST, SLOW)

    def trials(run, seeds, real=scoring.trials):
        if run.inertia == FAST:
            raise InputError("its rule failed")
        return real(run, seeds)

    monkeypatch.setattr(scoring, "trials", trials)
    lab.close(activity=activity)
    assert [entry["figure"] for entry in lab.settle()["entries"]][1] == "failed"
    assert places(lab, keys) == ["", "1"]
    assert "place" not in lab.state(keys[0])["challenges"][0]["entry"]


def test_a_fault_in_one_class_stops_no_other(lab, monkeypatch, caplog):
    broken = lab.room
    lab.start_class()
    keys, activity = entered(lab, FAST)
    lab.close(activity=activity)
    monkeypatch.setattr(broken, "unscored", {(7, 7)})
    monkeypatch.setattr(background, "_REST", 60)
    lab.settle()
    assert places(lab, keys) == ["1"]
    assert [record.message for record in caplog.records] == ["Looking after a class failed"]
    caplog.clear()
    assert lab.join(new_key(), code=broken.code)["code"] == broken.code
