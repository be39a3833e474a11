"""What a teacher can do. Each action names its result, so sending it twice does no harm."""

import time
from dataclasses import replace

from sipso.classroom import games
from sipso.classroom.fields import Fields
from sipso.classroom.limits import DAY, MAX_ACTIVITIES, MAX_HOMEWORK_DAYS, Refusal
from sipso.classroom.names import KEY_LENGTH, key_digest, random_text
from sipso.classroom.records import CHALLENGE, POOL, SCREENS, VOTE, Activity, Params, Topic
from sipso.classroom.room import Room
from sipso.classroom.student import add_seat
from sipso.errors import InputError
from sipso.lessons.reader import STEPS

SIMULATED = 24
ASKS = ("", "name", "student number")


def _open(room: Room, kind: str) -> Activity:
    if len(room.activities) >= MAX_ACTIVITIES:
        raise Refusal(f"a class can have {MAX_ACTIVITIES} activities. Start a new class")
    activity = Activity(len(room.activities) + 1, room.info.topic, kind, time.time())
    room.put(activity)
    return activity


def _close(room: Room, *kinds: str) -> None:
    for activity in filter(None, map(room.open_activity, kinds)):
        room.update(activity, closes=time.time())


def _topic(room: Room) -> Topic:
    if not room.info.topic:
        raise Refusal("first choose a lesson or a run")
    return room.topics[room.info.topic]


def _lead(room: Room, **place: object) -> None:
    games.leave(room)
    room.update(room.info, following=True, moves=room.info.moves + 1, flying=[], **place)


def take_to(room: Room, topic: Topic) -> None:
    """Take everyone to a run, or to a lesson's prediction. An open challenge stays open."""
    known = (one for one in room.topics.values() if replace(one, id=0) == topic)
    topic = next(known, replace(topic, id=len(room.topics) + 1))
    if topic.id > MAX_ACTIVITIES:
        raise Refusal(f"a class can go to {MAX_ACTIVITIES} lessons and runs. Start a new class")
    if topic.id == room.info.topic:
        return _lead(room)
    _close(room, VOTE, POOL)
    room.put(topic)
    _lead(room, topic=topic.id, step="", activity=0, screen="run")
    if topic.slug:
        _go_to_step(room, STEPS[0])


def _go_to_step(room: Room, step: str) -> None:
    topic = _topic(room)
    if not topic.slug:
        raise Refusal("only a lesson has steps")
    if step == STEPS[0]:
        votes = room.activities_of(topic.id, VOTE) or [_open(room, VOTE)]
        return _lead(room, step=step, activity=votes[-1].id, screen="results")
    _close(room, VOTE)
    if topic.challenge:
        challenges = room.activities_of(topic.id, CHALLENGE) or [_open(room, CHALLENGE)]
        room.update(room.info, activity=challenges[0].id)
    _lead(room, step=step, screen="run")


def step(room: Room, fields: Fields) -> None:
    _go_to_step(room, fields.choice("step", STEPS))


def follow(room: Room, fields: Fields) -> None:
    _topic(room)
    room.update(room.info, following=fields.flag("on"), moves=room.info.moves + 1)


def begin(room: Room, fields: Fields) -> None:
    """Open another vote, or the pool."""
    kind, topic = fields.choice("kind", (VOTE, POOL)), _topic(room)
    if kind == VOTE and not topic.slug:
        raise Refusal("only a lesson has a prediction to vote on")
    if kind == POOL and topic.challenge:
        raise Refusal("a challenge has a board, and no pool")
    if kind == POOL and room.info.step == STEPS[0]:
        _go_to_step(room, STEPS[1])
    activity = room.open_activity(kind)
    if not activity and kind == POOL and (earlier := room.activities_of(topic.id, POOL)):
        room.put(activity := replace(earlier[-1], closes=None))
    _lead(room, activity=(activity or _open(room, kind)).id, screen="results")


def close(room: Room, fields: Fields) -> None:
    """Close an activity. A vote's tally is revealed, and a challenge is ranked."""
    activity, now = fields.item("activity", room.activities), time.time()
    closes = now if activity.is_open(now) else activity.closes
    room.update(activity, closes=closes, revealed=activity.kind == VOTE)
    if activity.kind == VOTE:  # the earlier votes stand beside it
        for earlier in room.activities_of(activity.topic, VOTE):
            room.update(earlier, revealed=earlier.revealed or earlier.id < activity.id)
    room.update(room.info, activity=activity.id, screen="results", flying=[])


