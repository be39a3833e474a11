"""Saved links and studies rely on these bits. A failure here is a broken promise."""

import json
from pathlib import Path
from subprocess import PIPE

import pytest

from tests.engine.generic import generic_digests
from tests.engine.golden import digests
from tests.narrow import run_narrow

TESTS = Path(__file__).parents[1]
PINNED = json.loads((TESTS / "data" / "golden.json").read_text())


@pytest.mark.pinned
def test_runs_and_networks_are_pinned():
    assert digests() == PINNED


def test_a_generic_processor_gives_the_same_bits():
    assert json.loads(generic_digests()) == PINNED


def test_the_generic_processor_has_no_wide_vectors():
    code = "from tests.narrow import wide_vectors; print(wide_vectors())"
    assert run_narrow("-c", code, cwd=TESTS.parent, stdout=PIPE).stdout.strip() == b"[]"
