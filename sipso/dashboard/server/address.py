"""Where the dashboard can be reached."""

import errno
import ipaddress
import os
import socket
from urllib.parse import urlencode, urlsplit, urlunsplit

from sipso.errors import InputError, quoted


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def own_address() -> str:
    """This computer on its network. Connecting a UDP socket picks a route and sends nothing."""
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        try:
            probe.connect(("192.0.2.1", 9))  # reserved for documentation
        except OSError:
            return socket.gethostname()
        return str(probe.getsockname()[0])


def address_for_others(host: str) -> str:
    """The host as an address must spell it."""
    if host in ("0.0.0.0", "::"):
        return own_address()
    return f"[{host}]" if ":" in host else host


def shared_url(page_url: str, served_on: str | None, query: dict[str, str]) -> str:
    """A lecturer who browses to localhost must hand out the address that students can reach."""
    parts = urlsplit(page_url)
    place = parts.netloc
    if is_loopback(parts.hostname or "") or parts.hostname in ("0.0.0.0", "::"):
        host = address_for_others(served_on or "0.0.0.0")
        place = host + (f":{parts.port}" if parts.port else "")
    return urlunsplit((parts.scheme, place, parts.path or "/", urlencode(query, safe=":,"), ""))


def free_port(host: str, first: int) -> int:
    """The first that is neither taken nor reserved. Windows reserves ports by the hundred."""
    for port in range(first, 65536):
        with socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET) as probe:
            if os.name == "posix":  # as the server does, so that a restart gets its old port
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((host, port))
            except (OSError, UnicodeError, TypeError) as error:
                cause = getattr(error, "errno", None)
                if cause == errno.EACCES and port < 1024 and os.name == "posix":
                    raise InputError(
                        f"only an administrator may serve on a port under 1024, such as {first}; "
                        "choose a higher one with --port"
                    ) from None
                if cause not in (errno.EADDRINUSE, errno.EACCES):
                    raise InputError(
                        f"cannot serve on {quoted(host)}, port {port}: {error}"
                    ) from None
            else:
                return port
    raise InputError(
        f"port {first} and those after it are taken or reserved; choose another with --port"
    )
