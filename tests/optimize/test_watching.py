"""Following a run, and ending it early."""

import _thread
import threading

import numpy as np
import pytest

from sipso import Swarm, minimize
from sipso.errors import InputError
from tests.optimize.problems import BOX, bowl


def raised(x):
    return bowl(x) + 1


@pytest.mark.parametrize("tolerances", [{"tol": 1e-3}, {"atol": 1e-5}])
def test_tol_ends_the_run_when_the_particles_bests_agree(tolerances):
    values = []
    result = minimize(
        lambda x: values.append(raised(x)) or values[-1], BOX, vectorized=True, seed=1, **tolerances
    )
    bests = np.minimum.accumulate(values)
    agree = bests.std(1) <= tolerances.get("atol", 0) + tolerances.get("tol", 0) * bests.mean(1)
    assert result.success and agree.argmax() == result.nit > 0
    early = minimize(raised, BOX, maxiter=result.nit - 1, seed=1, **tolerances)
    assert early.status == 1 and "before the swarm converged" in early.message


def test_a_tol_of_zero_is_off_and_a_bad_one_is_named():
    assert minimize(lambda x: 1.0 * (x[0] > 4), BOX, tol=0, maxiter=9).nit == 9
    assert minimize(lambda x: np.nan, BOX, tol=1, maxiter=9).nit == 9
    for bad in (-1, np.nan, "1e-3"):
        with pytest.raises(InputError, match="tol must be"):
            minimize(bowl, BOX, tol=bad)


def test_a_callback_gets_convergence_if_it_asks():
    options = {"seed": 1, "vectorized": True}
    last = minimize(raised, BOX, tol=0.01, **options).nit
    for callback in (
        lambda xk, c: c >= 1,
        lambda xk, convergence=0: convergence >= 1,
        lambda intermediate_result: intermediate_result.convergence >= 1,
    ):
        assert minimize(raised, BOX, callback=callback, **options).nit == last
    assert minimize(raised, BOX, callback=lambda xk, stop=False: stop, maxiter=3).nit == 3


@pytest.mark.parametrize("algorithm", ["sipso", "slpso"])
@pytest.mark.parametrize("stepwise", [{}, {"target": -1}])
def test_the_best_value_by_iteration(algorithm, stepwise):
    options = {"dimensions": 4, "seed": 1, "algorithm": algorithm, "particles": 10}
    swarm = Swarm("f4", iterations=1100, **options)
    expected = [swarm.best_value] + [swarm.step().best_value for _ in range(1100)]
    result = minimize("f4", maxiter=1100, **options, **stepwise)
    assert result.best_by_iteration.tolist() == expected


def test_disp_redraws_one_line_and_changes_nothing(capsys):
    quiet = minimize(bowl, BOX, maxiter=20, seed=1)
    assert not capsys.readouterr().out
    assert minimize(bowl, BOX, maxiter=20, seed=1, disp=True).fun == quiet.fun
    _, first, *_, last = capsys.readouterr().out.split("\r")
    assert first.startswith("[....................]   4%  50 evaluations") and "\n" not in first
    assert last.endswith("\n") and last.split() == (
        f"[{'#' * 20}] 100% 1,050 evaluations best {quiet.fun:.6g}".split()
    )


@pytest.mark.parametrize("calls", [0, 7, 123, 520])
@pytest.mark.parametrize(
    "options", [{}, {"workers": map}, {"constraints": {"type": "ineq", "fun": lambda x: x[0] + 4}}]
)
def test_an_interruption_passes_through_and_leaves_the_result(calls, options):
    seen = []

    def objective(x):
        if len(seen) == calls:
            raise KeyboardInterrupt
        seen.append(bowl(x))
        return seen[-1]

    with pytest.raises(KeyboardInterrupt, match=r"sipso\.minimize\.interrupted") as caught:
        minimize(objective, BOX, maxiter=12 if options else 9, polish=True, seed=1, **options)
    result = minimize.interrupted
    assert result is caught.value.result and (result.nfev, result.success) == (calls, False)
    np.testing.assert_equal([result.fun, bowl(result.x)], [min(seen, default=np.nan)] * 2)


def test_a_compiled_run_can_be_interrupted():
    minimize("sphere", maxiter=1)
    threading.Timer(0.5, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        minimize("sphere", maxiter=10**9, seed=1)
    result = minimize.interrupted
    assert len(result.best_by_iteration) == result.nit + 1
    assert result.fun == Swarm("sphere", seed=1).step(result.nit).best_value


def test_the_objectives_own_errors_pass_through():
    def objective(x):
        raise StopIteration

    with pytest.raises(StopIteration):
        minimize(objective, BOX)
