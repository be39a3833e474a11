"""What a finished game shows: its numbers, its files, and the simulated games beside it."""

import base64
import io
import json
import re
import zlib
from urllib.parse import parse_qsl, urlsplit

import numpy as np
import pandas as pd
import pytest

from sipso.errors import InputError
from sipso.game import debrief as debriefing
from sipso.game.debrief import PARTS, debrief, race_address
from sipso.game.fit import fit
from sipso.game.play import ROUNDS, Setup, alone, as_moves, play
from sipso.game.simulations import (
    MAPS,
    against_engine,
    differ,
    engine_runs,
    finds,
    many_games,
    standing,
    yardsticks,
)
from sipso.game.terrain import GOAL, hollows
from sipso.studies.execute import make_run
from sipso.views.player.spec import SceneSpec
from tests.game.players import simulated_game

SEED = 918_273_645


@pytest.fixture(scope="module")
def game():
    return simulated_game(SEED, (0.4, 1, 1.5), who=range(24), noise=0.03)


def table(name, game):
    return pd.read_csv(io.BytesIO(PARTS[name](game)[0]))


def test_it_says_who_found_the_well_and_when():
    game, me = alone(1, "non-hub", [[0, 0]] * 10 + [list(hollows(1)[0][:2])] * 2)
    assert game.best_depths[9].max() < GOAL
    shown = debrief(game, me)
    assert (shown["foundIn"], shown["me"]["foundIn"], shown["best"]) == (11, 11, 100)
    assert shown["finders"] == (game.depths.max(axis=0) >= GOAL).sum()
    assert (shown["moves"], shown["people"]) == ({"people": 12, "engine": 348}, 1)
    missed = debrief(*alone(1, "non-hub", [[0, 0]] * ROUNDS))
    assert (missed["foundIn"], missed["me"]["foundIn"], missed["finders"]) == (None, None, 0)


def test_a_depth_that_reads_as_the_goal_is_in_the_well():
    x, y, depth, width = hollows(1)[0]
    rim = [x + width * np.sqrt(2 * np.log(depth / (GOAL - 0.02))).item(), y]
    shown = debrief(*alone(1, "non-hub", [[0, 0]] * 11 + [rim]))
    assert (shown["best"], shown["foundIn"], shown["me"]["foundIn"]) == (GOAL, 12, 12)


def test_it_says_when_people_stopped_moving():
    for rounds, last in ((0, None), (3, 3)):
        moves = as_moves([{0: (0.5, 0.5)}] * rounds + [{}] * (ROUNDS - rounds))
        assert debrief(play(Setup(1), moves), None)["lastMoveIn"] == last


def test_the_map_stays_hidden_until_the_end():
    game, me = alone(3, "hub", [[0, 0]] * (ROUNDS - 1))
    with pytest.raises(InputError, match="stays hidden"):
        debrief(game, me)
    for name in PARTS.keys() - {"simulations"}:
        with pytest.raises(InputError, match="stays hidden"):
            PARTS[name](game)


def test_nothing_holds_the_seed(game):
    texts = [json.dumps(debrief(game, one), allow_nan=False).encode() for one in (None, 3)]
    texts += [PARTS[name](game)[0] for name in PARTS.keys() - {"simulations"}]
    stored = re.search(rb'id="stored"[^>]*>(.*?)</script>', PARTS["replay"](game)[0])[1]
    for part in json.loads(stored)["parts"].values():
        shuffled = np.frombuffer(zlib.decompress(base64.b64decode(part)), np.uint8)
        texts.append(shuffled.reshape(4, -1).T.tobytes())
    assert b"the hidden map" in texts[-2] and b"our formula" not in texts[-2]
    assert not [text for text in texts if str(SEED).encode() in text]


def test_a_class_is_fitted_once(monkeypatch):
    game, fits = simulated_game(4321, (0.5, 1, 1)), []
    monkeypatch.setattr(debriefing, "fit", lambda games: fits.append(games) or fit(games))
    shown = [debrief(game, particle) for particle in range(30)]
    assert len(fits) == 1 and len({json.dumps(one["me"]) for one in shown}) == 30
    assert PARTS["replay"](game) is PARTS["replay"](game)


def test_the_files_agree_with_the_game(game):
    moves = table("moves", game)
    assert moves.moved_by.value_counts().to_dict() == {"person": 24 * 12, "engine": 6 * 12}
    assert set(moves[moves.moved_by == "engine"].particle) == set(range(25, 31))
    assert ((moves.role == "hub") == (moves.degree > 4)).all()
    row = moves.set_index(["round", "particle"]).loc[5, 8]
    assert (row.x, row.y, row.depth) == pytest.approx((*game.moves[4][7][1], game.depths[4, 7]))
    bests = moves.groupby("particle").depth.max().tolist()
    assert table("particles", game).own_best_value.tolist() == pytest.approx(bests)
    by_round = moves.groupby("round").depth.max().cummax().tolist()
    assert table("measures", game).best_value.tolist() == pytest.approx(by_round)


