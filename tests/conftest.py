import os

import pytest
from click.testing import CliRunner

from sipso.cli import main


def pytest_sessionfinish(session):
    """In CI everything is installed, so a skip means that something went untested."""
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and os.environ.get("CI"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture
def command():
    """Runs `sipso …` in this process. A traceback fails the test."""
    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
