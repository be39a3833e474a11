"""Files for students who cannot reach a server."""

import pytest

import sipso
from sipso.lessons.reader import lesson_files
from sipso.views.player import export, scripts
from tests.browser.actions import (
    best_shown,
    button,
    downloaded,
    expect,
    iteration,
    kc_slider,
    playhead,
    shows,
)
from tests.harness import ROOT

TEACHERS = ROOT / "tests" / "data" / "release-1796472" / "lessons"


def test_every_kc_slides_offline(warm, visit, tmp_path):
    path = downloaded(warm("/?seed=3&at=0"), "Download every kc", tmp_path)
    assert path.stat().st_size < 12_000_000
    page = visit(path.as_uri(), offline=True, reduced_motion="reduce")
    shows(page, "kc = 5 on f1")
    expect(page.locator(".threshold circle")).to_have_count(14)
    playhead(page).fill("333")
    for kc in (6, 7):
        kc_slider(page).press("ArrowRight")
        shows(page, f"kc = {kc} on")
    wanted = sipso.Swarm("f1", kc=7, seed=3).step(333).best_value
    assert iteration(page) == 333 and best_shown(page) == pytest.approx(wanted, 1e-5)


def test_a_long_slider_stops_where_a_role_changes(visit, command, tmp_path):
    words = "export --every-kc --network star --particles 200 --iterations 20 --out"
    command(*words.split(), tmp_path / "star.html")
    page = visit((tmp_path / "star.html").as_uri(), offline=True)
    shows(page, "kc = 5 on")
    for key, kc in (("ArrowRight", 199), ("ArrowLeft", 5), ("ArrowLeft", 1), ("ArrowLeft", 0)):
        kc_slider(page).press(key)
        shows(page, f"kc = {kc} on")
        expect(kc_slider(page)).to_have_value(str(kc))


def test_the_lessons_play_from_a_folder(visit, command, tmp_path, monkeypatch):
    monkeypatch.setattr(export, "shares_medians", lambda _: False)  # thousands of runs, for 1 kB
    command("export", "--lessons", TEACHERS, "--out", tmp_path)
    assert max(path.stat().st_size for path in tmp_path.iterdir()) < 12_000_000
    page = visit((tmp_path / "index.html").as_uri(), offline=True)
    expect(page.get_by_role("link")).to_have_count(len(lesson_files(TEACHERS)))
    page.get_by_role("link").first.click()
    for slug in lesson_files(TEACHERS):
        expect(page).to_have_url((tmp_path / f"{slug}.html").as_uri())
        shows(page, "seed")
        assert iteration(page) == 0
        expect(page.get_by_role("heading", name="Explain")).to_be_hidden()
        page.locator("#predict button").first.click()
        expect(playhead(page)).not_to_have_value("0")
        button(page, "Step back").click()  # it pauses
        if slug == "how-a-particle-moves":
            expect(page.locator(".inspector tfoot")).to_be_visible()
        elif slug == "who-talks-to-whom":
            page.get_by_label("Network", exact=False).first.select_option(label="Ring")
            page.get_by_label("Function").select_option(label="f8 Ackley")
            shows(page, "SFPSO on f8 Ackley")
        elif slug == "finding-kc":
            kc_slider(page).press("ArrowLeft")
            shows(page, "SIPSO, kc = 4 |")
        button(page, "Explain").click()
        expect(page.get_by_role("heading", name="Try")).to_be_visible()
        onward = page.get_by_role("link", name="Next lesson")
        if slug == list(lesson_files(TEACHERS))[-1]:
            expect(onward).to_have_count(0)
        else:
            onward.click()


def test_a_bundle_may_rename_what_it_imports(browser, monkeypatch):
    main = (
        'import { a as b, c } from "./lib.js";\nexport default function play() { return b + c; }\n'
    )
    files = {"renaming.js": main, "lib.js": "export const a = 1;\nexport const c = 10;\n"}
    monkeypatch.setattr(scripts, "web_files", lambda: files)
    with browser.new_page() as page:
        assert page.evaluate(f"() => {{ {scripts.bundle('renaming.js')} return play(); }}") == 11
