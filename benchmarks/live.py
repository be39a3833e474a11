"""A live class of 300: they join, vote, follow, pool and hand in, and the server is killed."""

import asyncio
import csv
import io
import json
import random
import tempfile
import time
from collections.abc import AsyncIterator, Callable
from contextlib import ExitStack, asynccontextmanager, suppress
from typing import Any
from urllib.parse import urlencode

import psutil

from benchmarks.common import megabytes, print_table
from benchmarks.visitors import Room, Visitor, spread, worst
from sipso.classroom.names import KEY_LENGTH, random_text
from sipso.networks.generators import make_network
from sipso.networks.network import Network
from tests.harness import serving, unused_port

CROWD, ENTRIES, JOINING, VOTING = 300, 100, 20, 5  # students, and seconds
State = dict[str, Any]


class Browser:
    """Speaks as connection.js does: it repeats a request until it is answered, and reconnects."""

    def __init__(self, port: int) -> None:
        self.port, self.key = port, random_text(KEY_LENGTH)
        self.states: list[tuple[float, State]] = []
        self.changed = asyncio.Event()

    async def _open(self, action: str, fields: State) -> Any:
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port, limit=1 << 24)
        body = json.dumps({"key": self.key} | fields).encode()
        writer.write(
            f"POST /api/class/{action} HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n"
            f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n".encode()
            + body
        )
        return reader, writer

    async def act(self, action: str, **fields: Any) -> bytes:
        while True:
            with suppress(OSError):
                reader, writer = await self._open(action, fields)
                head, _, answer = (await reader.read()).partition(b"\r\n\r\n")
                writer.close()
                if head[9:12] == b"200":
                    return answer
                assert not head, answer
            await asyncio.sleep(random.uniform(0.7, 1.3))

    async def listen(self) -> None:
        while True:
            with suppress(OSError):
                reader, writer = await self._open("events", {})
                try:
                    async for line in reader:
                        if line.startswith(b"data:"):
                            state = json.loads(line[5:])
                            self.states.append((time.perf_counter(), state))
                            self.changed.set()
                finally:
                    writer.close()
            await asyncio.sleep(random.uniform(0.7, 1.3))

    async def sees(self, test: Callable[[State], object], since: float = 0) -> float:
        """When it first got a state that passes the test."""
        while True:
            self.changed.clear()
            if when := next((at for at, state in self.states if at > since and test(state)), 0):
                return when
            await self.changed.wait()

    @property
    def state(self) -> State:
        return self.states[-1][1]


def _links(dice: random.Random) -> str:
    """Six new links on the ring. Half are a hub, which is then confirmed on fresh seeds."""
    hub, ring = dice.choice([None, dice.randrange(20)]), make_network("ring", 20, 0).edges.tolist()
    starts = [dice.randrange(20) if hub is None else hub for _ in range(6)]
    added = [(a, (a + gap) % 20) for a, gap in zip(starts, dice.sample(range(2, 19), 6))]
    return Network.from_pairs(20, [*ring, *added]).to_text()


