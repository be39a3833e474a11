"""What is on the disk: all that was confirmed, nothing else, and nothing of a deleted class."""

import csv
import json
import random
import shutil
from dataclasses import replace

import pytest

from sipso.classroom import scoring
from sipso.classroom.limits import DAY, KEPT_DAYS, Refusal
from sipso.classroom.names import key_digest
from sipso.lessons.reader import FOLDER_VARIABLE
from tests.classroom.driver import TINY, Lab, address, new_key
from tests.harness import ROOT

FORMAT_1 = ROOT / "tests" / "data" / "classes-1"


def files(lab):
    return b"".join(path.read_bytes() for path in lab.folder.iterdir())


def test_nothing_is_stored_before_the_first_class(empty):
    empty.pair(new_key())
    for action in ("join", "state", "marks"):
        with pytest.raises(Refusal, match="no class has"):
            empty.do(action, new_key(), code="AAAAAA")
    empty.run(empty.settled())
    assert not empty.folder.exists()
    empty.start_class()
    assert empty.teacher.encode() not in files(empty) and empty.code.encode() in files(empty)


def test_a_deleted_classs_names_are_gone_from_the_files(lab):
    """Two classes share the file's pages, and their records grow and move among them."""
    dice, first, keys = random.Random(1), (lab.teacher, lab.code), {}
    lab.do("ask", asks="name")
    lab.start_class()
    lab.do("ask", asks="name")
    for code in [first[1], lab.code] * 100:
        keys[new_key()] = code
    lab.together(*(lab.ask("join", key, code=code) for key, code in keys.items()))
    for length in (1, 6, 3):
        names = {key: ("Deleted" if code == lab.code else "Kept") for key, code in keys.items()}
        order = dice.sample(list(keys), len(keys))
        lab.together(*(lab.ask("name", key, name=names[key] * length) for key in order))
    assert b"Deleted" in files(lab)
    assert lab.delete(code=lab.code) == {}
    assert b"Deleted" not in files(lab) and lab.code.encode() not in files(lab)
    lab.restart()
    assert [seat["realName"] for seat in lab.state(first[0], controls=True)["register"]] == [
        "KeptKeptKept"
    ] * 100


def test_a_class_is_deleted_some_time_after_its_last_use(lab):
    for _ in range(2):
        lab.clock.now += (KEPT_DAYS - 1) * DAY
        lab.settle()
        assert lab.door(open=True, controls=True)["expires"] > lab.clock.now + 89 * DAY
    lab.clock.now += KEPT_DAYS * DAY
    lab.settle()
    assert not lab.on_disk() and not lab.service.classes.keys


def test_a_full_disk_is_said_and_deleting_a_class_mends_it(lab):
    lab.sql("PRAGMA max_page_count = 6")
    with pytest.raises(Refusal, match="nothing was saved: the server's disk is full") as refusal:
        for _ in range(200):
            lab.join(key := new_key(), code=lab.code)
    assert refusal.value.status == 507 and lab.in_memory() == lab.on_disk()
    refused, state = lab.together(lab.ask("join", key, code=lab.code), lab.ask("state"))
    assert refused.status == 507 and len(state["seats"]) == len(lab.table()) > 10
    lab.delete(code=lab.code)
    lab.start_class()
    assert lab.join(key, code=lab.code)["role"] == "student"
    assert lab.sql("PRAGMA max_page_count") == [(6,)]


def test_a_deletion_that_is_taken_back_leaves_all_in_its_order(lab):
    (key, _), activity = lab.seats(2), lab.challenge()
    lab.begin(kind="vote")
    lab.vote(key, activity=3, choice=1)
    lab.hand_in(key, activity)
    lab.settle()
    before = lab.file(), lab.state(key) | {"time": 0}, lab.state()["activities"]
    with lab.read_only(), pytest.raises(Refusal, match="full or read-only"):
        lab.delete(code=lab.code)
    assert (lab.file(), lab.state(key) | {"time": 0}, lab.state()["activities"]) == before