def test_a_lone_players_games_add_up_and_each_counts_once():
    games = [simulated_game(seed, (0.5, 1, 1.5), who=[29], noise=0.02) for seed in range(10)]
    one = debrief(games[0], 29, games[:1] * 9)["rule"]
    assert (one["games"], one["moves"], one["estimates"], one["whole"]) == (1, 10, {}, None)
    as_hub, me = alone(11, "hub", [[0.5, 0.5]] * ROUNDS)
    all_ten = debrief(as_hub, me, games)["rule"]
    assert all_ten["games"] == 10 and all_ten["whole"]["explained"] == fit(games).explained


@pytest.mark.parametrize(
    ("rule", "stable", "own_edge"),
    [((0.4, 1.2, 1.2), True, False), ((0.95, 1.5, 1.5), False, False), ((0.3, 0, 1.5), True, True)],
)
def test_the_rules_place_on_the_stability_map(rule, stable, own_edge):
    games = [simulated_game(seed, rule, noise=0.01) for seed in range(3)]
    whole = debrief(games[0], None, games)["rule"]["whole"]
    assert (whole["stable"], bool(whole["ownEdge"])) == (stable, own_edge)
    assert [0.5, 4] in whole["edge"]  # Poli's 24 (1 − w²) / (7 − 5 w)


def test_the_yardsticks():
    assert yardsticks() == pytest.approx({"sipso": 0.8, "random": 0.33}, abs=0.05)


@pytest.mark.parametrize(
    ("rule", "typed"),
    [
        ((0.444, 0.95, 1.5), "v = 0.44*v + 0.95*r1*(p - x) + 1.50*r2*(l - x)"),
        ((0.001, -0.004, 1), "v = 1.00*r2*(l - x)"),
        ((-0.2, -0.1, 1.2), "v = -0.20*v - 0.10*r1*(p - x) + 1.20*r2*(l - x)"),
    ],
)
def test_the_race_has_the_rule_typed_in(rule, typed):
    own, sipso = SceneSpec.read(dict(parse_qsl(urlsplit(race_address(*rule)).query))).runs
    assert (own.rule, own.method.is_typed, sipso.algorithm) == (typed, True, "sipso")
    assert own.shifted and own.notices() == []
    assert make_run(sipso).steps_to_goal > 10  # the goal is neither given away nor out of reach


def test_the_engines_runs_share_the_start_the_map_and_the_network():
    setup = Setup(7)  # so that one of the runs has this game's draws
    flown = play(setup, as_moves([{}] * ROUNDS))
    runs = engine_runs(flown)
    assert runs.shape == (100, 30) and len(np.unique(runs, axis=0)) == 100
    assert runs[7].tolist() == flown.best_depths[-1].tolist()
    assert (runs >= flown.depths[0]).all()
    lucky, _ = alone(7, "hub", [list(hollows(7)[0][:2])] + [[0, 0]] * (ROUNDS - 1))
    for one in against_engine(lucky).values():
        assert (one["beaten"], one["tied"], one["better"], one["found"]) == (0, 100, 0, 100)


def test_depths_that_read_the_same_are_a_tie(game):
    told = standing(69.97, np.array([99, 70.04, 69.96, 69.9, 12]))
    assert [told[name] for name in ("beaten", "tied", "better", "found")] == [2, 2, 1, 1]
    assert against_engine(game)["own"] is None


def test_a_simulated_game_is_the_ordinary_run():
    setups = [(30, "scale-free", 0), (30, "scale-free", 4), (30, "scale-free", 29)]
    setups += [(80, "scale-free", 79), (80, "complete", 79)]
    for seed in range(8):
        found = [make_run(Setup(seed, *one).by_engine()).best_value >= GOAL for one in setups]
        assert finds(seed) == {"roles": found[:3], "networks": found[3:]}


def test_swarms_differ_only_by_more_than_luck():
    """With two swarms, Cochran's Q is McNemar's (a − b)² / (a + b), which counts from 3.84."""

    def maps(first, second):
        return np.array([[1, 0]] * first + [[0, 1]] * second + [[1, 1], [0, 0]] * 20)

    assert differ(maps(12, 4)) and not differ(maps(11, 4)) and not differ(maps(0, 0))


@pytest.mark.pinned
def test_hearing_everyone_matters_and_the_roles_do_not():
    roles, networks = many_games()["roles"], many_games()["networks"]
    sparse, complete = networks["swarms"]
    assert networks["differ"] and complete["high"] < sparse["low"] and not roles["differ"]
    for one in roles["swarms"]:
        assert one["share"] == pytest.approx(0.45, abs=0.07)
        assert one["high"] - one["low"] == pytest.approx(1.96 / MAPS**0.5, rel=0.05)
