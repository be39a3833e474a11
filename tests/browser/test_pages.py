import re

import pytest

from sipso.dashboard.layout.pages import PAGES
from sipso.lessons.reader import lesson_files
from tests.browser.actions import (
    STILL,
    best_shown,
    button,
    choose,
    downloaded,
    expect,
    follow,
    iteration,
    move_kc,
    pixels,
    playhead,
    point_at_a_hub,
    press,
    shows,
    words,
)
from tests.harness import settle
from tests.studies.test_store import STORED

PATHS = ["/", "/race", "/explore?runs=3", "/compare?runs=3", "/paper", "/lessons"]
PHONE = {"viewport": {"width": 390, "height": 800}, "has_touch": True, "is_mobile": True}


def test_every_page_fits_a_phone_in_the_dark(visit):
    page = visit(PATHS[0], spare=True, color_scheme="dark", **STILL, **PHONE)
    for path, (title, *_) in zip(PATHS, PAGES.values(), strict=True):
        follow(page, path)
        expect(page).to_have_title(f"{title} · SIPSO Lab")
        expect(page.get_by_test_id("stAlert")).to_have_count(0)
        assert page.get_by_test_id("stMain").evaluate("main => main.scrollWidth") <= 390, path


def test_a_finger_can_play_and_inspect(bare):
    page = bare("/?at=30", **PHONE)
    button(page, "Step forward").tap()
    assert iteration(page) == 31
    page.touchscreen.tap(*point_at_a_hub(page, ".network"))
    expect(page.locator(".inspector tfoot")).to_be_visible()


@pytest.mark.parametrize("scheme", ["light", "dark"])
def test_axe_finds_no_serious_fault_in_the_player(visit, scheme):
    def check():
        found = axe.run(page, context=".st-key-player").response
        assert [v for v in found["violations"] if v["impact"] in ("serious", "critical")] == []
        for canvas in page.locator(".surface canvas:visible").all():
            assert len(canvas.get_attribute("aria-label")) > 30

    axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe()
    page = visit("/?at=50", color_scheme=scheme)
    check()
    page.get_by_label("Inspect a particle").press("ArrowDown")
    expect(page.locator(".inspector tfoot")).to_be_visible()
    check()
    shows(follow(page, "/race?at=50"), "SFIPSO | ")
    check()


def test_any_algorithm_takes_a_lane(warm):
    page = warm("/race?at=200")
    before = pixels(page)
    choose(page, "Lane 1", "GPSO")
    choose(page, "Lane 3", "Empty")
    move_kc(page)
    shows(page, "GPSO | SIPSO, kc = 6 on")
    assert (
        words(page)["lanes"] == "gpso,sipso" and iteration(page) == 200 and pixels(page) != before
    )


def test_lanes_differ_in_a_setting_whose_values_can_be_typed(warm):
    page = warm("/race?at=50&iterations=100")
    choose(page, "Lanes differ in", "Inertia w")
    shows(page, "inertia = 0.4 | inertia = 0.7298 | inertia = 0.9 on")
    for text in ("0.85:0.3", "7"):
        lane = page.get_by_role("combobox", name="Lane 1")
        lane.fill(text)
        lane.press("Enter")
        settle(page)
    expect(page.get_by_test_id("stToast")).to_contain_text("inertia must be between")
    move_kc(page)
    shows(page, "inertia = 0.85 → 0.3 | inertia = 0.7298")
    shows(page, "SIPSO, kc = 6")
    assert words(page)["lanes"].startswith("sipso:inertia=0.85:0.3,")


@pytest.mark.parametrize(
    "path", ["/explore?function=f5&runs=4", "/compare?functions=f8,f2&runs=4&shifted=1"]
)
def test_a_dot_opens_that_very_run(warm, path):
    page = warm(path, **STILL)
    box = page.locator(".js-plotly-plot").first.locator(".point").nth(7).bounding_box()
    place = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(*place, steps=3)
    said = page.locator(".hovertext").text_content()
    contender, seed, value = re.fullmatch(r"(.+), seed (\d+): (.+)", said).groups()
    page.mouse.click(*place)
    shows(page, f"{contender} on")
    shows(page, f"seed {seed}")
    playhead(page).fill("1000")
    assert best_shown(page) == pytest.approx(float(value.replace("−", "-")), 1e-5)


def test_a_click_on_the_map_opens_that_cell(warm):
    page = warm("/explore?runs=2&iterations=20&vary=kc=3,5&against=inertia=0.4,0.6")
    box = page.locator(".js-plotly-plot .point").nth(3).bounding_box()
    page.mouse.move(box["x"] + 30, box["y"] + 10, steps=3)
    expect(page.locator(".hovertext")).to_contain_text("kc = 5, inertia = 0.6")
    page.mouse.click(box["x"] + 30, box["y"] + 10)
    expect(page.get_by_role("heading", name="The runs at kc = 5, inertia = 0.6")).to_be_visible()
    assert words(page)["cell"] == "5,0.6"


