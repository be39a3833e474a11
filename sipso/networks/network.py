"""An undirected network as an immutable value."""

import hashlib
import re
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from sipso.errors import InputError, quoted, whole_number
from sipso.numerics.jit import Ints

if TYPE_CHECKING:
    import networkx as nx

MIN_NODES, MAX_NODES = 2, 100_000


@dataclass(frozen=True, eq=False)
class Network:
    size: int
    edges: Ints  # sorted rows (i, j) with i < j, each link once
    names: tuple[str, ...] = ()  # of the nodes, if they have any

    @classmethod
    def from_pairs(cls, size: int, pairs: Any, names: tuple[str, ...] = ()) -> "Network":
        """Make a network from pairs of nodes. Directions, self-loops and repeats are dropped."""
        ends = np.sort(np.asarray(pairs, dtype=np.int64).reshape(-1, 2), axis=1)
        ends = ends[ends[:, 0] != ends[:, 1]]
        codes = np.unique(ends[:, 0] * size + ends[:, 1])
        return cls(size, np.column_stack(np.divmod(codes, size)), names)

    @classmethod
    def from_graph(cls, graph: "nx.Graph[Any]") -> "Network":
        """Convert a NetworkX graph. Particle i is the graph's i-th node, whatever its label."""
        if not MIN_NODES <= len(graph) <= MAX_NODES:
            raise InputError(
                f"a network must have between {MIN_NODES} and {MAX_NODES:,} nodes; "
                f"got {len(graph):,}"
            )
        index = {node: i for i, node in enumerate(graph)}
        pairs = [(index[a], index[b]) for a, b in graph.edges()]
        return cls.from_pairs(len(index), pairs, tuple(map(str, index)))

    @classmethod
    def from_text(cls, text: str) -> "Network":
        """The inverse of `to_text`."""
        size, _, links = text.partition(":")
        if not re.fullmatch(r"[0-9]{1,6}:([0-9]{1,6}-[0-9]{1,6}(\.|$))*", text):
            raise InputError(f"network must list its links like 3:0-1.1-2; got {quoted(text)}")
        count = whole_number("a network's nodes", int(size), MIN_NODES, MAX_NODES)
        ends = [int(end) for end in re.findall("[0-9]+", links)]
        whole_number("a network's node number", max(ends, default=0), 0, count - 1)
        return cls.from_pairs(count, ends)

    def to_text(self) -> str:
        """The network as text, without names: "3:0-1.1-2" is a path of three nodes. Addresses and
        manifests hold this form."""
        return f"{self.size}:" + ".".join(f"{a}-{b}" for a, b in self.edges.tolist())

    def to_graph(self) -> "nx.Graph[int]":
        import networkx as nx  # slow to load, and the engine does without it

        graph = nx.empty_graph(self.size)
        graph.add_edges_from(self.edges.tolist())
        return graph

    @cached_property
    def degrees(self) -> Ints:
        return np.bincount(self.edges.ravel(), minlength=self.size).astype(np.int64)

    @cached_property
    def kc_range(self) -> tuple[int, int]:
        """The kc at which every particle is a hub, and the kc at which none is."""
        return int(self.degrees.min()) - 1, int(self.degrees.max())

    def hub_share(self, kc: int) -> float:
        """The share of all link ends that the nodes with more than kc links hold."""
        return int(self.degrees[self.degrees > kc].sum()) / max(1, 2 * len(self.edges))

    @cached_property
    def auto_kc(self) -> int:
        """The lowest threshold whose hubs hold at most half of the link ends."""
        return next(int(kc) for kc in np.unique(self.degrees) if self.hub_share(kc) <= 0.5)

    @cached_property
    def digest(self) -> str:
        text = repr((self.size, self.names)).encode()
        return hashlib.sha256(text + self.edges.astype("<i8").tobytes()).hexdigest()[:16]

    @property
    def is_complete(self) -> bool:
        return len(self.edges) == self.size * (self.size - 1) // 2

    def informers(self, include_self: bool) -> tuple[Ints, Ints]:
        """(first, who): particle i's informers are who[first[i] : first[i + 1]], in order."""
        a, b = self.edges.T
        selves = np.flatnonzero(include_self | (self.degrees == 0))
        codes = np.sort(
            np.concatenate([a * self.size + b, b * self.size + a, selves * (self.size + 1)])
        )
        first = np.searchsorted(codes, np.arange(self.size + 1) * self.size)
        return first.astype(np.int64), codes % self.size

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Network) and self.digest == other.digest

    def __hash__(self) -> int:
        return hash(self.digest)
