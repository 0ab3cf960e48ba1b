"""What the sparse rows of one large semidefinite block give the Schur complement."""

import numpy as np
from scipy import sparse

from .batch import Array
from .complement import DENSE_ADVANTAGE

# Rough costs, in multiplications inside BLAS: of one gathered entry, and of one pass of a Python loop.
GATHER_COST, LOOP_COST = 100, 400_000
# The most doubles in one temporary array.
CHUNK = 1 << 21


class BlockRows:
    """The rows that touch one PSD block. Short ones are paired entry by entry, long ones as matrices."""

    def __init__(self, rows: sparse.csr_array, order: int) -> None:
        lengths = np.diff(rows.indptr)
        touching = np.flatnonzero(lengths)
        self.numbers = touching[np.argsort(lengths[touching], kind="stable")]
        rows = rows[self.numbers]
        i, j = np.divmod(np.arange(order * order), order)
        self.upper = (rows @ sparse.diags_array(np.where(i < j, 2.0, i == j))).tocsr()
        self.upper.eliminate_zeros()
        # The first rows are short: as many as make the estimated cost least.
        _, first = np.unique(self.upper.indices, return_index=True)
        used = np.searchsorted(np.sort(first), self.upper.indptr)
        as_matrix = LOOP_COST + order**2 * (20 + np.minimum(lengths[self.numbers], order)) + 20 * rows.nnz
        rest = np.append(np.cumsum(as_matrix[::-1])[::-1], 0)
        self.short = int(np.argmin(GATHER_COST * used * (used + self.upper.indptr / 4) + rest))
        places = np.unique(self.upper[: self.short].indices)
        self.pairs, self.i, self.j = self.upper[: self.short][:, places].tocsc(), i[places], j[places]
        self.places = np.unique(self.upper.indices)
        self.upper = self.upper[:, self.places]
        if self.upper.nnz * DENSE_ADVANTAGE > len(self.numbers) * len(self.places):
            self.upper = self.upper.toarray()
        self.long = []
        for r in range(self.short, len(self.numbers)):
            span = slice(rows.indptr[r], rows.indptr[r + 1])
            support, inverse = np.unique(i[rows.indices[span]], return_inverse=True)
            piece = sparse.csr_array(
                (rows.data[span], (inverse, j[rows.indices[span]])), (len(support), order)
            )
            self.long.append(
                (support, piece.toarray() if piece.nnz * DENSE_ADVANTAGE > len(support) * order else piece)
            )

    def products(self, metric: Array) -> Array:
        """⟨Aₖ, metric · Aₗ · metric⟩, for the rows `numbers`."""
        short, count = self.short, len(self.numbers)
        local = np.zeros((count, count))
        step = max(CHUNK // max(len(self.i), 1), 1)
        for start in range(0, len(self.i), step):
            span = slice(start, start + step)
            left, right = metric[:, self.i[span]], metric[:, self.j[span]]
            kernel = left[self.i] * right[self.j]
            kernel += left[self.j] * right[self.i]
            part = self.pairs[:, span].tocsr()
            rows = np.flatnonzero(np.diff(part.indptr))
            local[rows, :short] += part[rows] @ (self.pairs @ kernel).T / 2
        step = max(CHUNK // 4 // max(len(self.places), 1), 1)
        for start in range(short, count, step):
            pieces = self.long[start - short : start - short + step]
            images = [(metric[rows].T @ (piece @ metric)).ravel()[self.places] for rows, piece in pieces]
            end = start + len(pieces)
            local[:end, start:end] = self.upper[:end] @ np.stack(images, axis=1)
            local[start:end, :start] = local[:start, start:end].T
        return local
