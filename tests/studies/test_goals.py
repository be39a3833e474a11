"""A goal can be set for any function, and one that the start meets is no success."""

import json

import numpy as np
import pandas as pd

import sipso
from sipso.studies.execute import make_run
from sipso.studies.plan import Study
from sipso.studies.rows import as_frame, as_row
from sipso.studies.statistics import summarise
from sipso.views.tables import criteria_table

EASY = ("--dimensions", 2, "--iterations", 200)


def test_a_built_in_function_takes_a_goal(command):
    result = json.loads(command("run", "--function", "f5", *EASY, "--goal", 0.001, "--json").stdout)
    best = sipso.Swarm("f5", dimensions=2, seed=1, history=True).step(200).history["best_value"]
    assert result["goal"] == 0.001
    assert result["steps_to_goal"] == np.argmax(best <= 0.001) > 0


def test_the_commands_call_a_goal_that_the_start_meets_too_easy(command, tmp_path):
    printed = command("run", "--function", "f5", *EASY).stdout
    assert "100, too easy" in printed and "reached" not in printed
    said = command("study", "--functions", "f5,f2", *EASY, "--runs", 3, "--out", tmp_path).stderr
    assert "too easy on f5 Rastrigin: 3 of 3" in said and "f2" not in said
    assert pd.read_csv(tmp_path / "runs.csv")["steps_to_goal"].tolist()[:3] == [0, 0, 0]


def test_runs_that_start_at_the_goal_are_neither_successes_nor_failures():
    study = Study.plan({"dimensions": 2, "iterations": 30}, ["f5"], [("sipso", 5)], 4)
    runs = as_frame(as_row(make_run(run)) for run in study)
    assert criteria_table(summarise(runs)).shown["success rate"].tolist() == ["goal too easy"]
    cell = summarise(runs.assign(steps_to_goal=[0, 0, 10, np.nan])).iloc[0]
    assert (cell["success"], cell["speed"], cell["ert"], cell["too_easy"]) == (0.5, 10, 40, 2)


def test_beside_a_formula_the_goal_is_the_formulas():
    def goals(*functions):
        study = Study.plan({"formula": "x*y", "goal": "3"}, functions, [("gpso", None)], 1)
        return [cell.target for cell in study.cells]

    assert goals("f2", "formula") == [0.01, 3] and goals("f2", "f5") == [3, 3]
