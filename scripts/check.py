"""Install if need be, and run the tests: all, or the --quick ones. Other words go to pytest."""

import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from environment import prepare, run

words = [word for word in sys.argv[1:] if word != "--quick"]
quick = ["-m", "not slow"] * ("--quick" in sys.argv)
prepare("requirements-dev.txt")

# Every worker would compile the same kernels. So fill the cache first: for this processor, and
# beside that for the generic one. What fails here fails again in a test, which says why.
print("Compiling the engine, if it has changed. That takes about a minute.", flush=True)
run("compileall", "sipso", quiet=True)
engines = ["tests.engine.kernels"] + ["tests.engine.generic"] * (not sys.argv[1:])
with ThreadPoolExecutor() as pool:
    list(pool.map(partial(run, quiet=True), engines))

# Each worker has a browser and a server of its own, so there are not too many.
sys.exit(run("pytest", "-n", "auto", "--maxprocesses=4", "--dist=worksteal", *quick, *words))
