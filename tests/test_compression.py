"""Scripts and scenes as gzip: the same content and cache headers, made once."""

import asyncio
import gzip
import re
import threading
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import pytest
from starlette.datastructures import Headers

from sipso.dashboard.server.compression import accepts_gzip, compressed
from tests.harness import ROOT, serving, streamlit_run

GZIP = {"Accept-Encoding": "gzip, deflate"}


@pytest.fixture(scope="module")
def ask():
    """Of `streamlit run` with a base path. The browser tests have `sipso`."""

    def answer(path, headers=None, body=None):
        connection = HTTPConnection("127.0.0.1", server.port, timeout=300)
        connection.request("POST" if body else "GET", f"/lab/{path}", body, headers or {})
        with connection.getresponse() as response:
            return response.status, response.headers, response.read()

    with serving(streamlit_run(ROOT / "app.py"), STREAMLIT_SERVER_BASE_URL_PATH="lab") as server:
        yield answer
        assert "Traceback" not in server.log()


@pytest.mark.slow
def test_files_come_compressed_with_their_headers(ask):
    script, sheet = re.findall(r"static/\w+/index\.[\w-]+\.(?:js|css)", ask("")[2].decode())
    for path in (script, sheet, "api/web/any/hosts/page.js", "api/web/any/styles.css"):
        (_, plain, whole), (status, headers, small) = ask(path), ask(path, GZIP)
        assert status == 200 and gzip.decompress(small) == whole and len(small) < len(whole) / 2
        assert headers["Content-Encoding"] == "gzip" and "Accept-Encoding" in headers["Vary"]
        for name in ("Cache-Control", "Content-Type", "Last-Modified"):
            assert headers[name] == plain[name]
    assert ask(script, GZIP | {"If-None-Match": ask(script, GZIP)[1]["ETag"]})[0] == 304
    assert ask(script, GZIP | {"Range": "bytes=0-9"})[::2] == (206, ask(script)[2][:10])


@pytest.mark.slow
def test_a_scene_is_compressed_only_on_asking(ask):
    def scene(headers):
        _, got, body = ask("api/scene", {"Content-Type": "application/json"} | headers, "{}")
        return got["Content-Encoding"], body

    (encoding, small), plain = scene(GZIP | {"Sipso-Small": "true"}), scene(GZIP)
    assert encoding == "gzip" and plain == ("identity", gzip.decompress(small))
    assert scene({"Sipso-Small": "true"}) == plain


def test_a_hall_shares_one_compression_off_the_loop_and_one_may_leave():
    readers, go = [], threading.Event()

    def read():
        readers.append(threading.current_thread())
        go.wait(60)
        return b"a script"

    async def hall():
        first, *rest = (asyncio.create_task(compressed("hall", read)) for _ in range(300))
        await asyncio.sleep(0)
        first.cancel()
        go.set()
        answers = {*await asyncio.gather(*rest), await compressed("hall", read)}
        assert len(readers) == 1 and readers[0] is not threading.current_thread()
        return answers

    with ThreadPoolExecutor() as pool:  # Playwright may have a loop running in this thread
        (answer,) = pool.submit(asyncio.run, hall()).result()
    assert gzip.decompress(answer) == b"a script"


def test_who_accepts_gzip():
    offers = {"gzip": True, "br, gzip;q=0.5": True, "gzip;q=0": False, "br": False, "": False}
    assert {text: accepts_gzip(Headers({"accept-encoding": text})) for text in offers} == offers
