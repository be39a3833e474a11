"""A formula of several lines, from its field to a link."""

from urllib.parse import urlencode

import pytest

from sipso.problems.formula.tree import MAX_LENGTH
from tests.browser.actions import STILL, best_shown, expect, press, words
from tests.browser.test_pages import PHONE
from tests.harness import settle

BOWL = """def bowl(p, floor=-3):
    # 100% round & lowest at (1, 0)?
    a, b = p
    return (a - 1)**2 + b**2 + floor"""
TYPESET = r"{\left(x_{1} - 1\right)}^{2} + x_{2}^{2} + \left(-3\right)"


def field(page):
    return page.get_by_label("Formula", exact=True)


@pytest.mark.parametrize("screen", [{}, PHONE], ids=["laptop", "phone"])
def test_a_pasted_function_is_applied_and_shared_with_its_lines(warm, visit, screen):
    page = warm("/?function=formula&iterations=20", **STILL, **screen)
    low = page.get_by_label("Bounds", exact=True).bounding_box()["height"]
    assert field(page).bounding_box()["height"] < low + 4
    field(page).fill(BOWL)
    press(page, "Apply")
    assert field(page).bounding_box()["height"] > 2 * low
    expect(page.locator(".st-key-typeset annotation")).to_contain_text(TYPESET)
    assert words(page)["formula"] == BOWL
    press(page, "Share")
    query = page.locator("[role=dialog] code").first.inner_text().partition("?")[2]
    expect(field(visit(f"/?{query}", **STILL))).to_have_value(BOWL)


def test_a_phone_corrects_no_field(warm):
    page = warm("/?function=formula&algorithm=own&iterations=20", **STILL, **PHONE)
    press(page, "More")  # its fields come later
    fields = page.locator("textarea, [data-testid=stTextInput] input").evaluate_all(
        """(all) => all.map((one) =>
          [one.ariaLabel, one.autocapitalize, one.getAttribute("autocorrect"), one.spellcheck])"""
    )
    assert {name for name, *_ in fields} >= {"Formula", "Bounds", "Rule", "Inertia w"}
    assert all(rest in (["none", "off", False], ["off", "off", False]) for _, *rest in fields)


def test_a_notice_and_a_faulty_line_are_shown(warm):
    page = warm("/?" + urlencode({"formula": "Σ(x^2)^0.5", "iterations": 20}), **STILL)
    expect(page.get_by_text("An earlier release read it as sum(a)^b")).to_be_visible()
    field(page).fill(BOWL.replace("b**2", "c**2"))
    field(page).press("Control+Enter")
    settle(page)
    expect(page.get_by_test_id("stAlert")).to_contain_text("line 4: return (a - 1)**2 + c**2")


def test_the_longest_formula_fits_an_address_and_the_players_questions(visit):
    text = f"{BOWL} # ".ljust(MAX_LENGTH, "𝑥")  # twelve characters each, in an address
    page = visit("/?" + urlencode({"formula": text, "at": 1000}))
    expect(field(page)).to_have_value(text)
    assert best_shown(page) == -3
    press(page, "Share")
    expect(page.get_by_role("dialog")).to_contain_text("too long for a QR code")
