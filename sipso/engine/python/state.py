"""What a rule in Python is given."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sipso.engine.tuning import INERTIA, PULL
from sipso.numerics.jit import Floats, Ints


class State(NamedTuple):
    """The swarm as a rule sees it, a row per particle. A rule may keep these read-only copies."""

    positions: Floats
    velocities: Floats  # the last step
    fitness: Floats  # at the positions; the lower the better
    own_bests: Floats
    own_best_values: Floats
    leader_bests: Floats  # of each particle's best informer
    best_position: Floats
    is_hub: NDArray[np.bool_]
    degrees: Ints
    edges: Ints  # a row for each link
    low: Floats
    high: Floats
    iteration: int
    progress: float  # the share of the run that has passed
    rng: np.random.Generator
    memory: dict[Any, Any]
    # A state in an older pickle lacks the rest.
    iterations: int = 0  # the run's length
    inertia: float = INERTIA  # w, for this step
    c1: float = PULL
    c2: float = PULL
    neighbours: tuple[Ints, ...] = ()  # of each particle, without itself


class StateWithoutHubs(State):
    """The state for a rule that was not seen to read `is_hub`, and so was given no kc."""

    __slots__ = ()

    @property
    def is_hub(self) -> Any:
        raise LookupError("write swarm.is_hub in the rule itself, so that it is given a kc")


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    array.setflags(write=False)
    return array
