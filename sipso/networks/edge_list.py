"""A network as a CSV file that `read_network` reads back, with each node in its place."""

import csv
import io
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from sipso.errors import InputError
from sipso.networks.network import Network
from sipso.text import for_csv


def edge_list(network: Network) -> str:
    """Write a network as CSV. Nodes are read back in order of name, so names that would come back
    differently get a number."""
    from sipso.networks.files import read_network  # slow to load

    numbers = [str(at + 1) for at in range(network.size)]
    numbered = [f"{number}_{name}" for number, name in zip(numbers, network.names)]
    for names in filter(None, (network.names, numbered)):
        text = _written(network, names)
        with suppress(InputError):
            if read_network(text.encode()).network == replace(network, names=tuple(names)):
                return text
    return _written(network, numbers)


def _written(network: Network, names: Sequence[str]) -> str:
    cells, text = [for_csv(name) for name in names], io.StringIO()
    rows = csv.writer(text, lineterminator="\n")
    rows.writerow(["Source", "Target"])
    rows.writerows((cells[a], cells[b]) for a, b in network.edges.tolist())
    rows.writerows((cells[node], "") for node in np.flatnonzero(network.degrees == 0))
    return text.getvalue()
