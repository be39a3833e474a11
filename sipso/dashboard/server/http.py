"""What all of our routes share: their path, reading a request, and refusing one."""

from starlette.requests import Request
from starlette.responses import PlainTextResponse, Response
from streamlit import config

from sipso.errors import InputError


class WrongType(InputError):
    status = 415


def base_path() -> str:
    """As Streamlit's server.baseUrlPath has it: empty, or like "/lab"."""
    return f"/{config.get_option('server.baseUrlPath').strip('/')}".rstrip("/")


def failure(cause: str, status: int, wait: int = 0) -> Response:
    """A refusal. Its header tells our own message, which a page shows, from a proxy's."""
    again = {"Retry-After": str(wait)} if wait else {}
    return PlainTextResponse(cause, status, {"Sipso-Failure": "true"} | again)


async def json_body(request: Request, most: int) -> bytes:
    """A request's body, of at most so many bytes."""
    # Another site's page cannot send this type without asking first, and is never given leave.
    if request.headers.get("content-type") != "application/json":
        raise WrongType("the request must be sent as application/json")
    body, length = bytearray(), request.headers.get("content-length", "0")
    if int(length) <= most:
        async for chunk in request.stream():
            body += chunk
            if len(body) > most:
                break
        else:
            return bytes(body)
    raise InputError(f"a request must be at most {most:,} bytes")
