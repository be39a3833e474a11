"""`sipso.study`: the command `sipso study` as a function."""

import os
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import nullcontext
from functools import partial
from numbers import Real
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from sipso.engine.keywords import unknown_keyword
from sipso.errors import InputError, quoted, whole_number
from sipso.networks.generators import NETWORK_NAMES
from sipso.networks.network import Network
from sipso.problems.bounds import warn_of_corners
from sipso.runs.functions import offering
from sipso.runs.options import OPTIONS, UPLOADED
from sipso.runs.settings import Settings
from sipso.slices import cores
from sipso.studies.execute import Outcome, on_threads
from sipso.studies.request import read_request
from sipso.studies.store import check_repeats, run_study
from sipso.studies.sweep import words

Named = str | Callable[..., Any]
_SETTINGS = [name for name in OPTIONS if name not in ("function", "algorithm", "kc", "switch")]
_OWN = ["functions", "algorithms", "kc", "vary", "runs", "out", "traces", "workers"]


def study(
    functions: Named | Iterable[Named] | None = None,
    algorithms: Named | Iterable[Named] | None = None,
    *,
    kc: int | str | Iterable[int | str] | None = None,
    vary: str | Iterable[str] | Mapping[str, Any] | None = None,
    runs: int = 20,
    out: str | os.PathLike[str] | None = None,
    traces: bool = False,
    workers: int | None = None,
    **settings: Any,
) -> pd.DataFrame:
    """Run every algorithm on every function, with the same seeds. Return a row for each run.

    Any setting of the command `sipso study` is a keyword too, like `iterations=500`, `seed=1` or
    `network="ring"`. A network may be a NetworkX graph, or a file. Your own function takes
    `bounds`, `dimensions`, `goal` and `maximize`.

    Parameters
    ----------
    functions
        One or several: a name like "sphere", or a callable that takes a point and returns a
        number. By default "f1".
    algorithms
        One or several: a contender like "sipso" or "gpso:walls=bounce", or a rule as a Python
        function. By default "sipso".
    kc
        One or several hub thresholds for SIPSO, like `range(1, 15)` or `[5, "adaptive"]`.
    vary
        One or two settings with their values, like `{"inertia": [0.4, 0.7]}`. None in place of
        the values takes the usual ones.
    runs
        The number of seeds, which count up from `seed`.
    out
        A folder that keeps the runs as they finish. The same call then resumes the study.
    traces
        Whether that folder keeps each run's improvements, in traces.csv.
    workers
        The threads that make runs. By default one for each core, or just one if a callable of
        yours takes part.

    Returns
    -------
    pandas.DataFrame
        The columns of the command's runs.csv.

    Raises
    ------
    ValueError
        For bad input, and at the first run in which a function or rule fails.

    Examples
    --------
    >>> import sipso
    >>> runs = sipso.study(lambda x: x @ x, bounds=[(-5, 5)] * 3, kc=[2, 5], runs=4, iterations=50)
    >>> runs.groupby("kc")["best_value"].count().to_dict()
    {2: 4, 5: 4}
    """
    for name in settings:
        if name not in _SETTINGS:
            raise unknown_keyword("study", name, [*_OWN, *_SETTINGS])
    if traces and out is None:
        raise InputError("traces are kept in a folder, so give out with them")
    shared = _shared(settings)
    warn_of_corners(shared.get("bounds"))
    sweeps = _sweeps(vary, shared)
    given = _listed(functions), _listed(algorithms)
    with offering(*given) as (names, rivals), _folder(out) as place:
        plan, _, remarks = read_request(
            shared, None if functions is None else names, None if algorithms is None else rivals,
            None if kc is None else _text("kc", kc), sweeps, runs, folder := Path(place),
            with_files=False,
        )  # fmt: skip
        _refuse_mixed(plan.cells)
        for remark in remarks:
            warnings.warn(remark, stacklevel=2)
        firsts = [
            *_first_runs(plan.cells, "function", given[0], names),
            *_first_runs(plan.cells, "algorithm", given[1], rivals),
        ]
        usual = 1 if firsts else cores()  # a caller's code need not be safe on several threads
        count = usual if workers is None else whole_number("workers", workers, 1, 1024)
        check_repeats(folder, plan, firsts)
        run_study(plan, folder, partial(on_threads, workers=count), failed=_stop, traces=traces)
        return pd.read_csv(
            folder / "runs.csv", converters={"best_value": float}, keep_default_na=False,
            na_values=[""], low_memory=False,
        )  # fmt: skip


