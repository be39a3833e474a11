"""Answers a browser's requests: checks its key and its rate, acts, and waits for the disk."""

import asyncio
import json
import os
import secrets
import time
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from datetime import UTC, tzinfo
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar
from weakref import WeakValueDictionary
from zoneinfo import ZoneInfo

from cachetools import TTLCache

from sipso.classroom import games, marks, replay, scoring, student, teacher, topics, views
from sipso.classroom.background import Background, Worker
from sipso.classroom.classes import Classes
from sipso.classroom.fields import Fields
from sipso.classroom.limits import (
    MAX_OWN_STREAMS,
    MAX_STREAMS,
    MAX_TEACHER_DEVICES,
    ONLINE,
    Rate,
    Refusal,
)
from sipso.classroom.names import CODE_LENGTH, key_digest, random_text, read_code
from sipso.classroom.records import VOTE, Teacher
from sipso.classroom.room import Room, Who
from sipso.errors import InputError

T = TypeVar("T")
PASSWORD_VARIABLE = "SIPSO_TEACHER_PASSWORD"
_PAIRING_SECONDS = 300
_GAP = 0.15  # seconds between two states to one browser, so that a burst of votes makes few


class File(NamedTuple):
    content: bytes
    kind: str = "application/octet-stream"
    zipped: bool = False


def _zone(name: str) -> tzinfo:
    """The teacher's time zone, or else UTC. Each time in the marks names its offset."""
    try:
        return ZoneInfo(name)
    except Exception:  # an unknown name fails in many ways, as it is looked for as a file
        return UTC


