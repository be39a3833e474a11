import itertools

import numpy as np
import pytest

from sipso import Swarm, minimize
from sipso.errors import InputError
from tests.optimize.problems import BOX, bowl


@pytest.mark.parametrize("algorithm", ["sipso", "slpso", "de"])
@pytest.mark.parametrize("maxfev", [1, 7, 50, 51, 1234])
def test_the_budget_is_spent_to_the_last_call(maxfev, algorithm):
    seen = []
    result = minimize(
        lambda x: seen.append(bowl(x)) or seen[-1], BOX, maxfev=maxfev, seed=1, algorithm=algorithm
    )
    assert result.nfev == len(seen) == maxfev
    assert result.success and result.fun == min(seen) == bowl(result.x)


def test_the_first_limit_ends_the_run():
    assert minimize(bowl, BOX, maxfev=60_000, vectorized=True).nfev == 60_000
    assert minimize(bowl, BOX, maxfev=60_000, maxiter=3).nfev == 200
    missed = minimize(bowl, BOX, maxfev=100, target=-1)
    assert missed.status == 1 and "maxfev" in missed.message
    with pytest.raises(InputError, match="maxfev"):
        minimize(bowl, BOX, maxfev=0)


def test_a_schedule_is_spread_over_the_budget():
    options = {"inertia": (0.9, 0.4), "seed": 1}
    by_budget = minimize(bowl, BOX, maxfev=50 * 21, **options)
    assert np.array_equal(by_budget.x, minimize(bowl, BOX, maxiter=20, **options).x)


def test_a_stalled_swarm_starts_again_and_the_best_is_kept():
    def run():
        spreads = []

        def needle(x):
            spreads.append(x.std(axis=1).max())
            return np.where((x == 2).all(axis=0), -1.0, np.floor(bowl(x)))

        return minimize(needle, BOX, x0=[2, 2, 2], maxfev=50_000, vectorized=True, seed=1), spreads

    (result, spreads), (_, again) = run(), run()
    assert result.fun == -1 and result.x.tolist() == [2, 2, 2]
    assert min(spreads[:-300]) < 1.5 and max(spreads[-300:]) > 2.5 and spreads == again


def test_restarts_keep_a_built_in_where_it_was_shifted_to():
    options = {"dimensions": 2, "shifted": True, "seed": 3}
    result = minimize("rastrigin", maxfev=40_001, **options)
    assert result.nfev == 40_001
    assert Swarm("rastrigin", x0=result.x, **options).fitness[0] == result.fun < 1e-9


@pytest.mark.parametrize("constraints", [None, {"type": "ineq", "fun": lambda x: x[0] - 2}])
@pytest.mark.parametrize("maxfev", [1, 9, 30, 200, 3000])
@pytest.mark.filterwarnings("ignore:the polish failed")
def test_polish_stays_within_the_budget(maxfev, constraints):
    seen = []
    options = {"maxfev": maxfev, "constraints": constraints, "polish": True, "seed": 1}
    result = minimize(lambda x: seen.append(x) or bowl(x), BOX, **options)
    assert result.nfev == len(seen) <= maxfev


def test_a_restart_does_not_warn_again():
    with pytest.warns(UserWarning, match="de does not use inertia") as caught:
        minimize(
            lambda x: 1.0 * (x[0] > 4),
            BOX,
            maxfev=20_000,
            vectorized=True,
            algorithm="de",
            inertia=1,
        )
    assert sum("inertia" in str(each.message) for each in caught) == 1


def boxes_tried(objective, **options):
    """Of each iteration: the least and the most of the first coordinate."""
    seen = []

    def watched(x):
        seen.append((x[0].min(), x[0].max()))
        return objective(x)

    minimize(watched, [(-5, 5)] * 3, maxfev=5_000, vectorized=True, seed=1, **options)
    return np.array(seen)


def test_new_swarms_fly_near_the_best_point_and_in_the_whole_box_by_turns():
    tried = boxes_tried(lambda x: 1.0 - (x[0] == 4.9), x0=[4.9, 0, 0], particles=20)
    near = (tried[:, 0] >= 4.9 - 0.3).nonzero()[0]
    assert len(near) and tried[near[0] :, 0].min() < -4 and tried.max() <= 5


@pytest.mark.parametrize("options", [{}, {"axes": "learned"}, {"particles": 12}])
def test_restarts_find_the_deepest_pit_of_each_coordinate(options):
    deepest = np.linspace(-30, 80, 12)[:, None]

    def pits(x):
        return ((x - deepest) ** 2 / 400 + 5 - 5 * np.cos(0.5 * (x - deepest))).sum(axis=0)

    box = [(-50, 100)] * 12
    ends = [
        minimize(pits, box, maxfev=60_000, vectorized=True, seed=s, **options) for s in range(5)
    ]
    assert max(end.fun for end in ends) < 1e-6


@pytest.mark.filterwarnings("ignore:the objective was 0 at every point")
def test_lines_that_find_nothing_are_soon_given_up_and_pass_over_fixed_coordinates():
    free = []

    def flat(x):
        free.append(tuple(np.flatnonzero(np.ptp(x, axis=1))))
        return 0 * x[0]

    minimize(flat, [(1, 1)] + [(0, 1)] * 6, maxfev=8_000, vectorized=True, seed=1)
    lines = [coordinates for coordinates, _ in itertools.groupby(free)]
    everywhere = (1, 2, 3, 4, 5, 6)
    assert lines[:8] == [everywhere, (1,), (2,), (3,), (4,), everywhere, (5,), (6,)]


def test_restarts_do_not_depend_on_the_objectives_scale():
    def pits(x):
        return (x * x - 10 * np.cos(6 * x)).sum(axis=0)

    plain = boxes_tried(pits, axes="learned", particles=10)
    scaled = boxes_tried(lambda x: 2.0**-80 * pits(x), axes="learned", particles=10)
    assert np.array_equal(plain, scaled) and np.ptp(plain[200:], axis=1).max() > 5


def test_learned_axes_fly_briskly_on_a_budget_unless_told_how():
    def end(**options):
        return minimize(bowl, BOX, axes="learned", seed=1, **options).x.tolist()

    assert end(maxfev=500) == end(maxiter=9, inertia=0.6, c1=1.2, c2=2.2)
    assert end(maxfev=500, c1=1.49609) == end(maxiter=9) != end(maxfev=500)


@pytest.mark.parametrize(
    ("maxfev", "message"), [(120, "maxfev was spent."), (9999, "maxiter iterations were made.")]
)
def test_the_message_names_the_limit_that_ended_the_run(maxfev, message):
    assert minimize(bowl, BOX, maxiter=5, maxfev=maxfev, seed=1).message.startswith(message)
