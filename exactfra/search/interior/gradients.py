"""Project at the start of the path without a Schur complement, where the rows are nearly orthogonal.

Many combinatorial problems are decided right there. They then need no factorisation, and no SciPy.
"""

from __future__ import annotations

import math
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .batch import Array
from .layout import Layout, Scaling
from .projection import Nearest, Projector

if TYPE_CHECKING:
    from .schur import SparseRows

# The conjugate gradient method is used if it solves a trial system in the first number of steps.
TRIAL_STEPS, MOST_STEPS = 12, 50
# The steps that the projection of the identity may take.
CENTRE_STEPS = 24
# It stops once the residual has shrunk by this factor.
TOLERANCE = 1e-14


class LargeRows:
    """As `SparseRows`, which are made only when they are needed."""

    # The complement has a condition number of up to 1/μ².
    reach = 1e-9

    def __init__(self, layout: Layout, count: int, rows: Array, places: Array, values: Array) -> None:
        self._layout, self._count = layout, count
        self._rows, self._places, self._values = rows, places, values
        self._squares = np.bincount(rows, values * values, count)

    @cached_property
    def sparse(self) -> SparseRows:
        from .schur import SparseRows

        return SparseRows(self._layout, self._count, self._rows, self._places, self._values)

    @property
    def matrix(self) -> Any:
        return self.sparse.matrix

    @cached_property
    def centre(self) -> Array | None:
        """The projection of the identity onto the kernel, if few steps find it. Symmetry makes them few."""
        identity = self._layout.identity
        y, solved = self.solve(self.products(identity), CENTRE_STEPS)
        return identity - self.combination(y) if solved else None

    def projector(self, scaling: Scaling) -> Projector:
        if scaling.x is scaling.s is self._layout.identity and self.centre is not None:
            # The trial's entries follow no pattern that a problem could share.
            _, solved = self.solve(np.sin(np.arange(1, self._count + 1) ** 2), TRIAL_STEPS)
            if solved:
                return _PlainProjector(self, scaling)
        return self.sparse.projector(scaling)

    def products(self, v: Array) -> Array:
        return np.bincount(self._rows, self._values * v[self._places], self._count)

    def combination(self, y: Array) -> Array:
        return np.bincount(self._places, self._values * y[self._rows], self._layout.width)

    def solve(self, right: Array, steps: int = MOST_STEPS) -> tuple[Array, bool]:
        """The y with AAᵀy = right, and whether so many steps have found it."""
        y, direction, miss, last = np.zeros(self._count), np.zeros(self._count), right, math.inf
        goal = TOLERANCE**2 * (right @ (right / self._squares))
        for _ in range(steps):
            change = miss / self._squares
            if (square := float(miss @ change)) <= goal:
                return y, True
            direction, last = change + square / last * direction, square
            image = self.products(self.combination(direction))
            length = square / (direction @ image)
            y, miss = y + length * direction, miss - length * image
        return y, False


class _PlainProjector:
    """A `Projector` for the scaling that changes nothing."""

    def __init__(self, rows: LargeRows, scaling: Scaling) -> None:
        self._rows, self._scaling = rows, scaling

    def project(self, v: Array) -> Array:
        return self._rows.combination(self.weights(v))

    def weights(self, v: Array) -> Array:
        return self._solve(self._rows.products(v))

    def solution(self, right: Array) -> Array:
        return self._rows.combination(self._solve(right))

    def distance(self, right: Array) -> float:
        return float(np.linalg.norm(self.solution(right)))

    def nearest(self, v: Array, right: Array, tolerance: float | None = None) -> Nearest:
        y = self._solve(right - self._rows.products(v))
        return Nearest(self._scaling, v + self._rows.combination(y), y)

    def sharpen(self) -> bool:
        return False

    def _solve(self, right: Array) -> Array:
        return self._rows.solve(right)[0]
