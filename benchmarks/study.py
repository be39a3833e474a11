"""A stored study beside the bare engine: overhead, a second worker, and memory."""

import subprocess
import tempfile
import time
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil

import sipso
from benchmarks.common import best_times, print_machine, print_table
from sipso.studies.execute import on_threads
from sipso.studies.plan import Study, contenders
from sipso.studies.store import run_study
from tests.harness import SIPSO

THRESHOLDS = range(1, 15)


def bare(iterations: int, runs: int, _: int) -> None:
    for seed in range(1, runs + 1):
        for kc in THRESHOLDS:
            sipso.Swarm("f1", kc=kc, seed=seed).step(iterations)


def stored(workers: int, iterations: int, runs: int, _: int) -> None:
    study = Study.plan({"iterations": iterations}, ["f1"], contenders(["sipso"], THRESHOLDS), runs)
    with tempfile.TemporaryDirectory() as folder:
        run_study(study, Path(folder), partial(on_threads, workers=workers))


def peak_memory(runs: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        words = ["study", "--kc=1-14", f"--runs={runs}", "--iterations=100", f"--out={folder}"]
        process = psutil.Popen(
            [*SIPSO, *words], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        peak = 0
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02)
        assert process.returncode == 0
        return peak / 1e6


def main() -> None:
    print_machine()
    rows = []
    for iterations, runs in ((1000, 8), (5000, 3)):
        jobs = {"bare": bare, "one": partial(stored, 1), "two": partial(stored, 2)}
        t = best_times({name: partial(job, iterations, runs) for name, job in jobs.items()}, 15)
        rows.append(
            [f"{iterations:,}", f"{t['one'] / t['bare'] - 1:+.0%}", f"{t['one'] / t['two']:.2f}×"]
        )
    print_table(["iterations", "overhead on the bare engine", "two workers over one"], rows)
    print_table(
        ["runs", "peak memory"], [[f"{14 * n:,}", f"{peak_memory(n):.0f} MB"] for n in (100, 1000)]
    )


if __name__ == "__main__":
    main()
