"""Marking 80 hand-ins, beside the same runs in a bare NumPy loop on the same cores."""

import inspect
import subprocess
import sys
import tempfile
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from itertools import product
from pathlib import Path

from benchmarks.common import ROOT, print_machine, print_table
from benchmarks.rules import FUNCTIONS, D, N, bare_loop, textbook
from sipso.slices import cores

STUDENTS, SEEDS, HUNG, LIMIT = 80, 20, 10, 5
RULE = f"from typing import Any\nimport numpy as np\nN, D = {N}, {D}\n{inspect.getsource(textbook)}"
DEMO = "import sipso\nprint(sipso.Swarm('sphere', algorithm=textbook).step(100).best_value)\n"
HANGS = ("while True: pass", "import time; time.sleep(1e6)")


def _one_student(_: int) -> None:
    for function, seed in product(FUNCTIONS, range(SEEDS)):
        bare_loop(textbook, function, seed)


def bare() -> float:
    start = time.perf_counter()
    with ProcessPoolExecutor(cores()) as pool:
        list(pool.map(_one_student, range(STUDENTS)))
    return time.perf_counter() - start


def marked(students: int, hung: int) -> float:
    """The whole command, from its start to the last feedback page."""
    texts = [f"# {number}\n{RULE}{DEMO}" for number in range(students)]
    texts += [f"def pso(swarm):  # {number}\n    {HANGS[number % 2]}\n" for number in range(hung)]
    with tempfile.TemporaryDirectory() as folder:
        with zipfile.ZipFile(download := Path(folder, "class.zip"), "w") as archive:
            for number, text in enumerate(texts, 1001):
                archive.writestr(f"Simulated {number}_{number}_assignsubmission_file_/pso.py", text)
        words = f"--functions {','.join(FUNCTIONS)} --shifted --runs {SEEDS} --rule-seconds {LIMIT}"
        paths = "--rules", download, "--out", Path(folder, "marks")
        start = time.perf_counter()
        ended = subprocess.run(
            [sys.executable, "-m", "sipso", "study", *words.split(), *paths],
            cwd=ROOT, capture_output=True, check=False,
        )  # fmt: skip
        seconds = time.perf_counter() - start
        pages = len(list(Path(folder, "marks", "feedback").iterdir()))
        assert (ended.returncode, pages) == (bool(hung), len(texts)), ended.stderr
    return seconds


def main() -> None:
    print_machine()
    marked(1, 0)  # which compiles what it needs
    peer, ours, with_hung = bare(), marked(STUDENTS, 0), marked(STUDENTS, HUNG)
    limits = HUNG * LIMIT / cores()
    header = "cores", "bare loop", "marking ÷ that", "the hung ones add", "their limits, a core"
    row = (
        cores(),
        f"{peer:.0f} s",
        f"{ours / peer:.2f}",
        f"{with_hung - ours:.0f} s",
        f"{limits:g} s",
    )
    print_table(header, [row])


if __name__ == "__main__":
    main()
