"""Clarabel on the auxiliary problem: how far inside all the blocks can a solution of the equations be?"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate

import clarabel
import numpy as np
from scipy import sparse

from ...scalars.rational import to_float
from .model import Model


@dataclass(frozen=True)
class Estimate:
    """An approximate point with the margin that it really has, and dual weights on the quantities."""

    x: Sequence[float]
    margin: float
    weights: Sequence[float]


def estimate(model: Model, *, widest: bool = True) -> Estimate | None:
    """Maximise t ≤ 1 such that each block, with t taken from its first quantity, is in its cone.

    Unless `widest` is asked, t is 0. The weights for an infeasible model are then central, not extreme.
    None if the numbers leave the range of doubles.
    """
    height, heads = len(model.rows), [block[0] for block in model.blocks]
    values = [to_float(value) for row in model.rows for value in row.values()]
    layout = [j for row in model.rows for j in row], [0, *accumulate(map(len, model.rows))]
    matrix = sparse.csr_matrix((values, *layout), shape=(height, model.width), dtype=float)
    right = np.array([to_float(value) for value in model.right])
    if not np.isfinite(right).all():
        return None
    centre = sparse.csr_matrix(([float(widest)] * len(heads), (heads, [0] * len(heads))), shape=(height, 1))
    cones = [clarabel.ZeroConeT(model.equations)]
    cones += [
        clarabel.SecondOrderConeT(len(b)) if b[1:] else clarabel.NonnegativeConeT(1) for b in model.blocks
    ]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    solution = clarabel.DefaultSolver(
        sparse.csc_matrix((model.width + 1, model.width + 1)),
        np.append(np.zeros(model.width), -1.0),
        sparse.bmat([[-matrix, centre], [None, sparse.identity(1)]], format="csc"),
        np.append(-right, 1.0),
        [*cones, clarabel.NonnegativeConeT(1)],
        settings,
    ).solve()
    x, weights = np.array(solution.x[:-1]), np.array(solution.z[:-1])
    if not (np.isfinite(x).all() and np.isfinite(weights).all()):
        return None
    quantities = (matrix @ x - right).tolist()
    margins = (quantities[b[0]] - math.hypot(*quantities[b.start + 1 : b.stop]) for b in model.blocks)
    return Estimate(x.tolist(), min(margins, default=1.0), weights.tolist())
