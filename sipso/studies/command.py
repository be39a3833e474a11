"""A study on a page, spelled as the command that makes it."""

import re
import shlex
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from sipso.networks.network import Network
from sipso.runs.contenders import write_contender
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
    names, sweeps = list(functions), as_sweeps(vary)
    varied = {sweep.name for sweep in sweeps if UPLOADED not in sweep.values}
    listed = [name for name in names if name != TYPED and "function" not in varied]
    flags = {"functions": ",".join(listed)}
    flags |= {"algorithms": ",".join(map(write_contender, contenders)), "runs": str(runs)}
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


def _quoted(text: str) -> str:
    """Quote a word for a shell: in double quotes if safe, as Windows' prompt knows no others."""
    if re.fullmatch(r"[\w.:-]+", text):
        return text
    return shlex.quote(text) if re.search(r'["$`\\!]', text) else f'"{text}"'
