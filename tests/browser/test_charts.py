import re
import xml.etree.ElementTree as ET

import pytest

from tests.browser.actions import expect, press

SVG = "{http://www.w3.org/2000/svg}"
STUDY = "/compare?runs=3&iterations=30&algorithms=sipso,gpso&formula=x^2%2By^2"


def saved_by_keyboard(page, title, folder):
    chart = page.get_by_role("figure", name=title).first
    chart.get_by_role("button", name="Download as SVG").focus()
    expect(chart.locator(".modebar-group:has(.file-kind)")).to_have_css("opacity", "1")
    with page.expect_download() as download:
        page.keyboard.press("Enter")
    download.value.save_as(path := folder / download.value.suggested_filename)
    root = ET.parse(path).getroot()
    return path, root, "".join(text.text for text in root.findall(f"{SVG}text"))


def test_a_chart_is_saved_for_print_on_white_with_what_it_holds(visit, tmp_path):
    page = visit(STUDY, color_scheme="dark")
    path, root, said = saved_by_keyboard(page, "Targets reached", tmp_path)
    assert path.name == "targets-reached-on-your-formula.svg"
    assert root.get("width") == "90mm" and root.find(f"{SVG}rect").get("fill") == "#fff"
    assert "formula: x^2+y^2; dimensions: 2; network: scale-free" in said and "runs: 3" in said
    styles = [text.get("style") for text in root.iter(f"{SVG}text") if text.get("style")]
    points = 90 / 25.4 * 72 / float(root.get("viewBox").split()[2])
    assert styles and all("fill: rgb(26, 26, 26)" in style for style in styles)
    assert min(float(re.search(r"size: (\d+)px", one)[1]) for one in styles) * points > 7.5
    assert "GPSO" in "".join(root.itertext()) and not list(root.iter(f"{SVG}image"))


def test_a_chart_prints_as_one_page_of_its_own_size(visit):
    page = visit(STUDY)
    page.evaluate(
        """document.addEventListener("load", ({ target }) => {
          const inner = target.contentWindow;
          const html = () => inner.document.documentElement.outerHTML;
          if (inner) inner.print = () => (window.printed = html());
        }, true)"""
    )
    page.get_by_role("button", name="save as PDF").first.press("Enter")
    sheet = page.context.new_page()
    sheet.set_content("<!doctype html>" + page.wait_for_function("window.printed").json_value())
    pdf = sheet.pdf(prefer_css_page_size=True)
    sheet.close()
    (width,) = re.findall(rb"/MediaBox \[0 0 ([\d.]+)", pdf)
    assert float(width) == pytest.approx(90 / 25.4 * 72, abs=1)
    assert b"/FontFile" in pdf and b"/Subtype /Image" not in pdf
    expect(page).to_have_title("Compare · SIPSO Lab")


def test_the_folded_curves_name_their_run(visit, tmp_path):
    page = visit("/?function=sphere&iterations=20&at=0&seed=7")
    page.get_by_text("The whole run's curves").click()
    said = saved_by_keyboard(page, re.compile("."), tmp_path)[2]
    assert "f2 Sphere; SIPSO, kc = 5; dimensions: 30" in said and "seed: 7" in said


def test_a_stored_study_has_curves_with_its_traces(warm, command, tmp_path):
    flags = "--functions=f2,f8 --algorithms=sipso,gpso,lpso --iterations=20 --runs=2 --traces"
    command("study", *flags.split(), "--out", str(tmp_path))
    page = warm("/compare?runs=2&iterations=5&algorithms=gpso")
    press(page, "Open a study")
    page.locator("input[type=file]").last.set_input_files(tmp_path / "traces.csv")
    expect(page.get_by_text("Add the study's runs.csv too")).to_be_visible()
    page.locator("input[type=file]").last.set_input_files(tmp_path / "runs.csv")
    expect(page.get_by_role("figure", name="Convergence on")).to_have_count(2)
    expect(page.get_by_role("heading", name="Ranking")).to_be_visible()
    page.keyboard.press("Escape")
    page.get_by_text("Targets reached on each function").click()
    expect(page.get_by_role("figure", name="Targets reached on")).to_have_count(3)
