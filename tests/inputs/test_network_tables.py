"""Tables are read as edge lists on evidence, and otherwise with the columns given."""

import itertools
import random
import re

import networkx as nx
import pandas as pd
import pytest

from sipso.errors import InputError
from sipso.networks.columns import AmbiguousColumns
from sipso.networks.files import read_network, read_network_path
from tests.inputs.test_network_files import GRAPH, LINKS, MATRIX, NAMED, listed, read, workbook

FRAME = pd.DataFrame(LINKS)
NUMBERS = [(1, 2), (1, 3), (2, 3), (3, 4), (4, 5)]
PAIRS = [(a, b, int(GRAPH.has_edge(a, b))) for a, b in itertools.product(GRAPH, repeat=2)]
SERIES = [f"id{k}" for k in range(1, 6)]


def counted(pattern, head="", links=LINKS, first=1):
    return listed(pattern, head, [(k, *link) for k, link in enumerate(links, first)])


def links_of(found):
    names = found.network.names
    return {frozenset((names[a], names[b])) for a, b in found.network.edges}


NAMED_ALIKE = {
    "pandas' row numbers": FRAME.to_csv(),
    "filtered, with weights": FRAME.assign(w=2).set_axis([3, 8, 9, 9, 20]).to_csv(),
    "row numbers and no header": FRAME.to_csv(header=False),
    "saved twice": counted("{0},{0},{1},{2}", ",Unnamed: 0,from,to\n", first=0),
    "write.csv": counted('"{}","{}","{}"', '"","V1","V2"\n'),
    "write.table": counted('"{}" "{}" "{}"', '"from" "to"\n'),
    "row numbers in a workbook": workbook(FRAME),
    "R's headings": listed("{},{}", "V1,V2\n"),
    "years first": counted("200{0},201{0},{1},{2}", "start,end,source,target\n"),
    "years as from and to": counted("200{0},201{0},{1},{2}", "from,to,person1,person2\n"),
    "a source that is a citation": listed("diary,{},{}", "source,from,to\n"),
    "a header in a comment": listed("x,{},{}", "#kind,source,target\n"),
    "a line break in a cell": listed('{},{},"met at\nschool, ""once"""', "source,target,note\n"),
    "ties of 0": listed("{},{},{}", "ego,alter,advice_tie\n", PAIRS),
    "ties of FALSE": listed("{},{},{}", "from,to,linked\n", [(a, b, bool(t)) for a, b, t in PAIRS]),
    "ties of NA": listed("{},{},{}", "from,to,value\n", [(a, b, t or "NA") for a, b, t in PAIRS]),
    "in a code fence": listed("{},{}", "```csv\nfrom,to\n") + "```\n",
    "untidy years first": counted("c. 200{0},201{0},{1},{2}", "start,end,source,target\n"),
    "an id of 0": counted("{1},{2},{0}", "source,target,id\n", first=0),
    "links numbered from 0": counted("{1},{2},{0}", "source,target,edge\n", first=0),
    "a time of 0": listed("{},{},0", "source,target,time\n"),
    "a matrix with NA": MATRIX.to_csv().replace(",0", ",NA"),
    "a matrix with numbered rows": MATRIX.reset_index(drop=True).to_csv(),
    "a matrix as R renames it": MATRIX.rename(columns=lambda c: c.replace(" ", ".")).to_csv(),
}
NUMBERED_ALIKE = {
    "pandas' row numbers": pd.DataFrame(NUMBERS).to_csv(),
    "write.csv": counted('"{}",{},{}', '"","V1","V2"\n', NUMBERS),
    "write.table": counted('"{}" {} {}', '"V1" "V2"\n', NUMBERS),
    "a column called X": counted("{},{},{}", "X,i,j\n", NUMBERS),
    "times first": counted("0.{0},0.{0},{1},{2}", "start_time,end_time,send,receive\n", NUMBERS),
    "a matrix headed id1, id2": MATRIX.set_axis(SERIES, axis=1).to_csv(index=False),
    "R's matrix": MATRIX.set_axis(range(1, 6)).set_axis(SERIES, axis=1).to_csv(),
    "NA for nobody": listed("{},{}", "from,to\n", [*NUMBERS, (5, "NA")]),
}


