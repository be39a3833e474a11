"""One cost decides what a page makes."""

import json
import random
import shlex

import pytest

from sipso.engine.typed.algorithm import rules_of
from sipso.errors import InputError
from sipso.problems.formula.assembler import cost
from sipso.problems.formula.parser import parse
from sipso.runs.settings import Settings
from sipso.studies import plan
from sipso.studies.plan import Study, TooLong, contenders
from sipso.studies.sweep import read_sweep
from sipso.views.player.score import too_long

RASTRIGIN = "sum(x^2 - 10*cos(2*pi*x) + 10)"


@pytest.mark.parametrize(
    ("words", "least"),
    [
        ({"formula": RASTRIGIN, "dimensions": 30}, 15),
        ({"algorithm": "gfipso"}, 4),
        ({"network": "complete"}, 4),
        ({"rule": "x = p" + " + p" * 100}, 5),
        ({"rule": "v = mean(q - x)", "network": "complete"}, 5),
        ({"function": "route"}, 5),
        ({"axes": "learned"}, 2),
        ({"rotated": True}, 1.5),
    ],
    ids=str,
)
def test_what_makes_a_run_slow_makes_it_cost(words, least):
    assert Settings.read(words).cost > least * Settings.read().cost


def test_links_cost_only_where_they_are_all_heard():
    assert Settings.read({"algorithm": "gpso"}).cost < Settings.read().cost
    assert Settings.read({"network": "complete", "kc": 49}).cost < Settings.read().cost


def released_work(run):
    """For one iteration, as version 0.3 counted it: of formula, rule, axes and links."""
    each, links = run.particles * run.size, len(run.make_network().edges)
    formula = cost(parse(run.formula), run.size) * run.particles if run.is_typed else 0
    rules = rules_of(run.rule, run.hub_rule) if run.algorithm == "own" else ()
    rule = each * max((one.cost(-(-2 * links // run.particles) + 1) for one in rules), default=0)
    axes = (run.particles + run.size) * run.size**2 * (run.axes == "learned")
    return formula, rule, axes, links * run.size // 8


def test_the_longest_runs_that_a_release_showed_or_scored_still_are():
    rng, dearest = random.Random(1), 0
    for _ in range(120):
        size = rng.choice([2, 9, 30, 33, 100, 300])
        words = {"dimensions": size, "particles": rng.choice([5, 50, 100]), "iterations": 1}
        words |= rng.choice([{"formula": RASTRIGIN}, {"rotated": True}, {"axes": "learned"}])
        words |= rng.choice([{"algorithm": "gfipso"}, {"algorithm": "own", "network": "complete"}])
        words |= {"particles": 500} if rng.random() < 0.1 else {}
        if size > 100 and "axes" in words:
            continue
        run = Settings.read(words)
        formula, rule, axes, links = released_work(run)
        each = run.particles * size
        shown = min(50_000, 2.5e6 / run.particles, 75e6 / each, 1.5e9 / max(formula, rule, axes, 1))
        dearest = max(dearest, Settings.read(words | {"iterations": int(shown)}, on_page=True).cost)
        scored = int(13e6 / (max(each + axes // 4 + rule // 8, links) + formula // 20))
        assert not too_long(run.changed(iterations=min(scored, int(shown))))
    assert dearest > 10


def test_a_run_of_minutes_is_refused_on_a_page_only():
    words = {"rule": "v = mean(q" + " - x" * 99 + ")", "network": "complete", "particles": 500}
    assert Settings.read(words).cost > 60
    with pytest.raises(InputError, match="a run may take about 25 seconds"):
        Settings.read(words, on_page=True)


def test_a_study_of_hours_is_refused_at_once():
    words = {"formula": RASTRIGIN, "dimensions": 300, "iterations": 5000}
    with pytest.raises(TooLong, match=r"would take about \d{3} minutes\. This command"):
        Study.plan(words, ["formula"], contenders(["sipso"], range(13)), 200, on_page=True)


@pytest.mark.parametrize(
    ("words", "functions", "algorithms", "vary"),
    [
        ({"shifted": True, "include_self": False}, ["f1", "f5"], ["sipso", "gpso:c1=2"], None),
        ({"formula": r"\sum_i x_i^2", "bounds": "-2:3"}, ["f2", "formula"], ["de"], None),
        ({"rule": "w = 0.5\nv = w*v + r1*(g - x)", "seed": 7}, ["f2"], ["own"], "particles=5,9"),
    ],
)
def test_the_command_in_the_refusal_makes_that_very_study(
    monkeypatch, command, tmp_path, words, functions, algorithms, vary
):
    shared = Settings.read(words | {"iterations": 30}).values()
    given = shared, functions, contenders(algorithms, [3, "adaptive"]), 2
    swept = vary and read_sweep(vary)
    monkeypatch.setattr(plan, "MAX_PAGE_SECONDS", 0)
    with pytest.raises(TooLong) as refusal:
        Study.plan(*given, on_page=True, vary=swept)
    monkeypatch.chdir(tmp_path)
    assert command(*shlex.split(refusal.value.command)[1:], "--workers=1").exit_code == 0
    manifest = json.loads((tmp_path / "study" / "manifest.json").read_text("utf-8"))
    cells = [manifest["settings"] | cell for cell in manifest["cells"]]
    assert cells == [cell.as_text() for cell in Study.plan(*given, vary=swept).cells]
    assert manifest["runs"] == 2
