"""`sipso.show` on a run that was made elsewhere."""

import numpy as np
import pytest
from scipy.optimize import Bounds

import sipso
from sipso.errors import InputError
from tests.notebook.runs import BOX, bowl, box, closing_in, drawn, lane, pyswarms_run, scene

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")


def show(positions, **words):
    return sipso.show(positions, **{"function": bowl, "bounds": BOX, "landscape": 0} | words)


def test_the_measures_worked_by_hand_and_nothing_invented():
    positions = [[[1, 4], [1, -2]], [[1, 2], [5, 2]], [[3, 1], [3, 1]]]
    shown = lane(show(positions))
    assert shown["bestValue"].tolist() == [9, 1, 1] and shown["diversity"].tolist() == [3, 2, 0]
    assert drawn(shown) == pytest.approx(np.array(positions), abs=1e-3)
    assert not (shown["hasRoles"] or shown["learns"] or len(shown["edges"]) or "places" in shown)


def test_a_pyswarms_history(tmp_path, monkeypatch):
    optimizer, function, bounds = pyswarms_run(tmp_path, monkeypatch)
    shown = sipso.show(optimizer.pos_history, function=function, bounds=bounds)
    assert lane(shown)["bestValue"].tolist() == optimizer.cost_history
    assert box(lane(shown)).tolist() == [[-5.12, 5.12]] * 2
    assert "raised" not in repr(shown) and lane(shown)["whole"]["levels"].min() >= 0


@pytest.mark.parametrize("size", [1, 2, 3, 4])
@pytest.mark.parametrize(
    "function",
    [
        bowl,
        lambda x: sum((x - 1) ** 2),
        lambda x: (x[0] - 1) ** 2 + np.sum((x[1:] - 1) ** 2),
        lambda x: ((x - 1) ** 2).sum(axis=-1),
        lambda x: ((x - 1) ** 2).sum(axis=1),
        lambda x: ((x - 1) ** 2).sum(axis=1, keepdims=True),
        lambda x: ((x[:, :] - 1) ** 2).sum(axis=0),
    ],
)
def test_any_form_of_function_with_as_many_particles_as_dimensions(function, size):
    positions = closing_in(3, max(2, size), size)
    best = lane(show(positions, function=function, bounds=(-5, 5)))["bestValue"][-1]
    assert best == pytest.approx(((positions - 1) ** 2).sum(axis=2).min())


def test_a_function_with_two_readings_needs_the_keyword():
    def function(x):
        return (x**2).sum(axis=-1) + np.prod(x)

    with pytest.raises(InputError, match=r'vectorized=False.*vectorized="rows".*differ'):
        show(closing_in(), function=function)
    best = lane(show(closing_in(), function=function, vectorized=False))["bestValue"][-1]
    assert best == min(map(function, closing_in().reshape(-1, 2)))


@pytest.mark.parametrize(
    ("bounds", "start", "wanted"),
    [
        ([(-5, 5), (-5, 5)], [(0, 0), (1, 9)], [[-5, 5], [-5, 5]]),
        (([-5, -5], [5, 5]), [(0, 0), (1, 9)], [[-5, 5], [-5, 5]]),
        ([(0, 1), (2, 3)], [(1.5, 1.5), (0.1, 2.1)], [[0, 2], [1, 3]]),
        ([(-5, 5), (0, 9)], [(3, 2), (-4, 1)], [[-5, 5], [0, 9]]),
        (Bounds([0, 1], [2, 3]), [(0.5, 2.5), (0.1, 2.1)], [[0, 2], [1, 3]]),
        (([0, 1, 2], [3, 4, 5]), [(1, 2, 3), (2, 3, 4)], [[0, 3], [1, 4]]),
        (None, [(1, 2), (3, 8)], [[1, 3], [2, 8]]),
    ],
)
def test_bounds_either_way(bounds, start, wanted):
    assert box(lane(show([start], bounds=bounds))).tolist() == wanted


def test_bounds_that_hold_the_start_both_ways_are_not_guessed():
    with pytest.raises(InputError, match=r"Bounds\(\[0.0, 2.0\], \[1.0, 3.0\]\) for pairs"):
        show([[(0.5, 2.5), (0.1, 2.1)]], bounds=[(0, 1), (2, 3)])


def test_strays_and_lost_particles_are_counted_and_the_camera_stays_sane():
    positions = closing_in(60)
    positions[5:, 0], positions[9, 1, 0], positions[20:22] = np.nan, np.inf, np.nan
    positions[30:40] *= 1e150
    shown = show(positions, landscape=2000)
    assert "Outside the bounds: 70 of 480" in repr(shown) and "not drawn: 70 of 480" in repr(shown)
    found = lane(shown)
    assert np.isfinite([*found["reach"], *found["centre"], *found["bestValue"]]).all()
    assert np.isnan(drawn(found)[9, 1]).all() and found["collapsedFrom"] == 60


def test_masked_positions_are_lost_ones():
    positions = [np.ma.masked_greater(frame, 4) for frame in closing_in()]
    assert f"not drawn: {(closing_in() > 4).any(axis=2).sum()} of" in repr(show(positions))


def test_one_iteration_and_one_dimension():
    shown = scene(show(closing_in(1, 5, 1), bounds=[(-5, 5)], landscape=1000))
    assert shown["iterations"].tolist() == [0] and shown["title"] == "bowl, 1 dimension"
    assert shown["lanes"][0]["axes"] == ["x₁", ""]


def test_a_history_of_one_mutated_array_is_named():
    x, history = closing_in()[0], []
    for _ in range(5):
        x += 0.1
        history.append(x)
    for positions in (history, np.array(history)):
        with pytest.raises(InputError, match=r"same positions.*append x.copy\(\)"):
            show(positions)


@pytest.mark.parametrize(
    ("positions", "words", "message"),
    [
        (closing_in()[0], {}, r"\(iterations, particles, dimensions\); got shape \(8, 2\).*None"),
        ([], {}, r"dimensions\); got shape \(0,\)"),
        ("run", {}, r"dimensions\); got 'run'"),
        ([np.ones((8, 2)), np.ones((7, 2))], {}, r"0 has shape \(8, 2\), and 1 has \(7, 2\)"),
        (closing_in() * 1j, {}, r"dimensions\); got"),
        (closing_in() * np.nan, {}, "no position is finite"),
        (closing_in().swapaxes(1, 2), {}, r"got \(30, 2, 8\), so bounds must be 8"),
        (closing_in()[:, :1], {}, "between 2 and 1,000; got 1"),
        (closing_in(), {"function": None}, "function=f"),
        (closing_in(), {"function": lambda x: x}, "one number for each point of 2"),
        (closing_in(), {"iterations": 5}, r"positions\[:n\]"),
        (closing_in(), {"iterations": bowl}, "by name"),
        (closing_in(), {"vectorized": "yes"}, 'False, True or "rows"'),
        (closing_in(), {"bounds": [(5, -5), (-6, 5)]}, "low ≤ high"),
        ([closing_in(), closing_in(dimensions=3)], {}, "same dimensions; got 2 and 3"),
        ([closing_in()] * 5, {}, "between 1 and 4; got 5"),
    ],
)
def test_bad_input_names_the_cause(positions, words, message):
    with pytest.raises(InputError, match=message):
        show(positions, **words)
