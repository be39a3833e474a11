"""The start script and the requirements, on computers other than this one."""

import os
import shutil
import subprocess
import sys
import tomllib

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
