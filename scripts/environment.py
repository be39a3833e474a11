"""Make the checkout's virtual environment, with nothing but Python, however old that is."""

import hashlib
import os
import platform
import shutil
import subprocess
import sys
import sysconfig
import venv
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def obstacle(version: "tuple[int, int]", build: str, machine: str, bits: int) -> str:
    """What to tell a user whose Python is known to lack some package's wheels, or nothing."""
    this = "this is {}.{}".format(*version)
    if version < (3, 11):
        return f"SIPSO Lab needs Python 3.11 or later; {this}."
    if bits < 64:
        return "SIPSO Lab needs a 64-bit Python; this one has 32 bits."
    if build == "win-arm64":
        return (
            "Streamlit cannot be installed on Python for ARM64 Windows. "
            "Install the x64 Python, which Windows 11 also runs, and start again with that."
        )
    if build.startswith("macosx") and machine == "x86_64" and version > (3, 13):
        return (
            f"On an Intel Mac, SIPSO Lab needs Python 3.11, 3.12 or 3.13; {this}, for which Numba "
            "has no build. Install 3.13, and start again with python3.13."
        )
    return ""


def prepare(requirements: str) -> None:
    """Installs only when something changed, so that later starts need no network."""
    sources = [ROOT / name for name in ("requirements.txt", requirements, "pyproject.toml")]
    state = hashlib.sha256(b"".join([bytes(ROOT), *map(Path.read_bytes, sources)])).hexdigest()
    stamp = VENV / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == state:
        return
    is_new = not VENV.exists()
    # An earlier install may have left a path that Python 3.11 dies of: see editable.py.
    for pattern in ("Lib", "lib/python*"):
        for path in VENV.glob(f"{pattern}/site-packages/*sipso.pth"):
            if not path.read_bytes().isascii():
                path.unlink()
    if not PYTHON.exists() or run("pip", "--version", quiet=True):
        create()
    print("Installing into .venv. This takes a minute or two, once.", flush=True)
    # Without a wheel, pip would compile for minutes and then fail obscurely.
    options = ("--disable-pip-version-check", "-q", "--only-binary=:all:")
    if run("pip", "install", *options, "-r", requirements, "-e", "."):
        if is_new:  # or a start with another Python would be tied to this one
            shutil.rmtree(VENV, ignore_errors=True)
        sys.exit(
            "The installation failed; pip's message above says why. If it found no version of a "
            "package, check the network, and see docs/install.md for the Pythons that work."
        )
    stamp.write_text(state)


def create() -> None:
    bits = 64 if sys.maxsize > 2**32 else 32
    reason = obstacle(sys.version_info[:2], sysconfig.get_platform(), platform.machine(), bits)
    if reason:
        sys.exit(reason)
    print("Making .venv...", flush=True)
    orphaned = PYTHON.is_symlink() and not PYTHON.exists()  # its Python was removed or upgraded
    # A copied Python may not find its own libraries, as with uv's and Apple's.
    venv.create(VENV, clear=orphaned, symlinks=os.name != "nt", with_pip=True)


def run(module: str, *arguments: str, quiet: bool = False, folder: Path = ROOT) -> int:
    command = [str(PYTHON), "-m", module, *arguments]
    output = subprocess.DEVNULL if quiet else None
    with subprocess.Popen(command, cwd=folder, stdout=output, stderr=output) as child:
        try:
            return child.wait()
        except KeyboardInterrupt:
            # The child has had the Ctrl-C too, and may be saving. A second one ends it at once.
            with suppress(KeyboardInterrupt):
                child.wait()
            child.kill()
            return 130


if __name__ == "__main__":
    prepare("requirements-dev.txt")
