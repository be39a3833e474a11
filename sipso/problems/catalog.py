"""The built-in functions by name."""

from sipso.errors import one_of
from sipso.problems.benchmark import Benchmark
from sipso.problems.functions import FUNCTIONS
from sipso.problems.pictures.masts import MASTS
from sipso.problems.pictures.route import ROUTE
from sipso.problems.pictures.slide import SLIDE

BENCHMARKS = {entry.name: entry for entry in (*FUNCTIONS, SLIDE, ROUTE, MASTS)}
_BY_ID = {entry.paper_id: entry for entry in BENCHMARKS.values() if entry.paper_id}
PAPER_FUNCTIONS = tuple(entry.name for entry in _BY_ID.values())


def benchmark(name: object) -> Benchmark:
    """Look a function up by its name or by the paper's id, f1 to f8."""
    known = BENCHMARKS | _BY_ID
    return known[one_of("function", name, known)]
