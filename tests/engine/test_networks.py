import networkx as nx
import numpy as np
import pytest

import sipso
from sipso.errors import InputError
from sipso.networks.generators import GENERATORS, make_network
from sipso.networks.network import Network


def test_the_papers_network_has_its_degrees_on_every_seed():
    networks = [make_network("scale-free", 50, seed) for seed in range(30)]
    assert {(n.kc_range, len(n.edges)) for n in networks} == {((1, 14), 98)}
    assert all(nx.is_connected(n.to_graph()) for n in networks)
    assert len(set(networks)) == 30


def test_scale_free_degrees_are_distributed_like_networkx():
    ours = np.concatenate([make_network("scale-free", 300, seed).degrees for seed in range(30)])
    graphs = [nx.barabasi_albert_graph(300, 2, s, nx.complete_graph(4)) for s in range(30)]
    theirs = np.array([k for graph in graphs for _, k in graph.degree])
    for k in (2, 3, 5, 10, 20):
        assert (ours <= k).mean() == pytest.approx((theirs <= k).mean(), abs=0.02)


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        ("ring", nx.cycle_graph(12)),
        ("complete", nx.complete_graph(12)),
        ("star", nx.star_graph(11)),
        ("grid", nx.grid_2d_graph(3, 4)),
    ],
)
def test_regular_networks(name, graph):
    assert nx.is_isomorphic(make_network(name, 12, 0).to_graph(), graph)


@pytest.mark.parametrize("name", GENERATORS)
@pytest.mark.parametrize("size", [2, 3, 5, 51])
def test_every_generator_makes_the_size_asked_for(name, size):
    network = make_network(name, size, 1)
    assert network.size == size and len(network.edges) > 0 and network.edges.max() < size
    assert Network.from_text(network.to_text()) == network


def test_any_graph_serves_whatever_its_labels():
    graph = nx.MultiDiGraph([("b", (1, 2)), ((1, 2), "b"), ("b", "b"), ("b", 7.5)])
    graph.add_node(frozenset())
    swarm = sipso.Swarm("sphere", network=graph, kc=1, seed=1).step(3)
    assert swarm.degrees.tolist() == [2, 1, 1, 0]
    assert swarm.is_hub.tolist() == [True, False, False, False]


def test_contradictions_are_named():
    with pytest.raises(InputError, match="34 nodes; got 50"):
        sipso.Swarm("f2", network=nx.karate_club_graph(), particles=50)
    with pytest.raises(InputError, match="gpso always runs on the complete network"):
        sipso.Swarm("f2", algorithm="gpso", network="ring")


def test_a_graph_needs_two_nodes():
    assert Network.from_graph(nx.path_graph(2)).edges.tolist() == [[0, 1]]
    with pytest.raises(InputError, match="between 2 and"):
        Network.from_graph(nx.path_graph(1))
