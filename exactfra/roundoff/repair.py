"""The least move of some unknowns that restores their equations.

Equations that are exactly dependent are taken to be so by design, and to stay so. Those that are only
nearly dependent take a large move.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ..linalg.elimination import Elimination
from ..scalars.rational import Number, to_float
from .changes import Array

# With more equations and unknowns than this, a matrix that is mostly zeros is factored as a sparse one.
DENSE_ORDER, DENSE_SHARE = 200, 0.1
# Singular values of the scaled equations that doubles resolve: by the SVD, and by sparse elimination.
RESOLVED, RESOLVED_SPARSELY = 1e-13, 1e-10
# Above this least eigenvalue of their Gram matrix, the normal equations serve. They are several times faster.
WELL_CONDITIONED = 1e-8
# What is left of a residual is noise if it is below this share of it, or a billionth of a double's error.
NOISE_SHARE, NOISE = 1e-6, 1e-24
EPSILON = float(np.finfo(float).eps)


class Repair:
    """For these exact equations. Moves are measured against a size for each unknown.

    `sizes` has those that a margin dictates. Any other unknown may move by its own value in `values`, or by
    as much as would matter in one of its equations.
    """

    def __init__(
        self,
        equations: Sequence[Mapping[Any, Number]],
        values: Mapping[Any, float],
        sizes: Mapping[Any, float],
    ) -> None:
        self._equations = equations
        positions: dict[Any, int] = {}
        columns = [positions.setdefault(key, len(positions)) for row in equations for key in row]
        self.unknowns = list(positions)
        self._columns = np.array(columns, dtype=int)
        self._rows = np.repeat(np.arange(len(equations)), [len(row) for row in equations])
        self._shape = (len(equations), len(positions))
        entries = np.array([to_float(value) for row in equations for value in row.values()])
        self.sizes = self._sizes(abs(entries), values, sizes)
        entries = entries * self.sizes[self._columns]
        self._norms = np.bincount(self._rows, abs(entries), len(equations))
        self._norms = np.where(self._norms > 0, self._norms, np.inf)  # an empty equation follows from any
        self._entries = entries / self._norms[self._rows]

    def _sizes(self, entries: Array, values: Mapping[Any, float], fixed: Mapping[Any, float]) -> Array:
        own = np.array([fixed.get(key, abs(values.get(key, 0.0))) for key in self.unknowns])
        totals = np.bincount(self._rows, entries * own[self._columns], self._shape[0])[self._rows]
        matters = np.full(len(own), np.inf)
        np.minimum.at(matters, self._columns, np.where(totals > 0, totals / entries, np.inf))
        matters[np.isinf(matters)] = 1  # the largest unknown has this size
        return np.where([key in fixed for key in self.unknowns], own, own + matters)

    def moves(self, residuals: Array) -> tuple[Array, Array]:
        """For each column of residuals the move, and the size of it beside the sizes of the unknowns."""
        right = -residuals / self._norms[:, None]
        if not right.any():
            return np.zeros((self._shape[1], right.shape[1])), np.zeros(right.shape[1])
        dense = min(self._shape) <= DENSE_ORDER or len(self._entries) > DENSE_SHARE * np.prod(self._shape)
        relative, unresolved = self._solve_densely(right) if dense else self._solve_sparsely(right)
        return relative * self.sizes[:, None], np.maximum(abs(relative).max(axis=0), unresolved)

    def _solve_densely(self, right: Array) -> tuple[Array, Array]:
        if self._gram is not None:
            return self._matrix.T @ np.linalg.solve(self._gram, right), np.zeros(right.shape[1])
        left, singular, basis = self._decomposition
        rank = int((singular > RESOLVED).sum())
        parts = left.T @ right
        if _is_left_over(right - left[:, :rank] @ parts[:rank], right).any():
            rank = len(self._independent)
        relative = basis[:rank].T @ (parts[:rank] / np.maximum(singular[:rank, None], EPSILON))
        return relative, np.zeros(right.shape[1])

    def _solve_sparsely(self, right: Array) -> tuple[Array, Array]:
        relative, rest = self._all_rows.solve(right)
        if _is_left_over(rest, right).any() and len(self._independent) < len(right):
            right = right[self._independent]
            relative, rest = self._independent_rows.solve(right)
        return relative, np.where(_is_left_over(rest, right), abs(rest).max(axis=0) / EPSILON, 0)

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
    def _independent(self) -> list[int]:
        return Elimination(self._equations).independent

    @cached_property
    def _all_rows(self) -> "_SparseSystem":
        from scipy.sparse import csr_matrix

        return _SparseSystem(csr_matrix((self._entries, (self._rows, self._columns)), self._shape))

    @cached_property
    def _independent_rows(self) -> "_SparseSystem":
        return _SparseSystem(self._all_rows.matrix[self._independent])


class _SparseSystem:
    """Damped least squares, by the augmented system, which does not square the condition number."""

    def __init__(self, matrix: Any) -> None:
        from scipy.sparse import bmat, identity
        from scipy.sparse.linalg import splu

        self.matrix = matrix
        below, above = (RESOLVED_SPARSELY * identity(length) for length in matrix.shape)
        try:
            self._factors = splu(bmat([[above, matrix.T], [matrix, -below]], format="csc"))
        except RuntimeError as error:
            raise np.linalg.LinAlgError(str(error)) from None

    def solve(self, right: Array) -> tuple[Array, Array]:
        """The solution, and what it leaves of the right side."""
        width = self.matrix.shape[1]
        solution = self._factors.solve(np.vstack([np.zeros((width, right.shape[1])), right]))[:width]
        return solution, right - self.matrix @ solution


def _is_left_over(rest: Array, right: Array) -> Array:
    return abs(rest).max(axis=0) > NOISE_SHARE * abs(right).max(axis=0) + NOISE
