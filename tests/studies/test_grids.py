"""Studies of two settings at once: their plan, their rows, and what they are said to show."""

import shlex

import pytest

from sipso.errors import InputError
from sipso.networks.network import Network
from sipso.runs.settings import Settings
from sipso.studies.command import study_command
from sipso.studies.execute import Outcome, make_run
from sipso.studies.plan import Study, sweep
from sipso.studies.rows import as_frame, as_row
from sipso.studies.statistics import against
from sipso.studies.sweep import read_sweep
from sipso.views.exploration import Exploration, exploration, layout
from sipso.views.findings import spans

SIPSO = [{"algorithm": "sipso"}]


def plan(*vary, runs=2, rivals=SIPSO, **shared):
    return Study.plan(shared, ["f2"], rivals, runs, vary=list(map(read_sweep, vary)))


def made_up(study, value, steps=lambda run: None):
    return as_frame(as_row(Outcome(run, value(run), steps(run), 0)) for run in study)


@pytest.mark.parametrize("order", [1, -1])
def test_two_sweeps_give_every_combination(order):
    cells = plan(*["kc=3,5", "inertia=0.4,0.6"][::order]).cells
    assert sorted((c.kc, c.inertia) for c in cells) == [(3, 0.4), (3, 0.6), (5, 0.4), (5, 0.6)]


def test_functions_are_varied_with_their_own_goals():
    cells = plan("function=f1,f5", "dimensions=5,10").cells
    assert [(c.function, c.size, c.goal) for c in cells] == [
        (name, size, None) for name in ("rosenbrock", "rastrigin") for size in (5, 10)
    ]


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        (["c1", "c1=1,2"], "c1 twice"),
        (["c1", "c2", "kc"], "one or two settings; got 3"),
        (["kc", "network=ring,file"], "your own network"),
    ],
)
def test_a_bad_grid_names_its_cause(vary, cause):
    with pytest.raises(InputError, match=cause):
        plan(*vary)


def test_the_users_network_is_among_those_varied():
    own = Network.from_text("4:0-1.1-2.2-3")
    assert [c.network for c in plan("network=ring,file", network=own).cells] == ["ring", own]


def test_every_kc_makes_each_distinct_swarm_once():
    karate = Settings.read({"network": "karate", "iterations": 30})
    every = {make_run(karate.changed(kc=kc)).best_value for kc in range(-1, 20)}
    swept = [make_run(karate.changed(kc=kc)).best_value for kc in sweep(karate, 2)]
    assert sorted(swept) == sorted(every)
    assert sweep(Settings.read(), 20) == list(range(1, 15))


def test_each_network_goes_from_all_hubs_to_none_in_columns_that_all_share():
    cells = plan("kc", "network=ring,star,karate,les-miserables,complete").cells
    assert len({cell.kc for cell in cells}) <= 14
    for network in {cell.network for cell in cells}:
        own = [cell for cell in cells if cell.network == network]
        hubs = [int((cell.make_network().degrees > cell.kc).sum()) for cell in own]
        assert hubs[0] == own[0].particles and hubs[-1] == 0 and len(set(hubs)) == len(hubs)


def test_the_command_spells_both_sweeps():
    vary = [read_sweep("kc"), read_sweep("function=f1,f2")]
    words = shlex.split(study_command({}, ["rosenbrock", "sphere"], SIPSO, 2, vary))
    assert words[-3:-1] == ["--vary=kc", "--vary=function=rosenbrock,sphere"]
    assert not any(word.startswith("--functions") for word in words)


def test_a_span_of_kc_holds_none_that_was_not_run():
    among = ["4", "5", "6", "9", "12", "17"]
    assert spans(among, among, whole=True) == "4 to 6, 9, 12, 17"


def test_each_row_has_its_own_best_and_those_level_with_it():
    def value(run):  # kc = 4 wins on every other seed
        best = 2 if run.inertia == 0.4 else 6
        return 0.9 + 0.3 * (run.seed % 2) if run.kc == 4 else 1 + abs(run.kc - best)

    runs = made_up(plan("inertia=0.4,0.6", "kc=2,4,6", runs=12), value)
    (found,), table = exploration(runs, ["inertia", "kc"])
    assert found.headline == "Ends best or level in each row: kc = 4"
    assert found.detail == "The best kc is 2 at inertia = 0.4; 6 at inertia = 0.6."
    assert list(table.exact["median_mark"]) == ["best", "level", "", "", "level", "best"]


