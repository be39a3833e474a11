"""Counts above a network say how to read it, and are never taken for nodes unsaid."""

import itertools
import random

import networkx as nx
import pytest

from sipso.errors import InputError
from sipso.networks.columns import AmbiguousColumns
from sipso.networks.files import read_network
from tests.inputs.test_network_files import listed, read

LINKS = [(0, 1), (1, 2), (2, 3), (3, 4), (4, 0), (0, 2), (1, 3)]
PLAIN = listed("{} {}", links=LINKS)
HEADS = ["{n}", "{n} {m}", "{n}\n{m}", "{n},{m}", "{n} {n} {m}", "1\n{n} {m}", "Lab 3\n{n} {m}"]
LAYOUTS = {
    "links": lambda g: g.edges,
    "weighted links": lambda g: [(a, b, 10 + a + b) for a, b in g.edges],
    "matrix": lambda g: [[int(g.has_edge(a, b)) for b in g] for a in g],
    "weighted matrix": lambda g: [[(a + b) * g.has_edge(a, b) for b in g] for a in g],
    "node, neighbours": lambda g: [(a, *g[a]) for a in g],
    "node: neighbours": lambda g: [(f"{a}:", *g[a]) for a in g],
    "node, later neighbours": lambda g: [(a, *(b for b in g[a] if b > a)) for a in g],
    "node, degree, neighbours": lambda g: [(a, len(g[a]), *g[a]) for a in g],
    "degree, neighbours": lambda g: [(len(g[a]), *g[a]) for a in g],
    "neighbours": lambda g: [g[a] for a in g],
    "weighted neighbours": lambda g: [(a, *(w for b in g[a] for w in (b, 20 + a + b))) for a in g],
}


def written(graph, head, layout):
    lines = [" ".join(map(str, row)) for row in LAYOUTS[layout](graph)]
    return "\n".join([head.format(n=len(graph), m=len(graph.edges)), *lines]) + "\n"


def numbered(links, size, first):
    graph = nx.empty_graph(range(first, first + size))
    graph.add_edges_from((a + first, b + first) for a, b in links)
    return graph


def same(found, graph):
    expected = {frozenset(link) for link in nx.convert_node_labels_to_integers(graph).edges}
    return (found.network.size, {*map(frozenset, found.network.edges)}) == (len(graph), expected)


@pytest.mark.parametrize("head", HEADS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_counts_are_read_and_reveal_isolated_nodes(layout, head):
    for size, first in itertools.product((5, 6), (0, 1)):
        graph = numbered(LINKS, size, first)
        found = read(written(graph, head, layout))
        assert same(found, graph), (size, first)
        assert f"counts: {size} nodes" in " ".join(found.notes)


def test_a_counted_network_is_read_right_or_not_at_all():
    dice, right = random.Random(1), 0
    for seed in range(600):
        size = dice.choice([4, 6, 9, 20])
        links = [*nx.gnm_random_graph(size, dice.randint(size - 1, 2 * size), seed=seed).edges]
        graph = numbered(links, size, dice.randint(0, 1) if any(0 in link for link in links) else 1)
        text = written(graph, dice.choice(HEADS[:5]), dice.choice([*LAYOUTS]))
        try:
            assert same(read(text), graph), text
            right += 1
        except InputError:
            pass
    assert right > 570


@pytest.mark.parametrize(
    ("text", "size", "links"),
    [
        ("7 5\n" + PLAIN, 5, 7),
        ("5 7 0 4\n" + PLAIN, 5, 7),
        ("5 14\n" + PLAIN + listed("{1} {0}", links=LINKS), 5, 7),
        ("5 7\n" + PLAIN + listed("{1} {0}", links=LINKS), 5, 7),
        ("6 7\nfrom,to\n" + PLAIN.replace(" ", ","), 6, 7),
        ("3 3\nAnn Bo\nBo Cy\nCy Ann\n", 3, 3),
        ("3\nAnn Bo Cy\nBo Cy\nCy\n", 3, 3),
        ("3 2\n101 205\n205 317\n", 3, 2),
        ("3 3\n0 1 5\n1 2 3\n0 2 4\n", 3, 3),
        ("3\n0 5 0\n9 0 4\n0 3 0\n", 3, 2),
        ("3 3\n0 1 0\n1 0 1\n0 1 0\n", 3, 2),
        ("3 3\n1 2 0\n2 3 0\n1 3 4\n", 3, 3),
        ("4\n1\n0 2\n1 3\n2\n", 4, 3),
        ("5 4\n1 2\n1 3\n3 4\n3 5\n", 5, 4),
        ("3 2\n1 2\n2 3\n", 3, 2),
    ],
)
def test_rarer_forms(text, size, links):
    found = read(text)
    assert (found.network.size, len(found.network.edges)) == (size, links)
    assert "counts:" in " ".join(found.notes)


@pytest.mark.parametrize(
    ("cause", "text"),
    [
        ("or a link", "5 4\n4 3\n3 2\n2 1\n1 0\n"),
        ("or a link", "3 2\n1 2\n1 3\n"),
        ("could count the links, or the nodes", "7\n" + PLAIN),
        ("7 lines follow.* 5 nodes, numbered up to 4", "5 8\n" + PLAIN),
        ("7 lines follow", "5\n6\n" + PLAIN),
        ("7 lines follow", "3 7\n" + PLAIN),
        ("7 lines follow", listed("{} {} 9", "5 6\n", LINKS)),
        ("7 lines follow", "2026\n" + PLAIN),
        ("7 lines follow", "999999999 7\n" + PLAIN),
        ("name 3 nodes", "4 3\nAnn Bo\nBo Cy\nCy Ann\n"),
        ("3 lines follow", "4\n0 1 0 1\n1 0 1 0\n0 1 0 1\n"),
        ("5 lines follow", "5 5\n0 1 4 2\n1 0 2 3\n2 1 3 0\n3 2 4 1\n4 3 0\n"),
        ("6 lines follow", "5\nLab report\n0 1 4 2\n1 0 2 3\n2 1 3 0\n3 2 4 1\n4 3 0\n"),
        ("neighbours, or weights", "5\n0 1 2\n1 2 3\n2 3 4\n3 4 0\n4 0 1\n"),
    ],
)
def test_counts_in_doubt_are_not_guessed(cause, text):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_a_doubt_can_be_settled_either_way():
    text = "5 4\n4 3\n3 2\n2 1\n1 0\n"
    with pytest.raises(AmbiguousColumns, match=r"a line of its own.*--columns 1,2") as raised:
        read(text)
    assert read(text.replace(" ", "\n", 1)).network.size == 5
    assert read_network(text.encode(), columns="1,2").network.size == 6
    assert read_network(text.encode(), 500, [1, 2], raised.value.headed).network.size == 5
    assert read_network(text.encode(), 500, [1, 2], False).network.size == 6


@pytest.mark.parametrize(
    ("text", "size", "told"),
    [
        ("5 6\n" + PLAIN + "4 5\n", 7, True),
        ("3\n0 1\n1 2\n2 4\n4 5\n", 6, True),
        ("2 4\n" + PLAIN, 5, False),
    ],
)
def test_a_first_line_that_fits_in_with_the_others_stays(text, size, told):
    found = read(text)
    assert found.network.size == size
    assert any("not for counts" in note for note in found.notes) == told


def test_a_lone_count_may_be_that_of_the_links():
    found = read("7\n" + listed("n{} n{}", links=LINKS))
    assert (found.network.size, len(found.network.edges)) == (5, 7)
    assert "Line 1 starts with counts: 7 links." in found.notes
