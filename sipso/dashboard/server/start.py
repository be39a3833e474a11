"""Starting the dashboard."""

import socket
import sys
import threading
import time
import webbrowser
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from importlib import import_module
from pathlib import Path

import streamlit as st
from streamlit import config
from streamlit.web import bootstrap
from streamlit.web.cli import main_run
from streamlit.web.server.starlette.starlette_server import UvicornRunner

from sipso.dashboard.server.address import address_for_others, free_port, is_loopback
from sipso.dashboard.server.class_routes import serving_classes
from sipso.dashboard.server.http import base_path
from sipso.dashboard.server.routes import MIDDLEWARE, routes
from sipso.dashboard.server.warming import warm_up


def main_script() -> Path:
    """A wheel carries app.py, pages/ and .streamlit/ inside the package."""
    packaged = Path(__file__).parents[1] / "site" / "app.py"
    return packaged if packaged.exists() else Path(__file__).parents[3] / "app.py"


def _own_url(host: str, port: int) -> str:
    """Once the server listens there."""
    here = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    while True:
        with suppress(OSError), socket.create_connection((here, port), timeout=1):
            return f"http://{address_for_others(here)}:{port}{base_path()}"
        time.sleep(0.1)


def _announce(host: str, port: int) -> None:
    print(f"SIPSO Lab is at {_own_url(host, port)}  (Ctrl-C stops it)", flush=True)
    if not is_loopback(host):
        others = f"http://{address_for_others(host)}:{port}{base_path()}"
        print(
            f"Students open {others}. There is no login: all who reach it can use it.", flush=True
        )


def _allow_many_connections() -> None:
    """A student holds up to three, and a Mac starts with room for 256."""
    if sys.platform != "win32":
        import resource

        now, most = resource.getrlimit(resource.RLIMIT_NOFILE)
        with suppress(ValueError, OSError):
            wanted = 8_192 if most == resource.RLIM_INFINITY else min(8_192, most)
            if 0 <= now < wanted:
                resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, most))


@asynccontextmanager
async def lifespan(_: st.App) -> AsyncIterator[None]:
    """For `sipso` and `streamlit run` alike. Streamlit opens no browser for an app with routes."""
    import_module("sipso.dashboard.layout.details")  # or the compiler would hold up the first page
    sys.setswitchinterval(0.0005)  # or a scene would wait 5 ms at each of NumPy's calls
    _allow_many_connections()
    warm_up()
    if not config.get_option("server.headless"):
        place = config.get_option("server.address") or "0.0.0.0", config.get_option("server.port")
        threading.Thread(target=lambda: webbrowser.open(_own_url(*place)), daemon=True).start()
    async with serving_classes():
        yield


def serve(host: str, port: int, browser: bool) -> None:
    free = free_port(host, port)
    if free != port:
        print(f"Port {port} is taken, so {free} is used.", flush=True)
    flags = {
        "server_address": host,
        "server_port": free,
        "server_headless": not browser,
        "logger_level": "warning",
        "logger_hideWelcomeMessage": True,  # it would ask a web service for our public address
    }
    config._main_script_path = str(main_script())  # where `streamlit run` looks for the theme
    bootstrap.load_config_options(_from_environment() | flags)
    threading.Thread(target=_announce, args=(host, free), daemon=True).start()
    app = st.App(main_script(), routes=routes(), middleware=MIDDLEWARE, lifespan=lifespan)
    with suppress(KeyboardInterrupt):
        UvicornRunner(app).run()


def _from_environment() -> dict[str, object]:
    """Streamlit's own variables, like STREAMLIT_SERVER_BASE_URL_PATH, as its command reads them."""
    given = main_run.make_context("run", [str(main_script())]).params
    return {name: value for name, value in given.items() if name not in ("target", "args")}