def test_marks_hold_no_answer_that_is_taken_back(lab):
    (key,) = lab.seats(1)
    lab.go(lesson="tiny")
    with lab.read_only():
        refused, marks = lab.together(
            lab.ask("vote", key, activity=1, choice=1),
            lab.ask("marks", format="csv", root="http://lab.test/"),
        )
    assert refused.status == 507 and b"Tiny: vote" in marks and b"B: Two" not in marks


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("PRAGMA user_version = 2", "stored by a newer SIPSO Lab, in format 2"),
        ("UPDATE records SET fields = '{' WHERE kind = 'class'", "is damaged"),
        ("UPDATE records SET kind = 'other' WHERE kind = 'class'", "is damaged"),
        ("DROP TABLE records", "cannot use classes.sqlite"),
        (b"not a database" * 999, "is damaged"),
    ],
    ids=["newer", "record", "kind", "table", "file"],
)
def test_a_store_that_cannot_be_read_is_said_and_left_alone(lab, change, said):
    lab.restart(change if isinstance(change, str) else "SELECT 1")
    if isinstance(change, bytes):
        (lab.folder / "classes.sqlite").write_bytes(change)
    before = files(lab)
    for action in ("state", "start"):
        with pytest.raises(Refusal, match=said) as refusal:
            lab.do(action)
        assert refusal.value.status == 507 and str(lab.folder) not in str(refusal.value)
    assert files(lab) == before


def test_a_folder_that_cannot_be_made_is_said(empty):
    empty.folder.write_text("a file")
    with pytest.raises(Refusal, match=r"cannot use classes\.sqlite"):
        empty.start_class()


def test_a_second_server_waits_for_the_first_to_end(lab):
    second = Lab(lab.folder, lab.clock)
    with pytest.raises(Refusal, match="another SIPSO Lab is using the same data folder"):
        second.state(lab.teacher)
    lab.restart("SELECT 1")
    assert second.state(lab.teacher)["code"] == lab.code
    second.stop()
    second.loop.close()


def test_a_store_of_format_1_gives_its_marks(empty, monkeypatch):
    monkeypatch.setenv(FOLDER_VARIABLE, str(FORMAT_1 / "lessons"))
    empty.folder.mkdir()
    shutil.copyfile(FORMAT_1 / "classes.sqlite", empty.folder / "classes.sqlite")
    keys = json.loads((FORMAT_1 / "keys.json").read_text())
    empty.teacher, empty.clock.now = keys["teacher"], 1_800_000_000 + DAY
    empty.code = empty.state()["code"]
    empty.settle()
    with (FORMAT_1 / "marks.csv").open(encoding="utf-8-sig", newline="") as file:
        expected = list(csv.DictReader(file))
    assert [{head: row[head] for head in expected[0]} for row in empty.table()] == expected
    states = [empty.state(key) for key in keys["students"]]
    assert [state.get("realName") for state in states] == [*(row["Name"] for row in expected), None]
    vote, pool, _, board = (
        empty.show(screen="results", activity=n)["results"] for n in range(1, 5)
    )
    assert vote["tallies"] == [[1, 2, 0]] and board["ranked"]
    columns = [(one["label"], len(one["dots"])) for one in pool["charts"][0]["columns"]]
    assert columns == [("SIPSO, kc = 2", 3), ("SIPSO, kc = 4", 3)]
    room = empty.room
    entries = {answer.seat: answer.runs[0] for answer in room.answers_to(room.activities[4])}
    again = scoring.rank(room.topics[2], entries, room.activities[4].first_seed, lambda: None)
    assert again == room.activities[4].ranking


