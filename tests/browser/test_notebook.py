"""`sipso.show` in a real JupyterLab, and under a strict security policy."""

import os
import secrets
import socket
import subprocess
import sys
import time
from contextlib import suppress

import numpy as np
import pytest

import sipso
from tests.browser.actions import button, expect, playhead
from tests.harness import ROOT, unused_port
from tests.notebook.runs import BOX, bowl, closing_in, pyswarms_run

CELLS = (
    "import sipso\nsipso.show(sipso.Swarm('f5', seed=1).step(100), 2000)",
    "sipso.show([sipso.Swarm('f5', seed=1, algorithm=a) for a in ('sipso', 'gpso')], 2000)",
    "print('\\n' * 150)",
    "'the end'",
)
# Or JupyterLab would ask the internet for news, updates and extensions.
OFFLINE = (
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
)


@pytest.fixture
def lab(tmp_path):
    """The address of a notebook of CELLS."""
    nbformat = pytest.importorskip("nbformat", reason="install requirements-dev.txt")
    cells = list(map(nbformat.v4.new_code_cell, CELLS))
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), tmp_path / "run.ipynb")
    port, token, home = unused_port(), secrets.token_hex(8), str(tmp_path / ".jupyter")
    folders = ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR")
    flags = f"--ip=127.0.0.1 --port={port} --IdentityProvider.token={token} --no-browser"
    flags += " --allow-root --expose-app-in-browser --ServerApp.port_retries=0"
    with (tmp_path / "log").open("w") as log:
        process = subprocess.Popen(
            [sys.executable, "-m", "jupyterlab", *flags.split(), *OFFLINE],
            cwd=tmp_path,
            env=os.environ | dict.fromkeys(folders, home) | {"PYTHONPATH": str(ROOT)},
            stdout=log,
            stderr=log,
        )
    try:
        for _ in range(1200):
            with suppress(OSError), socket.create_connection(("127.0.0.1", port), timeout=1):
                break
            assert process.poll() is None, (tmp_path / "log").read_text()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}/lab/tree/run.ipynb?token={token}"
    finally:
        process.terminate()  # so that it stops its kernel
        process.wait()


@pytest.fixture
def page(browser):
    context, faults = browser.new_context(viewport={"width": 1366, "height": 900}), []
    page = context.new_page()
    page.on("pageerror", lambda error: faults.append(error.stack))
    yield page
    context.close()
    assert not [fault for fault in faults if "/static/lab/" not in fault]


def now(frame):
    return int(playhead(frame).input_value())


def fits(page, at):
    """Waits until the frame is as high as what it holds."""
    frame = page.locator("iframe[srcdoc]").nth(at).element_handle().content_frame()
    frame.wait_for_function("Math.abs(document.body.offsetHeight - innerHeight) <= 1")


