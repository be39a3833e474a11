import json
import time

from sipso.dashboard.server import caches, parts
from sipso.dashboard.server.scheduler import PICTURE, SCHEDULER
from sipso.dashboard.server.worker import Worker
from sipso.views.player.spec import SceneSpec


def test_a_crowds_scenes_come_from_the_worker_until_it_ends(monkeypatch):
    worker, made_here, packed = Worker(), [], caches.packed_scene
    monkeypatch.setattr(parts, "WORKER", worker)
    monkeypatch.setattr(SCHEDULER, "capacity", 2)
    monkeypatch.setattr(SCHEDULER, "_recent", {})
    monkeypatch.setattr(caches, "packed_scene", lambda spec: made_here.append(spec) or packed(spec))

    def source(**params):
        made_here.clear()
        with SCHEDULER.job(PICTURE, "a visitor"):
            answer = parts.read_request("scene", json.dumps(params).encode())()
        assert answer == packed(SceneSpec.read(params)).packed
        return "here" if made_here else "worker"

    short = {"iterations": "40", "lanes": "sipso,gpso"}
    assert source(**short) == "here" and not worker._started.locked()
    for visitor in range(40):
        SCHEDULER.start(int, PICTURE, visitor).result()
    source(**short)
    while not worker.ready:
        assert not worker._process or worker._process.poll() is None
        time.sleep(0.05)
    assert source(**short) == "worker"
    assert source(iterations="40", network="3:0-1.1-2", names=["é", "b", "c"]) == "worker"
    assert not worker.takes(SceneSpec.read({"iterations": "50000"}))
    worker._process.stdin.close()  # as when the server is killed
    assert worker._process.wait(60) == 0
    assert source(**short) == "here" and not worker.ready
