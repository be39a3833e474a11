"""What a class does by itself: scoring, ranking, closing what is due, rehearsing and expiring.

All of it follows from the records, so after a restart it goes on where it was.
"""

import asyncio
import logging
import random
import secrets
import time
from collections.abc import Awaitable, Callable, Coroutine, Hashable
from contextlib import suppress
from functools import partial
from typing import Any, Protocol, TypeVar

from sipso.classroom import games, scoring
from sipso.classroom.classes import Classes
from sipso.classroom.limits import Refusal
from sipso.classroom.records import CHALLENGE, POOL, VOTE, Activity, Answer, Params, Seat
from sipso.classroom.rehearsal import made_up_run, made_up_vote
from sipso.classroom.room import Room
from sipso.classroom.student import add_run
from sipso.errors import InputError
from sipso.runs.options import MAX_SEED

T = TypeVar("T")
_TICK = 0.5  # seconds
_EAGERNESS = 0.3  # the chance that a simulated student answers in one tick
_REST = 60  # seconds before work that has failed is tried again
_AT_ONCE = 8  # runs of one class that are being scored, as each takes a thread
_log = logging.getLogger(__name__)


class Worker(Protocol):
    def __call__(self, work: Callable[[], T], visitor: Hashable, urgent: bool) -> Awaitable[T]:
        """Do slow work away from the event loop. Visitors take turns."""


