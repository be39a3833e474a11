"""The named networks.

The random ones draw from our own stream rather than from NetworkX's generators, whose output
for a seed may change between versions; a saved link must not.
"""

import math
from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from itertools import combinations, count
from typing import Any

import numpy as np

from sipso.errors import InputError, one_of, whole_number
from sipso.networks.network import MAX_NODES, MIN_NODES, Network
from sipso.numerics.stream import NETWORK, uniforms

PAPER_SIZE, PAPER_KMAX = 50, 14
SCALE_FREE, PAPER_ATTACHMENTS, MAX_ATTACHMENTS = "scale-free", 2, 20
MAX_COMPLETE = 5_000
Draws = Iterator[float]


def _draws(seed: int) -> Draws:
    for batch in count():
        yield from uniforms(seed, NETWORK, batch, (1, 1, 512)).ravel().tolist()


def _scale_free(size: int, draws: Draws, attachments: int = PAPER_ATTACHMENTS) -> Any:
    """The links of a Barabási–Albert network: a complete core, then `attachments` for each new
    node. The paper's core has 4 nodes. With one attachment it has 2, so that a tree grows."""
    core = 2 if attachments == 1 else attachments + 2
    is_papers = (size, attachments) == (PAPER_SIZE, PAPER_ATTACHMENTS)
    while True:
        # A node stands here once for each link it has, so a uniform pick goes by degree.
        ends = [node for pair in combinations(range(min(size, core)), 2) for node in pair]
        for node in range(core, size):
            picked: list[int] = []
            while len(picked) < attachments:
                if (other := ends[int(next(draws) * len(ends))]) not in picked:
                    picked.append(other)
            for other in picked:
                ends += (node, other)
        if not is_papers or np.bincount(ends).max() == PAPER_KMAX:
            return ends


def _ring(size: int, _: Draws) -> Any:
    return [(i, (i + 1) % size) for i in range(size)]


def _complete(size: int, _: Draws) -> Any:
    whole_number("particles on a complete network", size, MIN_NODES, MAX_COMPLETE)
    return np.column_stack(np.triu_indices(size, 1))


def _star(size: int, _: Draws) -> Any:
    return [(0, i) for i in range(1, size)]


def grid_columns(size: int) -> int:
    return math.isqrt(size - 1) + 1


def _grid(size: int, _: Draws) -> Any:
    """The links of a grid, as square as possible and not wrapped. Its last row may be short."""
    columns = grid_columns(size)
    across = [(i, i + 1) for i in range(size - 1) if (i + 1) % columns]
    return across + [(i, i + columns) for i in range(size - columns)]


def _small_world(size: int, draws: Draws) -> Any:
    """Watts–Strogatz: a ring with four neighbours, a tenth of its links rewired."""
    lattice = [(i, (i + step) % size) for step in (1, 2) for i in range(size)]
    links = {frozenset(pair) for pair in lattice}
    for i, j in lattice:
        if next(draws) < 0.1:
            new = frozenset((i, int(next(draws) * size)))
            if len(new) == 2 and new not in links:
                links.discard(frozenset((i, j)))
                links.add(new)
    return [tuple(link) for link in links if len(link) == 2]


def _random(size: int, draws: Draws) -> Any:
    """Erdős–Rényi with mean degree 4, like the scale-free network's. It may be disconnected."""
    links: set[frozenset[int]] = set()
    while len(links) < min(2 * size, size * (size - 1) // 2):
        link = frozenset((int(next(draws) * size), int(next(draws) * size)))
        if len(link) == 2:
            links.add(link)
    return [tuple(link) for link in links]


GENERATORS: dict[str, Callable[[int, Draws], Any]] = {
    SCALE_FREE: _scale_free,
    "ring": _ring,
    "complete": _complete,
    "star": _star,
    "grid": _grid,
    "small-world": _small_world,
    "random": _random,
}
_SEEDED = {SCALE_FREE, "small-world", "random"}
# Real networks that NetworkX ships: its function, and whom to credit.
OBSERVED = {
    "karate": ("karate_club_graph", "Zachary's karate club (W. W. Zachary, 1977)"),
    "les-miserables": ("les_miserables_graph", "Les Misérables characters (D. E. Knuth, 1993)"),
}
NETWORK_NAMES = (*GENERATORS, *OBSERVED)


def network_name(text: object) -> str:
    word = text.replace("_", "-") if isinstance(text, str) else text
    return one_of("network", word, NETWORK_NAMES)


def _generate(name: str, size: int, seed: int, attachments: int) -> Network:
    if name == SCALE_FREE:
        return Network.from_pairs(size, _scale_free(size, _draws(seed), attachments))
    return Network.from_pairs(size, GENERATORS[name](size, _draws(seed)))


_generate_small = lru_cache(maxsize=512)(_generate)


@cache
def _observed(name: str) -> Network:
    import networkx as nx

    return Network.from_graph(getattr(nx, OBSERVED[name][0])())


def make_network(
    source: Any, particles: int | None, seed: int, attachments: int = PAPER_ATTACHMENTS
) -> Network:
    """The network for a name, a NetworkX graph or a `Network`. Only the scale-free one reads
    `attachments`."""
    if particles is not None:
        particles = whole_number("particles", particles, MIN_NODES, MAX_NODES)
    if isinstance(source, str) and network_name(source) in OBSERVED:
        source = _observed(network_name(source))
    if isinstance(source, str):
        name, size = network_name(source), particles or PAPER_SIZE
        # A study asks for one seed's network at every kc. Only small ones are worth keeping.
        small = size <= (100 if name == "complete" else 1_000)
        generate = _generate_small if small else _generate
        return generate(name, size, seed * (name in _SEEDED), attachments)
    if not isinstance(source, Network):
        if not hasattr(source, "edges"):
            raise InputError(f"network must be a name or a NetworkX graph; got {type(source)}")
        source = Network.from_graph(source)
    if particles not in (None, source.size):
        raise InputError(f"particles must match the network's {source.size} nodes; got {particles}")
    return source


def unlinked(particles: int | None) -> Network:
    size = PAPER_SIZE if particles is None else particles
    return Network.from_pairs(whole_number("particles", size, MIN_NODES, MAX_NODES), [])