def _refuse_mixed(cells: Iterable[Settings]) -> None:
    for cell in cells:
        if cell.outside and cell.objective and len(cell.sources) == 1:
            raise InputError(
                f"{cell.algorithm} cannot run on {cell.function}: one is loaded from a file, into "
                "another process, and one is a callable in this one. Give both as callables"
            )


def _folder(out: Any) -> Any:
    return TemporaryDirectory() if out is None else nullcontext(os.path.expanduser(out))


def _stop(outcome: Outcome) -> NoReturn:
    raise InputError(outcome.failure)


def _first_runs(
    cells: Iterable[Settings], field: str, given: list[Any], names: list[Any]
) -> list[Settings]:
    """The first run of each callable among the `given`, which were offered under these names."""
    firsts = {getattr(cell, field): cell for cell in reversed(list(cells))}
    return [firsts[name] for one, name in zip(given, names) if callable(one) and name in firsts]


def _items(given: Any) -> list[Any]:
    return list(given) if np.iterable(given) and not isinstance(given, str) else [given]


def _listed(given: Any) -> list[Any]:
    """Functions or algorithms as a list of words and callables."""
    found: list[Any] = []
    for one in [] if given is None else [given] if callable(given) else _items(given):
        if not callable(one) and not isinstance(one, str):
            raise InputError(f"a function or algorithm is a name or a callable; got {quoted(one)}")
        found += [one] if callable(one) else words(one)
    return found


def _text(name: str, values: Any) -> str:
    """Values as the command spells them, where a pair is a schedule."""
    listed = [_items(value) for value in _items(values)]
    for part in (part for parts in listed for part in parts):
        if not isinstance(part, str | Real | np.bool_ | None):
            raise InputError(f"the values of {name} must be numbers or names; got {quoted(part)}")
    if not listed:
        raise InputError(f"{name} needs a value")
    return ",".join(":".join(map(str, parts)).lower() for parts in listed)


def _network(given: Any) -> Any:
    if hasattr(given, "edges") and hasattr(given, "nodes"):
        return Network.from_graph(given)
    is_path = isinstance(given, str) and given not in NETWORK_NAMES and os.path.isfile(given)
    if is_path or isinstance(given, os.PathLike):
        from sipso.networks.files import read_network_path

        return read_network_path(Path(given)).network
    return given


def _shared(settings: Mapping[str, Any]) -> dict[str, Any]:
    shared = {name: value for name, value in settings.items() if value is not None}
    if "network" in shared:
        shared["network"] = _network(shared["network"])
    if np.iterable(bounds := shared.get("bounds")) and not isinstance(bounds, str):
        parts = list(bounds)
        if len(parts) == 2 and all(isinstance(end, Real) for end in parts):
            shared["bounds"] = [tuple(parts)]
        elif isinstance(bounds, Iterator):
            shared["bounds"] = parts
    return shared


def _sweeps(vary: Any, shared: dict[str, Any]) -> list[str]:
    """The sweeps as the command's words. A graph among the networks goes to `shared`."""
    if not isinstance(vary, Mapping):
        return [] if vary is None else list(map(str, _items(vary)))
    found = []
    for name, values in vary.items():
        if name == "network" and values is not None:
            values = [_network(one) for one in _items(values)]
            own = [one for one in values if isinstance(one, Network)]
            if own and (len(own) > 1 or "network" in shared):
                raise InputError("a study may have one network of your own, beside named ones")
            shared |= {"network": own[0]} if own else {}
            values = [UPLOADED if isinstance(one, Network) else one for one in values]
        found.append(str(name) if values is None else f"{name}={_text(name, values)}")
    return found
