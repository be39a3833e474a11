"""A class's table, its students' pages and the teacher's overview."""

import io
import json
import re
from dataclasses import replace
from urllib.parse import unquote

import numpy as np
import pandas as pd
import pytest
from openpyxl import load_workbook

from sipso.runs.settings import Settings
from sipso.views.feedback import Marked, feedback_files, marks_table, player_data
from sipso.views.feedback.overview import page_paths
from tests.rules.test_ranking import TO_THE_ORIGIN, made_up

SIPSO, ITERATIONS = "SIPSO, kc = 5", np.array([0, 10, 40])
FINALS = {"wolfgang": 1e-6, "sipso": 1, "amara": 2, "bjarne": 2, "bjarne.other": 7}
ROWS = [
    Marked("wolfgang", "Wolfgang Ek", "wolf.py", "a1", notices=("Did you return a velocity?",)),
    Marked("amara", "Amara Diop", "diop.py", "b2", printed="<b>done</b>\n"),
    Marked("bjarne", "Bjarne Ås", "two.py", "c3"),
    Marked("bjarne.other", "Bjarne Ås", "two.py", "c3"),
    Marked("chidi", "Chidi Obi", "obi.py", "d4", "obi.py, line 3: NameError", "v = w < 1"),
    Marked("dagny", "Dagny Lund", "", "", "The hand-in has no Python file."),
]


def class_of(rows=ROWS, finals=FINALS):
    runs, shifted = made_up(finals), made_up(finals | {"wolfgang": 500}, shifted=True)
    curves = {
        key: np.outer(own["best_value"], [100, 10, 1])
        for key, own in runs.groupby(["function", "contender"])
    }
    return rows, runs, shifted, SIPSO, curves, ITERATIONS


def text_of(page):
    body = page.decode().partition("<main")[2].partition("</main>")[0]
    return " ".join(re.sub("<[^>]*>", " ", body).split())


@pytest.fixture(scope="module")
def files():
    player = player_data(Settings.read({"rule": TO_THE_ORIGIN, "iterations": 40}))
    rows = [replace(row, player=json.loads(json.dumps(player))) for row in ROWS]
    return dict(feedback_files(*class_of(rows)))


def test_everyone_has_a_row():
    table = marks_table(*class_of()[:4])
    read = pd.read_csv(io.BytesIO(table.csv()), index_col="contender")
    assert list(read.index) == ["wolfgang", SIPSO, *(row.name for row in ROWS[1:])]
    assert read["place"].fillna(0).tolist() == [1, 2, 3, 3, 5, 0, 0]
    assert read.loc["chidi", ["student", "file", "source", "cause"]].tolist() == [
        "Chidi Obi", "obi.py", "d4", "obi.py, line 3: NameError",
    ]  # fmt: skip
    assert read.at["wolfgang", "notices"] == "Did you return a velocity?"
    assert table.shown.at["Wolfgang Ek", "note"] == "owes place to centre; 1 notice"
    assert (
        table.shown.at["Dagny Lund", "note"] == "not ranked" and "bjarne.other" in table.shown.index
    )


def test_a_large_class_with_long_names_fits_a_terminal():
    noise = np.random.default_rng(0).normal(size=(40, 2, 20))
    finals = {f"r{at}": 10 ** (own + at / 10) for at, own in enumerate(noise)}
    rows = [Marked(name, "Long " * 20 + name, "", "", notices=("x" * 300,) * 12) for name in finals]
    shifted = made_up(finals | {"r0": 1e9}, shifted=True)
    shown = marks_table(rows, made_up(finals), shifted, None).shown
    assert max(map(len, shown.to_string().split("\n"))) <= 100 and shown.index.is_unique


def test_a_rule_at_several_kc_has_a_row_and_a_place_for_each():
    one = made_up({"amara": 1})
    runs = pd.concat(
        [one.assign(kc=kc, contender=f"amara, kc = {kc}", best_value=float(kc)) for kc in (3, 8)],
        ignore_index=True,
    )
    assert marks_table(ROWS[1:2], runs, None, None).exact["student"].tolist() == ["Amara Diop"] * 2
    page = text_of(next(feedback_files(ROWS[1:2], runs, None, None, {}, ITERATIONS))[1])
    assert "kc = 3 Place 1" in page and "kc = 8 Place 2" in page


