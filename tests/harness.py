"""A real server and a real browser, for the tests, the benchmarks and the README's pictures."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from types import SimpleNamespace

ROOT = Path(__file__).parents[1]
SIPSO = (sys.executable, "-m", "sipso")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


def unused_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def streamlit_run(script):
    return (sys.executable, "-m", "streamlit", "run", str(script), "--server.headless=true")


@contextmanager
def serving(command=SIPSO, port=None, cwd=ROOT):
    port = port or unused_port()
    if "streamlit" in command:
        flags = [f"--server.port={port}", "--server.address=127.0.0.1"]
    else:
        flags = ["--port", str(port), "--no-browser"]
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("w") as log:
        process = subprocess.Popen([*command, *flags], cwd=cwd, stdout=log, stderr=log)
        read_log = Path(log.name).read_text
        try:
            for _ in range(1200):
                with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
                    break
                assert process.poll() is None, read_log()
                time.sleep(0.1)
            yield SimpleNamespace(
                url=f"http://127.0.0.1:{port}", port=port, pid=process.pid, log=read_log
            )
        finally:
            process.kill()
            process.wait()


@contextmanager
def chromium():
    """The one on PATH, or else Playwright's own."""
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    found = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        if not found and not os.path.exists(playwright.chromium.executable_path):
            raise FileNotFoundError(
                "no Chromium: install one, or run `playwright install chromium`"
            )
        browser = playwright.chromium.launch(
            executable_path=found, args=[*_QUIET, "--disable-quic"]
        )
        yield browser
        browser.close()


def settle(page):
    """Wait until the script has run, and the page has loaded what it shows."""
    page.wait_for_selector(".st-key-nav", state="attached", timeout=120_000)
    page.wait_for_timeout(400)
    page.wait_for_selector("[data-test-script-state=notRunning]", timeout=180_000)
    page.wait_for_function("!document.querySelector('[data-testid=stSkeleton]')", timeout=60_000)
