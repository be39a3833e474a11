import numpy as np
import pytest

import sipso
from sipso.runs.settings import Settings
from sipso.views.player.other_runs import medians, other_seeds, valley


def test_the_valley_has_every_kc_also_between_degrees():
    found = valley(Settings.read({"network": "karate", "iterations": 40}))
    swarms = [sipso.Swarm("f1", network="karate", kc=kc, seed=1) for kc in range(18)]
    assert found["values"].tolist() == [swarm.step(40).best_value for swarm in swarms]
    assert found["first"] == 0 and found["losses"].tolist() == found["values"].tolist()


def test_the_medians_are_of_twenty_seeds_whichever_is_on_screen():
    settings = Settings.read({"function": "slide", "particles": 12, "iterations": 10})
    found = medians(settings.changed(seed=77, kc=3))
    kcs = found["first"] + np.arange(len(found["values"]))
    ends = [
        [sipso.Swarm("slide", particles=12, kc=kc, seed=seed).step(10).best_value for kc in kcs]
        for seed in range(1, 21)
    ]
    assert found["values"].tolist() == np.median(ends, axis=0).tolist()
    assert kcs[-1] == max(settings.changed(seed=s).make_network().kc_range[1] for s in range(1, 21))
    np.testing.assert_allclose(found["losses"], found["values"] - 1.0071108, atol=1e-7)


def test_long_runs_get_no_medians():
    assert medians(Settings.read({"iterations": 50_000}), run=None) == {}


@pytest.mark.parametrize("maximize", [False, True])
def test_other_seeds_give_their_middle_half_and_a_rank(maximize):
    words = {"formula": "x^2+abs(y)+sin(9*x)", "iterations": 5, "maximize": maximize}
    words["bounds"] = "-500:500" if not maximize else "-5:5"
    if maximize:
        words["formula"] = f"-({words['formula']})"
    settings = Settings.read(words | {"seed": 3})
    ends = {}
    for seed in range(1, 22):
        flight = (run := settings.changed(seed=seed)).launch()
        run.fly(flight, 5)
        ends[seed] = flight.best_value
    own, found = ends.pop(3), other_seeds(settings)
    low, high = (edge[-1] for edge in found["best"])
    values = settings.sign * np.array(list(ends.values()))
    assert (values < low).sum() == (values > high).sum() == 5
    assert found["better"] == sum(end < own for end in ends.values()) == 20 - found["worse"]
