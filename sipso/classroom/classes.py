"""All classes of one server: who is who, saving their changes, and telling browsers of them.

It runs on the event loop. An action changes the records in memory at once, and `saved` waits until
the disk has them. Changes that arrive meanwhile go to the disk together, or are all taken back.
"""

import asyncio
import logging
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypeVar

from sipso.classroom.limits import DAY, MAX_CLASSES, Refusal
from sipso.classroom.names import CODE_LENGTH, random_text
from sipso.classroom.records import Answer, Class, Player, Seat, Teacher
from sipso.classroom.room import Change, Room, Who, take_back
from sipso.classroom.store import Store

T = TypeVar("T")


class Classes:
    def __init__(self, folder: Path) -> None:
        self.rooms: dict[str, Room] = {}
        self.keys: dict[str, Who] = {}
        self.listeners: dict[str, dict[asyncio.Event, int | None]] = defaultdict(dict)
        self._store, self._disk = Store(folder), ThreadPoolExecutor(1, "classes")
        self._opening, self._is_open = asyncio.Lock(), False
        self._unsaved: list[Change] = []
        self._writing: asyncio.Task[None] | None = None
        self._waiting: asyncio.Task[None] | None = None

    async def _on_disk(self, work: Callable[..., T], *given: Any) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._disk, work, *given)

    async def open(self, create: bool = False) -> None:
        """Read the store, if there is one. Only the first class makes it."""
        async with self._opening:
            if self._is_open or not (create or await self._on_disk(self._store.exists)):
                return
            for code, record in await self._on_disk(self._store.open):
                self._room(code).set(record, True)
            self._is_open = True

    async def close(self) -> None:
        if last := self._waiting or self._writing:
            await asyncio.wait([last])
        await self._on_disk(self._store.close)
        self._disk.shutdown()

    def _room(self, code: str) -> Room:
        if code not in self.rooms:
            self.rooms[code] = Room(code, self.keys, self._unsaved)
        return self.rooms[code]

    @property
    def live(self) -> list[Room]:
        return [room for room in self.rooms.values() if room.exists]

    def start(self, key: str) -> None:
        if len(self.live) >= MAX_CLASSES:
            raise Refusal(f"this server holds {MAX_CLASSES} classes already. Delete one first")
        room, now = self._room(random_text(CODE_LENGTH, self.rooms)), time.time()
        room.put(Class(room.code, now, now))
        room.put(Teacher(key))

    @staticmethod
    def note_use(room: Room) -> None:
        """Put off a class's deletion, as its teacher is using it."""
        if time.time() - room.info.used > DAY:
            room.update(room.info, used=time.time())

    @contextmanager
    def whole(self) -> Iterator[None]:
        """Make the changes within all, or none if it raises. It must not await."""
        before = len(self._unsaved)
        try:
            yield
        except BaseException:
            take_back(self._unsaved[before:])
            del self._unsaved[before:]
            raise

    async def saved(self) -> None:
        """Wait until all that is in memory now is on the disk. Raise if it was taken back."""
        if self._unsaved and not self._waiting:
            self._waiting = asyncio.create_task(self._write(self._writing))
            self._waiting.add_done_callback(lambda task: task.cancelled() or task.exception())
        if last := self._waiting or self._writing:
            await asyncio.shield(last)

    async def _write(self, earlier: asyncio.Task[None] | None) -> None:
        if earlier:
            await earlier  # if that fails, it takes these changes back too
        changes = self._unsaved[:]
        self._unsaved.clear()
        self._writing, self._waiting = self._waiting, None
        try:
            await self._on_disk(self._store.write, changes)
        except Exception as error:
            logging.getLogger(__name__).error("%s: %s", self._store.path, error)
            take_back(changes + self._unsaved)
            self._unsaved.clear()
            self._waiting = None
            raise
        finally:
            self._writing = None
        self._announce(changes)

    def _announce(self, changes: list[Change]) -> None:
        """Wake the teacher's browsers, and those students' whom the changes concern."""
        seats: dict[str, set[int | None]] = defaultdict(set)
        for room, old, new in changes:
            record = new or old
            own = record.id if isinstance(record, Seat) else None
            seats[room.code].add(record.seat if isinstance(record, Answer | Player) else own)
        for code, concerned in seats.items():
            for event, seat in self.listeners[code].items():
                if seat is None or seat in concerned or None in concerned:
                    event.set()

    @contextmanager
    def listening(self, who: Who) -> Iterator[asyncio.Event]:
        """An event that is set whenever this one's view may have changed."""
        listeners, event = self.listeners[who.room.code], asyncio.Event()
        listeners[event] = who.seat
        try:
            yield event
        finally:
            del listeners[event]
