"""Our two checks of the paper: the other wall rule, and who is fully informed."""

import hashlib
import random
import shutil

import numpy as np
import pandas as pd
import pytest

from sipso.problems.catalog import PAPER_FUNCTIONS
from sipso.studies.execute import make_run
from sipso.studies.paper import results as module
from sipso.studies.paper.dynamics import follow
from sipso.studies.paper.placement import PLACEMENTS, placement, placement_runs
from sipso.studies.paper.results import Results, shipped
from sipso.studies.paper.walls import successes, trials
from sipso.views.figures.paper import placement_bars
from sipso.views.paper_findings import placement_finding, survival, walls_effect, walls_summary
from sipso.views.paper_tables import placement_table
from tests.harness import ROOT

RELEASED = ROOT / "tests" / "data" / "release-1796472" / "paper"


def by_cell(part):
    """A copy, as [function, contender, seed, best value | steps | hubs]."""
    return shipped().arrays[part].reshape(8, -1, 100, 3).copy()


def having(**parts):
    arrays = shipped().arrays
    return Results(arrays | {name: new.reshape(arrays[name].shape) for name, new in parts.items()})


@pytest.mark.pinned
def test_the_papers_own_arrays_keep_their_bytes():
    names = sorted(Results.load(RELEASED / "results.npz").arrays)
    found = hashlib.sha256(b"".join(shipped().arrays[name].tobytes() for name in names))
    assert found.hexdigest()[:16] == "4e86f4f81381e6c7"


@pytest.mark.pinned
@pytest.mark.parametrize("part", ["placement", "bounce_reported", "bounce_tuning"])
def test_a_sample_of_the_shipped_runs_replays(part):
    study, stored, dice = getattr(shipped().protocol, part), by_cell(part), random.Random(1)
    width = stored.shape[1]
    for at in range(max(16, width)):  # every function and every contender
        function, contender, run = at // 2 % 8, at % width, dice.randrange(100)
        outcome = make_run(study.cells[function * width + contender].changed(seed=study.seeds[run]))
        found = np.array([outcome.best_value, outcome.steps_to_goal, outcome.hubs], float)
        np.testing.assert_equal(found, stored[function, contender, run])


@pytest.mark.pinned
def test_a_sample_of_the_bouncing_dynamics_replays():
    for at in range(8):
        cell = shipped().protocol.bounce_dynamics.cells[3 * at + at % 3]
        stored = shipped().arrays["bounce_traits"][at, at % 3, 10 * at]
        assert follow(cell.changed(seed=10 * at + 1)).traits.tolist() == stored.tolist()


@pytest.mark.parametrize("part", ["reported", "tuning", "dynamics"])
def test_the_two_protocols_differ_in_the_walls_alone(part):
    stop, bounce = (getattr(shipped().protocol, prefix + part) for prefix in ("", "bounce_"))
    assert bounce.seeds == stop.seeds and {cell.walls for cell in bounce.cells} == {"bounce"}
    left = set(stop.cells) ^ {cell.changed(walls="stop") for cell in bounce.cells}
    assert {cell.label for cell in left} <= {"SLPSO", "LFIPSO", "SIPSO, adaptive kc"}


def test_bounce_picks_its_own_kc_and_shares_slpso():
    tuning = by_cell("bounce_tuning")
    tuning[:, :-1, :, 1] = np.nan  # only kc = 13 succeeds
    results = having(bounce_tuning=tuning)
    assert set(results.bounce.best_kc.values()) == {13} and results.best_kc == shipped().best_kc
    assert results.bounce.table("speed")["SLPSO"].equals(results.table("speed")["SLPSO"])


def test_survival_comes_from_the_data():
    plan = shipped().protocol
    labels = [cell.label for cell in plan.reported.cells]
    columns = [labels.index(c.label) for c in plan.bounce_reported.cells if c.function == "sphere"]
    same = {
        "bounce_reported": by_cell("reported")[:, columns],
        "bounce_tuning": by_cell("tuning"),
        "bounce_traits": shipped().arrays["traits"],
    }
    results = having(**same)
    assert walls_summary(results) == "11 of 11 verdicts survive if particles bounce off walls."
    assert not any(trial.turned for trial in trials(results))
    assert walls_effect(results).count("(not significant)") == 2

    same["bounce_reported"][..., 1] = np.nan
    results = having(**same)
    assert survival(trials(results)[0]) == "with bounce: does not hold, 0 of 8"
    assert "claims 1, " in walls_summary(results)
    won = np.isfinite(by_cell("reported")[:, 0, :, 1]).sum()
    assert f"GPSO's successes from {won} to 0 (significant)" in walls_effect(results)


