"""A real server and a real browser, for the tests, the benchmarks and the README's pictures."""

import json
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
# Without these, a page costs a fifth more. Benchmarks leave them out, to see what a user sees.
THRIFTY = (
    "--process-per-site",  # a new tab finds Streamlit's scripts compiled
    "--js-flags=--no-opt --no-maglev --min-semi-space-size=32 --no-flush-bytecode",
    "--disable-gpu",
    "--in-process-gpu",
    "--enable-features=NetworkServiceInProcess2",
)
CLASSROOM = "classroom.test"  # this machine, under a name that a browser does not trust
PATIENCE = 150_000  # ms: the engine may have to be compiled first
_SETTLED = """async (patience) => {
  const find = (css) => document.querySelector(css), end = Date.now() + patience;
  const player = () => [...document.querySelectorAll(".st-key-player, .st-key-player *")]
    .some((host) => host.shadowRoot?.querySelector(".player[data-run]:not([aria-busy=true])"));
  const awaited = () => Object.entries({
    "the page": !find(".st-key-nav"),
    "its run": window.watched?.busy || !find("[data-test-script-state=notRunning]"),
    "its parts": find("[data-testid=stSkeleton], [data-testid=stPlotlyChart] [aria-busy=true]"),
    "the player": find(".st-key-player") && !player(),
  }).find(([, missing]) => missing)?.[0];
  const pause = (ms) => new Promise((done) => setTimeout(done, ms));
  if (!window.watched) await pause(400);
  // React shows a finished run in the next frame, and hands it to our scripts in the one after.
  for (let calm = 0; calm < 3; ) {
    await (calm ? new Promise(requestAnimationFrame) : pause(0));
    calm = awaited() ? 0 : calm + 1;
    if (!calm && Date.now() > end) return awaited();
    if (!calm) await pause(30);
  }
}"""


def unused_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def streamlit_run(script):
    return (sys.executable, "-m", "streamlit", "run", str(script), "--server.headless=true")


@contextmanager
def serving(command=SIPSO, port=None, cwd=ROOT, **variables):
    """Runs a server. What it stores goes to a temporary folder, unless SIPSO_DATA is given."""
    port = port or unused_port()
    if "streamlit" in command:
        flags = [f"--server.port={port}", "--server.address=127.0.0.1"]
    else:
        flags = ["--port", str(port), "--no-browser"]
    with tempfile.TemporaryDirectory() as folder, (Path(folder) / "log").open("w") as log:
        (data := Path(folder) / "data").mkdir()
        env = os.environ | {"SIPSO_DATA": str(data)} | variables
        process = subprocess.Popen([*command, *flags], cwd=cwd, stdout=log, stderr=log, env=env)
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
def chromium(*flags):
    """The one on PATH, or else Playwright's own."""
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    found = next(filter(None, map(shutil.which, names)), None)
    with sync_playwright() as playwright:
        if not found and not os.path.exists(playwright.chromium.executable_path):
            raise FileNotFoundError(
                "no Chromium: install one, or run `playwright install chromium`"
            )
        here = f"--host-resolver-rules=MAP {CLASSROOM} 127.0.0.1"
        browser = playwright.chromium.launch(
            executable_path=found, args=[*_QUIET, "--disable-quic", here, *flags]
        )
        yield browser
        browser.close()


def settle(page):
    """Wait until the script has run, and the page has loaded what it shows.

    In the tests' pages, browser/watch.js knows of each run. Elsewhere one has 400 ms to start.
    """
    awaited = page.evaluate(_SETTLED, PATIENCE)
    assert not awaited, f"still waiting for {awaited}"


def scene_asked_for(app):
    """What the player on an AppTest's page would be given, if it has one."""
    from sipso.dashboard.server import caches
    from sipso.views.player.spec import SceneSpec

    configs = [json.loads(component.proto.json) for component in app.get("bidi_component")]
    asks = [config["request"] for config in configs if config["role"] == "player"]
    return caches.scene(SceneSpec.read(asks[0])).content if asks else None
