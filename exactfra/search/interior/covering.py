"""In doubles: the multiple of a semidefinite matrix that makes a partly definite matrix definite."""

import math
from contextlib import suppress

import numpy as np

from ...cones import Entries
from ...scalars.rational import magnitude, to_float
from .batch import Array

# The definite part, scaled to a unit diagonal, must have no eigenvalue below this.
LEAST_EIGENVALUE = 1e-7
# Covers the round-off in the Schur complement, relative to the terms that form it.
SLACK = 1e-6
# A sum is believed definite if, scaled to about a unit diagonal, it has no eigenvalue below this.
CLEAR_EIGENVALUE = 1e-10
# The exponents that are tried, above the least one. Further up, doubles lose sight of the first matrix.
TRIED_EXPONENTS = range(0, 40, 2)


def diagonal_cover(indices: frozenset[int], p: Entries, d: Entries) -> int | None:
    """An e that makes p + 2^(e−1) d definite, as p is off the rows of d. None if doubles cannot tell."""
    weights = {i: value for (_, i, _), value in d.items()}
    order = [*sorted(indices - weights.keys()), *weights]
    live, place = len(order) - len(weights), {i: k for k, i in enumerate(order)}
    sizes = {i: magnitude(value) // 2 for (_, i, j), value in p.items() if i == j and i not in weights}
    bounds: dict[int, list[int]] = {i: [] for i in weights}
    for (_, i, j), value in p.items():
        for first, second in ((i, j), (j, i)):
            if first in weights:
                size = magnitude(value)
                bounds[first].append(size // 2 if second in weights else size - sizes[second])
    sizes |= {i: max(found, default=0) for i, found in bounds.items()}
    matrix = np.zeros((len(order), len(order)))
    for (_, i, j), value in p.items():
        matrix[place[i], place[j]] = matrix[place[j], place[i]] = to_float(value, -sizes[i] - sizes[j])
    core, cross, corner = matrix[:live, :live], matrix[:live, live:], matrix[live:, live:]
    if not np.linalg.eigvalsh(core)[0] > LEAST_EIGENVALUE:
        return None
    through = cross.T @ np.linalg.solve(core, cross)
    sums = (np.abs(through - corner) + SLACK * (np.abs(through) + np.abs(corner))).sum(axis=1) + SLACK
    exponents = (
        math.log2(total / to_float(weight, -magnitude(weight))) - magnitude(weight) + 2 * sizes[i]
        for (i, weight), total in zip(weights.items(), sums)
        if bounds[i]
    )
    return math.ceil(max(exponents)) + 1


def tried_cover(indices: frozenset[int], p: Entries, d: Entries, floor: int) -> int | None:
    """An e from `floor` on that makes p + 2^(e−1) d definite, for any d. None if doubles find none."""
    place = {i: k for k, i in enumerate(indices)}
    shift = -floor - max(map(magnitude, d.values()))

    def dense(entries: Entries, exponent: int) -> Array:
        matrix = np.zeros((len(place), len(place)))
        for (_, i, j), value in entries.items():
            matrix[place[i], place[j]] = matrix[place[j], place[i]] = to_float(value, exponent)
        return matrix

    first, second = dense(p, shift), dense(d, shift + floor - 1)
    if not np.isfinite(first).all():
        return None
    for extra in TRIED_EXPONENTS:
        weighted = np.ldexp(second, extra)
        sizes = np.abs(first.diagonal()) + weighted.diagonal()
        with suppress(np.linalg.LinAlgError):
            if np.isfinite(np.linalg.cholesky(first + weighted - np.diag(CLEAR_EIGENVALUE * sizes))).all():
                return floor + extra
    return None