@pytest.mark.parametrize("kind", NAMED_ALIKE)
def test_named_nodes_read_alike(kind):
    assert read(NAMED_ALIKE[kind]).network == NAMED


@pytest.mark.parametrize("kind", NUMBERED_ALIKE)
def test_numbered_nodes_read_alike(kind):
    assert read(NUMBERED_ALIKE[kind]).network.to_text() == NAMED.to_text()


@pytest.mark.parametrize(
    "text",
    [
        "source,target\n#art,Bo\nBo,#jazz\n#jazz,#art\n",
        "# a comment\n#art Bo\nBo #jazz # another\n#jazz #art\n",
    ],
)
def test_hashtags_are_names(text):
    network = read(text).network
    assert network.names == ("#art", "#jazz", "Bo") and network.is_complete


def test_a_tie_of_0_keeps_its_nodes_and_is_reported():
    found = read("from,to,weight\na,b,2\nb,c,0.0\n")
    assert found.network.to_text() == "3:0-1" and "are no links: 1" in found.notes[-1]


def test_a_rare_0_under_no_heading_is_kept_aloud():
    found = read("".join(f"{k} {k + 1} {k % 9 * 2.5}\n" for k in range(1, 12)))
    assert len(found.network.edges) == 11 and "kept as links: 1" in found.notes[-1]


# What the message says, the file, and columns that read it as the five links.
IN_DOUBT = [
    ("SIF", listed("{}\tpp\t{}"), "1,3"),
    ("could be a header", listed("{},{}", "Wer,Wen\n"), "Wer,Wen"),
    ("more like nodes", listed("2020,{},{}", "when,who,whom\n"), "who,whom"),
    ("times or amounts", counted("0.{},{},{}", links=NUMBERS), "2,3"),
    ("times or amounts", counted("{},{},{}", "year,i,j\n", NUMBERS, 2001), "i,j"),
    ("seem to hold times", counted("200{0},201{0},{1},{2}", "start,end,a,b\n"), "a,b"),
    ("row numbers", counted("{} {} {}", links=NUMBERS), "2,3"),
    ("could mean no link", listed("{},{},{}", "from,to,advice\n", PAIRS), "from,to,advice"),
    ("could mean no link", listed("{},{},{}", links=PAIRS), "1,2,3"),
    ("5 columns", listed("{},{},7,8,9") + "Bo,Chloé,7,8,9", "1,2"),
]


@pytest.mark.parametrize(
    ("header", "columns", "told"),
    [
        ("", None, True),
        ("V1,V2,V3\n", None, True),
        ("from,to,year\n", None, False),
        ("", "1,2", False),
    ],
)
def test_nodes_that_could_be_row_numbers_are_reported(header, columns, told):
    found = read_network(f"{header}1,3,1\n2,4,2\n3,4,1".encode(), columns=columns)
    assert found.first_links == (("1", "3"), ("2", "4"), ("3", "4"))
    assert any("numbers the rows" in note for note in found.notes) == told


@pytest.mark.parametrize(("cause", "text", "columns"), IN_DOUBT)
def test_a_doubt_names_a_way_out_that_works(cause, text, columns):
    with pytest.raises(AmbiguousColumns, match=cause) as raised:
        read(text)
    assert re.search(f"--columns '?{columns}", str(raised.value))
    by_name = read_network(text.encode(), columns=columns)
    assert by_name.network.to_text() == NAMED.to_text()
    numbers = [at + 1 for at in raised.value.likely]  # as the page offers them
    assert read_network(text.encode(), 500, numbers, raised.value.headed).network == by_name.network