def test_rows_that_disagree_name_no_winner():
    study = plan("kc=2,6", "function=f1,f2", runs=12)
    runs = made_up(study, lambda run: 1.0 + ((run.kc == 2) == (run.function == "sphere")))
    assert exploration(runs, ["kc", "function"])[0][0].headline.endswith("it depends on the row")


def test_a_cell_that_mostly_fails_does_not_look_fast():
    def steps(run):
        return 100 + run.seed if run.kc == 5 else 10 if run.seed == 1 else None

    runs = made_up(plan("kc=1,5,adaptive", runs=12), lambda run: 1.0, steps)
    found, table = exploration(runs, ["kc"])
    assert [one.headline for one in found[:2]] == ["Fastest: kc = 5", "Succeeds most: kc = 5"]
    assert list(table.shown["median steps"]) == ["–", "106", "–"]


@pytest.mark.parametrize(
    "vary",
    [["function=f1,f2"], ["particles=10,20"], ["iterations=5,9", "network=ring,karate"], ["kc"]],
)
def test_any_study_has_a_line_for_each_cell(vary):
    rivals = [*SIPSO, {"algorithm": "gpso"}, {"algorithm": "gpso", "walls": "bounce"}]
    study = plan(*vary, rivals=rivals)
    runs = made_up(study, lambda run: 1.0 + run.seed, lambda run: run.seed)
    table = exploration(runs, [read_sweep(text).name for text in vary])[1]
    names = table.shown.reset_index().iloc[:, :2]
    assert len(names) == len(study.cells) and not names.duplicated().any()


def test_runs_too_few_for_any_test_single_out_no_kc():
    study = plan("kc=2,5,8", "inertia=0.4,0.6", runs=6)
    runs = made_up(study, lambda run: 1.0, lambda run: 9 if run.kc == run.seed + 7 else None)
    found = exploration(runs, ["kc", "inertia"])[0]
    assert [one.headline.partition(": ")[2] for one in found] == ["no kc stands out"] * 3


def test_a_finding_covers_only_the_rows_that_have_a_best():
    study = plan("kc=2,5", "inertia=0.4,0.6", runs=12)
    runs = made_up(study, lambda run: 1.0, lambda run: run.kc if run.inertia == 0.4 else None)
    first = exploration(runs, ["kc", "inertia"])[0][0]
    assert first.headline == "Fastest or level in 1 of 2 rows: kc = 2"


def test_a_cell_with_no_run_yet_is_not_taken_for_a_worse_one():
    study, varied = plan("c1=1,2,3", "inertia=0.4,0.6"), ["c1", "inertia"]
    runs = made_up(study, lambda run: run.c1)
    (found,) = Exploration(runs[1:6], layout(runs, varied), varied).findings()
    assert found.headline == "Ends best: no value stands out"


@pytest.mark.parametrize(("runs", "headline"), [(5, "No kc plainly"), (6, "Ends best: kc = 2")])
def test_six_seeds_are_the_fewest_that_show_a_difference(runs, headline):
    made = made_up(plan("kc=2,5", runs=runs), lambda run: run.kc)
    assert exploration(made, ["kc"])[0][0].headline.startswith(headline)
    assert (against(made, made["contender"][0])["p"][0] < 0.05) == (runs == 6)


def test_a_table_states_no_setting_that_a_run_does_not_use():
    study = plan("network=ring,scale-free", "attachments=1,3")
    table = exploration(made_up(study, lambda run: 1.0), ["network", "attachments"])[1]
    assert table.shown["attachments"]["network = ring"] == "–"
    assert sorted(table.exact["attachments"]) == ["", "1", "3"]
    study = plan("kc=2,5", "inertia=0.4,0.6", rivals=[*SIPSO, {"algorithm": "de"}])
    assert "DE" in exploration(made_up(study, lambda run: 1.0), ["kc", "inertia"])[1].shown.index


@pytest.mark.parametrize("kc", [3, "auto"])
def test_the_command_keeps_the_kc_beside_another_sweep(kc):
    words = study_command({"kc": kc}, ["sphere"], SIPSO, 2, read_sweep("inertia")).split()
    assert f"--kc={kc}" in words


def test_the_command_says_what_auto_chose(command, tmp_path):
    words = "--kc=auto --network=karate --iterations=5 --runs=2 --out"
    assert "auto kc = 5" in command("study", *words.split(), tmp_path).stdout
