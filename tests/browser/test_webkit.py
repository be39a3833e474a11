"""The player and a class in WebKit, the engine of Safari and of every browser on an iPhone."""

import json
import os
import shlex
import shutil
import subprocess
from urllib.request import Request, urlopen

import pytest

from sipso.classroom.names import KEY_LENGTH, random_text
from tests import harness

MISSING = "NO WEBKIT TESTS: install requirements-dev.txt, and Debian's webkit2gtk-driver and xvfb"
webdriver = pytest.importorskip("selenium.webdriver", reason=MISSING)
Wait = pytest.importorskip("selenium.webdriver.support.wait").WebDriverWait
pytestmark = pytest.mark.filterwarnings("ignore:setting remote_server_addr")  # Selenium's own

# Selenium's own search does not enter shadow roots.
FIND = """
const within = (root) => [...root.querySelectorAll("*")].flatMap(
  (node) => [node, ...(node.shadowRoot ? within(node.shadowRoot) : [])]);
return within(document).find((node) => node.matches(arguments[0])) ?? null;
"""
PIXELS = "return [...arguments[0].querySelectorAll('canvas')].map((c) => c.toDataURL()).join()"


@pytest.fixture(scope="module")
def display():
    if not (shutil.which("WebKitWebDriver") and shutil.which("Xvfb")):
        pytest.skip(MISSING)
    command = shlex.split("Xvfb -displayfd 1 -nolisten tcp -screen 0 1400x1000x24")
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as screen:
        yield f":{screen.stdout.readline().strip()}"
        screen.terminate()


@pytest.fixture(scope="module")
def webkit(display):
    port = harness.unused_port()
    service = webdriver.WebKitGTKService(
        shutil.which("WebKitWebDriver"),
        port=port,
        service_args=["--host=127.0.0.1"],
        env=os.environ | {"DISPLAY": display, "GDK_BACKEND": "x11"},
    )
    with webdriver.WebKitGTK(options=webdriver.WebKitGTKOptions(), service=service) as browser:
        browser.set_window_rect(0, 0, 1366, 900)
        yield browser


def until(browser, condition):
    return Wait(browser, 120, 0.1).until(lambda _: condition())


def find(browser, selector):
    return until(browser, lambda: browser.execute_script(FIND, selector))


def named(browser, name):
    return find(browser, f':is(button, input, [role=slider])[aria-label="{name}"]')


def iteration(browser):
    return int(named(browser, "Iteration").get_property("value"))


def pixels(browser):
    browser.execute_async_script("requestAnimationFrame(() => requestAnimationFrame(arguments[0]))")
    return browser.execute_script(PIXELS, find(browser, ".lane"))


def plays_pauses_and_steps(browser):
    start, picture = iteration(browser), pixels(browser)
    until(browser, lambda: iteration(browser) > start + 5 and pixels(browser) != picture)
    named(browser, "Pause").click()
    named(browser, "Play")
    picture, paused = pixels(browser), iteration(browser)
    named(browser, "Step forward").click()
    assert pixels(browser) != picture and iteration(browser) == paused + 1
    named(browser, "Step back").click()
    until(browser, lambda: iteration(browser) == paused)


def test_the_playground_plays_and_follows_kc(webkit, server):
    webkit.get(server.url)
    find(webkit, '.player[data-run*="SIPSO, kc = 5"]')
    plays_pauses_and_steps(webkit)
    webkit.execute_script("arguments[0].focus()", named(webkit, "Hub threshold kc"))
    webdriver.ActionChains(webkit).send_keys(webdriver.Keys.ARROW_RIGHT).perform()
    find(webkit, '.player[data-run*="SIPSO, kc = 6"]')
    assert "Traceback" not in server.log()


def test_an_exported_race_plays(webkit, command, tmp_path):
    command("export", "--lanes", "gpso,sipso:3", "--out", tmp_path / "race.html")
    webkit.get((tmp_path / "race.html").as_uri())
    find(webkit, '.player[data-run*="SIPSO, kc = 3"]')
    plays_pauses_and_steps(webkit)


def test_an_exported_slide_plays(webkit, command, tmp_path):
    command("export", "--function", "slide", "--iterations", 600, "--out", tmp_path / "slide.html")
    webkit.get((tmp_path / "slide.html").as_uri())
    find(webkit, '.player[data-run*="The fastest slide"] .whole')
    plays_pauses_and_steps(webkit)


def test_a_student_votes_follows_and_sends_a_run(webkit, server):
    def teacher(action, **fields):
        body = json.dumps({"key": key} | fields).encode()
        json_type = {"Content-Type": "application/json"}
        return json.load(urlopen(Request(f"{server.url}/api/class/{action}", body, json_type)))

    def in_frame(selector):
        webkit.switch_to.frame(find(webkit, "iframe"))
        find(webkit, selector)
        webkit.switch_to.default_content()

    key = random_text(KEY_LENGTH)
    webkit.get(f"{server.url}/join?code={teacher('start')['code']}")
    find(webkit, "[data-seat]")
    teacher("go", lesson="hubs-guide")
    find(webkit, "button.choice").click()
    find(webkit, "button.chosen")
    teacher("step", step="watch")
    in_frame('.player[data-run$="seed 1"]')
    teacher("begin", kind="pool")
    in_frame('.player[data-run]:not([data-run$="seed 1"])')
    find(webkit, ".actions .primary").click()
    until(webkit, lambda: teacher("state")["results"]["charts"])


def test_the_game_is_played_and_uncovered(webkit, server):
    webkit.get(f"{server.url}/game?seed=7&role=hub")
    for number in range(1, 13):
        find(webkit, f"[data-round='{number}']").click()
    find(webkit, ".uncover:not([hidden])").click()
    assert "You made 12 moves" in find(webkit, ".debrief").text
