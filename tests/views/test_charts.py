import numpy as np
import pytest

from sipso.runs.settings import Settings
from sipso.views import palette
from sipso.views.figures.parts import quartiles
from sipso.views.figures.run import chart_figure
from sipso.views.player.charts import Chart, Series, chart_content, fitness_charts
from sipso.views.player.packing import pack
from sipso.views.player.recording import record
from sipso.views.player.scene import build_scene
from sipso.views.player.spec import SceneSpec


def sent(*rows):
    """The values as the browser reads them."""
    content = chart_content(Chart("", "", [Series("", np.array(row, float)) for row in rows]))
    return np.array(
        [
            content["base"] + (series["offsets"].astype(np.int64) << 32).view(float)
            if "offsets" in series
            else series["values"]
            for series in content["series"]
        ]
    )


def test_values_of_any_size_arrive_with_six_digits():
    dice = np.random.default_rng(1)
    rows = dice.choice([-1, 1], (9, 400)) * 10 ** dice.uniform(-300, 300, (9, 400))
    awkward = [0, np.inf, -np.inf, np.nan, 3e-320, 1.7e308, -1.7e308]
    for values in (rows, dice.choice(awkward[:4], (5, 50)), dice.choice(awkward, (3, 200))):
        np.testing.assert_allclose(sent(*values), values, rtol=2e-6)


def test_the_gaps_between_merged_lines_arrive_too():
    values = -1.0316 + np.array([[0], [1e-12], [3e-12], [7e-9]])
    np.testing.assert_allclose(sent(*values), values, rtol=0, atol=1e-14)


@pytest.fixture(scope="module")
def scene():
    return build_scene((Settings.read({}),))


def test_the_default_charts_are_small(scene):
    assert len(pack({"charts": scene.content["charts"]})) < 100_000


def test_plotly_tells_degrees_and_roles_apart(scene):
    spread, fitness = (chart_figure(chart, scene.frames, 5) for chart in scene.charts)
    colors = {trace["name"]: trace["line"]["color"] for trace in spread["data"]}
    assert colors == {"hubs": palette.HUB, "non-hubs": palette.NON_HUB, "all": palette.NEUTRAL}
    lines = [trace for trace in fitness["data"] if trace["name"].startswith("k =")]
    assert len({trace["line"]["color"] for trace in lines}) == len(lines) > 10
    for trace in lines:
        red, _, blue = bytes.fromhex(trace["line"]["color"][1:])
        assert (red > blue) == trace["name"].endswith("hub")
    names = {name["text"] for name in fitness["layout"]["annotations"]}
    assert names == {"<b>k = 2</b>", "<b>k = 14</b>"}


def test_a_bands_line_is_the_median_that_the_tables_give():
    runs = np.array([[25, 1], [26, 2], [76, np.inf], [80, np.inf]])
    assert quartiles(runs).tolist() == [[26, 2], [51, np.inf], [76, np.inf]]


@pytest.mark.parametrize("function", ["slide", "route", "masts", "sphere"])
@pytest.mark.parametrize("lanes", [(), ("sipso", "de")])
def test_a_chart_of_an_excess_says_so_in_its_title(function, lanes):
    runs = SceneSpec(Settings.read({"function": function, "iterations": 3}), lanes).runs
    _, *charts = build_scene(runs).charts
    for chart in charts:
        assert bool(chart.least) == ("− optimum" in chart.title) == (function != "sphere")


def test_a_degree_has_the_role_of_its_particles():
    plain, mixed = (Series("", np.zeros(1), degree=4, standings=s) for s in (None, (3, 5)))
    assert [plain.role(kc) for kc in (3, 4)] == ["hub", "nonHub"]
    assert [mixed.role(kc) for kc in (2, 3, 5)] == ["hub", "both", "nonHub"]


def test_a_maximum_is_charted_in_the_users_sign():
    run = Settings.read({"formula": "1 + x^2 + y^2", "maximize": True, "iterations": 5})
    (chart,) = fitness_charts([record(run, (1, 2), np.arange(6))])
    assert {"hubs", "non-hubs"} < {series.label for series in chart.series}
    assert all((series.values >= 1).all() for series in chart.series)
