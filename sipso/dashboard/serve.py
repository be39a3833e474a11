"""Starting the dashboard."""

import socket
import threading
import time
import webbrowser
from contextlib import suppress
from importlib import import_module
from pathlib import Path

from streamlit import config
from streamlit.web import bootstrap

from sipso.dashboard.address import address_for_others, free_port, is_loopback
from sipso.dashboard.warming import warm_up


def main_script() -> Path:
    """A wheel carries app.py, pages/ and .streamlit/ inside the package."""
    packaged = Path(__file__).with_name("site") / "app.py"
    return packaged if packaged.exists() else Path(__file__).parents[2] / "app.py"


def _announce(host: str, port: int, browser: bool) -> None:
    here = {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(host, host)
    while True:
        with suppress(OSError), socket.create_connection((here, port), timeout=1):
            break
        time.sleep(0.1)
    url = f"http://{address_for_others(here)}:{port}"
    print(f"SIPSO Lab is at {url}  (Ctrl-C stops it)", flush=True)
    if not is_loopback(host):
        others = f"http://{address_for_others(host)}:{port}"
        print(
            f"Students open {others}. There is no login: all who reach it can use it.", flush=True
        )
    if browser:
        webbrowser.open(url)


def serve(host: str, port: int, browser: bool) -> None:
    free = free_port(host, port)
    if free != port:
        print(f"Port {port} is taken, so {free} is used.", flush=True)
    import_module("sipso.dashboard.details")  # now, or the compiler would hold up the first page
    warm_up()
    flags = {
        "server_address": host,
        "server_port": free,
        "server_headless": True,
        "logger_level": "warning",
        "logger_hideWelcomeMessage": True,  # it would ask a web service for our public address
    }
    config._main_script_path = str(main_script())  # where `streamlit run` looks for the theme
    bootstrap.load_config_options(flags)
    threading.Thread(target=_announce, args=(host, free, browser), daemon=True).start()
    bootstrap.run(str(main_script()), False, [], flags)
