"""A hall in which everyone edits links, each on a network of their own."""

import asyncio
import random
import time
from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations

import numpy as np
import psutil

from benchmarks.common import megabytes, print_table
from benchmarks.greedy import DEAREST, ask_for_more
from benchmarks.visitors import PAUSE, RATIO, Delays, Room, Visitor, header, spread, worst
from sipso.networks.network import Network

# The page, and its address.
PLACES = {
    "the challenge of six links": ("lessons", "lesson=six-links"),
    "the default Playground": ("", "seed=1"),
}
HALL, LARGER, SMALLER = 100, (150, 200, 250), (75, 50)
MOST_LINKS, MOST_MEGABYTES = 6, 1500
REST = 0.25  # seconds after an edit, before controller.js asks for scores


def drawings(start: Network, seat: int) -> Iterator[Network]:
    """Links are added up to six, and then cut and added in turn. Every other student draws a hub,
    which a challenge goes on to confirm on fresh seeds."""
    dice, pairs = random.Random(seat), [tuple(pair) for pair in start.edges.tolist()]
    free = sorted(set(combinations(range(start.size), 2)) - set(pairs))
    if seat % 2:
        hub = dice.randrange(start.size)
        free = [link for link in free if hub in link]
    added = dice.sample(free, 3)  # from fewer, two students would often draw the same
    while True:
        if len(added) == MOST_LINKS:
            del added[0]
        else:
            added.append(dice.choice([link for link in free if link not in added]))
        yield Network.from_pairs(start.size, pairs + added)


class Editor(Visitor):
    """Asks as controller.js does while the editor is open."""

    start: Network

    async def arrive(self, page: str, query: str) -> None:
        self.query = query
        await self.rerun(page)
        lane = header(await self.post("scene", self.request))["lanes"][0]
        self.start = Network.from_pairs(
            len(lane["degree"]) // 4, np.frombuffer(lane["edges"], "<i2")
        )
        self.request.pop("particles", None)

    async def draw(self, network: Network, delays: Delays) -> None:
        self.request |= {"network": network.to_text(), "names": []}
        start = time.perf_counter()
        await self.set_side_requests(self._judge(start, delays))
        scene = header(await self.post("scene", self.request))
        delays["picture"].append(time.perf_counter() - start)
        if scene and scene["lanes"][0]["edges"] != network.edges.astype("<i2").tobytes():
            self.room.faults.append("the scene is of another network")

    async def _judge(self, start: float, delays: Delays) -> None:
        await asyncio.sleep(REST)
        request = {n: w for n, w in self.request.items() if n not in ("names", "view")}
        asks = {}
        if self.look["links"].get("score", True):
            asks["score"] = request | {"before": self.start.to_text()}
            del asks["score"]["seed"]
        if challenge := self.look.get("challenge"):
            asks["verdict"] = request | challenge["request"]
        answers = await asyncio.gather(*map(self.post, asks, asks.values()))
        verdicts = {header(answer)["verdict"] if answer else None for answer in answers}
        if verdicts and verdicts.isdisjoint({None, "skipped", "barred", "same"}):
            delays["score"].append(time.perf_counter() - start)
        else:
            self.room.faults.append(f"a network got no score: {verdicts}")


async def student(
    room: Room, place: str, edits: int, pause: float, delays: Delays, seated: asyncio.Barrier
) -> None:
    """The next edit gives a score up, so only the last is waited for."""
    seat = next(room.seats)
    dice = random.Random(f"pauses of {seat}")
    await asyncio.sleep(dice.uniform(0, pause))
    async with room.connect() as socket:
        editor = Editor(room, socket)
        await editor.arrive(*PLACES[place])
        await seated.wait()
        due = time.perf_counter() + dice.uniform(0, pause)
        for _, network in zip(range(edits), drawings(editor.start, seat)):
            await asyncio.sleep(due - time.perf_counter())
            due = time.perf_counter() + pause * dice.uniform(0.8, 1.2)
            await editor.draw(network, delays)
            if pause < PAUSE:  # one who is alone edits sooner, but not before the score
                await asyncio.gather(*editor.side_requests)
        await asyncio.gather(*editor.side_requests)


