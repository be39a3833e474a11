"""Joining, leading and voting: who may do what, and who sees what."""

import asyncio
import json

import pytest

from sipso.classroom import classes, limits, service, student, teacher
from sipso.classroom.fields import Fields
from sipso.classroom.limits import Refusal
from sipso.errors import InputError
from tests.classroom.driver import ROOT, TINY, address, new_key


def test_a_repeat_makes_no_second_class_seat_or_vote(lab):
    assert lab.start()["code"] == lab.code
    key, typed = new_key(), f" {lab.code[:3].lower()}-{lab.code[3:]}"
    first, second = lab.together(*(lab.ask("join", key, code=typed) for _ in range(2)))
    assert first["name"] == second["name"]
    lab.go(lesson="tiny")
    for _ in range(2):
        lab.vote(key, activity=1, choice=2)
    assert lab.close(activity=1)["results"]["tallies"] == [[0, 0, 1]]
    assert lab.vote(key, activity=1, choice=2)["vote"]["chosen"] == 2  # its answer was lost
    with pytest.raises(Refusal, match="this vote is closed"):
        lab.vote(key, activity=1, choice=0)
    assert len(lab.state()["seats"]) == len(lab.service.classes.live) == 1


def test_a_tally_is_hidden_until_revealed_and_a_second_stands_beside_it(lab):
    one, two = lab.seats(2)
    lab.go(lesson="tiny")
    lab.vote(one, activity=1, choice=0)
    assert lab.vote(two, activity=1, choice=1)["vote"]["tallies"] == [None]
    shown = lab.state()
    assert (shown["results"]["answered"], shown["results"]["tallies"]) == (2, [None])
    assert "tally" not in shown and lab.state(controls=True)["tally"] == [1, 1, 0]
    lab.close(activity=1)
    lab.begin(kind="vote")
    vote = lab.state(one)["vote"]
    assert (vote["tallies"], vote["chosen"], vote["guess"]) == ([None, None], None, 0)
    lab.vote(one, activity=2, choice=1)
    lab.close(activity=2)
    vote = lab.state(one)["vote"]
    assert (vote["tallies"], vote["right"]) == ([[1, 1, 0], [0, 1, 0]], None)
    lab.step(step="explain")
    assert lab.state(one)["vote"]["right"] == 1
    assert lab.go(link=f"/?{TINY}")["results"] is None is lab.state(one)["vote"]


def test_the_door_and_a_removal_that_is_undone(lab):
    (key,) = lab.seats(1)
    lab.go(lesson="tiny")
    lab.vote(key, activity=1, choice=1)
    lab.door(open=False)
    with pytest.raises(Refusal, match="closed this class to new students"):
        lab.join(new_key(), code=lab.code)
    assert lab.remove(seat=1, removed=True, controls=True)["tally"] == [0, 0, 0]
    assert lab.join(key, code=lab.code).keys() == {"role", "code", "name", "removed", "time"}
    with pytest.raises(Refusal, match="removed this seat"):
        lab.vote(key, activity=1, choice=0)
    assert lab.table() == []
    assert lab.remove(seat=1, removed=False, controls=True)["tally"] == [0, 1, 0]


def test_a_name_is_stored_only_if_asked_for_and_under_its_own_heading(lab):
    one, two = lab.seats(2)
    with pytest.raises(Refusal, match="does not ask for names"):
        lab.name(one, name="Student 1")
    lab.do("ask", asks="name")
    lab.name(one, name="Student 1")
    assert "Student 1" not in json.dumps([lab.state(), lab.state(two)])
    assert lab.state(controls=True)["register"][0]["realName"] == "Student 1"
    lab.do("ask", asks="student number")
    assert lab.state(one)["realName"] == ""  # so the page asks again
    lab.name(two, name="007")
    given = [(lab.row(key)["Name"], lab.row(key)["Student number"]) for key in (one, two)]
    assert given == [("Student 1", ""), ("", "007")]


def test_a_student_can_do_nothing_of_a_teachers(lab):
    (key,) = lab.seats(1)
    for action in (*teacher.ACTIONS, "go", "marks", "scene", "lessons", "approve"):
        with pytest.raises(Refusal, match="only the teacher"):
            lab.do(action, key, code=lab.code)
    assert "register" not in lab.state(key, controls=True)


