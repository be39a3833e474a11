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


@pytest.fixture
def visit(browser, server):
    """Opens a path or an address. The test fails if a page logs an error or leaves this machine."""
    contexts, faults = [], []

    def on_console(message):
        # On a deep link Streamlit first looks for its server under the page's own path.
        if message.type == "error" and "/_stcore/" not in message.location["url"]:
            faults.append(message.text)

    def on_request(request):
        if request.url.startswith("http") and urlsplit(request.url).hostname not in HERE:
            faults.append(request.url)

    def open_page(path="/", cut=False, routes=None, wait=True, **options):
        contexts.append(
            browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        )
        page = contexts[-1].new_page()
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
    for context in contexts:
        context.close()
    assert not faults
