"""`sipso.show` on swarms, and what holds for every player."""

import pickle
import subprocess
import sys
import threading

import numpy as np
import pytest

import sipso
from sipso.errors import InputError
from sipso.runs.settings import Settings
from sipso.views.player.scene import build_scene
from sipso.views.player.tiles import OCTAVE
from tests.harness import ROOT
from tests.notebook.runs import BOX, bowl, closing_in, drawn, lane, scene


class Counted:
    """With a lock, it can be neither pickled nor copied."""

    def __init__(self, function=bowl):
        self.function, self.points, self.lock = function, [], threading.Lock()

    def __call__(self, x):
        self.points.append(x)
        return self.function(x)


def test_a_fresh_swarm_gives_the_playgrounds_scene():
    shown = scene(sipso.show(sipso.Swarm("f5", seed=3, kc="adaptive"), 40))
    words = {"function": "f5", "seed": 3, "kc": "adaptive", "iterations": 40}
    page = build_scene((Settings.read(words),)).content
    (ours,), (theirs,) = shown["lanes"], page["lanes"]
    assert (shown["title"], ours["label"]) == (page["title"], theirs["label"])
    for name in ("bestValue", "diversity", "kc", "kcMoves", "tally", "places", "finder", "reach"):
        assert np.array_equal(ours[name], np.ravel(theirs[name]).squeeze()), name


def test_it_goes_on_from_where_the_swarm_stands_and_leaves_it_there():
    swarm = sipso.Swarm("f2", seed=1).step(200)
    before = pickle.dumps(swarm._flight.flock)
    shown = scene(sipso.show(swarm, 25))
    assert pickle.dumps(swarm._flight.flock) == before
    assert shown["iterations"].tolist() == list(range(200, 226))
    assert shown["lanes"][0]["bestValue"][-1] == swarm.step(25).best_value
    assert shown["lanes"][0]["tally"].reshape(26, 2, 3)[-1, :, 0].sum() == 25 * 50


@pytest.mark.parametrize("algorithm", ["sipso", "slpso"])
def test_a_python_function_is_called_as_often_as_is_stated(algorithm):
    function = Counted()
    swarm = sipso.Swarm(function, BOX, algorithm=algorithm, seed=1, particles=10).step(3)
    function.points.clear()
    shown = sipso.show(swarm, 60, landscape=3000)
    ground = len(function.points) - 600
    assert 0 < ground <= 3000 and np.abs(function.points).max() <= 5
    assert f"600 points for the run, and {ground:,} for the landscape" in repr(shown)
    assert swarm.iteration == 3 and lane(shown)["bestValue"][-1] == swarm.step(60).best_value
    assert drawn(lane(shown))[-1] == pytest.approx(swarm.positions, abs=1e-3)


@pytest.mark.parametrize("off", [0, False])
def test_the_landscape_can_be_turned_off(off):
    function = Counted()
    shown = sipso.show(sipso.Swarm(function, BOX, seed=1), 4, landscape=off)
    assert len(function.points) == 5 * 50 and lane(shown)["tiles"] == []


@pytest.mark.parametrize("budget", [2000, 2500, 30_000])
def test_a_race_shares_one_budget_on_rough_ground(budget):
    function = Counted(lambda x: np.sin(1e9 * x).sum(axis=0))
    runs = [closing_in(200), closing_in(150)]
    sipso.show(runs, function=function, bounds=BOX, vectorized=True, landscape=budget)
    assert budget / 2 < sum(x.shape[1] for x in function.points) - 350 * 8 <= budget


def test_the_landscape_is_the_function_along_the_chosen_coordinates():
    swarm = sipso.Swarm(lambda x: x[2] + 0 * x[0], [(0, 1), (0, 2), (0, 3)], seed=1)
    shown = lane(sipso.show(swarm, 2, view=(3, 1)))
    whole = shown["whole"]
    heights = 2 ** (whole["levels"].reshape(whole["side"], -1) / OCTAVE) - 1
    assert shown["axes"] == ["x₃", "x₁"]
    assert np.allclose(heights / heights.max(), np.linspace(0, 1, whole["side"]), atol=2e-3)


def test_an_error_in_the_run_passes_through_and_one_in_the_landscape_is_a_gap():
    def fragile(x):
        if abs(x[0]) == 5 or len(function.points) > limit:
            raise ZeroDivisionError("<b>no</b>")
        return np.nan if x[1] > 4 else bowl(x)

    function, limit = Counted(fragile), 60
    swarm = sipso.Swarm(function, BOX, seed=1, walls="redraw")
    with pytest.raises(ZeroDivisionError, match="for iteration 1"):
        sipso.show(swarm)
    limit = np.inf
    shown = sipso.show(swarm, 5)
    assert swarm.iteration == 0 and (lane(shown)["whole"]["levels"] < 0).any()
    assert "raised ZeroDivisionError: &lt;b&gt;" in shown._page


