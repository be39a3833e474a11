"""The player's own addresses: its scripts, and the parts that it asks for.

A question holds all that its answer depends on, an uploaded network too. So no session is
looked up, and nobody can be given what another uploaded.
"""

import asyncio
import hashlib
import logging
from collections.abc import Hashable

from cachetools import LRUCache
from starlette.requests import ClientDisconnect, Request
from starlette.responses import PlainTextResponse, Response
from starlette.routing import Route
from streamlit import config

from sipso.dashboard.server.caches import kept_scene
from sipso.dashboard.server.parts import BEHIND, BESIDE, WATCHED, read_question
from sipso.dashboard.server.queue import Queue, QueueFull, give_way
from sipso.errors import InputError
from sipso.views.player.scripts import STYLES, web_files

MAX_QUESTION = 8_000_000  # bytes: the largest upload's edges and names
# Room for a hall of 256, each waiting for a scene and for two parts beside it.
_watched, _beside = Queue("scene", threads=3, room=256), Queue("beside", threads=2, room=512)
_behind = Queue("behind", threads=1, room=512)
_QUEUES = {
    part: queue
    for queue, parts in ((_watched, WATCHED), (_beside, BESIDE), (_behind, BEHIND))
    for part in parts
}
_QUEUES["medians"] = Queue("medians", threads=1, room=256)  # they take seconds; no score waits
# All but the scenes, which caches.py keeps.
_answers: LRUCache[Hashable, bytes] = LRUCache(48_000_000, lambda answer: 300 + len(answer))


def base_path() -> str:
    """As Streamlit's server.baseUrlPath has it: empty, or like "/lab"."""
    return f"/{config.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def routes() -> list[Route]:
    return [
        Route(f"{base_path()}/api/web/{{edition}}/{{name:path}}", _web_file),
        Route(f"{base_path()}/api/{{part}}", _part, methods=["POST"]),
    ]


async def _web_file(request: Request) -> Response:
    name = request.path_params["name"]
    if name not in web_files():
        return PlainTextResponse("there is no such file", 404)
    kind = "text/css" if name == STYLES else "text/javascript"
    return Response(web_files()[name], 200, {"Cache-Control": "max-age=31536000, immutable"}, kind)


async def _part(request: Request) -> Response:
    part = request.path_params["part"]
    if part not in _QUEUES:
        return _failure("there is no such part", 404)
    # Another site's page cannot send this type without asking first, and is never given leave.
    if request.headers.get("content-type") != "application/json":
        return _failure("the question must be sent as application/json", 415)
    try:
        answer = await _answer(part, request)
    except InputError as error:
        return _failure(str(error), 400)
    except QueueFull:
        return _failure("the server is busy", 503)
    except ClientDisconnect:
        answer = None
    except Exception:
        logging.getLogger(__name__).exception("The player's %s failed", part)
        return _failure("this run failed, and the server's log says why", 500)
    if answer is None:
        return Response(status_code=204)
    # Else Streamlit would gzip it, which takes longer than making a scene and saves little.
    return Response(answer, 200, {"Content-Encoding": "identity"}, "application/octet-stream")


def _failure(cause: str, status: int) -> Response:
    """The header tells our own words, which the player shows, from a proxy's."""
    again = {"Retry-After": "1"} if status == 503 else {}
    return PlainTextResponse(cause, status, {"Sipso-Failure": "true"} | again)


async def _answer(part: str, request: Request) -> bytes | None:
    """None if it was wanted only from an idle server, or is not wanted any more."""
    body = await _body(request)
    question = read_question(part, body)
    if part == "scene" and (kept := kept_scene(question.staging)):
        return kept.packed
    # The same words give other runs once a rule's file is edited.
    key = part, hashlib.sha256(body).digest(), hash(question.staging.runs)
    if key in _answers:
        return _answers[key]
    if "idle" in request.query_params and (_watched or _beside or not give_way(0)):
        return None
    made = asyncio.ensure_future(_QUEUES[part].answer(key, question))
    gone = asyncio.ensure_future(request.receive())  # after the body, only a disconnect comes
    try:
        await asyncio.wait((made, gone), return_when=asyncio.FIRST_COMPLETED)
        if not made.done():
            return None
        if part != "scene":
            _answers[key] = made.result()
        return made.result()
    finally:
        made.cancel()
        gone.cancel()


async def _body(request: Request) -> bytes:
    body, length = bytearray(), request.headers.get("content-length", "0")
    if int(length) <= MAX_QUESTION:
        async for chunk in request.stream():
            body += chunk
            if len(body) > MAX_QUESTION:
                break
        else:
            return bytes(body)
    raise InputError(f"a question must be at most {MAX_QUESTION:,} bytes")
