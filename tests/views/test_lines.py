"""Every particle whole: what is sent, against the engine's own positions."""

import numpy as np
import pytest

from sipso.engine.measures import VALUE
from sipso.runs.contenders import race_runs
from sipso.runs.settings import Settings
from sipso.views.player.packing import pack
from sipso.views.player.recording import record
from sipso.views.player.scene import build_scene


def unpacked(lines):
    """As `readFrame` in lines.js, for every frame."""
    near, span = lines["offsets"]["near"], lines["below"] + lines["above"]
    offsets = near / lines["steps"][:, None]
    offsets[near == -128] = lines["offsets"]["far"]
    offsets = offsets.reshape(len(span), -1, lines["coordinates"])
    return span[:, None, None] * (lines["best"][:, None] + offsets)


@pytest.mark.parametrize(
    ("words", "title"),
    [
        ({}, "position"),
        ({"function": "rastrigin", "kc": 1}, "position"),
        ({"function": "sphere", "dimensions": 3, "algorithm": "gpso"}, "position"),
        ({"function": "ackley", "shifted": True}, "position − optimum"),
        ({"function": "himmelblau", "algorithm": "de"}, "position"),
        ({"formula": "(x-1)^2 + (y-700)^2", "bounds": "0:2,500:1000"}, "share of its range"),
        ({"formula": "sqrt(-1-x^2-y^2)"}, "position"),
        ({"function": "slide"}, "position"),
        ({"function": "masts", "algorithm": "slpso"}, "position"),
        ({"particles": 200, "dimensions": 70, "iterations": 100}, "position"),
    ],
    ids=str,
)
def test_lines_are_the_positions_and_the_scale_holds_them(words, title):
    settings = Settings.read({"iterations": 600} | words)
    scene = build_scene((settings,), "all")
    lines, flight = scene.content["lanes"][0]["lines"], settings.launch()
    problem, size, sent = flight.problem, lines["coordinates"], unpacked(lines)
    assert lines["title"] == title
    for frame in range(0, len(scene.frames), 37):
        settings.fly(flight, scene.frames[frame])
        x = np.vstack([flight.flock.x[lines["particles"]], flight.flock.best])[:, : settings.size]
        if title == "position − optimum":
            x = x - problem.optima
        elif title == "share of its range":
            x = (x - problem.low) / (problem.high - problem.low)
        x, below, above = (
            x[:, :size] - lines["anchor"],
            lines["below"][frame],
            lines["above"][frame],
        )
        assert np.abs(sent[frame] - x[:-1]).max() <= (below + above) / 200
        inside = ((x >= -below - (below + above) / 10) & (x <= above + (below + above) / 10)).all(1)
        assert inside[-1] and inside.mean() > 0.5


def test_the_scale_follows_a_swarm_down():
    lines = build_scene((Settings.read({"function": "sphere"}),), "all").content["lanes"][0][
        "lines"
    ]
    assert 100 <= lines["above"][0] <= 105 and lines["above"][-1] < 1e-6


def test_a_default_scene_is_under_a_megabyte_and_the_plain_one_has_no_lines():
    plain, whole = (build_scene((Settings.read(),), view).content for view in ((1, 2), "all"))
    assert len(pack(whole)) < 1e6 and "lines" not in plain["lanes"][0]
    assert whole["lanes"][0]["bestValue"][-1] == plain["lanes"][0]["bestValue"][-1]


def test_a_part_is_stated_and_has_both_roles():
    settings = Settings.read({"particles": 400, "dimensions": 80, "iterations": 5})
    content = build_scene((settings,), "all").content
    assert content["aim"].endswith("first 50 coordinates, and 60 of the 400 are drawn.")
    (lane,) = content["lanes"]
    hub = lane["degree"] > 5
    assert hub[lane["lines"]["particles"]].mean() == pytest.approx(hub.mean(), abs=0.03)


@pytest.mark.parametrize("same_scale", [True, False])
def test_lanes_share_a_scale_unless_told_not_to(same_scale):
    runs = race_runs(Settings.read({"function": "sphere", "iterations": 200}), ("gpso", "lpso"))
    fast, slow = (lane["lines"] for lane in build_scene(runs, "all", same_scale).content["lanes"])
    assert np.array_equal(fast["above"], slow["above"]) == same_scale


@pytest.mark.parametrize(
    ("words", "view", "said"),
    [
        ({}, (1, 2), "curved valley, in 30 dimensions; only 2 are shown."),
        ({"function": "decoy"}, (1, 2), "the deeper of two basins, in 2 dimensions."),
        ({"function": "slide"}, "all", "in 20 dimensions; each particle is a whole slide."),
        ({"formula": "x*y*z", "maximize": True}, "pca", "highest point of your function, in 3"),
    ],
)
def test_the_sentence_says_what_is_sought_and_shown(words, view, said):
    assert said in build_scene((Settings.read(words | {"iterations": 3}),), view).content["aim"]


@pytest.mark.parametrize("informed", ["hubs", "random"])
def test_the_roles_trends_are_their_means_above_the_least(informed):
    settings = Settings.read({"function": "slide", "iterations": 30, "informed": informed})
    recording = record(settings, (1, 2), np.arange(31))
    values, hub = recording.buffer.particles[:, :, VALUE], recording.effective_degree > 5
    trends = {one.color: one.values for one in build_scene((settings,)).charts[1].series}
    for color, role in (("hub", hub), ("nonHub", ~hub)):
        np.testing.assert_allclose(trends[color], values[:, role].mean(1) - 1.0071108, atol=1e-7)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "formula", ["x*y*z", "sqrt(-1-x^2)", "1/0*x", "-1/abs(x)", "0*x", "x^2+y^2"]
)
@pytest.mark.parametrize("bounds", ["-5:5", "1:1", "0:0", "-1e300:1e300", "1e-300:2e-300"])
@pytest.mark.parametrize("iterations", [1, 3000])
def test_any_function_in_any_box_has_a_scale(formula, bounds, iterations):
    words = {"formula": formula, "bounds": bounds, "iterations": iterations, "particles": 5}
    content = build_scene((Settings.read(words),), "all").content
    lines = content["lanes"][0]["lines"]
    assert pack(content) and np.isfinite(unpacked(lines)).all()
    assert (lines["below"] > 0).all() and (lines["above"] > 0).all()
