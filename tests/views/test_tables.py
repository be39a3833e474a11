import io

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sipso
from sipso.networks.network import Network
from sipso.runs.settings import Settings
from sipso.studies.statistics import holm, paired_test
from sipso.views import tables
from sipso.views.player.export import standalone
from sipso.views.player.spec import SceneSpec
from sipso.views.tables import Table, measures_csv, particles_csv, too_few_seeds

NAMES = ["=cmd|x", "@a", "</script><img src=x>", "-3", 'José, "J"']
NAMED = Settings.read({"network": Network.from_graph(nx.path_graph(NAMES)), "iterations": 5})


def test_names_stay_text_in_a_csv():
    table = pd.read_csv(io.BytesIO(particles_csv(NAMED)))
    assert table["name"].tolist() == ["'=cmd|x", "'@a", *NAMES[2:]]


def test_names_are_no_markup_in_an_exported_run():
    assert "<img" not in standalone(SceneSpec(NAMED))


def test_text_stays_text_in_latex():
    cells = pd.DataFrame({"a_b": [r"\input{x} & 5%"]}, pd.Index(["#1"], name="f"))
    latex = Table("t", "", "", cells, cells).latex()
    assert r"f & a\_b \\" in latex and r"\#1 & \textbackslash{}input\{x\} \& 5\% \\" in latex


def test_the_measures_are_the_swarms_history_unthinned():
    data = measures_csv(Settings.read({"iterations": 3000}))
    table = pd.read_csv(io.BytesIO(data), index_col=0)
    pd.testing.assert_frame_equal(table, sipso.Swarm("f1", seed=1, history=True).step(3000).history)


def test_diversity_by_role_comes_last_follows_a_switch_and_keeps_its_sign():
    words = {"formula": "-x^2-y^2", "maximize": True, "iterations": 20, "switch": "10:99"}
    table = pd.read_csv(io.BytesIO(measures_csv(Settings.read(words))), index_col=0)
    assert list(table)[-2:] == ["diversity_hubs", "diversity_non_hubs"]
    assert (table["diversity_hubs"][:10] > 0).all() and (table["mean_fitness"] < 0).all()
    assert table["diversity_hubs"][10:].isna().all()
    assert table["diversity_non_hubs"][10:].equals(table["diversity"][10:])


@pytest.mark.parametrize(("rivals", "needed"), [(1, 6), (3, 7), (52, 12)])
def test_a_table_says_when_its_seeds_could_show_nothing(rivals, needed):
    for seeds in (needed - 1, needed):
        gaps = np.arange(1.0, seeds + 1)
        shows = holm([paired_test(gaps, gaps + 100)[0]] * rivals).min() < 0.05
        said = too_few_seeds(pd.DataFrame({"pairs": [seeds] * rivals}))
        assert shows == (seeds == needed) == (not said)
        assert shows or said.endswith(f"take {needed} or more.")


def test_a_finding_says_who_ends_better_and_how_often():
    tests = pd.DataFrame({"effect": [0.95, -0.6, 1], "p_holm": [0.01, 0.01, 0.05]})
    tests = tests.assign(function="sphere", rival="DE", pairs=30)
    assert tables.tests_table(tests, "GPSO").shown["finding"].tolist() == [
        "GPSO ends better, nearly always.",
        "DE ends better, more often than not.",
        "No difference is shown in 30 pairs.",
    ]
