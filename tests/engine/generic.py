"""`python -m tests.engine.generic` prints the golden digests as a generic processor makes them."""

from pathlib import Path
from subprocess import PIPE

from tests.narrow import run_narrow


def generic_digests():
    folder = Path(__file__).parents[2]
    return run_narrow("-m", "tests.engine.golden", cwd=folder, stdout=PIPE, text=True).stdout


if __name__ == "__main__":
    print(generic_digests())
