"""What the server does for the editor of links. Its hands are in tests/browser/test_editor.py."""

import random
from itertools import combinations

import numpy as np
import pytest

from sipso.dashboard.layout.state import read_page
from sipso.networks.edge_list import edge_list
from sipso.networks.files import read_network
from sipso.networks.generators import NETWORK_NAMES, make_network
from sipso.networks.network import Network
from sipso.runs.settings import Settings
from sipso.views.layout import node_places
from sipso.views.player.export import stops
from sipso.views.player.links import MAX_EDITED_NODES, links_offer

AWKWARD = (
    "Ann", "ann", "Bo, Jr.", 'the "Boss"', "=1+1", "-x", "@me", "#tag", "% off", "a;b", "a|b",
    "a\tb", "a\nb", " padded ", "", "7", "7.0", "007", "10", "Source", "Target", "Ünal", "李",
    "x" * 99, "{}", "graph [", "*Vertices 3", "nan",
)  # fmt: skip


def read_back(network):
    return read_network(edge_list(network).encode()).network


def test_an_edge_list_names_its_isolated_nodes():
    assert edge_list(Network.from_text("4:0-2.2-3")) == "Source,Target\n1,3\n3,4\n2,\n"


@pytest.mark.parametrize("name", NETWORK_NAMES)
def test_a_named_network_reads_back(name):
    network = make_network(name, None, 3)
    assert read_back(network).to_text() == network.to_text()


def test_any_drawing_reads_back_with_each_node_in_its_place():
    draw = random.Random(1)
    for _ in range(300):
        size = draw.choice([2, 3, 4, 5, 9, 12, 25])
        every = list(combinations(range(size), 2))
        pairs = draw.sample(every, min(len(every), draw.choice([1, 1, 2, 3, size, 3 * size])))
        names = draw.choice([(), tuple(draw.choices(AWKWARD, k=size))])
        network = Network.from_pairs(size, pairs, names)
        assert read_back(network).to_text() == network.to_text(), edge_list(network)
        assert not any(cell[:1] in ("=", "@") for cell in read_back(network).names)


def test_names_stay_and_get_a_number_only_to_keep_their_order():
    ordered = Network.from_pairs(3, [(0, 2)], ("Ann", "Bo, Jr.", "Cy"))
    assert read_back(ordered) == ordered
    assert read_back(Network.from_pairs(2, [(0, 1)], ("Zoe", "Al"))).names == ("1_Zoe", "2_Al")


@pytest.mark.parametrize("page", ["playground", "race", "explore", "compare"])
@pytest.mark.parametrize("kc", ["0", "3", "19"])
def test_a_kc_that_new_links_could_reach_stays(page, kc):
    state = read_page(page, {"network": "ring", "particles": "20", "kc": kc})
    assert (state.query["kc"], state.carried["kc"], state.notices) == (kc, kc, ())


def test_a_file_offers_its_own_kc_beside_the_networks():
    state = read_page("playground", {"network": "ring", "kc": "5"})
    assert stops(state.spec.within_network()) == [1, 2, 5]


@pytest.mark.parametrize("name", ["ring", "grid", "star", "small-world", "complete"])
def test_an_edited_network_is_drawn_like_its_start(name):
    start = make_network(name, 20, 1)
    edited = Network.from_pairs(20, [*start.edges[2:].tolist(), (3, 11), (5, 17)])
    assert np.array_equal(node_places(edited, None), node_places(start, name))


def test_a_lesson_names_the_start_that_an_answer_is_held_against():
    answer = Settings.read({"network": "4:0-1.0-2"})
    started = links_offer(answer, 100, {"start": "ring"})["started"]
    assert started["text"] == "4:0-1.0-3.1-2.2-3"
    assert started["places"] == [0, -1, 1, 0, 0, 1, -1, 0]


def test_a_network_past_the_limit_is_refused_with_its_size():
    assert "refusal" not in links_offer(Settings.read({"particles": MAX_EDITED_NODES}), 100, {})
    refusal = links_offer(Settings.read({"particles": 201}), 100, {})["refusal"]
    assert "up to 200 nodes, and this network has 201" in refusal


@pytest.mark.parametrize("algorithm", ["gpso", "gfipso", "lpso", "lfipso"])
def test_what_is_offered_for_a_fixed_network_is_the_same_run(algorithm):
    words = {"algorithm": algorithm, "particles": 8, "iterations": 20}
    edits = links_offer(Settings.read(words), 100, {})["instead"]["edits"]
    ends = []
    for settings in (Settings.read(words), Settings.read(words | edits)):
        settings.fly(flight := settings.launch(), 20)
        ends.append(flight.best_value)
    assert ends[0] == ends[1] and Settings.read(words | edits).applies("network")
