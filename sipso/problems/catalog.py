"""The built-in functions: names, boxes, goals and optima. Every optimum's value is 0."""

from dataclasses import dataclass

from sipso.errors import one_of

# What the compiled evaluator switches on. Pickled swarms hold these, so add only at the end.
ROSENBROCK, SPHERE, SCHWEFEL, QUARTIC, RASTRIGIN, GRIEWANK, ACKLEY, HIMMELBLAU, DECOY = range(9)
FORMULA = -1


@dataclass(frozen=True)
class Benchmark:
    name: str
    paper_id: str | None
    title: str
    code: int
    dimensions: int
    half_width: float
    goal: float
    latex: str
    about: str
    optima: tuple[tuple[float, ...], ...] = ((0.0,),)  # one number stands for every coordinate

    @property
    def scalable(self) -> bool:
        return len(self.optima[0]) == 1

    @property
    def label(self) -> str:
        return f"{self.paper_id} {self.title}" if self.paper_id else self.title


_GRIEWANK = r"\sum_i x_i^2/4000 - \prod_i \cos(x_i/\sqrt{i}) + 1"
# fmt: off
BENCHMARKS = {b.name: b for b in (
    Benchmark("rosenbrock", "f1", "Rosenbrock", ROSENBROCK, 30, 30, 100,
              r"\sum_i 100\,(x_{i+1} - x_i^2)^2 + (x_i - 1)^2",
              "A long, curved valley: easy to find, slow to follow.", ((1.0,),)),
    Benchmark("sphere", "f2", "Sphere", SPHERE, 30, 100, 0.01,
              r"\sum_i x_i^2", "One round bowl: a test of speed."),
    Benchmark("schwefel222", "f3", "Schwefel 2.22", SCHWEFEL, 30, 10, 0.01,
              r"\sum_i |x_i| + \prod_i |x_i|", "One bowl with sharp creases."),
    Benchmark("quartic", "f4", "Noisy quartic", QUARTIC, 30, 1.28, 0.05,
              r"\sum_i i\,x_i^4 + U[0, 1)", "A flat-bottomed bowl, with noise at each evaluation."),
    Benchmark("rastrigin", "f5", "Rastrigin", RASTRIGIN, 30, 5.12, 100,
              r"\sum_i x_i^2 - 10\cos(2\pi x_i) + 10", "A bowl covered in deep pits."),
    Benchmark("griewank", "f6", "Griewank", GRIEWANK, 30, 600, 0.05,
              _GRIEWANK, "A wide bowl whose ripples show only close up."),
    Benchmark("griewank10", "f7", "Griewank 10-D", GRIEWANK, 10, 600, 0.05,
              _GRIEWANK, "Griewank in fewer dimensions, where its ripples trap more."),
    Benchmark("ackley", "f8", "Ackley", ACKLEY, 30, 32, 0.01,
              r"-20\,e^{-0.2\sqrt{\sum_i x_i^2/D}} - e^{\sum_i \cos(2\pi x_i)/D} + 20 + e",
              "A rippled plain around one narrow funnel."),
    Benchmark("himmelblau", None, "Himmelblau (2-D)", HIMMELBLAU, 2, 6, 1e-6,
              r"(x_1^2 + x_2 - 11)^2 + (x_1 + x_2^2 - 7)^2",
              "Four equally good minima: does the swarm split, or agree?",
              ((3.0, 2.0), (-2.805118086952745, 3.131312518250573),
               (-3.779310253377747, -3.283185991286169), (3.584428340330492, -1.848126526964404))),
    Benchmark("decoy", None, "Decoy (2-D)", DECOY, 2, 10, 1e-6,
              r"\min\left(8\,\|x - (1.5, 1.5)\|^2,\ 1 + 0.05\,\|x + (4, 3)\|^2\right)",
              "A broad, shallow basin lures the swarm from a narrow, deep one.", ((1.5, 1.5),)),
)}
# fmt: on
_BY_ID = {b.paper_id: b for b in BENCHMARKS.values() if b.paper_id}
PAPER_FUNCTIONS = tuple(b.name for b in _BY_ID.values())


def benchmark(name: object) -> Benchmark:
    """Look a function up by its name or by the paper's id, f1 to f8."""
    known = BENCHMARKS | _BY_ID
    return known[one_of("function", name, known)]
