"""Nothing that a user set is lost between pages or by a reload, and the address names the page."""

import json
import random
from functools import partial

import pytest

from sipso.dashboard.layout.pages import PAGES
from sipso.dashboard.layout.session import LessonStep, Session
from sipso.dashboard.layout.state import function_edits, read_page
from sipso.lessons.reader import read_lessons

LESSONS = read_lessons()[0]
GOOD, BROKEN = "v = 0.5*v + r1*(l - x)", "v = speed"
SETTINGS = {
    "function": ["sphere", "rastrigin", "formula", "route"],
    "formula": ["x^2 + abs(y)", "x*y", "x +"],
    "algorithm": ["sipso", "gpso", "de", "own"],
    "rule": [GOOD, "x = p + randn()", BROKEN],
    "kc": ["3", "7"],
    "seed": ["2", "3"],
    "network": ["ring", "karate"],
    "inertia": ["0.5", "0.9:0.4"],
    "dimensions": ["4", "30"],
}
OWN = {
    "view": ["pca", "2,1"],
    "at": ["0", "200"],
    "lanes": ["gpso,sipso", "de,sipso:4,lpso"],
    "runs": ["3", "8"],
    "vary": ["inertia=0.4,0.6", "walls=stop,bounce"],
    "shown": ["0.4"],
    "functions": ["sphere,ackley", "griewank,formula"],
    "algorithms": ["gpso,de", "sipso,lpso"],
    "reference": ["GPSO"],
    "part": ["tables"],
}


class Tab:
    """A browser's tab and its session."""

    def __init__(self, page="playground", **address):
        self.session, self.history = Session(), []
        self.open(page, address)

    def open(self, page, address):
        self.page, self.address = page, address
        read = partial(read_page, page, lessons=LESSONS)
        self.state = self.session.visit(page, address, read)
        self.address = self.session.address[1]
        self.history.append((page, self.address))
        return self.state

    def edit(self, **changes):
        if "function" in changes:
            changes = function_edits(self.state.values["function"], changes["function"])
        elif "formula" in changes:
            changes["function"] = self.state.values["function"]
        self.session.edit(**changes)
        return self.open(self.page, self.address)

    def go(self, page, lesson=""):
        return self.open(page, self.session.link(page, lesson))

    def reload(self):
        snapshot = json.loads(json.dumps(self.session.snapshot()))
        self.session = Session()
        self.open(self.page, self.address)
        self.session.restore(snapshot, self.address)
        return self.open(self.page, self.address)


def seen(state):
    """The page, and what stands in its fields, in use or not."""
    typed = {name: state.params.get(name, state.values[name]) for name in ("formula", "rule")}
    return state.address, state.spec, typed


@pytest.mark.parametrize("seed", range(6))
def test_a_walk_loses_nothing_and_its_addresses_name_its_pages(seed):
    dice, tab = random.Random(seed), Tab()
    for _ in range(30):
        state = tab.go(dice.choice(list(PAGES)))
        own = [name for name in PAGES[tab.page].params if name in OWN]
        for _ in range(dice.randrange(3)):
            name = dice.choice([*own * 2, *(SETTINGS if tab.page != "paper" else ())])
            offered = name not in ("formula", "rule") or state.settings.applies(name)
            if offered and not state.unread:  # a user mends one mistake before making the next
                state = tab.edit(**{name: dice.choice((SETTINGS | OWN)[name])})
        page = tab.page
        assert Tab(page, **tab.address).state.address == state.address
        assert seen(tab.reload()) == seen(state)
        for _ in range(2):
            tab.go(dice.choice(list(PAGES)))
            if dice.random() < 0.3:
                tab.reload()
        assert seen(tab.go(page)) == seen(state)
        if dice.random() < 0.3:  # the Back button, or a link that is opened in this tab
            page, address = dice.choice(tab.history)
            named, opened = Tab(page, **address).state, tab.open(page, address)
            assert (opened.address, opened.spec) == (named.address, named.spec)


def test_a_formula_that_is_not_in_use_waits_and_does_not_enter_a_link():
    tab = Tab(formula="x*y")
    tab.edit(function="sphere")
    tab.go("paper")
    tab.reload()
    assert tab.go("race").settings.function == "sphere"
    assert tab.edit(function="formula").settings.formula == "x*y"
    tab.edit(function="sphere")
    assert tab.open("race", {"function": "formula"}).settings.formula != "x*y"


def test_compare_keeps_the_newest_formula_behind_another_function():
    tab = Tab("compare", functions="sphere,formula", function="sphere", formula="x*y")
    tab.go("playground")
    assert tab.edit(function="formula").settings.formula == "x*y"
    tab.edit(formula="x+y")
    tab.edit(function="sphere")
    assert tab.go("compare").address["formula"] == "x+y"


def test_a_rule_with_a_mistake_goes_along_but_not_into_a_link_with_another_rule():
    tab = Tab(rule=GOOD)
    tab.edit(rule=BROKEN)
    state = tab.go("race")
    assert (state.params["rule"], state.settings.rule, len(state.notices)) == (BROKEN, GOOD, 1)
    assert not tab.open("playground", {"rule": "x = p"}).notices


def test_each_lesson_keeps_its_answer_and_its_step():
    tab = Tab("lessons", lesson="six-links")
    tab.session.steps["six-links"] = LessonStep(1, True)
    answer = tab.edit(network="20:0-1.0-10").settings
    assert tab.go("playground").settings.network == "scale-free"
    tab.reload()
    assert tab.go("lessons").settings == answer
    assert tab.go("lessons", "finding-kc").settings.network == "scale-free"
    assert tab.go("lessons", "six-links").settings == answer
    assert tab.session.steps == {"six-links": (1, True)}


def test_what_another_page_has_outdated_goes_without_a_notice():
    tab = Tab(view="7,9", at="900", switch="800:3")
    tab.go("explore")
    tab.edit(iterations=50, dimensions=3)
    state = tab.go("playground")
    assert (state.view, state.at, state.settings.switch, state.notices) == ((1, 2), None, (), ())


def test_long_comments_stay_in_the_editor_and_out_of_the_address():
    rule = f"# {'ж' * 900}\n{GOOD}  # да"
    tab = Tab(algorithm="own")
    tab.edit(rule=rule, hub_rule=rule)
    assert (tab.address["rule"], tab.address["hub_rule"]) == (GOOD, GOOD)
    assert tab.reload().settings.hub_rule == tab.go("race").settings.rule == rule
