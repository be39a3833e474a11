"""Where a network's nodes are drawn, in [−1, 1]²."""

from functools import lru_cache

import networkx as nx
import numpy as np

from sipso.networks.generators import grid_columns
from sipso.networks.network import Network
from sipso.numerics.jit import Floats


@lru_cache(maxsize=64)
def _springs(size: int, ends: bytes) -> Floats:
    graph = Network(size, np.frombuffer(ends, np.int64).reshape(-1, 2)).to_graph()
    found = nx.spring_layout(graph, iterations=50 if size <= 150 else 30, seed=1)
    points = np.array([found[node] for node in range(size)])
    points -= np.median(points, axis=0)
    # Springs crowd the core and fling loose pieces far out; this fills the disc evenly.
    radius = np.hypot(*points.T) + 1e-9
    even = np.sqrt((radius.argsort().argsort() + 0.5) / size)
    return np.asarray(points * (even / radius)[:, None])


def node_places(network: Network, kind: object) -> Floats:
    """`kind` is the network's name, if it has one."""
    size, index = network.size, np.arange(network.size)
    if kind == "grid":
        columns = grid_columns(size)
        cells = np.column_stack([index % columns, index // columns])
        return np.asarray(1.9 * (cells - cells.max(axis=0) / 2) / (columns - 1))
    if (
        kind in ("ring", "small-world", "star", "none")
        or len(network.edges) > 20 * size
        or (network.is_complete)
    ):
        angles = 2 * np.pi * index / (size - (kind == "star"))
        places = np.column_stack([np.sin(angles), -np.cos(angles)])
        places[0] *= kind != "star"
        return places
    return _springs(size, network.edges.tobytes())
