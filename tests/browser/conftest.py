from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests import harness
from tests.browser.bare import EMPTY, mount

HERE = ("127.0.0.1", harness.CLASSROOM)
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
    with harness.serving((*harness.SIPSO, "--lessons", str(lessons)), **variables) as running:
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


@pytest.fixture
def visit(profile, server):
    """Opens a path or an address in a new tab, with Playwright's options for a context.

    The test fails if a page logs an error or leaves this machine, or if it is `offline` and asks
    any server. With `spare`, the player gets its medians and fetches ahead.
    """
    pages, faults, origins = [], [], set()

    def on_console(message):
        # On a deep link Streamlit first looks for its server under the page's own path.
        if message.type == "error" and "/_stcore/" not in message.location["url"]:
            faults.append(message.text)

    def open_page(path="/", cut=False, routes=None, wait=True, spare=False, **options):
        def on_request(request):
            address = urlsplit(request.url)
            if address.scheme.startswith("http"):
                origins.add(f"{address.scheme}://{address.netloc}")
                if offline or address.hostname not in HERE:
                    faults.append(request.url)

        offline = options.pop("offline", False)
        size = options.pop("viewport", {"width": 1366, "height": 768})
        media = {name: options.pop(name, None) for name in ("color_scheme", "reduced_motion")}
        pages.append(page := profile(options).new_page())
        page.set_viewport_size(size)
        page.emulate_media(**media)
        if not spare:
            page.add_init_script(NO_SPARE_WORK)
        if not cut:  # a connection that is cut on purpose fills the console
            page.on("console", on_console)
        page.on("request", on_request)
        page.on("pageerror", lambda error: faults.append(error.stack))
        for pattern, handler in (routes or {}).items():
            page.route(pattern, handler)
        page.goto(server.url + path if path.startswith("/") else path)
        if wait and not path.startswith("file:"):
            harness.settle(page)
        return page

    yield open_page
    for page in pages:
        page.close()
    for context in {page.context for page in pages}:  # the next test is a new visitor
        first = context.new_cdp_session(context.pages[0])
        for origin in origins:
            stores = {"origin": origin, "storageTypes": "cookies,local_storage,indexeddb"}
            first.send("Storage.clearDataForOrigin", stores)
        first.detach()
    assert not faults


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
