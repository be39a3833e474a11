"""A live class, as its teacher and students use it. The pages are on plain HTTP, as on a laptop."""

import csv
import re
from urllib.parse import parse_qsl, urlsplit

import pytest

from tests import harness
from tests.browser.actions import button, expect, kc_slider, shows
from tests.browser.conftest import LAPTOP, NO_SPARE_WORK

PHONE = {"width": 390, "height": 720}


@pytest.fixture
def device(browser):
    """Opens an address in a browser of its own, which shares no key with the others."""
    contexts, errors = [], []

    def open_page(url, viewport=PHONE, **options):
        contexts.append(browser.new_context(viewport=viewport, reduced_motion="reduce", **options))
        contexts[-1].add_init_script(NO_SPARE_WORK)
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error.stack))
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(url.replace("127.0.0.1", harness.CLASSROOM))
        return page

    yield open_page
    for context in contexts:
        context.close()
    assert not errors


def start(device, url, **options):
    projector = device(f"{url}/class", LAPTOP, **options)
    button(projector, "Start a class").dblclick()
    return projector, projector.locator("[data-class-code]").inner_text()


def join(device, url, text):
    page = device(f"{url}/join")
    expect(page.get_by_role("textbox", name="Class code")).to_be_focused()
    page.keyboard.type(f"{text}\n")
    return page


def go(teacher, title):
    button(teacher, "Choose a lesson").click()
    teacher.get_by_role("button", name=title).click()


def says(student, text):
    expect(student.locator("footer")).to_contain_text(text)


def marks(controls):
    with controls.expect_download() as download:
        button(controls, "Marks as CSV").click()
    return list(csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines()))


def passes_axe(*pages):
    axe = pytest.importorskip("axe_playwright_python.sync_playwright").Axe()
    for page in pages:
        found = axe.run(page, options={"iframes": False}).response["violations"]
        assert [(v["id"], v["nodes"][0]["html"]) for v in found] == []


def test_seats_and_votes_outlast_reloads_devices_and_a_killed_server(device, tmp_path):
    port, name = harness.unused_port(), '<img src=x onerror="alert(1)"> =1+1'
    with harness.serving(port=port, SIPSO_DATA=str(tmp_path)) as server:
        url = server.url
        projector, code = start(device, url, color_scheme="dark")
        student = join(device, url, "AAAAAA" if code != "AAAAAA" else "CCCCCC")
        expect(student.get_by_role("status")).to_contain_text("No class has the code")
        passes_axe(student)
        student.get_by_role("textbox").fill(f"{code[:3]} {code[3:]}".lower())
        button(student, "Join").click()
        seat = student.locator("[data-seat]").inner_text()
        expect(projector.locator(".names")).to_have_text(seat)

        phone = device(f"{url}/class")
        passes_axe(phone, projector, student)
        button(phone, "Control a class from here").click()
        button(projector, "Teacher's controls").click()
        projector.get_by_role("textbox").fill(phone.locator("[data-pairing]").inner_text())
        button(projector, "Connect").click()
        phone.get_by_label("Ask students for").select_option("name")
        student.get_by_label("Your name").fill(name)
        button(student, "Save").click()
        expect(student.get_by_label("Your name")).to_have_count(0)

        go(phone, "Finding kc")
        student.locator("button.choice").first.focus()
        student.keyboard.press("Tab")
        student.keyboard.press("Enter")
        says(student, "Your vote B is saved")
        expect(student.locator(".chosen")).to_be_focused()
        expect(projector.locator("[data-answered]")).to_have_text("1 of 1")
        assert not projector.locator(".bar").count() and not student.locator(".bar").count()
        assert name not in phone.inner_text("body")
        button(phone, "Show private data").click()
        expect(phone.locator(".register")).to_contain_text(name)
        (key,) = projector.evaluate("Object.values(JSON.parse(localStorage['sipso-classes']))")
        assert not re.search(
            f"{key}|{key[:4]}-|onerror=.alert", projector.content() + projector.url
        )
        passes_axe(phone, projector, student)

    for page in (projector, student):
        expect(page.locator(".light")).to_contain_text("Not connected")
    student.locator("button.choice").last.click()
    says(student, "Not sent yet")
    with harness.serving(port=port, SIPSO_DATA=str(tmp_path)) as server:
        says(student, "Your vote C is saved")
        button(phone, "Reveal votes").click()
        expect(student.locator("main > [role=status]")).to_contain_text("A: 0, B: 0, C: 1")
        button(phone, "Vote again").click()
        for page in (student, projector):
            page.reload()
        button(student, "My seat").click()
        laptop = join(device, url, student.locator(".key").inner_text())
        expect(laptop.locator("[data-seat]")).to_have_text(seat)
        laptop.locator("button.choice").nth(1).click()
        says(student, "Your vote B is saved")
        button(projector, "Reveal votes").click()
        expect(projector.locator(".count")).to_have_text(
            ["0 (0%)", "0 (0%)", "0 (0%)", "1 (100%)", "1 (100%)", "0 (0%)"]
        )
        expect(projector.locator("[data-seats]")).to_have_text("1")

        button(phone, f"Remove: {seat}").click()
        expect(laptop.locator(".card")).to_contain_text("removed this seat")
        button(phone, "Close the door").click()
        expect(button(phone, "Open the door")).to_be_visible()
        late = device(f"{url}/join?code={code}")
        expect(late.get_by_role("status")).to_contain_text("closed this class")
        button(phone, f"Undo: {seat}").click()
        says(laptop, "Your vote B is saved")
        (row,) = marks(phone)
        assert (row["Name"], row["Finding kc: vote 2"]) == (name, "B: Ahead of both.")
        button(phone, "Delete the class").click()
        expect(laptop.locator("main")).to_contain_text("It may have been deleted")
        assert "Traceback" not in server.log()


