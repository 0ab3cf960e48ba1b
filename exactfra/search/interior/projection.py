"""Orthogonal projection onto the span of the scaled rows, by a dense factorisation."""

from typing import Protocol

import numpy as np

from .batch import Array
from .layout import Scaling


class Projector(Protocol):
    """For the matrix Ã whose rows are the scaled rows."""

    def project(self, v: Array) -> Array:
        """The point of the span nearest to v."""

    def weights(self, v: Array) -> Array:
        """That point, as Ãᵀy."""

    def solution(self, right: Array) -> Array:
        """The shortest v with Ãv = right."""


class Rows(Protocol):
    """Independent rows in doubles."""

    #: The least complementarity μ at which their projections can be trusted.
    reach: float

    def projector(self, scaling: Scaling) -> Projector: ...


class DenseRows:
    # The scaled rows have a condition number of about 1/μ, so this leaves four digits.
    reach = 1e-12

    def __init__(self, matrix: Array) -> None:
        self.matrix = matrix

    def projector(self, scaling: Scaling) -> "DenseProjector":
        return DenseProjector(scaling.scaled(self.matrix))


class DenseProjector:
    def __init__(self, scaled: Array) -> None:
        self.basis, self.triangle = np.linalg.qr(scaled.T)

    def project(self, v: Array) -> Array:
        result: Array = v @ self.basis @ self.basis.T
        return result

    def weights(self, v: Array) -> Array:
        return np.linalg.solve(self.triangle, v @ self.basis)

    def solution(self, right: Array) -> Array:
        result: Array = self.basis @ np.linalg.solve(self.triangle.T, right)
        return result
