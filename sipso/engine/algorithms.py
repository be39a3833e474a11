"""The algorithms by name: what each has, and what steps it."""

from dataclasses import dataclass
from typing import Any, Literal

from sipso.engine.axes import LearnedAxes
from sipso.engine.de import DifferentialEvolution
from sipso.engine.option import Option
from sipso.engine.random_search import RandomSearch
from sipso.engine.rules import TwoRules
from sipso.engine.slpso import OPERATORS, SelfLearning
from sipso.engine.stepper import Stepper
from sipso.engine.tuning import Tuning
from sipso.errors import InputError, one_of, quoted, whole_number
from sipso.networks.generators import make_network, network_name, unlinked
from sipso.networks.network import MIN_NODES, Network
from sipso.numerics.jit import is_ready

ADAPTIVE = "adaptive"
DEFAULT_KC = 5
MAX_KC = 100_000


@dataclass(frozen=True)
class Algorithm:
    name: str
    label: str
    about: str
    stepper: type[Stepper] = TwoRules
    hubs: Literal["above kc", "nobody", "everybody"] = "nobody"  # who is fully informed
    network: str | None = "none"  # None leaves the choice to the user
    has_velocities: bool = True
    operators: tuple[str, ...] = ()  # the moves that a particle chooses among
    least_particles: int = MIN_NODES

    @property
    def has_kc(self) -> bool:
        return self.hubs == "above kc"

    @property
    def has_roles(self) -> bool:
        """Whether each particle flies by one of the two rules."""
        return self.stepper is TwoRules

    @property
    def has_network(self) -> bool:
        return self.network != "none"

    @property
    def takes_network(self) -> bool:
        return self.network is None

    def stepper_for(self, tuning: Tuning) -> type[Stepper]:
        return LearnedAxes if self.has_roles and tuning.axes == "learned" else self.stepper

    @property
    def is_compiled(self) -> bool:
        """Its loop is in memory, or in the cache on disk."""
        return is_ready(self.stepper.loop)

    def reads(self, option: Option) -> bool:
        return option.needs is None or bool(getattr(self, option.needs))

    def check_particles(self, count: int) -> None:
        if count < self.least_particles:
            raise InputError(
                f"{self.name} needs at least {self.least_particles} particles; got {count}"
            )

    def __reduce__(self) -> tuple[Any, ...]:
        return algorithm_named, (self.name,)


# fmt: off
ALGORITHMS = {algorithm.name: algorithm for algorithm in (
    Algorithm("sipso", "SIPSO", "hubs hear all, the rest their best",
              hubs="above kc", network=None),
    Algorithm("sfpso", "SFPSO", "all follow their best neighbour", network=None),
    Algorithm("sfipso", "SFIPSO", "all hear all their neighbours", hubs="everybody", network=None),
    Algorithm("gpso", "GPSO", "all follow the swarm's best", network="complete"),
    Algorithm("gfipso", "GFIPSO", "all hear the whole swarm", hubs="everybody", network="complete"),
    Algorithm("lpso", "LPSO", "on a ring, follow the best", network="ring"),
    Algorithm("lfipso", "LFIPSO", "on a ring, hear both sides", hubs="everybody", network="ring"),
    Algorithm("slpso", "SLPSO", "each learns which move pays", SelfLearning, operators=OPERATORS),
    Algorithm("de", "DE", "differential evolution: mix three others", DifferentialEvolution,
              has_velocities=False, least_particles=4),
    Algorithm("random-search", "Random search", "fresh points, and no learning", RandomSearch,
              has_velocities=False),
)}
# fmt: on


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
        has = f"always runs on the {own} network" if algorithm.has_network else "has no network"
        raise InputError(f"{algorithm.name} {has}; sipso, sfpso and sfipso take any network")
    if not algorithm.has_network:
        return unlinked(particles)
    return make_network(own or ("scale-free" if network is None else network), particles, seed)
