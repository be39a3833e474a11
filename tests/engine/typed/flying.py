from sipso.engine.algorithms import ALGORITHMS, network_for
from sipso.engine.flight import Flight
from sipso.engine.tuning import Tuning
from sipso.engine.typed.reader import read_rule
from sipso.engine.typed.stepper import TypedRules
from sipso.problems.problem import built_in


def flight(
    rule=None,
    hub_rule=None,
    function="sphere",
    size=11,
    network="scale-free",
    particles=14,
    seed=5,
    kc=3,
    iterations=300,
    **tuning,
):
    """Built-in SIPSO, or the same start with typed rules."""
    sipso = ALGORITHMS["sipso"]
    links = network_for(sipso, network, particles, seed)
    options = {"kc": kc, "seed": seed, "iterations": iterations, "tuning": Tuning(**tuning)}
    made = Flight(built_in(function, size), sipso, links, **options)
    if rule:
        made.stepper = TypedRules(made.flock, read_rule(rule), hub_rule and read_rule(hub_rule))
    return made
