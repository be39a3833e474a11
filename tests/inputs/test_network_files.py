import gzip
import io
import random
import zipfile

import networkx as nx
import pandas as pd
import pytest

from sipso.errors import InputError
from sipso.networks.files import read_network
from sipso.networks.network import Network

LINKS = [
    ("Ana María", "Bo"),
    ("Ana María", "Chloé"),
    ("Bo", "Chloé"),
    ("Chloé", "Dag"),
    ("Dag", "Eli"),
]
GRAPH = nx.Graph(LINKS)
NAMED = Network.from_graph(GRAPH)
NUMBERED = nx.convert_node_labels_to_integers(GRAPH)
MATRIX = nx.to_pandas_adjacency(GRAPH, dtype=int)


def listed(pattern, head="", links=LINKS):
    return head + "".join(pattern.format(*link) + "\n" for link in links)


def written(write, graph=GRAPH):
    file = io.BytesIO()
    write(graph, file)
    return file.getvalue()


def workbook(table, **options):
    file = io.BytesIO()
    table.to_excel(file, **options)
    return file.getvalue()


def read(content, *limit):
    return read_network(content.encode() if isinstance(content, str) else content, *limit)


CLEAN = listed("{},{}", "Source,Target\n")
WITH_NAMES = {
    "header": CLEAN,
    "no header": listed("{},{}"),
    "columns in any order": listed("2,{1},{0}", "WEIGHT, target ,source\n"),
    "Gephi's": listed("{},{},Undirected,7,,1.0", "Source,Target,Type,Id,Label,Weight\n"),
    "unknown header over weights": listed("{};{};0,5", "Wer;Wen;Wie oft\n"),
    "title and empty rows": listed("{};{}\n;\n", "Our class, 2026\n\nFrom;To\n"),
    "title without header": listed("{}\t{}", "Our class\n"),
    "comments": listed("{},{}\n% later", "# who, whom\n"),
    "quoted, with spaces": listed('"{}"  "{}" 1.5 # note'),
    "margins": listed(",{},{},", ",Source,Target,\n"),
    "row numbers": pd.DataFrame(LINKS, columns=["source", "target"]).to_csv(),
    "declared separator": listed("{}|{}", "sep=|\n"),
    "old Mac lines": CLEAN.replace("\n", "\r"),
    "reversed rows": listed("{1},{0}", links=LINKS[::-1]),
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "accents and spaces spelt two ways": CLEAN.replace("é", "e\u0301", 1).replace(" ", "\xa0", 1),
    "matrix with capitals on top": MATRIX.rename(columns=str.upper).to_csv(),
    "gzip": gzip.compress(CLEAN.encode()),
    "matrix": MATRIX.to_csv(),
    "matrix with a title": "Friends\n" + MATRIX.to_csv(sep=";"),
    "matrix, names on top": MATRIX.to_csv(index=False),
    "matrix, names aside": MATRIX.to_csv(header=False),
    "matrix, blanks for 0": MATRIX.to_csv(sep="\t").replace("0", ""),
    "matrix, other order": MATRIX.iloc[::-1].to_csv(),
    "xlsx list": workbook(
        pd.DataFrame(LINKS, columns=["Source", "Target"]), startrow=2, startcol=1
    ),
    "xlsx matrix": workbook(MATRIX),
    "GraphML": written(nx.write_graphml),
    "GraphML in UTF-16": written(nx.write_graphml).decode().encode("utf-16"),
    "GEXF": written(nx.write_gexf),
    "GML": written(nx.write_gml),
    "GML in UTF-8": written(nx.write_gml).decode().replace("&#233;", "é"),
    "Pajek": written(nx.write_pajek),
}
WITH_NUMBERS = {
    "from 0": listed("{} {}", links=NUMBERED.edges),
    "from 1": listed("{}\t{}", links=[(a + 1, b + 1) for a, b in NUMBERED.edges]),
    "any header": listed("{} {}", "My own network\nu v\n", NUMBERED.edges),
    "as floats": listed("{}.0,{}.0", links=NUMBERED.edges),
    "NetworkX's": written(nx.write_edgelist, NUMBERED),
    "bare matrix": MATRIX.to_csv(header=False, index=False, sep=" "),
    "pandas' matrix": nx.to_pandas_adjacency(NUMBERED).to_csv(),
    "Matrix Market": listed("{} {}", "%%MatrixMarket matrix coordinate\n5 5 5\n", NUMBERED.edges),
    "Pajek lists": "*Vertices 5\n*Edgeslist\n1 2 3\n3 2 4\n*Arcs\n4 5\n",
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
        ("0 1\n1 2\n", "3:0-1.1-2"),
        ("0 1 5\n1 2 5\n2 0 5\n", "3:0-1.0-2.1-2"),
        ("0 1 0\n1 0 1\n0 1 0\n", "3:0-1.1-2"),
        ("a,b\nb,c\n", "3:0-1.1-2"),
        ("a,b\n", "2:0-1"),
        ("source,target,weight\n1,2,1\n2,3,1\n3,1,1\n", "3:0-1.0-2.1-2"),
        ("NA,null\nnull,None\n", "3:0-2.1-2"),
        ("2,10\n10,9\n", "3:0-2.1-2"),
    ],
)
def test_small_tables_are_not_mistaken(text, expected):
    assert read(text).network.to_text() == expected


