"""Whose work runs next. The jobs take made-up time, so no test depends on a machine's speed."""

import threading
from collections import Counter
from concurrent.futures import wait
from contextlib import ExitStack
from types import SimpleNamespace

import pytest

from sipso.dashboard.server import scheduler
from sipso.dashboard.server.scheduler import PICTURE, SIDE, SLOW, SPARE, Scheduler
from sipso.slices import Slicer, checkpoint


@pytest.fixture
def hall(monkeypatch):
    """One core. `run(jobs)` queues them all, lets them go, and gives who got each slice."""
    now, own, line, order = [0.0], threading.local(), Scheduler(1), []
    clock = SimpleNamespace(monotonic=lambda: now[0], thread_time=lambda: getattr(own, "spent", 0))
    monkeypatch.setattr(scheduler, "time", clock)
    # A job of a higher priority would start beside a lower one's slice, and share its clock.
    monkeypatch.setattr(line, "_has_room", lambda _: not line._running)

    def work(name, count):
        for _ in range(count):
            order.append(name)
            now[0], own.spent = now[0] + 2**-8, clock.thread_time() + 2**-8
            checkpoint()

    def run(*jobs):
        with line.job(PICTURE, "the test"):
            made = []
            for name, priority, visitor, count in jobs:
                made.append(line.start(lambda n=name, c=count: work(n, c), priority, visitor))
                while sum(map(len, line._waiting.values())) < len(made):
                    wait(made, timeout=0.001)
        for one in made:
            one.result(60)
        return order

    return run


def test_the_priorities_share_the_time_by_their_weights(hall):
    pictures = [("picture", PICTURE, at, 5) for at in range(100)]
    order = hall(("study", SPARE, "a", 200), ("score", SIDE, "b", 200), *pictures)
    got = Counter(order[: len(order) - order[::-1].index("picture")])
    assert 55 <= got["score"] <= 65 and 4 <= got["study"] <= 7


def test_short_jobs_are_done_whole_in_the_order_they_came(hall):
    assert hall(*((name, PICTURE, name, 3) for name in "abc")) == list("aaabbbccc")


def test_visitors_take_turns_however_many_jobs_one_has(hall):
    greedy = [("greedy", SPARE, "greedy", 100)] * 8
    order = hall(*greedy, ("modest", SPARE, "modest", 100))
    assert Counter(order[:220])["modest"] == 100


def test_a_picture_that_turns_out_slow_gives_way_to_the_others(hall):
    order = hall(("slow", PICTURE, "a", 400), *(("quick", PICTURE, k, 100) for k in range(3)))
    assert set(order[-250:]) == {"slow"}


def test_only_so_many_jobs_are_begun_at_once(hall):
    order = hall(*((at, SLOW, at, 60) for at in range(20)))
    first_end = min(len(order) - order[::-1].index(at) for at in range(20))
    assert len(set(order[:first_end])) == scheduler._MOST_BEGUN


def test_a_job_that_is_expected_to_be_slow_is_not_a_picture():
    line = Scheduler(1)
    with line.job(PICTURE, "a"):
        line.expect(PICTURE, 0.01)
        assert line.busy
        line.expect(PICTURE, 20)
        assert not line.busy
        assert line.start(lambda: "done", PICTURE, "b").result(60) == "done"


def test_a_stuck_job_holds_up_others_only_for_a_while():
    line = Scheduler(1)
    with line.job(PICTURE, "compiling"):
        assert line.start(lambda: "done", PICTURE, "b").result(60) == "done"


def test_a_shared_job_is_done_once_and_stops_when_nobody_wants_it():
    line, begun = Scheduler(1), []

    def endless():
        begun.append(1)
        while True:
            checkpoint(1)

    with ExitStack() as first, ExitStack() as second:
        result = first.enter_context(line.shared("key", endless, SPARE, "a"))
        assert second.enter_context(line.shared("key", endless, SPARE, "b")) is result
        first.close()
        assert not wait([result], timeout=0.1).done
    assert isinstance(result.exception(60), InterruptedError)
    assert begun == [1] and not line.shared_jobs and not line._running


@pytest.mark.parametrize(("each", "most"), [(1e-6, 3000), (1e-4, 30), (1.0, 1)])
def test_slices_cover_the_work_and_fit_its_speed(monkeypatch, each, most):
    now, parts = [0.0], []
    monkeypatch.setattr("sipso.slices.time", SimpleNamespace(perf_counter=lambda: now[0]))
    for part in Slicer().split(10_000):
        parts.append(part)
        now[0] += each * len(part)
    assert [at for part in parts for at in part] == list(range(10_000))
    assert most - 1 <= max(map(len, parts)) <= most


def test_beside_a_higher_priority_a_free_core_gives_only_the_share():
    line = Scheduler(4)
    with line.job(SIDE, "a"):
        line._used[SPARE] = line._used[SIDE] + 1
        assert line._has_room(PICTURE) and not line._has_room(SPARE)
        line._used[SPARE] = line._used[SIDE]
        assert line._has_room(SPARE)