def test_students_follow_pool_and_hand_in_what_their_page_shows(device, server):
    projector, code = start(device, server.url)
    controls = projector.context.new_page()
    controls.goto(f"{projector.url}&view=controls")
    projector.route("**/lessons?*", lambda route: route.fulfill(body=""))  # its frame is slow
    student = device(f"{server.url}/join?code={code}")
    lab = student.frame_locator("iframe")

    go(controls, "Hubs guide")
    student.locator("button.choice").first.click()
    says(student, "saved")
    assert student.frames[1].url == "about:blank"  # so voting needs little data
    button(controls, "Pool runs").click()
    says(student, "Your seed is")
    expect(student.locator("iframe")).to_be_focused()
    seed = re.search(r"\d+", student.locator(".result").inner_text())[0]
    shows(lab, f"seed {seed}")
    expect(lab.get_by_text("You predicted")).to_be_visible()
    expect(button(lab, "Explain")).to_have_count(0)
    button(lab, "New seed").click()
    expect(lab.locator(".player")).not_to_have_attribute("data-run", re.compile(f"seed {seed}"))
    button(student, "Send my run").click()
    says(student, "needs your own seed")
    shows(lab, f"seed {seed}")
    kc_slider(lab).press("ArrowRight")
    button(student, "Skip to sending").press("Enter")
    student.keyboard.press("Enter")  # before the page has heard of that move
    expect(projector.locator(".column b")).to_have_text(["SIPSO kc = 6"])
    passes_axe(projector, student)
    projector.locator(".dot").click()
    shows(projector, f"kc = 6 on f1 Rosenbrock, 30 dimensions, seed {seed}")
    button(controls, "Explain").click()
    expect(lab.get_by_role("heading", name="Try")).to_be_visible()
    shows(lab, "kc = 6")

    go(controls, "beat the textbook")
    button(controls, "Solve").click()
    rule = lab.get_by_role("textbox", name="Rule", exact=True)
    rule.fill("v = (")
    button(student, "Hand in").click()
    says(student, "first correct the mistake")
    good = "v = 0.85*v + r1*(p - x) + r2*(g - x)"
    rule.fill(f"{good}  # not for the projector")
    button(student, "Hand in").click()  # without Apply
    says(student, "Handed in: Solved")
    button(controls, "Results").click()
    expect(projector.locator(".entry code")).to_have_text(good)
    passes_axe(projector)
    rule.fill(f"{good} # not handed in")
    rule.blur()
    student.wait_for_function("frames[0].location.search.includes('handed')")
    button(controls.locator(".leading"), "Homework").click()
    button(controls, "Set").click()

    button(controls, "Choose a lesson").click()
    controls.get_by_label("Or any run").fill(f"{server.url}/race?lanes=gpso,de&function=sphere")
    button(controls, "Go").click()
    shows(lab, "GPSO | ")
    button(student, "Challenges").click()
    student.get_by_role("button", name="beat the textbook").click()
    expect(rule).to_have_value(f"{good} # not handed in")
    student.reload()
    expect(rule).to_have_value(f"{good} # not handed in")
    button(controls, "Close and rank").click()
    says(student, "Place 1 of 1")
    link = marks(controls)[0]["Challenge: beat the textbook, link"]
    assert dict(parse_qsl(urlsplit(link).query))["rule"] == f"{good}  # not for the projector"
    button(student, "Back to the class").click()
    shows(lab, "GPSO | ")


def test_one_person_rehearses_a_challenge(device, server):
    projector, _ = start(device, server.url)
    projector.route("**/lessons?*", lambda route: route.fulfill(body=""))
    button(projector, "Rehearse").click()
    expect(projector.locator(".names li")).to_have_text([re.compile(r"\(simulated\)")] * 24)
    go(projector, "six links")
    button(projector, "Solve").click()
    button(projector, "Results").click()
    expect(projector.locator(".entry svg").nth(3)).to_be_visible()
    button(projector, "Close and rank").click()
    expect(projector.locator(".place").first).to_contain_text("1")
    passes_axe(projector)
    names = [projector.locator(".entry .who").nth(at).inner_text().split()[1:3] for at in (1, 0)]
    for at in (1, 0):
        projector.locator(".entry").nth(at).press("Enter")
    shows(projector, " | ".join(f"{' '.join(name)} (simulated)" for name in names))
    button(projector, "← Back to the results").click()
    button(projector, "End rehearsal").click()
    expect(projector.locator("[data-seats]")).to_have_text("0")
    expect(projector.locator(".entry")).to_have_count(0)