def test_a_study_fills_in_and_can_be_cancelled(visit):
    page = visit("/explore?runs=200&iterations=4000&function=f8", wait=False)
    page.wait_for_selector(".js-plotly-plot .point", timeout=180_000)
    press(page, "Cancel")
    expect(page.get_by_text(re.compile(r"Cancelled at [\d,]+ of 3,000 runs"))).to_be_visible()
    expect(button(page, "Resume")).to_be_visible()


def test_compare_downloads_tables_and_opens_a_study(warm, tmp_path):
    page = warm("/compare?algorithms=sipso,sfipso&functions=f2&runs=10")
    expect(page.get_by_text("SIPSO, kc = 5 ends better, nearly always.")).to_be_visible()
    assert r"\begin{tabular}" in downloaded(page, "LaTeX", tmp_path).read_text()
    press(page, "Open a study")
    page.locator("input[type=file]").last.set_input_files(STORED / "runs.csv")
    expect(page.get_by_text("your file's 30 runs")).to_be_visible()
    expect(page.get_by_role("heading", name="f5 Rastrigin")).to_be_visible()


def test_a_formula_is_explored_and_compared(warm):
    query = "?formula=1-x^2-y^2&maximize=true&runs=3&iterations=30"
    page, advice = warm(f"/explore{query}"), re.compile("Give your formula a goal")
    expect(page.get_by_test_id("stAlert")).to_have_text(advice)
    expect(follow(page, f"/compare{query}")).to_have_title("Compare · SIPSO Lab")
    expect(page.get_by_test_id("stAlert")).to_have_text(advice)


def test_the_paper_shows_claims_figures_and_tables(visit):
    page = visit("/paper", **STILL)
    expect(page.get_by_test_id("stExpander")).to_have_count(11)
    page.evaluate(
        """() => {
          const count = () => document.querySelectorAll(".js-plotly-plot").length;
          window.counts = [0];
          setInterval(() => count() === counts.at(-1) || counts.push(count()));
        }"""
    )
    page.get_by_role("tab", name="Figures").click()
    page.wait_for_function("counts.at(-1) === 18", timeout=180_000)
    assert page.evaluate("counts") == list(range(19)), "a click must get in between two figures"
    page.get_by_role("tab", name="Tables").click()
    expect(page.get_by_test_id("stTable")).to_have_count(6)
    page.get_by_role("tab", name="Claims").click()
    page.get_by_text("falls monotonically").click()
    expect(page.get_by_text("Particles bounce", exact=True).nth(9)).to_be_visible()
    expect(page.locator("details[open] .js-plotly-plot")).to_have_count(3)
    page.get_by_role("link", name="See it for yourself").click(delay=80)
    shows(page, "SIPSO, kc = 5 on f1")


def test_a_fold_has_its_full_height_at_once(warm):
    hidden = (
        warm("/paper")
        .locator("details")
        .first.evaluate(
            """async (fold) => {
          fold.querySelector("summary").click();
          while (!fold.querySelector("a")?.offsetHeight) await new Promise(requestAnimationFrame);
          return fold.scrollHeight - fold.clientHeight;
        }"""
        )
    )
    assert hidden == 0


def test_the_papers_control_is_marked_as_ours_and_leads_to_its_race(warm):
    page = warm("/paper", **STILL)
    page.get_by_role("tab", name="Do hubs matter?").click()
    expect(page.get_by_text("Our experiment, not the paper's")).to_be_visible()
    settle(page)
    expect(page.locator(".js-plotly-plot")).to_have_count(8)
    page.get_by_role("link", name="Race hubs, random and least linked").click()
    expect(page.locator(".player[data-run]")).to_contain_text("informed = least-linked")


@pytest.fixture
def folder(teachers):
    yield teachers.lessons
    for path in teachers.lessons.iterdir():
        path.unlink()


def test_a_teachers_folder_adds_lessons_and_a_faulty_one_is_named(visit, teachers, folder):
    text = lesson_files()["hubs-guide"].read_text(encoding="utf-8")
    (folder / "mine.txt").write_text(text.replace("rosenbrock", "ackley"), "utf-8")
    (folder / "draft.md").write_text("# Not yet")
    page = visit(f"{teachers.url}/lessons?lesson=mine", **STILL)
    shows(page, "f8 Ackley")
    expect(page.get_by_test_id("stAlert")).to_have_count(0)
    choose(page, "Lesson", "draft.md cannot be read")
    expect(page.get_by_test_id("stAlert")).to_contain_text("'## Predict' is missing")
    (folder / "draft.md").write_text(text, "utf-8")
    page.reload()
    shows(page, "f1 Rosenbrock")
    choose(page, "Lesson", "9. One informer, or all")
    shows(page, "SFPSO | SFIPSO on f2 Sphere")
