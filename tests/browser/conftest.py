from pathlib import Path
from urllib.parse import urlsplit

import pytest

from sipso.views.player.scripts import edition
from tests import harness
from tests.browser.bare import EMPTY, mount
from tests.rules.test_problems import KINKED

HERE = ("127.0.0.1", harness.CLASSROOM)
LAPTOP = {"width": 1366, "height": 768}
# The medians take 240 runs, and the neighbours of kc two scenes. Here they never arrive.
NO_SPARE_WORK = """{
  const { fetch } = window, spare = /api\\/(medians|scene\\?idle)$/;
  window.fetch = (url, ...more) => (spare.test(url) ? new Promise(() => {}) : fetch(url, ...more));
}"""


@pytest.fixture(scope="session")
def browser():
    pytest.importorskip("playwright", reason="NO BROWSER TESTS: install requirements-dev.txt")
    try:
        with harness.chromium(*harness.THRIFTY) as launched:
            yield launched
    except FileNotFoundError as error:
        pytest.skip(f"NO BROWSER TESTS: {error}")


@pytest.fixture(scope="session")
def server():
    with harness.serving() as running:
        yield running
        assert "Traceback" not in running.log()


@pytest.fixture(scope="session")
def teachers(tmp_path_factory):
    """A second server, with a teacher's `lessons` and `rules`. It drops a lost session at once."""
    lessons = tmp_path_factory.mktemp("lessons")
    rules = tmp_path_factory.mktemp("rules") / "mine.py"
    rules.write_text("def stay(swarm):\n    return swarm.positions\n")
    variables = {"SIPSO_RULES": str(rules), "STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": "1"}
    problems = rules.with_name("own.py")
    problems.write_text(KINKED)
    flags = "--lessons", str(lessons), "--problems", str(problems), "--rule-seconds", "4"
    with harness.serving((*harness.SIPSO, *flags), **variables) as running:
        running.lessons, running.rules = lessons, rules
        yield running
        assert "Traceback" not in running.log()


@pytest.fixture(scope="session")
def profile(browser, server):
    """One for each kind of device. Its first tab stays open, and so keeps the caches warm."""
    contexts = {}

    def context(options):
        kind = repr(sorted(options.items()))
        if kind not in contexts:
            contexts[kind] = browser.new_context(**options)
            contexts[kind].add_init_script(path=Path(__file__).with_name("watch.js"))
            contexts[kind].new_page().goto(server.url + EMPTY)
        return contexts[kind]

    return context


class Tab:
    """A page whose `faults` are its errors, and its requests that leave this machine."""

    def __init__(self, context, spare=False, cut=False, offline=False):
        self.page, self.offline, self.faults, self.origins = context.new_page(), offline, [], set()
        if not spare:
            self.page.add_init_script(NO_SPARE_WORK)
        if not cut:  # a connection that is cut on purpose fills the console
            self.page.on("console", self._on_console)
        self.page.on("request", self._on_request)
        self.page.on("pageerror", lambda error: self.faults.append(error.stack))

    def _on_console(self, message):
        # On a deep link Streamlit first looks for its server under the page's own path.
        if message.type == "error" and "/_stcore/" not in message.location["url"]:
            self.faults.append(message.text)

    def _on_request(self, request):
        address = urlsplit(request.url)
        if address.scheme.startswith("http"):
            self.origins.add(f"{address.scheme}://{address.netloc}")
            if self.offline or address.hostname not in HERE:
                self.faults.append(request.url)

    def close(self):
        """The next test is a new visitor, so what the page has stored goes too."""
        self.page.close()
        first = self.page.context.new_cdp_session(self.page.context.pages[0])
        for origin in self.origins:
            stores = {"origin": origin, "storageTypes": "cookies,local_storage,indexeddb"}
            first.send("Storage.clearDataForOrigin", stores)
        first.detach()


@pytest.fixture
def visit(profile, server):
    """Opens a path or an address in a new tab, with Playwright's options for a context.

    The test fails if a page logs an error or leaves this machine, or if it is `offline` and asks
    any server. With `spare`, the player gets its medians and fetches ahead.
    """
    tabs = []

    def open_page(path="/", routes=None, wait=True, viewport=LAPTOP, **options):
        own = {name: options.pop(name, False) for name in ("spare", "cut", "offline")}
        media = {name: options.pop(name, None) for name in ("color_scheme", "reduced_motion")}
        tabs.append(Tab(profile(options), **own))
        page = tabs[-1].page
        page.set_viewport_size(viewport)
        page.emulate_media(**media)
        for pattern, handler in (routes or {}).items():
            page.route(pattern, handler)
        page.goto(server.url + path if path.startswith("/") else path)
        if wait and not path.startswith("file:"):
            harness.settle(page)
        return page

    yield open_page
    for tab in tabs:
        tab.close()
    assert not [fault for tab in tabs for fault in tab.faults]


@pytest.fixture(scope="session")
def loaded():
    """For each kind of device, a tab that has Streamlit's scripts running."""
    return {}


@pytest.fixture
def warm(profile, server, loaded):
    """As `visit`, for half the cost: a new session in a tab that other tests have used.

    For a test that only does what a user does, and does not reload, leave or patch the page.
    """
    taken = []

    def open_page(path="/", viewport=LAPTOP, reduced_motion="no-preference", **options):
        context = profile(options)
        tab = (used := loaded.pop(context, None)) or Tab(context)
        taken.append(tab)
        page = tab.page
        page.set_viewport_size(viewport)
        page.emulate_media(reduced_motion=reduced_motion)
        if used:
            page.evaluate("(given) => warm.enter(...given)", [path, harness.PATIENCE])
        else:
            script = Path(__file__).with_name("warm.js").read_text("utf-8")
            page.add_init_script(f'({script})("api/web/{edition()}")')
            page.goto(server.url + path)
            page.on("load", lambda: tab.faults.append("a test that loads a page needs `visit`"))
        harness.settle(page)
        return page

    def hand_back():
        faults = []
        while taken:
            tab = taken.pop()
            tab.page.mouse.move(0, 0)
            faults += tab.faults
            if tab.faults or tab.page.context in loaded or not tab.page.evaluate("warm.leave()"):
                tab.close()
            else:
                loaded[tab.page.context] = tab
        assert not faults

    open_page.hand_back = hand_back
    yield open_page
    hand_back()


@pytest.fixture
def bare(visit, server):
    """As `visit`, for a third of the cost: only the player and its kc slider. No page answers it,
    so it follows only kc, the motion, the view, rocks and links, and keeps no true address."""

    def open_player(path="/", wait=True, **options):
        page = visit(EMPTY, wait=False, **options)
        mount(page, server.port, path)
        if wait:
            harness.settle(page)
        return page

    return open_player
