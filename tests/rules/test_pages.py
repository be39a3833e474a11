"""Algorithms that the package does not hold, on every page."""

from urllib.parse import urlencode

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import sipso
from sipso.dashboard.layout.pages import PAGES
from sipso.engine.algorithms import ALGORITHMS, Algorithm
from sipso.engine.rules import TwoRules
from sipso.engine.stepper import Stepper
from sipso.engine.typed.examples import EXAMPLES, PAPER_HUB_RULE, PAPER_RULE
from sipso.errors import InputError
from sipso.runs.algorithms import RULES_VARIABLE
from sipso.runs.settings import Settings
from sipso.views.player.export import standalone
from sipso.views.player.inspection import inspect_particle
from sipso.views.player.scene import build_scene
from sipso.views.player.score import too_long
from sipso.views.player.spec import SceneSpec
from sipso.views.tables import measures_csv, particles_csv
from tests.harness import ROOT, scene_asked_for
from tests.rules.test_files import GOOD, IDLE, LATE, written
from tests.test_study_pages import cells, widget

BARE_BONES = EXAMPLES["Bare bones"]


class Halving(Stepper):
    def ask(self, started):
        if started:
            self.next_x[:] = (self.flock.x + self.flock.best) / 2
        return self.next_x


class Damped(TwoRules):
    def ask(self, started):
        points = super().ask(started)
        self.next_v *= 0.5 if started else 1
        return points


@pytest.fixture
def outside(monkeypatch, tmp_path):
    monkeypatch.setenv(RULES_VARIABLE, str(written(tmp_path, mine=GOOD)))
    for name, stepper in {"halving": Halving, "damped": Damped}.items():
        monkeypatch.setitem(ALGORITHMS, name, Algorithm(name, name, "is not ours", stepper))


def opened(page, **words):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=300).switch_page(PAGES[page].script)
    app.query_params.update({"iterations": "30"} | {k: str(v) for k, v in words.items()})
    app.run()
    assert not app.exception and not app.error
    return app


def labels(app):
    return [lane["label"] for lane in scene_asked_for(app)["lanes"]]


@pytest.mark.parametrize("name", ["halving", "damped", "pull", "own"])
def test_an_algorithm_from_outside_works_on_every_page(outside, name):
    words = {"algorithm": name} | ({"rule": BARE_BONES} if name == "own" else {})
    settings = Settings.read(words | {"iterations": 30})
    pages = [
        playground := opened("playground", **words),
        race := opened("race", lanes=f"{name},sipso", **words),
        lesson := opened("lessons", lesson="hubs-guide", **words),
        explore := opened("explore", vary="particles=10,20", runs=2, **words),
        compare := opened("compare", algorithms=f"{name},gpso,de", runs=2, **words),
    ]
    assert not any(page.warning for page in pages)
    assert labels(playground) == labels(race)[:1] == labels(lesson) == [settings.label]
    assert "p_b" not in "".join(part.value for part in playground.markdown)
    for study in (explore, compare):
        assert cells(study)[0].algorithm == name and study.get("plotly_chart")
    assert "terms" not in inspect_particle(build_scene((settings,)), 0)
    assert measures_csv(settings).count(b"\n") == 32 and particles_csv(settings).count(b"\n") == 51
    assert settings.label in standalone(SceneSpec(settings))


def test_a_stepper_that_overrides_its_methods_is_not_passed_over(outside):
    looped, told = (sipso.Swarm("f8", algorithm="damped", seed=1) for _ in range(2))
    for _ in range(9):
        flight = told.parts().flight
        told.tell(flight.problem.values(told.ask(), 1, told.evaluations))
    assert np.array_equal(looped.step(9).positions, told.positions)


def test_an_edited_file_shows_on_reloading(outside, tmp_path):
    before = scene_asked_for(opened("playground", algorithm="pull"))["lanes"][0]["bestValue"]
    ask = SceneSpec(Settings.read({"algorithm": "pull"})).request()
    written(tmp_path, mine=IDLE)
    after = scene_asked_for(opened("playground", algorithm="pull"))["lanes"][0]["bestValue"]
    assert before[-1] < before[0] == after[-1]
    assert SceneSpec(Settings.read({"algorithm": "pull"})).request() != ask
    app = opened("playground", algorithm="pull")
    written(tmp_path, mine="def pull(:")
    assert "line 1" in widget(app.button, "New seed").click().run().warning[0].value
    assert not app.exception and not app.error


def test_a_failing_rule_leaves_the_others_on_the_page(outside, tmp_path):
    written(tmp_path, late=LATE.replace("pull", "late"))
    app = opened("compare", algorithms="late,pull,sipso", runs=2)
    assert "line 2" in app.warning[0].value and app.get("plotly_chart")
    assert [cell.algorithm for cell in cells(app)] == ["pull", "sipso"]
    assert "line 2" in opened("explore", algorithm="late", runs=2).warning[0].value


def test_the_editor_starts_from_the_paper_and_keeps_what_does_not_read():
    app = opened("playground", algorithm="own")
    assert [area.value for area in app.text_area] == [PAPER_RULE, PAPER_HUB_RULE]
    widget(app.text_area, "Rule").input("v = 0.5*v + r1*(l - x)").run()
    good = app.session_state["session"].shown.settings
    assert (good.rule, good.hub_rule) == ("v = 0.5*v + r1*(l - x)", PAPER_HUB_RULE)
    widget(app.text_area, "Rule").input("v = speed").run()
    assert app.session_state["session"].shown.settings == good
    assert app.text_area[0].value == "v = speed" and len(app.warning) == 1
    widget(app.button, "Bare bones").click().run()
    assert labels(app) == ["Your rule"] and not app.warning
    assert urlencode({"rule": BARE_BONES}) in urlencode(app.session_state["session"].shown.query)