def test_two_players_in_jupyterlab(page, lab):
    def command(name, **words):
        page.evaluate("([name, words]) => jupyterapp.commands.execute(name, words)", [name, words])

    page.goto(lab)
    kernel = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel"
    page.wait_for_function(f"{kernel}?.status === 'idle'", timeout=180_000)
    command("notebook:run-all-cells")
    page.locator(".jp-WindowedPanel-outer").evaluate("node => node.scrollTo(0, 0)")
    frames = page.locator("iframe[srcdoc]")
    first, second = (frames.nth(at).content_frame for at in (0, 1))
    expect(button(first, "Pause")).to_be_visible(timeout=180_000)
    expect(playhead(first)).to_have_attribute("min", "100")
    fits(page, 0)

    # Keys go to the player that was clicked, and only while it has the focus.
    button(first, "Pause").click()
    page.keyboard.press("Home")
    page.keyboard.press("ArrowRight")
    expect(playhead(first)).to_have_value("101")
    frames.nth(1).scroll_into_view_if_needed()
    button(second, "Pause").click()
    page.keyboard.press("Home")
    expect(playhead(second)).to_have_value("0")
    editor = page.locator(".jp-Cell .cm-content").nth(1)
    editor.click()
    page.keyboard.press("Home")
    page.keyboard.type("# a b ")
    expect(editor).to_contain_text("# a b sipso")
    assert (now(first), now(second)) == (101, 0)

    second.get_by_text("Options", exact=True).click()
    with page.expect_download() as download:
        button(second, "Save PNG").click()
    assert download.value.path().read_bytes().startswith(b"\x89PNG")

    button(second, "Play").click()
    expect(playhead(second)).not_to_have_value("0")
    page.locator(".jp-WindowedPanel-outer").evaluate("node => node.scrollTo(0, 1e5)")
    page.wait_for_timeout(1500)
    rested = second.locator(".player").evaluate("node => node.drawn")
    page.wait_for_timeout(1000)
    assert second.locator(".player").evaluate("node => node.drawn") == rested
    held = str(second.locator("[aria-label=Iteration]").input_value())
    page.locator(".jp-WindowedPanel-outer").evaluate("node => node.scrollTo(0, 500)")
    expect(playhead(second)).not_to_have_value(held)

    command("apputils:change-theme", theme="JupyterLab Dark")
    expect(second.locator(".player")).to_have_css("color-scheme", "dark")
    page.set_viewport_size({"width": 1100, "height": 900})
    frames.nth(1).scroll_into_view_if_needed()
    fits(page, 1)
    frames.nth(0).scroll_into_view_if_needed()
    fits(page, 0)


def test_a_pyswarms_history_plays_where_only_inline_scripts_may_run(page, tmp_path, monkeypatch):
    optimizer, function, bounds = pyswarms_run(tmp_path, monkeypatch)
    shown = sipso.show(optimizer.pos_history, function=function, bounds=bounds)
    policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'"
    meta = f'<meta http-equiv="Content-Security-Policy" content="{policy}">'
    page.set_content(meta + shown._repr_html_())
    frame = page.locator("iframe").content_frame
    expect(playhead(frame)).to_have_value("59")
    best = float(frame.locator(".swarm .status").inner_text().split()[1].replace("−", "-"))
    assert best == pytest.approx(optimizer.cost_history[-1], rel=1e-5)
    expect(frame.locator(".swarm .legend")).to_have_text(["particle", "best so far"])
    expect(frame.locator(".who")).to_have_count(0)


def test_a_caution_stands_above_the_player_and_a_capped_output_shows_it_all(page):
    shown = sipso.show(closing_in(), function=lambda x: -bowl(x), bounds=BOX, landscape=0)
    cap = "<style>.cell.editing .output-area { max-height: 300px; overflow: auto }</style>"
    output = f'<div class="output-area">{shown._repr_html_()}</div>'  # as in marimo's editor
    page.set_content(f'{cap}<div class="cell editing">{output}</div>')
    frame = page.locator("iframe").content_frame
    expect(playhead(frame)).to_have_value("29")
    caution = frame.get_by_text("pass maximize=True")
    assert caution.bounding_box()["y"] < frame.locator(".player").bounding_box()["y"]
    assert page.locator(".output-area").evaluate("node => node.scrollHeight <= node.offsetHeight")


def test_awkward_runs_play_from_a_file(page, tmp_path):
    lost = closing_in(40)
    lost[5:, 0], lost[20:22], lost[30:] = np.nan, np.nan, lost[30:] + 9
    swarm = sipso.Swarm(bowl, BOX, seed=1).step(10)
    for last, shown in (
        (0, sipso.show(closing_in(1, 5, 1), function=bowl, bounds=(-5, 5))),
        (39, sipso.show(lost, function=bowl, bounds=BOX, landscape=0)),
        (50, sipso.show({"<b>mine": lost, "theirs": swarm}, 40)),
    ):
        shown.save(tmp_path / "run.html")
        page.goto((tmp_path / "run.html").as_uri())
        expect(page.locator(".player[data-run]")).to_be_visible()
        expect(playhead(page)).to_have_value(str(last))
        expect(button(page, "Play")).to_be_visible()
    expect(page.get_by_text("Ended at iteration 39")).to_be_visible()
    expect(page.locator(".swarm h2").first).to_have_text("<b>mine")
