"""A hall in which everyone types rules, each their own."""

import asyncio
import random
import time
from collections import defaultdict

from benchmarks.common import print_table
from benchmarks.visitors import PAUSE, Delays, Room, Visitor, header, spread, worst

# The page, and its address.
PLACES = {
    "the challenge to beat the textbook": ("lessons", "lesson=beat-the-textbook"),
    "the default Playground": ("", "algorithm=own"),
}
HALLS, REST = (30, 100), 0.25


class Typist(Visitor):
    async def type(self, page: str, rule: str, delays: Delays) -> None:
        """The page is run again for a rule, and then the player asks for its scene."""
        await self.set_side_requests()
        self.configured.clear()
        start, run = time.perf_counter(), asyncio.ensure_future(self.rerun(page, rule=rule))
        await self.configured.wait()
        scene = header(await self.post("scene", self.request))
        delays["picture"].append(time.perf_counter() - start)
        if self.request["rule"] != rule or not scene:
            self.room.faults.append(f"typed {rule}, and got {self.request['rule']}")
        await self.set_side_requests(self._beside(start, delays))
        await run

    async def _beside(self, start: float, delays: Delays) -> None:
        await asyncio.sleep(REST)
        if challenge := self.look.get("challenge"):
            request = {name: word for name, word in self.request.items() if name != "view"}
            await self.post("verdict", request | challenge["request"])
        else:
            await self.other_runs()
        delays["beside"].append(time.perf_counter() - start)


async def hall(room: Room, place: str, crowd: int, edits: int, pause: float) -> Delays:
    delays: Delays = defaultdict(list)
    seated, (page, query) = asyncio.Barrier(crowd), PLACES[place]

    async def student(dice: random.Random) -> None:
        await asyncio.sleep(dice.uniform(0, pause))
        async with room.connect() as socket:
            typist = Typist(room, socket)
            typist.query = query
            await typist.rerun(page)
            await seated.wait()
            due = time.perf_counter() + dice.uniform(0, pause)
            for _ in range(edits):
                await asyncio.sleep(due - time.perf_counter())
                due = time.perf_counter() + pause * dice.uniform(0.8, 1.2)
                w, c1, c2 = dice.uniform(0.6, 0.8), dice.uniform(1, 1.6), dice.uniform(1, 1.6)
                rule = f"v = {w:.3f}*v + {c1:.2f}*r1*(p - x) + {c2:.2f}*r2*(l - x)"
                await typist.type(page, rule, delays)
            await typist.set_side_requests()

    await asyncio.gather(*(student(random.Random(next(room.seats))) for _ in range(crowd)))
    return delays


async def typing_rules(room: Room, seconds: int) -> None:
    rows = []
    for place in PLACES:
        await hall(room, place, 1, 3, 1)
        alone = (await hall(room, place, 1, 20, 0.6))["picture"]
        rows.append([place, 1, spread(alone), "1.0×", "", ""])
        for crowd in HALLS:
            before = len(room.faults)
            full = await hall(room, place, crowd, max(1, seconds // PAUSE), PAUSE)
            pictures, errors = full["picture"], len(room.faults) - before
            ratio, answered = worst(pictures) / worst(alone), len(full["beside"]) / len(pictures)
            rows.append(
                [place, crowd, spread(pictures), f"{ratio:.1f}×", f"{answered:.0%}", errors]
            )
    columns = ["students", "picture: median, 95th", "ratio", "verdicts or side plots in time"]
    print_table(["all typing rules", *columns, "errors"], rows)
