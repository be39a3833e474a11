"""Saved links and studies rely on these bits. A failure here is a broken promise."""

import json
import os
import subprocess
import sys
from pathlib import Path

from tests.engine.golden import digests

TESTS = Path(__file__).parents[1]
PINNED = json.loads((TESTS / "data" / "golden.json").read_text())


def test_runs_and_networks_are_pinned():
    assert digests() == PINNED


def test_a_generic_processor_gives_the_same_bits(tmp_path):
    generic = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, "-m", "tests.engine.golden"]
    printed = subprocess.check_output(command, cwd=TESTS.parent, env=os.environ | generic)
    assert json.loads(printed) == PINNED
