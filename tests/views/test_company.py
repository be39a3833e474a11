import numpy as np
import pytest

import sipso
from sipso.settings import Settings
from sipso.views.player.company import other_seeds, valley


def test_the_valley_has_every_kc_also_between_degrees():
    found = valley(Settings.read({"network": "karate", "iterations": 40}))
    swarms = [sipso.Swarm("f1", network="karate", kc=kc, seed=1) for kc in range(18)]
    assert found["values"].tolist() == [swarm.step(40).best_value for swarm in swarms]
    assert ((found["heights"] > 0) & (found["heights"] < 1)).all()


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
