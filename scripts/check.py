"""Install if need be, and run the tests: all, or the --quick ones. Other words go to pytest."""

import sys

from environment import prepare, run

words = [word for word in sys.argv[1:] if word != "--quick"]
quick = ["-m", "not slow"] * ("--quick" in sys.argv)
prepare("requirements-dev.txt")
# Each worker has a browser and a server of its own, so there are not too many.
sys.exit(run("pytest", "-n", "auto", "--maxprocesses=4", "--dist=worksteal", *quick, *words))
