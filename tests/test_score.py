"""A network's score beside the one that it started from."""

import json
from itertools import combinations

import numpy as np
import pytest

from sipso.dashboard.server.parts import read_request
from sipso.errors import InputError
from sipso.runs.settings import Settings
from sipso.studies.execute import make_run
from sipso.views.player.score import SEEDS, trials

RING = "20:" + ".".join(f"{i}-{(i + 1) % 20}" for i in range(20))
HUB = RING + "".join(f".0-{i}" for i in (3, 6, 9, 11, 14, 17))
SMALL = {"function": "ackley", "dimensions": "10", "shifted": "true", "particles": "20", "kc": "3"}


def ask(**words):
    data = read_request("score", json.dumps(SMALL | words).encode())()
    return json.loads(data[4 : 4 + int.from_bytes(data[:4], "little")])


@pytest.mark.parametrize("words", [{}, {"switch": "70:1"}, {"algorithm": "slpso"}, {"goal": "-1"}])
def test_a_run_that_stops_at_its_goal_takes_the_steps_of_a_whole_one(words):
    settings = Settings.read(SMALL | {"iterations": 333} | words)
    whole = [make_run(settings.changed(seed=seed)).steps_to_goal for seed in (1, 2, 3)]
    assert trials(settings, range(1, 4)).steps.tolist() == [s or np.inf for s in whole]


def test_a_hub_is_better_than_the_ring_and_the_ring_worse():
    answer, back = ask(network=HUB, before="ring"), ask(network="ring", before=HUB)
    assert (answer["verdict"], back["verdict"]) == ("better", "worse")
    assert (answer["now"], answer["before"]) == (back["before"], back["now"])
    assert answer["now"]["steps"] < 0.85 * answer["before"]["steps"]
    assert answer["now"]["successes"] == answer["seeds"] == len(SEEDS)


def test_a_fast_network_that_often_fails_is_not_called_better():
    answer = ask(network="complete", before="ring")
    assert answer["verdict"] == "mixed"
    assert f"only {answer['now']['successes']} of 20" in answer["sentence"]


def test_one_network_turned_is_seldom_told_from_itself():
    turned = [f"{RING}.{node}-{node + 10}" for node in range(10)]
    verdicts = [ask(network=a, before=b)["verdict"] for a, b in combinations(turned, 2)]
    assert verdicts.count("unclear") >= 0.85 * len(verdicts)  # the tests' level is 5%


def test_a_generated_network_is_that_of_the_questions_seed_in_every_run():
    drawn = Settings.read(SMALL | {"seed": 7}).make_network().to_text()
    answer = ask(network=drawn, before="scale-free", seed="7")
    assert answer["verdict"] == "same"
    assert answer == ask(before=drawn, seed="7")
    assert ask(network=drawn, before="scale-free", seed="8")["verdict"] != "same"


@pytest.mark.parametrize(
    ("words", "why"),
    [
        ({"function": "formula", "formula": "sum(x^2)"}, "There is no goal"),
        ({"function": "formula", "formula": "-sum(x^2)", "maximize": "true"}, "There is no goal"),
        ({"goal": "-1"}, "No run reaches the goal"),
    ],
)
def test_final_values_are_compared_where_steps_cannot_be(words, why):
    answer = ask(network=HUB, before="ring", iterations="150", **words)
    assert answer["sentence"].startswith(why)
    assert answer["verdict"] == "better"
    assert abs(answer["now"]["value"]) < abs(answer["before"]["value"])
    assert answer["now"]["steps"] is None


def test_long_runs_are_skipped():
    long = {"formula": "sum(sin(x)^3)", "iterations": "12000", "dimensions": "300"}
    answer = ask(before="ring", function="formula", **long)
    assert (answer["verdict"], answer["now"]) == ("skipped", None)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ({}, "before must be a network"),
        ({"before": "wheel"}, "network must be one of"),
        ({"before": "3:0-1"}, "3 nodes"),
        ({"before": "ring", "algorithm": "gpso"}, "GPSO takes no network"),
    ],
)
def test_a_bad_question_is_refused_with_its_cause(words, cause):
    with pytest.raises(InputError, match=cause):
        ask(**words)