def test_short_numbered_edge_lists_are_never_taken_for_matrices():
    dice = random.Random(1)
    for _ in range(1500):
        pairs = dice.sample(
            [(a, b) for a in range(4) for b in range(4) if a != b], dice.randint(2, 5)
        )
        weighted = dice.random() < 0.5
        text = "".join(f"{a},{b}{f',{dice.randint(2, 4)}' * weighted}\n" for a, b in pairs)
        try:
            assert nx.is_isomorphic(read(text).network.to_graph(), nx.Graph(pairs)), text
        except InputError as error:
            assert "numbers of nodes and links" in str(error) and pairs[0][1] < len(pairs)


def test_a_code_page_is_guessed_aloud():
    found = read("Source,Target\nМария,Владимир\nВладимир,Наталья\n".encode("cp1251"))
    assert found.network.names == ("Владимир", "Мария", "Наталья")
    assert "cp1251" in found.notes[-1]


def test_a_damaged_byte_does_not_garble_the_other_names():
    found = read(CLEAN.encode().replace(b"Eli", b"El\xed"))
    assert "Chloé" in found.network.names and "not clean UTF-8" in found.notes[-1]


def test_names_that_look_alike_are_pointed_out():
    assert "kept apart: 'BO', 'Bo'" in read(CLEAN + "BO,Eli").notes[1]


def test_it_says_what_was_done():
    graph = nx.MultiDiGraph([(0, 1), (1, 0), (1, 1), (2, 3, {"weight": 2})])
    graph.add_node(4)
    notes = " ".join(read(written(nx.write_graphml, graph)).notes)
    said = ["5 nodes, 2 links", "Directions", "Weights", "loops dropped: 1", "merged: 1", "kept: 1"]
    assert all(words in notes for words in [*said, "3 separate components"])
    assert len(read(CLEAN).notes) == 1


def zipped(name, content):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    return file.getvalue()


REFUSED = {
    "holds no links": "# nothing\n",
    "no line holds two": "a\nb\nc\n",
    "could be a header": listed("{},{}", "Wer,Wen\n"),
    "is ambiguous: it has 3 words": listed("{} {}"),
    "line 3 has 3 cells": "Source,Target\na,b\nSmith, J.,b\n",
    "must be square": "0,1,0,1\n1,0,1,0\n0,1,0,1\n1,0,1,0\n1,0,0,0\n1,1,0,0\n",
    "line 7 has values, but lacks an end": listed("{},{},1", "from,to,weight\n") + "Total,,5",
    "line 2 opens a quote": 'Source,Target\na,"b\nc"\n',
    "line 2 of the matrix has '#REF!'": MATRIX.to_csv().replace(",1", ",#REF!", 1),
    "'Total' names only a column": MATRIX.assign(Total=2).to_csv(),
    "stands alone": "1,2\n2,3\nTotal: 2\n",
    "not a text file": b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(1, 200)),
    "GraphML file cannot be read": written(nx.write_graphml)[:-30],
    "entities": '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY b "c">]><graphml/>',
    "old or locked Excel": b"\xd0\xcf\x11\xe0" + bytes(99),
    "no .xlsx workbook": zipped("a.csv", CLEAN),
    "5,000,000 bytes": b"1 2\n" * 1_250_001,
    "unpacked network file": gzip.compress(b"1 2\n" * 2_000_000),
    "unpacked workbook": zipped("xl/big.xml", bytes(21_000_000)),
    "50,000 links": "".join(f"{a} {b}\n" for a in range(320) for b in range(a)),
    "at most 500 nodes": "*Vertices 999999999\n",
    "network may have at most 500": written(nx.write_gexf, nx.path_graph(501)),
}


@pytest.mark.parametrize("message", REFUSED)
def test_a_refusal_names_its_cause(message):
    with pytest.raises(InputError, match=message):
        read(REFUSED[message], 500)


def test_a_damaged_file_gives_a_network_or_our_own_error():
    dice, outcomes = random.Random(1), set()
    samples = [
        s.encode() if isinstance(s, str) else s for s in (WITH_NAMES | WITH_NUMBERS).values()
    ]
    for _ in range(1500):
        data = bytearray(dice.choice(samples))
        for _ in range(dice.randint(1, 3)):
            at = dice.randrange(len(data) + 1)
            data[at : at + dice.choice([0, 1, 9, 999])] = dice.choice(
                [b"", b",", b"\n", b'"', b"1 "]
            )
        try:
            outcomes.add(read(bytes(data)).network.size >= 2)
        except InputError:
            outcomes.add("refused")
    assert outcomes == {True, "refused"}


def test_a_labelled_matrix_may_have_as_many_nodes_as_the_limit():
    matrix = nx.to_pandas_adjacency(nx.cycle_graph("abcdef"), dtype=int).to_csv()
    assert read(matrix, 6).network.size == 6
    with pytest.raises(InputError, match="at most 5"):
        read(matrix, 5)