NO_EDGE_LISTS = [
    ("table of nodes", "Id,Label\nAnn,Ann\nBo-Li,Bo Li\nCy,Cy\n"),
    ("table of nodes", "id,group\n1,1\n2,1\n3,2\n4,2\n5,3\n"),
    ("table of nodes", "Ann,F\nBo,M\nCy,M\nDi,F\n"),
    ("table of nodes", "name,age\nAnn,31\nBo,45\nCy,27\n"),
    ("adjacency list", "\n".join(nx.generate_adjlist(nx.petersen_graph()))),
    ("adjacency list", "1,2,3\n2,4\n3,4\n4,1\n"),
    ("adjacency list", "Ann Bo Cy\nBo Cy\nCy Di\nDi\n"),
    ("adjacency list", "id,friend1,friend2\n1,2,3\n2,3,\n3,1,4\n4,1,\n"),
    ("name different things", ",chess,choir,judo\nAnn,1,0,1\nBo,0,1,1\n"),
    ("name different things", ",chess,choir,judo\nAnn,1,0,1\nBo,0,1,1\nCy,1,1,0\n"),
    ("seem to hold times", "start,end\n1990,1994\n1994,2002\n2002,2010\n"),
    ("seem to hold times", "mayor,from,to\nAnn,1990,1994\nBo,1994,2002\nCy,2002,\n"),
    ("times or amounts", "0.5,1.25\n0.75,2.5\n1.5,3.5\n"),
    ("could be a comment", listed("{},{}", "from,to\n") + "#art,Bo\n"),
    ("could be a header", "node1,node2\nnode2,node3\nnode3,node1\n"),
    ("a matrix, or four links", "1 2 5 100\n1 3 2 110\n2 4 1 120\n3 4 7 130\n"),
    ("in brackets", "(1, 2)\n(2, 3)\n(3, 1)\n"),
    ("in brackets", "net:\n{\n a: b\n b: c\n}\n"),
    ("'#REF!', which is no number", listed("{},{},{}", "from,to,tie\nBo,Bo,#REF!\n", PAIRS)),
    ("line 2 has the spreadsheet's error #N/A", listed("{},{}", "from,to\n#N/A,3\n", NUMBERS)),
    ("name its rows", MATRIX.set_axis(SERIES[::-1], axis=1).to_csv(index=False)),
    ("adjacency list", "Name,First choice,Second\nAnn,Bo,Cy\nBo,Ann,Di\nCy,Di,Ann\nDi,Bo,Cy\n"),
    ("several nodes", "from,to\nAnn,Bo; Cy\nBo,Cy\nCy,Ann\n"),
    ("0 in every row", "from,to,weight\na,b,0\nb,c,0\n"),
]


@pytest.mark.parametrize(("cause", "text"), NO_EDGE_LISTS)
def test_what_shows_no_links_is_not_read(cause, text):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize("corner", [None, "Id", "Name"])
@pytest.mark.parametrize("weight", [1, 3])
@pytest.mark.parametrize(
    ("cause", "spoil"),
    [
        ("'Total' names only a row", lambda m: pd.concat([m, m.sum().to_frame("Total").T])),
        ("'Total' names only a column", lambda m: m.assign(Total=m.sum())),
        ("'Total' hold sums", lambda m: (t := m.assign(Total=m.sum())).T.assign(Total=t.sum())),
        ("'Bob' names only a row", lambda m: m.rename({"Bo": "Bob"})),
        ("'Bo' names only a column", lambda m: m.drop("Bo")),
        ("'Bo' names more than one row", lambda m: pd.concat([m, m.loc[["Bo"]]])),
        ("'sex' names only a column", lambda m: m.assign(sex="F")),
        ("line 2 of the matrix has 'x'", lambda m: m.map(lambda tie: "x" if tie else "")),
    ],
)
def test_a_labelled_matrix_is_told_its_own_fault(cause, spoil, weight, corner):
    with pytest.raises(InputError, match=cause):
        read(spoil(weight * MATRIX).to_csv(index_label=corner))


def test_distances_are_no_names_along_a_matrix():
    network = read("0 3 5 7\n3 0 2 4\n5 2 0 6\n7 4 6 0\n").network
    assert network.size == 4 and network.is_complete


