"""A class's game as the engine plays it from the records, once a round and off the event loop."""

import gzip
import time
from collections.abc import Sequence
from functools import partial
from itertools import chain, zip_longest
from typing import Any

from sipso.classroom.background import Worker
from sipso.classroom.fields import Fields
from sipso.classroom.limits import Refusal
from sipso.classroom.records import Game, Player
from sipso.classroom.room import Replay, Room
from sipso.game import play
from sipso.game.debrief import PARTS, debrief, engines_rule
from sipso.game.sight import player_sight, room_sight
from sipso.views.layout import node_places


def _seating(start: play.Game) -> list[int]:
    """The particles in the order that people get them: a hub and a non-hub in turn, largest first.

    Stored games depend on this order.
    """
    by_degree = (-start.network.degrees.astype(int)).argsort(kind="stable").tolist()
    roles = ([i for i in by_degree if start.is_hub[i] == hub] for hub in (True, False))
    return [i for i in chain.from_iterable(zip_longest(*roles)) if i is not None]


def _drawing(game: play.Game) -> dict[str, Any]:
    network = game.network
    return {
        "nodes": node_places(network, game.setup.network).round(3).tolist(),
        "links": None if network.is_complete else network.edges.tolist(),
        "hubs": game.is_hub.nonzero()[0].tolist(),
    }


def replayed(record: Game, players: Sequence[Player]) -> Replay:
    setup = play.Setup(record.seed, record.particles, record.network, record.kc)
    seating = _seating(play.play(setup, ()))
    rounds = (
        {seating[one.place]: (at[0], at[1]) for one in players if (at := one.move_in(number))}
        for number in range(1, record.played + 1)
    )
    game = play.play(setup, play.as_moves(rounds))
    sights = [player_sight(game, particle) for particle in seating]
    return Replay(record, game, seating, sights, room_sight(game) | _drawing(game))


async def refresh(room: Room, worker: Worker) -> None:
    """Bring the room's replay up to date, and start the round's clock.

    So a clock starts only when a browser is about to see its round, after a restart too.
    """
    async with room.replaying:
        while (record := room.game) and not room.replay:
            players = list(room.players[record.id].values())
            made = await worker(partial(replayed, record, players), room.code, True)
            if record.seconds and record.played < play.ROUNDS:
                made.seconds = record.seconds * (1 if record.played else 2)  # time to read
                made.due, made.closes = time.monotonic() + made.seconds, time.time() + made.seconds
            room.replay = made


async def _finished(room: Room, record: Game, worker: Worker) -> Replay:
    if record.played < play.ROUNDS:
        raise Refusal("the map stays hidden until the game is over")
    await refresh(room, worker)
    if not (replay := room.replay) or replay.record.id != record.id:
        raise Refusal("the class has left this game")
    return replay


async def debriefing(room: Room, record: Game, seat: int | None, worker: Worker) -> Any:
    """What a finished game shows to a seat, or to the room."""
    replay = await _finished(room, record, worker)
    player = room.players[replay.record.id].get(seat or 0)
    rehearses = seat is None and any(one.simulated for one in room.present)

    def work() -> dict[str, Any]:
        shown = debrief(replay.game, replay.seating[player.place] if player else None)
        if rehearses and not shown["rule"]["estimates"]:
            shown["rule"] = engines_rule(replay.game)
        return shown

    async with replay.working[""]:  # a whole class asks at once, and shares most of the work
        return await worker(work, room.code, True)


async def debrief_part(room: Room, record: Game, fields: Fields, worker: Worker) -> bytes:
    """A finished game's file as gzip. It has no type, as a page takes HTML for a proxy's answer."""
    name, replay = fields.choice("part", PARTS), await _finished(room, record, worker)

    def work() -> bytes:
        return gzip.compress(PARTS[name](replay.game)[0], 6)

    async with replay.working[name]:
        if name not in replay.parts:
            replay.parts[name] = await worker(work, (room.code, name), False)
    return replay.parts[name]
