"""Scripts and styles are compressed once, and kept.

Streamlit sends its own uncompressed, and would compress ours again for every request.
"""

import asyncio
import gzip
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cache
from pathlib import Path

from starlette.datastructures import Headers
from starlette.responses import FileResponse, Response
from starlette.types import ASGIApp, Receive, Scope, Send
from streamlit.file_util import get_static_dir
from streamlit.web.server.starlette.starlette_server_config import (
    STATIC_ASSET_CACHE_MAX_AGE_SECONDS,
)

from sipso.dashboard.server.http import base_path

GZIPPED = {"Content-Encoding": "gzip", "Vary": "Accept-Encoding"}
_THREADS = ThreadPoolExecutor(2, "compression")
_kept: dict[str, Future[bytes]] = {}  # by a file's name, so there is an end to them


def accepts_gzip(headers: Headers) -> bool:
    offers = (offer.split(";q=") for offer in headers.get("accept-encoding", "").split(","))
    return any(
        name.strip() == "gzip" and all(q.strip("0. ") for q in rest) for name, *rest in offers
    )


async def compressed(name: str, read: Callable[[], bytes]) -> bytes:
    """A file as gzip. All who ask for it at once wait for the same work."""
    work = _kept.get(name)
    if not work or (work.done() and work.exception()):
        work = _kept[name] = _THREADS.submit(lambda: gzip.compress(read(), mtime=0))
    # Shielded, or one visitor who leaves would cancel it for all.
    return work.result() if work.done() else await asyncio.shield(asyncio.wrap_future(work))


@cache
def _static_headers(path: Path) -> dict[str, str]:
    """Those that Streamlit gives the file. The tag is weak, as the bytes are others."""
    plain = FileResponse(path, stat_result=path.stat()).headers
    return GZIPPED | {
        "Cache-Control": f"public, immutable, max-age={STATIC_ASSET_CACHE_MAX_AGE_SECONDS}",
        "Content-Type": plain["content-type"],
        "ETag": f"W/{plain['etag']}",
        "Last-Modified": plain["last-modified"],
    }


class CompressedStatics:
    """Answers for Streamlit's scripts and styles. It is middleware, as routes may not do so."""

    def __init__(self, app: ASGIApp) -> None:
        self.app, folder = app, Path(get_static_dir())
        self.files = {
            f"{base_path()}/{path.relative_to(folder).as_posix()}": path
            for path in folder.glob("static/**/*")
            if path.suffix in (".js", ".css")
        }
        # 100 kB for each visitor in the New Year's week, in a corner that page.css hides.
        self.unseen = f"{base_path()}/static/media/fireworks."

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        path = self.files.get(scope["path"]) if scope.get("method") == "GET" else None
        if path and _wants_all_as_gzip(Headers(scope=scope)):
            body = await compressed(scope["path"], path.read_bytes)
            await Response(body, headers=_static_headers(path))(scope, receive, send)
        elif scope["type"] == "http" and scope["path"].startswith(self.unseen):
            await Response(status_code=204)(scope, receive, send)
        else:
            await self.app(scope, receive, send)


def _wants_all_as_gzip(headers: Headers) -> bool:
    """A part of a file, and whether it has changed, are left to Streamlit."""
    partly = any(name in headers for name in ("range", "if-none-match", "if-modified-since"))
    return accepts_gzip(headers) and not partly
