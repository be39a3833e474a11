"""A class's download, read as text: who handed in which files."""

import io
import json
import os
import zipfile

import pytest

from sipso.errors import InputError
from sipso.runs import hand_ins, student_files
from sipso.runs.hand_ins import HandIn, Script, read_hand_ins

RULE = "def pull(swarm):\n    return swarm.positions\n"
ADA, BOB = "Ada Lovelace_1001_assignsubmission_file_", "Bob Noyce_1002_assignsubmission_file_"


def zipped(files):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def written(folder, files):
    for name, content in files.items():
        (folder if name.endswith("/") else (folder / name).parent).mkdir(
            parents=True, exist_ok=True
        )
        if name.endswith("/"):
            (folder / name).mkdir()
        else:
            (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
    return folder


def notebook(*cells):
    code = [{"cell_type": "code", "source": cell.splitlines(True)} for cell in cells]
    return json.dumps({"cells": [{"cell_type": "markdown", "source": "# My swarm"}, *code]})


def files_of(found):
    return {one.student: [script.file for script in one.scripts] for one in found}


@pytest.fixture
def read_zip(tmp_path):
    def read(files):
        data = files if isinstance(files, bytes) else zipped(files)
        return read_hand_ins(written(tmp_path, {"class.zip": data}) / "class.zip")

    return read


@pytest.fixture(params=["folder", "zip"])
def read(request, tmp_path, read_zip):
    if request.param == "zip":
        return read_zip
    return lambda files: read_hand_ins(written(tmp_path / "class", files))


@pytest.mark.parametrize("name", ["mine.py", "_mine.py", "mine.txt", "mine"])
def test_a_file_alone(tmp_path, name):
    script = Script(name, RULE, name)
    found = read_hand_ins(written(tmp_path, {name: RULE}) / name)
    assert found == [HandIn(name.partition(".")[0], (script,), (script,))]


def test_a_file_alone_brings_only_what_it_imports(tmp_path):
    files = {"pso.py": "import os, kit as k", "kit.py": "from deep import a\nimport pso"}
    (one,) = read_hand_ins(written(tmp_path, files | {"deep.py": "", "k.py": ""}) / "pso.py")
    assert [script.file for script in one.importable] == ["pso.py", "kit.py", "deep.py"]
    assert one.scripts == one.importable[:1]


@pytest.mark.parametrize("wrapper", ["", "PSO-Task 1-77/", "a/b/"])
@pytest.mark.parametrize(
    "start",
    [
        f"{ADA}/",
        f"{ADA[:-1]}/",
        ADA,
        f"Group 3-{ADA}/",
        "Ada Lovelace_assignsubmission_file_",
    ],
)
def test_moodle(read, wrapper, start):
    files = {f"{start}pso.py": RULE, f"{start}my_utils.py": "", f"{BOB}/a/b.py": "", "list.pdf": ""}
    found = read({wrapper + name: text for name, text in files.items()})
    assert files_of(found) == {
        "Ada Lovelace": ["Ada Lovelace/my_utils.py", "Ada Lovelace/pso.py"],
        "Bob Noyce": ["Bob Noyce/a/b.py"],
    }
    assert all(one.from_platform and one.importable == one.scripts for one in found)


def test_every_name_is_kept_and_unique(read):
    names = ["Li Wei_7", "Li Wei_8", "Participant_9", "Jean-Luc Zoe\u0308_10", ". Sukarno_11"]
    found = read({f"{name}_assignsubmission_file/pso.py": RULE for name in names})
    assert [*files_of(found)] == [
        "Jean-Luc Zoë",
        "Li Wei 7",
        "Li Wei 8",
        "Participant 9",
        "Sukarno",
    ]


@pytest.mark.parametrize(
    ("name", "content", "said"),
    [
        (f"{ADA}/report.pdf", "", "handed in no .py file or notebook, only report.pdf"),
        (f"{ADA}/", "", "handed in no .py file or notebook, and no other file"),
        (ADA.replace("file", "onlinetext") + "/onlinetext.html", "", "only onlinetext.html"),
        (f"{ADA}/work.zip", zipped({"pso.m": ""}), "only pso.m"),
        (f"{ADA}/_pso.py", RULE, "must not start with _"),
        (f"{ADA}/work.rar", "", "work.rar: this kind of archive cannot be opened: unpack it"),
        (f"{ADA}/work.zip", "PK", "work.zip: this is not a zip"),
        (f"{ADA}/pso.py.txt", RULE, "rename the file to pso.py"),
        (f"{ADA}/pso.py", "\0\1\2", "pso.py: this is not a text file"),
        (f"{ADA}/pso.py", "#" * 1_000_001, "at most 1,000,000 bytes"),
        (f"{ADA}/pso.ipynb", "[1]", "pso.ipynb: this notebook is damaged"),
        (f"{ADA}/pso.ipynb", notebook(""), "has no code"),
        (f"{ADA}/pso.ipynb", notebook("#" * 1_000_001), "at most 1,000,000 bytes"),
    ],
    ids=range(13),
)
def test_a_student_without_python_is_told_why(read, tmp_path, name, content, said):
    ada, bob = read({name: content, f"{BOB}/pso.py": RULE})
    (fault,) = ada.faults
    assert fault.startswith("Ada Lovelace") and said in fault and str(tmp_path) not in fault
    assert not ada.scripts and bob.scripts and not bob.faults


def test_canvas(read):
    names = [
        "lovelaceada_12345_67890_pso.py",
        "lovelaceada_12345_67891_utils-2.py",
        "noycebob_LATE_2026_67892_part-1.py",
        "noycebob_LATE_2026_67893_part-2.py",
        "weili_777_text.html",
        "LATE_anon_aB3x9_67894_pso_1_200_b.py",
    ]
    found = read({f"submissions/{name}": RULE for name in names})
    assert files_of(found) == {
        "anon_aB3x9": ["anon_aB3x9/pso_1_200_b.py"],
        "lovelaceada": ["lovelaceada/pso.py", "lovelaceada/utils.py"],
        "noycebob": ["noycebob/part-1.py", "noycebob/part-2.py"],
        "weili": [],
    }
    assert "only text.html" in found[-1].faults[0]


@pytest.mark.parametrize(
    "names",
    [
        ["pso_2026_10_final.py"],
        ["pso_2026_1012_final.py", "gwo_2027_0101_final.py"],
        ["pso_30_1024_a.py", "gwo_50_2048_a.py"],
        ["pso_1000_20000_a.py"],
        ["run_20261012_153000_best.py"],
        ["pso_30_10000_a.py", "gwo_50_2000_a.py"],
    ],
)
def test_dates_and_settings_are_not_taken_for_canvas(read, names):
    assert files_of(read(dict.fromkeys(names, RULE))) == {name[:-3]: [name] for name in names}


def test_a_plain_folder(tmp_path):
    scripts = ["a b/x.py", "a.PY", "a/deep/y.py", "a/x.py", "b.ipynb", "env/w.py", "kit/tools.py"]
    helpers = ["_helper.py", "a/_own.py", "kit/__init__.py", "_old/x.py", ".hidden/x.py"]
    outputs = ["run1/manifest.json", "run1/plot.pdf", "data/a.csv", "figures/a.pdf", "notes.pdf"]
    files = dict.fromkeys([*scripts, *helpers, *outputs, "carl/report.docx"], RULE)
    files |= {"b.ipynb": notebook(RULE), "dora.zip": zipped({"task/pso.py": RULE})}
    found = {one.student: one for one in read_hand_ins(written(tmp_path, files))}
    assert list(found) == ["a b", "a.PY", "a", "b", "carl", "dora", "env", "kit"]
    assert found.pop("dora").scripts == (Script("dora/pso.py", RULE, ""),)
    read = [(script.file, script.origin) for one in found.values() for script in one.scripts]
    assert read == list(zip(scripts, scripts))
    importable = {name: [script.file for script in one.importable] for name, one in found.items()}
    assert importable["a.PY"] == ["_helper.py", "a.PY", "kit/__init__.py", "kit/tools.py"]
    assert importable["a"] == ["a/_own.py", "a/deep/y.py", "a/x.py"]
    assert [name for name, one in found.items() if one.faults or one.from_platform] == ["carl"]


def test_a_zipped_folder_is_read_as_the_folder(read_zip):
    assert files_of(read_zip({"all/a/x.py": "", "all/b.py": ""})) == {
        "a": ["a/x.py"],
        "b": ["b.py"],
    }
    assert files_of(read_zip({"ada/x.py": ""})) == {"ada": ["ada/x.py"]}


def test_a_download_beside_its_unpacked_copy_counts_once(tmp_path):
    files = {f"{ADA}/pso.py": RULE, f"{BOB}/pso.py": RULE}
    alone = read_hand_ins(written(tmp_path, {"all.zip": zipped(files)}))
    both = read_hand_ins(written(tmp_path / "all", files).parent)
    assert files_of(alone) == files_of(both) and [len(one.scripts) for one in both] == [1, 1]


def test_environments_and_clutter_count_for_nothing(read, monkeypatch):
    monkeypatch.setattr(student_files, "MAX_FILES", 1)
    clutter = "venv/a.py .venv/a.py env/pyvenv.cfg env/a.py x/site-packages/a.py __MACOSX/a.py"
    clutter += " ._pso.py .ipynb_checkpoints/a.ipynb node_modules/a.py pyvenv.cfg Scripts/a.py"
    (ada,) = read({f"{ADA}/{name}": RULE for name in ["pso.py", *clutter.split()]})
    assert [script.file for script in ada.importable] == ["Ada Lovelace/pso.py"] and not ada.faults


@pytest.mark.parametrize(
    ("inner", "files"),
    [
        ({"task/a.py": "", "task/src/b.py": ""}, ["a.py", "pso.py", "src/b.py"]),
        ({"src/a.py": "from src import b", "src/b.py": ""}, ["pso.py", "src/a.py", "src/b.py"]),
        ({"pso.py": RULE}, ["pso.py"]),
        ({"pso.py": "other = 1"}, ["pso.py", "work.zip/pso.py"]),
        ({"more.zip": zipped({"a.py": ""})}, ["a.py", "pso.py"]),
        (
            {"../../a.py": "", "/b.py": "", "C:\\c\\d.py": ""},
            ["a.py", "b.py", "c/d.py", "pso.py"],
        ),
    ],
)
def test_a_students_own_zip(read, inner, files):
    (ada,) = read({f"{ADA}/pso.py": RULE, f"{ADA}/work.zip": zipped(inner)})
    assert [script.file for script in ada.scripts] == [f"Ada Lovelace/{file}" for file in files]
    assert not ada.faults


@pytest.mark.parametrize("encoding", ["utf-8", "cp437"])
def test_names_in_a_zip_that_does_not_say_its_encoding(read_zip, encoding):
    name = "José".encode(encoding)
    data = zipped({"Q" * len(name) + "/pso.py": RULE}).replace(b"Q" * len(name), name)
    assert files_of(read_zip(data)) == {"José": ["José/pso.py"]}


@pytest.mark.parametrize(
    ("field", "value", "said"),
    [
        ("flag_bits", 1, "has a password"),
        ("external_attr", 0o120777 << 16, "is a link"),
        ("CRC", 1, "is damaged"),
        ("file_size", 3, "is damaged"),
        ("compress_type", zipfile.ZIP_BZIP2, "packed in a rare way"),
    ],
)
def test_a_bad_member_is_one_students_fault(read_zip, field, value, said):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("ada/pso.py", RULE)
        archive.writestr("bob/pso.py", RULE)
        setattr(archive.getinfo("ada/pso.py"), field, value)
    ada, bob = read_zip(data.getvalue())
    assert said in ada.faults[0] and not ada.scripts and bob.scripts[0].text == RULE


@pytest.mark.parametrize(
    ("limit", "value"),
    [("MAX_FILES", 3), ("MAX_CODE_BYTES", 200), ("MAX_UNPACKED_BYTES", 200), ("MAX_ZIP_DEPTH", 0)],
)
def test_an_excess_is_one_students_fault(read, monkeypatch, limit, value):
    monkeypatch.setattr(student_files, limit, value)
    ada, bob = read({"ada/a.zip": zipped({f"{n}.py": RULE for n in range(9)}), "bob/a.py": RULE})
    assert len(ada.faults) == 1 and f" {value} " in ada.faults[0] and len(ada.scripts) < 9
    assert bob.scripts and not bob.faults


def test_a_class_of_300_fits(read_zip, monkeypatch):
    files = {f"S{n}_{n}_assignsubmission_file/{k}.py": RULE for n in range(300) for k in "abcd"}
    assert [len(one.scripts) for one in read_zip(files)] == [4] * 300
    monkeypatch.setattr(hand_ins, "MAX_HAND_INS", 299)
    with pytest.raises(InputError, match="more than 299 hand-ins"):
        read_zip(files)


def test_nothing_to_read(read, read_zip):
    with pytest.raises(InputError, match=r"class(\.zip)? holds no \.py file"):
        read({"notes.txt": "", "data/a.csv": ""})
    with pytest.raises(InputError, match=r"class\.zip: this is not a zip, or it is cut short"):
        read_zip(zipped({"a.py": RULE})[:-30])


@pytest.mark.parametrize("age", [0, 100])
def test_only_a_settled_download_is_kept_and_no_edit_is_missed(tmp_path, monkeypatch, age):
    path = written(tmp_path, {"a.py": "x = 1"}) / "a.py"
    then = path.stat().st_mtime
    monkeypatch.setattr(hand_ins.time, "time", lambda: then + age)
    first = read_hand_ins(tmp_path)[0]
    assert (read_hand_ins(tmp_path)[0] is first) == bool(age)
    path.write_text("x = 2")
    os.utime(path, (then, then + age / 2))
    assert read_hand_ins(tmp_path)[0].scripts[0].text == "x = 2"


def scripts_in(folder, name, text):
    (one,) = read_hand_ins(written(folder, {name: text}) / name)
    return {script.file: script.text for script in one.importable}


@pytest.mark.parametrize(
    ("cell", "code"),
    [
        ("!pip install a \\\n  b\n%matplotlib inline\nx = 1", "\n\n\nx = 1"),
        ("if x:\n    !echo don't (\ny = !ls\nlen?\npip install a\nz", "if x:\n    pass\n\n\n\nz"),
        ("%time x = f()\ny = %time f()", "x = f()\ny = f()"),
        ("%%time\nx = 1", "\nx = 1"),
        ("%%bash\nls", ""),
        ("  x = 1\n  y = 2", "x = 1\ny = 2"),
        ("my answer is this", ""),
        ("await x", ""),
        ("it's in C:" + "\\a" * 80, ""),
        ("def f(:\n    pass", None),
        ('s = """\n!not a magic\n%d\n"""', None),
        ("x = (7  # it's (\n%y\n!= 1)\nz = 7 \\\n%y", None),
    ],
)
def test_a_cell_keeps_its_lines(tmp_path, cell, code):
    text = scripts_in(tmp_path, "a.ipynb", notebook("a = 1\n", cell))["a.ipynb"]
    assert text == f"# %% cell 1\na = 1\n# %% cell 2\n{cell if code is None else code}\n"


def test_a_notebook_with_pictures_helpers_and_a_late_future(tmp_path):
    cells = ["%%writefile kit.py\nA = 1", "%%writefile -a kit.py\nB = 2", "x = 1"]
    book = json.loads(notebook(*cells, "from __future__ import annotations\ny: Later = 2"))
    book["cells"][1]["outputs"] = [{"data": {"image/png": "A" * 2_000_000}}]
    texts, names = scripts_in(tmp_path, "a.ipynb", json.dumps(book)), {}
    exec(texts["a.ipynb"], names)  # noqa: S102
    assert texts["kit.py"] == "A = 1\nB = 2\n" and (names["x"], names["y"]) == (1, 2)


def test_a_script_changes_only_if_it_has_magics(tmp_path):
    quoted = f'"""\n!pip install a\n"""\n{RULE}'
    assert scripts_in(tmp_path, "a.py", quoted) == {"a.py": quoted}
    assert scripts_in(tmp_path, "a.py", f"!pip install a\n{quoted}") == {"a.py": f"\n{quoted}"}
