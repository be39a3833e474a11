import json

import numpy as np
import plotly.graph_objects as go
import pytest

import sipso
from sipso.runs.contenders import RACE, race_runs, read_lanes
from sipso.runs.settings import Settings
from sipso.views.axes import Axis
from sipso.views.figures.run import chart_figure
from sipso.views.figures.surface import landscape_figure
from sipso.views.player.export import standalone
from sipso.views.player.inspection import inspect_particle
from sipso.views.player.packing import pack
from sipso.views.player.points import STEPS, compact
from sipso.views.player.scene import build_scene
from sipso.views.player.spec import SceneSpec
from sipso.views.player.tiles import OCTAVE


def scene_of(view=(1, 2), **words):
    return build_scene((Settings.read(words, on_page=True),), view)


def expanded(points):
    units = points["near"] / STEPS
    strays = points["near"] == np.iinfo(np.int16).min
    units[strays] = points["far"]
    assert np.array_equal(points["farFrom"][1:], strays.sum(axis=1).cumsum()[:-1])
    return units.reshape(len(units), -1, 2)


def lane_of(scene):
    lane = scene.content["lanes"][0]
    return lane | {"points": expanded(lane["points"])}


def in_the_plane(lane, points):
    return lane["centre"][:, None] + points * lane["reach"][:, None, None] * lane["scale"]


@pytest.mark.parametrize("words", [{}, {"function": "sphere"}, {"kc": 1}, {"function": "ackley"}])
def test_frames_hold_the_engines_positions_at_any_zoom(words):
    lane = lane_of(scene_of((3, 1), iterations=2000, **words))
    swarm, shown = sipso.Swarm(words.get("function", "f1"), kc=words.get("kc", 5), seed=1), []
    for _ in range(2001):
        shown.append(swarm.positions[:, [2, 0]])
        swarm.step()
    exact = (shown - lane["centre"][:, None]) / lane["scale"] / lane["reach"][:, None, None]
    np.testing.assert_allclose(lane["points"], exact, rtol=1e-7, atol=0.5 / STEPS)


@pytest.mark.parametrize("function", ["rosenbrock", "sphere", "rastrigin", "ackley", "himmelblau"])
@pytest.mark.parametrize("view", [(1, 2), "pca"])
def test_the_camera_keeps_the_swarm_in_view_and_large(function, view):
    lane = lane_of(scene_of(view, function=function))
    points = lane["points"][: max(1, lane["collapsedFrom"] - 25)]
    assert ((np.abs(points) < 1).all(axis=2).mean(axis=1) > 0.5).all()
    assert (np.ptp(points, axis=1).max(axis=1) > 0.2).mean() > 0.97
    assert np.abs(np.diff(np.log2(lane["reach"][: len(points)]))).max() < 0.5


def test_after_a_collapse_the_camera_shows_the_missed_optimum():
    lane = scene_of(kc=1, iterations=2000).content["lanes"][0]
    assert 500 < lane["collapsedFrom"] < 1500
    assert (np.abs(lane["optima"] - lane["centre"][-1]) < lane["reach"][-1] * lane["scale"]).all()


