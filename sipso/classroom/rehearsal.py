"""What simulated students answer. They only exercise the class, and model no real student."""

import random

import networkx as nx

from sipso.classroom.records import POOL, Params, Topic
from sipso.classroom.scoring import checked_run
from sipso.classroom.topics import address_of, challenge_of
from sipso.lessons.challenge import ADD, CUT, CUT_OFF
from sipso.networks.network import Network
from sipso.runs.options import OPTIONS, flag


def made_up_vote(topic: Topic, earlier_votes: int, dice: random.Random) -> int:
    knows = dice.random() < 0.25 + 0.3 * earlier_votes
    return topic.right if knows else dice.randrange(len(topic.choices))


def made_up_run(topic: Topic, kind: str, seed: int, dice: random.Random) -> Params:
    if kind == POOL:
        varied = [name for name in topic.controls if name not in ("seed", "function")]
        varied = ["kc"] if "kc" in varied else varied[:1]
        edits = {"seed": str(seed)} | _changed(topic, varied, dice)
    else:
        challenge = challenge_of(topic)
        edits = _changed(topic, list(challenge.changes), dice)
        if "rule" in challenge.changes:
            w, c1, c2 = dice.uniform(0.6, 0.9), dice.uniform(0.7, 1.6), dice.uniform(0.7, 1.6)
            edits["rule"] = f"v = {w:.2f}*v + {c1:.1f}*r1*(p - x) + {c2:.1f}*r2*(g - x)"
        if challenge.budgets:
            network = _rewired(challenge.start.make_network(), dict(challenge.budgets), dice)
            edits["network"] = network.to_text()
    return checked_run(topic, kind, seed, address_of(topic, topic.params | edits))


def _changed(topic: Topic, names: list[str], dice: random.Random) -> Params:
    def choices(name: str) -> list[str]:
        if name == "kc":
            return ["2", "3", "4", "6", "8"]
        return ["true", "false"] if OPTIONS[name].convert is flag else topic.controls[name]

    return {name: dice.choice(choices(name)) for name in names if choices(name)}


def _rewired(network: Network, budgets: dict[str, int], dice: random.Random) -> Network:
    graph = network.to_graph()
    busy = sorted(graph, key=graph.degree, reverse=True)[: dice.choice([4, 8, network.size])]
    for node in dice.sample(busy, min(len(busy), budgets.get(CUT_OFF, 0))):
        graph.remove_edges_from(list(graph.edges(node)))
    links = list(graph.edges)
    graph.remove_edges_from(dice.sample(links, min(len(links), budgets.get(CUT, 0))))
    centre = dice.choice([None, None, dice.randrange(network.size)])  # a third of them draw a hub
    free = [link for link in nx.non_edges(graph) if centre is None or centre in link]
    graph.add_edges_from(dice.sample(free, min(len(free), budgets.get(ADD, 0))))
    return Network.from_graph(graph)
