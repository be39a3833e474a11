"""Formats that bear a mark of their own, and the runs that files gave in the last release."""

import io
import json
import pickle
import random

import networkx as nx
import pytest
import scipy.io
import scipy.sparse

from sipso.errors import InputError
from sipso.networks.files import read_network
from tests.inputs.test_network_files import GRAPH, LINKS, MATRIX, NAMED, listed, read, written

NAMES = list(GRAPH)
PLACES = [(NAMES.index(a), NAMES.index(b)) for a, b in LINKS]
NUMBERS = [(a + 1, b + 1) for a, b in PLACES]
ROWS = MATRIX.to_csv(header=False, index=False, sep=" ")
GEXF, GRAPHML = written(nx.write_gexf).decode(), written(nx.write_graphml).decode()
VERTICES = "*Vertices 5\n" + listed('{} "{}"', links=enumerate(NAMES, 1))
BANNER = "%%MatrixMarket matrix coordinate pattern general\n"


def xml(head, node, edge, tail):
    return head + listed(node, links=zip(NAMES)) + listed(edge) + tail


def market(matrix, **options):
    file = io.BytesIO()
    scipy.io.mmwrite(file, matrix, **options)
    return file.getvalue()


def as_json(nodes, ends, **options):
    links = [{"source": a, "target": b} for a, b in ends]
    return json.dumps({"nodes": nodes, "links": links}, **options)


WITH_NAMES = {
    "GEXF of any version, with undeclared attributes": xml(
        '<gexf xmlns="http://www.gexf.net/9.9"><graph>',
        '<node id="{}"><attvalues><attvalue for="x" value="[true]"/></attvalues></node>',
        '<edge source="{}" target="{}" weight="0"/>',
        "</graph></gexf>",
    ),
    "GEXF of mixed directions": GEXF.replace("<edge ", '<edge type="directed" ', 1),
    "GraphML of mixed directions": GRAPHML.replace("<edge ", '<edge directed="true" ', 1),
    "GraphML with bad values": xml(
        '<graphml><key id="k" attr.name="age" attr.type="int"/><graph>',
        '<node id="{}"><data key="k">old</data><data key="unknown"/></node>',
        '<edge source="{}" target="{}"/>',
        "</graph></graphml>",
    ),
    "GML with odd attributes": written(nx.write_gml).replace(b"source", b"key 0 _x NaN source"),
    "NetworkX's JSON": json.dumps(nx.node_link_data(GRAPH, edges="edges"), indent=1),
    "D3's JSON, by place": as_json([{"name": name} for name in NAMES], PLACES),
    "JSON with ids, by place": as_json([{"id": name} for name in NAMES], PLACES),
    "JSON with labels": as_json([{"id": k, "label": n} for k, n in enumerate(NAMES, 1)], NUMBERS),
    "JSON records": json.dumps([{"from": a, "to": b} for a, b in LINKS]),
    "Cytoscape's JSON": json.dumps(nx.cytoscape_data(GRAPH)),
    "Pajek, a partition first": "*Partition p\n*Vertices 5\n1\n1\n2\n2\n2\n*Network n\n"
    + f"{VERTICES}*Matrix\n{ROWS}",
    "Pajek, wrapped rows": f"{VERTICES}*Matrix\n" + ROWS.replace(" 1 ", " 1\n"),
    "GDF": listed("'{}','{}',1.0", "nodedef>name VARCHAR\n'Bo'\nedgedef>node1,node2,weight\n"),
    "DL, embedded": listed('"{}" "{}"', "dl n=5 format=edgelist1\nlabels embedded\ndata:\n"),
}
WITH_NUMBERS = {
    "dense Matrix Market": market(MATRIX.to_numpy()),
    "dense and general": market(MATRIX.to_numpy(), symmetry="general"),
    "sparse": market(scipy.sparse.coo_array(MATRIX.to_numpy())),
    "sizes in a comment": listed("{} {}", BANNER + "%5 5 5\n", NUMBERS),
    "a stored 0": listed("{} {} 2", BANNER.replace("pattern", "real") + "5 5 6\n1 5 0\n", NUMBERS),
    "DL matrix": "DL N = 5\nData:\n" + ROWS,
    "DL node list": "dl n=5\nformat=nodelist1\ndata:\n1 2 3\n3 2 4\n4 5\n",
    "TGF": listed("{} {}", links=enumerate(NAMES, 1)) + listed("{} {} knows", "#\n", NUMBERS),
}


