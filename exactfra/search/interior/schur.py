"""Projection through the Schur complement ÃÃᵀ, formed from the sparsity of the rows."""

from contextlib import suppress

import numpy as np
from scipy import sparse

from .batch import Array
from .complement import Complement, DenseComplement, SparseComplement
from .layout import Layout, Scaling

# The complement is sparse from so many rows on, if it is filled by less than this share and count.
LEAST_SPARSE_ROWS, SPARSE_SHARE, MOST_FILLED = 1500, 0.03, 1e7
# Three dense complements of this order fit in 2 GiB.
MOST_DENSE_ROWS = 7500
# Added in turn to the unit diagonal, if the complement is not numerically definite.
SHIFTS = (1e-14, 1e-10)


class SparseRows:
    # The complement has a condition number of up to 1/μ².
    reach = 1e-9

    def __init__(self, layout: Layout, count: int, rows: Array, places: Array, values: Array) -> None:
        self.matrix = sparse.csr_array((values, (rows, places)), shape=(count, layout.width))
        columns = self.matrix.tocsc()
        parts = [columns[:, batch.span] for batch in layout.batches]
        filled = sum(batch.schur_entries(part) for batch, part in zip(layout.batches, parts))
        self._sparse = count >= LEAST_SPARSE_ROWS and filled < min(SPARSE_SHARE * count**2, MOST_FILLED)
        if count > MOST_DENSE_ROWS and not self._sparse:
            raise MemoryError
        self._terms = [batch.schur_term(part) for batch, part in zip(layout.batches, parts)]

    def projector(self, scaling: Scaling) -> "SchurProjector":
        return SchurProjector(self, scaling)

    def complement(self, scaling: Scaling) -> Complement:
        total = (SparseComplement if self._sparse else DenseComplement)(self.matrix.shape[0])
        for add, part in zip(self._terms, scaling.parts):
            add(total, part)
        return total


class SchurProjector:
    def __init__(self, rows: SparseRows, scaling: Scaling) -> None:
        self._matrix, self._scaling = rows.matrix, scaling
        for shift in SHIFTS:
            with suppress(np.linalg.LinAlgError):
                self._solve = rows.complement(scaling).solver(shift)
                return
        raise np.linalg.LinAlgError("the Schur complement is singular")

    def project(self, v: Array) -> Array:
        return self._spanned(self.weights(v))

    def weights(self, v: Array) -> Array:
        y = self._solve(self._products(v))
        result: Array = y + self._solve(self._products(v - self._spanned(y)))
        return result

    def solution(self, right: Array) -> Array:
        return self._spanned(self._solve(right))

    def _products(self, v: Array) -> Array:
        result: Array = self._matrix @ self._scaling.primal(v)
        return result

    def _spanned(self, y: Array) -> Array:
        return self._scaling.scaled(y @ self._matrix)
