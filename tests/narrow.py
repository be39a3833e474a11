"""A processor without wide vectors. `python -m tests.narrow` runs the pinned tests on it."""

import os
import platform
import re
import subprocess
import sys
from pathlib import Path

import numba
import numpy as np
from numpy.lib.introspect import opt_func_info


def narrow_environment():
    # Those that this NumPy chooses among at run time; their names differ by version.
    optional = np.show_config("dicts")["SIMD Extensions"].get("found", [])
    already_off = os.environ.get("NPY_DISABLE_CPU_FEATURES", "").split()
    switches = {
        "NPY_DISABLE_CPU_FEATURES": " ".join([*already_off, *optional]),
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        # In one folder, two processes that compile at once overwrite each other's kernels.
        "NUMBA_CACHE_DIR": str(Path(__file__).with_name("__pycache__") / "generic"),
    }
    if platform.machine() in ("x86_64", "AMD64"):
        switches["OPENBLAS_CORETYPE"] = "Nehalem"
        switches["GLIBC_TUNABLES"] = "glibc.cpu.hwcaps=-AVX512F,-AVX2,-AVX,-FMA,-FMA4"  # for libm
    return os.environ | switches


def wide_vectors():
    """What this process uses beyond the baseline: NumPy's chosen loops, and Numba's registers."""
    chosen = {loop["current"] for loops in opt_func_info().values() for loop in loops.values()}
    double = numba.njit("float64[::1](float64[::1])")(lambda x: x + x)
    registers = re.findall(r"\b[yz]mm", double.inspect_asm(double.signatures[0]))
    return sorted({name for name in chosen if not name.startswith("baseline")} | set(registers))


def run_narrow(*words, **options):
    return subprocess.run([sys.executable, *words], env=narrow_environment(), **options)


if __name__ == "__main__":
    sys.exit(
        run_narrow(
            "-m", "pytest", "-m", "pinned", "-n", "auto", "--maxprocesses=4", *sys.argv[1:]
        ).returncode
    )
