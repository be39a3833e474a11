"""The player's words: terms that open the glossary, goals, excesses and places."""

import re

import pytest

import sipso
from scripts.glossary import entries
from sipso.runs.settings import Settings
from sipso.views.player.export import standalone
from sipso.views.player.spec import SceneSpec
from tests.browser.actions import button, expect, iteration, playhead
from tests.browser.test_stage import PHONE

TERMS = {
    "kc": "kc", "seeds": "seed", "particles": "particle", "SIPSO": "SIPSO", "goal": "goal",
    "best": "best point, best value", "hub": "hub", "non-hub": "non-hub", "optimum": "optimum",
    "Slice": "slice", "leader": "leader", "new best": "new best", "F(k)": "F(k), F_mean",
    "Fitness": "fitness F", "degree k": "degree k", "Diversity σ": "diversity σ",
    "iteration": "iteration", "dimensions": "dimensions", "Network": "network",
}  # fmt: skip


def test_each_term_of_the_first_screen_opens_its_line(visit):
    page = visit("/?iterations=20&at=10", spare=True)
    note = page.get_by_role("tooltip")
    for word, entry in TERMS.items():
        page.mouse.click(700, 20)
        expect(note).to_have_count(0)
        button(page, word).first.click()
        expect(note).to_contain_text(entries()[entry])
        expect(note).to_be_in_viewport(ratio=1)


def test_a_term_keeps_the_keyboard_while_numbers_change_around_it(bare):
    page = bare("/?at=10")
    button(page, "Play").press("Enter")
    goal, note = button(page, "goal"), page.get_by_role("tooltip")
    for key in ("Enter", "Space"):
        goal.press(key)
        expect(page.locator(".swarm .status")).not_to_have_text(page.inner_text(".swarm .status"))
        expect(note).to_contain_text(entries()["goal"])
        page.keyboard.press("Escape")
        expect(note).to_have_count(0)
        expect(goal).to_be_focused()
    expect(button(page, "Pause")).to_be_visible()


def test_a_finger_opens_a_term_in_an_exported_file(visit, tmp_path):
    path = tmp_path / "run.html"
    path.write_text(standalone(SceneSpec(Settings.read({"iterations": 20}))), "utf-8")
    page = visit(path.as_uri(), **PHONE)
    button(page, "goal").tap()
    expect(page.get_by_role("tooltip")).to_contain_text(entries()["goal"])
    expect(page.get_by_role("tooltip")).to_be_in_viewport(ratio=1)
    button(page, "goal").tap()
    expect(page.get_by_role("tooltip")).to_have_count(0)


def test_the_new_bests_are_counted_by_role(bare):
    swarm, by_hub = sipso.Swarm("f1", seed=1), []
    for _ in range(40):
        before = swarm.best_value
        if swarm.step().best_value < before:
            by_hub.append(swarm.is_hub[swarm.fitness.argmin()])
    tally = bare("/?iterations=40&at=40").locator(".tally")
    expect(tally).to_have_text(f"Hubs found {sum(by_hub)} of {len(by_hub)} new bests")


def test_an_excess_says_so_and_adds_up_to_the_true_value(bare):
    page = bare("/?function=slide&iterations=20&at=10")
    expect(page.locator(".roles h2")).to_have_text("F(k) − optimum, now")
    least = re.search(r"over the optimum, which is (\S+) s", page.inner_text(".curves"))[1]
    page.locator(".roles .surface").hover(position={"x": 32, "y": 60})
    excess = re.search(r"F\(k\) = optimum \+(\S+) s", page.inner_text(".tip"))[1]
    true = sipso.Swarm("slide", seed=1).step(10).fitness_by_degree[2]
    assert float(least) + float(excess) == pytest.approx(true, abs=2e-4)


def test_a_race_says_its_goal_and_at_its_end_who_is_best(bare):
    page = bare("/race?function=route&iterations=60&at=60")
    expect(page.locator(".heading")).to_contain_text("The goal is 10.4 km.")
    ends = [float(text.split()[1]) for text in page.locator(".swarm .status").all_inner_texts()]
    places = [["best", "2nd", "3rd"][sorted(ends).index(end)] for end in ends]
    expect(page.locator(".finish")).to_have_text([f"Ends {one} · goal missed" for one in places])
    playhead(page).fill("59")
    iteration(page)
    expect(page.locator(".finish:visible")).to_have_count(0)
