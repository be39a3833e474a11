"""The game in a class: who plays what, which moves count, and what each browser is told."""

import asyncio
import json
import shutil

import numpy as np
import pytest

from sipso.classroom import games, replay, views
from sipso.classroom.fields import Fields
from sipso.classroom.limits import DAY, Refusal
from sipso.errors import InputError
from sipso.game.debrief import PARTS
from sipso.game.terrain import hollows
from sipso.networks.generators import GENERATORS
from tests.classroom.driver import new_key
from tests.harness import ROOT

STORED = ROOT / "tests" / "data" / "classes-1-game"


def sight(lab, key):
    return lab.state(key)["game"]["sight"]


def tries(lab, key):
    return [[one["x"], one["y"]] if one["own"] else None for one in sight(lab, key)["tries"]]


def round_after(lab, seconds):
    lab.clock.now += seconds
    lab.run(lab.settled())
    return lab.room.last_game.played + 1


@pytest.fixture
def keys(lab):
    """Four students in a game that goes on by hand."""
    keys = lab.seats(4)
    lab.play(game=1, seconds=0)
    return keys


def test_a_move_counts_in_its_round_and_its_depth_comes_only_after_it(lab, keys):
    well = hollows(lab.room.game.seed)[0]
    before = sight(lab, keys[0])
    lab.move(keys[0], game=1, round=1, point=[0.5, 0.5])
    own = lab.move(keys[0], game=1, round=1, point=[well.x, well.y])["game"]
    assert own["sight"] == before and own["move"] == [well.x, well.y]
    assert (lab.state()["game"]["moved"], lab.state()["game"]["best"]) == (1, [])
    for _ in range(2):
        room = lab.close_round(game=1, round=1)["game"]
    assert (room["round"], room["moved"], room["best"]) == (2, 0, [100])
    assert room["finder"] == lab.seat(keys[0]).name
    assert sight(lab, keys[0])["tries"] == [{"x": well.x, "y": well.y, "depth": 100, "own": True}]
    assert tries(lab, keys[1]) == [None]

    assert lab.move(keys[0], game=1, round=1, point=[well.x, well.y])["game"]["move"] is None
    for key, words in ((keys[0], "Your earlier move counted"), (keys[1], "moved for you")):
        with pytest.raises(Refusal, match=f"too late: round 1 had closed.*{words}"):
            lab.move(key, game=1, round=1, point=[0.1, 0.1])
    for action, key in (("move", keys[0]), ("close_round", None)):
        with pytest.raises(Refusal, match="round 3 has not begun"):
            lab.do(action, key, game=1, round=3, point=[0.1, 0.1])
    lab.move(keys[1], game=1, round=2, point=[0, 1])
    assert lab.end_game(game=1)["game"]["over"]
    assert tries(lab, keys[1]) == [None, [0, 1], *[None] * 10]
    assert [lab.row(key)["Game 1, moves"] for key in keys] == ["1", "1", "0", "0"]
    assert lab.on_disk() == lab.in_memory()


def test_moves_that_race_the_close_are_either_played_or_refused(lab):
    keys = lab.seats(20)
    lab.play(game=1)
    requests = [lab.ask("move", key, game=1, round=1, point=[0.25, 0.75]) for key in keys]
    requests.insert(8, lab.ask("close_round", game=1, round=1))
    answers = lab.together(*requests)
    del answers[8]
    expected = [[None if isinstance(one, Refusal) else [0.25, 0.75]] for one in answers]
    assert [tries(lab, key) for key in keys] == expected
    assert 0 < expected.count([None]) < 20


def test_a_move_or_a_close_that_is_not_saved_leaves_no_trace(lab, keys):
    with lab.read_only():
        for action, key in (("move", keys[0]), ("close_round", None)):
            with pytest.raises(Refusal, match="nothing was saved"):
                lab.do(action, key, game=1, round=1, point=[0.1, 0.1])
    assert lab.state(keys[0])["game"]["move"] is None and tries(lab, keys[0]) == []
    lab.move(keys[0], game=1, round=1, point=[0.2, 0.2])
    lab.close_round(game=1, round=1)
    assert tries(lab, keys[0]) == [[0.2, 0.2]]


def test_the_clock_closes_rounds_but_not_while_nobody_can_see_them(lab):
    (key,) = lab.seats(1)
    state = lab.play(game=1)
    assert state["game"]["closes"] - state["time"] == pytest.approx(40, abs=0.1)
    assert [round_after(lab, seconds) for seconds in (39, 2)] == [1, 2]
    lab.move(key, game=1, round=2, point=[0.3, 0.3])
    lab.restart()
    assert round_after(lab, DAY) == 2
    state = lab.state(key)
    assert state["game"]["closes"] - state["time"] == pytest.approx(20, abs=0.1)
    assert [round_after(lab, seconds) for seconds in (19, 2, 999)] == [2, 3, 3]
    assert tries(lab, key) == [None, [0.3, 0.3]]
    assert lab.pace(game=1, seconds=0)["game"]["closes"] is None
    assert round_after(lab, 999) == 3


