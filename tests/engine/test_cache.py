"""The compile cache never runs the wrong code, and mends itself."""

import errno
import os
import re
import shutil
import subprocess
import sys
from functools import cache
from importlib import import_module, reload
from inspect import ismodule
from pathlib import Path
from pkgutil import resolve_name

import pytest

import sipso
from sipso.numerics import jit
from sipso.numerics.cache import COMPILED, source_digest
from sipso.numerics.jit import is_ready
from tests.harness import ROOT
from tests.test_architecture import imports

PACKAGE = ROOT / "sipso"
DAMAGE = {
    "emptied": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "zeroed": lambda data: bytes(len(data)),
    "a hole": lambda data: data[:-300] + bytes(200) + data[-100:],
}


def printed(code, folder=ROOT, **variables):
    command = [sys.executable, "-c", code]
    return subprocess.check_output(command, cwd=folder, env=os.environ | variables, text=True)


@pytest.fixture
def fresh_kernel(tmp_path, monkeypatch):
    """Each call gives a small kernel as a new process would find it: not yet in memory."""
    source = "from sipso.numerics.jit import kernel\n@kernel\ndef double(x):\n    return x + x\n"
    (tmp_path / "small.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    yield lambda: reload(import_module("small")).double
    del sys.modules["small"]


@pytest.fixture
def copied(tmp_path):
    return shutil.copytree(PACKAGE, tmp_path / "sipso", ignore=shutil.ignore_patterns("__py*"))


def test_swapped_codes_still_run_the_right_function(copied):
    """Like the engine's kernels, this small one holds a code that another file declares."""
    (copied / "problems" / "small.py").write_text(
        "from sipso.numerics.jit import kernel\n"
        "from sipso.problems.catalog import BENCHMARKS\n"
        "CODE = BENCHMARKS['sphere'].code\n"
        "@kernel\ndef is_sphere(code):\n    return code == CODE\n"
    )
    code = "from sipso.problems.small import *; print(CODE, is_sphere(CODE))"
    assert printed(code, copied.parent).split() == ["1", "True"]
    assert list(copied.rglob("small.is_sphere*.nbc"))
    catalog = copied / "problems" / "functions.py"
    swapped = re.sub(
        rb"code=([01]),", lambda m: b"code=%d," % (1 - int(m[1])), catalog.read_bytes()
    )
    assert swapped != catalog.read_bytes()
    catalog.write_bytes(swapped)
    assert printed(code, copied.parent).split() == ["0", "True"]


def test_rewording_compiles_nothing_again_but_a_number_does(copied):
    def edited(name, old, new):
        text = (copied / name).read_text("utf-8")
        assert old in text
        (copied / name).write_text(text.replace(old, new), "utf-8")
        return source_digest(copied)

    before = source_digest(copied)
    assert edited("problems/functions.py", "One round bowl", 'A "\n    "round bowl') == before
    assert edited("engine/rules.py", "the speed limit and", "a limit, and") == before
    assert edited("engine/tuning.py", "1.49609", "1.5") != before


def test_the_digest_covers_all_compiled_code_and_the_constants_it_imports(copied):
    compiling = r"(?m)^\s*(@(kernel|inline|routine)\b|(from|import) numba)"
    sources = {path: path.read_text("utf-8") for path in copied.rglob("*.py")}
    modules = [path for path, text in sources.items() if re.search(compiling, text)]
    assert copied / "engine" / "rules.py" in modules
    modules.remove(copied / "loading" / "worker.py")  # it imports Numba only for users' own code

    @cache
    def covered(path):
        before = source_digest(copied)
        path.write_text(sources[path] + "pass", "utf-8")
        return source_digest(copied) != before

    assert not covered(copied / "problems" / "formula" / "parser.py")
    # A constant may come through other modules, so their imports are followed too.
    for path in modules:
        assert covered(path), f"the digest leaves out {path.name}"
        for name in (name for name in imports(path) if name[0] == "sipso"):
            found = resolve_name(".".join(name))
            source = copied.parent.joinpath(*(name if ismodule(found) else name[:-1]))
            source = source.with_suffix(".py")
            if (name[1] in COMPILED or not callable(found)) and source not in modules:
                modules.append(source)


@pytest.mark.parametrize("damage", DAMAGE)
@pytest.mark.parametrize("files", ["*.nbi", "*.nbc"])
def test_a_damaged_file_is_compiled_again(fresh_kernel, files, damage):
    first = fresh_kernel()
    assert not is_ready(first) and first(2.0) == 4 and is_ready(fresh_kernel())
    (path,) = Path(first.stats.cache_path).glob(files)
    path.write_bytes(DAMAGE[damage](path.read_bytes()))
    second, third = fresh_kernel(), fresh_kernel()
    assert not is_ready(second) and second(2.0) == 4 and second.stats.cache_misses
    assert third(2.0) == 4 and third.stats.cache_hits


def saved_by(version, fresh_kernel, monkeypatch):
    monkeypatch.setattr(jit, "_DIGEST", version)
    compiled = fresh_kernel()
    assert compiled(2.0) == 4
    return set(Path(compiled.stats.cache_path).glob(f"*{version}*"))


def test_compiling_removes_what_older_versions_saved(fresh_kernel, monkeypatch):
    old, newer = (saved_by(digit * 10, fresh_kernel, monkeypatch) for digit in "02")
    still_running = fresh_kernel()
    folder = Path(still_running.stats.cache_path)
    others = {folder / "theirs.double-2.py311.nbi", Path(f"{min(old)}.tmp.0123")}
    for path in old | others:
        path.touch()
        os.utime(path, (1e9, 1e9))
    own = saved_by("1" * 10, fresh_kernel, monkeypatch)
    assert len(old) == 2 and set(folder.glob("*.nb*")) == own | newer | others
    for path in own | newer:
        os.utime(path, (1e9, 1e9))
    assert fresh_kernel()(2) == 4 and all(map(Path.exists, own))
    assert not is_ready(still_running) and still_running(2.0) == 4


@pytest.mark.parametrize("refused", ["pathlib.Path.unlink", "os.replace"])
def test_a_folder_that_cannot_be_changed_does_no_harm(fresh_kernel, monkeypatch, refused):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    old = saved_by("0" * 10, fresh_kernel, monkeypatch)
    for path in old:
        os.utime(path, (1e9, 1e9))
    with monkeypatch.context() as patch:
        patch.setattr(refused, refuse)
        saved_by("1" * 10, fresh_kernel, monkeypatch)
    assert old and all(map(Path.exists, old))


def test_an_index_that_points_at_other_code_is_not_believed(fresh_kernel):
    first = fresh_kernel()
    first(1), first(1.0)
    for_integers, for_floats = sorted(Path(first.stats.cache_path).glob("*.nbc"))
    shutil.copy(for_integers, for_floats)
    assert fresh_kernel()(0.25) == 0.5


def test_another_processors_cache_does_not_count_as_compiled():
    sipso.Swarm("f2").step()
    code = "from sipso.engine.algorithms import ALGORITHMS; print(ALGORITHMS['sipso'].is_compiled)"
    assert printed(code).strip() == "True"
    assert printed(code, NUMBA_CPU_FEATURES="-avx").strip() == "False"