def test_a_teachers_second_device(lab, monkeypatch):
    (key,), phone = lab.seats(1), new_key()
    code = lab.pair(phone)["pairing"]
    with pytest.raises(Refusal, match="no class has this key"):
        lab.state(phone)
    lab.approve(pairing=code)
    assert lab.state(phone)["role"] == "teacher"
    with pytest.raises(Refusal, match="no device is showing"):
        lab.approve(pairing=lab.pair(key)["pairing"])
    monkeypatch.setattr(service, "MAX_TEACHER_DEVICES", 2)
    with pytest.raises(Refusal, match="can have 2 teacher's devices"):
        lab.approve(pairing=lab.pair(new_key())["pairing"])


def test_a_rehearsal_is_marked_and_passes_no_number_to_a_student(lab):
    lab.rehearse(on=True)
    made_up = [seat["id"] for seat in lab.state(controls=True)["register"]]
    (key,) = lab.seats(1)
    lab.go(lesson="tiny")
    assert lab.settle()["simulated"] == 3
    assert lab.state(key)["vote"]["simulated"] == 0  # of a tally, which is still hidden
    lab.close(activity=1)
    assert lab.state(key)["vote"]["simulated"] == 3
    assert (len(lab.table()), len(lab.table(simulated=True))) == (1, 3)
    assert lab.rehearse(on=False)["results"]["tallies"] == [[0, 0, 0]]
    assert not {lab.seat(key).id for key in lab.seats(4)} & set(made_up)


def test_limits_are_named(lab, monkeypatch):
    monkeypatch.setattr(student, "MAX_SEATS", 2)
    monkeypatch.setattr(student, "MAX_POOLED", 1)
    monkeypatch.setattr(teacher, "MAX_ACTIVITIES", 2)
    monkeypatch.setattr(classes, "MAX_CLASSES", 1)
    lab.rehearse(on=True)  # which takes no student's seat
    _, key = lab.seats(2)
    pool = lab.pool()
    lab.add_dot(key, pool)
    lab.do("ask", asks="name")
    before = lab.in_memory()
    for said, act in {
        "this class is full: it has 2 seats": lambda: lab.join(new_key(), code=lab.code),
        "holds 1 classes already": lambda: lab.start(new_key()),
        "the most in one pool": lambda: lab.add_dot(key, pool, kc=2),
        "can have 2 activities": lambda: lab.go(lesson="duel"),
        "between 1 and 60; got 61": lambda: lab.name(key, name="a" * 61),
        "between 1 and 8,000": lambda: lab.add_dot(key, pool, rule="a" * 8_000),
        "a pooled run may take": lambda: lab.add_dot(
            key, pool, iterations=15_000, particles=50, dimensions=100, axes="learned"
        ),
    }.items():
        with pytest.raises(InputError, match=said):
            act()
    assert lab.in_memory() == before


def test_rates_go_by_seat_and_guessing_codes_is_slow(lab, monkeypatch):
    one, two = lab.seats(2)
    lab.go(lesson="tiny")
    *done, last = lab.together(*(lab.ask("vote", one, activity=1, choice=0) for _ in range(41)))
    assert all(isinstance(state, dict) for state in done)
    assert (str(last), last.status, last.wait) == ("too many requests; wait 1 s", 429, 1)
    assert lab.run(lab.ask("vote", two, activity=1, choice=0))["vote"]["chosen"] == 0
    waits, sleep = [], asyncio.sleep
    monkeypatch.setattr(asyncio, "sleep", lambda seconds: waits.append(seconds) or sleep(0))
    # One who guesses slows the hall down, and does not lock it out unless the line is full.
    codes = ["AAAAAA"] * 110 + [lab.code] + ["AAAAAA"] * 10 + [lab.code]
    answers = lab.together(*(lab.ask("join", new_key(), code=code) for code in codes))
    statuses = [getattr(answer, "status", 200) for answer in answers]
    assert statuses == [404] * 110 + [200] + [404] * 10 + [429]
    assert waits == pytest.approx([k / 5 for k in (*range(1, 12), *range(11, 21))], abs=0.05)
    assert lab.run(lab.ask("join", new_key(), "elsewhere", code=lab.code))["role"] == "student"
    assert lab.join(new_key(), code=lab.code)["role"] == "student"  # some seconds later


def test_guessing_the_password_is_slow(empty, monkeypatch):
    monkeypatch.setenv(service.PASSWORD_VARIABLE, "sésame")
    tries = ["wrong"] * 5 + ["sésame"]
    refused = empty.together(*(empty.ask("start", new_key(), password=one) for one in tries))
    assert [error.status for error in refused] == [403] * 5 + [429]
    assert not empty.folder.exists()
    empty.clock.now += 10
    assert empty.start(new_key(), password="sésame")["role"] == "teacher"


