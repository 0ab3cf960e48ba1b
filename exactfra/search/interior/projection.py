"""Orthogonal projection onto the span of the scaled rows, by a dense factorisation."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Protocol

import numpy as np

from .batch import Array
from .layout import Scaling


@dataclass(frozen=True)
class Nearest:
    """`point` is v + Ãᵀ · `weights`."""

    scaling: Scaling
    point: Array
    weights: Array

    @cached_property
    def unscaled(self) -> Array:
        """The point in the space of x."""
        return self.scaling.primal(self.point)


class Projector(Protocol):
    """For the matrix Ã whose rows are the scaled rows."""

    def project(self, v: Array) -> Array:
        """The point of the span nearest to v."""

    def weights(self, v: Array) -> Array:
        """That point, as Ãᵀy."""

    def solution(self, right: Array) -> Array:
        """The shortest v with Ãv = right."""

    def distance(self, right: Array) -> float:
        """The length of that."""

    def nearest(self, v: Array, right: Array, tolerance: float | None = None) -> Nearest:
        """The u with Ãu = right that is nearest to v. With a tolerance, it is refined to that distance."""

    def sharpen(self) -> bool:
        """Become slower and more accurate, if that is possible."""


class Rows(Protocol):
    """Independent rows in doubles."""

    @property
    def reach(self) -> float:
        """The least complementarity μ at which their projections can be trusted."""

    @property
    def matrix(self) -> Any:
        """Dense or sparse."""

    def projector(self, scaling: Scaling) -> Projector: ...


class DenseRows:
    # The scaled rows have a condition number of about 1/μ, so this leaves four digits.
    reach = 1e-12

    def __init__(self, matrix: Array) -> None:
        self.matrix = matrix

    def projector(self, scaling: Scaling) -> "DenseProjector":
        return DenseProjector(scaling, self.matrix)


class DenseProjector:
    def __init__(self, scaling: Scaling, matrix: Array) -> None:
        self._scaling = scaling
        self.basis, self.triangle = np.linalg.qr(scaling.scaled(matrix).T)

    def project(self, v: Array) -> Array:
        result: Array = v @ self.basis @ self.basis.T
        return result

    def weights(self, v: Array) -> Array:
        return np.linalg.solve(self.triangle, v @ self.basis)

    def solution(self, right: Array) -> Array:
        result: Array = self.basis @ self._coordinates(right)
        return result

    def distance(self, right: Array) -> float:
        return float(np.linalg.norm(self._coordinates(right)))

    def nearest(self, v: Array, right: Array, tolerance: float | None = None) -> Nearest:
        change = self._coordinates(right) - v @ self.basis
        return Nearest(self._scaling, v + self.basis @ change, np.linalg.solve(self.triangle, change))

    def sharpen(self) -> bool:
        return False

    def _coordinates(self, right: Array) -> Array:
        """Of the solution, in the basis."""
        return np.linalg.solve(self.triangle.T, right)
