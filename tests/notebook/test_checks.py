"""Histories as students keep them."""

from itertools import permutations
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest

import sipso
from sipso.errors import InputError
from tests.notebook.runs import BOX, bowl, lane, scene

every_seed = pytest.mark.parametrize("seed", range(3))


def flown(seed=1, function=bowl, size=2, iterations=60, **options):
    options = {"algorithm": "gpso", "particles": 20} | options
    swarm = sipso.Swarm(function, [(-5, 5)] * size, seed=seed, **options)
    return np.array([swarm.positions] + [swarm.step().positions for _ in range(iterations)])


def show(positions, **words):
    return sipso.show(positions, **{"function": bowl, "bounds": (-5, 5), "landscape": 0} | words)


def cautions(shown):
    return shown._page.split('<div id="cautions" role="note">')[1].split("</div>")[0]


def hill(x):
    return 7 - bowl(x)


@every_seed
@pytest.mark.parametrize("order", list(permutations(range(3)))[1:])
@pytest.mark.parametrize("centre", [(1, 1), (2, -3)])
def test_a_transposed_history_gets_the_transposition(centre, order, seed):
    kept = flown(seed, lambda x: bowl(x + 1 - centre)).transpose(order)
    advice = f"np.transpose(positions, {tuple(np.argsort(order).tolist())})"
    assert advice in cautions(show(kept))
    if kept.shape[2] != 2:
        with pytest.raises(InputError, match="look like 20 particles in 2 dimensions"):
            show(kept, bounds=BOX)


@every_seed
@pytest.mark.parametrize(
    "options",
    [
        {},
        {"size": 30},
        {"size": 10, "particles": 5},
        {"particles": 3},
        {"iterations": 3},
        {"algorithm": "random-search"},
        {"algorithm": "de", "size": 10},
        {"inertia": 1.0, "c1": 2, "c2": 2},
        {"inertia": 1.4, "c1": 3, "c2": 3, "size": 10},
    ],
)
def test_a_true_history_is_not_doubted(options, seed):
    assert not cautions(show(flown(seed, **options)))


@every_seed
@pytest.mark.parametrize(("filled", "more"), [(12, 0), (12, 7), (39, 0), (1, 0)])
def test_iterations_that_were_never_filled_are_left_out(filled, more, seed):
    run, kept = flown(seed), np.zeros((40, 20, 2))
    kept[:filled], kept[filled, :more] = run[:filled], run[filled, :more]
    shown = show(kept, function="rastrigin")
    assert len(scene(shown)["iterations"]) == filled and lane(shown)["bestValue"][-1] > 0
    assert f"first {filled} of 40 iterations" in cautions(shown)


def test_a_swarm_that_does_end_on_the_origin_is_shown_whole():
    run = flown(1, lambda x: x @ x, iterations=150).round(1)
    shown = show(run, function="sphere")
    assert not run[-9:].any() and len(scene(shown)["iterations"]) == 151 and not cautions(shown)


def test_a_start_that_was_never_filled_is_named():
    run = flown()
    run[0] = 0
    assert "positions[1:]" in cautions(show(run))


@every_seed
def test_a_run_that_climbs(seed):
    run = flown(seed)
    assert "pass maximize=True" in cautions(show(run, function=hill))
    assert "pass maximize=False" in cautions(show(run, maximize=True))
    up, down = show(run, function=hill, maximize=True, landscape=1000), show(run, landscape=1000)
    assert lane(up)["maximize"] and not cautions(up)
    assert lane(up)["bestValue"][-1] == max(map(hill, run.reshape(-1, 2)))
    assert lane(up)["whole"]["levels"] == pytest.approx(lane(down)["whole"]["levels"], abs=1)


def test_a_swarm_does_not_maximise():
    with pytest.raises(InputError, match="a Swarm minimises"):
        sipso.show(sipso.Swarm("f2"), maximize=True)


@pytest.mark.parametrize("vectorized", [None, False, True])
def test_a_function_of_each_coordinate_plays(vectorized):
    def trough(x, y, depth=1):
        return (x - depth) ** 2 + 3 * y

    run = flown()
    shown = show(run, function=trough, vectorized=vectorized, landscape=1000)
    assert lane(shown)["bestValue"][-1] == trough(*run.T).min()
    assert "on trough" in repr(shown) and "each of (x, y)" in repr(shown)
    with pytest.raises(InputError, match=r"takes \(x, y\), but a position has 3"):
        show(flown(size=3), function=trough)


RUN = flown(iterations=5)


def of_each(make):
    return [[make(x) for x in frame] for frame in RUN]


@pytest.mark.parametrize(
    "history",
    [
        of_each(lambda x: SimpleNamespace(best_position=0 * x, position=x, velocity=-x)),
        of_each(lambda x: SimpleNamespace(x=x[0], y=x[1], vx=0.0)),
        of_each(lambda x: SimpleNamespace(x=x, v=-x)),
        of_each(lambda x: {"fitness": 1.0, "pos": x}),
        of_each(lambda x: [x, bowl(x)]),
        of_each(lambda x: [list(x), bowl(x)]),
        of_each(lambda x: (bowl(x), x)),
        [(frame, frame.sum(axis=1)) for frame in RUN],
        [{"positions": frame, "best": 1.0} for frame in RUN],
        [SimpleNamespace(position=path[-1], history=list(path)) for path in RUN.swapaxes(0, 1)],
        dict(enumerate(RUN)),
        {"positions": RUN, "values": RUN.sum(axis=2)},
        SimpleNamespace(pos_history=list(RUN), cost_history=[1.0]),
        pd.DataFrame(
            [(t, i, *x, bowl(x)) for t, frame in enumerate(RUN) for i, x in enumerate(frame)],
            columns=["iter", "particle", "x1", "x2", "fitness"],
        ),
    ],
)
def test_other_records_get_a_line_that_works(history):
    with pytest.raises(InputError, match=r"^Give the positions alone") as caught:
        show(history)
    line = str(caught.value).splitlines()[0].split(": ", 1)[1]
    assert np.array_equal(eval(line, {"history": history, "np": np}), RUN)  # noqa: S307


@pytest.mark.parametrize(("name", "label"), [("f6", "f6 Griewank,"), ("f7", "f7 Griewank 10-D,")])
def test_the_two_griewanks_keep_their_names(name, label):
    assert scene(sipso.show(sipso.Swarm(name), 1, landscape=0))["title"].startswith(label)
