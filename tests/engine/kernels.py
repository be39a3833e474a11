"""`python -m tests.engine.kernels` compiles the engine, so that no two workers both do it."""

import gc

import sipso
from sipso.engine.algorithms import ALGORITHMS
from sipso.runs.settings import Settings
from sipso.views.player.scene import build_scene


def rule_in_python(swarm):
    return swarm.own_bests


if __name__ == "__main__":
    gc.disable()  # Numba keeps nearly all that it makes
    for words in [
        *({"algorithm": name} for name in ALGORITHMS),
        {"axes": "learned"},
        {"rule": "x = p"},
    ]:
        run = Settings.read(words | {"iterations": 2, "rotated": True})
        build_scene((run,))
        run.launch().ask()
    swarm = sipso.Swarm("sphere", algorithm=rule_in_python).step(2)
    swarm.ask()
