"""A class on a real server, which is killed, and the script that starts one."""

import json
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPConnection

import pytest

from sipso.classroom.limits import MAX_REQUEST
from tests.classroom.driver import address, new_key
from tests.harness import ROOT, serving

pytestmark = pytest.mark.skipif(os.name == "nt", reason="Windows has no such signals")


def post(server, action, kind="application/json", **fields):
    connection = HTTPConnection("127.0.0.1", server.port, timeout=120)
    headers = {"Content-Type": kind, "Connection": "close"}
    connection.request("POST", f"/api/class/{action}", json.dumps(fields), headers)
    return connection.getresponse()


def ask(server, action, **fields):
    with post(server, action, **fields) as answer:
        assert answer.status == 200, answer.read()
        return json.load(answer)


def refusal(server, action, **fields):
    with post(server, action, **fields) as answer:
        assert answer.headers["Sipso-Failure"]
        return answer.status, answer.read().decode()


def states(stream):
    return (json.loads(line[5:]) for line in stream if line.startswith(b"data:"))


def test_a_class_outlives_its_server(tmp_path, tiny_lessons):
    teacher, keys = new_key(), [new_key() for _ in range(20)]
    variables = {"SIPSO_DATA": str(tmp_path / "data"), "SIPSO_LESSONS": str(tiny_lessons)}
    with serving(**variables, SIPSO_TEACHER_PASSWORD="sesame") as server:
        assert refusal(server, "start", key=teacher) == (403, "the teacher's password is wrong")
        start = {"key": teacher, "password": "sesame"}
        assert refusal(server, "start", kind="text/plain", **start)[0] == 415
        _, said = refusal(server, "start", **start, more="a" * MAX_REQUEST)
        assert said == "a request must be at most 30,000 bytes"
        assert not (tmp_path / "data").exists()
        code = ask(server, "start", **start)["code"]
        invitation = ask(server, "invitation", page="http://lab.test/base/class", code=code)
        assert invitation["link"] == f"http://lab.test/base/join?code={code}"
        for page in ("http://[", "http://localhost:port/", "join"):
            assert refusal(server, "invitation", page=page, code=code)[0] == 400
        ask(server, "go", key=teacher, lesson="duel")

        def vote(key):
            ask(server, "join", key=key, code=code)
            ask(server, "vote", key=key, activity=1, choice=keys.index(key) % 2)

        with ThreadPoolExecutor(10) as pool:
            list(pool.map(vote, keys))
        ask(server, "step", key=teacher, step="watch")
        ask(server, "send", key=keys[0], activity=2, address=address("duel", inertia=0.4))
        os.kill(server.pid, signal.SIGKILL)
    with serving(**variables) as server:
        assert ask(server, "close", key=teacher, activity=1)["results"]["tallies"] == [[10, 10, 0]]
        ask(server, "close", key=teacher, activity=2)
        with post(server, "events", key=keys[0]) as own, post(server, "events", key=teacher) as led:
            entries = (state["challenges"][0]["entry"] for state in states(own))
            entry = next(one for one in entries if "place" in one)
            assert (entry["verdict"], entry["place"]) == ("solved", 1)
            assert len(next(states(led))["seats"]) == 20
            os.kill(server.pid, signal.SIGTERM)
            for _ in range(600):
                if os.waitpid(server.pid, os.WNOHANG)[0]:
                    break
                time.sleep(0.1)
            else:
                pytest.fail("its open streams keep the server alive")
        assert "Traceback" not in server.log()


def test_the_start_script_lets_its_server_end_after_ctrl_c(tmp_path):
    (tmp_path / "slow.py").write_text(
        "import time\n"
        "try:\n    print('up', flush=True)\n    time.sleep(60)\n"
        "except KeyboardInterrupt:\n    time.sleep(0.6)\n    print('saved')\n"
    )
    script = (
        "import sys; from scripts import environment; environment.PYTHON = sys.executable; "
        "sys.exit(environment.run('slow', folder=sys.argv[1]))"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script, tmp_path],
        cwd=ROOT, stdout=subprocess.PIPE, text=True, start_new_session=True,
    ) as started:  # fmt: skip
        assert started.stdout.readline() == "up\n"
        os.killpg(started.pid, signal.SIGINT)  # as a terminal does
        assert (started.stdout.read(), started.wait()) == ("saved\n", 130)
