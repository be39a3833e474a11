import asyncio
import gc
import os
import signal
from functools import cache

import pytest
from click.testing import CliRunner
from streamlit.components.v2 import manifest_scanner

from sipso.cli import main

# A job in the background ignores Ctrl-C, and the tests of interrupting would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)

# Each AppTest would read every installed package again, which takes longer than most pages do.
manifest_scanner.scan_component_manifests = cache(manifest_scanner.scan_component_manifests)
gc.set_threshold(50_000)  # or a tenth of the time goes to looking for garbage

# These compare with stored results. A test elsewhere joins them with `pytest.mark.pinned`.
PINNED_FILES = ("test_promises.py", "test_paper.py", "test_lessons.py", "test_challenges.py")
# These start a browser, a server, a notebook or other processes, compile afresh, or try many cases.
SLOW = (
    "tests/browser/", "tests/test_links.py", "tests/test_routes.py", "test_examples.py",
    "test_processes.py", "test_cluster.py", "test_store.py", "test_paper.py", "test_marking.py",
    "generic_processor", "swapped_codes", "background_compile", "keeps_its_promises",
    "test_paper_checks.py", "test_any_text_gives", "sipso paper", "known_optima_are_found",
    "short_numbered_edge_lists", "a_changed_function", "a_damaged_file_gives", "needs_no_streamlit",
    "programs_give_what", "hubs_fail_on_the_masts", "test_a_link_opens",
    "textbook_is_beaten", "other_draws_do_not", "gentle_pulls", "cannot_spell_out",
    "a_class_outlives_its_server", "a_crowds_scenes",
    "test_the_polish_finds_it", "a_good_run_is_not", "nearly_any_hub", "the_report_explains",
)  # fmt: skip


def pytest_itemcollected(item):
    if any(part in item.nodeid for part in SLOW):
        item.add_marker("slow")
    if item.path.name in PINNED_FILES:
        item.add_marker("pinned")


def pytest_collection_finish():
    gc.freeze()


def pytest_sessionfinish(session):
    """In CI everything is installed, so a skip means that something went untested."""
    skipped = session.config.pluginmanager.get_plugin("terminalreporter").stats.get("skipped")
    if skipped and os.environ.get("CI"):
        session.exitstatus = pytest.ExitCode.TESTS_FAILED


@pytest.fixture(autouse=True)
def _no_running_loop(request):
    """Playwright leaves its event loop marked as running, and then no other could run."""
    loop = asyncio._get_running_loop()
    if request.path.parent.name != "browser":
        asyncio._set_running_loop(None)
    yield
    if loop:
        asyncio._set_running_loop(loop)


@pytest.fixture
def command():
    """Runs `sipso …` in this process. A traceback fails the test."""
    return lambda *words: CliRunner().invoke(main, list(map(str, words)), catch_exceptions=False)