def test_a_tile_is_the_slice_through_that_frames_best_point():
    scene = scene_of((2, 4))
    tile = scene.content["lanes"][0]["tiles"][9]
    (x, y, across, up), side = tile["box"], tile["side"]
    points = np.tile(scene.best_positions[tile["frame"]], (side, 1))
    points[:, 1], points[:, 3] = np.linspace(x - across, x + across, side), y - up / 2
    values, row = scene.runs[0].problem().values(points), 2 ** (tile["levels"][side // 4] / OCTAVE)
    np.testing.assert_allclose(
        (row - row[0]) * 2 ** tile["unit"],
        values - values[0],
        atol=1e-3 * row.max() * 2 ** tile["unit"],
    )


def test_principal_components_catch_more_spread_than_coordinates():
    def spread(view):
        lane = lane_of(scene_of(view, rotated=True))
        return (
            in_the_plane(lane, lane["points"]).var(axis=1).sum(1) / lane["diversity"] ** 2
        ).mean()

    assert spread("pca") > 2 * spread((1, 2))
    assert [name[:4] for name in lane_of(scene_of("pca"))["axes"]] == ["PC 1", "PC 2"]


@pytest.mark.parametrize("view", [(1, 2), "pca"])
@pytest.mark.parametrize("particle", [0, 49])
def test_the_arrows_end_where_the_next_frame_shows_the_particle(view, particle):
    scene = scene_of(view, iterations=200, switch="100:1")
    lane, found = lane_of(scene), inspect_particle(scene, particle)
    landed = in_the_plane(lane, lane["points"] + found["landing"])[:-1, particle]
    error = np.abs(landed - in_the_plane(lane, lane["points"])[1:, particle]) / lane["scale"]
    assert (error < 1e-3 * lane["reach"][1:, None]).all()
    free = found["atWall"] == 0
    np.testing.assert_allclose(
        found["arrows"].sum(axis=1)[free], found["landing"][free, 0], atol=1e-5
    )


def test_a_race_shares_its_start_and_by_default_its_scale():
    runs = race_runs(Settings.read(), read_lanes(RACE))
    shared, own = (build_scene(runs, same_scale=same).content["lanes"] for same in (True, False))
    assert np.array_equal(shared[0]["shared"]["reach"], shared[2]["shared"]["reach"])
    assert own[0]["reach"][600] < 1e-4 * own[2]["reach"][600]
    assert len({lane["diversity"][0] for lane in shared}) == 1


@pytest.mark.parametrize("function", ["rosenbrock", "sphere", "rastrigin"])
def test_a_race_keeps_each_swarms_detail_whatever_the_others_do(function):
    runs = race_runs(Settings.read({"function": function}), read_lanes(RACE))
    for lane in build_scene(runs).content["lanes"]:
        assert (lane["reach"] <= lane["shared"]["reach"] * (1 + 1e-9)).all()
        points = expanded(lane["points"])[: lane["collapsedFrom"]]
        assert (np.ptp(points, axis=1).max(axis=1) > 0.2).mean() > 0.95


def test_far_strays_keep_their_digits():
    units = np.array([[[0.25, -4.0], [3.9999, 1e20]], [[-3.99999, 0.0], [7.123456, -1e-9]]])
    np.testing.assert_allclose(expanded(compact(units)), units, rtol=1e-7, atol=0.5 / STEPS)


def test_the_finder_is_named_when_the_best_value_falls():
    lane = scene_of().content["lanes"][0]
    assert np.array_equal(lane["finder"][1:] >= 0, np.diff(lane["bestValue"]) < 0)


@pytest.mark.parametrize("particles", [50, 300])
def test_linked_nodes_are_drawn_near_each_other_and_none_on_another(particles):
    lane = scene_of(particles=particles, iterations=1).content["lanes"][0]
    distances = np.linalg.norm(lane["places"][:, None] - lane["places"], axis=2)
    assert distances[tuple(lane["edges"].T)].mean() < 0.6 * distances.mean()
    assert np.sort(distances)[:, 1].min() > 0.1 / particles**0.5


def test_ackleys_funnel_fills_its_axis():
    figure = landscape_figure(scene_of(function="ackley"))
    low, high = figure["layout"]["scene"]["zaxis"]["range"]
    assert np.ptp(np.quantile(figure["data"][0]["z"], [0.02, 0.98])) > 0.3 * (high - low)


def test_long_runs_are_thinned_and_say_so():
    content = scene_of(iterations=50_000, switch="12345:9").content
    assert len(content["iterations"]) <= 2002 and {0, 12_345, 50_000} <= set(content["iterations"])
    assert "Thinned" in content["thinned"] and not scene_of().content["thinned"]


def test_sizes_at_the_defaults():
    assert len(pack(scene_of().content)) < 520_000
    race = build_scene(race_runs(Settings.read(), read_lanes(RACE)))
    assert len(pack({"lanes": race.content["lanes"]})) < 1_100_000
    for lanes in ((), read_lanes(RACE)):
        assert len(standalone(SceneSpec(Settings.read(), lanes)).encode()) < 3_000_000


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("view", [(1, 2), "pca"])
@pytest.mark.parametrize(
    "words",
    [
        {"formula": "sqrt(-1-x^2)"},
        {"formula": "1/(x*0)"},
        {"formula": "ln(abs(x*y))", "bounds": "0:1"},
        {"formula": "-exp(x^2*y^2)", "bounds": "-9:9"},
        {"formula": "0*x"},
        {"formula": "tan(x)/y", "maximize": True},
        {"formula": "x+y", "bounds": "2:2"},
        {"formula": "x*y", "bounds": "-1e300:1e300"},
        {"formula": "x^2+y", "bounds": "0:1e-310,5:5"},
        {"function": "griewank10", "kc": 1, "iterations": 50_000},
        {"function": "schwefel222", "dimensions": 300, "iterations": 1},
        {"network": "3:", "kc": 0},
        {"algorithm": "slpso", "particles": 5},
    ],
)
def test_awkward_runs_still_draw(words, view):
    scene = scene_of(view, **{"iterations": 300} | words)
    data, lane = pack(scene.content), lane_of(scene)
    assert json.loads(data[4 : 4 + int.from_bytes(data[:4], "little")])["charts"][1]["series"]
    assert np.isfinite(lane["points"]).all() and (lane["reach"] > 0).all()
    for figure in (landscape_figure(scene), chart_figure(scene.charts[1], scene.frames, 5)):
        assert go.Figure(figure).data


@pytest.mark.parametrize(
    "values",
    [[1e-120, 5], [0, 3, 900], [-1.03, 4e4], [-7, -2], [3, 3], [2, 2.001], [-1e300, np.inf]],
)
def test_an_axis_holds_its_values_in_order_with_ticks(values):
    axis = Axis.fit(values)
    heights = axis.heights([v for v in values if np.isfinite(v)])
    assert axis.low < heights[0] and (np.diff(heights) >= 0).all() and heights[-1] < axis.high
    assert len({label for _, label in axis.ticks()}) == len(axis.ticks()) >= 2


@pytest.mark.parametrize("algorithm", ["sipso", "de", "random-search"])
@pytest.mark.parametrize("detail", [1, 0.1])
def test_the_finder_of_the_best_point_is_known_in_thinned_frames_too(algorithm, detail):
    settings = Settings.read({"algorithm": algorithm, "iterations": 200})
    scene, flight = build_scene((settings,), detail=detail), settings.launch()
    for iteration, finder in zip(scene.frames, scene.content["lanes"][0]["bestFinder"]):
        flight.run(int(iteration) - flight.iteration)
        assert finder == flight.flock.p_value.argmin()


def test_a_goal_has_the_users_sign_and_lanes_that_differ_by_rounding_end_level():
    words = {"formula": "9-x^2-y^2", "maximize": True, "iterations": 400}
    assert scene_of(**words).content["lanes"][0]["goal"] is None
    settings = Settings.read(words | {"goal": 8.5})
    runs = tuple(settings.changed(algorithm=name) for name in ("random-search", "gpso", "sipso"))
    lanes = build_scene(runs).content["lanes"]
    assert [(lane["goal"], lane["place"]) for lane in lanes] == [(8.5, 2), (8.5, 0), (8.5, 0)]
