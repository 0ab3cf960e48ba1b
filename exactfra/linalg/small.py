"""The map M ↦ BᵀMB on small integers. Doubles hold those below 2^53, so BLAS multiplies them exactly."""

from collections.abc import Mapping
from itertools import chain
from typing import Any

import numpy as np

EXACT_LIMIT = 2**53


class SmallCongruence:
    """For the integer matrix B with these rows and columns. M is an upper triangle, by (block, i, j)."""

    def __init__(self, block: int, rows: Mapping[int, Mapping[int, int]], columns: list[int]) -> None:
        self._largest = max(abs(weight) for row in rows.values() for weight in row.values())
        place = {p: k for k, p in enumerate(columns)}
        self._lines = np.zeros(max(rows) + 1, dtype=np.int64)
        self._lines[list(rows)] = np.arange(len(rows))
        self._basis = np.zeros((len(rows), len(columns)))
        if self._largest < EXACT_LIMIT:
            for line, row in zip(self._basis, rows.values()):
                line[[place[p] for p in row]] = list(row.values())
        self._upper = np.triu(np.ones((len(columns),) * 2, dtype=bool))
        self._keys = [(block, p, r) for k, p in enumerate(columns) for r in columns[k:]]

    def is_exact_for(self, matrix: Mapping[Any, Any]) -> bool:
        """Whether no partial sum can reach the limit."""
        return bool(2 * sum(map(abs, matrix.values())) * self._largest**2 < EXACT_LIMIT)

    def __call__(self, matrix: Mapping[tuple[int, int, int], Any]) -> dict[tuple[int, int, int], Any]:
        lines = self._lines[np.fromiter(chain.from_iterable(matrix), np.int64).reshape(-1, 3).T[1:]]
        support = np.flatnonzero(np.bincount(lines.ravel()))
        first, second = np.searchsorted(support, lines)
        square, basis = np.zeros((len(support),) * 2), self._basis[support]
        square[first, second] = square[second, first] = list(matrix.values())
        upper = (basis.T @ square @ basis)[self._upper]
        kept = np.flatnonzero(upper)
        return dict(zip(map(self._keys.__getitem__, kept.tolist()), upper[kept].astype(np.int64).tolist()))
