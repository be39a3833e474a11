"""One class's records in memory. Every change is listed, to be saved or taken back."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable, Hashable
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

from sipso.classroom.limits import DAY, KEPT_DAYS, ONLINE
from sipso.classroom.records import (
    Activity,
    Answer,
    Class,
    Game,
    Player,
    Record,
    Seat,
    Teacher,
    Topic,
)
from sipso.game import play

T = TypeVar("T")


class Change(NamedTuple):
    room: "Room"
    old: Record | None
    new: Record | None


class Who(NamedTuple):
    """Whose key a request holds."""

    room: "Room"
    seat: int | None  # None for the teacher


@dataclass
class Replay:
    """What follows from a game's closed rounds, with the open round's clock. It is not stored."""

    record: Game
    game: play.Game
    seating: list[int]  # the particle at each place
    sights: list[dict[str, Any]]  # by place
    for_all: dict[str, Any]
    seconds: int = 0
    due: float | None = None  # by the monotonic clock
    closes: float | None = None
    parts: dict[str, bytes] = field(default_factory=dict)  # of the debrief
    working: dict[str, asyncio.Lock] = field(default_factory=lambda: defaultdict(asyncio.Lock))


class Room:
    def __init__(self, code: str, keys: dict[str, Who], unsaved: list[Change]) -> None:
        """`keys` and `unsaved` are shared by all rooms, and each keeps its part of them."""
        self.code, self._keys, self._unsaved = code, keys, unsaved
        self._class: dict[str, Class] = {}
        self.teachers: dict[str, Teacher] = {}
        self.seats: dict[int, Seat] = {}
        self.topics: dict[int, Topic] = {}
        self.activities: dict[int, Activity] = {}
        self.answers: dict[int, dict[int, Answer]] = defaultdict(dict)  # by activity and seat
        self.games: dict[int, Game] = {}
        self.players: dict[int, dict[int, Player]] = defaultdict(dict)  # by game and seat
        self.unscored: set[tuple[int, int]] = set()
        # These are not stored.
        self.seen: dict[int, float] = {}  # when each seat's browser was last connected
        self.ranked: dict[int, int] = {}  # the entries done, of each ranking under way
        self._derived: dict[Hashable, Any] = {}
        self._replay: Replay | None = None
        self.replaying = asyncio.Lock()

    @property
    def exists(self) -> bool:
        return bool(self._class)

    @property
    def info(self) -> Class:
        return self._class[self.code]

    @property
    def expires(self) -> float:
        return self.info.used + KEPT_DAYS * DAY

    @property
    def present(self) -> list[Seat]:
        return [seat for seat in self.seats.values() if not seat.removed]

    @property
    def last_game(self) -> Game | None:
        return self.games.get(len(self.games))

    @property
    def game(self) -> Game | None:
        """The game that the class is at."""
        return game if (game := self.last_game) and game.shown else None

    @property
    def replay(self) -> Replay | None:
        """That game's replay, unless it is out of date."""
        return self._replay if self._replay and self._replay.record is self.game else None

    @replay.setter
    def replay(self, replay: Replay) -> None:
        self._replay = replay

    @property
    def round_due(self) -> float | None:
        return self.replay.due if self.replay else None

    def is_online(self, seat: int) -> bool:
        return seat in self.seen and time.monotonic() - self.seen[seat] < ONLINE

    def answers_to(self, activity: Activity) -> list[Answer]:
        """The answers that count: a removed seat's do not."""
        answers = sorted(self.answers[activity.id].items())
        return [answer for seat, answer in answers if not self.seats[seat].removed]

    def derived(self, make: Callable[["Room", Activity], T], activity: Activity) -> T:
        """What `make` works out from the records. It is kept until one of them changes."""
        if (make, activity.id) not in self._derived:
            self._derived[make, activity.id] = make(self, activity)
        made: T = self._derived[make, activity.id]
        return made

    def activities_of(self, topic: int, kind: str) -> list[Activity]:
        return [one for one in self.activities.values() if (one.topic, one.kind) == (topic, kind)]

    def open_activity(self, kind: str) -> Activity | None:
        """The one of this kind that is open where the teacher is."""
        found = self.activities_of(self.info.topic, kind)
        return next((one for one in found if one.is_open(time.time())), None)

    def copy(self) -> "Room":
        """The room as it is now, for another thread to read."""
        room = copy(self)
        room._derived = {}
        room._class, room.seats = dict(self._class), dict(self.seats)
        room.topics, room.activities = dict(self.topics), dict(self.activities)
        room.answers = defaultdict(dict, {n: dict(listed) for n, listed in self.answers.items()})
        room.games = dict(self.games)
        room.players = defaultdict(dict, {n: dict(listed) for n, listed in self.players.items()})
        return room

    def put(self, record: Record) -> None:
        self._unsaved.append(Change(self, self.set(record, True), record))

    def update(self, record: Record, **fields: Any) -> None:
        self.put(replace(record, **fields))

    def drop(self, *records: Record) -> None:
        self._unsaved.extend(Change(self, self.set(record, False), None) for record in records)

    def delete(self) -> None:
        self.drop(*self.records())

    def records(self) -> list[Record]:
        shelves: list[dict[Any, Any]] = [*self.answers.values(), *self.players.values(), self.games]
        shelves += self.activities, self.topics, self.seats, self.teachers, self._class
        return [record for shelf in shelves for record in shelf.values()]

    def set(self, record: Record, kept: bool) -> Record | None:
        """Keep or forget a record, without saving that. Return the one that it replaces."""
        shelf, place = self._place(record)
        old: Record | None = shelf.get(place) if kept else shelf.pop(place)
        if not isinstance(record, Player):  # nothing is derived from a move
            self._derived.clear()
        if kept:
            last = next(reversed(shelf), place)
            shelf[place] = record
            if not old and place < last and not isinstance(record, Answer | Player):
                for number in sorted(shelf):  # "the last vote" must stay the last, whatever befalls
                    shelf[number] = shelf.pop(number)
        if isinstance(record, Seat | Teacher):
            key, seat = (record.key, record.id) if isinstance(record, Seat) else (record.id, None)
            self._keys.pop(key, None)
            if kept:
                self._keys[key] = Who(self, seat)
        elif isinstance(record, Game):
            self._replay = None
        elif isinstance(record, Answer):
            waits = kept and len(record.results) < len(record.runs)
            (self.unscored.add if waits else self.unscored.discard)((record.activity, record.seat))
        return old

    def _place(self, record: Record) -> tuple[dict[Any, Any], Any]:
        if isinstance(record, Answer):
            return self.answers[record.activity], record.seat
        if isinstance(record, Player):
            return self.players[record.game], record.seat
        shelves: dict[type, dict[Any, Any]] = {
            Class: self._class,
            Teacher: self.teachers,
            Seat: self.seats,
            Topic: self.topics,
            Activity: self.activities,
            Game: self.games,
        }
        return shelves[type(record)], record.id


def take_back(changes: list[Change]) -> None:
    for room, old, new in reversed(changes):
        record = old or new
        assert record
        room.set(record, old is not None)
