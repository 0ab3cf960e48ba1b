"""The numerics of nonnegative coordinates."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .batch import Algebra, Array, Batch, SchurTerm, Spectrum, level
from .integers import integers

if TYPE_CHECKING:
    from scipy.sparse import csc_array

    from .complement import Complement


class Scalars(Algebra):
    def __init__(self, x: Array, s: Array) -> None:
        if not (x.min() > 0 and s.min() > 0):
            raise np.linalg.LinAlgError("not interior")
        self.factor, self.lam = np.sqrt(x / s), np.sqrt(x * s)
        self.smallest = float(self.lam.min())

    def primal(self, v: Array) -> Array:
        return v * self.factor

    def dual(self, v: Array) -> Array:
        return v / self.factor

    def scaled(self, s: Array) -> Array:
        return s * self.factor

    def product(self, u: Array, v: Array) -> Array:
        return u * v

    def quotient(self, v: Array) -> Array:
        return v / self.lam

    def least(self, v: Array) -> Array:
        return v / self.lam

    def rounded(self, bits: int) -> Array:
        return integers(self.factor, 2 * bits)


class NonnegativeBatch(Batch):
    def algebra(self, x: Array, s: Array) -> Algebra:
        return Scalars(x, s)

    def greatest(self, point: Array) -> Array:
        return point

    def act(self, factor: Array, v: Array, adjoint: bool) -> Array:
        return v * factor

    def spectrum(self, point: Array) -> Spectrum:
        levels = [level(value) for value in point]
        order = sorted(range(len(levels)), key=lambda i: -levels[i])
        return Spectrum([levels[i] for i in order], order)

    def schur_term(self, rows: csc_array) -> SchurTerm:
        from scipy import sparse

        def add(total: Complement, scaling: Scalars) -> None:
            total.add_square(rows @ sparse.diags_array(scaling.factor.ravel()))

        return add

    def schur_entries(self, rows: csc_array) -> float:
        from .complement import BORDER_ENTRIES

        counts = np.diff(rows.indptr).astype(float)
        return float(np.where(counts > BORDER_ENTRIES, 2 * rows.shape[0], counts**2).sum())
