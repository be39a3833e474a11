"""Installed, behind a proxy that misbehaves or adds a path, and framed in a course page."""

import os
import re
import shutil
import subprocess
import sys
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests.browser.actions import STILL, button, expect, follow, kc_slider, move_kc, press, shows
from tests.browser.test_game import play_rounds
from tests.harness import ROOT, serving, settle, streamlit_run

BASE = "ai/lessons"
SHORT = "/?iterations=20&at=5"
PAGE = {"content_type": "text/html", "body": "<html><h1>Gatekeeper</h1></html>"}
CUT_SHORT = {"content_type": "text/javascript", "body": "const modules = {"}
OBSTACLES = {
    "404": (PAGE | {"status": 404}, "answers 404. Check that the proxy"),
    "403": (PAGE | {"status": 403}, "answers 403. Check that the proxy"),
    "500": (PAGE | {"status": 500}, "answers 500. Check that SIPSO Lab is running"),
    "sign-in": (PAGE, "answers with another page, perhaps to sign in"),
    "redirect": ({"status": 302, "headers": {"location": "/"}}, "answers with another page"),
}


def answering(answer):
    return lambda route: route.fulfill(**answer)


def test_a_failed_scene_is_explained_and_tried_again(bare, server):
    page = bare(SHORT, cut=True)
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
    ("host", "blocked", "answer", "said"),
    [
        ("visit", "**/api/**", *OBSTACLES["404"]),
        ("bare", "**/api/**", *OBSTACLES["sign-in"]),
        ("bare", "**/styles.css", OBSTACLES["403"][0], "did not arrive whole"),
        ("bare", "**/hosts/page.js", CUT_SHORT, "did not arrive whole"),
    ],
    ids=["404", "sign-in", "styles", "one-script"],
)
def test_scripts_that_cannot_be_reached_are_named_and_tried_again(
    request, host, blocked, answer, said
):
    visit = request.getfixturevalue(host)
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


def keeps_its_base_path(page, running):
    """From a race at kc = 5."""
    move_kc(page)
    page.get_by_role("link", name="Playground").click()
    shows(page, "SIPSO, kc = 6 on")
    page.reload()
    shows(page, "SIPSO, kc = 6 on")
    press(page, "Share")
    expect(page.locator("[role=dialog] code").first).to_contain_text(f"{running.url}/{BASE}/?")
    page.close()
    assert f"{running.url}/{BASE}" in running.log()


def test_streamlit_run_honours_a_base_path(visit):
    with serving(streamlit_run(ROOT / "app.py"), STREAMLIT_SERVER_BASE_URL_PATH=BASE) as running:
        keeps_its_base_path(visit(f"{running.url}/{BASE}/race?at=5", **STILL), running)


@pytest.fixture
def site(tmp_path):
    """An unpacked wheel, with the kernels that this checkout has compiled from the same code."""
    pytest.importorskip("hatchling", reason="it builds the wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)
    shutil.unpack_archive(next(tmp_path.glob("*.whl")), site := tmp_path / "site", "zip")
    for source in site.glob("sipso/**/*.py"):
        ours = ROOT / source.relative_to(site)
        if kernels := list(ours.parent.glob(f"__pycache__/{source.stem}.*.nb[ic]")):
            os.utime(source, ns=(ours.stat().st_mtime_ns,) * 2)  # or Numba finds them outdated
            (cache := source.with_name("__pycache__")).mkdir(exist_ok=True)
            for kernel in kernels:
                shutil.copy(kernel, cache)
    return site


def test_an_installed_wheel_serves_every_page_on_a_cold_deep_link_under_a_base_path(visit, site):
    variables = {"STREAMLIT_SERVER_BASE_URL_PATH": BASE, "PYTHONDONTWRITEBYTECODE": ""}
    with serving(cwd=site, PYTHONPYCACHEPREFIX="", **variables) as installed:
        page = visit(f"{installed.url}/{BASE}/race?function=f5&iterations=50&at=9", **STILL)
        shows(page, "SFIPSO | SIPSO, kc = 5 | SFPSO on f5 Rastrigin")
        expect(button(page, "Play")).to_have_css("background-color", "rgb(0, 114, 178)")
        move_kc(page, "ArrowLeft")
        for name, sign in (
            ("The Paper", "holds in part"), ("Lessons", "Predict"), ("Compare", "Criteria"),
            ("Explore kc", "Solution quality"), ("Playground", "Network"),
        ):  # fmt: skip
            page.get_by_role("link", name=name, exact=True).click()
            expect(page.get_by_text(sign).first).to_be_visible(timeout=120_000)
        shows(page, "SIPSO, kc = 4 on f5 Rastrigin")
        keeps_its_base_path(follow(page, f"/{BASE}/race?at=5"), installed)
        page = visit(f"{installed.url}/{BASE}/paper", **STILL)
        page.get_by_role("link", name="Game", exact=True).click()
        play_rounds(page, range(1, 13))
        button(page, "Uncover the map").click()
        expect(page.locator(".debrief")).to_be_visible()
        page.get_by_role("link", name="SIPSO Lab").click()
        expect(page.locator(".player")).to_be_visible()
        page.close()
    assert list(site.glob("sipso/dashboard/**/*.pyc")), "the wheel's own code must have run"


def test_a_slow_run_says_how_far_it_has_come(bare):
    words = "formula=sum(x^2-10*cos(2*pi*x))&dimensions=300&iterations=5000&seed=77"
    page = bare(f"/?{words}", wait=False)
    expect(page.locator(".waiting")).to_have_text(re.compile(r"… \d+%"), timeout=120_000)
