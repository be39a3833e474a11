"""All that a swarm remembers, as arrays that kernels change in place."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sipso.engine.tuning import TUNING_FIELDS, Tuning, as_numbers
from sipso.networks.network import Network
from sipso.numerics.jit import Floats, Ints, inline
from sipso.numerics.stream import INFORMED, START, uniforms
from sipso.numerics.vectors import VECTOR_SIZE, load, rows, store

NOTHING, OWN_BEST, SWARM_BEST = range(3)  # what a particle's last move found

STATUS = np.dtype(
    [
        ("seed", np.uint64),
        ("size", np.int64),  # dimensions, without the padding
        ("iteration", np.int64),  # −1 until the start is evaluated
        ("evaluations", np.int64),
        ("kc", np.int64),
        ("adaptive", np.int64),
        ("kmin", np.int64),
        ("kmax", np.int64),
        ("window_best", np.float64),  # at the start of the adaptive rule's window
        ("window_gain", np.float64),  # in the window before
        ("all_inform_all", np.int64),
        ("best_value", np.float64),
        ("goal", np.float64),
        ("reached", np.int64),  # the first iteration at the goal, or −1
        ("iterations", np.int64),  # that a schedule is spread over
        *TUNING_FIELDS,
    ]
)


class Flock(NamedTuple):
    """A swarm's state. Rows are padded to whole vectors, and a box of [0, 0] keeps the rest 0."""

    status: NDArray[Any]  # one STATUS record
    x: Floats
    v: Floats
    p: Floats
    value: Floats  # f(x)
    p_value: Floats  # f(p), with NaN stored as +inf
    best: Floats
    low: Floats
    high: Floats
    degree: Ints
    first: Ints  # particle i's informers are informers[first[i] : first[i + 1]]
    informers: Ints
    choice: Ints  # each particle's best informer; in SLPSO, its last operator
    found: Ints
    # Older pickles lack the rest.
    hashes: Floats = np.zeros((0, 0))  # room for draws: a row for each of the two rules
    # The degrees, reassigned as `informed` says. A particle is fully informed if this exceeds kc.
    effective_degree: Ints = np.zeros(0, np.int64)


def _effective_degrees(degrees: Ints, informed: str, seed: int) -> Ints:
    if informed == "hubs":
        return degrees
    lots = uniforms(seed, INFORMED, 0, (1, 1, len(degrees)))[0, 0]
    queue = np.lexsort((lots, degrees) if informed == "least-linked" else (lots,))
    effective_degree = np.empty_like(degrees)
    effective_degree[queue] = np.sort(degrees)[::-1]
    return effective_degree


def _tuned(status: NDArray[Any], tuning: Tuning) -> NDArray[Any]:
    for name, value in as_numbers(tuning).items():
        status[name] = value
    return status


def _room_for_hashes(width: int, degrees: Ints) -> Floats:
    """Allocate room for draws: for a block of rows that stays in the processor's cache, and for one
    vector per pair of informers."""
    return rows(2, max(512, width, VECTOR_SIZE * (int(degrees.max()) // 2 + 1)))


def renewed(flock: Flock, tuning: Tuning) -> Flock:
    """Complete an unpickled flock with the fields that its version did not have."""
    status = _tuned(np.zeros(1, STATUS), tuning)
    for name in flock.status.dtype.names or ():
        status[name] = flock.status[name]
    effective_degree = flock.effective_degree if len(flock.effective_degree) else flock.degree
    hashes = _room_for_hashes(flock.x.shape[1], flock.degree)
    return flock._replace(status=status, hashes=hashes, effective_degree=effective_degree)


def retuned(flock: Flock, tuning: Tuning) -> Flock:
    """The flock with a new tuning. It shares the old arrays, and the status changes in place."""
    seed = int(_tuned(flock.status, tuning)["seed"][0])
    return flock._replace(effective_degree=_effective_degrees(flock.degree, tuning.informed, seed))


def start_flock(
    low: Floats, high: Floats, network: Network, tuning: Tuning, seed: int, x0: Floats | None
) -> Flock:
    """A flock not yet evaluated: x uniform in the box, v uniform in ± a quarter of its width."""
    count, size = network.size, len(low)
    table = rows(3 * count + 3, size)
    x, v, p = table[:-3].reshape(3, count, -1)
    best, low_row, high_row = table[-3:]
    low_row[:size], high_row[:size] = low, high

    draws = uniforms(seed, START, 0, (count, 2, size))
    x[:, :size] = np.minimum(low + draws[:, 0] * (high - low), high)
    v[:, :size] = (draws[:, 1] - 0.5) * (0.5 * (high - low))
    if x0 is not None:
        x[: len(x0), :size] = x0
    p[:], best[:] = x, x[0]

    status = _tuned(np.zeros(1, STATUS), tuning)
    status["seed"], status["size"], status["goal"] = seed, size, np.nan
    status["iteration"] = status["reached"] = -1
    status["best_value"] = status["window_best"] = np.inf
    status["kmin"], status["kmax"] = network.kc_range[0] + 1, network.kc_range[1]
    status["all_inform_all"] = network.is_complete and tuning.include_self
    value, p_value = np.full(count, np.nan), np.full(count, np.inf)
    choice, found = np.zeros((2, count), np.int64)
    informers = network.informers(tuning.include_self)
    return Flock(
        status, x, v, p, value, p_value, best, low_row, high_row, network.degrees, *informers,
        choice, found, _room_for_hashes(size, network.degrees),
        _effective_degrees(network.degrees, tuning.informed, seed),
    )  # fmt: skip


@inline
def copy_row(target: Floats, source: Floats) -> None:
    for d in range(0, len(source), VECTOR_SIZE):
        store(target, d, load(source, d))


@inline
def close_iteration(flock: Flock) -> None:
    status = flock.status[0]
    status.iteration += 1
    if status.reached < 0 and status.best_value <= status.goal:
        status.reached = status.iteration
