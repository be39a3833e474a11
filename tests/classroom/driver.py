"""A class's service without a server: plain calls, a clock that is set, and tiny lessons."""

import asyncio
import csv
import gzip
import io
import json
import sqlite3
from contextlib import contextmanager
from functools import partial
from urllib.parse import urlencode

from sipso.classroom.fields import Fields
from sipso.classroom.names import KEY_LENGTH, key_digest, random_text
from sipso.classroom.records import KINDS
from sipso.classroom.service import File, Service
from sipso.errors import InputError

ROOT = "http://lab.test/base/"
TINY = "function=sphere&dimensions=2&particles=8&iterations=40&goal=0.01"


def lesson_text(title, link, *lines):
    parts = "## Predict\nWhich?\n- [ ] One\n- [x] Two\n- [ ] Three\n## Watch\n## Explain\n## Try\n"
    return "\n".join([f"# {title}", f"link: {link}", *lines, parts])


LESSONS = {
    "tiny": lesson_text("Tiny", f"/?{TINY}&kc=3", "controls: kc, seed"),
    "duel": lesson_text("Duel", f"/?{TINY}&kc=3", "challenge: change inertia; steps at most 30"),
}


def new_key():
    return random_text(KEY_LENGTH)


def address(lesson, **params):
    return f"/base/lessons?{urlencode({'lesson': lesson} | params)}"


class Clock:
    """Stands in for the module `time`. It moves a little at each look."""

    now, set_back = 1_800_000_000.0, 0

    def monotonic(self):
        self.now += 1e-4
        return self.now

    def time(self):
        return self.monotonic() - self.set_back


class Lab:
    """Each action of a browser is a method, like `lab.vote(key, activity=1, choice=0)`."""

    def __init__(self, folder, clock):
        self.folder, self.clock, self.loop = folder, clock, asyncio.new_event_loop()
        self.run = self.loop.run_until_complete
        self.service, self._meanwhile = Service(folder, self._work), {}
        self.teacher = self.code = None

    async def _work(self, work, visitor, urgent):
        result = work()
        await asyncio.sleep(0)
        if happen := self._meanwhile.pop(getattr(work, "func", work).__name__, None):
            await happen()
        return result

    def during(self, work, happen):
        """Let something happen while the worker next calls the function of this name."""
        self._meanwhile[work] = happen

    async def ask(self, action, key=None, origin="hall", **fields):
        """Without a key, it is the teacher who asks."""
        body = json.dumps({"key": key or self.teacher} | fields).encode()
        answer = await self.service.act(action, Fields(body), origin)
        if isinstance(answer, File):
            return gzip.decompress(answer.content) if answer.zipped else answer.content
        return json.loads(json.dumps(answer, allow_nan=False, ensure_ascii=False).encode())

    def do(self, action, key=None, **fields):
        self.clock.now += 5  # so that no rate is met
        return self.run(self.ask(action, key, **fields))

    def __getattr__(self, action):
        return partial(self.do, action)

    def together(self, *requests):
        """The answer to each, or its refusal."""

        async def caught(request):
            try:
                return await request
            except InputError as error:
                return error

        async def gather():
            return await asyncio.gather(*map(caught, requests))

        return self.run(gather())

    def start_class(self):
        self.teacher = new_key()
        self.code = self.start()["code"]

    def seats(self, count):
        keys = [new_key() for _ in range(count)]
        self.together(*(self.ask("join", key, code=self.code) for key in keys))
        return keys

    def seat(self, key):
        return self.room.seats[self.service.classes.keys[key_digest(key)].seat]

    @property
    def room(self):
        return self.service.classes.rooms[self.code]

    def challenge(self, lesson="duel"):
        self.go(lesson=lesson)
        return self.step(step="watch")["results"]["id"]

    def pool(self, **place):
        self.go(**place or {"lesson": "tiny"})
        return self.begin(kind="pool")["results"]["id"]

    def hand_in(self, key, activity, lesson="duel", **params):
        return self.send(key, activity=activity, address=address(lesson, **params))

    def add_dot(self, key, activity, lesson="tiny", **params):
        return self.hand_in(key, activity, lesson, seed=self.seat(key).seed, **params)

    async def settled(self, ticks=4):
        background = self.service.background
        for _ in range(ticks):
            await background.tick()
            if background._tasks:
                await asyncio.wait(list(background._tasks.values()))

    def settle(self, ticks=4):
        """Let the work in the background end. Return the results on the projector."""
        self.run(self.settled(ticks))
        return self.state()["results"] if self.room.exists else None

    def file(self, format="csv", **fields):
        return self.marks(format=format, **{"root": ROOT, "zone": "UTC"} | fields)

    def table(self, **fields):
        text = self.file(**fields).decode("utf-8-sig")
        return list(csv.DictReader(io.StringIO(text, newline="")))

    def row(self, key):
        return next(row for row in self.table() if row["Seat"] == self.seat(key).name)

    def sql(self, statement):
        classes = self.service.classes
        return self.run(classes._on_disk(lambda: classes._store._db.execute(statement).fetchall()))

    @contextmanager
    def read_only(self):
        self.sql("PRAGMA query_only = ON")
        try:
            yield
        finally:
            self.sql("PRAGMA query_only = OFF")

    def on_disk(self):
        rows = self.sql("SELECT class, kind, id, fields FROM records")
        return {(*place, id): KINDS[place[1]](**json.loads(text)) for *place, id, text in rows}

    def in_memory(self):
        return {
            (room.code, type(record).__name__.lower(), str(record.id)): record
            for room in self.service.classes.rooms.values()
            for shelf in (room._class, room.teachers, room.seats, room.topics, room.activities,
                          room.games, *room.answers.values(), *room.players.values())
            for record in shelf.values()
        }  # fmt: skip

    def stop(self):
        for task in asyncio.all_tasks(self.loop):
            task.cancel()
        self.run(self.service.classes.close())

    def restart(self, change=None):
        """`change` is a statement for the store, while no server has it."""
        self.stop()
        if change:
            db = sqlite3.connect(self.folder / "classes.sqlite", isolation_level=None)
            db.execute(change)
            db.close()
        self.service = Service(self.folder, self._work)
        if not change:
            self.run(self.service.classes.open())
