import posixpath
import re

import pytest

from sipso.errors import InputError
from sipso.lessons.export import lesson_pages
from sipso.lessons.reader import read_lesson
from sipso.runs.settings import Settings
from sipso.views.player import export
from sipso.views.player.scripts import STYLES, web_files
from sipso.views.player.spec import SceneSpec


def test_scenes_are_thinned_until_every_kc_fits(monkeypatch):
    monkeypatch.setattr(export, "MAX_STORED", 1_500_000)
    spec = SceneSpec(Settings.read({"iterations": 400}), ("sfipso", "sipso"))
    parts = export.store({"run": spec}, export.Contents(every_kc=True))["parts"]
    assert 500_000 < sum(map(len, parts.values())) <= 1_500_000
    assert parts.keys() >= {f"scene run {kc}" for kc in range(1, 15)}
    monkeypatch.setattr(export, "MAX_STORED", 10_000)
    with pytest.raises(InputError, match="do not fit"):
        export.store({"run": spec}, export.Contents(every_kc=True))


def test_a_teachers_text_stays_text(tmp_path):
    tag = "<script>alert(1)</script>"
    (tmp_path / "index.md").write_text(
        f"# {tag}\nlink: /?iterations=3\n## Predict\n{tag} {{{{styles}}}}\n- [x] {tag}\n- [ ] b\n"
        "## Watch\n[go](javascript:alert(1)) [see](explore?runs=3)\n## Explain\n**c**\n## Try\nd"
    )
    lesson, index = lesson_pages([read_lesson(tmp_path / "index.md")])
    assert tag not in lesson + index and 'href="index-lesson.html"' in index
    assert "<strong>c</strong>" in lesson and "{{styles}}" in lesson
    assert set(re.findall(r'<a href="(.*?)"', lesson)) == {"index.html"}


def test_lessons_never_replace_somebody_elses_page(command, tmp_path):
    (tmp_path / "index.html").write_text("my course")
    assert "would be lost" in command("export", "--lessons", "--out", tmp_path).stderr
    assert [path.read_text() for path in tmp_path.iterdir()] == ["my course"]


def test_every_import_names_something_that_is_exported():
    modules = {name: text for name, text in web_files().items() if name != STYLES}
    pattern = r'(?m)^import \{([^}]*)\} from "(\..+)";'
    imports = [
        (names, posixpath.normpath(f"{module}/../{source}"))
        for module, text in modules.items()
        for names, source in re.findall(pattern, text)
    ]
    assert len(imports) == sum(len(re.findall(r"(?m)^import ", t)) for t in modules.values())
    for names, source in imports:
        for name in re.findall(r"(\w+)(?: as \w+)?", names):
            assert re.search(rf"export (async )?\w+ {name}\b", modules[source]), (name, source)
