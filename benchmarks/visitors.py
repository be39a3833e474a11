"""Visitors who speak to the dashboard as its scripts in a browser do, and draw nothing."""

import asyncio
import json
from collections import Counter
from contextlib import suppress
from itertools import count
from typing import Any

import numpy as np
import websockets
from streamlit.proto.Alert_pb2 import Alert
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

PAUSE, RATIO = 5, 8  # seconds between changes; how many times a lone user's delay a hall may wait
Delays = dict[str, list[float]]


def worst(*delays: list[float]) -> float:
    return float(np.quantile(np.concatenate(delays), 0.95))


def spread(*delays: list[float]) -> str:
    return f"{np.median(np.concatenate(delays)):.3f} s, {worst(*delays):.3f} s"


def header(data: bytes) -> Any:
    """Of a packed answer; None if it is empty. Its arrays stay bytes."""
    start, view = 4 + int.from_bytes(data[:4], "little"), memoryview(data)

    def array(entry: dict[str, Any]) -> Any:
        if "$array" not in entry:
            return entry
        kind, offset, size = entry["$array"]
        return view[start + offset :][: size * np.dtype(kind).itemsize]

    return json.loads(data[4:start] or "null", object_hook=array)


class Room:
    """What all visitors to one server count together."""

    def __init__(self, port: int) -> None:
        self.port, self.faults, self.bytes = port, list[str](), Counter[str]()
        self.seats = count()

    def connect(self) -> Any:
        address = f"ws://127.0.0.1:{self.port}/_stcore/stream"
        return websockets.connect(
            address, subprotocols=["streamlit"], max_size=None, compression=None, proxy=None,
            open_timeout=120, ping_interval=None,
        )  # fmt: skip

    async def post(self, part: str, request: dict[str, Any], visitor: int) -> bytes:
        """Empty if the server declines. Cancelling it closes the connection, as a browser does."""
        reader, writer = await asyncio.open_connection("127.0.0.1", self.port, limit=1 << 22)
        try:
            body = json.dumps(request, sort_keys=True).encode()
            writer.write(
                f"POST /api/{part} HTTP/1.1\r\nHost: 127.0.0.1\r\nConnection: close\r\n"
                f"Sipso-Visitor: {visitor}\r\n"
                f"Content-Type: application/json\r\nContent-Length: {len(body)}\r\n\r\n".encode()
                + body
            )
            head, _, answer = (await reader.read()).partition(b"\r\n\r\n")
        finally:
            writer.close()
        self.bytes[part] += len(answer)
        if head[9:12] not in (b"200", b"204"):
            self.faults.append(f"{part}: {head[:40]!r}")
            return b""
        return answer


class Visitor:
    def __init__(self, room: Room, socket: Any) -> None:
        self.room, self.socket, self.query = room, socket, ""
        self.request: dict[str, Any] = {}
        self.look: dict[str, Any] = {}
        self.widgets: dict[str, str] = {}
        self.configured = asyncio.Event()
        self.side_requests: list[asyncio.Task[Any]] = []

    async def post(self, part: str, request: dict[str, Any]) -> bytes:
        return await self.room.post(part, request, id(self))

    async def rerun(self, page: str = "", new_seed: bool = False, rule: str = "") -> None:
        request = BackMsg()
        request.rerun_script.query_string, request.rerun_script.page_name = self.query, page
        states = request.rerun_script.widget_states.widgets
        if new_seed:
            states.add(id=self.widgets["seed"], trigger_value=True)
        if rule:
            states.add(id=self.widgets["rule"], string_value=rule)
        await self.socket.send(request.SerializeToString())
        while True:
            data = await self.socket.recv()
            self.room.bytes["pages"] += len(data) * (not page)
            reply = ForwardMsg.FromString(data)
            self._read(reply)
            ended = reply.WhichOneof("type") == "script_finished"
            if ended and reply.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
                return

    def _read(self, reply: Any) -> None:
        element = reply.delta.new_element
        kind = element.WhichOneof("type")
        if reply.WhichOneof("type") == "page_info_changed":
            self.query = reply.page_info_changed.query_string
        elif kind == "exception" or (kind == "alert" and element.alert.format != Alert.INFO):
            self.room.faults.append(str(element)[:200])
        elif kind == "button" and element.button.label == "New seed":
            self.widgets["seed"] = element.button.id
        elif kind == "text_area" and element.text_area.label == "Rule":
            self.widgets["rule"] = element.text_area.id
        elif kind == "bidi_component":
            data = json.loads(element.bidi_component.json)
            if data["role"] == "player":
                self.request, self.look = data["request"], data["look"]
                self.configured.set()

    async def scene(self, kc: int | str, seed: int) -> None:
        scene = header(await self.post("scene", self.request | {"kc": str(kc)}))
        got = scene and f"{scene['lanes'][0]['label']} on {scene['title']}"
        if got != f"SIPSO, kc = {kc} on f1 Rosenbrock, 30 dimensions, seed {seed}":
            self.room.faults.append(f"asked for kc {kc} and seed {seed}, got {got}")

    async def neighbours(self, unseen: set[int]) -> None:
        """As `fetchNeighbours` in controller.js. Those that come leave `unseen`."""
        kc = int(self.request["kc"])
        wanted = [near for near in (kc + 1, kc - 1) if near in unseen]
        for pause in (0.15, 0.3, 0.6, 1.2, 2.4):
            await asyncio.sleep(pause)
            while wanted and await self.post("scene?idle", self.request | {"kc": str(wanted[0])}):
                unseen.discard(wanted.pop(0))

    async def other_runs(self) -> None:
        """As `updateExtras` in controller.js."""

        def post(part: str, *left_out: str) -> Any:
            return self.post(part, {n: w for n, w in self.request.items() if n not in left_out})

        await asyncio.gather(
            post("valley", "view", "kc"),
            post("seeds", "view"),
            post("medians", "view", "kc", "seed"),
        )

    async def set_side_requests(self, *side_requests: Any) -> None:
        """The old ones are given up."""
        for task in self.side_requests:
            task.cancel()
            with suppress(asyncio.CancelledError):
                await task
        self.side_requests = list(map(asyncio.ensure_future, side_requests))
