"""Weights that mean "no link", as 9999, −1 and infinity do in a table of distances."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from sipso.errors import InputError
from sipso.networks.listing import EDGE_LIST, Listing

_FULL = 0.8  # of all pairs. A table that lists so many is meant to list them all.


def without_markers(listing: Listing) -> Listing:
    """Drop the pairs whose weight marks a missing link, on evidence, and say so.

    Weights are otherwise ignored, so a full matrix would pass for a complete network.
    """
    if len(listing.weights) != len(listing.pairs):
        return listing
    listing = _without(listing, math.inf)
    nodes = {*listing.nodes, *(end for pair in listing.pairs for end in pair)}
    weights = Counter(w for (a, b), w in zip(listing.pairs, listing.weights) if a != b)
    linked = len({frozenset(pair) for pair in listing.pairs if pair[0] != pair[1]})
    share = 2 * linked / max(1, len(nodes) * (len(nodes) - 1))
    marker = _marker(weights)
    if marker is not None and share >= _FULL:
        return _without(listing, marker)
    if listing.kind == EDGE_LIST:
        return listing
    if marker is not None:
        said = f"Entries of {marker:.15g} were read as links. If they mean none, write 0 for them."
    elif share == 1 and len(weights) > 1:
        _refuse_suspects(weights)
        said = "Every pair has a weight, so all are linked. Did you mean that? Write 0 for no link."
    else:
        return listing
    return replace(listing, notes=[*listing.notes, said])


def _refuse_suspects(weights: Counter[float]) -> None:
    """Refuse a matrix whose top weight, or lowest under 1, is too common to be a measurement."""
    for end in (max(weights), *[min(weights)] * (min(weights) < 1)):
        if weights[end] > 2 and (share := weights[end] / weights.total()) >= 0.25:
            raise InputError(
                f"this matrix has a weight for every pair, and {share:.0%} of them are "
                f"{end:.15g}. If that means no link, write 0 for it. If all nodes are linked, "
                "choose the complete network"
            )


def _marker(weights: Iterable[float]) -> float | None:
    """The one weight that stands apart: alone below 0, or a made-up number far above the rest."""
    ordered = sorted(weights)
    if len(ordered) < 2:
        return None
    # With only 1 and −1, these are as likely friends and foes.
    if ordered[0] < 0 < ordered[1] and ordered != [-1, 1] and _is_made_up(-ordered[0]):
        return ordered[0]
    *_, second, top = ordered
    gap = 2 if re.fullmatch("99+", f"{top:.15g}") else 10 if top >= 1000 else math.inf
    return top if ordered[0] > 0 and top >= gap * second and _is_made_up(top) else None


def _is_made_up(value: float) -> bool:
    """Whether a number looks like a placeholder, such as 1, 9999, 10000 or 2147483647."""
    return value >= 1e9 or bool(re.fullmatch("[1-9]0*|9+|32767|65535", f"{value:.15g}"))


def _without(listing: Listing, marker: float) -> Listing:
    kept = [at for at, weight in enumerate(listing.weights) if weight != marker]
    if len(kept) == len(listing.pairs):
        return listing
    name = "infinity" if marker == math.inf else f"{marker:.15g}"
    return replace(
        listing,
        nodes=[*listing.nodes, *(end for pair in listing.pairs for end in pair)],
        pairs=[listing.pairs[at] for at in kept],
        weights=[listing.weights[at] for at in kept],
        notes=[*listing.notes, f"A weight of {name} was taken for no link."],
    )
