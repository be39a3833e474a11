"""Thirty students on real Streamlit connections, while one more runs the largest study allowed."""

import asyncio
import json
import random
import time
from typing import Any

import numpy as np
import psutil
import websockets
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from benchmarks.common import print_machine, print_table
from tests.harness import serving

STUDENTS, SECONDS, PAUSE = 30, 120, 5
# 3,000 runs at the work limit. When it ends, the next seeds start.
LARGEST_STUDY = "runs=200&iterations=4444&function=ackley&seed={}"


class Visitor:
    """Speaks Streamlit's protocol as a browser does."""

    def __init__(self, socket: Any, faults: list[str]) -> None:
        self.socket, self.faults = socket, faults
        self.query = self.scene = ""
        self.widgets: dict[str, str] = {}

    async def rerun(self, page: str = "", **changes: Any) -> float:
        """Seconds until the player's data came."""
        request = BackMsg()
        request.rerun_script.query_string, request.rerun_script.page_name = self.query, page
        for name, value in changes.items():
            state = request.rerun_script.widget_states.widgets.add(id=self.widgets[name])
            if name == "seed":
                state.double_value = value
            else:
                state.string_array_value.data.append(str(value))
        start, delay = time.perf_counter(), float("nan")
        await self.socket.send(request.SerializeToString())
        while True:
            message = ForwardMsg.FromString(await self.socket.recv())
            if self.read(message):
                delay = time.perf_counter() - start
            ended = message.WhichOneof("type") == "script_finished"
            if ended and message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                return delay

    def read(self, message: Any) -> bool:
        element = message.delta.new_element
        kind = element.WhichOneof("type")
        if message.WhichOneof("type") == "page_info_changed":
            self.query = message.page_info_changed.query_string
        elif kind in ("exception", "alert"):
            self.faults.append(str(element)[:200])
        elif kind == "slider":
            self.widgets["kc"] = element.slider.id
        elif kind == "number_input" and element.number_input.label == "Seed":
            self.widgets["seed"] = element.number_input.id
        elif kind == "bidi_component":
            data = element.bidi_component.bytes
            header = json.loads(data[4 : 4 + int.from_bytes(data[:4], "little")])
            self.scene = f"{header['lanes'][0]['label']} on {header['title']}"
        return kind == "bidi_component"


def connect(url: str) -> Any:
    address = url.replace("http", "ws") + "/_stcore/stream"
    return websockets.connect(
        address, subprotocols=["streamlit"], max_size=None, compression=None, proxy=None
    )


async def student(
    url: str, number: int, changes: int, pause: float, faults: list[str]
) -> list[float]:
    """Changes kc and the seed in turn, always to a run that no cache holds."""
    dice, delays = random.Random(number), []
    await asyncio.sleep(dice.uniform(0, pause))
    async with connect(url) as socket:
        visitor, values = Visitor(socket, faults), {"seed": 1, "kc": 5}
        await visitor.rerun()
        for turn in range(changes):
            due = time.perf_counter() + pause * dice.uniform(0.8, 1.2)
            name = "kc" if turn % 2 else "seed"
            others = [kc for kc in range(2, 14) if kc != values["kc"]]
            values[name] = dice.choice(others) if turn % 2 else 1000 * number + turn
            delays.append(await visitor.rerun(**{name: values[name]}))
            wanted = "SIPSO, kc = {kc} on f1 Rosenbrock, 30 dimensions, seed {seed}".format(
                **values
            )
            if visitor.scene != wanted:
                faults.append(f"asked for {wanted}, got {visitor.scene}")
            await asyncio.sleep(due - time.perf_counter())
    return delays


async def researcher(url: str, faults: list[str]) -> None:
    async with connect(url) as socket:
        visitor = Visitor(socket, faults)
        for first in range(1, 10_000, 200):
            visitor.query = LARGEST_STUDY.format(first)
            await visitor.rerun("explore")


async def lesson(url: str, pid: int) -> None:
    faults: list[str] = []
    memory: list[float] = []

    async def watch() -> None:
        while True:
            memory.append(psutil.Process(pid).memory_info().rss / 1e6)
            await asyncio.sleep(1)

    alone = await student(url, 99, 40, 0.5, faults)
    background = [asyncio.create_task(researcher(url, faults)), asyncio.create_task(watch())]
    crowd = (student(url, n, SECONDS // PAUSE, PAUSE, faults) for n in range(1, STUDENTS + 1))
    together = np.concatenate(await asyncio.gather(*crowd))
    faults += [repr(task.exception()) for task in background if task.done()]
    lone, busy = np.quantile(alone, 0.95), np.quantile(together, 0.95)
    quarters = ", ".join(f"{part.max():.0f}" for part in np.array_split(np.array(memory), 4))
    rows = [
        ["changes made", len(together)],
        ["errors, or another's settings", len(faults)],
        ["change to data, alone", f"median {np.median(alone):.3f} s, 95th percentile {lone:.3f} s"],
        ["in the class", f"median {np.median(together):.3f} s, 95th percentile {busy:.3f} s"],
        ["ratio of the 95th percentiles", f"{busy / lone:.1f}×"],
        ["peak memory in each quarter", f"{quarters} MB"],
    ]
    print_table(["measure", "result"], rows)
    print(*faults[:5], sep="\n")


if __name__ == "__main__":
    print_machine()
    with serving() as server:
        asyncio.run(asyncio.wait_for(lesson(server.url, server.pid), SECONDS + 240))
