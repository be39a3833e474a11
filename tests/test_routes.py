"""What serves the player: its limits, its queue, and whose upload it gives."""

import asyncio
import json
import threading
import time
from concurrent.futures import ThreadPoolExecutor, wait
from http.client import HTTPConnection

import pytest
from starlette.requests import Request

from sipso.dashboard.server import parts, queue, routes
from sipso.views.player import staging
from tests.harness import serving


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
    assert post("scene", b"", **{"Content-Length": str(routes.MAX_QUESTION + 1)})[0] == 400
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
        messages = asyncio.Queue()
        messages.put_nowait({"type": "http.request", "body": json.dumps(question).encode()})
        request = Request({"type": "http", "headers": [], "query_string": b""}, messages.get)
        return part, await routes._answer(part, request)

    async def first():
        asked = [asyncio.ensure_future(ask(*question)) for question in questions]
        return await next(asyncio.as_completed(asked, timeout=300))

    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, first()).result()


@pytest.mark.parametrize("part", ["scene", "valley"])
def test_the_same_words_get_a_new_answer_once_they_mean_another_run(monkeypatch, part):
    question = part, {"iterations": "9", "lanes": "sipso,gpso"}
    before, race_runs = answered(question), staging.race_runs
    assert answered(question) == before
    monkeypatch.setattr(staging, "race_runs", lambda s, lanes: race_runs(s.changed(seed=7), lanes))
    assert answered(question) != before


def test_a_score_arrives_though_pictures_never_pause_and_medians_never_end(monkeypatch):
    def endless(_, pulse):
        while True:
            pulse()
            time.sleep(0.01)

    monkeypatch.setattr(parts, "_behind", endless)
    ask = {"network": "5:0-1.1-2", "iterations": "9"}
    with queue.urgent():
        part, answer = answered(("medians", ask), ("score", ask | {"before": "5:0-1"}))
    assert part == "score" and header(answer)["now"]["successes"] == 0


def test_a_score_waits_for_a_picture(monkeypatch):
    monkeypatch.setattr(parts, "_SCORE_PATIENCE", 600)
    ask = {"network": "6:0-1.1-2.2-3", "iterations": "9"}
    answered(("score", ask | {"before": "6:0-2"}))  # so that nothing else is left to wait for
    with ThreadPoolExecutor(1) as pool:
        with queue.urgent():
            scored = pool.submit(answered, ("score", ask | {"before": "6:0-1"}))
            assert not wait([scored], timeout=1).done
        assert header(scored.result()[1])["seeds"] == 20


def test_a_picture_waits_for_no_score(monkeypatch):
    def endless(settings, before, pulse):
        while True:
            pulse()
            time.sleep(0.01)

    monkeypatch.setattr(parts, "score", endless)
    ask = {"network": "7:0-1.1-2", "iterations": "9"}
    scores = [("score", ask | {"before": f"7:0-{node}"}) for node in range(1, 7)]
    assert answered(*scores, ("scene", ask))[0] == "scene"


def test_a_queue_shares_equal_jobs_is_bounded_and_stops_what_nobody_wants():
    line, made = queue.Queue("test", threads=1, room=2), []
    go, started, stopped = (threading.Event() for _ in range(3))

    def endless(pulse):
        started.set()
        try:
            while not go.wait(0.01):
                pulse()
        except InterruptedError:
            stopped.set()
            raise

    def quick(_):
        made.append(1)
        return b"done"

    async def visitors():
        slow = [asyncio.ensure_future(line.answer("slow", endless)) for _ in range(2)]
        alike = asyncio.gather(*(line.answer("quick", quick) for _ in range(30)))
        await asyncio.to_thread(started.wait)
        with pytest.raises(queue.QueueFull):
            await line.answer("a third", quick)
        slow[0].cancel()
        assert not await asyncio.to_thread(stopped.wait, 0.2)
        slow[1].cancel()
        return await asyncio.wait_for(alike, 60)

    try:
        with ThreadPoolExecutor(1) as pool:  # the browser tests leave a loop running in this thread
            assert pool.submit(asyncio.run, visitors()).result() == [b"done"] * 30
    finally:
        go.set()
    assert stopped.is_set() and made == [1] and not line


def test_urgent_jobs_take_turns(monkeypatch):
    monkeypatch.setattr(queue, "_LONGEST_TURN", 60)
    steps = []

    def job(name):
        with queue.urgent():
            steps.append(name)
            time.sleep(0.002)
            steps.append(name)

    with ThreadPoolExecutor(6) as pool:
        list(pool.map(job, range(30)))
    assert steps[::2] == steps[1::2] and len(steps) == 60 and queue.give_way(0)


def test_an_urgent_job_that_is_passed_over_before_it_wakes_is_still_done(monkeypatch):
    asleep, woken = threading.Event(), threading.Event()

    class Stalling(threading.Condition):
        """The first thread to wait sleeps on, as on a busy machine."""

        def wait(self, timeout=None):
            if asleep.is_set():
                return super().wait(timeout)
            asleep.set()
            self.release()
            woken.wait()
            return self.acquire()

    def job():
        with queue.urgent():
            return "done"

    monkeypatch.setattr(queue, "_moved", Stalling())
    monkeypatch.setattr(queue, "_LONGEST_TURN", 0.01)
    with ThreadPoolExecutor(1) as pool, queue.urgent():
        late = pool.submit(job)
        asleep.wait()
        job()  # passes over both
        woken.set()
        assert late.result() == "done"
    assert queue.give_way(0)