def said(app):
    return "\n".join(part.value.replace("\\", "") for part in (*app.info, *app.caption))


@pytest.mark.parametrize("page", ["playground", "race", "explore", "compare", "lessons"])
def test_a_rules_notices_and_ranges_stand_beside_it_on_every_page(page):
    own = {"lessons": {"lesson": "take-the-rule-apart"}, "explore": {"runs": 2}}.get(page, {})
    app = opened(page, rule="w = 0.9*0.99^t; v = w*v + c2*r2*(g* - x)", **own)
    for words in ("w: 0.9 → 0.891", "goes only from", "where the origin is"):
        assert words in said(app)
    assert not opened(page, rule=BARE_BONES, **own).info


def test_a_rule_is_checked_with_its_lanes_own_settings():
    rule = "K = sqrt(c1 + c2 - 4); v = K*v + r1*(g - x)"
    assert "K is NaN" in said(opened("race", rule=rule))
    assert not opened("race", rule=rule, c1=2, c2=2.25).info
    assert "K: 0.5" in said(opened("race", rule=rule, lanes="own:c1=2:c2=2.25,sipso"))


def test_one_who_types_over_the_first_rule_is_told_that_two_fly():
    app, textbook = opened("playground", algorithm="own"), EXAMPLES["The textbook's"]
    assert not app.info
    widget(app.text_area, "Rule").input(textbook).run()
    assert "only the non-hubs" in said(app) and labels(app) == ["Your rule + hubs' rule, kc = 5"]
    widget(app.button, "Use mine for all").click().run()
    assert "Two rules" not in said(app) and labels(app) == ["Your rule"]
    assert [area.value for area in app.text_area] == [textbook, ""]


def test_other_pages_open_on_the_rule_that_one_brings():
    assert labels(opened("race", rule=BARE_BONES, kc=3)) == ["Your rule", "SIPSO, kc = 3"]
    assert labels(opened("race", algorithm="own", kc=3))[0] == "Your rule + hubs' rule, kc = 3"
    compared = cells(opened("compare", rule=BARE_BONES, runs=2))
    assert [(cell.algorithm, cell.rule) for cell in compared] == [
        ("own", BARE_BONES),
        ("sipso", ""),
    ]
    swept = cells(opened("explore", algorithm="own", runs=2))
    assert {cell.algorithm for cell in swept} == {"own"} and len({c.kc for c in swept}) > 5
    assert len({c.inertia for c in cells(opened("explore", rule=PAPER_RULE, runs=2))}) > 2
    assert "has no kc" in opened("explore", rule=PAPER_RULE, vary="kc", runs=2).warning[0].value


def shown(**words):
    return build_scene((Settings.read({"iterations": 200} | words),)).content


@pytest.mark.parametrize(
    ("rule", "said"),
    [
        ("v = 1.5*v + 3*r1*(g - x)", "Flying apart"),
        ("a = sqrt(p - x - 1e9); v = a", "Not a number: the rule gave NaN at iteration 1, in a"),
        ("v = 0.5*v", "Frozen"),
        (BARE_BONES, None),
        (PAPER_RULE, None),
    ],
)
def test_the_page_says_what_happened(rule, said):
    condition = shown(rule=rule)["lanes"][0]["condition"]
    assert condition["words"][condition["states"][-1]].startswith(said) if said else not condition


def test_the_map_and_the_leaders_show_only_where_they_are_true():
    papers, other = shown(algorithm="own"), shown(rule="v = w*v + c1*r1*(g - x) + k*0*l")
    assert np.array_equal(papers["stability"]["edges"], shown()["stability"]["edges"])
    assert other["stability"]["edges"] is None and not papers["lanes"][0]["hasPulls"]
    assert papers["lanes"][0]["hasLeaders"] and not shown(rule=BARE_BONES)["lanes"][0]["hasRoles"]
    assert not shown(rule=PAPER_RULE, hub_rule="v = g - x")["lanes"][0]["hasLeaders"]


def test_a_rules_cost_counts_each_informer():
    words = {"rule": PAPER_HUB_RULE, "particles": 500, "iterations": 5000}
    Settings.read(words, on_page=True)
    with pytest.raises(InputError, match="a run may take about"):
        Settings.read(words | {"network": "complete"}, on_page=True)
    with pytest.raises(InputError, match="lane 1"):
        SceneSpec.read({k: str(v) for k, v in words.items()} | {
            "algorithm": "sipso", "network": "complete", "lanes": "own,sipso"})  # fmt: skip


@pytest.mark.parametrize("fields", [["rule"], ["hub_rule"], ["rule", "hub_rule"]], ids="+".join)
def test_a_link_with_too_dear_a_rule_keeps_its_text_and_its_other_words(monkeypatch, fields):
    monkeypatch.setattr("sipso.runs.settings.MAX_SECONDS", 0.1)
    dear = "v = mean(" + "+".join(["sin(q - x)*randn()"] * 60) + ")"
    app = opened("playground", function="ackley", iterations=1000, **dict.fromkeys(fields, dear))
    assert [field.value for field in app.text_area].count(dear) == len(fields)
    assert "a run may take about" in app.warning[0].value
    assert "Ackley" in scene_asked_for(app)["title"]


def test_the_papers_rules_typed_are_short_enough_to_score():
    assert not too_long(Settings.read({"algorithm": "own"}))
