"""Projection through the Schur complement ÃÃᵀ, formed from the sparsity of the rows."""

from contextlib import suppress

import numpy as np
from scipy import sparse

from .algebra import Array, Matrices, Quadratics, reflect
from .complement import BORDER_ENTRIES, DENSE_ADVANTAGE, DenseComplement, SparseComplement
from .layout import Batch, Layout, Scaling

# Up to this order, PSD blocks are handled all at once, through their Kronecker products.
BATCHED_ORDER = 6
# Rough costs, in multiplications inside BLAS: of one gathered entry, and of one pass of a Python loop.
GATHER_COST, LOOP_COST = 100, 400_000
# The most doubles in one temporary array.
CHUNK = 1 << 21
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
        self._parts = [columns[:, batch.span] for batch in layout.batches]
        filled = sum(_filled(batch, part) for batch, part in zip(layout.batches, self._parts))
        self._sparse = count >= LEAST_SPARSE_ROWS and filled < min(SPARSE_SHARE * count**2, MOST_FILLED)
        if count > MOST_DENSE_ROWS and not self._sparse:
            raise MemoryError
        self._blocks = {
            k: [_Block(part[:, b * n * n : (b + 1) * n * n].tocsr(), n) for b in range(batch.shape[0])]
            for k, (batch, part) in enumerate(zip(layout.batches, self._parts))
            if batch.kind == "psd" and (n := batch.shape[1]) > BATCHED_ORDER
        }

    def projector(self, scaling: Scaling) -> "SchurProjector":
        return SchurProjector(self, scaling)

    def complement(self, scaling: Scaling) -> DenseComplement | SparseComplement:
        total = (SparseComplement if self._sparse else DenseComplement)(self.matrix.shape[0])
        for k, (rows, part) in enumerate(zip(self._parts, scaling.parts)):
            if isinstance(part, Matrices):
                metric = part.factor @ part.factor.swapaxes(1, 2)
                if k in self._blocks:
                    for block, matrix in zip(self._blocks[k], metric):
                        total.add_block(block.numbers, block.products(matrix))
                    continue
                count, order, _ = metric.shape
                kronecker = np.einsum("bik,bjl->bijkl", metric, metric).reshape(count, order**2, order**2)
                middle = sparse.bsr_array((kronecker, np.arange(count), np.arange(count + 1))).tocsr()
            elif isinstance(part, Quadratics):
                count, size = part.point.shape
                pattern = (np.arange(count * size), np.arange(count + 1) * size)
                axes = rows @ sparse.csc_array(((part.point * part.factor).ravel(), *pattern))
                total.add_square(2**0.5 * axes)
                middle = sparse.diags_array(-reflect(part.factor**2 * np.ones(size)).ravel())
            else:
                total.add_square(rows @ sparse.diags_array(part.factor.ravel()))
                continue
            total.add_product(rows @ middle, rows)
        return total


def _filled(batch: Batch, part: sparse.csc_array) -> float:
    """A bound on the entries that these blocks give the complement: rows meet if they share a block."""
    if batch.kind == "nonnegative":
        counts = np.diff(part.indptr).astype(float)
        return float(np.where(counts > BORDER_ENTRIES, 2 * part.shape[0], counts**2).sum())
    entries = part.tocoo()
    blocks = entries.col.astype(np.int64) // (part.shape[1] // batch.shape[0])
    counts = np.bincount(np.unique(blocks * part.shape[0] + entries.row) // part.shape[0]).astype(float)
    return float(counts @ counts)


class _Block:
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