async def hall(room: Room, pid: int, place: str, crowd: int, edits: int, pause: float) -> Delays:
    """Also memory and processor times, from when all are seated."""
    delays: Delays = defaultdict(list)
    server, seated = psutil.Process(pid), asyncio.Barrier(crowd + 1)
    async with asyncio.TaskGroup() as group:
        students = [
            group.create_task(student(room, place, edits, pause, delays, seated))
            for _ in range(crowd)
        ]
        await seated.wait()
        while True:
            delays["memory"].append(megabytes(pid))
            machine = psutil.cpu_times()
            spent = sum(sum(one.cpu_times()[:2]) for one in (server, *server.children()))
            delays["time"].append(spent)
            delays["others"].append(machine.user + machine.system - spent - time.process_time())
            delays["clock"].append(time.perf_counter())
            if all(one.done() for one in students):
                return delays
            await asyncio.sleep(0.2)


async def serves(room: Room, pid: int, place: str, seconds: int) -> int:
    """Prints a table, and gives the largest hall that is within all limits."""
    rows, counted = [], len(room.faults)
    await hall(room, pid, place, 1, 3, 0.4)  # loads what the first score needs
    alone = await hall(room, pid, place, 1, 40, 0.4)

    def passes(crowd: int, found: Delays) -> bool:
        nonlocal counted
        errors, counted = len(room.faults) - counted, len(room.faults)
        pictures, scores = found["picture"], found["score"]
        ratio, memory = worst(pictures) / worst(alone["picture"]), max(found["memory"])
        each = 1000 * np.ptp(found["time"]) / len(pictures)
        others = (found["others"][-1] - found["others"][0]) / np.ptp(found["clock"])
        scored = [spread(scores) if scores else "none", f"{len(scores) / len(pictures):.0%}"]
        rows.append(
            [crowd, spread(pictures), f"{ratio:.1f}×", *scored, errors, f"{memory:.0f} MB",
             f"{each:.0f} ms", f"{max(0, others):.1f}"]
        )  # fmt: skip
        return ratio <= RATIO and not errors and memory < MOST_MEGABYTES

    async def holds(crowd: int) -> bool:
        return passes(crowd, await hall(room, pid, place, crowd, max(1, seconds // PAUSE), PAUSE))

    passes(1, alone)
    growing = await holds(HALL)
    served = HALL if growing else 0
    for crowd in LARGER if growing else SMALLER:
        held = await holds(crowd)
        served = crowd if held else served
        if held != growing:
            break
    columns = ["picture: median, 95th", "ratio", "score: median, 95th", "edits scored", "errors"]
    costs = ["memory", "processor time an edit", "cores taken by others"]
    print_table([place, *columns, *costs], rows)
    return served


async def beside_the_greedy(room: Room, pid: int, seconds: int) -> None:
    """The same 95 editors without the five, and then with them."""
    rows, edits = [], max(1, seconds // PAUSE)
    for place in PLACES:
        await hall(room, pid, place, 1, 3, 0.4)
        without = await hall(room, pid, place, 95, edits, PAUSE)
        greedy = [asyncio.create_task(ask_for_more(room, *one)) for one in DEAREST]
        beside = await hall(room, pid, place, 95, edits, PAUSE)
        room.faults += [repr(task.exception()) for task in greedy if task.done()]
        for task in greedy:
            task.cancel()
        for kind in ("picture", "score"):
            one, other = without[kind], beside[kind]
            shares = [
                f"{len(found[kind]) / len(found['picture']):.0%}" for found in (without, beside)
            ]
            ratio = f"{worst(other) / worst(one):.1f}×"
            rows.append([place, kind, spread(one), spread(other), ratio, " → ".join(shares)])
    columns = ["without the five: median, 95th", "with them", "ratio of the 95th", "answered"]
    print_table(["95 editing links", "waiting for", *columns], rows)


async def editing(room: Room, pid: int, seconds: int) -> None:
    rows = []
    for place in PLACES:
        served = await serves(room, pid, place, seconds)
        least = "at least " * (served == LARGER[-1])
        rows.append([place, f"{least}{served}" if served else f"under {SMALLER[-1]}"])
    print_table(["all editing links", "students served"], rows)
