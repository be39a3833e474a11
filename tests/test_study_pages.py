"""Explore, Compare and Race with settings that differ, as scripts."""

from itertools import pairwise
from urllib.parse import parse_qsl

import pytest
from streamlit.testing.v1 import AppTest

from sipso.dashboard.layout import studies
from tests.harness import ROOT


def opened(page, query):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=300)
    app.switch_page(f"pages/{page}.py")
    app.query_params.update({"iterations": "40"} | dict(parse_qsl(query)))
    app.run()
    assert not app.exception and not app.error
    return app


def widget(widgets, label):
    return next(each for each in widgets if each.label == label)


def cells(app):
    return app.session_state["session"].study.study.cells


@pytest.mark.parametrize(
    "vary", ["inertia", "speed_limit", "network=ring,karate", "iterations=10,30", "kc=3,adaptive"]
)
def test_explore_draws_any_sweep(vary):
    app = opened("explore", f"runs=2&goal=1e6&vary={vary}")
    assert not app.warning and len(app.get("plotly_chart")) >= 5


def test_explores_values_are_edited_and_stand_in_the_address():
    app = opened("explore", "runs=2&vary=walls&algorithm=gpso")
    widget(app.selectbox, "Vary").select("inertia").run()
    assert app.session_state["session"].shown.address["vary"].startswith("inertia=0.2,0.4,")
    widget(app.text_input, "Values").input("0.9:0.4, 0.5").run()
    widget(app.text_input, "Values").input("0.5, 9").run()
    assert "inertia must be between" in app.toast[0].value
    assert [(c.algorithm, c.inertia) for c in cells(app)] == [("gpso", 0.5), ("gpso", (0.9, 0.4))]


def test_the_curves_that_explore_shows_stand_in_the_address():
    app = opened("explore", "runs=2&particles=5&vary=iterations=10,20,1000&shown=20")
    pills = app.get("button_group")[0]
    assert len(pills.value) == 1
    pills.set_value([*pills.value, studies.names_of(app.session_state["session"].study.study)[2]])
    assert app.run().query_params["shown"] == "20,1000"
    assert len(app.get("button_group")[0].value) == 2


def test_a_reference_that_has_left_the_list_is_named():
    app = opened("compare", "runs=2&algorithms=sipso,gpso,lpso&reference=LPSO")
    assert widget(app.selectbox, "Reference").value == "LPSO"
    widget(app.multiselect, "Algorithms").unselect("LPSO").run()
    assert any("LPSO, is no longer" in line.value.replace("\\", "") for line in app.caption)


def test_compare_fills_in_contenders_and_evens_their_evaluations():
    app = opened("compare", "runs=2&iterations=39")
    widget(app.selectbox, "Differ in").select("particles").run()
    assert [(c.particles, c.iterations) for c in cells(app)] == [(10, 199), (50, 39), (100, 19)]
    assert not app.error and any("2,000 evaluations" in line.value for line in app.caption)


def test_a_lane_past_the_limits_is_named_and_can_be_mended():
    app = opened("race", "lanes=sipso:particles=20,sipso:particles=600")
    assert "lane 2" in app.warning[0].value
    widget(app.selectbox, "Lane 2").select("100").run()
    assert not app.warning and not app.error


@pytest.mark.parametrize(("page", "query"), [("explore", "vary=kc=3,4"), ("compare", "")])
def test_a_study_is_drawn_again_only_with_twice_the_runs(monkeypatch, page, query):
    drawn, frame_of = [], studies.frame_of
    monkeypatch.setattr(studies, "_SLICE", 0)
    monkeypatch.setattr(studies, "cores", lambda: 0)  # one batch at a time
    monkeypatch.setattr(
        studies, "frame_of", lambda study, runs: drawn.append(len(runs)) or frame_of(study, runs)
    )
    app = opened(page, f"runs=20&iterations=1500&{query}")
    assert len(drawn) > 2 and drawn[-1] == 20 * len(cells(app))
    assert all(later >= 2 * earlier for earlier, later in pairwise(drawn[:-1]))


def test_a_click_during_a_study_meets_the_same_figures_and_cancel_shows_all_runs(monkeypatch):
    monkeypatch.setattr(studies, "_SLICE", 0)
    monkeypatch.setattr(studies, "cores", lambda: 0)
    monkeypatch.setattr(studies, "go_on", lambda: None)
    app = opened("compare", "runs=20&iterations=1500")
    progress = app.session_state["session"].study
    figures = [chart.proto.id for chart in app.get("plotly_chart")]
    last = progress.planned[-1]
    progress.found[last] = studies.caches.outcome(last)
    assert figures and [chart.proto.id for chart in app.run().get("plotly_chart")] == figures
    widget(app.button, "Cancel").click().run()
    assert progress.drawn[-1].settings == last
