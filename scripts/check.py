"""Install if need be, and run the tests. Arguments go to pytest."""

import sys

from environment import prepare, run

prepare("requirements-dev.txt")
sys.exit(run("pytest", *sys.argv[1:]))
