"""Behind a proxy that misbehaves or adds a path, and framed in a course page."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.browser.actions import expect, kc_slider, move_kc, press, shows
from tests.harness import ROOT, SIPSO, serving, settle, streamlit_run

SHORT = "/?iterations=20&at=5"
PAGE = {"content_type": "text/html", "body": "<html><h1>Gatekeeper</h1></html>"}
OBSTACLES = {
    "404": (PAGE | {"status": 404}, "answers 404. Check that the proxy"),
    "403": (PAGE | {"status": 403}, "answers 403. Check that the proxy"),
    "500": (PAGE | {"status": 500}, "answers 500. Check that SIPSO Lab is running"),
    "sign-in": (PAGE, "answers with another page, perhaps to sign in"),
    "redirect": ({"status": 302, "headers": {"location": "/"}}, "answers with another page"),
}


def answering(answer):
    return lambda route: route.fulfill(**answer)


def test_a_failed_scene_is_explained_and_tried_again(visit, server):
    page = visit(SHORT, cut=True)
    note, player = page.locator(".waiting"), page.locator(".player")
    ours = {"status": 500, "headers": {"sipso-failure": "true"}, "body": "this run failed"}
    damaged = {"content_type": "application/octet-stream", "body": "<html>"}
    cases = [(answer, f"{server.url}/api/ {said}") for answer, said in OBSTACLES.values()]
    cases += [(ours, "Not shown: this run failed."), (damaged, "arrived damaged")]
    for kc, (answer, said) in enumerate(cases, 8):
        page.route("**/api/scene*", answering(answer))
        kc_slider(page).fill(str(kc))
        expect(note).to_contain_text(said)
        expect(note).to_contain_text("The picture still shows kc = 5.")
        expect(note).not_to_contain_text("Gatekeeper")
        expect(player).to_have_class(re.compile("outdated"))
    page.unroute_all()
    shows(page, "kc = 14")
    expect(note).to_be_empty()
    expect(player).not_to_have_class(re.compile("outdated"))


@pytest.mark.parametrize(
    ("blocked", "answer", "said"),
    [
        ("**/api/**", *OBSTACLES["404"]),
        ("**/api/**", *OBSTACLES["sign-in"]),
        ("**/styles.css", OBSTACLES["403"][0], "did not arrive whole"),
        ("**/common/paint.js", OBSTACLES["500"][0], "did not arrive whole"),
    ],
    ids=["404", "sign-in", "styles", "one-script"],
)
def test_scripts_that_cannot_be_reached_are_named_and_tried_again(visit, blocked, answer, said):
    page = visit(SHORT, cut=True, routes={blocked: answering(answer)}, wait=False)
    expect(note := page.get_by_text("The player cannot be loaded.")).to_contain_text(said)
    expect(page.get_by_text("BidiComponent")).to_have_count(0)
    page.unroute_all()
    move_kc(page)
    shows(page, "kc = 6")
    expect(note).to_have_count(0)


def test_framed_in_a_course_page(visit, server):
    course = (
        "<script>heard = []; onmessage = ({data}) => heard.push(data.queryParams)</script>"
        f'<iframe src="{SHORT}&embed=true&embed_options=dark_theme" width=1300 height=740></iframe>'
    )
    routes = {"**/course/week-3": answering(PAGE | {"body": course})}
    page = visit("/course/week-3", routes=routes, wait=False)
    frame = page.frames[1]
    settle(frame)
    move_kc(frame)
    page.wait_for_function("heard.some((query) => query?.includes('kc=6'))")
    kept = {"kc": "6", "embed": "true", "embed_options": "dark_theme"}.items()
    assert dict(parse_qsl(urlsplit(frame.url).query)).items() >= kept
    press(frame, "Share")
    link = frame.locator("[role=dialog] code").first.inner_text()
    assert link.startswith(f"{server.url}/?") and "kc=6" in link and "embed" not in link


@pytest.mark.parametrize("command", [SIPSO, streamlit_run(ROOT / "app.py")], ids=["sipso", "run"])
def test_a_base_path_is_honoured(visit, command):
    with serving(command, STREAMLIT_SERVER_BASE_URL_PATH="ai/lessons") as running:
        base = f"{running.url}/ai/lessons"
        page = visit(f"{base}/race?at=5")
        move_kc(page)
        page.get_by_role("link", name="Playground").click()
        shows(page, "SIPSO, kc = 6 on")
        page.reload()
        shows(page, "SIPSO, kc = 6 on")
        press(page, "Share")
        expect(page.locator("[role=dialog] code").first).to_contain_text(f"{base}/?")
        page.close()
        assert base in running.log()


def test_a_slow_run_says_how_far_it_has_come(visit):
    words = "formula=sum(x^2-10*cos(2*pi*x))&dimensions=300&iterations=5000&seed=77"
    page = visit(f"/?{words}", wait=False)
    expect(page.locator(".waiting")).to_have_text(re.compile(r"… \d+%"), timeout=120_000)
