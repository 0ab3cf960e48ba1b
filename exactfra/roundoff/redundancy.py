"""Equations that follow from the others up to round-off.

They can contradict the others in the last digit, and a search finds that before any sturdier proof.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..certificate import Chain
from ..cones import Coordinate
from ..problem import Problem
from ..scalars.rational import Number
from .parts import extra_coordinate
from .table import Array, Matrix

# An equation is redundant if it is this near to the span of the others, beside its own size.
NEARNESS = 1e-11
# The equations are factored as a dense matrix, of at most so many entries.
MOST_ENTRIES = 4_000_000
# With fewer entries, the whole factorisation takes less time than loading SciPy.
SMALL_ENTRIES = 100_000


def redundant_equations(chain: Chain) -> set[Any]:
    """Their rows in equality form, and else their coordinates in the zero cones."""
    equations = _equations(chain)
    names, matrix = list(equations), _scaled(list(equations.values()))
    if matrix is None:
        return set()
    if matrix.size > SMALL_ENTRIES:
        from scipy.linalg import qr

        triangle, order = qr(matrix.T, mode="r", pivoting=True)
        return {names[i] for i in order[(abs(triangle.diagonal()) > NEARNESS).sum() :]}
    staying = set()
    # The same by Gram–Schmidt: each time, take the row that is furthest from the span of those before it.
    while (distances := np.linalg.norm(matrix, axis=1)).max() > NEARNESS:
        staying.add(best := int(distances.argmax()))
        direction = matrix[best] / distances[best]
        matrix -= np.outer(matrix @ direction, direction)
    return {name for i, name in enumerate(names) if i not in staying}


def repeating_equations(problem: Problem) -> list[Any]:
    """Those that follow from earlier ones, for a user to drop. They are keyed as in `redundant_equations`.

    An exact copy of an equation that stays, as in the other triangle of a matrix, is harmless and not listed.
    """
    equations = _equations(Chain(problem, ()))
    matrix = _scaled(list(equations.values()))
    if matrix is None:
        return []
    basis, rank = np.empty((min(matrix.shape), matrix.shape[1])), 0
    staying, repeating = set(), []
    for (name, equation), row in zip(equations.items(), matrix):
        for _ in range(2):  # one pass of Gram–Schmidt loses orthogonality
            row = row - basis[:rank].T @ (basis[:rank] @ row)
        terms = frozenset((key, value) for key, value in equation.items() if value)
        if (distance := np.linalg.norm(row)) > NEARNESS:
            basis[rank], rank = row / distance, rank + 1
            staying |= {terms, frozenset((key, -value) for key, value in terms)}
        elif terms and terms not in staying:
            repeating.append(name)
    return repeating


def _equations(chain: Chain) -> dict[Any, Mapping[Any, Number]]:
    """The coefficients of each on the chain's face, with its constant."""
    constant = extra_coordinate(chain.problem)
    if chain.equality:
        pairs = enumerate(zip(chain.rows, chain.b))
        return {i: chain.face.pull(row) | {constant: right} for i, (row, right) in pairs}
    columns, cones = chain.problem.data.columns, chain.lifted.cones
    keys = (key for key in sorted({*columns, *chain.c}) if cones[key[0]].is_zero)
    return {key: {**columns.get(key, {}), constant: chain.c.get(key, 0)} for key in keys}


def _scaled(rows: Sequence[Mapping[Coordinate, Number]]) -> Array | None:
    """The rows in floats, each of size 1. None if there is nothing to factor, or too much."""
    _, sparse = Matrix.of(rows)
    if (
        not sparse.entries.any()
        or not np.isfinite(sparse.entries).all()
        or np.prod(sparse.shape) > MOST_ENTRIES
    ):
        return None
    matrix = np.zeros(sparse.shape)
    matrix[sparse.rows, sparse.columns] = sparse.entries
    sizes = abs(matrix).max(axis=1, keepdims=True)
    # An equation such as 0 = 1e-17 is round-off throughout, and must not be scaled up.
    sizes[sizes <= NEARNESS * sizes.max()] = sizes.max()
    return matrix / sizes
