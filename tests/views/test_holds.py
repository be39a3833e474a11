import io
import shutil
import subprocess

import pandas as pd
import pytest

from sipso.studies.execute import make_run
from sipso.studies.paper.results import shipped
from sipso.studies.plan import Study, contenders
from sipso.studies.rows import as_frame, as_row
from sipso.studies.statistics import against, in_one_unit, summarise
from sipso.views import tables
from sipso.views.holds import Holds
from sipso.views.latex import number_cell
from sipso.views.paper_tables import paper_tables, placement_table
from sipso.views.ranking import ranking_table
from sipso.views.tables import Table, criteria_table


def made(functions, algorithms, **shared):
    study = Study.plan({"iterations": 20, **shared}, functions, contenders(algorithms, [5]), 3)
    return as_frame(as_row(make_run(run)) for run in study)


@pytest.fixture(scope="module")
def holds():
    shared = {"formula": "x^2 + y^2", "network": "4:0-1.1-2.2-3.0-3", "inertia": 0.6}
    runs = made(["sphere", "formula"], ["sipso", "gpso", "lpso"], **shared)
    return Holds(runs, "x^2 +\n y^2", "=my_class.csv", "18 of 60 runs")


def tables_of(holds):
    runs = holds.runs
    tests = tables.tests_table(against(runs, "GPSO"), "GPSO")
    found = criteria_table(summarise(runs)), tests, ranking_table(runs, "GPSO")
    return [table.holding(holds) for table in found]


def test_the_words_name_all_that_made_the_runs(holds):
    assert holds.on("formula").text == (
        "Your formula; formula: x^2 + y^2; dimensions: 2; network: uploaded (=my_class.csv); "
        "particles: 4; iterations: 20; inertia = 0.6; runs: 3 each; seeds: 1 to 3; "
        "partial study: 18 of 60 runs"
    )
    assert "dimensions: 30, but 2 for Your formula;" in holds.text
    assert "formula" not in holds.on("sphere").text


def test_a_csv_keeps_its_columns_and_each_row_names_its_own_runs(holds):
    for table in tables_of(holds):
        bare = pd.read_csv(io.BytesIO(Table("", "", "", table.shown, table.exact).csv()))
        read = pd.read_csv(io.BytesIO(table.csv()))
        pd.testing.assert_frame_equal(read.iloc[:, : bare.shape[1]], bare)
        assert {"function", "network", "dimensions", "runs", "partial"} <= set(read)
    read = pd.read_csv(io.BytesIO(tables_of(holds)[0].csv()), keep_default_na=False)
    assert read["dimensions"].tolist() == [30] * 3 + [2] * 3
    assert read["network"].tolist() == ["file", "complete", "ring"] * 2
    assert read["formula"].tolist() == [""] * 3 + ["x^2 + y^2"] * 3
    assert read["network_file"].tolist() == ["'=my_class.csv", "", ""] * 2


def test_iterations_stay_iterations_where_time_is_in_evaluations():
    runs = made(["sphere"], ["gpso:particles=10", "gpso:particles=20"], particles=10)
    assert Holds(in_one_unit(runs)).text == Holds(runs).text


@pytest.mark.parametrize(
    ("cell", "latex"),
    [
        ("8.26e−6", r"$8.26\times10^{-6}$"),
        ("under 1e−300", r"under $10^{-300}$"),
        ("−1,204 (−∞ to 2e5)", r"$-1{,}204$ ($-\infty$ to $2\times10^{5}$)"),
        ("+0.52", "$+0.52$"),
        ("rule2e5, 95% (−)", r"rule2e5, 95\% ($-$)"),
    ],
)
def test_numbers_are_mathematics(cell, latex):
    assert number_cell(cell) == latex


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs LaTeX")
def test_every_table_compiles_whatever_text_it_holds(holds, tmp_path):
    every = "".join(map(chr, [*range(0x500), *range(0x1E00, 0x2200), 0x4E2D, 0x1F600]))
    texts = ["[1]", "*a", r"\input{x}", "a\n\nb", "^^M", *(every[at::60] for at in range(60))]
    cells = pd.DataFrame({"a_b": texts}, pd.Index(texts, name="#"))
    odd = Table("odd", "a\n\\stop", "\r\\stop", cells, cells, cells == "*a", reference=every)
    found = [*tables_of(holds), *paper_tables(shipped()), placement_table(shipped()), odd]
    for table in found:
        (tmp_path / f"{table.name}.tex").write_text(table.latex(), "utf-8")
    body = "".join(rf"\input{{{table.name}}}\clearpage" for table in found)
    (tmp_path / "thesis.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\typeout{{All read}}\end{{document}}"
    )
    command = ["pdflatex", "-interaction=nonstopmode", "-draftmode", "thesis"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    errors = [line for line in done.stdout.splitlines() if line.startswith("!")]
    assert (done.returncode, errors) == (0, []) and "All read" in done.stdout
    assert "reference: GPSO" in " ".join(found[1].latex().split())


def test_the_numbers_that_auto_chose_are_named():
    runs = made(["sphere"], ["sipso:auto", "gpso"])
    low, high = runs["auto_kc"].dropna().agg(["min", "max"])
    assert f"auto kc = {low}{f' to {high}' * (high > low)};" in Holds(runs).text
    assert "auto" not in Holds(runs[runs["algorithm"] == "gpso"]).text