def test_a_lesson_makes_the_game_wait(lab, keys):
    lab.pace(game=1, seconds=10)
    lab.move(keys[0], game=1, round=1, point=[0.3, 0.3])
    assert lab.go(lesson="tiny")["game"] is None
    assert lab.vote(keys[0], activity=1, choice=1)["game"] is None
    assert round_after(lab, 999) == 1
    assert lab.show_game(game=1, on=True)["game"]["moved"] == 1
    assert round_after(lab, 21) == 2 and tries(lab, keys[0]) == [[0.3, 0.3]]
    lab.show_game(game=1, on=False)
    assert lab.state(keys[0])["vote"]["chosen"] == 1


def test_a_second_game_starts_once_and_takes_no_move_of_the_first(lab, keys):
    lab.move(keys[0], game=1, round=1, point=[0.3, 0.3])
    lab.together(*(lab.ask("play", game=2, network="ring") for _ in range(2)))
    lab.play(game=1)
    lab.show_game(game=1, on=True)
    with pytest.raises(Refusal, match="too late"):
        lab.move(keys[1], game=1, round=1, point=[0.3, 0.3])
    assert lab.state()["game"]["id"] == len(lab.room.games) == 2
    assert lab.room.games[1].seed != lab.room.games[2].seed
    assert [lab.row(keys[0])[f"Game {n}, moves"] for n in (1, 2)] == ["1", "0"]


def test_those_who_are_there_get_the_hubs_and_as_many_non_hubs(lab):
    absent = lab.seats(20)
    lab.clock.now += 60
    there = lab.seats(4)
    lab.run(lab.ask("play", game=1))
    assert sorted(sight(lab, key)["role"] for key in there) == ["hub"] * 2 + ["non-hub"] * 2
    room = lab.state()["game"]
    assert len(room["nodes"]) == 30 and set(room["hubs"]) < set(room["people"])
    assert len(room["people"]) == len(absent + there)


def test_latecomers_take_over_particles_until_none_is_free(lab):
    lab.seats(28)
    lab.play(game=1)
    lab.close_round(game=1, round=1)
    *late, last = lab.seats(6)
    assert [tries(lab, key) for key in late] == [[None]] * 5 and sight(lab, last) is None
    assert lab.state()["game"]["people"] == list(range(33))
    with pytest.raises(Refusal, match="no particle"):
        lab.move(last, game=1, round=2, point=[0, 0])
    lab.end_game(game=1)
    assert lab.debrief(last, game=1)["me"] is None and lab.row(last)["Game 1, moves"] == ""


def test_a_removed_seat_changes_no_past_round_and_can_come_back(lab, keys):
    seat, outside = lab.seat(keys[0]).id, lab.seats(1)[0]
    lab.move(keys[0], game=1, round=1, point=[0.3, 0.3])
    depths = lab.close_round(game=1, round=1)["game"]["depths"]
    lab.remove(seat=seat, removed=True)
    lab.restart()
    assert lab.state()["game"]["depths"] == depths and len(lab.state()["game"]["people"]) == 4
    assert "game" not in lab.state(keys[0])
    for action in ("move", "debrief"):
        with pytest.raises(Refusal, match="removed"):
            lab.do(action, keys[0], game=1, round=2, point=[0, 0])
    lab.remove(seat=seat, removed=False)
    assert tries(lab, keys[0]) == [[0.3, 0.3]]
    lab.remove(seat=lab.seat(outside).id, removed=True)
    lab.play(game=2)
    lab.remove(seat=lab.seat(outside).id, removed=False)
    assert sight(lab, outside)["round"] == 1


def test_simulated_students_are_marked_and_make_no_persons_move(lab):
    lab.rehearse(on=True)
    room = lab.play(game=1)["game"]
    assert (room["simulated"], room["moved"], room["people"]) == (3, 3, [])
    for _ in range(12):
        round_after(lab, 41)
        lab.state()
    shown = lab.debrief(game=1)
    assert shown["moves"]["people"] == 0 and shown["rule"]["simulated"]
    assert shown["rule"]["estimates"]["w"]["value"] == pytest.approx(0.73, abs=0.15)
    assert lab.debrief(lab.seats(1)[0], game=1)["rule"]["moves"] == 0
    lab.rehearse(on=False)
    assert lab.debrief(game=1)["rule"]["moves"] == 0


def test_a_rehearsal_hides_no_rule_that_people_have_made(lab, keys, monkeypatch):
    lab.rehearse(on=True)
    lab.end_game(game=1)
    theirs = {"rule": {"estimates": {"w": 0.5}}}
    monkeypatch.setattr(replay, "debrief", lambda *_: theirs.copy())
    assert lab.debrief(game=1) == theirs


def test_a_map_does_not_wait_for_a_slow_part(lab, keys):
    lab.end_game(game=1)
    maps = []

    async def ask_for_a_map():
        maps.append(await asyncio.wait_for(lab.ask("debrief", keys[1], game=1), 60))

    lab.during("work", ask_for_a_map)
    lab.debrief_part(keys[0], game=1, part="moves")
    assert maps[0]["hollows"]


