"""The marks as files, read back."""

import csv
import io

import pytest
from openpyxl import load_workbook

from sipso.classroom.marks import excel_file
from tests.classroom.driver import TINY, lesson_text

NAMES = {  # as typed, and as stored
    "=1+1": "=1+1",
    " +SUM(A1)": "+SUM(A1)",
    "-2+3": "-2+3",
    "@A1": "@A1",
    "#N/A": "#N/A",
    "007": "007",
    'a,"b";=1+1': 'a,"b";=1+1',
    "one\r\ntwo\u2028three": "one two three",
    "\t\0\x1b=2\x85\uffff": "=2",
    "\u202eتلميذ\u200cها \u2067תלמיד": "تلميذ\u200cها תלמיד",
    "half \ud83d": "half ?",
}


def sheet_of(content):
    return load_workbook(io.BytesIO(content)).worksheets[0]


def test_students_text_stays_text(lab):
    lab.do("ask", asks="name")
    keys = lab.seats(len(NAMES))
    for key, typed in zip(keys, NAMES):
        lab.name(key, name=typed)
    stored = {lab.seat(key).name: name for key, name in zip(keys, NAMES.values())}
    rows = list(sheet_of(lab.file("xlsx")).iter_rows(min_row=2))
    assert {row[0].value: row[1].value for row in rows} == stored
    assert {row[1].data_type for row in rows} == {"s"}
    assert {row["Seat"]: row["Name"].replace("'", "") for row in lab.table()} == stored
    content = lab.file()
    assert content.startswith(b"\xef\xbb\xbf")
    for separator in ",;":  # Excel takes the one of its country
        lines = list(csv.reader(io.StringIO(content.decode(), newline=""), delimiter=separator))
        assert len(lines) == 1 + len(NAMES)
        assert not [cell for line in lines for cell in line if cell.startswith(tuple("=+-@"))]


def test_a_row_has_each_answer_and_both_files_agree(lab):
    keen, idle = lab.seats(2)
    lab.go(lesson="tiny")
    for activity, choice in ((1, 0), (2, 1)):
        lab.begin(kind="vote")
        lab.vote(keen, activity=activity, choice=choice)
        lab.close(activity=activity)
    pool = lab.pool()
    for kc in (2, 4):
        lab.add_dot(keen, pool, kc=kc)
    lab.hand_in(keen, lab.challenge(), inertia=0.4)
    lab.settle()
    row = lab.row(keen)
    votes = [row[f"Tiny: vote{part}"] for part in ("", ", right", " 2", " 2, right")]
    assert votes == ["A: One", "0", "B: Two", "1"]
    assert row["Tiny: pool, runs"] == "2" and len(row["Tiny: pool, links"].split()) == 2
    assert row["Duel, link"].startswith("http://lab.test/base/lessons?lesson=duel&")
    filled = {head for head, cell in lab.row(idle).items() if cell}
    assert filled == {"Seat", "Joined", "Tiny: pool, runs"}
    heads, *rows = sheet_of(lab.file("xlsx")).values
    for cells, row in zip(rows, lab.table(), strict=True):
        assert heads == tuple(row)
        for cell, text in zip(cells, row.values()):
            assert cell == (float(text) if isinstance(cell, int | float) else text or None)


@pytest.mark.parametrize(
    ("zone", "time"), [("Asia/Tokyo", "17:00:05 +0900"), ("Nowhere", "08:00:05 +0000")]
)
def test_a_time_names_its_zone(lab, zone, time):
    lab.seats(1)
    assert lab.table(zone=zone)[0]["Joined"] == f"2027-01-15 {time}"


def test_lessons_of_like_titles_keep_their_own_columns(lab, own_lessons):
    line, titles = "challenge: change kc; steps at most 9", {"a": "=T", "b": "=T 2", "c": "=T"}
    own_lessons(**{slug: lesson_text(title, f"/?{TINY}", line) for slug, title in titles.items()})
    (key,) = lab.seats(1)
    for slug in titles:
        lab.hand_in(key, lab.challenge(slug), slug)
    links = {head: cell for head, cell in lab.row(key).items() if head.endswith("link")}
    assert list(links) == ["'=T, link", "'=T 2, link", "'=T 3, link"]
    assert all(f"lesson={slug}&" in link for slug, link in zip(titles, links.values()))


def test_a_cell_that_excel_cannot_hold_says_so():
    cell = sheet_of(excel_file([["Links"], ["a" * 40_000]]))["A2"].value
    assert len(cell) == 32_767 and cell.endswith("The CSV file has the rest.")
