"""The slide, the route and the masts, against plain statements of them."""

import math
import re
from itertools import pairwise

import numpy as np
import pytest
from scipy.cluster.vq import kmeans2
from scipy.optimize import minimize

from sipso import Swarm
from sipso.dashboard.layout.state import read_page
from sipso.errors import InputError
from sipso.problems.catalog import BENCHMARKS
from sipso.problems.pictures.masts import HOUSES
from sipso.problems.pictures.route import ROCKS
from sipso.problems.problem import built_in
from sipso.runs.settings import Settings
from sipso.studies.rows import read_runs
from sipso.studies.statistics import summarise
from sipso.views.tables import criteria_table

PICTURES = [name for name, entry in BENCHMARKS.items() if entry.drawing]


def slide(depths):
    depths = np.r_[0, depths, 2]
    speeds = np.sqrt(2 * 9.81 * depths)
    lengths = np.hypot(math.pi / (len(depths) - 1), np.diff(depths))
    return (2 * lengths / (speeds[1:] + speeds[:-1])).sum()


def route(heights):
    """By walking it in small steps."""
    corners = np.c_[np.linspace(0, 10, len(heights) + 2), np.r_[0, heights, 0]]
    shares, rocks, cost = (np.arange(4000)[:, None] + 0.5) / 4000, np.array(ROCKS), 0
    for a, b in pairwise(corners):
        gaps = np.linalg.norm((a + shares * (b - a))[:, None] - rocks[:, :2], axis=2)
        cost += math.dist(a, b) * (1 + 10 * (gaps < rocks[:, 2]).mean(axis=0).sum())
    return cost


def masts(places):
    gaps = np.array(HOUSES)[:, None] - np.reshape(places, (-1, 2))
    return (gaps**2).sum(axis=2).min(axis=1).mean()


@pytest.mark.parametrize(
    ("plain", "size", "tolerance"),
    [
        (slide, 20, 1e-13),
        (slide, 7, 1e-13),
        (route, 20, 1e-3),
        (route, 3, 1e-3),
        (masts, 16, 1e-13),
    ],
)
def test_values(plain, size, tolerance):
    problem = built_in(plain.__name__, size)
    points = np.random.default_rng(size).uniform(problem.low, problem.high, (6, size))
    np.testing.assert_allclose(problem.values(points), list(map(plain, points)), tolerance)


def test_values_worked_by_hand():
    ramp = np.linspace(0, 2, 22)[None, 1:-1]
    assert built_in("slide").values(ramp)[0] == pytest.approx(math.sqrt((math.pi**2 + 4) / 9.81))
    straight = np.zeros((1, 20))  # a chord of 1.6 through the one rock, and past the other
    rocks = ((5, 0.6, 1), (2, 2, 1))
    assert built_in("route", rocks=rocks).values(straight)[0] == pytest.approx(26)


@pytest.mark.parametrize(("size", "least"), [(12, 1.0098080), (16, 1.0081273), (20, 1.0071108)])
def test_the_fastest_slide(size, least):
    problem = built_in("slide", size)
    assert problem.least == pytest.approx(least, abs=1e-7)
    assert math.pi / math.sqrt(9.81) < problem.least < problem.goal < problem.least + 0.001


@pytest.mark.parametrize("seed", range(3))
def test_no_swarm_or_polish_beats_the_shortest_route_among_other_rocks(seed):
    rocks = np.random.default_rng(seed).uniform((1, -2, 0.3), (9, 2, 1.3), (6, 3)).round(2)
    settings = Settings.read({"function": "route", "rocks": rocks.tolist(), "seed": seed})
    problem, flight = settings.problem(), settings.launch()
    flight.run(1000)
    polished = minimize(lambda x: problem.values(x[None])[0], problem.optima[0], method="Powell")
    assert problem.least <= min(flight.best_value, polished.fun) + 1e-3
    assert settings.target == pytest.approx(problem.least + 0.08, abs=0.005)


def test_the_masts_optimum_is_the_best_of_k_means():
    houses, problem = np.array(HOUSES), built_in("masts")
    found = min(masts(kmeans2(houses, 8, minit="++", seed=seed)[0]) for seed in range(400))
    assert problem.least == pytest.approx(found, 1e-12)
    assert problem.goal == pytest.approx(1.02 * found, 5e-4)


@pytest.mark.pinned
@pytest.mark.parametrize("name", PICTURES)
def test_the_declared_goal_is_the_one_in_force(name):
    assert built_in(name).goal == Settings.read({"function": name}).target == BENCHMARKS[name].goal


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("slide", {"shifted": True}, "cannot be shifted or rotated"),
        ("masts", {"rotated": True}, "cannot be shifted or rotated"),
        ("masts", {"dimensions": 15}, "must be 16 for masts"),
        ("route", {"dimensions": 51}, "between 2 and 50"),
    ],
)
def test_what_makes_no_sense_is_said(name, options, cause, command):
    with pytest.raises(InputError, match=cause):
        Swarm(name, **options)
    ((flag, value),) = options.items()
    result = command("run", "--function", name, f"--{flag}", *[value] * (value is not True))
    assert result.exit_code and cause in result.output


@pytest.mark.parametrize("word", ["none", "5:-0.25:1", "0:4:0.1,10:-4:3"])
def test_rocks_travel_in_an_address(word):
    settings = Settings.read({"function": "route", "rocks": word})
    assert settings.as_text()["rocks"] == word and Settings.read(settings.as_text()) == settings
    assert "rocks" not in Settings.read({"function": "slide", "rocks": word}).as_text()


@pytest.mark.parametrize(
    ("word", "cause"),
    [
        ("1,5:0:1", "x:y:radius"),
        ("1:2", "x:y:radius"),
        ("1:nan:1", "x:y:radius"),
        ("11:0:1", "x must be between 0 and 10"),
        ("1:0:0", "radius must be between 0.1 and 3"),
        ("1:0:1," * 21, "between 0 and 20"),
    ],
)
def test_bad_rocks_are_refused(word, cause):
    with pytest.raises(InputError, match=cause):
        Settings.read({"function": "route", "rocks": word})


def test_a_study_says_what_it_could_not_shift_and_keeps_the_digits(command, tmp_path):
    words = "study --functions slide,f2 --shifted --runs 2 --out"
    assert "slide cannot be shifted" in command(*words.split(), tmp_path).output
    runs = read_runs((tmp_path / "runs.csv").read_bytes())
    assert runs["shifted"].tolist() == (runs["function"] == "sphere").tolist()
    assert re.fullmatch(r"1\.007\d s", criteria_table(summarise(runs)).shown["quality"].iloc[0])


def test_compare_keeps_the_words_that_only_a_later_function_uses():
    words = {"function": "slide", "functions": "slide,f2,route", "shifted": "1", "rocks": "none"}
    state = read_page("compare", words)
    assert state.query.items() >= {"shifted": "true", "rocks": "none"}.items() and not state.notices
