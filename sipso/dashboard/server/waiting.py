"""How a request waits for a job of the scheduler."""

import asyncio
from collections.abc import Callable, Hashable
from typing import TypeVar

from starlette.requests import Request

from sipso.dashboard.server.scheduler import SCHEDULER, Priority

T = TypeVar("T")


async def shared_result(
    key: Hashable, work: Callable[[], T], priority: Priority, request: Request
) -> T | None:
    """Wait for a job that all who ask the same share. None if the browser has left."""
    visitor = request.headers.get("sipso-visitor") or key
    with SCHEDULER.shared(key, work, priority, visitor) as result:
        made = asyncio.wrap_future(result)
        gone = asyncio.ensure_future(request.receive())  # after the body, only a disconnect comes
        try:
            await asyncio.wait((made, gone), return_when=asyncio.FIRST_COMPLETED)
            return made.result() if made.done() else None
        finally:
            made.cancel()
            gone.cancel()
