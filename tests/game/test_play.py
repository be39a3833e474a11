"""The game's map and rounds, what a player may see, and the rule that is read from the moves."""

import math

import numpy as np
import pytest

from sipso.errors import InputError
from sipso.game.fit import NAMES, fit
from sipso.game.play import ROUNDS, Setup, alone, as_moves, play
from sipso.game.sight import heard, player_sight, room_sight
from sipso.game.terrain import GOAL, hollows
from sipso.studies.execute import make_run
from tests.game.players import simulated_game


def depth(seed, x, y):
    return max(
        one.depth * math.exp(-((x - one.x) ** 2 + (y - one.y) ** 2) / (2 * one.width**2))
        for one in hollows(seed)
    )


@pytest.mark.parametrize("seed", range(5))
def test_a_try_gives_the_depth_there_and_only_the_well_reaches_the_goal(seed):
    well, basin, *pits = hollows(seed)
    points = [[one.x, one.y] for one in (well, basin, *pits)] + [[0, 1], [0.31, 0.62]]
    game, me = alone(seed, "hub", points)
    assert game.points[:, me].tolist() == points
    assert game.depths[:, me] == pytest.approx([depth(seed, *point) for point in points])
    assert game.depths[0, me] == 100 and max(one.depth for one in (basin, *pits)) < GOAL
    assert math.dist(well[:2], basin[:2]) >= 0.45


@pytest.mark.pinned
def test_a_seed_keeps_its_game():
    game, me = alone(7, "non-hub", [[0.5, 0.5]] * ROUNDS)
    assert (hollows(7)[0][:2], me, game.best_depths[-1].sum()) == (
        (0.44, 0.761),
        4,
        1913.6307370375055,
    )


def test_with_nobody_playing_it_is_the_engines_run():
    game = play(Setup(3), as_moves([{}] * ROUNDS))
    assert game.is_over and not game.by_player.any()
    assert game.best_depths.max() == make_run(Setup(3).by_engine()).best_value


def test_a_find_reaches_the_neighbours_and_in_one_round_nobody_else():
    well = list(hollows(1)[0][:2])
    (found, me), (missed, _) = (alone(1, "hub", [first, [0, 0]]) for first in (well, [0, 0]))
    moved = np.flatnonzero((found.points[1] != missed.points[1]).any(axis=1))
    edges = found.network.edges
    assert set(moved) == set(edges[(edges == me).any(axis=1)].ravel()) - {me}
    assert [me, int(moved[0])] in room_sight(alone(1, "hub", [well])[0])["news"]


def test_the_engine_goes_on_from_a_players_last_step():
    setup, (x, y) = Setup(1), hollows(1)[0][:2]
    me = alone(1, "non-hub", [])[1]
    game = play(setup, as_moves([{me: (x - 0.05, y)}, {me: (x, y)}, {}]))
    assert game.points[2, me] == pytest.approx([x + 0.7298 * 0.05, y])  # nothing pulls the best
    assert [one["own"] for one in player_sight(game, me)["tries"]] == [True, True, False]


@pytest.mark.parametrize("role", ["hub", "non-hub"])
def test_what_a_player_sees(role):
    assert player_sight(*alone(2, role, []))["news"] == []
    game, me = alone(2, role, [[0.2, 0.9], [0.4, 0.1]])
    sight, edges = player_sight(game, me), game.network.edges
    near = sorted(set(edges[(edges == me).any(axis=1)].ravel()) - {me})
    assert (sight["role"], sight["round"], sight["neighbours"]) == (role, 3, len(near))
    assert (len(near) > 4) == (role == "hub") and len(near) > 1
    best = max(near, key=game.best_depths[-1].__getitem__)
    assert heard(game, me) == (near if role == "hub" else [best])
    assert max(one["depth"] for one in sight["news"]) == round(game.best_depths[-1, best], 1)
    assert sight.keys() == {"round", "rounds", "role", "neighbours", "hubs", "tries", "news"}
    assert sight["hubs"] == sum(game.network.degrees[j] > game.setup.kc for j in near)


@pytest.mark.parametrize(
    "points", [[[0.5]], [[0.5, 2]], [[math.nan, 0]], [["0", 0]], [[True, 0]], [[0, 0]] * 13, "x"]
)
def test_a_move_off_the_map_is_refused(points):
    with pytest.raises(InputError, match="must be"):
        alone(1, "hub", points)


@pytest.mark.parametrize(
    ("rule", "noise"), [((0.73, 1.5, 1.5), 0), ((0.2, 0.6, 1.2), 0.03)], ids=["paper", "gentle"]
)
def test_known_coefficients_fall_within_the_intervals_as_often_as_they_should(rule, noise):
    fits = [fit([simulated_game(seed, rule, noise=noise)]) for seed in range(100)]
    for name, true, widest in zip(NAMES, rule, (0.12, 0.4, 0.3)):
        values, lows, highs = np.array([one.estimates[name] for one in fits]).T
        assert ((lows <= true) & (true <= highs)).sum() >= 89  # of 100; 1 in 230 has fewer by luck
        assert abs(values.mean() - true) < values.std() / 2 and (highs - values).mean() < widest


def test_one_game_of_one_player_tells_nothing_and_several_do():
    games = [simulated_game(seed, (0.5, 1, 1.5), who=[29], noise=0.02) for seed in range(10)]
    assert fit(games[:1])[1:] == ({}, None) == fit([])[1:]
    assert fit(games).estimates["w"].value == pytest.approx(0.5, abs=0.15)


def test_only_what_people_did_as_non_hubs_counts():
    hubs = np.flatnonzero(play(Setup(1), ()).is_hub).tolist()
    assert fit([simulated_game(1, (0.5, 1, 1.5), who=hubs)]).moves == 0


def test_players_who_stand_still_or_follow_no_rule_are_told_so():
    rng = np.random.default_rng(1)
    still = play(Setup(1), as_moves([{i: (0.5, i / 30) for i in range(30)}] * ROUNDS))
    assert fit([still])[1:] == ({}, None)
    wild = [{i: tuple(rng.random(2)) for i in range(30)} for _ in range(ROUNDS)]
    ruled = fit([simulated_game(1, (0.73, 1.5, 1.5))]).explained
    assert (fit([play(Setup(1), as_moves(wild))]).explained or 0) < 0.5 < ruled


def test_the_engines_own_moves_give_back_the_papers_rule():
    games = [play(Setup(seed), as_moves([{}] * ROUNDS)) for seed in range(10)]
    found = fit(game._replace(by_player=~game.by_player) for game in games).estimates
    assert [found[name].value for name in NAMES] == pytest.approx([0.7298, 1.496, 1.496], rel=0.07)


def test_six_games_mostly_tell_a_lone_players_rule_even_if_that_player_wanders():
    rule, told, held = (0.2, 0.6, 1.2), 0, 0
    for first in range(0, 120, 6):
        seeds = range(first, first + 6)
        games = [simulated_game(s, rule, [alone(s, "non-hub", [])[1]], noise=0.1) for s in seeds]
        assert not fit(games[:3]).estimates
        found, true = fit(games).estimates, dict(zip(NAMES, rule))
        told += len(found)
        held += sum(one.low <= true[name] <= one.high for name, one in found.items())
    assert told >= 50 and held >= 0.85 * told  # of 60
