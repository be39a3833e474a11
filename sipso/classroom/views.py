"""The whole state that one browser is sent. What it may not see is not in it."""

from typing import Any

from sipso.classroom.records import CHALLENGE, POOL, VOTE, Activity, Seat
from sipso.classroom.results import poll, results, simulated_voters, summary, tally
from sipso.classroom.room import Replay, Room
from sipso.classroom.topics import address_of
from sipso.game.play import ROUNDS


def _place(room: Room) -> dict[str, Any] | None:
    info = room.info
    if not (topic := room.topics.get(info.topic)):
        return None
    return {
        "topic": topic.id,
        "title": topic.title,
        "address": address_of(topic),
        "lesson": topic.slug,
        "challenge": bool(topic.challenge),
        "step": info.step,
        "following": info.following,
        "moves": info.moves,
    }


def _round(replay: Replay) -> dict[str, Any]:
    clock = {"closes": replay.closes, "seconds": replay.seconds}
    return clock | {"id": replay.record.id, "over": replay.game.is_over}


def _own_game(room: Room, seat: Seat) -> dict[str, Any] | None:
    if not (replay := room.replay):
        return None
    if not (player := room.players[replay.record.id].get(seat.id)):
        return _round(replay) | {"sight": None, "move": None}
    move = player.move_in(replay.record.played + 1)
    return _round(replay) | {"sight": replay.sights[player.place], "move": move}


def _room_game(room: Room) -> dict[str, Any] | None:
    """Simulated students count as having moved, as the engine moves for them."""
    if not (replay := room.replay):
        return None
    game, depths = replay.record, replay.for_all["depths"]
    players = [one for one in room.players[game.id].values() if not room.seats[one.seat].removed]
    names = {replay.seating[one.place]: room.seats[one.seat].name for one in players}
    simulated = sum(seat.simulated for seat in room.present)
    deepest = int(replay.game.best_depths[-1].argmax()) if depths else None
    return replay.for_all | _round(replay) | {
        "people": sorted(names),
        "simulated": simulated,
        "moved": simulated + sum(bool(one.move_in(game.played + 1)) for one in players),
        "deepest": deepest,
        "finder": None if deepest is None else names.get(deepest),
    }  # fmt: skip


def _last_game(room: Room) -> dict[str, Any] | None:
    if not (game := room.last_game):
        return None
    chosen = {"network": game.network, "kc": game.kc, "seconds": game.seconds}
    return chosen | {"id": game.id, "over": game.played == ROUNDS}


def student_view(room: Room, seat: Seat) -> dict[str, Any]:
    """A student's own seat and answers, and where the teacher is. No other student is in it."""
    info = room.info
    view: dict[str, Any] = {"role": "student", "code": room.code, "name": seat.name}
    if seat.removed:
        return view | {"removed": True}
    answered = info.asks in ("", seat.asked)  # or else the page asks again
    view |= {"seed": seat.seed, "asks": info.asks, "realName": seat.real_name * answered}
    view |= {"place": _place(room), "vote": None, "pool": None, "game": _own_game(room, seat)}
    if votes := room.activities_of(info.topic, VOTE):
        own = [answer.choice for vote in votes if (answer := room.answers[vote.id].get(seat.id))]
        last = votes[-1]
        view["vote"] = summary(room.topics[info.topic], last) | poll(room, last)
        view["vote"] |= {"simulated": room.derived(simulated_voters, last)}
        view["vote"] |= {"guess": own[-1] if own else None}
        view["vote"] |= {"chosen": own[-1] if seat.id in room.answers[last.id] else None}
    if pool := room.open_activity(POOL):
        answer = room.answers[pool.id].get(seat.id)
        failure = answer.results[-1].get("sentence", "") if answer and answer.results else ""
        view["pool"] = {
            "id": pool.id,
            "sent": len(answer.runs) if answer else 0,
            "failure": failure,
        }
    challenges = (one for one in room.activities.values() if one.kind == CHALLENGE)
    return view | {"challenges": [_own_entry(room, seat, one) for one in challenges]}


def _real_places(room: Room, activity: Activity) -> dict[int, dict[str, Any]]:
    rows = (row for row in activity.ranking or () if row["place"])
    return {row["seat"]: row for row in rows if not room.seats[row["seat"]].simulated}


def _own_entry(room: Room, seat: Seat, activity: Activity) -> dict[str, Any]:
    topic, answer = room.topics[activity.topic], room.answers[activity.id].get(seat.id)
    view = summary(topic, activity) | {"lesson": topic.slug, "address": address_of(topic)}
    if not answer:
        return view | {"entry": None}
    result = answer.results[0] if answer.results else {}
    entry = {name: result.get(name) for name in ("verdict", "title", "sentence", "figure")}
    ranked = room.derived(_real_places, activity)
    if row := ranked.get(seat.id):
        entry |= {"place": row["place"], "level": row["level"], "of": len(ranked)}
    address = address_of(topic, answer.runs[0])
    return view | {"entry": entry | {"time": answer.time}, "address": address}


def projector_view(room: Room) -> dict[str, Any]:
    """What the whole room may see: no real name, no key and no hidden tally."""
    info = room.info
    shown, seats = room.activities.get(info.activity), sorted(room.present, key=lambda s: s.joined)
    return {
        "role": "teacher",
        "code": room.code,
        "doorOpen": info.door_open,
        "screen": info.screen,
        "flying": info.flying,
        "place": _place(room),
        "seats": [{"name": seat.name, "simulated": seat.simulated} for seat in seats],
        "activities": [
            summary(room.topics[one.topic], one) | {"topic": one.topic, "revealed": one.revealed}
            for one in room.activities.values()
        ],
        "results": results(room, shown) if shown else None,
        "game": _room_game(room),
        "lastGame": _last_game(room),
    }


def controls_view(room: Room) -> dict[str, Any]:
    """The projector's view, and what only the teacher sees."""
    register = [
        {
            "id": seat.id,
            "name": seat.name,
            "realName": seat.real_name,
            "simulated": seat.simulated,
            "removed": seat.removed,
            "online": room.is_online(seat.id),
        }
        for seat in room.seats.values()
    ]
    private = {"register": register, "asks": room.info.asks, "expires": room.expires}
    shown = room.activities.get(room.info.activity)
    private["tally"] = tally(room, shown) if shown and shown.kind == VOTE else None
    return projector_view(room) | private