def keep_open(room: Room, fields: Fields) -> None:
    """Let a challenge take entries until a time, or until it is closed. It is ranked afresh."""
    activity, now = fields.item("activity", room.activities), time.time()
    until = fields.time("until") if "until" in fields else None
    if activity.kind != CHALLENGE:
        raise InputError("only a challenge can stay open as homework")
    if until is not None and not now < until <= now + MAX_HOMEWORK_DAYS * DAY:
        raise InputError(f"homework must close in the future, within {MAX_HOMEWORK_DAYS} days")
    room.update(activity, closes=until, first_seed=0, ranking=None)


def show(room: Room, fields: Fields) -> None:
    """Choose what the projector shows."""
    activity = fields.item("activity", room.activities).id if "activity" in fields else None
    screen = fields.choice("screen", SCREENS)
    games.leave(room)
    room.update(room.info, screen=screen, activity=activity or room.info.activity, flying=[])


def fly(room: Room, fields: Fields) -> None:
    """Fly a pooled run, or two entries against each other, on the projector."""
    picks = fields.rows("runs", 2, 3)
    if len(flown_runs(room, picks)) > 1 and room.activities[room.info.activity].kind != CHALLENGE:
        raise InputError("only two entries of a challenge can fly against each other")
    room.update(room.info, flying=picks, screen="results")


def flown_runs(room: Room, picks: list[list[int]]) -> list[tuple[str, Params, int]]:
    """The seat's name, the parameters and the lane of each pick."""
    runs = []
    for seat, run, lane in picks:
        answer = room.answers[room.info.activity].get(seat)
        result = answer.results[run] if answer and run < len(answer.results) else {}
        lanes = len(result.get("dots", ())) + ("figure" in result)
        if not answer or lane >= lanes or room.seats[seat].removed:
            raise Refusal("that run is not on the projector any more")
        own = room.seats[seat]
        runs.append((own.name + " (simulated)" * own.simulated, answer.runs[run], lane))
    return runs


def remove(room: Room, fields: Fields) -> None:
    """Remove a seat, or undo that. Its answers are kept, but count for nothing meanwhile."""
    seat, removed = fields.item("seat", room.seats), fields.flag("removed")
    if seat.removed == removed:
        return
    room.update(seat, removed=removed)
    if not removed:
        games.admit(room, seat)
    for activity in list(room.activities.values()):
        entered = seat.id in room.answers[activity.id]
        if entered and activity.ranking is not None and not seat.simulated:
            room.update(activity, ranking=None)  # the others' places may change
    room.update(room.info, flying=[])


def door(room: Room, fields: Fields) -> None:
    room.update(room.info, door_open=fields.flag("open"))


def ask(room: Room, fields: Fields) -> None:
    room.update(room.info, asks=fields.choice("asks", ASKS))


def rehearse(room: Room, fields: Fields) -> None:
    """Add simulated students, or delete them with all that they did."""
    simulated = [seat for seat in room.seats.values() if seat.simulated]
    if fields.flag("on"):
        for _ in range(SIMULATED - len(simulated)):
            add_seat(room, key_digest(random_text(KEY_LENGTH)), simulated=True)
        return
    gone = {seat.id for seat in simulated}
    answers = [a for listed in room.answers.values() for a in listed.values() if a.seat in gone]
    room.drop(*answers, *simulated)
    for activity in list(room.activities.values()):
        if activity.ranking:
            room.update(activity, ranking=[r for r in activity.ranking if r["seat"] not in gone])
    room.update(room.info, flying=[])


def delete(room: Room, fields: Fields) -> None:
    if fields.text("code") != room.code:
        raise InputError("to delete a class, give its code")
    room.delete()


ACTIONS = {
    action.__name__: action
    for action in (
        step, follow, begin, close, keep_open, show, fly, remove, door, ask, rehearse, delete,
        games.close_round, games.pace, games.end_game, games.show_game,
    )
}  # fmt: skip
