"""The manual's examples run, and its tables match the code."""

import re
import shlex

import pytest

from sipso.lessons.reader import lesson_files, read_lesson
from sipso.problems.catalog import BENCHMARKS
from sipso.runs.options import OPTIONS
from sipso.runs.settings import Settings
from sipso.studies.execute import make_run
from tests.harness import ROOT

PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
MANUAL = "\n".join(PAGES[path] for path in sorted(PAGES))


def blocks(language):
    found = re.findall(rf"(?ms)^```{language}\n(.*?)^```", MANUAL)
    assert found
    return found


@pytest.mark.parametrize("code", blocks("python"), ids=lambda code: code.split("\n")[-2][:30])
def test_python_examples(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    if "iohinspector" in code:
        pytest.importorskip("iohinspector", reason="IOHinspector is not installed")
    names = {"__name__": "__main__"}
    exec(code, names)  # noqa: S102 - our own manual
    if "runs" in names:
        assert names["runs"]["steps_to_goal"].notna().any()
    else:
        assert names["result"].success if "result" in names else names["swarm"].iteration > 0


@pytest.mark.parametrize("line", "".join(blocks("sh")).splitlines())
def test_commands(line, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert command(*shlex.split(line)[1:]).exit_code == 0


@pytest.mark.parametrize("text", "".join(blocks("formulas")).splitlines())
def test_formulas(text):
    assert make_run(Settings.read({"formula": text, "iterations": 50})).best_value < 1


def test_the_sample_lesson_and_the_plans_links(tmp_path):
    (tmp_path / "a.md").write_text(blocks("lesson")[0], "utf-8")
    assert read_lesson(tmp_path / "a.md").controls["network"] == ("star", "ring")
    plans = re.findall(r"(?ms)^## A class on .*?(?=^## )", MANUAL)
    linked = re.findall(r"lesson=([\w-]+)", "".join(plans))
    assert len(plans) == 2 and linked == list(lesson_files())
    for plan in plans:
        starts, ends = zip(*re.findall(r"(?m)^\| (\d+)–(\d+) ", plan))
        assert (*starts, "50") == ("0", *ends)


@pytest.mark.parametrize("line", "".join(blocks("challenges")).splitlines())
def test_the_sample_challenges_can_join_the_sample_lesson(line, tmp_path):
    (tmp_path / "a.md").write_text(
        blocks("lesson")[0].replace("sfpso", "sipso").replace("speed: 2", line), "utf-8"
    )
    assert read_lesson(tmp_path / "a.md").challenge


def test_the_sample_rules_can_join_the_sample_lesson(tmp_path):
    text = re.sub(r"(?s)link:.*speed: 2", blocks("lesson-rules")[0], blocks("lesson")[0])
    (tmp_path / "a.md").write_text(text, "utf-8")
    assert list(read_lesson(tmp_path / "a.md").rules) == ["Whole", "Falling inertia"]


def test_tables_of_settings_and_functions():
    for name, option in OPTIONS.items():
        row = re.search(rf"(?m)^\| `{name}` \|.*", PAGES[ROOT / "docs/inputs.md"])[0]
        assert all(f"{limit:,}" in row for limit in option.limits or option.span or ())
        assert all(f"`{choice}`" in row for choice in option.choices)
    for entry in BENCHMARKS.values():
        size = f"{entry.dimensions}{'' if entry.scalable else ' only'}"
        assert f"`{entry.name}` | {size} | {entry.box_text} | {entry.goal:g} |" in MANUAL


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
            target = (path.parent / name).resolve() if name else path
            assert target.exists(), (path.name, name)
            headings = re.findall(r"(?m)^#+ (.*)", PAGES.get(target, ""))
            anchors = [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
            assert not anchor or anchor in anchors, (path.name, anchor)


def test_the_sample_problem_is_solved(command, tmp_path, monkeypatch):
    monkeypatch.setenv("SIPSO_PROBLEMS", "")
    (tmp_path / "mine.py").write_text(blocks("problems")[0], "utf-8")
    said = command("run", "--problems", tmp_path / "mine.py", "--iterations", 200).stdout
    assert "on cost, 4-D" in said and "0.01, reached" in said
