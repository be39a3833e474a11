"""How a run is seen: along two coordinates, in its two principal components, or whole."""

import re
from dataclasses import dataclass

import numpy as np

from sipso.errors import InputError, quoted
from sipso.numerics.jit import Floats
from sipso.problems.formula.parser import parse
from sipso.runs.guard import guarded
from sipso.runs.settings import Settings

PCA, ALL = "pca", "all"
View = tuple[int, int] | str  # two coordinates, counted from 1, or PCA or ALL
DEFAULT_VIEW = (1, 2)
_LOWERED = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def default_view(settings: Settings) -> View:
    return ALL if settings.entry and settings.entry.drawing else DEFAULT_VIEW


def read_view(text: str, settings: Settings) -> View:
    word, dimensions = text.strip().lower(), settings.size
    if word in (PCA, ALL, ""):
        return word or default_view(settings)
    pair = re.fullmatch(r"\s*([0-9]{1,5})\s*,\s*([0-9]{1,5})\s*", text)
    first, second = map(int, pair.groups()) if pair else (0, 0)
    if first == second or not 1 <= min(first, second) <= max(first, second) <= dimensions:
        raise InputError(
            f"view must be all, pca, or two different coordinates from 1 to {dimensions}, "
            f"like 1,2; got {quoted(text)}"
        )
    return first, second


def write_view(view: View) -> str:
    return view if isinstance(view, str) else f"{view[0]},{view[1]}"


@dataclass(frozen=True)
class Plane:
    origin: Floats
    axes: Floats  # two orthonormal rows
    names: tuple[str, ...]
    middle: Floats  # of the box, in the plane
    scale: Floats  # half the box along each axis
    coordinates: tuple[int, ...]  # from 0; none for principal components

    def project(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes.T


def plane_for(settings: Settings, view: View) -> Plane:
    """The plane of a view. The view of all coordinates has one too, for the inspector's arrows."""
    problem = settings.problem()
    if view == PCA:
        middle, half = (problem.high + problem.low) / 2, (problem.high - problem.low) / 2
        origin, axes, shares = _principal(settings)
        names = tuple(f"PC {k + 1} ({share:.0%} of the spread)" for k, share in enumerate(shares))
        scale = np.full(2, 1.8 * np.abs(half).max() or 1.0)  # three standard deviations of a start
        return Plane(origin, axes, names, axes @ (middle - origin), scale, ())
    letters = settings.is_typed and parse(settings.formula).letters
    pair = DEFAULT_VIEW if isinstance(view, str) else view
    return coordinate_plane(problem.low, problem.high, pair, letters)


def coordinate_plane(
    low: Floats, high: Floats, view: tuple[int, ...], letters: bool = False
) -> Plane:
    """The plane of two coordinates. With only one, the second axis has no name and is all 0."""
    chosen = tuple(k - 1 for k in view)
    names = ["xyz"[k] if letters else f"x{k + 1}".translate(_LOWERED) for k in chosen]
    axes = np.zeros((2, len(low)))
    axes[range(len(chosen)), chosen] = 1
    middle, half = axes @ ((high + low) / 2), axes @ ((high - low) / 2)
    scale = np.where(half > 0, half, 1.0)
    return Plane(np.zeros(len(low)), axes, (*names, "")[:2], middle, scale, chosen)


@guarded
def _principal(settings: Settings) -> tuple[Floats, Floats, Floats]:
    """The origin, axes and shares of the spread of a run's first two principal components.

    One basis serves the whole run, so it cannot flip, and each sampled iteration weighs the same.
    The origin is the final best point: offsets from it keep their digits as the swarm contracts.
    """
    flight, size = settings.launch(), settings.size
    spread = np.zeros((size, size))
    for iteration in np.unique(np.linspace(0, settings.iterations, 40).astype(int)):
        settings.fly(flight, int(iteration))
        offsets = flight.flock.x[:, :size] - flight.flock.x[0, :size]
        offsets -= offsets.mean(axis=0)
        if largest := np.abs(offsets).max():
            offsets /= largest
            spread += offsets.T @ offsets / (offsets**2).sum()
    variances, vectors = np.linalg.eigh(spread)
    axes = vectors[:, :-3:-1].T
    axes = axes * np.sign(axes[[0, 1], np.abs(axes).argmax(axis=1)])[:, None]
    return flight.best_position, axes, variances[:-3:-1] / (variances.sum() or 1)
