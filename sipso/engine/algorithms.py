"""An algorithm as one object, and the built-in ones by name."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any, Literal, SupportsIndex

from sipso.engine import descriptions
from sipso.engine.axes import LearnedAxes
from sipso.engine.de import DifferentialEvolution
from sipso.engine.descriptions import Description
from sipso.engine.flock import Flock
from sipso.engine.option import Option
from sipso.engine.random_search import RandomSearch
from sipso.engine.rules import TwoRules
from sipso.engine.slpso import OPERATORS, SelfLearning
from sipso.engine.stepper import Stepper
from sipso.engine.tuning import Tuning
from sipso.errors import InputError, one_of, quoted, whole_number
from sipso.networks.generators import (
    MAX_ATTACHMENTS,
    PAPER_ATTACHMENTS,
    SCALE_FREE,
    make_network,
    network_name,
    unlinked,
)
from sipso.networks.network import MIN_NODES, Network

ADAPTIVE = "adaptive"
AUTO = "auto"  # the kc that `Network.auto_kc` gives
TYPED_RULE = "own"  # the name of every algorithm that is typed
DEFAULT_KC = 5
MAX_KC = 100_000
WALLS_AND_LIMIT = frozenset({"speed_limit", "walls"})


@dataclass(frozen=True)
class Algorithm:
    """An algorithm and its traits. Other code reads these fields, and never tests the name."""

    name: str
    label: str
    about: str
    stepper: type[Stepper]
    arguments: tuple[Any, ...] = ()  # for the stepper, after the flock
    description: Description = field(default=Description(), compare=False)
    hubs: Literal["above kc", "nobody", "everybody"] = "nobody"
    network: str | None = "none"  # None leaves the choice to the user
    roles: tuple[str, ...] = ()  # what a non-hub and a hub do, if links matter to it
    has_leaders: bool = False  # a non-hub hears its best informer, and a hub all of them
    has_theory: bool = False  # the stability map is true of it
    has_velocities: bool = True
    operators: tuple[str, ...] = ()  # the moves that a particle chooses among
    also_reads: frozenset[str] = frozenset()  # settings, beside those that its traits bring
    least_particles: int = MIN_NODES
    source: str = ""  # a digest of the user's text or file that it was made of

    @property
    def is_built_in(self) -> bool:
        return self.name in ALGORITHMS

    @property
    def is_typed(self) -> bool:
        """Whether it uses rules that the user has typed."""
        return self.name == TYPED_RULE

    @property
    def is_sipso(self) -> bool:
        """Whether it is the paper's algorithm, with which others are compared."""
        return self.has_pulls and self.has_kc

    @property
    def has_kc(self) -> bool:
        return self.hubs == "above kc"

    @property
    def has_roles(self) -> bool:
        return bool(self.roles)

    @property
    def has_pulls(self) -> bool:
        """Whether it uses the two built-in rules, whose steps `pulls.py` can take apart."""
        return self.stepper is TwoRules

    @property
    def has_network(self) -> bool:
        return self.network != "none"

    @property
    def takes_network(self) -> bool:
        return self.network is None

    def stepper_for(self, tuning: Tuning) -> type[Stepper]:
        return LearnedAxes if self.has_pulls and tuning.axes == "learned" else self.stepper

    def start(self, flock: Flock, tuning: Tuning) -> Stepper:
        return self.stepper_for(tuning)(flock, *self.arguments)

    @property
    def is_compiled(self) -> bool:
        return self.stepper.is_compiled()

    def reads(self, option: Option) -> bool:
        needs = option.needs
        return needs is None or bool(getattr(self, needs)) or option.name in self.also_reads

    def check_particles(self, count: int) -> None:
        if count < self.least_particles:
            raise InputError(
                f"{self.name} needs at least {self.least_particles} particles; got {count}"
            )

    def __reduce_ex__(self, protocol: SupportsIndex) -> Any:
        """Pickle a built-in by its name, so that it follows the version that opens it."""
        if self in _BUILT_IN:
            return algorithm_named, (self.name,)
        return super().__reduce_ex__(protocol)


_two_rules = partial(
    Algorithm,
    stepper=TwoRules,
    description=descriptions.TWO_RULES,
    roles=("follows its best neighbour", "hears all its neighbours"),
    has_leaders=True,
    has_theory=True,
)
# fmt: off
_BUILT_IN = (
    _two_rules("sipso", "SIPSO", "hubs hear all, the rest their best",
               hubs="above kc", network=None),
    _two_rules("sfpso", "SFPSO", "all follow their best neighbour", network=None),
    _two_rules("sfipso", "SFIPSO", "all hear all their neighbours", hubs="everybody", network=None),
    _two_rules("gpso", "GPSO", "all follow the swarm's best", network="complete"),
    _two_rules("gfipso", "GFIPSO", "all hear the whole swarm",
               hubs="everybody", network="complete"),
    _two_rules("lpso", "LPSO", "on a ring, follow the best", network="ring"),
    _two_rules("lfipso", "LFIPSO", "on a ring, hear both sides", hubs="everybody", network="ring"),
    Algorithm("slpso", "SLPSO", "each learns which move pays", SelfLearning,
              description=descriptions.SELF_LEARNING, operators=OPERATORS),
    Algorithm("de", "DE", "differential evolution: mix three others", DifferentialEvolution,
              description=descriptions.EVOLUTION, has_velocities=False, least_particles=4),
    Algorithm("random-search", "Random search", "fresh points, and no learning", RandomSearch,
              description=descriptions.RANDOM, has_velocities=False),
)
# fmt: on
ALGORITHMS = {algorithm.name: algorithm for algorithm in _BUILT_IN}


def algorithm_named(name: object) -> Algorithm:
    return ALGORITHMS[one_of("algorithm", name, ALGORITHMS)]


def is_loaded(name: str) -> bool:
    """Whether an algorithm of this name can only come from a user's Python."""
    return name not in ALGORITHMS and name != TYPED_RULE


def without_kc(hubs: bool) -> Algorithm:
    """SIPSO at an end of kc: SFIPSO if every particle is a hub, or SFPSO if none is."""
    return ALGORITHMS["sfipso" if hubs else "sfpso"]


def read_kc(value: object) -> int | str:
    """Read kc: a whole number, "auto" or "adaptive". −1 is kmin − 1 if a node has no links."""
    if not isinstance(value, str):
        return whole_number("kc", value, -1, MAX_KC)
    if (word := value.strip().lower()) not in (AUTO, ADAPTIVE):
        raise InputError(f"kc must be a whole number, 'auto' or 'adaptive'; got {quoted(value)}")
    return word


def network_for(
    algorithm: Algorithm,
    network: Any,
    particles: int | None,
    seed: int,
    attachments: int = PAPER_ATTACHMENTS,
) -> Network:
    """The network that the user chose, or the one that the algorithm is defined on."""
    own = algorithm.network
    if (
        own
        and network is not None
        and not (isinstance(network, str) and network_name(network) == own)
    ):
        has = f"always runs on the {own} network" if algorithm.has_network else "has no network"
        raise InputError(f"{algorithm.name} {has}; sipso, sfpso and sfipso take any network")
    source = own or (SCALE_FREE if network is None else network)
    attachments = whole_number("attachments", attachments, 1, MAX_ATTACHMENTS)
    if attachments != PAPER_ATTACHMENTS and (
        own or not isinstance(source, str) or network_name(source) != SCALE_FREE
    ):
        raise InputError("attachments applies to the scale-free network only")
    if not algorithm.has_network:
        return unlinked(particles)
    return make_network(source, particles, seed, attachments)
