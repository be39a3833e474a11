"""What people can do in a class's game. An action names its game and round, so it may repeat."""

import random
import secrets
import time

from sipso.classroom.fields import Fields
from sipso.classroom.limits import MAX_GAMES, MAX_ROUND_SECONDS, MAX_SEATS, Refusal
from sipso.classroom.records import Game, Player, Seat
from sipso.classroom.room import Room
from sipso.errors import InputError
from sipso.game.play import KC, PLAYERS, ROUNDS, read_point
from sipso.networks.generators import GENERATORS, SCALE_FREE
from sipso.runs.options import MAX_SEED

SECONDS = 20  # of a round, unless the teacher says otherwise
_LEAST_SECONDS, _LEAST_SPARE = 3, 5


def _seconds(fields: Fields) -> int:
    seconds = fields.whole("seconds", 0, MAX_ROUND_SECONDS)
    if 0 < seconds < _LEAST_SECONDS:
        raise InputError(f"a round must last at least {_LEAST_SECONDS} seconds; got {seconds}")
    return seconds


def _people(room: Room) -> list[Seat]:
    return [seat for seat in room.present if not seat.simulated]


def planned(room: Room, fields: Fields) -> Game:
    """The game that the teacher asks for, with a tenth more particles than people."""
    number, people = fields.whole("game", 1, len(room.games) + 1), len(_people(room))
    if number > MAX_GAMES:
        raise Refusal(f"a class can play {MAX_GAMES} games. Start a new class")
    kc = fields.raw("kc") if "kc" in fields else KC
    return Game(
        number,
        seed=10**6 + secrets.randbelow(MAX_SEED - 10**6),
        particles=max(PLAYERS, people + max(_LEAST_SPARE, people // 10)),
        network=fields.choice("network", GENERATORS) if "network" in fields else SCALE_FREE,
        kc=kc if kc == "auto" or "kc" not in fields else fields.whole("kc", 0, 2 * MAX_SEATS),
        seconds=_seconds(fields) if "seconds" in fields else SECONDS,
    )


def start(room: Room, game: Game) -> None:
    """Start a game, and seat everyone by lot. Those who are connected come first, for the hubs."""
    if game.id in room.games:
        return
    if earlier := room.last_game:
        room.update(earlier, played=ROUNDS, shown=False)
    room.put(game)
    people = _people(room)
    random.Random(game.seed).shuffle(people)
    for seat in sorted(people, key=lambda seat: not room.is_online(seat.id)):
        admit(room, seat)


def admit(room: Room, seat: Seat) -> None:
    """Give a person the next of the engine's particles, if a game is on and one is free."""
    game = room.last_game
    if game and game.played < ROUNDS and not seat.simulated:
        players = room.players[game.id]
        if seat.id not in players and len(players) < game.particles:
            room.put(Player(game.id, seat.id, len(players)))


def move(room: Room, seat: Seat, fields: Fields) -> None:
    """Take a move. It can be changed until its round closes."""
    game, number = fields.item("game", room.games), fields.whole("round", 1, ROUNDS)
    point = [round(part, 4) for part in read_point(fields.raw("point"))]
    if not (player := room.players[game.id].get(seat.id)):
        raise Refusal("you have no particle in this game")
    if (old := player.move_in(number)) == point:
        return
    if number <= game.played:
        instead = "Your earlier move counted" if old else "The engine moved for you"
        raise Refusal(f"too late: round {number} had closed. {instead}")
    _check_begun(game, number)
    room.update(player, moves=[*map(player.move_in, range(1, number)), point])


def _check_begun(game: Game, number: int) -> None:
    if number > game.played + 1:
        raise Refusal(f"round {number} has not begun")


def close_round(room: Room, fields: Fields) -> None:
    game, number = fields.item("game", room.games), fields.whole("round", 1, ROUNDS)
    _check_begun(game, number)
    if number > game.played:
        room.update(game, played=number)


def close_if_due(room: Room) -> None:
    if (due := room.round_due) is not None and time.monotonic() >= due:
        assert room.game
        room.update(room.game, played=room.game.played + 1)


def pace(room: Room, fields: Fields) -> None:
    """Change the seconds of a round. The open round's clock starts again."""
    game, seconds = fields.item("game", room.games), _seconds(fields)
    if seconds != game.seconds:
        room.update(game, seconds=seconds)


def end_game(room: Room, fields: Fields) -> None:
    """End early. The open round's moves count, and the engine plays the rest."""
    if (game := fields.item("game", room.games)).played < ROUNDS:
        room.update(game, played=ROUNDS)


def show_game(room: Room, fields: Fields) -> None:
    """Leave the game, which then waits, or come back to it."""
    game, shown = fields.item("game", room.games), fields.flag("on")
    if game is room.last_game and shown != game.shown:
        room.update(game, shown=shown)


def leave(room: Room) -> None:
    if room.game:
        room.update(room.game, shown=False)
