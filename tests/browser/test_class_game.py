"""A whole game in a class, with the teacher's phone, the projector and students' phones."""

from tests.browser.actions import button, expect
from tests.browser.test_class import device, go, join, passes_axe, says, start  # noqa: F401


def tap(student, across, down):
    board = student.locator("[data-round]")
    box = board.bounding_box()
    board.click(position={"x": across * box["width"], "y": down * box["height"]})


def is_at(number, *students):
    for student in students:
        expect(student.locator("[data-round]")).to_have_attribute("data-round", str(number))


def test_a_class_plays_a_whole_game(device, server):  # noqa: F811
    projector, code = start(device, server.url)
    first, second = (join(device, server.url, code) for _ in range(2))
    expect(projector.locator("[data-seats]")).to_have_text("2")
    first.clock.set_fixed_time(0)  # a phone whose own clock is wrong
    button(projector, "Play the game").click()
    passes_axe(projector)
    button(projector, "Start the game").click()
    is_at(1, first, second)
    roles = {page.locator(".game-board").get_attribute("data-role") for page in (first, second)}
    assert roles == {"hub", "non-hub"}
    assert 30 < int(first.get_by_role("timer").inner_text().split()[0]) <= 40
    with projector.expect_popup() as opened:
        button(projector, "Teacher's controls").click()
        projector.get_by_role("link", name="Open them in a new window").click()
    teacher = opened.value
    teacher.get_by_label("Pace").select_option("By hand")
    expect(first.get_by_role("timer")).to_be_hidden()

    tap(first, 0.25, 0.25)
    expect(projector.locator("[data-moved]")).to_have_text("1 of 2")
    first.reload()
    expect(first.locator(".game-advice")).to_contain_text("Saved")
    button(teacher, "Next round").dblclick(delay=150)
    is_at(2, first, second)
    expect(second.locator(".game-tries .engine")).to_have_count(1)
    expect(projector.locator(".network text")).to_have_count(30)
    passes_axe(first, projector, teacher)

    held = []
    second.route("**/class/move", lambda route: held.append(route))
    tap(second, 0.5, 0.5)
    button(teacher, "Next round").click()
    is_at(3, second)
    held[0].continue_()
    says(second, "Too late: round 2 had closed")
    second.unroute("**/class/move")

    go(teacher, "Finding kc")
    expect(first.locator("button.choice").first).to_be_visible()
    button(teacher, "Back to the game").click()
    late = join(device, server.url, code)
    for number in range(3, 13):
        is_at(number, first, late)
        for student in (first, late):
            tap(student, number / 14, 0.5)
        expect(teacher.locator("[data-moved]")).to_have_text("2 of 3")
        button(teacher, "Next round").click()
    for page in (projector, first, second, late):
        expect(page.locator(".debrief")).to_contain_text("People made 21 moves")
    button(projector, "Watch the replay").click()
    expect(projector.frame_locator(".replay iframe").locator(".lane")).to_be_visible()
    projector.locator('[data-part="engine"]').scroll_into_view_if_needed()
    expect(projector.locator('[data-section="swarm"]')).to_be_visible()
    first.get_by_text("Download").click()
    with first.expect_download() as download:
        button(first, "Moves (CSV)").click()
    assert len(download.value.path().read_text("utf-8-sig").splitlines()) == 1 + 12 * 30

    button(projector, "New game").click()
    projector.get_by_role("combobox", name="Network").select_option("complete")
    button(projector, "Start the game").click()
    is_at(1, first, second, late)
    tap(first, 0.5, 0.5)
    expect(projector.locator("[data-moved]")).to_have_text("1 of 3")
    late.route("**/class/debrief", lambda route: route.abort(), times=1)
    button(projector, "End the game").click()
    for words in ("Your particle's best depth", "People made 1 move, and none after round 1"):
        expect(late.locator(".debrief")).to_contain_text(words)
    projector.locator('[data-part="engine"]').scroll_into_view_if_needed()
    expect(projector.locator(".debrief")).to_contain_text("The engine made most of this game's")
    button(projector, "Leave the game").click()
    expect(late.locator("button.choice").first).to_be_visible()


def test_a_rehearsal_shows_a_rule_and_calls_it_simulated(device, server):  # noqa: F811
    projector, _ = start(device, server.url)
    for label in ("Rehearse", "Play the game", "Start the game", "End the game"):
        button(projector, label).click()
    rule = projector.locator('[data-section="rule"]')
    button(projector, "Next: the rule").click()
    expect(rule.locator("h2")).to_be_in_viewport()
    expect(rule.locator("h2")).to_contain_text("imulated")
    expect(rule).to_contain_text("moves that the engine made")
    expect(rule).not_to_contain_text("the class")
