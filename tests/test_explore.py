"""Explore's views of a study of one setting or two, as scripts."""

import io
import json

import pandas as pd
import pytest

from sipso.dashboard.layout import studies
from sipso.studies.execute import make_run
from sipso.studies.plan import Study
from sipso.studies.rows import as_frame, as_row, read_runs
from sipso.studies.sweep import read_sweep
from sipso.views.budgets import budget_cells, budget_finding
from sipso.views.figures.maps import value_scale
from sipso.views.holds import Holds
from tests.test_study_pages import cells, opened, widget


def traces(app):
    return json.loads(app.get("plotly_chart")[0].proto.spec)["data"]


@pytest.mark.parametrize(
    "query",
    [
        "against=particles=10,20&measure=success",
        "against=network=ring,karate&show=share",
        "against=dimensions=10,20&measure=value&show=share",
        "against=function=f2,f5&show=table",
        "vary=walls&against=kc=3,adaptive&cell=3,stop",
        "vary=c1=1,2&against=function=f2,f5&cell=1,f2 Sphere",
        "formula=1-x^2-y^2&maximize=true&show=budget",
        "formula=1-x^2-y^2&against=inertia=0.4,0.6",
        "show=table",
        "vary=kc=auto,adaptive",
        "vary=kc=auto,adaptive&show=budget",
        "vary=c1=1,2&against=kc=auto,adaptive&cell=auto,2",
        "vary=kc=3,auto,adaptive&against=c1=1,2&show=share",
    ],
)
def test_every_view_is_drawn(query):
    app = opened("explore", f"runs=2&{query}")
    assert app.table if "table" in query else app.get("plotly_chart")


def test_the_choices_of_a_map_stand_in_the_address():
    app = opened("explore", "runs=2&vary=kc=3,5")
    widget(app.selectbox, "Against").select("walls").run()
    widget(app.selectbox, "Open a cell").select("kc = 5, walls = bounce").run()
    app.get("button_group")[0].set_value("value").run()
    address = app.session_state["session"].shown.address
    assert (address["against"], address["cell"], address["measure"]) == (
        "walls=stop,bounce,redraw", "5,bounce", "value",
    )  # fmt: skip
    (offered,) = widget(app.selectbox, "Open a run").options
    assert offered.endswith("kc = 5, walls = bounce")


def test_a_view_that_the_study_lacks_is_named():
    assert "show must be" in opened("explore", "runs=2&vary=walls&show=share").warning[0].value


def test_a_map_is_drawn_before_every_cell_has_a_run(monkeypatch):
    monkeypatch.setattr(studies, "_GLIMPSE", 0)
    monkeypatch.setattr(studies, "cores", lambda: 0)
    monkeypatch.setattr(studies, "go_on", lambda: None)
    app = opened("explore", "runs=2&iterations=1000&against=inertia")
    drawn = traces(app)[0]["customdata"]
    assert len(drawn) < len(cells(app)) and len({name.split(", ")[1] for name in drawn}) > 1


def test_the_users_network_is_varied_and_auto_says_its_number():
    app = opened("explore", "runs=2&network=4:0-1.1-2.2-3&vary=network=ring,star")
    assert len(cells(app)) == 3 and cells(app)[2].network.to_text() == "4:0-1.1-2.2-3"
    karate = opened("explore", "runs=2&network=karate&kc=auto")
    assert traces(karate)[-1]["name"] == f"kc = auto ({cells(karate)[0].make_network().auto_kc})"


def test_final_values_of_other_problems_get_a_scale_for_each_row():
    medians = pd.DataFrame({"row": list("aabb"), "median": [1e-9, 1e-3, 50, 40]})
    assert list(value_scale(medians, False, "in its row").heights) == [0, 1, 1, 0]


def test_the_best_kc_moves_with_the_budget_on_rastrigin():
    rival, vary = [{"algorithm": "sipso"}], read_sweep("kc=2,10")
    study = Study.plan({"shifted": True}, ["f5"], rival, 20, vary=vary)
    outcomes = [make_run(run, curves=True) for run in study]
    runs = as_frame(map(as_row, outcomes))
    found = budget_cells(runs, outcomes, dict(zip(runs["contender"], runs["kc"].map(str))))
    assert found["median"].iloc[-1] == runs["best_value"][runs["kc"] == 10].median()
    assert budget_finding(found, "kc", 20).headline == "The best kc moves with the budget"


def test_a_file_of_runs_names_its_formula_and_that_it_is_partial():
    formula = "max(x, y)^2"
    study = Study.plan({"formula": formula, "iterations": 5}, ["formula"], [("sipso", 5)], 3)
    holds = Holds(pd.DataFrame(), formula, partial="1 of 3 runs")
    text = studies._runs_file(study, [make_run(study.cells[0])], holds)
    assert list(pd.read_csv(io.StringIO(text)).iloc[0][-2:]) == [formula, "1 of 3 runs"]
    assert len(read_runs(text.encode())) == 1


def test_a_map_has_a_column_for_auto_kc():
    app = opened("explore", "runs=2&vary=kc=3,auto&against=c1=1,2")
    assert "kc = auto, c1 = 2" in traces(app)[0]["customdata"]
    assert any("auto kc = 4" in line.value for line in app.caption)
    title = json.loads(app.get("plotly_chart")[0].proto.spec)["layout"]["meta"]["title"]
    assert title == "The expected steps to the goal by kc and c1: f1 Rosenbrock"


def test_budgets_with_no_difference_name_no_kc():
    app = opened("explore", "runs=2&vary=kc=3,5&show=budget")
    assert any("No kc stands out at any budget" in line.value for line in app.markdown)


def test_the_axis_of_final_values_holds_autos_line():
    app = opened("explore", "runs=2&network=karate&vary=kc=0,1,auto&iterations=300")
    low, high = json.loads(app.get("plotly_chart")[0].proto.spec)["layout"]["yaxis"]["range"]
    auto = sorted(make_run(cells(app)[2].changed(seed=seed)).best_value for seed in (1, 2))
    assert traces(app)[-1]["name"] == "kc = auto (5)" and 10**low < sum(auto) / 2 < 10**high