@pytest.mark.parametrize("kind", WITH_NAMES)
def test_named_nodes_read_alike(kind):
    assert read(WITH_NAMES[kind]).network == NAMED


@pytest.mark.parametrize("kind", WITH_NUMBERS)
def test_numbered_nodes_read_alike(kind):
    assert read(WITH_NUMBERS[kind]).network.to_text() == NAMED.to_text()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (BANNER + "4 4 2\n2 1\n3 2\n", "4:0-1.1-2"),
        ("DL n=4\nformat = edgelist1\ndata:\n1 2\n2 3\n", "4:0-1.1-2"),
        ("nodedef>name\n1\n2\n3\n4\nedgedef>node1,node2\n1,2\n2,3\n", "4:0-1.1-2"),
        (as_json([{"id": k} for k in (1, 2, 3, 4)], [(1, 2), (2, 3)]), "4:0-1.1-2"),
        ("*Vertices 5 3\n*Matrix\n1 0\n1 1\n0 1\n", "5:0-3.1-3.1-4.2-4"),
    ],
)
def test_declared_nodes_and_modes_are_kept(text, expected):
    assert read(text).network.to_text() == expected


NOT_READ = {
    "Graphviz DOT": '// drawn\ndigraph "G" {\n graph [rankdir=LR];\n a -> b;\n}',
    "DIMACS": "c small\np edge 3 2\ne 1 2\ne 2 3\n",
    "LEDA": "LEDA.GRAPH\nstring\nint\n",
    "XGMML": '<?xml version="1.0"?><graph><node id="1"/></graph>',
    "web page": "<!DOCTYPE html>\n<html><br>",
    "Git LFS": "version https://git-lfs.github.com/spec/v1\noid sha256:1\nsize 2\n",
    "pickle": pickle.dumps(LINKS),
    "JSON within a script": "var graph = " + as_json(NAMES, LINKS, indent=1) + ";",
    "JSON without": json.dumps(nx.to_dict_of_lists(GRAPH), indent=1),
    "JSON whose links": json.dumps(PLACES, indent=1),
    "UCINET DL other": "dl nr=2 nc=3\ndata:\n1 0 1\n0 1 1\n",
}


@pytest.mark.parametrize("name", NOT_READ)
def test_another_format_is_named_and_ours_are_listed(name):
    with pytest.raises(InputError, match=f"{name}.*not read.*GraphML.*Matrix Market"):
        read(NOT_READ[name])


BROKEN = {
    "promises 9 entries and holds 5": listed("{} {}", BANNER + "5 5 9\n", NUMBERS),
    "must be square; this is 2 by 3": BANNER + "2 3 1\n1 3\n",
    "names no node from 1 to 4": listed("{} {}", BANNER + "4 4 5\n", NUMBERS),
    "must have 5 rows of 5": f"{VERTICES}*Matrix\n{ROWS[:-10]}",
    "'Eli', which is not among": as_json([{"id": name} for name in NAMES[:-1]], LINKS),
    "JSON file cannot be read": as_json(NAMES, LINKS)[:-5],
    "GML file is cut short": written(nx.write_gml)[:-3],
    "hyperedges": GRAPHML.replace("</graph>", "<hyperedge/></graph>"),
}


@pytest.mark.parametrize("message", BROKEN)
def test_a_refusal_names_its_cause(message):
    with pytest.raises(InputError, match=message):
        read(BROKEN[message])


def test_columns_are_only_for_tables():
    with pytest.raises(InputError, match="only in a table; this file is GEXF"):
        read_network(GEXF.encode(), columns="1,2")