class Service:
    def __init__(self, folder: Path, worker: Worker) -> None:
        self.classes = Classes(folder)
        self.background, self._worker = Background(self.classes, worker), worker
        self._pairings: TTLCache[str, str] = TTLCache(1_000, _PAIRING_SECONDS)
        self._sending: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        # A hall shares one address, so only what comes without a seat is counted by address.
        self._misses = Rate("wrong codes from this network", 100, 5, line=20)
        self._joins = Rate("new seats from this network", 1_000, 10)
        self._starts = Rate("new classes from this network", 60, 1 / 60)
        self._passwords = Rate("wrong passwords", 5, 1 / 10)
        self._actions = Rate("requests", 40, 4)
        self._runs = Rate("runs", 10, 1 / 3)

    async def act(self, action: str, fields: Fields, address: str) -> dict[str, Any] | File:
        """Do what a browser asks. Unless it asks for something else, it gets its new state."""
        await self.classes.open()
        key, private = key_digest(fields.text("key")), fields.is_set("controls")
        if action == "pair":
            return self._pair(key, address)
        if action == "state":  # which another's failed write must not fail
            return await self.view(key, private)
        if action not in ("start", "join"):
            who = self._who(key)
            self._actions.spend(key)
            act = self._as_teacher if who.seat is None else self._as_student
            if action in ("debrief", "debrief_part"):
                act = self._debrief
            if found := await act(action, key, fields):
                return found
        elif key not in self.classes.keys:
            await (self._start if action == "start" else self._join)(key, fields, address)
        await self.classes.saved()
        return {} if action == "delete" else await self.view(key, private)

    def _who(self, key: str) -> Who:
        if key not in self.classes.keys:
            raise Refusal("no class has this key. It may have been deleted", 404)
        return self.classes.keys[key]

    def _pair(self, key: str, address: str) -> dict[str, Any]:
        """A code for a new device of a teacher's. It is of no use to anyone who reads it."""
        code = next((code for code, known in self._pairings.items() if known == key), None)
        if not code:
            self._misses.spend(address)
            self._pairings[code := random_text(CODE_LENGTH, self._pairings)] = key
        return {"pairing": code}

    async def _start(self, key: str, fields: Fields, address: str) -> None:
        if password := os.environ.get(PASSWORD_VARIABLE):
            self._passwords.check(address)
            given = fields.text("password") if "password" in fields else ""
            if not secrets.compare_digest(given.encode(), os.fsencode(password)):
                self._passwords.spend(address)
                raise Refusal("the teacher's password is wrong", 403)
        self._starts.spend(address)
        await self.classes.open(create=True)
        if key not in self.classes.keys:
            self.classes.start(key)

    async def _join(self, key: str, fields: Fields, address: str) -> None:
        code = read_code(fields.text("code"))
        room = self.classes.rooms.get(code)
        # A right code waits as long as a wrong one, or guessing would be no slower.
        if wait := self._misses.check(address, spend=not room or not room.exists):
            await asyncio.sleep(wait)
        if not room or not room.exists:
            raise Refusal(f"no class has the code {code}. Look at the code again", 404)
        if key not in self.classes.keys:  # a repeat may have come in meanwhile
            self._joins.spend(address)
            student.add_seat(room, key)

    async def _debrief(self, action: str, key: str, fields: Fields) -> Any:
        room, seat = self._who(key)
        if seat is not None:
            student.check_seated(room.seats[seat])
        # A last round that the disk lacks may yet be taken back.
        game = await self._once_saved(lambda: fields.item("game", room.games))
        if action == "debrief":
            return await replay.debriefing(room, game, seat, self._worker)
        return File(await replay.debrief_part(room, game, fields, self._worker), zipped=True)

    async def _as_student(self, action: str, key: str, fields: Fields) -> Any:
        room, number = self._who(key)
        assert number is not None
        seat = room.seats[number]
        student.check_seated(seat)
        if action in student.ACTIONS:
            return student.ACTIONS[action](room, seat, fields)
        if action != "send":
            raise Refusal("only the teacher may do that", 403)
        activity, sent = fields.item("activity", room.activities), time.time()
        if activity.kind == VOTE:
            raise InputError("this is a vote, and it takes no run")
        self._runs.spend(key)
        topic, address = room.topics[activity.topic], fields.text("address")
        check = partial(scoring.checked_run, topic, activity.kind, seat.seed, address)
        # One at a time, or an entry that is slow to check would replace a later one.
        async with self._sending.setdefault(key, asyncio.Lock()):
            student.add_run(room, seat, activity, await self._worker(check, key, True), sent)
        self.background.score(room)

    async def _as_teacher(self, action: str, key: str, fields: Fields) -> Any:
        room = (who := self._who(key)).room
        if action == "lessons":
            return {"lessons": await self._worker(topics.lesson_list, key, True)}
        if action == "marks":
            return await self._marks(key, fields)
        if action == "scene":
            runs = teacher.flown_runs(room, room.info.flying)
            if not runs:
                raise Refusal("no run is chosen")
            return File(await self._worker(partial(scoring.scene, runs), key, True))
        change: Callable[[], None]
        if action == "go":
            name = "lesson" if "lesson" in fields else "link"
            read = topics.lesson_topic if name == "lesson" else topics.link_topic
            topic = await self._worker(partial(read, fields.text(name)), key, True)
            if self._who(key) != who:
                raise Refusal("this class has been deleted", 404)
            change = partial(teacher.take_to, room, topic)
        elif action == "play":
            game = games.planned(room, fields)
            await self._worker(partial(replay.replayed, game, ()), key, True)  # or it is refused
            if self._who(key) != who:
                raise Refusal("this class has been deleted", 404)
            change = partial(games.start, room, game)
        elif action == "approve":
            change = partial(self._approve, room, read_code(fields.text("pairing")))
        elif action in teacher.ACTIONS:
            change = partial(teacher.ACTIONS[action], room, fields)
        else:
            raise Refusal("a teacher has no such action", 404)
        with self.classes.whole():
            self.classes.note_use(room)
            change()
        return None

    def _approve(self, room: Room, code: str) -> None:
        key = self._pairings.get(code)
        if not key or self.classes.keys.get(key, (room, None)) != (room, None):
            raise Refusal(f"no device is showing the code {code}. It lasts for five minutes")
        if key not in room.teachers and len(room.teachers) >= MAX_TEACHER_DEVICES:
            raise Refusal(f"a class can have {MAX_TEACHER_DEVICES} teacher's devices")
        room.put(Teacher(key))

    async def _marks(self, key: str, fields: Fields) -> File:
        write = {"csv": marks.csv_file, "xlsx": marks.excel_file}
        kind, root = fields.choice("format", write), fields.address("root")
        zone, simulated = (
            fields.text("zone") if "zone" in fields else "",
            fields.is_set("simulated"),
        )
        copy = await self._once_saved(lambda: self._who(key).room.copy())

        def work() -> bytes:
            return write[kind](marks.marks(copy, root, _zone(zone), simulated))

        return File(await self._worker(work, key, False))

    async def _once_saved(self, read: Callable[[], T]) -> T:
        """Read the records. The result holds nothing that the disk lacks."""
        while True:
            found = read()
            with suppress(Refusal):  # then it was taken back
                await self.classes.saved()
                return found

    async def view(self, key: str, private: bool = False) -> dict[str, Any]:
        """One browser's state. `private` is for the teacher's controls, and not the projector."""

        def read() -> dict[str, Any] | None:
            room, seat = self._who(key)
            if room.game and not room.replay:
                return None
            if seat is None:
                view = (views.controls_view if private else views.projector_view)(room)
            else:
                room.seen[seat] = time.monotonic()
                view = views.student_view(room, room.seats[seat])
            return view | {"time": time.time()}

        while not (view := await self._once_saved(read)):
            await replay.refresh(self._who(key).room, self._worker)
        return view

    async def states(self, fields: Fields) -> AsyncIterator[str]:
        """Check a request for a stream. The stream has the state now, and after each change."""
        await self.classes.open()
        key = key_digest(fields.text("key"))
        who, everyone = self._who(key), self.classes.listeners
        own = sum(seat == who.seat for seat in everyone[who.room.code].values())
        most = MAX_OWN_STREAMS * (MAX_TEACHER_DEVICES if who.seat is None else 1)
        if own >= most or sum(map(len, everyone.values())) >= MAX_STREAMS:
            raise Refusal("too many open connections", 429, 60)
        if who.seat is None:
            self.classes.note_use(who.room)
        return self._states(key, who, fields.is_set("controls"))

    async def _states(self, key: str, who: Who, private: bool) -> AsyncIterator[str]:
        last = None
        with self.classes.listening(who) as changed, suppress(InputError):
            while True:
                changed.clear()
                view = await self.view(key, private)
                if last != (state := view | {"time": 0}):
                    last = state
                    yield json.dumps(view, separators=(",", ":"))
                await asyncio.sleep(_GAP)
                # Who is connected, and how far a ranking has come, change without a record.
                with suppress(TimeoutError):
                    async with asyncio.timeout(1 if who.seat is None else ONLINE / 2):
                        await changed.wait()
