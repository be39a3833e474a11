"""The start script and the requirements, on computers other than this one."""

import base64
import hashlib
import os
import shutil
import subprocess
import sys
import tomllib
import zipfile
from importlib.metadata import version

import pytest
from packaging.requirements import Requirement

import sipso
from scripts import environment
from tests.harness import ROOT, SIPSO

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
LINES = (ROOT / "requirements.txt").read_text("utf-8").splitlines()
COMPUTERS = {
    "win-amd64": ("win32", "AMD64"),
    "macosx-10.13-universal2": ("darwin", "x86_64"),
    "macosx-11.0-arm64": ("darwin", "arm64"),
    "linux-aarch64": ("linux", "aarch64"),
    "linux-x86_64": ("linux", "x86_64"),
}
posix = pytest.mark.skipif(os.name == "nt", reason="Windows copies its Python")


def chosen(lines, markers):
    listed = [Requirement(line) for line in lines if not line.startswith("#")]
    found = [each for each in listed if not each.marker or each.marker.evaluate(markers)]
    assert sorted(each.name for each in found) == sorted({each.name for each in listed})
    return {each.name: each.specifier for each in found}


@pytest.mark.parametrize("minor", range(11, 16))
@pytest.mark.parametrize("build", COMPUTERS)
def test_each_computer_gets_one_pin_that_the_package_accepts(build, minor):
    system, machine = COMPUTERS[build]
    markers = {"sys_platform": system, "platform_machine": machine, "python_version": f"3.{minor}"}
    pins = {name: str(pin).removeprefix("==") for name, pin in chosen(LINES, markers).items()}
    assert all(
        pins[name] in span for name, span in chosen(PROJECT["dependencies"], markers).items()
    )
    intel_mac = (system, machine) == ("darwin", "x86_64")
    assert (pins["numba"] == "0.62.1") == intel_mac
    assert bool(environment.obstacle((3, minor), build, machine, 64)) == (intel_mac and minor > 13)


def test_the_package_replaces_none_of_colabs():
    markers = {"sys_platform": "linux", "platform_machine": "x86_64"}
    spans = chosen(PROJECT["dependencies"], markers)
    pins = chosen((ROOT / "requirements-colab.txt").read_text("utf-8").splitlines(), markers)
    assert spans.keys() - pins.keys() == {"segno", "sse-starlette", "streamlit"}  # not in Colab
    assert all(str(pins[name]).removeprefix("==") in spans[name] for name in spans.keys() & pins)


@pytest.mark.parametrize(
    ("python", "advice"),
    [
        (((3, 9), "macosx-10.9-universal2", "arm64", 64), "3.11 or later; this is 3.9."),
        (((3, 14), "macosx-10.15-universal2", "x86_64", 64), "start again with python3.13"),
        (((3, 13), "win-arm64", "ARM64", 64), "Install the x64 Python"),
        (((3, 13), "win32", "AMD64", 32), "needs a 64-bit Python"),
    ],
)
def test_a_python_without_wheels_is_told_what_to_do(python, advice):
    assert advice in environment.obstacle(*python)


@pytest.fixture
def checkout(tmp_path, monkeypatch):
    for name in ("requirements.txt", "pyproject.toml"):
        shutil.copy(ROOT / name, tmp_path)
    monkeypatch.setattr(environment, "ROOT", tmp_path)
    monkeypatch.setattr(environment, "VENV", tmp_path / ".venv")
    monkeypatch.setattr(environment, "PYTHON", tmp_path / environment.PYTHON.relative_to(ROOT))
    monkeypatch.setattr("venv.EnvBuilder._setup_pip", lambda *_: None)
    monkeypatch.setattr(environment, "run", lambda *_, **__: 0)
    return tmp_path


def test_a_refused_python_leaves_nothing_behind(checkout, monkeypatch):
    monkeypatch.setattr("sysconfig.get_platform", lambda: "win-arm64")
    with pytest.raises(SystemExit, match="x64 Python"):
        environment.prepare("requirements.txt")
    assert not (checkout / ".venv").exists()


@pytest.mark.parametrize("was_there", [False, True])
def test_a_failed_installation_removes_only_what_it_made(checkout, monkeypatch, was_there):
    if was_there:
        environment.create()
    monkeypatch.setattr(environment, "run", lambda *_, **__: 1)
    with pytest.raises(SystemExit, match=r"docs/install\.md"):
        environment.prepare("requirements.txt")
    assert (checkout / ".venv").exists() == was_there


