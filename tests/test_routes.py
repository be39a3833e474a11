"""What serves the player: its limits, who waits, and whose upload it gives."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor, wait
from http.client import HTTPConnection

import pytest
from starlette.requests import Request

from sipso.dashboard.server import parts, routes
from sipso.runs.algorithms import RULES_VARIABLE, rule_files
from tests.harness import serving
from tests.rules.test_files import GOOD, IDLE, written


@pytest.fixture(scope="module")
def post():
    def ask(part, question, **headers):
        connection = HTTPConnection("127.0.0.1", server.port, timeout=300)
        body = question if isinstance(question, bytes) else json.dumps(question)
        connection.request(
            "POST", f"/api/{part}", body, {"Content-Type": "application/json"} | headers
        )
        with connection.getresponse() as response:
            return response.status, response.read()

    with serving() as server:
        yield ask
        assert "Traceback" not in server.log()


def header(data):
    return json.loads(data[4 : 4 + int.from_bytes(data[:4], "little")])


@pytest.mark.parametrize(
    ("part", "question", "cause"),
    [
        ("scene", {"particles": "501"}, "between 2 and 500"),
        ("valley", {"iterations": "50001"}, "between 1 and 50,000"),
        ("seeds", {"particles": "500", "iterations": "50000"}, "particles × iterations"),
        ("scene", {"network": "501:0-1"}, "between 2 and 500"),
        ("scene", {"network": "file"}, "upload it again"),
        ("scene", {"network": "3:0-1", "names": ["a"]}, "each of the 3 nodes"),
        ("scene", {"network": "3:0-1", "names": [1, 2, 3]}, "each of the 3 nodes"),
        ("scene", {"bounds": [[0, 1]]}, "as text"),
        ("scene", {"lanes": "gpso,gpso,gpso,gpso"}, "two or three"),
        ("scene", {"view": "1,31"}, "from 1 to 30"),
        ("scene", {"sead": "2"}, "'seed'"),
        ("inspection", {"particle": 50}, "between 0 and 49"),
        ("inspection", {}, "whole number"),
        ("scene", b"[" * 100_000, "JSON object"),
        ("scene", b"\xff", "JSON object"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_bad_question_is_refused_with_its_cause(post, part, question, cause):
    status, answer = post(part, question)
    assert status == 400 and cause in answer.decode()


def test_other_requests_are_refused_unread(post):
    assert post("scene", b"", **{"Content-Length": str(routes.MAX_REQUEST + 1)})[0] == 400
    assert post("scene", {}, **{"Content-Type": "text/plain"})[0] == 415
    assert post("everything", {})[0] == 404


def test_nobody_gets_anothers_upload(post):
    star = {"network": "5:0-1.0-2.0-3.0-4", "iterations": "3"}
    for names in (list("abcde"), [], list("vwxyz")):
        status, answer = post("scene", star | {"names": names})
        assert status == 200 and header(answer)["lanes"][0]["names"] == names


def answered(*questions):
    """By the routes in this process. Gives the first answer to come, and its part."""

    async def ask(part, question):
        request = Request({"type": "http", "headers": [], "query_string": b""}, asyncio.Queue().get)
        return part, await routes._answer(part, json.dumps(question).encode(), request)

    async def first():
        asked = [asyncio.ensure_future(ask(*question)) for question in questions]
        return await next(asyncio.as_completed(asked, timeout=300))

    with ThreadPoolExecutor(1) as pool:  # the browser tests leave a loop running in this thread
        return pool.submit(asyncio.run, first()).result()


@pytest.mark.parametrize("part", ["scene", "seeds"])
def test_the_same_words_get_a_new_answer_once_they_mean_another_run(monkeypatch, tmp_path, part):
    monkeypatch.setenv(RULES_VARIABLE, str(written(tmp_path, mine=GOOD)))
    question = part, {"iterations": "9", "algorithm": "pull"}
    before = answered(question)
    assert answered(question) == before
    written(tmp_path, mine=IDLE)
    rule_files(afresh=True)
    assert answered(question) != before


def test_a_request_is_read_off_the_event_loop(monkeypatch):
    def read(part, body):
        with pytest.raises(RuntimeError, match="no running event loop"):
            asyncio.get_running_loop()
        return parts.read_request(part, body)

    monkeypatch.setattr(routes, "read_request", read)
    assert header(answered(("edges", {"seed": "424242"}))[1])["text"]


DEAR = {"formula": "sum(x^2 - 10*cos(2*pi*x) + 10)", "dimensions": "300", "iterations": "5000"}


@pytest.mark.parametrize("part", ["scene", "valley", "score"])
def test_a_few_dear_requests_keep_nobody_waiting(part):
    dear = [(one, DEAR | {"seed": str(k)}) for k in range(6) for one in ("scene", "valley")]
    cheap = {"network": "7:0-1.1-2", "iterations": "9", "before": "7:0-2"}
    name, answer = answered(*dear, (part, cheap))
    assert name == part and b"300 dimensions" not in answer and len(answer) < 1_000_000


def test_a_dear_scene_tells_its_progress(post):
    assert post("progress", DEAR) == (200, b"null")
    with ThreadPoolExecutor(1) as pool:
        scene, shares = pool.submit(post, "scene", short := DEAR | {"iterations": "600"}), []
        while not wait([scene], timeout=0.02).done:
            shares.append(json.loads(post("progress", short)[1]))
    shares = [share for share in shares if share]
    assert scene.result()[0] == 200 and shares == sorted(shares) and shares[0] < shares[-1] < 1


def test_a_full_server_keeps_its_last_room_for_pictures(monkeypatch):
    monkeypatch.setattr(routes, "_ROOM", 0)
    question = {"iterations": "4", "seed": "31415"}
    assert header(answered(("scene", question))[1])["lanes"]
    with pytest.raises(routes.Busy):
        answered(("valley", question))
    monkeypatch.setattr(routes, "_ROOM_FOR_PICTURES", 0)
    with pytest.raises(routes.Busy):
        answered(("scene", question | {"kc": "3"}))
