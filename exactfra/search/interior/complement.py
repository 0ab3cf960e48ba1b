"""The Schur complement as it is summed and factored: dense, or sparse where few rows share a block."""

from collections.abc import Callable
from functools import cached_property
from itertools import pairwise, product
from typing import Any, TypeAlias

import numpy as np
from scipy import sparse
from scipy.linalg import blas, cho_factor

from .batch import Array

Solver: TypeAlias = Callable[[Array], Array]

# A dense product is about this many times faster for each entry than a sparse one.
DENSE_ADVANTAGE = 12
# In a sparse complement, a column with more entries than this becomes a border instead of filling it.
BORDER_ENTRIES = 200
# A block is added so many rows at a time, which then stay in the processor's cache.
PANEL_ROWS = 48
# Whole rows are added faster than scattered entries, once a block touches this share of them.
WIDE_SHARE = 0.3
# The triangle that is needed is covered in so many steps.
TAILS = 8
# Runs of consecutive rows are added as slices if they are this long on average.
LEAST_RUN = 25


class Mixing:
    """A sparse matrix M with a row for each of the complement's. A block B enters that as MBMᵀ."""

    def __init__(self, matrix: sparse.csr_array) -> None:
        self.whole, self.numbers = matrix, np.flatnonzero(np.diff(matrix.indptr))
        self.touching = matrix[self.numbers]

    @cached_property
    def panels(self) -> list[tuple[Array, sparse.csr_array, sparse.csr_array]]:
        """Some numbers, their rows of M, and all rows from the first of them or a little earlier."""
        step = self.whole.shape[0] // TAILS + 1
        tails = [self.whole[start:] for start in range(0, self.whole.shape[0], step)]
        spans = (slice(start, start + PANEL_ROWS) for start in range(0, len(self.numbers), PANEL_ROWS))
        return [(self.numbers[s], self.touching[s], tails[self.numbers[s.start] // step]) for s in spans]

    def mixed(self, block: Array) -> Array:
        """MBMᵀ on the rows and columns `numbers`."""
        result: Array = self.touching @ (self.touching @ block).T
        return result


class DenseComplement:
    """Only the upper triangle of `total` counts."""

    def __init__(self, order: int) -> None:
        self.total = np.zeros((order, order))

    def add_product(self, left: sparse.csc_array, right: sparse.csc_array) -> None:
        """Add left · rightᵀ."""
        if left.nnz * DENSE_ADVANTAGE > left.shape[0] * left.shape[1]:
            blas.dgemm(1, right.toarray(), left.toarray(), 1, self.total.T, trans_b=True, overwrite_c=True)
        else:
            result = (left @ right.T).tocoo()
            self.total[result.row, result.col] += result.data

    def add_square(self, columns: sparse.csc_array) -> None:
        self.add_product(columns, columns)

    def add_block(self, numbers: Array, block: Array) -> None:
        starts = [0, *np.flatnonzero(np.diff(numbers) != 1) + 1, len(numbers)]
        if len(starts) * LEAST_RUN > len(numbers):
            np.add.at(
                self.total.ravel(), (numbers[:, None] * len(self.total) + numbers).ravel(), block.ravel()
            )
            return
        runs = [(slice(a, b), slice(numbers[a], numbers[b - 1] + 1)) for a, b in pairwise(starts)]
        for (rows, into_rows), (columns, into_columns) in product(runs, runs):
            self.total[into_rows, into_columns] += block[rows, columns]

    def add_mixed(self, mixing: Mixing, block: Array) -> None:
        if len(mixing.numbers) < WIDE_SHARE * len(self.total):
            self.add_block(mixing.numbers, mixing.mixed(block))
            return
        for numbers, panel, tail in mixing.panels:
            self.total[numbers, -tail.shape[0] :] += (tail @ (panel @ block).T).T

    def solver(self, shift: float) -> Solver:
        """Factor in place, with the diagonal scaled to 1 + shift. Raises `LinAlgError`."""
        scale = _scale(self.total.diagonal())
        self.total *= scale
        self.total *= scale[:, None]
        np.fill_diagonal(self.total, 1 + shift)
        lower, _ = cho_factor(self.total.T, lower=True, overwrite_a=True, check_finite=False)
        return lambda right: (
            scale * blas.dtrsv(lower, blas.dtrsv(lower, scale * right, lower=1), lower=1, trans=1)
        )


class SparseComplement:
    """With the same methods."""

    def __init__(self, order: int) -> None:
        self._order = order
        #: The entries of the factors, once there are any.
        self.filled = 0
        self._triples: list[tuple[Array, Array, Array]] = []
        self._borders = [sparse.csc_array((order, 0))]

    def add_product(self, left: sparse.csc_array, right: sparse.csc_array) -> None:
        result = (left @ right.T).tocoo()
        self._triples.append((result.data, result.row, result.col))

    def add_square(self, columns: sparse.csc_array) -> None:
        columns = columns.tocsc()
        long = np.diff(columns.indptr) > BORDER_ENTRIES
        self._borders.append(columns[:, np.flatnonzero(long)])
        self.add_product(*[columns[:, np.flatnonzero(~long)]] * 2)

    def add_block(self, numbers: Array, block: Array) -> None:
        self._triples.append(
            (block.ravel(), np.repeat(numbers, len(numbers)), np.tile(numbers, len(numbers)))
        )

    def add_mixed(self, mixing: Mixing, block: Array) -> None:
        self.add_block(mixing.numbers, mixing.mixed(block))

    def solver(self, shift: float) -> Solver:
        from scipy.sparse.linalg import splu

        order, border = self._order, sparse.hstack(self._borders, format="csc")
        values, rows, columns = map(np.concatenate, zip(*self._triples))
        total = sparse.csc_array((values, (rows, columns)), shape=(order, order))
        scale = _scale(total.diagonal() + (border * border).sum(axis=1))
        scaling, extra = sparse.diags_array(scale), border.shape[1]
        blocks: list[list[Any]] = [
            [scaling @ total @ scaling + shift * sparse.eye_array(order), scaling @ border],
            [border.T @ scaling, -sparse.eye_array(extra)],
        ]
        try:
            matrix, options = sparse.block_array(blocks, format="csc"), {"SymmetricMode": True}
            factor = splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0.0, options=options)
        except RuntimeError:
            raise np.linalg.LinAlgError("singular") from None
        self.filled = factor.nnz
        return lambda right: scale * factor.solve(np.append(scale * right, np.zeros(extra)))[:order]


Complement: TypeAlias = DenseComplement | SparseComplement


def _scale(diagonal: Array) -> Array:
    if not diagonal.min() > 0:
        raise np.linalg.LinAlgError("a row has vanished")
    return diagonal**-0.5
