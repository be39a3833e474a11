"""The lone game's requests."""

import asyncio
import json

import pytest
from starlette.requests import Request

from sipso.dashboard.server import game_routes
from sipso.game.debrief import PARTS
from sipso.game.play import alone
from sipso.game.sight import player_sight

MOVES = [[n / 12, (n * n % 7) / 7] for n in range(12)]
GAME = {"seed": 7, "role": "non-hub", "moves": MOVES}
UNFINISHED = GAME | {"moves": MOVES[:11]}


def post(part, words, kind=b"application/json"):
    bodies = [words if isinstance(words, bytes) else json.dumps(words).encode()]

    async def receive():
        return {"type": "http.request", "body": bodies.pop()} if bodies else await asyncio.Future()

    scope = {"type": "http", "path_params": {"part": part}, "headers": [(b"content-type", kind)]}
    response = asyncio.run(game_routes._part(Request(scope, receive)))
    return response.status_code, response.body.decode()


def test_a_round_gives_the_sight_alone_and_the_same_when_it_is_repeated():
    status, answer = post("sight", UNFINISHED)
    assert (status, json.loads(answer)) == (200, player_sight(*alone(7, "non-hub", MOVES[:11])))
    assert post("sight", UNFINISHED) == (status, answer)


@pytest.mark.parametrize("part", ["debrief", *PARTS])
def test_nothing_is_uncovered_before_the_end(part):
    assert post(part, UNFINISHED) == (400, "the map is hidden until all 12 rounds are played")


def test_a_finished_game_has_its_debrief_with_the_earlier_games_and_its_files():
    status, answer = post("debrief", GAME | {"earlier": [GAME | {"seed": 8}]})
    assert status == 200 and json.loads(answer)["rule"]["games"] == 2
    status, answer = post("moves", GAME)
    assert status == 200 and len(answer.splitlines()) == 1 + 12 * 30


@pytest.mark.parametrize(
    ("part", "words", "cause"),
    [
        ("sight", GAME | {"seed": -1}, "seed must be between 0 and"),
        ("sight", GAME | {"seed": None}, "seed must be a whole number"),
        ("sight", GAME | {"role": ["hub"]}, "role must be one of hub, non-hub"),
        ("sight", GAME | {"moves": [[0.5, float("nan")]]}, "two numbers from 0 to 1"),
        ("sight", GAME | {"moves": MOVES * 2}, "at most 12 points"),
        ("sight", [], "JSON object"),
        ("sight", b"[" * 20_000, "JSON object"),
        ("sight", b" " * 40_000, "at most 30,000 bytes"),
        ("debrief", GAME | {"earlier": [UNFINISHED]}, "until all 12 rounds"),
        ("debrief", GAME | {"earlier": [GAME] * 31}, "at most 30 games"),
        ("debrief", GAME | {"earlier": [3]}, "JSON object"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_input_is_refused_with_its_cause(part, words, cause):
    status, answer = post(part, words)
    assert status == 400 and cause in answer


def test_an_unknown_part_and_another_type_are_refused():
    assert post("map", GAME)[0] == 404
    assert post("sight", GAME, b"text/plain")[0] == 415


def test_a_full_server_still_plays_a_round(monkeypatch):
    monkeypatch.setattr(game_routes, "_ROOM", 0)
    assert (post("sight", GAME)[0], post("debrief", GAME)[0]) == (200, 503)
