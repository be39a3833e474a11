"""A class's addresses: its two light pages, its small requests and its stream of states."""

import asyncio
import gzip
import logging
import os
from collections.abc import AsyncIterator, Awaitable, Callable, Hashable
from contextlib import asynccontextmanager
from functools import cache, partial
from typing import Any, TypeVar
from urllib.parse import urljoin, urlsplit

import segno
from sse_starlette import EventSourceResponse
from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route
from streamlit import config

from sipso.classroom.fields import Fields
from sipso.classroom.limits import MAX_REQUEST, Refusal
from sipso.classroom.names import ALPHABET, KEY_LENGTH, read_code
from sipso.classroom.service import PASSWORD_VARIABLE, File, Service
from sipso.classroom.store import data_folder
from sipso.dashboard.server.address import is_loopback, shared_url
from sipso.dashboard.server.compression import GZIPPED, accepts_gzip
from sipso.dashboard.server.http import base_path, failure, json_body
from sipso.dashboard.server.light_page import light_page
from sipso.dashboard.server.scheduler import PICTURE, SCHEDULER, SIDE
from sipso.errors import InputError

T = TypeVar("T")
_PING = 4  # seconds; a browser that hears nothing for two of them connects again
_PAGES = {"class": ("Class", "teacher"), "join": ("Join a class", "student")}
_GAME_SHEETS = ("class/game.css", "game/board.css", "game/debrief.css")
_service: Service | None = None


def _worker(work: Callable[[], T], visitor: Hashable, urgent: bool) -> Awaitable[T]:
    return asyncio.wrap_future(SCHEDULER.start(work, PICTURE if urgent else SIDE, visitor))


@asynccontextmanager
async def serving_classes() -> AsyncIterator[None]:
    global _service
    _service = Service(data_folder(), _worker)
    background = asyncio.create_task(_service.background.run())
    try:
        yield
    finally:
        background.cancel()
        await asyncio.wait([background])
        await _service.classes.close()


def class_routes() -> list[Route]:
    pages = [Route(f"{base_path()}/{name}", partial(_page, name)) for name in _PAGES]
    return [*pages, Route(f"{base_path()}/api/class/{{action}}", _action, methods=["POST"])]


@cache
def _html(name: str) -> str:
    title, script = _PAGES[name]
    setup = {
        "alphabet": ALPHABET,
        "keyLength": KEY_LENGTH,
        "password": bool(os.environ.get(PASSWORD_VARIABLE)),
    }
    return light_page(title, f"class/{script}.js", [f"class/{script}.css", *_GAME_SHEETS], setup)


async def _page(name: str, _: Request) -> Response:
    return HTMLResponse(await asyncio.to_thread(_html, name), headers={"Cache-Control": "no-cache"})


def _invitation(page: str, code: str) -> dict[str, Any]:
    """Where students join, as text and as a QR code. `page` is the teacher's own address."""
    link = shared_url(urljoin(page, "join"), config.get_option("server.address"), {"code": code})
    picture = segno.make(link, error="l", micro=False).svg_data_uri(light="#fff", border=3)
    return {"link": link, "qr": picture, "local": is_loopback(urlsplit(link).hostname or "")}


async def _action(request: Request) -> Response:
    action = request.path_params["action"]
    try:
        if not _service:
            raise Refusal("classes need a server that was started by sipso or app.py", 404)
        fields = Fields(await json_body(request, MAX_REQUEST))
        if action == "events":
            return EventSourceResponse(await _service.states(fields), ping=_PING, send_timeout=30)
        if action == "invitation":
            work = partial(_invitation, fields.address("page"), read_code(fields.text("code")))
            return JSONResponse(await _worker(work, action, True))
        answer = await _service.act(action, fields, request.client.host if request.client else "")
    except InputError as error:
        return failure(str(error), getattr(error, "status", 400), getattr(error, "wait", 0))
    except ClientDisconnect:
        return Response(status_code=204)
    except Exception:
        logging.getLogger(__name__).exception("A class's request failed")
        return failure("this failed, and the server's log says why", 500)
    if not isinstance(answer, File):
        return JSONResponse(answer)
    if answer.zipped and accepts_gzip(request.headers):
        return Response(answer.content, 200, GZIPPED, answer.kind)
    content = gzip.decompress(answer.content) if answer.zipped else answer.content
    return Response(content, 200, {"Content-Encoding": "identity"}, answer.kind)
