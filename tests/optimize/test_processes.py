"""Worker processes that are spawned, as on Windows and macOS."""

import multiprocessing
import os
import subprocess
import sys

import numpy as np
import pytest

from sipso import minimize
from sipso.optimize.calls import process_count
from tests.harness import ROOT

PROGRAM = """
import multiprocessing, sipso

def f(x):
    return float(x @ x)

def run(workers):
    multiprocessing.set_start_method("spawn", force=True)
    past_two = {"type": "ineq", "fun": lambda x: x[0] - 2}
    options = dict(constraints=past_two, polish=True, maxiter=2, seed=1)
    return sipso.minimize(f, [(-5, 5)] * 2, workers=workers, **options).fun
"""


def python(*arguments):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONUTF8": "1"}
    command = [sys.executable, *arguments]
    return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")


def test_a_function_from_a_prompt_or_a_notebook_is_refused_by_name():
    error = python("-c", PROGRAM + "run(2)").stderr
    assert "Move it to a .py file" in error and "BrokenProcessPool" not in error


def test_a_script_needs_its_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(PROGRAM + "run(2)")
    assert 'under `if __name__ == "__main__":`' in python(script).stderr.splitlines()[-1]
    script.write_text(PROGRAM + "if __name__ == '__main__': print(run(2) == run(1))")
    assert python(script).stdout == "True\n"


@pytest.mark.parametrize(
    ("platform", "allowed", "workers", "expected"),
    [("linux", 3, -1, 3), ("linux", 3, 99, 99), ("win32", 128, -1, 61), ("win32", 4, 99, 61)],
)
def test_the_number_of_processes(monkeypatch, platform, allowed, workers, expected):
    with monkeypatch.context() as patch:
        patch.setattr(os, "sched_getaffinity", lambda _: range(allowed), raising=False)
        patch.setattr(sys, "platform", platform)
        assert process_count(workers) == expected


NOISY = """
import multiprocessing, random, sys, time, numpy as np, sipso
np.random.seed(0), random.seed(0)

def from_numpy(x):
    time.sleep(0.02)  # so that both workers get some
    return np.random.random()

def from_python(x):
    time.sleep(0.02)
    return random.random()

if __name__ == "__main__":
    multiprocessing.set_start_method(sys.argv[1])
    for noise in (from_numpy, from_python):
        print(len(set(sipso.minimize(noise, [(0, 1)], maxiter=0, workers=2).population_energies)))
"""


@pytest.mark.parametrize(
    "method", sorted({"spawn", "fork"} & {*multiprocessing.get_all_start_methods()})
)
def test_each_worker_draws_its_own_numbers(method, tmp_path):
    (tmp_path / "noisy.py").write_text(NOISY)
    assert python(tmp_path / "noisy.py", method).stdout.split() == ["50", "50"]


def noise(x, generator):
    return generator.random() + x[0]


def test_a_generator_that_workers_would_copy_is_named():
    with pytest.warns(UserWarning, match="draws will repeat"):
        minimize(noise, [(0, 1)], args=(np.random.default_rng(1),), maxiter=0, workers=2)
