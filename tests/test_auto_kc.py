"""kc = auto and the scale-free network's attachments, wherever a kc or a network is read."""

import json

import networkx as nx
import numpy as np
import pytest

import sipso
from sipso.classroom import results, scoring
from sipso.classroom.records import POOL
from sipso.classroom.topics import lesson_topic
from sipso.errors import InputError
from sipso.networks.generators import NETWORK_NAMES, make_network, unlinked
from sipso.notebook.entrants import Entrant
from sipso.runs.labels import with_chosen
from sipso.runs.settings import Settings
from sipso.studies.execute import make_run
from sipso.studies.rows import read_runs
from sipso.views.player.export import Contents, store
from sipso.views.player.scene import build_scene
from sipso.views.player.spec import SceneSpec

DENSE = {"attachments": "6", "iterations": "20"}
CHOSEN = make_network("scale-free", 50, 1, 6).auto_kc


@pytest.mark.parametrize("name", NETWORK_NAMES)
def test_auto_is_the_lowest_kc_whose_hubs_hold_at_most_half_of_the_ends(name):
    network = make_network(name, None, 3)
    graph, kc = network.to_graph(), network.auto_kc
    shares = [np.mean([graph.degree[end] > k for end in network.edges.flat]) for k in (kc - 1, kc)]
    assert shares == [network.hub_share(kc - 1), network.hub_share(kc)]
    assert shares[0] > 0.5 >= shares[1]


def test_without_links_auto_makes_no_hubs():
    assert (unlinked(5).auto_kc, unlinked(5).hub_share(-1)) == (0, 0)


@pytest.mark.parametrize(("attachments", "links"), [(1, 59), (3, 10 + 55 * 3), (6, 28 + 52 * 6)])
def test_each_new_node_brings_its_attachments(attachments, links):
    network = make_network("scale-free", 60, 1, attachments)
    assert len(network.edges) == links and nx.is_connected(network.to_graph())
    assert set(np.bincount(network.edges[:, 1])[attachments + 2 :]) == {attachments}
    assert make_network("scale-free", 2, 1, attachments).is_complete


@pytest.mark.parametrize(
    "words",
    [
        {"attachments": 0},
        {"attachments": 2.5},
        {"attachments": 3, "network": "ring"},
        {"attachments": 3, "algorithm": "gpso"},
    ],
)
def test_bad_attachments_are_named(words):
    with pytest.raises(InputError, match="attachments"):
        sipso.Swarm("sphere", **words)


@pytest.mark.parametrize("rules", [{}, {"rule": "v = r1*(l - x)", "hub_rule": "v = r1*(g - x)"}])
def test_auto_is_the_run_of_its_number(rules):
    words = {"attachments": 6, "seed": 1, **rules}
    auto, fixed = (sipso.Swarm("f1", kc=kc, **words).step(20) for kc in ("Auto", CHOSEN))
    assert auto.kc == CHOSEN != 5 and auto.best_value == fixed.best_value
    assert make_run(Settings.read(DENSE | rules | {"kc": "auto"})).best_value == auto.best_value
    result = sipso.minimize("f1", kc="auto", maxiter=20, **words)
    assert (result.kc, result.fun) == (CHOSEN, auto.best_value)


def test_a_switch_to_auto_ends_an_adaptive_kc():
    run = Settings.read(DENSE | {"kc": "adaptive", "switch": "5:auto", "iterations": 200})
    flight = run.launch()
    run.fly(flight, 200)
    assert flight.kc == CHOSEN


def test_lanes_and_files_name_the_number():
    def labels(lanes):
        runs = SceneSpec.read(DENSE | {"lanes": lanes}).runs
        return [lane["label"] for lane in build_scene(runs).content["lanes"]]

    assert labels("sipso,sipso:auto") == ["SIPSO, kc = 5", f"SIPSO, auto kc = {CHOSEN}"]
    assert labels("sipso:auto,sipso:auto:attachments=2")[0].endswith(f"6, auto kc = {CHOSEN}")
    assert with_chosen("SIPSO, auto kc", [7, 4, 5]) == "SIPSO, auto kc = 4–7"
    parts = store({"run": SceneSpec.read(DENSE | {"kc": "auto"})}, Contents(every_kc=True))["parts"]
    assert {"scene run auto", f"scene run {CHOSEN}"} < parts.keys()


def test_a_pool_has_one_column_for_auto_which_names_its_numbers():
    topic, dots, seeds = lesson_topic("kc-on-another-network"), {}, range(1, 5)
    for seed in seeds:
        scored = scoring.score(topic, POOL, topic.params | {"seed": str(seed), "iterations": "5"})
        for lane, dot in enumerate(scored["dots"]):
            seat = {"run": [seed, 0, lane], "name": "", "simulated": False}
            dots[seed, dot["swarm"]] = dot | seat
    chosen = [make_network("scale-free", 50, seed, 6).auto_kc for seed in seeds]
    names = [column["label"] for column in results._chart(dots)["columns"]]
    assert names == ["SIPSO, kc = 5", f"SIPSO, auto kc = {min(chosen)}–{max(chosen)}"]


@pytest.mark.parametrize("attachments", [1, 2, 6])
def test_a_shown_swarms_attachments_are_recognised(attachments):
    traits = Entrant.of_swarm(sipso.Swarm("f1", attachments=attachments, seed=1), None).traits()
    assert (traits["network"], traits["attachments"]) == ("scale-free", attachments)


def test_the_run_command_names_the_number(command):
    flags = ["run", "--kc", "auto", "--attachments", 6, "--iterations", 5]
    assert f"auto kc = {CHOSEN} " in command(*flags).stdout
    result = json.loads(command(*flags, "--json").stdout)
    assert (result["kc"], result["auto_kc"]) == ("auto", CHOSEN)


def test_a_study_keeps_each_seeds_number_and_goes_on(command, tmp_path):
    rivals = "sipso:attachments=6,sipso:3:network=ring,de"
    flags = ["study", "--algorithms", rivals, "--kc", "3,auto", "--iterations", 5]
    path = tmp_path / "runs.csv"
    assert command(*flags, "--runs", 4, "--out", tmp_path).exit_code == 0
    whole = path.read_bytes()
    path.write_bytes(b"".join(whole.splitlines(keepends=True)[:-5]))
    assert command(*flags, "--runs", 4, "--out", tmp_path).exit_code == 0
    assert path.read_bytes() == whole
    table = read_runs(whole)
    auto = table[table["kc"] == "auto"].sort_values("seed")
    wanted = [make_network("scale-free", 50, seed, 6).auto_kc for seed in range(1, 5)]
    assert auto["auto_kc"].tolist() == wanted and len(set(wanted)) > 1
    assert table["auto_kc"].count() == 4 and set(auto["attachments"]) == {6}
    assert table["contender"].value_counts().tolist() == [4] * 4