@pytest.mark.parametrize("runs", [pd.DataFrame(), made_up({"a": 1})[:0], made_up({"sipso": 1})])
def test_a_class_in_which_nobody_was_ranked(runs):
    files = dict(feedback_files(ROWS[3:], runs, None, None, {}, ITERATIONS))
    assert "3 students: 0 with a place" in text_of(files["overview.html"])
    assert "It has no runs" in text_of(files["feedback/bjarne_ås.html"])


def test_a_page_tells_the_place_the_curves_and_what_was_printed(files):
    page = text_of(files["feedback/amara_diop.html"])
    assert "Place 3 of 5 rules Your rule is level with place 3" in page
    assert f"Your rule ends at 2 {SIPSO} ends at 1 Class median ends at 2" in page
    assert page.count("best value (log scale)") == 2 and "&lt;b&gt;done&lt;/b&gt;" in page
    assert "owes its place" not in page and "Watch your swarm" in page
    marked = text_of(files["feedback/wolfgang_ek.html"])
    assert marked.index("a velocity?") < marked.index("Place 1") < marked.index("owes its place")


def test_a_failed_page_shows_the_error_and_its_line(files):
    page = text_of(files["feedback/chidi_obi.html"])
    assert "obi.py, line 3: NameError v = w &lt; 1" in page and "Place" not in page


def test_a_page_names_no_other_student(files):
    paths = page_paths(row.student for row in ROWS)
    for own in ROWS:
        page = files[paths[own.student]].decode().lower()
        for row in ROWS:
            words = filter(None, (row.student, row.name, row.file))
            assert any(word.lower() in page for word in words) == (row.student == own.student)


def test_the_overview_links_to_every_page_and_starts_with_the_trouble(files):
    links = set(map(unquote, re.findall('<a href="([^"]*)"', files["overview.html"].decode())))
    assert links == files.keys() - {"overview.html", "overview.xlsx"} and len(links) == 5
    first = text_of(files["overview.html"]).partition("Ranking")[0]
    assert all(name in first for name in ("Chidi", "Dagny", "Wolfgang")) and "Amara" not in first


def test_each_student_has_a_file_of_their_own_on_any_system():
    names = ["Ann Lee", "ann lee", "Ann-Lee", "Con", "李雷", "?", "", "A/B", "x" * 400]
    paths = page_paths(names)
    assert len({path.lower() for path in paths.values()}) == len(names)
    assert all(re.fullmatch(r"feedback/\w{1,60}\.html", path) for path in paths.values())
    assert paths["Con"] != "feedback/con.html" and paths == page_paths(reversed(names))


def test_students_text_stays_text():
    odd = "=1+1 <i>\x00\x1b[31m\udcff\uffff"
    rows = [
        Marked("amara", odd, odd, "1e5", notices=(odd,), printed=odd),
        Marked("b", "B", "", "", odd * 9000),
    ]
    files = dict(feedback_files(*class_of(rows, {"amara": np.inf, "sipso": 0})))
    sheet = load_workbook(io.BytesIO(files.pop("overview.xlsx"))).worksheets[0]
    assert not any(b"<i>" in page or b"\x1b" in page for page in files.values())
    assert not any(cell.data_type == "f" for row in sheet for cell in row)
    heads, *lines = sheet.values
    _, amara, failed = (dict(zip(heads, line)) for line in lines)
    assert amara["student"].startswith("=1+1 <i>") and sheet.freeze_panes == "B2"
    assert (amara["place"], amara["source"], amara["sphere_median"]) == (2, "1e5", "inf")
    assert failed["place"] is None and len(failed["cause"]) == 32_767


def test_a_failed_students_page_says_how_to_check_the_file():
    row = Marked("ada", "Ada", "Ada/my pso.py", "", "It failed.")
    page = dict(feedback_files([row], pd.DataFrame(), None, None, {}, np.arange(2)))
    [own] = [content.decode() for path, content in page.items() if path.startswith("feedback")]
    assert 'sipso run --rules "my pso.py" --algorithm NAME' in own.replace("&quot;", '"')