YED = '<node id="{}"><data key="g"><y:ShapeNode><y:NodeLabel>{}</y:NodeLabel></y:ShapeNode></data></node>'  # noqa: E501
TYPED = nx.Graph([("c", "a"), ("a", "b"), ("b", "d")])
nx.set_node_attributes(TYPED, {"a": 10, "b": 0, "c": 9, "d": 1}, "name")
# Files, and the nodes and links that release 1796472 made of them. They fix a seed's run.
RELEASED = [
    ("from,to,w\nn10,n2,1\nn2,B,3\na,n10,2\nlone\n", "a B lone n2 n10", "5:0-4.1-3.3-4"),
    ("% konect\n10 9 1.5\n9 2 2\n2 7.0 1\n", "2 7 9 10", "4:0-1.0-2.2-3"),
    (",z,y,x\nz,0,1,1\ny,1,0,0\nx,1,0,0\n", "x y z", "3:0-2.1-2"),
    (written(nx.write_graphml, TYPED), "1 9 10 b", "4:0-3.1-2.2-3"),
    (written(nx.write_gexf, TYPED), "a b c d", "4:0-1.0-2.1-3"),
    (
        '<graphml xmlns="http://graphml.graphdrawing.org/xmlns" xmlns:y="http://www.yworks.com/xml/'
        'graphml"><key id="g" for="node" yfiles.type="nodegraphics"/><graph>'
        + "".join(map(YED.format, "abc", "ZYZ"))
        + '<edge source="a" target="b"/></graph></graphml>',
        "Y Z Z",
        "3:0-1",
    ),
    (
        'graph [ node [ id 2 label "b&amp;" ] node [ id 10 ] node [ id 1 label "b&amp;" ]'
        " edge [ source 2 target 10 ] ]",
        "10 b& b&",
        "3:0-2",
    ),
    ('*Vertices 3\n1 "z"\n2 "y"\n*Arcs\n1 3\n', "3 y z", "3:0-2"),
    (
        "nodedef>name VARCHAR,label VARCHAR\n1,z\n2,y\n3,x\nedgedef>node1,node2\n1,2\n1,3\n",
        "1 2 3",
        "3:0-1.0-2",
    ),
    ("1 z\n2 y\n3 x\n#\n1 2\n1 3\n", "1 2 3", "3:0-1.0-2"),
    ("DL N = 3\nData:\n0 1 1\n1 0 0\n1 0 0\n", "0 1 2", "3:0-1.0-2"),
    (BANNER + "3 3 2\n2 1\n3 1\n", "1 2 3", "3:0-1.0-2"),
]


@pytest.mark.parametrize(("content", "names", "links"), RELEASED)
def test_a_file_gives_the_network_that_it_gave_in_the_release(content, names, links):
    network = read(content).network
    assert (" ".join(network.names), network.to_text()) == (names, links)


def test_a_damaged_file_gives_a_network_or_our_own_error():
    dice, outcomes = random.Random(1), set()
    files = (WITH_NAMES | WITH_NUMBERS).values()
    samples = [file.encode() if isinstance(file, str) else file for file in files]
    for _ in range(3000):
        data = bytearray(dice.choice(samples))
        at = dice.randrange(len(data) + 1)
        data[at : at + dice.choice([0, 1, 9, 999])] = dice.choice([b"", b"[", b"\n", b'"', b"0 "])
        try:
            outcomes.add(read(bytes(data)).network.size >= 2)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


@pytest.mark.parametrize("vertices", ["", "".join(f'{k} "n{k}"\n' for k in range(5))])
def test_pajek_may_count_from_zero_but_not_from_both(vertices):
    text = f"*Vertices 5\n{vertices}*Edges\n0 1\n1 2\n2 3\n3 4\n4 0\n"
    assert read(text).network.degrees.tolist() == [2] * 5
    with pytest.raises(InputError, match="'0 1' names no node from 1 to 5"):
        read(text + "4 5\n")
