"""What a student can do. Doing any of it twice is the same as doing it once."""

import re
import secrets
import time
import unicodedata

from sipso.classroom import games
from sipso.classroom.fields import Fields
from sipso.classroom.limits import MAX_NAME, MAX_POOLED, MAX_SEATS, Refusal
from sipso.classroom.names import new_name
from sipso.classroom.records import POOL, VOTE, Activity, Answer, Params, Seat
from sipso.classroom.room import Room
from sipso.errors import InputError, whole_number

_SEEDS = range(1_000, 100_000)  # short enough to read out, and none that a lesson uses
_TURNS_TEXT = re.compile("[\u202a-\u202e\u2066-\u2069]")  # these reverse what follows a name too


def add_seat(room: Room, key: str, simulated: bool = False) -> None:
    if not room.info.door_open and not simulated:
        raise Refusal("the teacher has closed this class to new students")
    seats = room.seats.values()
    # Only simulated seats are ever deleted. Numbered apart, they pass no number to a real student.
    alike = (seat.id for seat in seats if seat.simulated == simulated)
    number = max(alike, default=MAX_SEATS * simulated) + 1
    if number > MAX_SEATS and not simulated:
        raise Refusal(f"this class is full: it has {MAX_SEATS} seats")
    seeds = {seat.seed for seat in seats}
    while (seed := secrets.choice(_SEEDS)) in seeds:
        pass
    name = new_name({seat.name for seat in seats})
    room.put(seat := Seat(number, key, name, seed, time.time(), simulated=simulated))
    games.admit(room, seat)


def check_seated(seat: Seat) -> None:
    if seat.removed:
        raise Refusal("the teacher has removed this seat", 403)


def give_name(room: Room, seat: Seat, fields: Fields) -> None:
    if not room.info.asks:
        raise Refusal("the teacher does not ask for names, so none is stored")
    # Control characters cannot go into Excel, and a line break would split a row.
    text = "".join(
        " " if unicodedata.category(c) in ("Cc", "Cn") else c for c in fields.text("name")
    )
    name = " ".join(_TURNS_TEXT.sub("", text).split())
    whole_number(f"the characters in your {room.info.asks}", len(name), 1, MAX_NAME)
    room.update(seat, real_name=name, asked=room.info.asks)


def _check_open(activity: Activity, sent: float) -> None:
    if not activity.is_open(sent):
        raise Refusal(f"this {activity.kind} is closed, so your answer was not taken")


def vote(room: Room, seat: Seat, fields: Fields) -> None:
    activity = fields.item("activity", room.activities)
    if activity.kind != VOTE:
        raise InputError(f"this is a {activity.kind}, and not a vote")
    choice = fields.whole("choice", 0, len(room.topics[activity.topic].choices) - 1)
    old = room.answers[activity.id].get(seat.id)
    if not old or old.choice != choice:
        _check_open(activity, now := time.time())
        room.put(Answer(activity.id, seat.id, now, choice))


def add_run(room: Room, seat: Seat, activity: Activity, params: Params, sent: float) -> None:
    """Add a checked run to a pool, or make it the seat's entry in a challenge.

    The seat and the activity are as they were before the check. It is in time if it was `sent` so.
    """
    own, now = room.seats.get(seat.id), room.activities.get(activity.id)
    if not own or own.key != seat.key or not now or now.opened != activity.opened:
        raise Refusal(f"this {activity.kind} has been deleted", 404)
    check_seated(own)
    old = room.answers[activity.id].get(seat.id) or Answer(activity.id, seat.id, sent)
    if any(_same_run(params, run) for run in old.runs):
        return
    _check_open(now, sent)
    if activity.kind != POOL:
        room.update(old, time=sent, runs=[params], results=[])
        if now.ranking is not None:  # it was ranked while this entry was checked
            room.update(now, ranking=None)
    elif len(old.runs) < MAX_POOLED:
        room.update(old, time=sent, runs=[*old.runs, params])
    else:
        raise Refusal(f"you have sent {MAX_POOLED} runs, which is the most in one pool")


def _same_run(first: Params, second: Params) -> bool:
    look = dict.fromkeys(("view", "same_scale"), "")
    return first | look == second | look


ACTIONS = {"name": give_name, "vote": vote, "move": games.move}