class Background:
    def __init__(self, classes: Classes, worker: Worker) -> None:
        self.classes, self.worker = classes, worker
        self._tasks: dict[tuple[Any, ...], asyncio.Task[None]] = {}
        self._resting: dict[str, float] = {}  # classes that have failed, and until when
        self._dice = random.Random()

    async def run(self) -> None:
        """Look after all classes, until this is cancelled."""
        with suppress(Refusal):  # each request tries again, and says why it cannot
            await self.classes.open()
        try:
            while True:
                await self.tick()
                dues = (room.round_due for room in self.classes.live)
                waits = (due - time.monotonic() for due in dues if due)
                await asyncio.sleep(min([_TICK, *(wait for wait in waits if wait > 0)]))
        finally:
            for task in self._tasks.values():
                task.cancel()

    async def tick(self) -> None:
        """Start what is due. A fault in one class stops no other."""
        for room in self.classes.live:
            if time.time() >= self._resting.get(room.code, 0):
                try:
                    with self.classes.whole():
                        self._tick(room, time.time())
                except Exception:
                    _log.exception("Looking after a class failed")
                    self._resting[room.code] = time.time() + _REST
        with suppress(Exception):  # the write has logged it, and the next tick tries again
            await self.classes.saved()

    def _tick(self, room: Room, now: float) -> None:
        if now > room.expires:
            return room.delete()
        games.close_if_due(room)
        self.score(room)
        for activity in list(room.activities.values()):
            if activity.kind != CHALLENGE or activity.is_open(now):
                continue
            if not activity.first_seed:  # drawn only now, so nobody could have tuned to them
                first = 10**6 + secrets.randbelow(MAX_SEED - 10**6 - scoring.RANKING_SEEDS)
                room.update(activity, first_seed=first)
            elif room.derived(_needs_ranking, activity):
                self._spawn((room, "rank", activity.id), partial(self._rank, room, activity))
        if simulated := [seat for seat in room.present if seat.simulated]:
            self._rehearse(room, simulated)

    def _spawn(self, key: tuple[Any, ...], work: Callable[[], Coroutine[Any, Any, None]]) -> None:
        async def do() -> None:
            try:
                await work()
                await self.classes.saved()
            except InputError:  # the disk is full, or it has closed meanwhile
                await asyncio.sleep(_TICK)
            except Exception:
                _log.exception("A class's %s failed", key[1])
                await asyncio.sleep(_REST)
            finally:
                del self._tasks[key]
            self.score(key[0])

        if key not in self._tasks:
            self._tasks[key] = asyncio.create_task(do())

    def score(self, room: Room) -> None:
        """Start scoring the runs that wait, the oldest first."""
        waiting = (room.answers[activity][seat] for activity, seat in room.unscored)
        for answer in sorted(waiting, key=lambda answer: answer.time)[:_AT_ONCE]:
            self._spawn((room, "scoring", answer.id), partial(self._score, room, answer))

    async def _score(self, room: Room, answer: Answer) -> None:
        if not (activity := room.activities.get(answer.activity)):
            return
        at = len(answer.results)
        work = partial(scoring.score, room.topics[activity.topic], activity.kind, answer.runs[at])
        try:
            result = await self.worker(work, (room.code, answer.seat), False)
        except InputError as error:
            result = scoring.unscored(str(error))
        except Exception:
            _log.exception("A class's run failed")
            result = scoring.unscored("This run failed, and the server's log says why")
        now = room.answers[answer.activity].get(answer.seat)
        if now and len(now.results) == at and now.runs[at : at + 1] == [answer.runs[at]]:
            room.update(now, results=[*now.results, result])

    async def _rank(self, room: Room, activity: Activity) -> None:
        def advance() -> None:
            if room.activities.get(activity.id, activity).first_seed != activity.first_seed:
                raise Refusal("the challenge is open again")
            if not room.exists:
                raise Refusal("the class is deleted")
            room.ranked[activity.id] += 1

        if room.activities.get(activity.id) != activity:
            return
        ranking, room.ranked[activity.id] = [], 0
        topic, entries = room.topics[activity.topic], _entries(room, activity)
        # Apart, so that a rehearsal moves no real student's place.
        real = {seat: run for seat, run in entries.items() if not room.seats[seat].simulated}
        try:
            for own in (real, {seat: run for seat, run in entries.items() if seat not in real}):
                work = partial(scoring.rank, topic, own, activity.first_seed, advance)
                ranking += await self.worker(work, room.code, False)
        finally:
            del room.ranked[activity.id]
        same = room.activities.get(activity.id) == activity and entries == _entries(room, activity)
        if same and not _waits(room, activity):
            room.update(activity, ranking=ranking)

    def _rehearse(self, room: Room, seats: list[Seat]) -> None:
        for activity in filter(None, map(room.open_activity, (VOTE, POOL, CHALLENGE))):
            topic = room.topics[activity.topic]
            sweeps = activity.kind == POOL and "kc" in topic.controls
            for seat in seats:
                answer = room.answers[activity.id].get(seat.id)
                done = answer and (not sweeps or len(answer.runs) >= 3)
                if done or self._dice.random() > _EAGERNESS:
                    continue
                if activity.kind == VOTE:
                    earlier = room.activities_of(topic.id, VOTE).index(activity)
                    choice = made_up_vote(topic, earlier, self._dice)
                    room.put(Answer(activity.id, seat.id, time.time(), choice))
                else:
                    send = partial(self._send_made_up, room, seat, activity)
                    self._spawn((room, "rehearsal", seat.id), send)

    async def _send_made_up(self, room: Room, seat: Seat, activity: Activity) -> None:
        if topic := room.topics.get(activity.topic):
            work = partial(made_up_run, topic, activity.kind, seat.seed, self._dice)
            add_run(room, seat, activity, await self.worker(work, room.code, False), time.time())


def _entries(room: Room, activity: Activity) -> dict[int, Params]:
    """The entries that count, by seat."""
    answers = room.answers_to(activity)
    return {a.seat: a.runs[0] for a in answers if a.results and "figure" in a.results[0]}


def _waits(room: Room, activity: Activity) -> bool:
    """Whether an entry has yet to be scored."""
    return any(waiting == activity.id for waiting, _ in room.unscored)


def _needs_ranking(room: Room, activity: Activity) -> bool:
    """Also after a simulated seat is removed or put back."""
    if _waits(room, activity):
        return False
    ranked = None if activity.ranking is None else {row["seat"] for row in activity.ranking}
    return ranked != _entries(room, activity).keys()
