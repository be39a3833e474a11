"""What a phone with an empty cache downloads for a lesson's first picture, and how long it waits.

Name lessons to measure only those.
"""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from benchmarks.common import last_release, print_table
from sipso.classroom.names import KEY_LENGTH, random_text
from tests.harness import CLASSROOM, chromium, serving

# The heaviest lesson of each kind.
LESSONS = {
    "one swarm": "hubs-guide",
    "a race": "the-fastest-slide",
    "a rule": "take-the-rule-apart",
    "a challenge": "beat-the-textbook",
}
PHONE = {"width": 390, "height": 720}
SLOW_LINE, LATENCY = 125_000, 50  # bytes a second, ms
PICTURE, PATIENCE = ".player[data-run]", 180_000


class Phone:
    """A new browser profile, which counts what arrives: headers, bodies and WebSocket messages."""

    def __init__(self, context: Any, slow: bool) -> None:
        self.page = context.new_page()
        self.addresses: dict[str, str] = {}
        self.arrived: dict[str, int] = {}  # bytes, by request
        self.tools = context.new_cdp_session(self.page)
        self.tools.on("Network.requestWillBeSent", self._begun)
        self.tools.on("Network.dataReceived", lambda one: self._add(one, one["encodedDataLength"]))
        self.tools.on("Network.loadingFinished", self._finished)
        self.tools.on("Network.webSocketFrameReceived", self._message)
        self.tools.send("Network.enable")
        if slow:
            self.throttle(SLOW_LINE)

    def throttle(self, speed: int) -> None:
        line = {"downloadThroughput": speed, "uploadThroughput": speed, "latency": LATENCY}
        self.tools.send("Network.emulateNetworkConditions", line | {"offline": False})

    def _begun(self, event: Any) -> None:
        self.addresses[event["requestId"]] = event["request"]["url"]

    def _add(self, event: Any, size: int) -> None:
        self.arrived[event["requestId"]] = self.arrived.get(event["requestId"], 0) + size

    def _finished(self, event: Any) -> None:
        self.arrived[event["requestId"]] = event["encodedDataLength"]

    def _message(self, event: Any) -> None:
        self._add(event, len(event["response"]["payloadData"]) * 3 // 4)  # it comes as base64

    @property
    def ahead(self) -> list[str]:
        """The requests for neighbouring scenes, which begin only after the first picture."""
        return [name for name, address in self.addresses.items() if address.endswith("?idle")]

    @property
    def needed(self) -> int:
        return sum(size for name, size in self.arrived.items() if name not in self.ahead)

    def cost(self, action: Callable[[], object]) -> tuple[int, float]:
        """The bytes and seconds that an action takes."""
        before, start = self.needed, time.perf_counter()
        action()
        return self.needed - before, time.perf_counter() - start

    def open_lesson(self, url: str, lesson: str) -> None:
        self.page.goto(f"{plain(url)}/lessons?lesson={lesson}", wait_until="commit")
        self.page.locator(PICTURE).wait_for(timeout=PATIENCE)

    def join_and_vote(self, url: str, code: str) -> None:
        self.page.goto(f"{plain(url)}/join?code={code}")
        self.page.locator("button.choice").first.click()
        self.page.locator(".result", has_text="is saved").wait_for()


def plain(url: str) -> str:
    """The server as a phone sees it: under a name that is not trusted, and so without Brotli."""
    return url.replace("127.0.0.1", CLASSROOM)


@contextmanager
def phone(browser: Any, slow: bool = False, **options: Any) -> Iterator[Phone]:
    with browser.new_context(viewport=PHONE, **options) as context:
        yield Phone(context, slow)


def alone(browser: Any, url: str, lesson: str, slow: bool = False) -> tuple[int, float]:
    with phone(browser, slow) as student:
        return student.cost(lambda: student.open_lesson(url, lesson))


def in_class(browser: Any, url: str, lesson: str, slow: bool = False) -> list[tuple[int, float]]:
    """The cost of joining and voting, and then that of following the teacher to the picture."""
    key = random_text(KEY_LENGTH, ())
    with phone(browser, slow) as student:

        def teach(action: str, **fields: str) -> Any:
            sent = student.page.request.post(
                f"{url}/api/class/{action}", data={"key": key} | fields
            )
            assert sent.ok, sent.text()
            return sent.json()

        def follow() -> None:
            teach("close", activity=vote["id"])
            teach("step", step="watch")
            student.page.frame_locator("iframe").locator(PICTURE).wait_for(timeout=PATIENCE)

        code, (vote,) = teach("start")["code"], teach("go", lesson=lesson)["activities"][:1]
        return [student.cost(lambda: student.join_and_vote(url, code)), student.cost(follow)]


def main() -> None:
    def cell(fast: tuple[int, float], slow: tuple[int, float]) -> str:
        return f"{max(fast[0], slow[0]) / 1e6:.2f} MB, {slow[1]:.0f} s"

    rows, lines = [], (False, True)  # the fast line goes first, and lets the server compile
    with chromium() as browser, serving() as new, serving(cwd=last_release()) as old:
        for kind, lesson in ({name: name for name in sys.argv[1:]} or LESSONS).items():
            now, then = (
                [alone(browser, s.url, lesson, slow) for slow in lines] for s in (new, old)
            )
            vote, follow = zip(*(in_class(browser, new.url, lesson, slow) for slow in lines))
            rows.append([kind, cell(*now), cell(*follow), cell(*then)])
    rows.append(["joining and voting", "", f"{vote[1][0] / 1e3:.0f} kB, {vote[1][1]:.1f} s", ""])
    print_table(["to the first picture", "alone", "in a class", "the release, alone"], rows)


if __name__ == "__main__":
    main()