class Lecture:
    def __init__(self, port: int, crowd: int, tasks: asyncio.TaskGroup) -> None:
        self.teacher, self.room, self.dice = Browser(port), Room(port), random.Random(crowd)
        self.students = [Browser(port) for _ in range(crowd)]
        self.delays: dict[str, list[float]] = {}
        self.tasks, self.streams = tasks, list[asyncio.Task[None]]()

    async def each(self, name: str, do: Callable[..., Any], seconds: float, most: int = 0) -> None:
        """Each student starts at some time within these seconds. `do` returns when it was done."""

        async def timed(student: Browser) -> float:
            await asyncio.sleep(self.dice.uniform(0, seconds) * (len(self.students) > 1))
            start = time.perf_counter()
            return (await do(student) or time.perf_counter()) - start

        await asyncio.sleep(0.5)
        found = await asyncio.gather(*map(timed, self.students[: most or None]))
        self.delays.setdefault(name, []).extend(found)

    async def join(self, seconds: float = JOINING) -> None:
        code = json.loads(await self.teacher.act("start"))["code"]
        self.streams.append(self.tasks.create_task(self.teacher.listen()))

        async def join(student: Browser) -> float:
            await student.act("join", code=code)
            self.streams.append(self.tasks.create_task(student.listen()))
            return await student.sees(bool)

        await self.each("joining", join, seconds)

    async def lead(self, action: str, **fields: Any) -> None:
        await asyncio.sleep(0.5)
        start = time.perf_counter()
        moves = json.loads(await self.teacher.act(action, **fields))["place"]["moves"]
        arrived = (
            s.sees(lambda st: (st["place"] or {}).get("moves") == moves) for s in self.students
        )
        delays = [at - start for at in await asyncio.gather(*arrived)]
        self.delays.setdefault("a phone hears the teacher's move", []).extend(delays)

    def counted(self, act: Callable[[Browser], Any]) -> Callable[[Browser], Any]:
        """An answer is shown once the projector counts as many as were confirmed with it."""
        confirmed: list[Browser] = []

        async def shown(student: Browser) -> float:
            start = time.perf_counter()
            await act(student)
            confirmed.append(student)
            count = len(confirmed)
            return await self.teacher.sees(lambda s: s["results"]["answered"] >= count, start)

        return shown

    async def vote(self) -> None:
        def vote(student: Browser) -> Any:
            return student.act("vote", activity=student.state["vote"]["id"], choice=1)

        await self.each("the projector shows a vote", self.counted(vote), VOTING)

    async def open_lesson(self, pages: ExitStack) -> None:
        """As a phone's frame does, but with Streamlit's scripts already at hand."""

        async def load(student: Browser) -> None:
            socket = await self.room.connect()
            pages.callback(socket.transport.abort)
            visitor = Visitor(self.room, socket)
            visitor.query = f"{student.state['place']['address'].partition('?')[2]}&step=watch"
            await visitor.rerun("lessons")
            await visitor.post("scene", visitor.request)

        await self.each("a phone has the lesson's picture", load, 0)

    async def pool(self) -> None:
        async def send(student: Browser) -> float:
            state, kc = student.state, self.dice.randrange(2, 10)
            address = f"{state['place']['address']}&seed={state['seed']}&kc={kc}"
            await student.act("send", activity=state["pool"]["id"], address=address)
            return await self.teacher.sees(lambda seen: _has_dot(seen, state["name"]), start)

        start = time.perf_counter()
        await self.each("the projector shows a pooled run", send, JOINING)

    async def hand_in(self, kill: Callable[[], Any] | None) -> int:
        """Returns how many entries were confirmed and then lost."""
        entered: dict[str, str] = {}

        async def send(student: Browser) -> None:
            challenge, links = student.state["challenges"][0], _links(self.dice)
            address = f"lessons?{urlencode({'lesson': 'six-links', 'network': links})}"
            await student.act("send", activity=challenge["id"], address=address)
            entered[student.state["name"]] = links
            if kill and len(entered) == ENTRIES // 2:
                self.tasks.create_task(kill())

        async def judged(student: Browser) -> float:
            await send(student)
            return await student.sees(lambda s: _entry(s).get("verdict"))

        if kill:
            await self.each("handing in, across the kill", send, 0, ENTRIES)
        else:
            await self.each("an entry has its verdict", judged, 0, ENTRIES)
        file = await self.teacher.act("marks", format="csv", root="http://127.0.0.1/")
        rows = {row["Seat"]: row for row in csv.DictReader(io.StringIO(file.decode("utf-8-sig")))}
        lost = sum(links not in rows[name][f"{_SIX}, link"] for name, links in entered.items())
        return lost + sum(not row[f"{_SIX}: vote"] for row in rows.values())

    async def rank(self) -> None:
        start = time.perf_counter()
        await self.teacher.act("close", activity=self.students[0].state["challenges"][0]["id"])
        done = await self.teacher.sees(lambda state: state["results"].get("ranked"), start)
        self.delays["judging the rest, and ranking"] = [done - start]


_SIX = "Challenge: six links"


def _entry(state: State) -> State:
    return next((one["entry"] for one in state["challenges"]), None) or {}


def _has_dot(state: State, name: str) -> bool:
    if "names" not in state:
        columns = (c for chart in state["results"].get("charts", ()) for c in chart["columns"])
        state["names"] = {dot["name"] for column in columns for dot in column["dots"]}
    return name in state["names"]


async def _teach(port: int, crowd: int, kill: Callable[[], Any] | None) -> tuple[Lecture, int]:
    async with asyncio.TaskGroup() as tasks:
        lecture = Lecture(port, crowd, tasks)
        await lecture.join()
        await lecture.lead("go", lesson="finding-kc")
        await lecture.vote()
        await lecture.lead("begin", kind="pool")
        await lecture.pool()
        await lecture.lead("go", lesson="six-links")
        await lecture.vote()
        await lecture.lead("step", step="watch")
        with ExitStack() as pages:
            await lecture.open_lesson(pages)
            lost = await lecture.hand_in(None)
            lost += await lecture.hand_in(kill) if kill else 0
        await lecture.rank()
        for stream in lecture.streams:
            stream.cancel()
    return lecture, lost


@asynccontextmanager
async def killable_server() -> AsyncIterator[tuple[int, Callable[[], Any], list[float]]]:
    """A server's port, a way to kill it and start it again, and its megabytes as they change."""
    port, memory = unused_port(), [0.0]
    with tempfile.TemporaryDirectory() as folder, ExitStack() as servers:

        def start() -> int:
            return int(servers.enter_context(serving(port=port, SIPSO_DATA=folder)).pid)

        async def kill() -> None:
            psutil.Process(pids[-1]).kill()
            pids.append(await asyncio.to_thread(start))

        async def watch() -> None:
            while True:
                with suppress(psutil.Error):
                    memory.append(megabytes(pids[-1]))
                await asyncio.sleep(0.5)

        pids, watching = [start()], asyncio.create_task(watch())
        yield port, kill, memory
        watching.cancel()


async def live_class() -> None:
    async with killable_server() as (port, kill, memory):
        await _teach(port, 1, None)  # lets the server warm up
        await asyncio.sleep(8)
        (alone, _), (full, lost) = await _teach(port, 1, None), await _teach(port, CROWD, kill)
    rows = []
    for name, delays in full.delays.items():
        one = alone.delays.get(name)
        ratio = f"{worst(delays) / worst(one):.1f}×" if one else ""
        rows.append([name, f"{worst(one):.3f} s" if one else "", spread(delays), ratio])
    print_table(["waiting until", "alone", f"{CROWD} students: median, 95th", "ratio"], rows)
    rows = [
        ["confirmed answers lost", lost],
        ["errors", len(full.room.faults)],
        ["peak memory", f"{max(memory):.0f} MB"],
    ]
    print_table(["the class", "result"], rows)
