"""The views of other placements, other motion and other algorithms."""

import io

import numpy as np
import pandas as pd
import pytest

from sipso.engine.algorithms import ALGORITHMS
from sipso.engine.descriptions import pulls_in_force
from sipso.runs.settings import Settings
from sipso.views.figures.run import chart_figure
from sipso.views.figures.surface import landscape_figure
from sipso.views.player.export import standalone
from sipso.views.player.inspection import inspect_particle
from sipso.views.player.spec import SceneSpec
from sipso.views.tables import measures_csv, particles_csv
from tests.views.test_scene import in_the_plane, lane_of, scene_of


def tables(scene):
    return [pd.read_csv(io.BytesIO(csv(scene.runs[0]))) for csv in (measures_csv, particles_csv)]


def names(scene):
    figures = [chart_figure(chart, scene.frames, 5) for chart in scene.charts]
    return [trace["name"] for figure in figures for trace in figure["data"]]


def test_the_least_linked_are_never_called_hubs():
    scene = scene_of(informed="least-linked", iterations=20)
    wanted = {"fully informed", "single-informed", "k = 2, both rules", "k = 14, single-informed"}
    assert wanted <= set(names(scene)) and "hub" not in str(names(scene))
    measures, particles = tables(scene)
    assert list(measures)[-2:] == ["diversity_fully_informed", "diversity_single_informed"]
    assert list(particles.degree[particles.fully_informed]) == [2] * particles.hub.sum()
    assert np.array_equal(lane_of(scene)["standing"] > 5, particles.fully_informed)
    assert "hub" not in str(scene.runs[0].method.description.columns(scene.runs[0]))
    assert "standing" not in lane_of(scene_of(iterations=20))


@pytest.mark.parametrize("algorithm", ["de", "random-search"])
def test_a_rival_has_no_roles_or_network(algorithm):
    scene = scene_of(algorithm=algorithm, iterations=20)
    assert names(scene) == ["this run", "F<sub>mean</sub>", "best"]
    assert "places" not in lane_of(scene) and landscape_figure(scene)["data"]
    for table in tables(scene):
        assert table.filter(regex="hub|degree|_k|own_best").empty


@pytest.mark.parametrize("walls", ["stop", "bounce", "redraw"])
def test_the_inspected_step_lands_whatever_cuts_it(walls):
    scene = scene_of(
        inertia="1.2:0.1", c1=1, c2=2.5, speed_limit=0.3, walls=walls, informed="random",
        iterations=100, dimensions=2,
    )  # fmt: skip
    lane, cuts = lane_of(scene), []
    for particle in range(0, 50, 5):
        found = inspect_particle(scene, particle)
        landed = in_the_plane(lane, lane["points"] + found["landing"])[:-1, particle]
        error = np.abs(landed - in_the_plane(lane, lane["points"])[1:, particle]) / lane["scale"]
        assert (error < 1e-3 * lane["reach"][1:, None]).all()
        free = (found["atWall"] | found["atSpeedLimit"]) == 0
        ends = found["arrows"].sum(axis=1)
        np.testing.assert_allclose(ends[free], found["landing"][free, 0], atol=1e-4, rtol=1e-4)
        cuts.append([found["atWall"].any(), found["atSpeedLimit"].any(), free.any()])
    assert np.any(cuts, axis=0).all()
    np.testing.assert_allclose(found["inertia"], np.linspace(1.2, 0.1, 101), 1e-6)


def test_the_rules_and_an_exports_title_tell_the_motion():
    settings = Settings.read({"inertia": "0.9:0.4", "walls": "bounce", "iterations": 10})
    text = pulls_in_force(settings)
    assert r"0.9 \to 0.4" in text and "bounces" in text and "unlike this run" in text
    assert "unlike" not in pulls_in_force(Settings.read())
    assert "inertia = 0.9 → 0.4, walls = bounce</h1>" in standalone(SceneSpec(settings))


@pytest.mark.parametrize("name", ALGORITHMS)
def test_only_an_algorithm_with_roles_shows_the_two_rules(name):
    settings = Settings.read({"algorithm": name})
    shown = settings.method.description.columns(settings)
    assert len(shown) == 1 + ALGORITHMS[name].has_roles
