"""Make the checkout's virtual environment, with nothing but Python."""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PYTHON = ROOT / ".venv" / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def prepare(requirements: str) -> None:
    """Installs only when something changed, so that later starts need no network."""
    if sys.version_info < (3, 11):  # noqa: UP036 - this runs on whatever Python the user has
        sys.exit(f"SIPSO Lab needs Python 3.11 or later; this is {sys.version.split()[0]}.")
    sources = [ROOT / name for name in ("requirements.txt", requirements, "pyproject.toml")]
    state = hashlib.sha256(b"".join([bytes(ROOT), *map(Path.read_bytes, sources)])).hexdigest()
    stamp = ROOT / ".venv" / f"{requirements}.installed"
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == state:
        return
    print("Installing into .venv. This takes a minute or two, once.", flush=True)
    if not PYTHON.exists() or run("pip", "--version", quiet=True):
        venv.create(ROOT / ".venv", with_pip=True)
    if run("pip", "install", "--disable-pip-version-check", "-q", "-r", requirements, "-e", "."):
        sys.exit("The installation failed; pip's message above says why.")
    stamp.write_text(state)


def run(module: str, *arguments: str, quiet: bool = False, folder: Path = ROOT) -> int:
    command = [str(PYTHON), "-m", module, *arguments]
    try:
        return subprocess.run(command, cwd=folder, capture_output=quiet, check=False).returncode
    except KeyboardInterrupt:
        return 130


if __name__ == "__main__":
    prepare("requirements-dev.txt")
