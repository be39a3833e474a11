from urllib.parse import urlsplit

import pytest

from tests import harness

HERE = ("127.0.0.1", harness.CLASSROOM)


@pytest.fixture(scope="session")
def browser():
    pytest.importorskip("playwright", reason="NO BROWSER TESTS: install requirements-dev.txt")
    try:
        with harness.chromium() as launched:
            yield launched
    except FileNotFoundError as error:
        pytest.skip(f"NO BROWSER TESTS: {error}")


@pytest.fixture(scope="session")
def server(browser):
    with harness.serving() as running:
        yield running
        assert "Traceback" not in running.log()


@pytest.fixture(scope="session")
def profile(browser):
    """One for each kind of screen. Its cache spares each test most of a page's loading."""
    contexts = {}

    def context(options):
        if repr(options) not in contexts:
            usual = {"viewport": {"width": 1366, "height": 768}}
            contexts[repr(options)] = browser.new_context(**usual | options)
        return contexts[repr(options)]

    return context


@pytest.fixture
def visit(profile, server):
    """Opens a path or an address. The test fails if a page logs an error or leaves this machine."""
    pages, faults = [], []

    def on_console(message):
        # On a deep link Streamlit first looks for its server under the page's own path.
        if message.type == "error" and "/_stcore/" not in message.location["url"]:
            faults.append(message.text)

    def on_request(request):
        if request.url.startswith("http") and urlsplit(request.url).hostname not in HERE:
            faults.append(request.url)

    def open_page(path="/", cut=False, routes=None, wait=True, **options):
        pages.append(page := profile(options).new_page())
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
    assert not faults
