"""The player's own addresses: its scripts, and the parts that it asks for.

A request holds all that its answer depends on, an uploaded network too. So no session is
looked up, and nobody can be given what another uploaded.
"""

import asyncio
import gzip
import hashlib
import logging
from collections.abc import Hashable
from functools import partial

from starlette.middleware import Middleware
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Route

from sipso.dashboard.server.class_routes import class_routes
from sipso.dashboard.server.compression import GZIPPED, CompressedStatics, accepts_gzip, compressed
from sipso.dashboard.server.game_routes import game_routes
from sipso.dashboard.server.http import base_path, failure, json_body
from sipso.dashboard.server.parts import PARTS, read_request
from sipso.dashboard.server.scheduler import PICTURE, SCHEDULER, SLOW
from sipso.dashboard.server.waiting import shared_result
from sipso.errors import InputError
from sipso.runs.algorithms import rule_files
from sipso.runs.cache import keep, recall
from sipso.runs.functions import objectives
from sipso.views.player.scripts import STYLES, served, web_files

MAX_REQUEST = 8_000_000  # bytes: the largest upload's edges and names
_LARGE = 100_000  # bytes, from which even reading a request is slow
# A hall of 256 may each wait for three parts beside the picture, and there is still room for that.
_ROOM, _ROOM_FOR_PICTURES = 768, 1024
MIDDLEWARE = [Middleware(CompressedStatics)]


class Busy(Exception):
    """Too many requests are waiting."""


def routes() -> list[Route]:
    return [
        Route(f"{base_path()}/api/web/{{edition}}/{{name:path}}", _web_file),
        Route(f"{base_path()}/api/{{part}}", _part, methods=["POST"]),
        *class_routes(),
        *game_routes(),
    ]


async def _web_file(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in web_files():
        return PlainTextResponse("there is no such file", 404)
    kind = "text/css" if name == STYLES else "text/javascript"
    headers = {"Cache-Control": "max-age=31536000, immutable"}
    if accepts_gzip(request.headers):
        return Response(await compressed(name, partial(served, name)), 200, headers | GZIPPED, kind)
    return Response(await asyncio.to_thread(served, name), 200, headers, kind)


async def _part(request: Request) -> Response:
    part = request.path_params["part"]
    if part not in (*PARTS, "progress"):
        return failure("there is no such part", 404)
    small = "sipso-small" in request.headers and accepts_gzip(request.headers)
    try:
        body = await json_body(request, MAX_REQUEST)
        if part == "progress":  # of the scene that the same body has asked for
            return JSONResponse(SCHEDULER.progress(_key("scene", body)))
        answer = await (_small_answer if small else _answer)(part, body, request)
    except InputError as error:
        return failure(str(error), getattr(error, "status", 400))
    except Busy:
        return failure("the server is busy", 503, wait=1)
    except ClientDisconnect:
        answer = None
    except Exception:
        logging.getLogger(__name__).exception("The player's %s failed", part)
        return failure("this run failed, and the server's log says why", 500)
    if answer is None:
        return Response(status_code=204)
    # Without "identity" Streamlit would gzip it, which on a good line takes longer than it saves.
    encoding = "gzip" if small else "identity"
    return Response(answer, 200, {"Content-Encoding": encoding}, "application/octet-stream")


def _key(part: str, body: bytes) -> Hashable:
    """The same request gives other runs once a loaded file is edited."""
    sources = tuple(algorithm.source for algorithm in rule_files().algorithms.values())
    return part, hashlib.sha256(body).digest(), hash((sources, *objectives().values()))


def _work(part: str, body: bytes, key: Hashable) -> bytes:
    request = read_request(part, body)
    SCHEDULER.expect(PARTS[part].priority, request.seconds, request.iterations)
    answer = request()
    return keep(key, answer, 300 + len(answer))


async def _answer(part: str, body: bytes, request: Request) -> bytes | None:
    """None if it was wanted only from an idle server, or is not wanted any more."""
    key = _key(part, body)
    kept: bytes | None = recall(key)
    if kept or ("idle" in request.query_params and SCHEDULER.busy):
        return kept
    if SCHEDULER.shared_jobs >= (_ROOM_FOR_PICTURES if PARTS[part].priority == PICTURE else _ROOM):
        raise Busy
    first = PICTURE if len(body) < _LARGE else SLOW  # until it has been read
    return await shared_result(key, partial(_work, part, body, key), first, request)


async def _small_answer(part: str, body: bytes, request: Request) -> bytes | None:
    """The answer as gzip, which is also kept."""
    key = _key(part, body), "gzip"
    kept: bytes | None = recall(key)
    if kept or not (answer := await _answer(part, body, request)):
        return kept

    def compress() -> bytes:
        small = gzip.compress(answer, 1, mtime=0)  # higher levels save hardly more
        return keep(key, small, 300 + len(small))

    return await shared_result(key, compress, PICTURE, request)
