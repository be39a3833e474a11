"""A lecture hall on one server, while one more visitor runs a large study."""

import argparse
import asyncio
import random
import sys
import time
from collections import defaultdict

import numpy as np

from benchmarks.common import megabytes, print_machine, print_table
from benchmarks.editors import beside_the_greedy, editing
from benchmarks.live import live_class
from benchmarks.live_game import live_game
from benchmarks.typists import typing_rules
from benchmarks.visitors import PAUSE, RATIO, Delays, Room, Visitor, spread, worst
from tests.harness import serving

# 3,000 runs, of a minute in all. When it ends, the next seeds start.
LARGEST_STUDY = "runs=200&iterations=4444&function=ackley&seed={}"


async def student(
    room: Room,
    number: int,
    drags: bool,
    changes: int,
    pause: float,
    delays: Delays,
    seed: int = 1,
    seated: asyncio.Barrier | None = None,
) -> None:
    """One who drags keeps no scene, so that each move is timed against the server."""
    dice, kc, unseen = random.Random(number), 5, set(range(1, 15))
    await asyncio.sleep(dice.uniform(0, pause))
    async with room.connect() as socket:
        visitor = Visitor(room, socket)
        visitor.query = f"seed={seed}"
        start = time.perf_counter()
        await visitor.rerun()
        await visitor.scene(kc, seed)
        delays["arrival"].append(time.perf_counter() - start)
        await visitor.other_runs()
        if seated:
            await seated.wait()
            await asyncio.sleep(dice.uniform(0, pause))
        for _ in range(changes):
            due = time.perf_counter() + pause * dice.uniform(0.8, 1.2)
            await visitor.set_side_requests()
            start = time.perf_counter()
            if drags:
                step = dice.choice([s for s in (-1, 1) if 1 <= kc + 2 * s <= 14])
                for kc in (kc + step, kc + 2 * step):  # noqa: B020 - two notches on
                    start = time.perf_counter()
                    await visitor.scene(kc, seed)
                    delays["drag"].append(time.perf_counter() - start)
                    unseen.discard(kc)
                visitor.request["kc"] = str(kc)
                await visitor.set_side_requests(visitor.neighbours(unseen))
            else:
                visitor.configured.clear()
                page = asyncio.ensure_future(visitor.rerun(new_seed=True))
                await visitor.configured.wait()
                seed = int(visitor.request["seed"])
                await visitor.scene(kc, seed)
                delays["seed"].append(time.perf_counter() - start)
                await visitor.set_side_requests(visitor.other_runs(), visitor.neighbours({4, 6}))
                await page
            await asyncio.sleep(due - time.perf_counter())
        await visitor.set_side_requests()


async def researcher(room: Room) -> None:
    async with room.connect() as socket:
        visitor = Visitor(room, socket)
        while True:
            visitor.query = LARGEST_STUDY.format(random.randrange(10**8))
            await visitor.rerun("explore")


async def hall(room: Room, pid: int, drag: int, seed: int, seconds: int) -> tuple[Delays, str]:
    """The delays, and the peak memory in each quarter."""
    delays: Delays = defaultdict(list)
    memory: list[float] = []

    async def watch() -> None:
        while True:
            memory.append(megabytes(pid))
            await asyncio.sleep(1)

    background = [asyncio.create_task(researcher(room)), asyncio.create_task(watch())]
    numbers = range(drag + seed)
    seated, changes = asyncio.Barrier(len(numbers)), seconds // PAUSE
    await asyncio.gather(
        *(student(room, n, n < drag, changes, PAUSE, delays, 1, seated) for n in numbers)
    )
    room.faults += [repr(task.exception()) for task in background if task.done()]
    for task in background:
        task.cancel()
    return delays, ", ".join(f"{part.max():.0f}" for part in np.array_split(np.array(memory), 4))


async def following(room: Room, pid: int, seconds: int, crowds: list[int]) -> None:
    alone: Delays = defaultdict(list)
    await student(room, 8, False, 30, 0.6, alone)
    await student(room, 9, True, 15, 0.6, alone, seed=2)
    room.bytes.clear()
    full, memory = await hall(room, pid, 75, 25, seconds)
    kinds = {
        "a change": ("drag", "seed"),
        "… a notch of kc": ("drag",),
        "… a new seed": ("seed",),
    }
    rows = []
    for name, parts in kinds.items():
        one, all_ = ([found[part] for part in parts] for found in (alone, full))
        rows.append([name, spread(*one), spread(*all_), f"{worst(*all_) / worst(*one):.1f}×"])
    print_table(["median, 95th percentile", "alone", "in the hall", "ratio of the 95th"], rows)
    rows = [
        ["changes made", len(full["drag"]) + len(full["seed"])],
        ["first picture, all arriving within 5 s", spread(full["arrival"])],
        ["errors, or another's settings", len(room.faults)],
        ["peak memory in each quarter", f"{memory} MB"],
        ["sent to the hall", f"{room.bytes.total() / seconds / 1e6:.1f} MB a second"],
    ]
    print_table(["the hall", "result"], rows)

    rows = []
    for crowd in crowds:
        before = len(room.faults)
        found, _ = await hall(room, pid, 0, crowd, seconds // 3)
        ratio = worst(found["seed"]) / worst(alone["seed"])
        rows.append([crowd, spread(found["seed"]), f"{ratio:.1f}×", len(room.faults) - before])
        if ratio > RATIO:
            break
    print_table(["all taking new seeds", "median, 95th percentile", "ratio", "errors"], rows)


async def main(port: int, pid: int, options: argparse.Namespace) -> None:
    room = Room(port)
    await student(room, 7, False, 10, 1, defaultdict(list))  # lets the server finish warming up
    if options.editing:
        await editing(room, pid, options.seconds or 20)
    elif options.greedy:
        await beside_the_greedy(room, pid, options.seconds or 20)
    elif options.typing:
        await typing_rules(room, options.seconds or 20)
    else:
        await following(room, pid, options.seconds or 120, options.crowds)
    print(*room.faults[:5], sep="\n", file=sys.stderr)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--editing", action="store_true", help="all edit links, and no study runs")
    parser.add_argument("--greedy", action="store_true", help="five ask for the dearest things")
    parser.add_argument("--typing", action="store_true", help="all type rules")
    parser.add_argument("--live", action="store_true", help="300 join a class, and answer")
    parser.add_argument("--game", action="store_true", help="200 play the game in a class")
    parser.add_argument("--seconds", type=int, help="of a hall: 120, or 20 with another flag")
    parser.add_argument("--crowds", type=int, nargs="*", default=[30, 50, 75, 100, 125, 150])
    options = parser.parse_args()
    print_machine()
    if options.live or options.game:
        sys.exit(asyncio.run(asyncio.wait_for(live_game() if options.game else live_class(), 600)))
    with serving() as server:
        work = main(server.port, server.pid, options)
        asyncio.run(asyncio.wait_for(work, 10 * (options.seconds or 120) + 600))
