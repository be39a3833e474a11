"""Runs to show, and a way to read what was shown."""

import base64
import json
import re
import zlib

import numpy as np

from sipso.views.player.points import STEPS

BOX = [(-5, 5), (-5, 5)]


def bowl(x):
    return float(np.sum((x - 1) ** 2))


def closing_in(iterations=30, particles=8, dimensions=2):
    """Positions that draw in on (1, 1, …)."""
    noise = np.random.default_rng(1).uniform(-4, 4, (iterations, particles, dimensions))
    return 1 + noise * 0.8 ** np.arange(iterations).clip(max=140)[:, None, None]


def pyswarms_run(folder, monkeypatch):
    """The optimiser after a run, its function, and its bounds."""
    monkeypatch.chdir(folder)  # it writes a log file wherever it is imported
    monkeypatch.setattr("logging.config.dictConfig", lambda config: None)
    import pyswarms
    from pyswarms.utils.functions.single_obj import rastrigin

    bounds = (np.full(2, -5.12), np.full(2, 5.12))
    options = {"c1": 1.5, "c2": 1.5, "w": 0.7}
    optimizer = pyswarms.single.GlobalBestPSO(20, 2, options, bounds=bounds)
    optimizer.optimize(rastrigin, 60, verbose=False)
    return optimizer, rastrigin, bounds


def scene(shown):
    """What the browser unpacks."""
    stored = json.loads(re.search(r'id="stored"[^>]*>(.*?)</script>', shown._page)[1])
    planes = np.frombuffer(zlib.decompress(base64.b64decode(stored["parts"]["scene run"])), "u1")
    data = planes.reshape(4, -1).T.tobytes()
    start = 4 + int.from_bytes(data[:4], "little")

    def array(entry):
        if "$array" not in entry:
            return entry
        kind, offset, count = entry["$array"]
        return np.frombuffer(data, kind, count, start + offset)

    return json.loads(data[4:start], object_hook=array)


def lane(shown, at=0):
    return scene(shown)["lanes"][at]


def drawn(lane):
    """[frame, particle, axis], in the problem's own units."""
    near = lane["points"]["near"]
    units = near / STEPS
    units[near == np.iinfo(np.int16).min] = lane["points"]["far"]
    units = units.reshape(len(lane["reach"]), -1, 2)
    return lane["centre"].reshape(-1, 1, 2) + units * lane["reach"][:, None, None] * lane["scale"]


def box(lane):
    return np.column_stack([lane["middle"] - lane["scale"], lane["middle"] + lane["scale"]])