@posix
def test_the_environment_links_to_its_python_and_outlives_it(checkout):
    environment.prepare("requirements.txt")
    assert environment.PYTHON.is_symlink()
    environment.PYTHON.unlink()
    environment.PYTHON.symlink_to(checkout / "a removed python")
    environment.prepare("requirements.txt")
    assert environment.PYTHON.exists()


@pytest.mark.parametrize("folder", ["Lib", "lib/python3.11"])
def test_a_path_that_python_dies_of_is_removed_before_python_runs(checkout, monkeypatch, folder):
    packages = checkout / ".venv" / folder / "site-packages"
    packages.mkdir(parents=True)
    for name in ("_editable_impl_sipso.pth", "another.pth"):
        (packages / name).write_text("C:/Users/Álvaro", "utf-8")
    seen = set()
    monkeypatch.setattr(environment, "run", lambda *_, **__: seen.update(packages.glob("*.pth")))
    environment.prepare("requirements.txt")
    assert seen == {packages / "another.pth"}


def test_an_editable_install_with_accents_is_found_in_any_code_page(tmp_path):
    pytest.importorskip("editables", reason="Hatchling builds editable wheels with it")
    root, packages = tmp_path / "Álvaro's Иван", tmp_path / "packages"
    names = ("pyproject.toml", "README.md", "LICENSE", "app.py", ".streamlit/config.toml")
    for name in (*names, "sipso/__init__.py", "scripts/editable.py"):
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, root / name)
    (root / "pages").mkdir()
    build = f"import hatchling.build; hatchling.build.build_editable({str(tmp_path)!r})"
    subprocess.run([sys.executable, "-c", build], cwd=root, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(packages)
    content = next(packages.glob("*.pth")).read_bytes()
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
    assert content.isascii() and digest in next(packages.glob("*/RECORD")).read_bytes()
    find = "import site; site.addsitedir('packages'); import sipso; print(sipso.__version__)"
    said = subprocess.check_output([sys.executable, "-I", "-S", "-c", find], cwd=tmp_path)
    assert said.decode().strip() == sipso.__version__


@pytest.mark.parametrize(
    ("steps", "last_words"),
    [
        ("replace(); import sipso", "RuntimeWarning: numpy {} was installed while numpy 1.0"),
        ("import sipso; replace(); spoil(); sipso.Swarm", "ImportError: numpy {} was installed"),
        ("replace(); spoil(); from sipso import minimize", "restart the session"),
        ("import sipso; spoil(); sipso.Swarm", "ModuleNotFoundError"),
    ],
)
def test_a_package_replaced_under_a_running_python_asks_for_a_restart(steps, last_words):
    code = f"""
import numpy, sys
replace = lambda: setattr(numpy, "__version__", "1.0")
spoil = lambda: sys.modules.update(numba=None)
{steps}"""
    ran = subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True)
    assert last_words.format(version("numpy")) in "".join(ran.stderr.splitlines()[-2:])
    assert ("restart the session" in ran.stderr) == ("replace" in steps)
    assert bool(ran.returncode) == ("spoil" in steps)


def test_the_citation_follows_the_package():
    lines = (ROOT / "CITATION.cff").read_text("utf-8").splitlines()
    assert {f"version: {sipso.__version__}", f"license: {PROJECT['license']}"} <= {*lines}


@pytest.mark.parametrize(
    ("words", "greets"),
    [([], True), (["--port", "8600"], True), (["run"], False), (["--help"], False)],
)
@pytest.mark.parametrize("installed", [False, True])
def test_a_start_speaks_before_it_loads_a_library(tmp_path, installed, words, greets):
    for library in ("click", "numpy", "numba", "streamlit"):
        (tmp_path / f"{library}.py").write_text("raise SystemExit('loading')")
    entry = f"import pkgutil; pkgutil.resolve_name({PROJECT['scripts']['sipso']!r})()"
    command = [*((sys.executable, "-c", entry) if installed else SIPSO), *words]
    variables = os.environ | {"PYTHONPATH": str(tmp_path)}
    said = subprocess.run(command, cwd=ROOT, env=variables, capture_output=True, text=True).stderr
    assert said.splitlines() == ["Starting SIPSO Lab..."] * greets + ["loading"]


def test_the_command_gives_the_packages_version():
    said = subprocess.check_output([*SIPSO, "--version"], cwd=ROOT, text=True)
    assert said.split() == ["sipso,", "version", sipso.__version__]
