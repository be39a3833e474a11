"""The game alone: its light page, and its requests. Each holds a whole game, and none is stored."""

import asyncio
import json
import logging
from functools import cache
from typing import Any

from starlette.requests import ClientDisconnect, Request
from starlette.responses import HTMLResponse, JSONResponse, Response
from starlette.routing import Route

from sipso.dashboard.server.http import base_path, failure, json_body
from sipso.dashboard.server.light_page import light_page
from sipso.dashboard.server.scheduler import PICTURE, SCHEDULER, SIDE
from sipso.dashboard.server.waiting import shared_result
from sipso.errors import InputError
from sipso.game.debrief import PARTS, debrief
from sipso.game.play import ROUNDS, Game, alone
from sipso.game.sight import player_sight
from sipso.slices import checkpoint

MOST_GAMES = 30  # that a browser keeps
_MAX_REQUEST = 30_000  # bytes
_ROOM = 768  # jobs that may wait


def game_routes() -> list[Route]:
    return [
        Route(f"{base_path()}/game", _page),
        Route(f"{base_path()}/api/game/{{part}}", _part, methods=["POST"]),
    ]


@cache
def _html() -> str:
    sheets = [f"game/{name}.css" for name in ("board", "debrief", "solo")]
    return light_page("Game", "game/solo.js", sheets, {"rounds": ROUNDS, "mostGames": MOST_GAMES})


async def _page(_: Request) -> Response:
    return HTMLResponse(await asyncio.to_thread(_html), headers={"Cache-Control": "no-cache"})


def _game(words: Any) -> tuple[Game, int]:
    if not isinstance(words, dict):
        raise InputError("a game must be a JSON object with a seed, a role and moves")
    return alone(words.get("seed"), words.get("role"), words.get("moves"))


def _finished(words: Any) -> tuple[Game, int]:
    checkpoint()
    game, particle = _game(words)
    if not game.is_over:
        raise InputError(f"the map is hidden until all {ROUNDS} rounds are played")
    return game, particle


def _debrief(words: Any) -> tuple[bytes, str]:
    game, particle = _finished(words)
    earlier = words.get("earlier", [])
    if not isinstance(earlier, list) or len(earlier) > MOST_GAMES:
        raise InputError(f"earlier must be a list of at most {MOST_GAMES} games")
    told = debrief(game, particle, [_finished(one)[0] for one in earlier])
    return json.dumps(told, allow_nan=False).encode(), "application/json"


async def _afterwards(part: str, body: bytes, request: Request) -> Response:
    words, key = _read(body), ("game", part, body)
    if SCHEDULER.shared_jobs >= _ROOM:
        return failure("the server is busy", 503, wait=1)
    if part == "debrief":
        answer = await shared_result(key, lambda: _debrief(words), PICTURE, request)
    else:
        answer = await shared_result(key, lambda: PARTS[part](_finished(words)[0]), SIDE, request)
    return Response(answer[0], media_type=answer[1]) if answer else Response(status_code=204)


def _read(body: bytes) -> Any:
    try:
        return json.loads(body)
    except (ValueError, RecursionError):
        raise InputError("the request must be a JSON object") from None


async def _part(request: Request) -> Response:
    part = request.path_params["part"]
    if part not in ("sight", "debrief", *PARTS):
        return failure("there is no such part", 404)
    try:
        body = await json_body(request, _MAX_REQUEST)
        if part != "sight":
            return await _afterwards(part, body, request)
        # A round takes milliseconds, so it does not wait in the scheduler's line.
        return JSONResponse(player_sight(*await asyncio.to_thread(_game, _read(body))))
    except InputError as error:
        return failure(str(error), getattr(error, "status", 400))
    except ClientDisconnect:
        return Response(status_code=204)
    except Exception:
        logging.getLogger(__name__).exception("The game's %s failed", part)
        return failure("this failed, and the server's log says why", 500)
