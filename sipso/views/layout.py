"""Where a network's nodes are drawn, in [−1, 1]²."""

from functools import lru_cache

import numpy as np

from sipso.networks.generators import grid_columns, make_network
from sipso.networks.network import Network
from sipso.numerics.jit import Floats, Ints


def _settled(size: int, edges: Ints) -> Floats:
    """Lay out by Fruchterman and Reingold's springs. NetworkX's take longer than a whole run."""
    ideal, rounds = size**-0.5, 50 if size <= 150 else 30
    pull = np.zeros((size, size), np.float32)
    pull[edges[:, 0], edges[:, 1]] = pull[edges[:, 1], edges[:, 0]] = 1 / ideal
    points = np.random.default_rng(1).random(2 * size, np.float32).view(np.complex64)
    for step in np.linspace(0.1, 0, rounds, endpoint=False).tolist():
        gaps = points[:, None] - points
        distance = np.maximum(np.abs(gaps), 0.01)
        force = (gaps * (ideal**2 / distance**2 - pull * distance)).sum(axis=1)
        points += force * (step / np.maximum(np.abs(force), 0.01))
    return np.column_stack([points.real, points.imag]).astype(float)


@lru_cache(maxsize=64)
def _springs(size: int, ends: bytes) -> Floats:
    points = _settled(size, np.frombuffer(ends, np.int64).reshape(-1, 2))
    points -= np.median(points, axis=0)
    # Springs crowd the core and fling loose pieces far out; this fills the disc evenly.
    radius = np.hypot(*points.T) + 1e-9
    even = np.sqrt((radius.argsort().argsort() + 0.5) / size)
    return np.asarray(points * (even / radius)[:, None])


def _resembled(network: Network) -> str | None:
    """The regular network that it has two thirds of the links of, as after a few edits, or None."""
    codes = network.edges @ [network.size, 1]
    for name in ("grid", "ring", "star"):  # a grid has most of a ring's
        pattern = make_network(name, network.size, 0).edges @ [network.size, 1]
        if np.isin(pattern, codes).mean() >= 2 / 3:
            return name
    return None


def node_places(network: Network, kind: object) -> Floats:
    """Where to draw each node. `kind` is the network's name, if it has one."""
    if not isinstance(kind, str):
        kind = "complete" if 3 * len(network.edges) > network.size**2 else _resembled(network)
    size, index = network.size, np.arange(network.size)
    if kind == "grid":
        columns = grid_columns(size)
        cells = np.column_stack([index % columns, index // columns])
        return np.asarray(1.9 * (cells - cells.max(axis=0) / 2) / (columns - 1))
    round_ones = ("ring", "small-world", "star", "complete", "none")
    if kind in round_ones or len(network.edges) > 20 * size or network.is_complete:
        angles = 2 * np.pi * index / (size - (kind == "star"))
        places = np.column_stack([np.sin(angles), -np.cos(angles)])
        places[0] *= kind != "star"
        return places
    return _springs(size, network.edges.tobytes())
