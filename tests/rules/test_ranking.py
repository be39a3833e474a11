"""Which rules are level, and which owe their place to the centre."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from sipso.dashboard.layout import studies
from sipso.runs.algorithms import RULES_VARIABLE
from sipso.runs.settings import Settings
from sipso.studies.centre import shifted_twin
from sipso.studies.execute import make_run
from sipso.studies.plan import Study, contenders
from sipso.studies.rows import as_frame, as_row, planned_row
from sipso.studies.statistics import LEVEL, all_pairs, holm, paired_test
from sipso.views.ranking import OWES, ranking_table
from tests.harness import ROOT
from tests.rules.test_files import written
from tests.rules.test_pages import opened, said
from tests.test_study_pages import widget

TO_THE_ORIGIN = "v = -0.5*x"


def made_up(values, functions=("sphere", "rastrigin"), shifted=False):
    """Runs from each contender's final values, as [function, seed] or as one number."""
    usual = planned_row(Settings.read({"shifted": shifted}))
    rows = [
        (function, name, 5 if name == "sipso" else None, seed, value, *usual[5:])
        for name, own in values.items()
        for function, finals in zip(functions, own if np.ndim(own) else np.full((2, 12), own))
        for seed, value in enumerate(finals)
    ]
    return as_frame(rows)


def as_losses(values):
    """The table that `all_pairs` takes, from values as [function, seed, contender]."""
    index = pd.MultiIndex.from_product(map(range, values.shape[:2]), names=["function", "seed"])
    return pd.DataFrame(values.reshape(len(index), -1), index)


@pytest.mark.parametrize("seeds", [7, 20, 60])
def test_on_one_function_all_pairs_are_paired_tests(seeds):
    values = np.random.default_rng(seeds).integers(0, 9, (1, seeds, 5)) + np.array(
        [-2, 0, 0, 1, 3.0]
    )
    p, effect = all_pairs(as_losses(values))
    tests = [paired_test(*values[0].T[[a, b]]) for a, b in combinations(range(5), 2)]
    upper = np.triu_indices(5, 1)
    assert p[upper] == pytest.approx(holm([test[0] for test in tests]))
    assert effect[upper] == pytest.approx([test[1] for test in tests])
    assert (p == p.T).all() and (effect == -effect.T).all()


@pytest.mark.parametrize("alike", [False, True], ids=["independent", "a seed's luck is shared"])
def test_equal_rules_are_seldom_told_apart(alike):
    noise = np.random.default_rng(1).normal(size=(600, 1 if alike else 3, 20, 4))
    classes = 10 ** np.broadcast_to(noise, (600, 3, 20, 4))
    errors = [(all_pairs(as_losses(one))[0] < LEVEL).any() for one in classes]
    assert np.mean(errors) <= 0.068  # 5%, and two standard errors


def test_a_real_gap_is_found_among_many_and_a_second_function_helps():
    values = 10 ** (np.random.default_rng(2).normal(size=(2, 20, 80)) + 2 * (np.arange(80) >= 40))
    one, both = (all_pairs(as_losses(part))[0] < LEVEL for part in (values[:1], values))
    assert both[:40, 40:].mean() > 0.9 > one[:40, 40:].mean()
    assert not both[:40, :40].any() and not both[40:, 40:].any()


def test_level_is_not_transitive_and_is_written_as_places():
    steps = np.arange(1.0, 21)

    def above(lowest):
        """Next to a neighbour it wins every other seed; two places apart, none."""
        return [1000 + 10 * lowest + 15 * (steps % 2 == lowest % 2) + steps / 100]

    table = ranking_table(made_up({f"r{at}": above(at) for at in range(4)}))
    assert table.exact["place"].tolist() == [1, 2, 3, 4]
    assert table.exact["level_with"].tolist() == ["2", "1, 3", "2, 4", "3"]


def test_equal_rules_share_a_place_and_ranges_are_no_dates():
    values = {"a": 1, "b": 1, "c": 2, "d": 3, "e": 4, "f": 5}
    assert ranking_table(made_up(values)).exact["level_with"].tolist() == ["1", "1", *[""] * 4]
    few = ranking_table(made_up(values).query("seed < 4"))
    assert few.exact["level_with"].tolist()[::2] == ["1 to 6", "1, 4 to 6", "1 to 4, 6"]
    assert "With 4 seeds all are level, as 6 contenders need 10" in few.about


def test_one_contender_is_ranked():
    table = ranking_table(made_up({"a": 1}), shifted=made_up({"a": 100}, shifted=True))
    row = table.exact.loc["a"]
    assert (row["place"], row["level_with"], row["owes_place_to_centre"]) == (1, "", False)
    assert "seeds" not in table.about


def test_contenders_that_share_no_seed_have_no_place():
    runs = made_up({"a": 1, "b": 2}).query("(contender == 'a') == (seed < 6)")
    assert ranking_table(runs).shown["place"].tolist() == ["–", "–"]


