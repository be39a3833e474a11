"""Seeded calls of `minimize`, and what is pinned of each.

The functions only add, multiply and compare, in a fixed order, so every processor rounds them
alike. With a release first on the path, `python tests/optimize/seeded.py` prints its answers.
"""

import hashlib
import inspect
import json
import warnings

import numpy as np
import scipy.optimize
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

import sipso

SEEDS = (1, 2**40 + 7)
ALGORITHMS = "sfpso sfipso gpso gfipso lpso lfipso slpso de random-search"


def bowl(x, centre=1.0, lift=0.0):
    return sum((row - centre) * (row - centre) for row in x) + lift


def valley(x):
    return sum(100 * (b - a * a) * (b - a * a) + (1 - a) * (1 - a) for a, b in zip(x, x[1:]))  # noqa: RUF007


def pits(x):
    return sum(abs(row - np.rint(row)) * 9 + abs(row - 2) for row in x)


PAST_TWO = {"type": "ineq", "fun": lambda x: x[0] - 2}
CALLS = {
    "plain": {},
    "whole run": {"maxiter": None, "vectorized": True},
    "start only": {"maxiter": 0},
    **{name: {"algorithm": name} for name in ALGORITHMS.split()},
    "adaptive": {"kc": "adaptive", "maxiter": 90, "vectorized": True},
    "network": {"network": "ring", "kc": 1, "particles": 11, "include_self": False},
    "motion": {"inertia": (0.9, 0.4), "c1": 1, "c2": 2, "speed_limit": 0.2, "walls": "bounce"},
    "informed": {"informed": "random", "walls": "redraw"},
    "learned": {"axes": "learned", "fun": valley},
    "fixed coordinate": {"bounds": Bounds([-5, 2, 0], [5, 2, 1e6])},
    "minimum on a wall": {"args": (9.0,), "maxiter": 200, "vectorized": True},
    "x0": {"x0": [1.5, 2, 3]},
    "x0 for all": {"x0": np.arange(21).reshape(7, 3) / 8},
    "one pair and x0": {"bounds": [(-5, 5)], "x0": [0] * 5},
    "args": {"args": (2.0, 3.0)},
    "args in a list": {"args": [2.0, 3.0]},
    "a lone argument": {"args": 2.0},
    "a lone array": {"fun": lambda x, centre: bowl(x - centre), "args": np.array([1.0, 2, 3])},
    "a lone array, and a default": {
        "fun": lambda x, centre, lift=0: bowl(x[:2] - centre) + lift,
        "args": np.array([1.0, 2]),
    },
    "a lone None": {"fun": lambda x, data: bowl(x) + (data is None), "args": None},
    "a lone dict": {"fun": lambda x, data: bowl(x, **data), "args": {"centre": 2}},
    "vectorized": {"vectorized": True, "fun": valley},
    "vectorized and square": {"vectorized": True, "bounds": [(-5, 5)] * 6, "particles": 6},
    "workers": {"workers": map},
    "partly NaN": {"fun": lambda x: bowl(x) if x[0] > 0 else np.nan},
    "all NaN": {"fun": lambda x: np.nan},
    "target": {"target": 0.01},
    "target missed": {"target": -1},
    "tol": {"tol": 1e-3, "args": (1.0, 1.0), "maxiter": 500, "vectorized": True},
    "atol": {"atol": 1e-6, "maxiter": 500, "vectorized": True},
    "tol missed": {"tol": 1e-9},
    "tol on whole numbers": {"tol": 0.01, "integrality": True, "maxiter": 500},
    "tol on steps": {"tol": 0.01, "fun": lambda x: np.floor(bowl(x)), "maxiter": 500},
    "callback": {"callback": lambda xk: bowl(xk) < 0.1},
    "callback of two": {"callback": lambda xk, convergence: convergence > 0.012},
    "callback of a result": {
        "callback": lambda intermediate_result: intermediate_result.population[3, 0] > 1
    },
    "integers": {"integrality": True, "fun": valley},
    "some integers": {"integrality": [1, 0, 1], "x0": [0.4, 0.4, -4.9]},
    "inequality": {"constraints": PAST_TWO},
    "linear": {"constraints": LinearConstraint([[1, 0, 0], [0, 1, 0]], [2, -9], [9, 0])},
    "nonlinear": {"constraints": NonlinearConstraint(bowl, 4, 9), "vectorized": True},
    "equality": {"constraints": {"type": "eq", "fun": lambda x: x[0] + x[1] - 1}, "maxiter": 200},
    "infeasible": {"constraints": Bounds(7, 9)},
    "constraint with args": {
        "constraints": {"type": "ineq", "fun": lambda x, a, b: [x[0] - a, b - x[1]], "args": (2, 0)}
    },
    "integer equality": {
        "constraints": {"type": "eq", "fun": lambda x: x[0] + 2 * x[1] - 7},
        "integrality": True,
    },
    "budget": {"maxfev": 777, "maxiter": None},
    **{
        f"restarts, {name}": {"fun": pits, "maxfev": 12_000, "maxiter": None, "particles": 12}
        | {"vectorized": True, **more}
        for name, more in {
            "plain": {},
            "learned": {"axes": "learned"},
            "de": {"algorithm": "de"},
            "schedule": {"inertia": (0.9, 0.4)},
            "integers": {"integrality": [1, 0, 0]},
            "constrained": {"constraints": PAST_TWO},
            "tol": {"tol": 1e-9, "atol": 1e-9},
        }.items()
    },
    "built-in": {"fun": "f5", "bounds": None, "dimensions": 5, "shifted": True},
    "built-in, noisy": {"fun": "f4", "bounds": None, "dimensions": 5, "target": -1},
    "built-in, restarts": {"fun": "f7", "bounds": None, "maxfev": 20_000, "maxiter": None},
    "as a method": {"method": True, "constraints": PAST_TWO},
}


def digest(numbers):
    return hashlib.sha256(np.asarray(numbers, "<f8").tobytes()).hexdigest()[:16]


def answer(name, seed):
    call = {"fun": bowl, "bounds": [(-5, 5)] * 3, "maxiter": 25, "seed": seed} | CALLS[name]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if call.pop("method", False):
            own = {word: call.pop(word) for word in ("fun", "bounds", "constraints")}
            result = scipy.optimize.minimize(
                x0=[9, 0, 0], method=sipso.minimize, options=call, **own
            )
        else:
            result = sipso.minimize(**call)
    return {
        "fun": repr(float(result.fun)),
        "x": digest(result.x),
        "best_by_iteration": digest(np.nan_to_num(result.best_by_iteration)),
        "counts": [result.nit, result.nfev, result.status],
        "maxcv": result.get("maxcv"),
    }


def parameters(function):
    """Name → [kind, default], in order."""
    found = inspect.signature(function).parameters.values()
    return {p.name: [p.kind.name, None if p.default is p.empty else repr(p.default)] for p in found}


def interface():
    swarm = sipso.Swarm
    functions = (sipso.minimize, sipso.show, swarm, swarm.step, swarm.ask, swarm.tell)
    return {
        "signatures": {function.__name__: parameters(function) for function in functions},
        "Swarm": [name for name in dir(swarm) if not name.startswith("_")],
        "result": sorted(sipso.minimize(bowl, [(0, 5)], constraints=PAST_TWO, maxiter=1)),
    }


if __name__ == "__main__":
    runs = {name: [answer(name, seed) for seed in SEEDS] for name in CALLS}
    print(json.dumps({"runs": runs, **interface()}, indent=1))