def test_no_browser_gets_the_seed_or_a_place_that_it_may_not_see(lab, keys):
    for at, key in enumerate(keys):
        lab.move(key, game=1, round=1, point=[0.1234 + at / 10, 0.9876])
    assert "0.9876" not in json.dumps(lab.state(controls=True))
    assert "0.1234" not in json.dumps(lab.state(keys[1]))
    sent = [lab.close_round(game=1, round=1, controls=True)]
    assert "0.9876" not in json.dumps(sent)
    for key in (None, keys[0]):
        for action in ("debrief", "debrief_part"):
            with pytest.raises(Refusal, match="hidden until the game is over"):
                lab.do(action, key, game=1, part="moves")
    sent += lab.state(keys[0]), lab.end_game(game=1), lab.debrief(game=1)
    sent.append(own := lab.debrief(keys[0], game=1))
    assert own["me"]["tries"][0]["x"] == 0.1234 and own["moves"]["people"] == 4
    parts = [lab.debrief_part(keys[0], game=1, part=p) for p in PARTS if p != "simulations"]
    assert str(lab.room.game.seed).encode() not in b"".join([json.dumps(sent).encode(), *parts])


def test_a_move_wakes_only_its_own_seat_and_the_teacher(lab, keys, monkeypatch):
    async def listen(key):
        async for _ in await lab.service.states(Fields(json.dumps({"key": key}).encode())):
            pass

    viewed, view = [], views.student_view
    for key in keys:
        lab.loop.create_task(listen(key))
    lab.move(keys[1], game=1, round=1, point=[0, 0])
    lab.move(keys[1], game=1, round=1, point=[1, 0])
    monkeypatch.setattr(views, "student_view", lambda r, s: viewed.append(s.id) or view(r, s))
    lab.move(keys[0], game=1, round=1, point=[0, 0])
    lab.sql("SELECT 1")
    assert viewed.count(lab.seat(keys[0]).id) == 2
    assert not {lab.seat(key).id for key in keys[2:]} & set(viewed)


@pytest.mark.parametrize("network", GENERATORS)
def test_every_network_and_kind_of_kc_can_be_played(lab, network):
    (key,) = lab.seats(1)
    for number, (kc, hubs) in enumerate([(0, None), (500, 0), ("auto", None)], 1):
        lab.play(game=number, network=network, kc=kc)
        room = lab.close_round(game=number, round=1)["game"]
        assert hubs in (None, len(room["hubs"])) and len(room["news"]) <= 90
        assert (room["links"] is None) == (network == "complete")
        assert np.abs(room["nodes"]).max() <= 1 and len(tries(lab, key)) == 1


@pytest.mark.parametrize(
    ("action", "fields", "words"),
    [
        ("play", {"game": 3}, "game must be between 1 and 2"),
        ("play", {"game": 2, "network": "karate"}, "network"),
        ("play", {"game": 2, "kc": [4]}, "kc"),
        ("play", {"game": 2, "seconds": 1}, "at least 3 seconds"),
        ("move", {"game": 1, "round": 1, "point": [0.5, float("nan")]}, "two numbers"),
        ("move", {"game": 1, "round": 13, "point": [0, 0]}, "round"),
        ("move", {"game": 2, "round": 1, "point": [0, 0]}, "no game 2"),
        ("debrief_part", {"game": 1, "part": "seed"}, "part"),
    ],
)
def test_bad_input_names_its_cause(lab, keys, action, fields, words):
    with pytest.raises(InputError, match=words):
        lab.do(action, keys[0] if action == "move" else None, **fields)


def test_only_the_teacher_leads_and_a_deleted_class_takes_its_games(lab, keys, monkeypatch):
    for action in ("play", "close_round", "end_game", "pace", "show_game"):
        with pytest.raises(Refusal, match="only the teacher"):
            lab.do(action, keys[0], game=1, round=1)
    with monkeypatch.context() as patch, pytest.raises(Refusal, match="can play 1 games"):
        patch.setattr(games, "MAX_GAMES", 1)
        lab.play(game=2)
    lab.during("replayed", lambda: lab.ask("delete", code=lab.code))
    with pytest.raises(Refusal, match="deleted"):
        lab.play(game=2)
    assert lab.on_disk() == lab.in_memory() == {}
    with pytest.raises(Refusal, match="no class has"):
        lab.debrief(new_key(), game=1)


@pytest.mark.pinned
def test_a_stored_game_goes_on_as_it_was(empty):
    empty.folder.mkdir()
    shutil.copyfile(STORED / "classes.sqlite", empty.folder / "classes.sqlite")
    stored = json.loads((STORED / "expected.json").read_text())
    empty.teacher, empty.clock.now = stored["teacher"], 1_800_000_000 + DAY
    empty.code = empty.state()["code"]
    assert round_after(empty, 0) == 6
    for key, expected in stored["students"].items():
        game = empty.state(key)["game"]
        assert {name: (game | game["sight"])[name] for name in expected} == expected
    assert empty.state()["game"]["depths"] == stored["depths"]
