"""Projection through the Schur complement ÃÃᵀ, formed from the sparsity of the rows."""

from contextlib import suppress

import numpy as np
from scipy import sparse
from scipy.linalg import cho_solve, get_lapack_funcs

from .batch import Array
from .complement import Complement, DenseComplement, Solver, SparseComplement
from .layout import Layout, Scaling
from .projection import Nearest

# The complement is sparse from so many rows on, if it and each factor stay below this share and count.
LEAST_SPARSE_ROWS, SPARSE_SHARE, MOST_FILLED = 1500, 0.1, 1e7
# Three dense complements of this order fit in 2 GiB.
MOST_DENSE_ROWS = 7500
# Added in turn to the unit diagonal, if the complement is not numerically definite.
SHIFTS = (1e-15, 1e-12, 1e-9, 1e-6, 1e-3)
# The most steps of the conjugate gradient method that make up for the shift and for round-off.
MOST_REFINEMENTS = 40
# They stop once the square of the miss has grown by this factor: it is then mostly round-off.
DIVERGING = 100
# If they need more steps than this, a sparse complement gives way to a dense one, and that to a factorisation
# of the scaled rows, whose condition number it squares: but only up to so many entries.
PATIENCE, ORTHOGONAL_ENTRIES = 20, 3e7
# The rows that are scaled at a time, and the columns in a panel of their factorisation.
PANEL = 64


class SparseRows:
    def __init__(self, layout: Layout, count: int, rows: Array, places: Array, values: Array) -> None:
        self.matrix = sparse.csr_array((values, (rows, places)), shape=(count, layout.width))
        columns = self.matrix.tocsc()
        parts = [columns[:, batch.span] for batch in layout.batches]
        filled = sum(batch.schur_entries(part) for batch, part in zip(layout.batches, parts))
        self.is_sparse = count >= LEAST_SPARSE_ROWS and filled < min(SPARSE_SHARE * count**2, MOST_FILLED)
        if count > MOST_DENSE_ROWS and not self.is_sparse:
            raise MemoryError
        self._layout = layout
        self._orthogonal = False
        self._terms = [batch.schur_term(part) for batch, part in zip(layout.batches, parts)]

    def projector(self, scaling: Scaling) -> "SchurProjector":
        return SchurProjector(self, scaling)

    def solver(self, scaling: Scaling) -> Solver:
        """Of ÃÃᵀy = right."""
        if self._orthogonal:
            return self._orthogonal_solver(scaling)
        for shift in SHIFTS:
            with suppress(np.linalg.LinAlgError):
                return self._shifted_solver(scaling, shift)
        if self.sharpen():
            return self.solver(scaling)
        raise np.linalg.LinAlgError("the Schur complement is singular")

    def sharpen(self) -> bool:
        """Go over to a slower and more accurate `solver`, if memory allows one."""
        count = self.matrix.shape[0]
        if self.is_sparse and count <= MOST_DENSE_ROWS:
            self.is_sparse = False
        elif not self._orthogonal and count * self._layout.dimension <= ORTHOGONAL_ENTRIES:
            self._orthogonal = True
        else:
            return False
        return True

    def _shifted_solver(self, scaling: Scaling, shift: float) -> Solver:
        count, total = self.matrix.shape[0], self.complement(scaling)
        solve = total.solver(shift)
        if isinstance(total, SparseComplement) and count <= MOST_DENSE_ROWS:
            self.is_sparse = total.filled < 2 * SPARSE_SHARE * count**2
        return solve

    def _orthogonal_solver(self, scaling: Scaling) -> Solver:
        count, layout = self.matrix.shape[0], self._layout
        scaled = np.empty((count, layout.dimension))
        for start in range(0, count, PANEL):
            panel = slice(start, start + PANEL)
            scaled[panel] = layout.packed(scaling.scaled(self.matrix[panel].toarray()))
        factored, _, _ = get_lapack_funcs("geqrt")(min(PANEL, count), scaled.T, overwrite_a=True)
        triangle = np.asfortranarray(factored[:count])
        return lambda right: cho_solve((triangle, False), right, check_finite=False)

    def complement(self, scaling: Scaling) -> Complement:
        total = (SparseComplement if self.is_sparse else DenseComplement)(self.matrix.shape[0])
        for add, part in zip(self._terms, scaling.parts):
            add(total, part)
        return total


class SchurProjector:
    def __init__(self, rows: SparseRows, scaling: Scaling) -> None:
        self._rows, self._matrix, self._scaling = rows, rows.matrix, scaling
        self._solve = rows.solver(scaling)

    def project(self, v: Array) -> Array:
        return self._spanned(self.weights(v))

    def weights(self, v: Array) -> Array:
        y = self._solve(self._products(v))
        result: Array = y + self._solve(self._products(v - self._spanned(y)))
        return result

    def solution(self, right: Array) -> Array:
        return self._spanned(self._solve(right))

    def distance(self, right: Array) -> float:
        return float(np.sqrt(abs(right @ self._solve(right))))

    def nearest(self, v: Array, right: Array, tolerance: float | None = None) -> Nearest:
        """Conjugate gradients, with the factored complement as preconditioner."""
        scaling = self._scaling
        y = self._solve(right - self._products(v))
        best = found = Nearest(scaling, v + self._spanned(y), y)
        if tolerance is None:
            return found
        direction, least, last = np.zeros_like(y), np.inf, np.inf
        for step in range(MOST_REFINEMENTS):
            miss = right - self._matrix @ found.unscaled
            change = self._solve(miss)
            square = miss @ change
            if 0 <= square < least:
                best, least = found, square
            if least <= tolerance**2:
                break
            failing = not 0 < square < DIVERGING * least
            if (step == PATIENCE or (failing and self._rows.is_sparse)) and self.sharpen():
                return self.nearest(v, right, tolerance)
            if failing:
                break
            direction, last = change + square / last * direction, square
            image = self._spanned(direction)
            length = (miss @ direction) / (image @ image)
            found = Nearest(scaling, found.point + length * image, found.weights + length * direction)
        return best

    def sharpen(self) -> bool:
        if not self._rows.sharpen():
            return False
        self._solve = self._rows.solver(self._scaling)
        return True

    def _products(self, v: Array) -> Array:
        result: Array = self._matrix @ self._scaling.primal(v)
        return result

    def _spanned(self, y: Array) -> Array:
        return self._scaling.scaled(y @ self._matrix)
