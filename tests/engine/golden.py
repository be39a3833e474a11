"""Digests of whole runs and networks. `python -m tests.engine.golden` prints them."""

import gc
import hashlib
import json

import sipso
from sipso.engine.algorithms import ALGORITHMS
from sipso.networks.generators import NETWORK_NAMES, make_network
from sipso.problems.catalog import BENCHMARKS


def _digest(function, **options):
    swarm = sipso.Swarm(function, seed=7, **options).step(300)
    state = swarm.positions.astype("<f8").tobytes() + swarm.fitness.astype("<f8").tobytes()
    return f"{hashlib.sha256(state).hexdigest()[:12]} {swarm.best_value!r}"


def digests():
    found = {name: _digest(name) for name in BENCHMARKS}
    movable = [name for name, entry in BENCHMARKS.items() if entry.movable]
    found |= {f"{name} shifted": _digest(name, shifted=True) for name in movable}
    found |= {name: _digest("f8", algorithm=name) for name in ALGORITHMS}
    found["adaptive"] = _digest("f5", kc="adaptive")
    found["rotated"] = _digest("f5", rotated=True)
    found["neighbours only"] = _digest("f1", include_self=False)
    found["large"] = _digest("f6", particles=120, dimensions=45)
    found["falling inertia"] = _digest("f1", inertia=(0.9, 0.4), iterations=200)
    found["no inertia"] = _digest("f1", inertia=0)
    found["unequal pulls"] = _digest("f1", c1=0.5, c2=2.5)
    found["speed limit"] = _digest("f1", speed_limit=0.02)
    for walls in ("bounce", "redraw"):
        found[walls] = _digest("f1", walls=walls, inertia=0.9, c1=4, c2=4)
    for informed in ("random", "least-linked"):
        found[f"informed {informed}"] = _digest("f1", informed=informed)
    found["learned axes"] = _digest("f1", axes="learned", rotated=True)
    found["learned axes, odd sizes"] = _digest("f5", axes="learned", particles=21, dimensions=7)
    found["auto"] = _digest("f1", kc="auto", attachments=6)
    found["tree"] = make_network("scale-free", None, 7, attachments=1).digest
    return found | {name: make_network(name, None, 7).digest for name in NETWORK_NAMES}


if __name__ == "__main__":
    gc.disable()  # Numba keeps nearly all that it makes
    print(json.dumps(digests(), indent=1))
