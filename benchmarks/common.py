"""What the benchmarks share: fair timing, and tables that paste into the docs."""

import io
import os
import platform
import subprocess
import time
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

ROOT, RELEASE = Path(__file__).parents[1], "d61be22"


def best_times(jobs: Mapping[str, Callable[[int], object]], repeats: int) -> dict[str, float]:
    """Seconds for each job: the least of several turns, interleaved so that all share any noise."""
    best = dict.fromkeys(jobs, float("inf"))
    for turn in range(repeats + 1):
        for name, job in jobs.items():
            start = time.perf_counter()
            job(turn)
            if turn:  # the first turn compiles and warms caches
                best[name] = min(best[name], time.perf_counter() - start)
    return best


def megabytes(pid: int) -> float:
    """The memory of a process and of those that it started."""
    import psutil

    server = psutil.Process(pid)
    return sum(one.memory_info().rss for one in (server, *server.children())) / 1e6


def use_one_core() -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, {min(os.sched_getaffinity(0))})


def print_machine() -> None:
    info = Path("/proc/cpuinfo")
    lines = info.read_text().splitlines() if info.exists() else []
    names = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    flags = {flag for line in lines if line.startswith("flags") for flag in line.split()}
    vectors = "AVX-512" if "avx512f" in flags else "AVX2" if "avx2" in flags else platform.machine()
    name = names[0] if names else platform.processor()
    print(f"{name} with {vectors}, Python {platform.python_version()}")


def last_release() -> Path:
    """Its files, kept between runs so that its engine is compiled once."""
    folder = ROOT / ".venv" / f"release-{RELEASE}"
    if not (folder / "app.py").exists():
        archive = subprocess.run(
            ["git", "archive", "--format=zip", RELEASE], cwd=ROOT, capture_output=True, check=True
        )
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    return folder


def print_table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    print()
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
