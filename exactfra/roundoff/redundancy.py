"""Equations that follow from the others up to round-off.

They can contradict the others in the last digit, and a search finds that before any sturdier proof.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..certificate import Chain
from ..cones import Coordinate
from ..scalars.rational import Number
from .parts import extra_coordinate
from .table import Matrix

# An equation is redundant if it is this near to the span of the others, beside its own size.
NEARNESS = 1e-11
# The equations are factored as a dense matrix, of at most so many entries.
MOST_ENTRIES = 4_000_000


def redundant_equations(chain: Chain) -> set[Any]:
    """Their rows in equality form, and else their coordinates in the zero cones."""
    constant = extra_coordinate(chain.problem)
    equations: dict[Any, Mapping[Any, Number]]
    if chain.equality:
        pairs = enumerate(zip(chain.rows, chain.b))
        equations = {i: chain.face.pull(row) | {constant: right} for i, (row, right) in pairs}
    else:
        columns, cones = chain.problem.data.columns, chain.lifted.cones
        keys = (key for key in sorted({*columns, *chain.c}) if cones[key[0]].is_zero)
        equations = {key: {**columns.get(key, {}), constant: chain.c.get(key, 0)} for key in keys}
    names = list(equations)
    return {names[i] for i in _nearly_dependent(list(equations.values()))}


def _nearly_dependent(rows: Sequence[Mapping[Coordinate, Number]]) -> list[int]:
    _, sparse = Matrix.of(rows)
    if (
        not sparse.entries.any()
        or not np.isfinite(sparse.entries).all()
        or np.prod(sparse.shape) > MOST_ENTRIES
    ):
        return []
    from scipy.linalg import qr

    matrix = np.zeros(sparse.shape)
    matrix[sparse.rows, sparse.columns] = sparse.entries
    sizes = abs(matrix).max(axis=1, keepdims=True)
    # An equation such as 0 = 1e-17 is round-off throughout, and must not be scaled up.
    sizes[sizes <= NEARNESS * sizes.max()] = sizes.max()
    triangle, order = qr((matrix / sizes).T, mode="r", pivoting=True)
    return [int(i) for i in order[(abs(triangle.diagonal()) > NEARNESS).sum() :]]
