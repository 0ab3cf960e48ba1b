"""The least move of some unknowns that restores their equations.

Equations that are exactly dependent are taken to be so by design, and to stay so. Those that are only
nearly dependent take a large move.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from .table import Array, Matrix

# With more equations and unknowns than this, a matrix that is mostly zeros is factored as a sparse one,
# unless a dense one takes so few multiplications that loading SciPy would cost more.
DENSE_ORDER, DENSE_SHARE, DENSE_WORK = 200, 0.1, 2e8
# Singular values of the scaled equations that doubles resolve: by the SVD, and by sparse elimination.
RESOLVED, RESOLVED_SPARSELY = 1e-13, 1e-10
# Above this least eigenvalue of their Gram matrix, the normal equations serve. They are several times faster.
WELL_CONDITIONED = 1e-8
# The same for sparse equations: their damping, and how often a solution is corrected before it is given up.
QUICK_DAMPING, REFINEMENTS = 1e-14, 4
# What is left of a residual is noise if it is below this share of it, or a billionth of a double's error.
NOISE_SHARE, NOISE = 1e-6, 1e-24
EPSILON = float(np.finfo(float).eps)


class Repair:
    """For these equations, of which `independent()` are so exactly. Moves are measured against sizes.

    `sizes` is finite where a margin dictates it. Any other unknown may move by its own value in `values`, or
    by as much as would matter in one of its equations.
    """

    def __init__(
        self, equations: Matrix, values: Array, sizes: Array, independent: Callable[[], list[int]]
    ) -> None:
        self._rows, self._columns, entries, self._shape = equations
        self._find_independent = independent
        self.sizes = self._sizes(abs(entries), values, sizes)
        entries = entries * self.sizes[self._columns]
        self._norms = np.bincount(self._rows, abs(entries), self._shape[0])
        self._norms = np.where(self._norms > 0, self._norms, np.inf)  # an empty equation follows from any
        self._entries = entries / self._norms[self._rows]

    def _sizes(self, entries: Array, values: Array, dictated: Array) -> Array:
        is_dictated = np.isfinite(dictated)
        own = np.where(is_dictated, dictated, abs(values))
        if is_dictated.all():
            return own
        totals = np.bincount(self._rows, entries * own[self._columns], self._shape[0])[self._rows]
        matters = np.full(len(own), np.inf)
        np.minimum.at(matters, self._columns, np.where(totals > 0, totals / entries, np.inf))
        matters[np.isinf(matters)] = 1  # the largest unknown has this size
        return np.where(is_dictated, own, own + matters)

    def moves(self, residuals: Array) -> tuple[Array, Array]:
        """For each column of residuals the move, and the size of it beside the sizes of the unknowns."""
        right = -residuals / self._norms[:, None]
        if not right.any():
            return np.zeros((self._shape[1], right.shape[1])), np.zeros(right.shape[1])
        order, size = min(self._shape), np.prod(self._shape)
        dense = order <= DENSE_ORDER or order * size <= DENSE_WORK or len(self._entries) > DENSE_SHARE * size
        relative, unresolved = self._solve_densely(right) if dense else self._solve_sparsely(right)
        return relative * self.sizes[:, None], np.maximum(abs(relative).max(axis=0), unresolved)

    def _solve_densely(self, right: Array) -> tuple[Array, Array]:
        if self._gram is not None:
            return self._matrix.T @ np.linalg.solve(self._gram, right), np.zeros(right.shape[1])
        left, singular, basis = self._decomposition
        rank = int((singular > RESOLVED).sum())
        parts, unresolved = left[:, :rank].T @ right, np.zeros(right.shape[1])
        if _is_left_over(right - left[:, :rank] @ parts, right).any() and len(self._independent) > rank:
            # Among all rows, doubles cannot tell an exact dependence from a near one.
            left, singular, basis = self._independent_decomposition
            rank, right = int((singular > RESOLVED).sum()), right[self._independent]
            parts = left[:, :rank].T @ right
            unresolved = _beyond_doubles(right - left[:, :rank] @ parts, right)
        return basis[:rank].T @ (parts / singular[:rank, None]), unresolved

    def _solve_sparsely(self, right: Array) -> tuple[Array, Array]:
        relative, rest = self._all_rows.solve(right)
        if _is_left_over(rest, right).any() and len(self._independent) < len(right):
            right = right[self._independent]
            relative, rest = self._independent_rows.solve(right)
        return relative, _beyond_doubles(rest, right)

    @cached_property
    def _matrix(self) -> Array:
        matrix = np.zeros(self._shape)
        matrix[self._rows, self._columns] = self._entries
        return matrix

    @cached_property
    def _gram(self) -> Array | None:
        if self._shape[0] > self._shape[1]:
            return None
        gram = self._matrix @ self._matrix.T + np.diag(np.isinf(self._norms))
        return gram if np.linalg.eigvalsh(gram)[0] > WELL_CONDITIONED else None

    @cached_property
    def _decomposition(self) -> Any:
        return np.linalg.svd(self._matrix, full_matrices=False)

    @cached_property
    def _independent_decomposition(self) -> Any:
        return np.linalg.svd(self._matrix[self._independent], full_matrices=False)

    @cached_property
    def _independent(self) -> list[int]:
        return self._find_independent()

    @cached_property
    def _all_rows(self) -> "_SparseSystem":
        from scipy.sparse import csr_matrix

        return _SparseSystem(csr_matrix((self._entries, (self._rows, self._columns)), self._shape))

    @cached_property
    def _independent_rows(self) -> "_SparseSystem":
        return _SparseSystem(self._all_rows.matrix[self._independent])


class _SparseSystem:
    """Damped least squares, by the augmented system."""

    def __init__(self, matrix: Any) -> None:
        self.matrix = matrix

    def solve(self, right: Array) -> tuple[Array, Array]:
        """The solution, and what it leaves of the right side."""
        with suppress(np.linalg.LinAlgError):
            solution, rest = self._by(self._quick, right)
            for _ in range(REFINEMENTS):
                if not _is_left_over(rest, right).any():
                    return solution, rest
                correction, rest = self._by(self._quick, rest)
                solution += correction
        return self._by(self._careful, right)

    def _by(self, factors: Any, right: Array) -> tuple[Array, Array]:
        width = self.matrix.shape[1]
        solution = factors.solve(np.vstack([np.zeros((width, right.shape[1])), right]))[:width]
        return solution, right - self.matrix @ solution

    @cached_property
    def _quick(self) -> Any:
        """With no pivoting there is far less fill, but the condition number is squared."""
        symmetric = {"permc_spec": "MMD_AT_PLUS_A", "options": {"SymmetricMode": True}}
        return self._factors(1, QUICK_DAMPING, diag_pivot_thresh=0, **symmetric)

    @cached_property
    def _careful(self) -> Any:
        return self._factors(RESOLVED_SPARSELY, RESOLVED_SPARSELY)

    def _factors(self, above: float, below: float, **options: Any) -> Any:
        from scipy.sparse import bmat, identity
        from scipy.sparse.linalg import splu

        height, width = self.matrix.shape
        blocks = [[above * identity(width), self.matrix.T], [self.matrix, -below * identity(height)]]
        try:
            # The factors are so sparse that working on several columns at once only costs time.
            return splu(bmat(blocks, format="csc"), panel_size=1, relax=1, **options)
        except RuntimeError as error:
            raise np.linalg.LinAlgError(str(error)) from None


def _beyond_doubles(rest: Array, right: Array) -> Array:
    """The move that repairs a residual of nearly dependent equations. It is unknown, so at least 1."""
    return np.where(_is_left_over(rest, right), 1 + abs(rest).max(axis=0) / EPSILON, 0)


def _is_left_over(rest: Array, right: Array) -> Array:
    return ~(abs(rest).max(axis=0) <= NOISE_SHARE * abs(right).max(axis=0) + NOISE)
