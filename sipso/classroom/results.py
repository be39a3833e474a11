"""An activity's results, as the projector draws them. They hold generated names only."""

import math
import statistics
import time
from collections import Counter, defaultdict
from functools import lru_cache
from typing import Any

from sipso.classroom.records import POOL, VOTE, Activity, Topic
from sipso.classroom.room import Room
from sipso.classroom.scoring import RANKING_SEEDS
from sipso.lessons.export import as_html
from sipso.runs.labels import labels, with_chosen

MOST_COLUMNS = 16
_html = lru_cache(maxsize=512)(as_html)


def results(room: Room, activity: Activity) -> dict[str, Any]:
    topic, answers = room.topics[activity.topic], room.answers_to(activity)
    if activity.kind == POOL:
        own = room.derived(_pool, activity)
    else:
        own = (poll if activity.kind == VOTE else _board)(room, activity)
    simulated = sum(room.seats[answer.seat].simulated for answer in answers)
    counts = {"answered": len(answers), "simulated": simulated}
    return summary(topic, activity) | counts | own


def summary(topic: Topic, activity: Activity) -> dict[str, Any]:
    return {
        "id": activity.id,
        "kind": activity.kind,
        "title": topic.title,
        "open": activity.is_open(time.time()),
        "closes": activity.closes,
    }


def tally(room: Room, vote: Activity) -> list[int]:
    chosen = [answer.choice for answer in room.answers_to(vote)]
    return [chosen.count(at) for at in range(len(room.topics[vote.topic].choices))]


def simulated_voters(room: Room, vote: Activity) -> int:
    """How many simulated students are in the tallies that a vote has revealed."""
    votes = [one for one in room.activities_of(vote.topic, VOTE) if one.revealed and vote.revealed]
    seats = {answer.seat for one in votes for answer in room.answers_to(one)}
    return sum(room.seats[seat].simulated for seat in seats)


def poll(room: Room, activity: Activity) -> dict[str, Any]:
    """The question, with each of its votes so far. A tally is left out until it is revealed."""
    topic, info = room.topics[activity.topic], room.info
    votes = [one for one in room.activities_of(topic.id, VOTE) if one.id <= activity.id]
    explained = info.topic == topic.id and info.step == "explain"
    return {
        "question": _html(topic.question),
        "choices": [_html(choice, True) for choice in topic.choices],
        "tallies": [
            room.derived(tally, one) if one.revealed and activity.revealed else None
            for one in votes
        ],
        "right": topic.right if explained and activity.revealed else None,
    }


def _pool(room: Room, activity: Activity) -> dict[str, Any]:
    """A chart for each problem, the one with the most runs first."""
    problems: dict[str, dict[tuple[int, str], dict[str, Any]]] = defaultdict(dict)
    for answer in room.answers_to(activity):
        seat = room.seats[answer.seat]
        for run, result in enumerate(answer.results):
            for lane, dot in enumerate(result["dots"]):
                # A race sent at two values of kc has its other lanes twice. They count once.
                own = {"run": [seat.id, run, lane], "name": seat.name, "simulated": seat.simulated}
                problems[dot["problem"]].setdefault((seat.id, dot["swarm"]), dot | own)
    charts = [_chart(dots) for dots in problems.values()]
    for chart, title in zip(charts, _told_apart([chart["title"] for chart in charts])):
        chart["title"] = title
    return {"charts": sorted(charts, key=lambda chart: -chart["count"])}


def _chart(dots: dict[tuple[int, str], dict[str, Any]]) -> dict[str, Any]:
    swarms: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for (_, swarm), dot in dots.items():
        swarms[swarm].append(dot)
    columns = sorted(sorted(swarms.values(), key=len, reverse=True)[:MOST_COLUMNS], key=_place)
    first, names = columns[0][0], _labels([column[0] for column in columns])
    return {name: first[name] for name in ("problem", "title", "goal", "least", "unit")} | {
        "maximize": first["maximize"],
        "count": len(dots),
        "leftOut": len(dots) - sum(map(len, columns)),
        "columns": list(map(_column, names, columns)),
    }


def _labels(swarms: list[dict[str, Any]]) -> list[str]:
    """A name for each column, which says what differs among them."""
    # JSON has made a list of a value like the inertia 0.9 → 0.4.
    traits = [
        {name: tuple(v) if isinstance(v, list) else v for name, v in swarm["traits"].items()}
        for swarm in swarms
    ]
    rules = {swarm["rule"] for swarm in swarms} - {""}
    typed = [own for own, swarm in zip(traits, swarms) if swarm["rule"]]
    alike, names = len(set(labels(typed))) == 1, []
    for name, swarm in zip(labels(traits), swarms):
        if swarm["rule"] and len(rules) > 1:
            name = swarm["rule"] if alike else f"{name}, {swarm['rule']}"
        names.append(f"{name}, switch = {swarm['switch']}" if swarm["switch"] else name)
    return _told_apart(names)


def _told_apart(names: list[str]) -> list[str]:
    """Number the names that stand twice, as those of two formulas or two drawn networks do."""
    counts, seen, numbered = Counter(names), Counter[str](), []
    for name in names:
        seen[name] += 1
        numbered.append(f"{name} #{seen[name]}" if counts[name] > 1 else name)
    return numbered


def _place(column: list[dict[str, Any]]) -> Any:
    """Columns go by their lane, and then by their settings' values."""
    values = [
        (0, value, "") if isinstance(value, int | float) else (1, 0, str(value))
        for _, value in sorted(column[0]["traits"].items())
    ]
    return min(dot["run"][2] for dot in column), values, column[0]["switch"], column[0]["swarm"]


def _column(label: str, dots: list[dict[str, Any]]) -> dict[str, Any]:
    worst = float("-inf" if dots[0]["maximize"] else "inf")  # for a run with no finite value
    median = statistics.median(worst if dot["value"] is None else dot["value"] for dot in dots)
    chosen = [dot["chosen"] for dot in dots if "chosen" in dot]
    return {
        "label": with_chosen(label, chosen) if chosen else label,
        "median": median if math.isfinite(median) else None,
        "successes": sum(dot["steps"] is not None for dot in dots),
        "dots": [
            {n: dot[n] for n in ("run", "name", "simulated", "value", "steps")} for dot in dots
        ],
    }


def _board(room: Room, activity: Activity) -> dict[str, Any]:
    """The entries, best first: by the fixed seeds, and after closing by the ranking."""
    topic = room.topics[activity.topic]
    ranking = {row["seat"]: row | {"order": [at]} for at, row in enumerate(activity.ranking or ())}
    shown = ("verdict", "title", "figure", "order", "added", "cut", "kc", "changes")
    entries = []
    for answer in room.answers_to(activity):
        seat, result = room.seats[answer.seat], (answer.results or [{"title": "Waiting"}])[0]
        entry = {name: result[name] for name in shown if name in result} | ranking.get(seat.id, {})
        entries.append(entry | {"seat": seat.id, "name": seat.name, "simulated": seat.simulated})
    entries.sort(key=lambda e: (e["simulated"], "order" not in e, e.pop("order", []), e["seat"]))
    return {
        "task": topic.task,
        "measure": topic.measure.capitalize(),
        "network": topic.network,
        "entries": entries,
        "ranked": activity.ranking is not None,
        "progress": room.ranked.get(activity.id, 0),
        "seeds": RANKING_SEEDS,
    }
