"""The case that decides each claim, its explanation, and the p-values that are shown."""

import math
import re

import numpy as np
import pandas as pd
import pytest

from sipso.dashboard.layout.state import read_page
from sipso.problems.catalog import PAPER_FUNCTIONS
from sipso.studies.execute import make_run
from sipso.studies.paper.cases import case_address, run_address
from sipso.studies.paper.claims import trapped, trend, verdicts
from sipso.studies.paper.results import Results, shipped
from sipso.studies.plan import Study, contenders
from sipso.studies.statistics import against
from sipso.views import tables
from sipso.views.figures.paper import claim_panels
from sipso.views.paper_findings import deciding_case, explanation, run_behind
from sipso.views.report import report


def with_value(results, function, kc, seeds, value):
    """Results in which those runs of SIPSO end at that value."""
    runs, reported = results.runs("reported"), results.arrays["reported"].copy()
    cell = (runs["function"] == function) & (runs["contender"] == f"SIPSO, kc = {kc}")
    reported[cell & runs["seed"].isin(seeds), 0] = value
    return Results(results.arrays | {"reported": reported})


def test_claim_7_says_why_it_fails_sphere_against_the_look_of_figure_2():
    seventh = verdicts(shipped())[6]
    assert (seventh.score, seventh.function) == ("holds in part, 6 of 7", "sphere")
    said = explanation(shipped(), seventh)
    for part in ("other seeds", "kc = 3 to 13 beating both", "chosen kc = 2", "seed 38", "f8"):
        assert part in said
    slow = run_behind(shipped(), seventh)
    state = read_page("playground", run_address(shipped(), seventh, slow.seed))
    assert make_run(state.settings).best_value == slow.value


def test_the_case_and_its_explanation_follow_the_results():
    mended = with_value(shipped(), "sphere", 2, [38], 1e-120)
    seventh = verdicts(mended)[6]
    assert deciding_case(seventh).startswith("Met everywhere")
    assert not re.search("Sphere|seed", explanation(mended, seventh))

    spoilt = with_value(mended, "schwefel222", 4, [5], 1e-3)
    seventh = verdicts(spoilt)[6]
    assert deciding_case(seventh) == "Missed only on f3 Schwefel 2.22."
    assert re.search("kc = 3, 5 to 13 beating.*seed 5 ends", explanation(spoilt, seventh))
    assert case_address(spoilt, seventh)[1]["function"] == "schwefel222"

    for kc in (2, 3):
        mended = with_value(mended, "rastrigin", kc, range(101), 99)
    assert "On f5 Rastrigin, no kc" in explanation(mended, verdicts(mended)[6])


@pytest.mark.parametrize("number", range(1, 12))
def test_a_claim_shows_its_deciding_case_and_leads_to_the_papers_own_runs(number):
    verdict, reported = verdicts(shipped())[number - 1], shipped().protocol.reported
    met = verdict.evidence["met"]
    assert met[verdict.deciding] == met.all()
    for name, _ in claim_panels(shipped(), verdict):
        assert verdict.source in name and verdict.label in name

    page, words = case_address(shipped(), verdict)
    state = read_page(page, words)
    assert not state.notices and state.settings.function == verdict.function
    runs = state.spec.runs
    if page in ("compare", "explore"):
        rivals = contenders(state.algorithms, [state.settings.kc])
        study = Study.plan(state.values, [verdict.function], rivals, state.runs, on_page=True)
        runs = study.cells
        assert study.seeds == reported.seeds
    assert {run.changed(seed=1) for run in runs} <= set(reported.cells)
    assert verdict.kc in {run.kc for run in runs}


def test_the_run_that_is_opened_goes_as_the_medians_do():
    traits = shipped().arrays["traits"].copy()
    traits[0, 0, 0, 0] = 4000  # on its first seed, SFIPSO is not trapped early on f1
    results = Results(shipped().arrays | {"traits": traits})
    seed = int(case_address(results, verdicts(results)[8])[1]["seed"])
    assert seed > 1 and trapped(results.of_one_run(seed - 1))["met"].all()


def test_the_report_explains_and_links_each_claim_to_its_figure():
    text = report(shipped()).rpartition("<h2>The claims</h2>")[2]
    links = re.findall(r'See <a href="#(.*?)">', text)
    assert len(links) == 11 and all(f'<h2 id="{link}">' in text for link in links)
    assert "kc = 3 to 13 beating both ends" in text


def test_a_perfect_trend_has_the_chance_of_a_perfect_order():
    assert trend(np.array([1, np.nan, 2, 4, 8])) == pytest.approx((1, 2 / math.factorial(4)))
    for results in (shipped(), shipped().bounce):
        p = verdicts(results)[7].evidence["p"]
        assert len(p) == len(PAPER_FUNCTIONS) and (p > 0).all()


def test_a_p_that_underflows_is_not_written_as_0():
    seeds = np.arange(3000)
    runs = pd.DataFrame({"function": "sphere", "seed": [*seeds, *seeds]})
    runs["contender"] = np.repeat(["A", "B"], len(seeds))
    table = tables.tests_table(against(runs, "A", [*seeds + 1, *2 * seeds + 2]), "A")
    assert table.shown["p (Holm)"].tolist() == ["under 1e−300"]
    assert "under $10^{-300}$" in table.latex() and b",1e-300,1.0,1e-300," in table.csv()
