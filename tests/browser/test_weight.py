"""What a phone with an empty cache downloads."""

import pytest

from benchmarks.weight import LESSONS, in_class, phone
from tests.browser.actions import move_kc, shows

SAVE_DATA = "Object.defineProperty(navigator, 'connection', { value: { saveData: true } })"
AS_SAFARI = "delete Navigator.prototype.connection"
# What the page has asked of the server: ahead or not, and compressed or not.
ASKED = """{
  const { fetch } = window;
  window.asked = [];
  window.fetch = (url, how) => {
    const [, part] = `${url}`.split("/api/");
    if (part?.startsWith("scene")) asked.push([part, "Sipso-Small" in how.headers]);
    return fetch(url, how);
  };
}"""


def test_a_vote_and_the_heaviest_lesson_keep_to_their_bytes(browser, server):
    (vote, _), (picture, _) = in_class(browser, server.url, LESSONS["a race"])
    assert 5_000 < vote < 300_000
    assert 1_000_000 < picture < 2_500_000


@pytest.mark.parametrize("line", ["slow", "saving"])
def test_a_slow_line_gets_small_scenes_and_none_ahead(browser, server, line):
    with phone(browser) as student:
        page = student.page
        page.add_init_script(ASKED)
        page.add_init_script(AS_SAFARI if line == "slow" else SAVE_DATA)
        if line == "slow":
            student.throttle(400_000)
        student.open_lesson(server.url, "hubs-guide&step=explain&at=0")
        page.wait_for_timeout(1000)  # the neighbours' turn is after 150 ms
        move_kc(page)
        shows(page, "kc = 6")
        assert page.evaluate("asked") == [["scene", True]] * 2
