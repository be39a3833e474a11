"""A study on a page, spelled as the command that makes it."""

import os
import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from sipso.engine.algorithms import DEFAULT_KC, is_loaded
from sipso.networks.network import Network
from sipso.runs.algorithms import RULES_VARIABLE, SECONDS_VARIABLE
from sipso.runs.contenders import follows_kc, write_contender
from sipso.runs.functions import PROBLEMS_VARIABLE, problem_files
from sipso.runs.options import OPTIONS, TYPED, UPLOADED, flag
from sipso.studies.sweep import Sweep, as_sweeps


def study_command(
    shared: Mapping[str, Any],
    functions: Iterable[str],
    contenders: Iterable[Mapping[str, Any]],
    runs: int,
    vary: Sweep | Sequence[Sweep] | None,
) -> str:
    """The command for these arguments of `Study.plan`. A custom network becomes network.csv."""
    names, rivals, sweeps = list(functions), list(contenders), as_sweeps(vary)
    varied = {sweep.name for sweep in sweeps if UPLOADED not in sweep.values}
    listed = [name for name in names if name != TYPED and "function" not in varied]
    flags = {"functions": ",".join(listed)}
    flags |= {"algorithms": ",".join(map(write_contender, rivals)), "runs": str(runs)}
    kc = OPTIONS["kc"].read(shared.get("kc", DEFAULT_KC))
    follows = any(follows_kc(write_contender(rival)) for rival in rivals)
    if kc != DEFAULT_KC and follows and "kc" not in varied:
        flags["kc"] = str(kc)
    flags |= _files(names, rivals)
    left_out = {"function", "algorithm", "kc", "switch", *varied}
    words = ["sipso", "study"]
    for name, option in OPTIONS.items():
        value = option.read(shared[name]) if name in shared else option.default
        needed = TYPED in names if name == "formula" else value != option.default
        if needed and name not in left_out:
            if option.convert is flag:
                words.append(f"--{'' if value else 'no-'}{name.replace('_', '-')}")
            else:
                flags[name] = "network.csv" if isinstance(value, Network) else option.write(value)
    words += [f"--{name.replace('_', '-')}={_quoted(v)}" for name, v in flags.items() if v]
    words += [f"--vary={_quoted(sweep.text)}" for sweep in sweeps]
    return " ".join([*words, "--out=study"])


def _files(functions: list[str], rivals: list[Mapping[str, Any]]) -> dict[str, str]:
    """The flags for loaded files, by their names alone, as a visitor must not see a path."""
    flags = {}
    if problem_files().objectives.keys() & functions:
        flags["problems"] = Path(os.environ[PROBLEMS_VARIABLE]).name
    if any(is_loaded(rival["algorithm"]) for rival in rivals):
        flags["rules"] = Path(os.environ.get(RULES_VARIABLE, "")).name
    return flags and flags | {"rule_seconds": os.environ.get(SECONDS_VARIABLE, "")}


def _quoted(text: str) -> str:
    """Quote a word for a shell: in double quotes if safe, as Windows' prompt knows no others."""
    if re.fullmatch(r"[\w.:-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
