"""A class behind nginx with a base path, configured as the manual says."""

import csv
import json
import os
import re
import shutil
import socket
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace
from urllib.error import HTTPError
from urllib.request import Request, urlopen

import pytest
import segno

from sipso.classroom.names import KEY_LENGTH, random_text
from tests.browser.actions import button, expect, shows
from tests.harness import CLASSROOM, PATIENCE, ROOT, serving, unused_port

MANUAL = (ROOT / "docs/hosting.md").read_text("utf-8")
BASE = re.search(r"STREAMLIT_SERVER_BASE_URL_PATH=(\w+)", MANUAL)[1]
LOCATION = re.search(r"(?ms)^```nginx\n(.*?)^```", MANUAL)[1]
# Around the manual's lines. All clients here have one address, so a header stands in for theirs.
CONFIG = """
daemon off; master_process off; pid pid; events {{}}
http {{
  access_log off; set_real_ip_from 127.0.0.1; real_ip_header Test-Address;
  client_body_temp_path body; proxy_temp_path proxy;
  fastcgi_temp_path fastcgi; uwsgi_temp_path uwsgi; scgi_temp_path scgi;
  server {{ listen 127.0.0.1:{usual}; {location} }}
  server {{ listen 127.0.0.1:{buffering}; {location} {buffered} }}
}}
"""
# With HTTP/1.1, nginx would pass each chunk on at once, buffers or not.
BUFFERING = "proxy_http_version 1.0; proxy_ignore_headers X-Accel-Buffering; proxy_buffer_size 16k;"


@pytest.fixture
def proxy(tmp_path):
    nginx = shutil.which("nginx", path=os.environ["PATH"] + os.pathsep + "/usr/sbin")
    if not nginx:
        pytest.skip("NO PROXY TEST: install nginx")
    with serving(STREAMLIT_SERVER_BASE_URL_PATH=BASE) as server:
        ports = {"usual": unused_port(), "buffering": unused_port()}
        location = LOCATION.replace(":8501", f":{server.port}")
        buffered = location.replace("/ {", "/api/class/events {", 1)
        buffered = buffered.replace("proxy_http_version 1.1;", f"{BUFFERING} proxy_buffers 8 16k;")
        config = tmp_path / "nginx.conf"
        config.write_text(CONFIG.format(location=location, buffered=buffered, **ports))
        with subprocess.Popen([nginx, "-p", tmp_path, "-c", config, "-e", "stderr"]) as process:
            try:
                while process.poll() is None:
                    with suppress(OSError), socket.create_connection(("127.0.0.1", ports["usual"])):
                        break
                    time.sleep(0.05)
                assert process.poll() is None
                yield SimpleNamespace(**ports)
            finally:
                process.kill()
        assert "Traceback" not in server.log()


def root(port):
    return f"http://{CLASSROOM}:{port}/{BASE}/"


def start_and_vote(teacher, student, port):
    """Returns how often each has polled for the state meanwhile."""
    polls = {teacher: 0, student: 0}

    def count(request):
        polls[request.frame.page] += request.url.endswith("/api/class/state")

    teacher.goto(f"{root(port)}class")
    button(teacher, "Start a class").click()
    link = f"{root(port)}join?code={teacher.locator('[data-class-code]').inner_text()}"
    expect(teacher.locator(".address")).to_have_text(f"{CLASSROOM}:{port}/{BASE}/join")
    picture = segno.make(link, error="l", micro=False).svg_data_uri(light="#fff", border=3)
    expect(teacher.get_by_alt_text("QR code")).to_have_attribute("src", picture)
    student.goto(link)
    expect(teacher.locator("[data-seats]")).to_have_text("1")
    button(teacher, "Choose a lesson").click()
    teacher.get_by_role("button", name="How a particle moves").click()
    student.locator("button.choice").first.click()
    expect(student.locator(".result")).to_contain_text("Your vote A is saved.")
    for page in polls:
        page.on("request", count)
    button(teacher, "Reveal votes").click()
    expect(student.locator(".result")).not_to_contain_text("You can still change it.")
    student.wait_for_timeout(2200)  # the longest pause between two polls is shorter
    return list(polls.values())


def follow_and_send(teacher, student, port):
    button(teacher, "Pool runs").click()
    expect(student.locator(".result")).to_contain_text("Your seed is")
    seed = re.search(r"\d+", student.locator(".result").inner_text())[0]
    player = student.frame_locator("iframe").locator(".player")
    expect(player).to_have_attribute("data-run", re.compile(f"seed {seed}$"), timeout=PATIENCE)
    button(student, "Send my run").click()
    expect(student.locator(".result")).to_contain_text("1 run sent")
    expect(teacher.locator(".dot")).to_have_count(1)

    with teacher.expect_popup() as controls:
        button(teacher, "Teacher's controls").click()
        teacher.get_by_role("link", name="new window").click()
    with controls.value.expect_download() as download:
        button(controls.value, "Marks as CSV").click()
    (row,) = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    controls.value.close()
    (link,) = (cell for heading, cell in row.items() if heading.endswith("links"))
    assert link.startswith(root(port))
    student.goto(link)
    shows(student, f"seed {seed}")


def guess_codes(port):
    """One who guesses is stopped, and those at other addresses are not."""

    def guess(address):
        fields = {"key": random_text(KEY_LENGTH, ()), "code": "AAAAAA"}
        url = f"http://127.0.0.1:{port}/{BASE}/api/class/join"
        headers = {"Test-Address": address, "X-Forwarded-For": "192.0.2.9"}  # not to be believed
        headers["Content-Type"] = "application/json"
        with pytest.raises(HTTPError) as refused:
            urlopen(Request(url, json.dumps(fields).encode(), headers))
        return refused.value.code

    with ThreadPoolExecutor(50) as pool:
        assert 429 in set(pool.map(guess, ["192.0.2.7"] * 300))
        assert set(pool.map(guess, ["192.0.2.8"] * 100)) == {404}


def test_a_class_behind_nginx(browser, proxy):
    still = {"reduced_motion": "reduce"}
    with browser.new_context(**still) as desk, browser.new_context(**still) as phone:
        teacher, student = desk.new_page(), phone.new_page()
        assert all(start_and_vote(teacher, student, proxy.buffering))
        assert not any(start_and_vote(teacher, student, proxy.usual))
        follow_and_send(teacher, student, proxy.usual)
        guess_codes(proxy.usual)
