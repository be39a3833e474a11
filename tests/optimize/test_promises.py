"""What release 6100825 answered, and how it was called. Never renew the fixture."""

import json

import pytest

from tests.harness import ROOT
from tests.optimize.seeded import SEEDS, answer, interface

pytestmark = pytest.mark.pinned
STORED = json.loads((ROOT / "tests/data/release-6100825/calls.json").read_text("utf-8"))


@pytest.mark.parametrize("name", STORED["runs"])
def test_a_seed_gives_the_same_run(name):
    assert [answer(name, seed) for seed in SEEDS] == STORED["runs"][name]


@pytest.mark.parametrize("name", STORED["signatures"])
def test_every_call_still_binds_as_it_did(name):
    then, now = STORED["signatures"][name], interface()["signatures"][name]
    if name == "show":  # None stands for the same (1, 2), on every function that the release had
        then = then | {"view": ["KEYWORD_ONLY", "None"]}
    assert {word: now.get(word) for word in then} == then
    placed = [word for word, (kind, _) in then.items() if "POSITIONAL" in kind]
    assert list(now)[: len(placed)] == placed
    assert all(now[word][1] is not None for word in now.keys() - then.keys())


@pytest.mark.parametrize("owner", ["Swarm", "result"])
def test_no_attribute_is_gone(owner):
    assert set(STORED[owner]) <= set(interface()[owner])
