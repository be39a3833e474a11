import logging
import random
import sys
from types import SimpleNamespace

import pytest

from sipso.classroom import background, games, names, service, student, teacher
from sipso.lessons.reader import FOLDER_VARIABLE
from tests.classroom.driver import LESSONS, Clock, Lab


def _written(folder, lessons):
    folder.mkdir(exist_ok=True)
    for slug, text in lessons.items():
        (folder / f"{slug}.md").write_text(text, "utf-8")
    return folder


@pytest.fixture(scope="session")
def tiny_lessons(tmp_path_factory):
    return _written(tmp_path_factory.mktemp("lessons"), LESSONS)


@pytest.fixture
def own_lessons(monkeypatch, tmp_path):
    """Writes lessons, by slug, in place of the tiny ones. It returns their folder."""
    monkeypatch.setenv(FOLDER_VARIABLE, str(tmp_path / "lessons"))
    return lambda **lessons: _written(tmp_path / "lessons", lessons)


@pytest.fixture
def empty(monkeypatch, tmp_path, tiny_lessons, caplog):
    """A service with no class yet. A traceback in its log fails the test."""
    clock = Clock()
    for name, module in list(sys.modules.items()):
        if name.startswith("sipso.classroom.") and hasattr(module, "time"):
            monkeypatch.setattr(module, "time", clock)
    dice = random.Random(0)  # for seats' seeds and the ranking's, so that no test passes by luck
    secrets = SimpleNamespace(choice=dice.choice, randbelow=dice.randrange)
    for module in (background, games, names, student):
        monkeypatch.setattr(module, "secrets", secrets)
    monkeypatch.setenv(FOLDER_VARIABLE, str(tiny_lessons))
    monkeypatch.delenv(service.PASSWORD_VARIABLE, raising=False)
    for name, value in {"_TICK": 0, "_REST": 0, "_EAGERNESS": 1}.items():
        monkeypatch.setattr(background, name, value)
    monkeypatch.setattr(service, "_GAP", 0)
    monkeypatch.setattr(teacher, "SIMULATED", 3)
    lab = Lab(tmp_path / "data", clock)
    lab.service.background._dice.seed(0)
    yield lab
    lab.stop()
    lab.loop.close()
    logged = [one for one in caplog.get_records("call") if one.levelno >= logging.ERROR]
    assert not [one.exc_info for one in logged if one.exc_info]


@pytest.fixture
def lab(empty):
    """A service with a class."""
    empty.start_class()
    return empty
