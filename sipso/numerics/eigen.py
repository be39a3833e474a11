"""Eigenvectors by Jacobi's rotations, which unlike LAPACK's have the same bits everywhere."""

import math

from sipso.numerics.jit import Floats, inline, routine
from sipso.numerics.vectors import VECTOR_SIZE, fill, load, store, total

_NEGLIGIBLE = 1e-60  # in a matrix whose largest entries are about 1


@routine
def multiply(left: Floats, right: Floats, out: Floats) -> None:
    """out ← left @ right, for padded rows. Two rows at a time, so that their sums overlap."""
    for i in range(0, len(out), 2):
        j = min(i + 1, len(out) - 1)
        for d in range(0, out.shape[1], VECTOR_SIZE):
            one, other = fill(0.0), fill(0.0)
            for k in range(len(right)):
                row = load(right[k], d)
                one += left[i, k] * row
                other += left[j, k] * row
            store(out[i], d, one)
            store(out[j], d, other)


@inline
def _rotate(table: Floats, i: int, j: int, cos: float, sin: float) -> None:
    for d in range(0, table.shape[1], VECTOR_SIZE):
        one, other = load(table[i], d), load(table[j], d)
        store(table[i], d, cos * one - sin * other)
        store(table[j], d, sin * one + cos * other)


@routine
def sweep(matrix: Floats, basis: Floats, images: Floats) -> None:
    """Turn each pair of the orthonormal rows of `basis` towards a symmetric matrix's eigenvectors.

    A few sweeps find them from anywhere, and one keeps up with a matrix that changes slowly.
    `images` is room for basis @ matrix.
    """
    multiply(basis, matrix, images)
    for gap in range(1, len(basis)):
        for i in range(len(basis) - gap):
            j = i + gap
            mixed, excess = fill(0.0), fill(0.0)
            for d in range(0, basis.shape[1], VECTOR_SIZE):
                one, image = load(basis[i], d), load(images[j], d)
                mixed += one * image
                excess += load(basis[j], d) * image - one * load(images[i], d)
            off, half = total(mixed), 0.5 * total(excess)
            if abs(off) > _NEGLIGIBLE:
                radius = math.sqrt(half * half + off * off)
                along = abs(half) + radius  # the smaller of the two angles that clear `off`
                scale = 1.0 / math.sqrt(along * along + off * off)
                cos, sin = along * scale, (off if half >= 0 else -off) * scale
                _rotate(basis, i, j, cos, sin)
                _rotate(images, i, j, cos, sin)
