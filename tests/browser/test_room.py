"""A real room: lost connections and plain http."""

import socket
import threading
from contextlib import contextmanager, suppress

import pytest

from tests.browser.actions import (
    button,
    downloaded,
    expect,
    iteration,
    kc_slider,
    move_kc,
    playhead,
    press,
    shows,
    words,
)
from tests.harness import CLASSROOM, settle

CONNECTED = "[data-test-connection-state=CONNECTED]"


class Wire:
    """A relay to a server that can be cut, or led to another server."""

    def __init__(self, port):
        self.port, self.ends = port, []
        self.door = socket.create_server(("127.0.0.1", 0))
        self.url = f"http://127.0.0.1:{self.door.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while near := self.door.accept()[0]:
                if self.port is None:
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", self.port))
                self.ends += [near, far]
                for pair in ((near, far), (far, near)):
                    threading.Thread(target=self._pass_on, args=pair, daemon=True).start()

    @staticmethod
    def _pass_on(source, sink):
        with suppress(OSError):
            while data := source.recv(1 << 16):
                sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)

    def cut(self):
        self.port = None
        while self.ends:
            with self.ends.pop() as end, suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)


@pytest.fixture(scope="module")
def relay():
    """One address for all tests, as a browser's cache goes by the address."""
    relay = Wire(None)
    yield relay
    relay.door.close()


@pytest.fixture
def wire(relay, teachers):
    relay.port = teachers.port
    yield relay
    relay.cut()


@contextmanager
def offline(page, wire, back_to):
    wire.cut()
    page.wait_for_selector(CONNECTED, state="detached")
    yield
    page.wait_for_timeout(1500)  # until the server has dropped the session
    asked = page.evaluate("watched.asked")
    wire.port = back_to.port
    page.wait_for_selector(CONNECTED, timeout=60_000)
    page.wait_for_function("(asked) => watched.asked !== asked", arg=asked)
    settle(page)


def test_a_lesson_goes_on_where_it_was(visit, wire, teachers):
    page = visit(f"{wire.url}/lessons?lesson=finding-kc", cut=True)
    press(page, "Ahead of both.")
    press(page, "Pause")
    move_kc(page)
    playhead(page).fill("240")
    with offline(page, wire, teachers):
        pass
    expect(page.get_by_text("You predicted: Ahead of both.")).to_be_visible()
    press(page, "Explain")
    expect(page.get_by_text("As you predicted")).to_be_visible()
    shows(page, "kc = 6")
    assert iteration(page) == 240


def test_another_server_takes_over_an_upload_a_move_and_downloads(visit, wire, server, tmp_path):
    (tmp_path / "n.csv").write_text("from,to\n" + "".join(f"n{k % 3},m{k}\n" for k in range(400)))
    page = visit(f"{wire.url}/?at=7&iterations=30", cut=True)
    press(page, "More")
    page.locator("input[type=file]").set_input_files(tmp_path / "n.csv")
    expect(page.get_by_text("3 hubs hold")).to_be_visible()
    page.keyboard.press("Escape")
    settle(page)
    with offline(page, wire, server):
        kc_slider(page).fill("60")
        expect(page.get_by_text("The server cannot be reached")).to_be_visible()
    shows(page, "kc = 60")
    assert words(page).items() >= {"kc": "60", "network": "file"}.items()
    assert "m399" in downloaded(page, "Particles as CSV", tmp_path).read_text()
    press(page, "New seed")
    assert words(page)["seed"] != "1" and iteration(page) == 7
    page.reload()
    expect(page.get_by_text("3 hubs hold")).to_be_visible()


def test_a_long_gap_does_not_wait_for_streamlits_next_try(visit, wire, teachers):
    page = visit(f"{wire.url}/lessons?lesson=finding-kc", cut=True)
    press(page, "Behind both.")
    press(page, "Pause")
    playhead(page).fill("500")
    page.route("**/_stcore/health", lambda route: None)  # as if that try were a minute away
    wire.cut()
    page.wait_for_selector(CONNECTED, state="detached")
    with page.expect_request(lambda request: request.is_navigation_request()):
        wire.port = teachers.port
    page.unroute_all(behavior="ignoreErrors")
    expect(page.get_by_text("You predicted: Behind both.")).to_be_visible(timeout=60_000)
    expect(playhead(page)).to_have_value("500")
    expect(button(page, "Play")).to_be_visible()


def test_share_copies_over_plain_http(visit, server):
    page = visit(f"http://{CLASSROOM}:{server.port}/?at=12")
    assert not page.evaluate("isSecureContext")
    press(page, "Share")
    code = page.locator("[role=dialog] code").first
    link = code.inner_text()
    code.hover()
    page.get_by_role("dialog").get_by_role("button", name="Copy to clipboard").click()
    page.keyboard.press("Escape")
    page.evaluate("document.body.append(Object.assign(document.createElement('input'), {id: 'z'}))")
    page.locator("#z").focus()
    page.keyboard.press("Control+V")
    expect(page.locator("#z")).to_have_value(link)
    assert link.startswith(f"http://{CLASSROOM}:{server.port}/?") and link.endswith("at=12")
