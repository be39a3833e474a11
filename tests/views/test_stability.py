import numpy as np
import pytest

import sipso
from sipso.runs.settings import Settings
from sipso.studies.execute import make_run
from sipso.views.player.motion import shading
from sipso.views.player.scene import build_scene
from sipso.views.stability import most_pull, non_hub_terms


def growth(inertia, pulls):
    """Of the mean square distance from bests that all stay at 0, over many simulated particles."""
    dice, count = np.random.default_rng(1), 60_000
    x, v = dice.normal(size=(2, count))
    sizes = []
    for _ in range(14):
        v = inertia * v - x * (np.array(pulls) @ dice.random((len(pulls), count)))
        x = x + v
        sizes.append(np.mean(x * x + v * v))
    return sum(sizes[9:]) / sum(sizes[4:9])


@pytest.mark.parametrize("inertia", [-0.3, 0, 0.4, 0.7298])
@pytest.mark.parametrize("shares", [(0.5, 0.5), (0.9, 0.1), (1,), (0.2,) * 5, (1 / 15,) * 15])
def test_simulated_particles_settle_inside_the_edge_and_fly_apart_beyond(inertia, shares):
    edge = most_pull(inertia, non_hub_terms(*shares) if len(shares) == 2 else len(shares))
    inside, beyond = (growth(inertia, [k * edge * share for share in shares]) for k in (0.93, 1.07))
    assert inside < 1 < beyond


def test_the_edges_at_the_papers_inertia():
    edges = [most_pull(0.7298, terms) for terms in (2, 3, 5, 15, 50)]
    assert edges == pytest.approx([3.348, 4.043, 4.850, 6.057, 6.636], abs=1e-3)


@pytest.mark.parametrize(
    ("words", "terms"),
    [({}, 15), ({"include_self": False}, 14), ({"informed": "least-linked"}, 3)],
)
def test_the_map_has_the_largest_hub_of_this_network(words, terms):
    found = build_scene((Settings.read({"iterations": 2} | words),)).content["stability"]
    assert found["edges"][1] == pytest.approx(most_pull(found["inertia"], terms), abs=1e-4)


def test_the_shading_is_of_real_runs():
    settings = Settings.read({"function": "f2", "iterations": 30, "c1": 3, "c2": 1})
    found = shading(settings, make_run)
    row, column = divmod(int(found["merit"].argmax()), found["cells"])
    inertia, pull = -0.4 + 0.1 * (column + 0.5), 0.5 * (row + 0.5)
    swarm = sipso.Swarm("f2", seed=1, inertia=inertia, c1=0.75 * pull, c2=0.25 * pull)
    assert found["ends"][0] == pytest.approx(swarm.step(30).best_value, 1e-6)