def random_request(lab, dice, keys):
    """An action, its key and its fields. Many are refused, as they do not fit the moment."""
    key, flag = dice.choice(keys), dice.random() < 0.6
    activities = list(lab.room.activities.values())
    lately = [one for one in activities if one.is_open(lab.clock.now)] or activities
    activity = dice.choice(lately if flag else activities)
    vote = [one for one in activities if one.kind == "vote"][-1]
    slug = lab.room.topics[activity.topic].slug
    who = lab.service.classes.keys.get(key_digest(key))
    seed = lab.room.seats[who.seat].seed if who and activity.kind == "pool" else 1
    sent = address(slug, seed=seed, inertia=dice.choice([0.4, 0.8, "0.9:0.4"]))
    own = [
        ("join", {"code": lab.code}),
        ("name", {"name": f"Student {keys.index(key)}"}),
        *[("vote", {"activity": vote.id, "choice": dice.randrange(3)})] * 2,
        *[("send", {"activity": activity.id, "address": sent})] * 3,
    ]
    teachers = [
        ("go", dice.choice([{"lesson": "tiny"}, {"lesson": "duel"}, {"link": f"/?{TINY}"}])),
        ("step", {"step": dice.choice(["predict", "watch", "explain"])}),
        ("begin", {"kind": dice.choice(["vote", "vote", "pool"])}),
        ("close", {"activity": activity.id}),
        ("keep_open", {"activity": activity.id, "until": lab.clock.now + 99}),
        ("show", {"screen": "results", "activity": activity.id}),
        ("remove", {"seat": dice.choice([1, 2, 401]), "removed": not flag}),
        ("fly", {"runs": [[1, 0, 0]]}),
        ("rehearse", {"on": not flag}),
    ]
    return (key, *dice.choice(own)) if dice.random() < 0.6 else (None, *dice.choice(teachers))


def check_privacy(lab, keys):
    secrets = [one for key in (*keys, lab.teacher) for one in (key, key_digest(key))]
    hidden = {one.id for one in lab.room.activities.values() if not one.revealed}
    seated = [key for key in keys if key_digest(key) in lab.service.classes.keys]
    states = lab.together(*(lab.ask("state", key) for key in (None, *seated)))
    for key, state in zip((None, *seated), states):
        text = json.dumps(state)
        others = [f"Student {at}" for at, one in enumerate(keys) if one != key]
        others += [seat.name for seat in lab.room.seats.values() if key and seat != lab.seat(key)]
        assert not [one for one in (*secrets, *others, '"tally"', "first_seed") if one in text]
        poll = state.get("vote") or state.get("results") or {}
        if poll.get("kind") == "vote" and poll["id"] in hidden:
            assert not any(poll["tallies"]) and poll["right"] is None
    return [state | {"time": 0} for state in states]


@pytest.mark.parametrize("seed", range(2))
def test_whatever_happens_the_disk_has_all_that_was_confirmed(lab, seed):
    dice, keys, confirmed = random.Random(seed), [*lab.seats(3), new_key(), new_key()], {}
    lab.service.background._dice.seed(seed)
    lab.do("ask", asks="name")
    lab.challenge()
    lab.begin(kind="vote")
    for _ in range(60):
        lab.clock.now += 15
        # One from each browser, as a browser waits for its answer.
        batch = {key: rest for key, *rest in (random_request(lab, dice, keys) for _ in range(6))}
        if fails := dice.random() < 0.2:
            batch |= {None: ["delete", {"code": lab.code}]} if dice.random() < 0.3 else {}
            lab.sql("PRAGMA query_only = ON")
        requests = [lab.ask(action, key, **fields) for key, (action, fields) in batch.items()]
        *answers, _ = lab.together(*requests, lab.settled(2))
        lab.together(lab.service.classes.saved())
        lab.sql("PRAGMA query_only = OFF")
        for (key, (action, fields)), answer in zip(batch.items(), answers):
            if key and isinstance(answer, dict):
                pooled = action == "send" and lab.room.activities[fields["activity"]].kind == "pool"
                confirmed[key, action, fields.get("activity"), pooled and fields["address"]] = (
                    fields
                )
        lab.run(lab.settled(0 if fails else 2))
        disk = lab.on_disk()
        assert lab.in_memory() == disk
        for (key, action, activity, _), fields in confirmed.items():
            seat = disk[lab.code, "seat", str(lab.seat(key).id)]
            answer = disk.get((lab.code, "answer", f"{activity}/{seat.id}"))
            if action == "send":
                inertia = fields["address"].rpartition("=")[2].replace("%3A", ":")
                assert inertia in [run["inertia"] for run in answer.runs]
            elif action == "vote":
                assert answer == replace(answer, choice=fields["choice"])
            else:
                assert seat.real_name == fields.get("name", seat.real_name)
        states = check_privacy(lab, keys)
        if dice.random() < 0.15:
            lab.restart()
            lab.service.background._dice.seed(seed)
            assert check_privacy(lab, keys) == states
    assert {action for _, action, _, _ in confirmed} == {"join", "name", "vote", "send"}