def test_a_stream_follows_the_class_until_it_is_deleted(lab):
    (key,) = lab.seats(1)
    fields = Fields(json.dumps({"key": key}).encode())

    async def listen():
        streams = [await lab.service.states(fields) for _ in range(limits.MAX_OWN_STREAMS)]
        assert [json.loads(await anext(one))["place"] for one in streams] == [None] * len(streams)
        with pytest.raises(Refusal, match="too many open connections"):
            await lab.service.states(fields)
        waiting = asyncio.ensure_future(anext(streams[0]))
        await lab.ask("go", lesson="tiny")
        assert all(event.is_set() for event in list(lab.service.classes.listeners[lab.code])[1:])
        assert json.loads(await waiting)["place"]["title"] == "Tiny"
        await lab.ask("delete", code=lab.code)
        assert [state for one in streams async for state in one] == []

    lab.run(listen())
    assert not lab.service.classes.listeners[lab.code]


@pytest.mark.parametrize("link", ["hello", "/compare?runs=5", "http://lab.test/lessons", "/?kc=x"])
def test_only_a_run_can_be_gone_to(lab, link):
    with pytest.raises(InputError):
        lab.go(link=link)
    assert lab.state()["place"] is None


MALFORMED = [
    None, True, -1, 2, 0.5, 10**30, float("nan"), float("inf"), "", "x" * 9_000, "\ud800\0",
    "http://[", "//[?lesson=duel", "../../x", "a/" * 900, "America", [], [[0, 0, 0]], [[1, 9, 9]],
    [[1.5, "", None]], {"a": 1},
]  # fmt: skip


def test_a_malformed_field_is_refused_and_changes_nothing(lab):
    (key,) = lab.seats(1)
    lab.do("ask", asks="name")
    entry = {"activity": lab.challenge(), "address": address("duel")}
    lab.send(key, **entry)
    lab.settle()
    requests = [
        ("join", {"key": new_key(), "code": lab.code}), ("pair", {"key": new_key()}),
        ("start", {"key": new_key(), "password": ""}), ("state", {"key": key, "controls": True}),
        ("name", {"key": key, "name": "A"}), ("vote", {"key": key, "activity": 1, "choice": 0}),
        ("send", {"key": key} | entry), ("fly", {"runs": [[1, 0, 0]]}), ("step", {"step": "watch"}),
        ("follow", {"on": True}), ("begin", {"kind": "vote"}), ("close", {"activity": 2}),
        ("keep_open", {"activity": 2, "until": None}), ("show", {"screen": "run", "activity": 1}),
        ("remove", {"seat": 1, "removed": False}), ("door", {"open": True, "controls": True}),
        ("ask", {"asks": "name"}), ("rehearse", {"on": False}), ("delete", {"code": ""}),
        ("approve", {"pairing": "AAAAAA"}), ("go", {"lesson": "duel"}), ("go", {"link": "/?kc=2"}),
        ("marks", {"format": "csv", "root": ROOT, "zone": "UTC", "simulated": False}),
        ("play", {"game": 1, "network": "ring", "kc": 2, "seconds": 0}),
        ("move", {"key": key, "game": 1, "round": 1, "point": [0, 0]}),
        ("close_round", {"game": 1, "round": 1}), ("pace", {"game": 1, "seconds": 5}),
        ("show_game", {"game": 1, "on": True}), ("end_game", {"game": 1}),
        ("debrief", {"game": 2}), ("debrief_part", {"game": 2, "part": "moves"}),
        ("nothing", {"a": 1}),
    ]  # fmt: skip
    assert {*teacher.ACTIONS, *student.ACTIONS} < {action for action, _ in requests}
    for action, fields in requests:
        for name, value in ((name, value) for name in fields for value in MALFORMED):
            body = json.dumps({"key": lab.teacher} | fields | {name: value}).encode()
            before, lab.clock.now = lab.in_memory(), lab.clock.now + 5
            try:
                lab.run(lab.service.act(action, Fields(body), "hall"))
            except InputError as error:
                assert str(error).encode() and lab.in_memory() == before, (action, name, value)


@pytest.mark.parametrize("body", [b"", b"[]", b"\xff", b"[" * 9_000, b'{"key": 1' + b"0" * 9_000])
def test_a_body_that_is_no_object_is_refused(body):
    with pytest.raises(InputError, match="must be a JSON object"):
        Fields(body)
