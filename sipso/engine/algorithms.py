"""The algorithms by name: each is a network and a choice of who is fully informed."""

from dataclasses import dataclass
from typing import Any, Literal

from sipso.errors import InputError, one_of, quoted, whole_number
from sipso.networks.generators import make_network, network_name, unlinked
from sipso.networks.network import Network

ADAPTIVE = "adaptive"
DEFAULT_KC = 5
MAX_KC = 100_000


@dataclass(frozen=True)
class Algorithm:
    name: str
    hubs: Literal["above kc", "nobody", "everybody"]
    network: str | None  # None leaves the choice to the user
    about: str

    @property
    def has_kc(self) -> bool:
        return self.hubs == "above kc"

    @property
    def learns(self) -> bool:
        """SLPSO, which has operators in place of a network."""
        return self.network == "none"


ALGORITHMS = {
    a.name: a
    for a in (
        Algorithm("sipso", "above kc", None, "hubs hear all, the rest their best"),
        Algorithm("sfpso", "nobody", None, "all follow their best neighbour"),
        Algorithm("sfipso", "everybody", None, "all hear all their neighbours"),
        Algorithm("gpso", "nobody", "complete", "all follow the swarm's best"),
        Algorithm("gfipso", "everybody", "complete", "all hear the whole swarm"),
        Algorithm("lpso", "nobody", "ring", "on a ring, follow the best"),
        Algorithm("lfipso", "everybody", "ring", "on a ring, hear both sides"),
        Algorithm("slpso", "nobody", "none", "each learns which move pays"),
    )
}


def algorithm_named(name: object) -> Algorithm:
    return ALGORITHMS[one_of("algorithm", name, ALGORITHMS)]


def read_kc(value: object) -> int | str:
    """A threshold or "adaptive". −1 is kmin − 1 for a network with an isolated node."""
    if not isinstance(value, str):
        return whole_number("kc", value, -1, MAX_KC)
    if value.strip().lower() != ADAPTIVE:
        raise InputError(f"kc must be a whole number or 'adaptive'; got {quoted(value)}")
    return ADAPTIVE


def network_for(algorithm: Algorithm, network: Any, particles: int | None, seed: int) -> Network:
    """The network that the user chose, or the one that the algorithm is defined on."""
    own = algorithm.network
    if (
        own
        and network is not None
        and not (isinstance(network, str) and network_name(network) == own)
    ):
        has = "has no network" if algorithm.learns else f"always runs on the {own} network"
        raise InputError(f"{algorithm.name} {has}; sipso, sfpso and sfipso take any network")
    if algorithm.learns:
        return unlinked(particles)
    return make_network(own or ("scale-free" if network is None else network), particles, seed)
