"""Tables of distances, in which a weight marks the pairs that have no link."""

import random

import networkx as nx
import pytest

from sipso.errors import InputError
from sipso.networks.files import read_network

RING = nx.cycle_graph(6)


def distances(graph, marker, diagonal=0, seed=1):
    rng = random.Random(seed)
    rows = [[str(diagonal if a == b else marker) for b in graph] for a in graph]
    for a, b in graph.edges:
        rows[a][b] = rows[b][a] = str(rng.randint(1, 40))
    return rows


def plain(rows, between=" "):
    return "".join(between.join(row) + "\n" for row in rows)


LAYOUTS = {
    "bare": plain,
    "counted": lambda rows: f"{len(rows)}\n{plain(rows)}",
    "named": lambda rows: plain(
        [["", *"abcdefghijkl"[: len(rows)]], *([n, *r] for n, r in zip("abcdefghijkl", rows))], ","
    ),
    "Pajek": lambda rows: f"*Vertices {len(rows)}\n*Matrix\n{plain(rows)}",
    "DL": lambda rows: f"dl n={len(rows)}\ndata:\n{plain(rows)}",
    "Matrix Market": lambda rows: (
        f"%%MatrixMarket matrix array real general\n{len(rows)} {len(rows)}\n"
        + "".join(f"{cell}\n" for row in rows for cell in row)
    ),
    "a row a pair": lambda rows: (
        "from,to,distance\n"
        + plain([[f"n{a}", f"n{b}", r[b]] for a, r in enumerate(rows) for b in range(a)], ",")
    ),
}


def links(text):
    return {*map(frozenset, read_network(text.encode()).network.edges.tolist())}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("marker", ["9999", "99", "-1", "1e9", "2147483647", "1000", "INF", "∞"])
def test_a_marker_is_no_link(marker, layout):
    for seed in range(12):
        graph = nx.connected_watts_strogatz_graph(5 + seed // 2, 2 + 2 * (seed > 5), 0.4, seed=seed)
        text = LAYOUTS[layout](distances(graph, marker, marker if seed % 3 == 0 else 0, seed))
        assert links(text) == {*map(frozenset, graph.edges)}, text
    assert "was taken for no link" in " ".join(read_network(text.encode()).notes)


@pytest.mark.parametrize("marker", ["9999", "inf"])
@pytest.mark.parametrize("hollow", [True, False])
def test_a_first_row_of_distinct_distances_is_no_heading(marker, hollow):
    rows = f"D 3 5 7 {marker}\n3 D 2 4 6\n5 2 D 8 9\n7 4 8 D 1\n{marker} 6 9 1 D"
    assert len(links(rows.replace("D", "0" if hollow else marker))) == 9


@pytest.mark.parametrize("layout", [name for name in LAYOUTS if name != "a row a pair"])
@pytest.mark.parametrize("marker", ["50", "100", "4711"])
def test_a_full_matrix_with_no_clear_marker_is_refused(marker, layout):
    with pytest.raises(InputError, match=f"60% of them are {marker}. If that means no link"):
        links(LAYOUTS[layout](distances(RING, marker)))


def test_friends_and_foes_are_not_guessed_at_and_all_ones_are_complete():
    rows = [[str(0 if a == b else (-1) ** (a + b)) for b in range(5)] for a in range(5)]
    with pytest.raises(InputError, match="write 0 for it"):
        links(plain(rows))
    assert len(links(plain(rows).replace("-", ""))) == 10


def test_measured_weights_for_every_pair_are_the_complete_network_with_a_question():
    found = read_network(plain(distances(nx.complete_graph(7), 0)).encode())
    assert found.network.is_complete and "Did you mean that?" in found.notes[-1]


def test_in_a_sparse_matrix_such_a_weight_is_a_link_and_is_pointed_out():
    rows = distances(RING, 0)
    rows[0][3] = rows[3][0] = "9999"
    found = read_network(plain(rows).encode())
    assert len(found.network.edges) == 7 and "9999 were read as links" in found.notes[-1]