def test_the_walls_test_counts_seeds_and_not_runs():
    stop, bounce = by_cell("reported"), by_cell("bounce_reported")
    stop[..., 1] = bounce[..., 1] = 9
    stop[:, 0, :5, 1] = np.nan  # GPSO gains 40 runs, on five seeds
    found = successes(having(reported=stop, bounce_reported=bounce)).loc["GPSO"]
    assert found.tolist() == pytest.approx([760, 800, 6 * 2 / 2**5])


def test_the_placements_share_seeds_and_the_number_of_fully_informed():
    table = placement_runs(shipped()).pivot(index=["function", "seed"], columns="contender")["hubs"]
    assert table.shape == (800, 4) and (table["nobody"] == 0).all()
    assert table["hubs"].equals(table["random"]) and table["hubs"].equals(table["least linked"])


def test_a_failure_counts_as_slow():
    runs = by_cell("placement")
    runs[1, 0, :20, 1], runs[1, 0, 20:, 1] = 1, np.nan  # at once, or more often never
    results = having(placement=runs)
    row = placement(results).loc["sphere", "random"]
    assert (row["success"], row["steps"]) == (0.2, np.inf)
    assert row["effect"] > 0 and row["p_holm"] < 1e-6
    assert placement_table(results).shown["random"].iloc[1].startswith("never")
    assert placement_bars(results)[1][1]["data"][0]["text"][1] == "never"


def test_the_finding_admits_what_is_not_shown():
    index = pd.MultiIndex.from_product(
        [PAPER_FUNCTIONS, PLACEMENTS], names=["function", "informed"]
    )
    table = pd.DataFrame({"steps": [1, 2, 3, 4] * 8, "p_holm": 0.001, "effect": 1.0}, index)
    assert placement_finding(table).endswith("faster in 24 of 24 comparisons.")
    table.loc[[("rastrigin", "random"), ("griewank10", "random")], "p_holm"] = 0.05
    table.loc[("sphere", "nobody"), :] = 0, 0.001, -1
    assert placement_finding(table) == (
        "Fully informed hubs take the fewest median steps on 7 of 8 functions, and are "
        "significantly faster in 21 of 24 comparisons. The difference is not significant "
        "against “random” on f5 and f7. They are significantly slower against “nobody” on f2."
    )


@pytest.mark.pinned
def test_a_folder_of_the_release_opens_and_resumes(command, tmp_path, monkeypatch):
    folder = shutil.copytree(RELEASED, tmp_path / "paper")
    cut = folder / "tuning" / "runs.csv"
    cut.write_bytes(cut.read_bytes()[:3000])
    followed = []
    monkeypatch.setattr(module, "follow", lambda *a: followed.append(a[0].walls) or follow(*a))
    for _ in range(2):
        assert command("paper", "--runs", 1, "--iterations", 10, "--out", folder).exit_code == 0
        monkeypatch.setattr("sipso.views.report.write_report", lambda *_: "")  # once is enough
    assert followed == ["bounce"] * 24  # nothing is computed twice
    for path in [*RELEASED.rglob("*.csv"), *RELEASED.rglob("*.json")]:
        assert (folder / path.relative_to(RELEASED)).read_text() == path.read_text(), path
    old, new = (Results.load(each / "results.npz").arrays for each in (RELEASED, folder))
    assert all(old[name].tobytes() == new[name].tobytes() for name in old)
    assert new.keys() == shipped().arrays.keys()


def test_results_that_are_damaged_or_of_another_size_are_made_again(tmp_path):
    path, whole = tmp_path / "results.npz", (RELEASED / "results.npz").read_bytes()
    for content, size in (
        (whole, [2, 10]),
        (whole[:999], [1, 10]),
        (b"", [1, 10]),
        (b"x", [1, 10]),
    ):
        path.write_bytes(content)
        assert module._kept(path, np.array(size)) == {}