@pytest.mark.parametrize("name", ["{}", "n{}"])
@pytest.mark.parametrize(
    "patterns",
    [
        ["{} {}\t1"],
        ["{}\t{} 2.5"],
        ["{} {};0,5"],
        ["{},{} 7"],
        ["{} {},7"],
        ["{}: {}"],
        ["{}\t{}", "{}\t{}", "{} {}"],
        ["{},{}", "{};{}", "{} {}"],
    ],
)
def test_mixed_separators(patterns, name):
    links = [(name.format(a), name.format(b)) for a, b in NUMBERS]
    lines = [pattern.format(*link) for pattern, link in zip(itertools.cycle(patterns), links)]
    found = read("\n".join(lines))
    assert links_of(found) == {*map(frozenset, links)} and found.network.size == 5
    assert "mixes separators" in found.notes[-1]


@pytest.mark.parametrize(
    "links",
    [
        [("Ann Lee", "Bo Ray"), ("Ann Lee", "Cy Fox"), ("Ann Lee", "Lee Ann")],
        [("Node 1", "Node 2"), ("Node 2", "Node 3"), ("Node 3", "Node 1")],
        [("1 2", "2 2"), ("2 2", "2 1"), ("2 1", "1 2")],
        [("Ann Lee", "1"), ("Lee Ray", "1"), ("Bo Fox", "2"), ("Cy Day", "2"), ("Bo Fox", "1")],
    ],
)
def test_names_with_spaces_are_not_split(links):
    assert links_of(read(listed("{}\t{}", "from\tto\n", links))) == {*map(frozenset, links)}


def test_a_short_last_row_makes_no_titles_of_the_others():
    network = read("from,to,weight\nAnn,1,4\nBo,2,3\nCy,2,\n").network
    assert {frozenset(network.names[end] for end in link) for link in network.edges} == {
        frozenset(link) for link in (("Ann", "1"), ("Bo", "2"), ("Cy", "2"))
    }


@pytest.mark.parametrize("columns", ["who,whom", " Who , WHOM", "2,3", [3, 2], ("who", 3)])
def test_columns_are_names_or_numbers(columns, tmp_path):
    (tmp_path / "n.csv").write_text(counted("200{},{},{}", "Our class\nyear,who,whom\n"), "utf-8")
    assert read_network_path(tmp_path / "n.csv", columns).network == NAMED


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ("from", "must be the two"),
        ("from,too", "no column is headed 'too'.*Did you mean 'to'"),
        ("0,1", "no column 0"),
        ("1,4", "no column 4; they go from 1 to 3"),
        ("1,from", "must differ"),
        ("1,2,3", "column 'kind' has 'kin', which is no number"),
    ],
)
def test_wrong_columns_are_explained(columns, message):
    with pytest.raises(InputError, match=message):
        read_network(listed("{},{},kin", "from,to,kind\n").encode(), columns=columns)


def test_the_limit_counts_links_after_merging_directions():
    both_ways = "".join(f"{a} {b}\n" for a, b in itertools.permutations(range(230), 2))
    assert both_ways.count("\n") > 50_000
    assert len(read(both_ways).network.edges) == 230 * 229 // 2


def test_the_first_links_are_given_in_the_files_order():
    found = read("from,to\nz,z\nz,y\ny,z\nb,z\na,b\nc,a\nd,c\n")
    assert found.first_links == (("z", "y"), ("b", "z"), ("a", "b"), ("c", "a"))


def test_a_table_as_programs_save_it_is_read_right_or_not_at_all():
    dice, right = random.Random(1), 0
    for seed in range(400):
        size = dice.choice([8, 12, 30])
        graph = nx.gnm_random_graph(size, dice.randint(size, 2 * size), seed=seed)
        spell = dice.choice([str, lambda k: str(k + 1), "P{}".format, lambda k: chr(0x410 + k)])
        links = [(spell(a), spell(b)) for a, b in graph.edges]
        heads = dice.choice([("from", "to"), ("V1", "V2"), ("u", "v"), (0, 1)])
        frame = pd.DataFrame(links, columns=heads)
        if dice.random() < 0.5:
            frame["weight"] = [dice.randint(1, 5) for _ in links]
        index = dice.random() < 0.5
        header = dice.random() < 0.7 and (index or heads != (0, 1))
        text = frame.to_csv(sep=dice.choice(",;\t"), index=index, header=header)
        try:
            assert links_of(read(text)) == {*map(frozenset, links)}, text
            right += 1
        except AmbiguousColumns:
            assert heads[0] != "from" or not header, text
    assert right > 340
