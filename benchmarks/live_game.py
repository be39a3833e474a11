"""A class of 200 plays two games, and the server is killed in the middle of the first."""

import asyncio
import json
import time
from collections.abc import Callable
from functools import partial
from typing import Any

from benchmarks.common import print_table
from benchmarks.live import Browser, Lecture, State, killable_server
from benchmarks.visitors import spread
from sipso.game.play import ROUNDS

PLAYERS, MOVING, SECONDS = 200, 2, 3  # all move within two seconds, in a round of three
BY_HAND = 6  # rounds, of which the last has the kill. The clock closes the others.


def _is_at(game: int, number: int, state: State) -> bool:
    own = state["game"]
    return bool(own) and (own["id"], own["sight"]["round"]) == (game, number)


class Match:
    def __init__(self, lecture: Lecture, game: int, network: str) -> None:
        self.lecture, self.game, self.network = lecture, game, network
        self.confirmed: dict[tuple[Browser, int], list[float]] = {}
        self.late = 0

    async def teach(self, action: str, **fields: Any) -> State:
        return json.loads(await self.lecture.teacher.act(action, game=self.game, **fields))

    async def arrives(self, name: str, number: int, start: float) -> None:
        test = partial(_is_at, self.game, number)
        times = await asyncio.gather(*(student.sees(test) for student in self.lecture.students))
        delays = self.lecture.delays.setdefault(f"{self.network}: {name}", [])
        delays.extend(at - start for at in times)

    async def moves(self, number: int, kill: Callable[[], Any] | None) -> None:
        lecture = self.lecture

        async def move(student: Browser) -> None:
            point = [round(lecture.dice.random(), 4) for _ in range(2)]
            try:
                await student.act("move", game=self.game, round=number, point=point)
            except AssertionError as refusal:
                assert "too late" in str(refusal), refusal
                self.late += 1
                return
            self.confirmed[student, number] = point
            if kill and sum(at == number for _, at in self.confirmed) == PLAYERS // 2:
                lecture.tasks.create_task(kill())

        name = "a move is confirmed" + ", across the kill" * bool(kill)
        await lecture.each(f"{self.network}: {name}", move, MOVING)

    async def play(self, kill: Callable[[], Any] | None) -> None:
        start = time.perf_counter()
        await self.teach("play", network=self.network, seconds=0)
        await self.arrives("a phone has the first round", 1, start)
        for number in range(1, BY_HAND + 1):
            await self.moves(number, kill if number == BY_HAND else None)
            start, name = time.perf_counter(), "the next round, after the teacher's press"
            await self.teach("close_round", round=number)
            killed = kill and number == BY_HAND
            await self.arrives(
                "the next round, after the kill" if killed else name, number + 1, start
            )
        await self.teach("pace", seconds=SECONDS)
        for number in range(BY_HAND + 1, ROUNDS + 1):
            start = (
                (await self.teach("state"))["game"]["closes"] - time.time() + time.perf_counter()
            )
            await self.moves(number, None)
            await self.arrives("the next round, after the clock's end", number + 1, start)

        async def debrief(student: Browser) -> None:
            await student.act("debrief", game=self.game)

        await self.lecture.each(f"{self.network}: a phone has its debrief", debrief, 0)

    def lost(self) -> int:
        """The confirmed moves that the finished game does not have as that player's own."""
        return sum(
            [tried["x"], tried["y"], tried["own"]] != [*point, True]
            for (student, number), point in self.confirmed.items()
            for tried in [student.state["game"]["sight"]["tries"][number - 1]]
        )


async def live_game() -> None:
    async with killable_server() as (port, kill, memory), asyncio.TaskGroup() as tasks:
        await asyncio.sleep(8)  # lets the server warm up
        lecture, rows = Lecture(port, PLAYERS, tasks), []
        await lecture.join(2)
        for number, network in enumerate(("scale-free", "complete"), 1):
            match = Match(lecture, number, network)
            await match.play(kill if number == 1 else None)
            rows.append([network, len(match.confirmed), match.lost(), match.late])
        for stream in lecture.streams:
            stream.cancel()
    delays = [[name, spread(found)] for name, found in lecture.delays.items() if name != "joining"]
    print_table(["waiting until", f"{PLAYERS} players: median, 95th"], delays)
    print_table(["network", "confirmed moves", "lost", "refused as late"], rows)
    print(f"Peak memory: {max(memory):.0f} MB")