def test_the_mark_needs_a_large_ratio_and_a_worse_place():
    centred = made_up({"drifts": 1e-6, "slips": 1, "steady": 2, "last": 9})
    shifted = made_up({"drifts": 100, "slips": 9, "steady": 2, "last": 900}, shifted=True)
    table = ranking_table(centred, shifted=shifted)
    assert table.exact["centre_ratio"].tolist() == pytest.approx([1e8, 9, 1, 100])
    assert table.exact["shifted_place"].tolist() == [3, 2, 1, 4]
    assert table.exact["owes_place_to_centre"].tolist() == [True, False, False, False]
    assert OWES in table.shown.at["drifts", "shifted place"] and f"drifts {OWES}" in table.about


def test_rounding_is_no_ratio_and_a_rule_without_shifted_runs_has_none():
    centred = made_up({"exact": 1e-60, "gone": 1, "other": 2})
    exact = ranking_table(
        centred, shifted=made_up({"exact": 1e-14, "other": 2}, shifted=True)
    ).exact
    assert exact.at["exact", "centre_ratio"] == 1 and np.isnan(exact.at["gone", "centre_ratio"])
    assert not exact["owes_place_to_centre"].any()


def test_a_function_without_a_twin_counts_for_the_shifted_place():
    functions = ("sphere", "slide", "masts")
    centred = made_up({"a": np.full((3, 8), 1), "b": np.full((3, 8), 2)}, functions)
    shifted = made_up({"a": 100, "b": 2}, functions[:1], shifted=True)
    row = ranking_table(centred, shifted=shifted).exact.loc["a"]
    assert (row["shifted_place"], row["owes_place_to_centre"]) == (1, False)


def test_a_twin_has_the_centred_cells_of_a_study_with_a_users_rule():
    def twin(functions, algorithms, **shared):
        values = {"rule": TO_THE_ORIGIN} | shared
        return shifted_twin(Study.plan(values, functions, contenders(algorithms, [5]), 3))

    found = twin(["sphere", "slide"], ["own", "sipso"])
    assert [(c.function, c.shifted) for c in found.cells] == [("sphere", True)] * 2
    assert found.runs == 3 and not twin(["sphere"], ["gpso", "sipso"])
    assert not twin(["slide"], ["own"]) and not twin(["sphere"], ["own"], shifted=True)


def test_of_the_examples_only_the_grey_wolf_is_marked(monkeypatch):
    monkeypatch.setenv(RULES_VARIABLE, str(ROOT / "examples" / "rules.py"))
    rivals = contenders(["sipso", "grey_wolf", "evolution_strategy"], [5])
    study = Study.plan({"iterations": 500}, ["sphere", "rastrigin"], rivals, 5)
    runs, shifted = (
        as_frame(map(as_row, map(make_run, one))) for one in (study, shifted_twin(study))
    )
    exact = ranking_table(runs, shifted=shifted).exact
    assert exact.index[exact["owes_place_to_centre"]].tolist() == ["grey_wolf"]
    assert exact["centre_ratio"].drop("grey_wolf").max() < 10


def ranking(app):
    return next((one.value for one in app.table if "place" in one.value), None)


def test_compare_marks_a_typed_rule_beside_one_rival():
    table = ranking(opened("compare", rule=TO_THE_ORIGIN, runs=3))
    assert OWES in table.at["Your rule", "shifted place"] and len(table) == 2
    assert ranking(opened("compare", rule=TO_THE_ORIGIN, runs=3, shifted=True)) is None


def test_compare_draws_all_else_before_the_shifted_runs(monkeypatch):
    events, outcome, picker = [], studies.caches.outcome, studies.run_picker
    monkeypatch.setattr(studies.caches, "outcome", lambda r: events.append(r.shifted) or outcome(r))
    monkeypatch.setattr(studies, "run_picker", lambda *a: events.append("drawn") or picker(*a))
    app = opened("compare", rule=TO_THE_ORIGIN, runs=2)
    assert events[-5:] == ["drawn", *[True] * 4] and events.count(False) == 4
    assert ranking(app.run()) is not None and events.count(True) == 4


def test_the_shifted_runs_can_be_cancelled_and_resumed(monkeypatch):
    app = opened("compare", rule=TO_THE_ORIGIN, runs=2)
    progress = app.session_state["session"].study
    progress.found.popitem()
    progress.cancelled = True
    assert "centre ratio" not in ranking(app.run()) and "were cancelled" in said(app)
    assert "centre ratio" in ranking(widget(app.button, "Resume").click().run())


def test_a_rule_that_fails_only_when_shifted_keeps_its_place(monkeypatch, tmp_path):
    text = (
        "def picky(swarm):\n"
        "    assert swarm.iteration < 25 or swarm.fitness.min() < 1\n"
        "    return swarm.positions / 2\n"
    )
    monkeypatch.setenv(RULES_VARIABLE, str(written(tmp_path, mine=text)))
    app = opened("compare", algorithms="picky,sipso", functions="sphere", runs=2)
    assert ranking(app).at["picky", "place"] == "1" and "optimum shifted" in app.warning[0].value


@pytest.mark.parametrize("shifted", [False, True])
def test_an_uploaded_study_says_that_the_centre_is_not_checked(shifted):
    app = opened("compare", runs=2)
    app.session_state["session"].stored = made_up({"a": 1, "b": 2, "sipso": 3}, shifted=shifted)
    app.query_params["study"] = "uploaded"
    assert len(ranking(app.run())) == 3 and ("not checked" in said(app)) != shifted
