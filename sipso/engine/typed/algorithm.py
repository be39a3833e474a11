"""One or two typed rules as an algorithm."""

from functools import lru_cache

from sipso.engine.algorithms import TYPED_RULE, WALLS_AND_LIMIT, Algorithm
from sipso.engine.descriptions import Description
from sipso.engine.typed.checks import check_rule
from sipso.engine.typed.examples import PAPER_HUB_RULE, PAPER_RULE
from sipso.engine.typed.probe import Conditions
from sipso.engine.typed.reader import Rule, read_rule
from sipso.engine.typed.stepper import TypedRules
from sipso.loading.source import digest
from sipso.problems.formula.tree import FormulaError

RULES = ("rule", "hub_rule")  # the settings that hold them
_SLIDERS = {"w": "inertia", "c1": "c1", "c2": "c2"}


def rule_text(name: str, raw: object) -> str:
    """Check and return the text of one of `RULES`, which may be empty. An error names it."""
    try:
        return str(raw) and read_rule(str(raw)).text
    except FormulaError as error:
        error.subject = name.replace("_", " ")
        raise


def rules_of(rule: str, hub_rule: str) -> tuple[Rule, ...]:
    """Read the typed rules. The paper's rule replaces a missing first one; with neither, both."""
    if rule and not hub_rule:
        return (read_rule(rule),)
    return read_rule(rule or PAPER_RULE), read_rule(hub_rule or PAPER_HUB_RULE)


def _does(rule: Rule) -> str:
    heard = {"q": "all its neighbours", "l": "its best neighbour", "g": "the swarm's best"}
    found = [words for name, words in heard.items() if name in rule.reads]
    return f"hears {' and '.join(found) or 'nobody'}"


def _equations(title: str, rule: Rule) -> str:
    return f"### {title}\n" + "".join(f"$$\n{line}\n$$\n" for line in rule.latex)


@lru_cache(maxsize=256)
def typed_algorithm(rule: str, hub_rule: str) -> Algorithm:
    rules = rules_of(rule, hub_rule)
    reads = frozenset[str]().union(*(each.reads for each in rules))
    titles: tuple[str, ...] = ("A non-hub, with k ≤ kc", "A hub, with k > kc")
    hubs, roles = "above kc", (False, True)
    if len(rules) == 1:
        titles, roles = ("Every particle",), ("q" in reads,)  # type: ignore[assignment]
        hubs = "everybody" if "q" in reads else "nobody"
    pairs = list(zip(rules, roles))
    linked = len(rules) == 2 or bool(reads & {"l", "q", "k"})
    return Algorithm(
        TYPED_RULE, "Your rule", "type how a particle moves", TypedRules, rules,
        Description(tuple(map(_equations, titles, rules)), step="It flies by your rule."),
        hubs=hubs,  # type: ignore[arg-type]
        network=None,
        roles=(_does(rules[0]), _does(rules[-1])) if linked else (),
        has_leaders=all(r.reads & {"l", "q"} == {"q" if hub else "l"} for r, hub in pairs),
        has_theory=all(r.form == ("fully" if hub else "single") for r, hub in pairs),
        also_reads=WALLS_AND_LIMIT | {_SLIDERS[name] for name in reads & _SLIDERS.keys()},
        source=digest("\0".join(each.text for each in rules)),
    )  # fmt: skip


def typed_rules(algorithm: Algorithm) -> dict[str, Rule]:
    """An algorithm's typed rules, if any, keyed by the title that messages give each."""
    rules = [one for one in algorithm.arguments if isinstance(one, Rule)]
    return dict(zip(("Non-hubs' rule", "Hubs' rule") if len(rules) == 2 else ("Rule",), rules))


def notices_on(algorithm: Algorithm, run: Conditions) -> list[str]:
    """The notices on an algorithm's typed rules, under a run's conditions."""
    rules = typed_rules(algorithm)
    return [
        f"{title}: {notice}" if len(rules) == 2 else notice
        for title, rule in rules.items()
        for notice in check_rule(rule, run).notices
    ]
