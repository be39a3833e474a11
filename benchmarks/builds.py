"""The engine of any source tree, compiled for a chosen processor, in a process of its own."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

AVX2 = {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""}

# It uses only what the first release has. Its cache starts empty, because Numba shows the machine
# code only of what it has just compiled.
_WORKER = r"""
import gc, json, re, sys, time
import numba, sipso

def swarm(function, seed, steps, **options):
    sipso.Swarm(function, seed=seed, **options).step(steps)

def minimize(seed, steps, dimensions, **options):
    bounds = [(-100, 100)] * dimensions
    options |= {"maxiter": steps, "vectorized": True, "seed": seed}
    sipso.minimize(lambda x: (x * x).sum(0), bounds, **options)

swarm("f1", 0, 1)
kernels = [k for k in gc.get_objects() if type(k) is numba.core.registry.CPUDispatcher]
code = "".join(text for k in kernels for text in k.inspect_asm().values())
print(json.dumps(sorted(set(re.findall(r"\b[xyz]mm", code)))), flush=True)
for line in sys.stdin:
    job, options = json.loads(line)
    start = time.process_time()
    globals()[job](**options)
    print(time.process_time() - start, flush=True)
"""


class Build:
    def __init__(self, process: "subprocess.Popen[str]") -> None:
        self._process = process
        registers = self._answer()
        self.vectors = (
            "AVX-512" if "zmm" in registers else "AVX2" if "ymm" in registers else "128-bit"
        )

    def _answer(self) -> Any:
        assert self._process.stdout
        return json.loads(self._process.stdout.readline())

    def seconds(self, job: str, seed: int, **options: Any) -> float:
        """The processor time of the job "swarm" or "minimize"."""
        print(json.dumps([job, options | {"seed": seed}]), file=self._process.stdin, flush=True)
        return float(self._answer())


@contextmanager
def built(tree: Path, target: dict[str, str]) -> Iterator[Build]:
    """An empty `target` is this processor."""
    with (
        TemporaryDirectory() as cache,
        subprocess.Popen(
            [sys.executable, "-c", _WORKER], cwd=tree, text=True,
            env=os.environ | target | {"NUMBA_CACHE_DIR": cache, "OPENBLAS_NUM_THREADS": "1"},
            stdin=subprocess.PIPE, stdout=subprocess.PIPE,
        ) as process,
    ):  # fmt: skip
        yield Build(process)