def test_a_swarm_for_ask_and_tell_needs_its_function():
    swarm = sipso.Swarm(None, BOX, seed=1)
    with pytest.raises(InputError, match="function=f"):
        sipso.show(swarm)
    best = lane(sipso.show(swarm, 5, function=bowl, landscape=0))["bestValue"][-1]
    assert swarm.iteration == -1 and best == sipso.Swarm(bowl, BOX, seed=1).step(5).best_value


@pytest.mark.parametrize(
    ("changes", "labels"),
    [
        ({"algorithm": "gpso"}, ["SIPSO, kc = 5", "GPSO"]),
        ({"network": "ring"}, [f"SIPSO, kc = 5, network = {n}" for n in ("scale-free", "ring")]),
        ({"seed": 2}, ["SIPSO, kc = 5, seed 1", "SIPSO, kc = 5, seed 2"]),
        ({}, ["SIPSO, kc = 5 (1)", "SIPSO, kc = 5 (2)"]),
    ],
)
def test_a_race_names_what_differs(changes, labels):
    swarms = [sipso.Swarm("f2", **{"seed": 1} | words) for words in ({}, changes)]
    shown = scene(sipso.show(swarms, 2, landscape=0))
    assert [one["label"] for one in shown["lanes"]] == labels


def test_lanes_of_other_lengths_wait_for_each_other():
    swarm = sipso.Swarm(bowl, BOX, seed=1).step(10)
    runs = {"</script>mine": closing_in(21), "theirs": swarm}
    shown = scene(sipso.show(runs, 30, landscape=0))
    mine, theirs = shown["lanes"]
    assert shown["iterations"].tolist() == list(range(41)) and mine["label"] == "</script>mine"
    assert (mine["span"], theirs["span"]) == ([0, 20], [10, 40])
    assert np.isnan(mine["diversity"]).tolist() == [at > 20 for at in range(41)]
    assert np.isnan(theirs["bestValue"]).tolist() == [at < 10 for at in range(41)]
    assert mine["bestValue"][-1] == min(map(bowl, closing_in(21).reshape(-1, 2)))


def scattered(particles):
    """Much of it lies far out of view, which takes the most bytes."""
    draws = np.random.default_rng(1)
    return draws.standard_cauchy((1200, particles, 2)) * 10 ** draws.uniform(0, 3, (1200, 1, 1))


@pytest.mark.parametrize(
    "arguments",
    [
        lambda: {"run": sipso.Swarm("f5", seed=1), "iterations": 5000},
        lambda: {"run": [sipso.Swarm("f5", seed=s) for s in range(4)], "iterations": 3000},
        lambda: {"run": sipso.Swarm("f5", algorithm="gpso", particles=500), "iterations": 150},
        lambda: {"run": scattered(200), "function": "rastrigin"},
    ],
)
def test_a_long_run_is_thinned_to_fit(arguments):
    shown = sipso.show(**arguments())
    assert len(shown._repr_html_().encode()) < 1_500_000 and "Thinned" in repr(shown)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ({"landscape": 50}, "0 for none, or at least 1,000"),
        ({"view": (1, 31)}, "between 1 and 30"),
        ({"view": "pca"}, r"two different coordinates, like \(1, 2\)"),
        ({"iterations": -1}, "iterations must be between 0"),
        ({"function": bowl}, "this Swarm has its own"),
        ({"bounds": BOX}, "a Swarm has its own"),
    ],
)
def test_bad_arguments(words, message):
    with pytest.raises(InputError, match=message):
        sipso.show(sipso.Swarm("f2"), **words)


def test_it_needs_no_streamlit(tmp_path):
    code = f"""
import sys
sys.path.insert(0, {str(ROOT)!r})
import sipso
sipso.show(sipso.Swarm("f2"), 3).save("run.html")
assert callable(sipso.show) and not {{"streamlit", "plotly", "IPython"}} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True)
    assert (tmp_path / "run.html").read_text("utf-8").startswith("<!doctype html>")


@pytest.mark.parametrize(
    ("function", "view", "said"),
    [
        ("slide", None, "a whole slide"),
        ("slide", (3, 4), "only 2 are shown"),
        ("f5", "all", "a line is"),
        ("f5", None, "only 2 are shown"),
    ],
)
def test_every_particle_can_be_shown_whole(function, view, said):
    early, late = (sipso.Swarm(function, seed=1).step(steps) for steps in (0, 40))
    history = [late.step().positions for _ in range(5)]
    shown = sipso.show([early, late, history], 1000, view=view)
    assert said in scene(shown)["aim"] and len(shown._repr_html_()) < 1.5e6
    assert ["lines" in one for one in scene(shown)["lanes"]] == ["only" not in said] * 3
