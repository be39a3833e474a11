"""A run whose rule or function comes from a file is made in a worker process, within limits."""

from collections.abc import Callable
from functools import partial, wraps
from typing import Any, Concatenate, NamedTuple, ParamSpec, TypeVar

import numpy as np

from sipso.engine.python.algorithm import source_of
from sipso.engine.python.checks import UNSEEDED, check_rule
from sipso.engine.python.reach import reach
from sipso.engine.python.stepper import PythonRule
from sipso.loading import importer, pool
from sipso.loading.faults import RuleFailure
from sipso.loading.jobs import MEMORY, SECONDS, Answer, Job
from sipso.loading.watchdog import WATCHDOG
from sipso.runs.cache import cached
from sipso.runs.objective import FunctionFailure
from sipso.runs.settings import Settings

P = ParamSpec("P")
T = TypeVar("T")
_PAPERS_MOVES = 50 * 30 * 1000  # of a coordinate, in a default run
_TRIAL = 100  # iterations


def _ask(settings: Settings, work: Callable[[], Any]) -> Answer:
    (source, *others), numbers = settings.sources, settings.particles * settings.size
    usual = SECONDS * max(1, round(max(numbers, 1500) * settings.iterations / _PAPERS_MOVES))
    subject = f"the rule {settings.algorithm}"
    if not source_of(settings.method):
        subject = f"the function {settings.function}"
    elif others:  # so that a failure's line is found in the function's files too
        source = source._replace(imports=(*source.imports, *others[0].files.items()))
        subject += f" on {settings.function}"
    return pool.ask(Job(work, source, subject, source.seconds or usual, MEMORY + 400 * numbers))


def _result(settings: Settings, answer: Answer) -> Any:
    """A run that was stopped is the fault of its function, if that is where it stood."""
    own, rule = settings.objective and settings.objective.source, source_of(settings.method)
    if answer.stopped and own and (not rule or own.excerpt(answer.stopped)):
        raise FunctionFailure(answer.stopped)
    return pool.result(answer)


def guarded(work: Callable[Concatenate[Settings, P], T]) -> Callable[Concatenate[Settings, P], T]:
    """Decorate each function that launches a run. Its arguments and result must pickle."""

    @wraps(work)
    def anywhere(settings: Settings, /, *more: P.args, **named: P.kwargs) -> T:
        if (
            not (settings.outside or settings.objective)
            or not settings.sources
            or WATCHDOG.is_started
        ):
            return work(settings, *more, **named)
        value: T = _result(settings, _ask(settings, partial(anywhere, settings, *more, **named)))
        return value

    return anywhere


class Trial(NamedTuple):
    """What a first try shows of a rule from a file."""

    notices: tuple[str, ...] = ()
    failure: str = ""
    printed: str = ""


def _flown(settings: Settings) -> Any:
    flight = settings.launch()
    settings.fly(flight, min(settings.iterations, _TRIAL))
    return flight.flock.x


def _try(settings: Settings) -> tuple[str, ...]:
    source, first = source_of(settings.method), _flown(settings)
    with importer.silenced():
        repeats = np.array_equal(first, _flown(settings))
        stepper = settings.launch().stepper
        assert source and isinstance(stepper, PythonRule)
        draws = reach(stepper.rule).draws
        notices = check_rule(partial(importer.load, source), stepper.state(), draws)
    return tuple(dict.fromkeys([*notices, *[UNSEEDED] * (not repeats)]))


@cached(lambda made: 3_000 + len(made.printed))
def trial(settings: Settings) -> Trial:
    """Fly the start of a run twice, and check what its rule does."""
    answer = _ask(settings, partial(_try, settings))
    try:
        return Trial(_result(settings, answer), printed=answer.printed)
    except FunctionFailure:  # which its own runs report
        return Trial()
    except RuleFailure as error:
        return Trial(failure=str(error), printed=answer.printed)
