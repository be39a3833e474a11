import io

import pandas as pd
import pytest

from sipso.errors import InputError
from sipso.studies.rows import REQUIRED, read_runs
from sipso.studies.statistics import summarise
from tests.studies.test_store import STORED

TEXT = (STORED / "runs.csv").read_text()
TABLE = pd.read_csv(io.StringIO(TEXT), converters={"best_value": float})
SAVED = {
    "German Excel": TABLE.to_csv(sep=";", decimal=",", index=False).replace("False", "FALSCH"),
    "quoted decimal commas": TABLE.to_csv(decimal=",", index=False),
    "Unicode text": TEXT.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "title and empty rows": "My study,,,\n,,,\n" + TEXT.replace("\n", "\n,,,,\n"),
    "capitals": TEXT.upper().replace("BEST_VALUE", "Best value"),
    "row numbers and another order": TABLE[TABLE.columns[::-1]].to_csv(),
}


@pytest.mark.parametrize("kind", SAVED)
def test_saved_again_it_reads_alike(kind):
    data = SAVED[kind] if isinstance(SAVED[kind], bytes) else SAVED[kind].encode()
    runs = read_runs(data)
    pd.testing.assert_frame_equal(runs, read_runs(TEXT.encode()))
    assert runs["best_value"].tolist() == TABLE["best_value"].tolist()


def test_the_six_main_columns_are_enough():
    short = summarise(read_runs(TABLE[list(REQUIRED)].to_csv(index=False).encode()))
    assert short["median"].tolist() == summarise(read_runs(TEXT.encode()))["median"].tolist()


HEAD = ",".join(REQUIRED) + "\n"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "column function is missing"),
        (HEAD, "no runs"),
        (HEAD.replace("seed", "run"), "column seed is missing"),
        (HEAD + "f1,sipso,5,1,abc,", "line 2: best_value must be a plain number"),
        (HEAD + "f1,sipso,5,1,0,5,7", "more cells than the header"),
        (HEAD + "f1,sipso,,1,0.5,", "kc is empty"),
        (HEAD + 'f1,sipso,5,1,0.5,"1,000"', "ambiguous"),
        (HEAD + "f1,gpso,,1,0.5,\nrosenbrock,gpso,,1,0.7,", "line 3.*earlier line"),
        (HEAD + "<b>,gpso,,1,0.5,", "function must be one of"),
    ],
)
def test_a_refusal_names_its_cause(text, message):
    with pytest.raises(InputError, match=message):
        read_runs(text.encode())
