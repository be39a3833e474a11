"""What an editor and help() show of the public names."""

import doctest
import inspect
import re

import pytest

import sipso
from sipso.engine.tuning import TUNING


@pytest.mark.parametrize("name", sipso.__all__)
def test_the_docstring_has_every_parameter_and_an_example_that_runs(name):
    public = getattr(sipso, name)
    parameters = inspect.signature(public).parameters.values()
    named = {p.name for p in parameters if p.kind not in (p.VAR_KEYWORD, p.VAR_POSITIONAL)}
    section = re.split(r"\n\w+\n-+\n", inspect.getdoc(public))[1]
    assert set(", ".join(re.findall(r"(?m)^\w[\w, ]*\w", section)).split(", ")) == named
    example = doctest.DocTestParser().get_doctest(public.__doc__, {}, name, None, None)
    failed, tried = doctest.DocTestRunner().run(example)
    assert tried > 1 and not failed


def test_every_setting_of_flight_is_a_keyword_with_its_default():
    swarm, minimize = (inspect.signature(one).parameters for one in (sipso.Swarm, sipso.minimize))
    for name, option in TUNING.items():
        assert swarm[name].default == option.default
        assert minimize[name].default in (option.default, None)
