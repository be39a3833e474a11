"""What the other browser tests rely on."""

from tests.browser.actions import (
    STILL,
    button,
    choose,
    expect,
    follow,
    kc_slider,
    press,
    shows,
    words,
)


def test_a_warm_tab_keeps_nothing_of_its_last_visitor(warm):
    page = warm("/lessons?lesson=finding-kc", **STILL)
    press(page, "Ahead of both.")
    page.get_by_role("link", name="Playground").click()
    shows(page, "SIPSO, kc = 5 on")
    choose(page, "Function", "f2 Sphere")
    assert words(page)["function"] == "sphere"  # `settle` has waited for the run
    page.get_by_label("Speed", exact=True).select_option("4")
    kc_slider(page).press("End")
    button(page, "More").click()

    warm.hand_back()
    assert warm("/", **STILL) is page
    shows(page, "SIPSO, kc = 5 on f1")
    expect(page.get_by_label("Speed", exact=True)).to_have_value("1")
    expect(page.get_by_label("Particles", exact=True)).to_be_hidden()
    follow(page, "/lessons?lesson=finding-kc")
    expect(page.get_by_role("heading", name="Predict")).to_be_visible()
