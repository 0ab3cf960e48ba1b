"""How much of the room around a point inside a cone a move takes up. At about 1 it may leave the cone."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Protocol, TypeAlias

import numpy as np

from ..cones import Coordinate
from .changes import Array
from .parts import Margin
from .repair import EPSILON

#: The entries of one block.
Floats: TypeAlias = Mapping[Coordinate, float]


class Room(Protocol):
    def size(self, key: Coordinate) -> float | None:
        """About how far this coordinate may move; None if the margin does not depend on it."""

    def used(self, move: Floats) -> float: ...


def room(margin: Margin, centre: Floats) -> Room:
    if margin.face.cone.is_matrix:
        return _Matrix(margin, centre)
    return _Scalars(margin, centre) if margin.face.matrix_like else _Quadratic(margin, centre)


def _share(part: float, whole: float) -> float:
    return abs(part) / whole if whole > 0 else math.inf if part else 0


class _Scalars:
    def __init__(self, margin: Margin, centre: Floats) -> None:
        self._rows, self._centre = margin.rows, centre

    def size(self, key: Coordinate) -> float | None:
        return self._centre.get(key, 0) if key[1] in self._rows else None

    def used(self, move: Floats) -> float:
        shares = (
            _share(step, self._centre.get(key, 0)) for key, step in move.items() if key[1] in self._rows
        )
        return max(shares, default=0)


class _Quadratic:
    """A vector inside a second-order cone, or one on its boundary, which need only stay away from 0."""

    def __init__(self, margin: Margin, centre: Floats) -> None:
        self._rotated = margin.face.cone.is_rotated
        self._is_interior = margin.rows == margin.face.live
        self._centre = {i: value for (_, i, _), value in centre.items()}
        self._heads = [self._centre.get(i, 0.0) for i in range(1 + self._rotated)]

    def size(self, key: Coordinate) -> float | None:
        if not self._is_interior:
            return max(self._heads)
        _, i, _ = key
        return self._heads[i] if i < len(self._heads) else math.sqrt(self._heads[0] * self._heads[-1])

    def used(self, move: Floats) -> float:
        step = {i: value for (_, i, _), value in move.items()}
        if not self._is_interior:
            return _share(math.hypot(*step.values()), max(self._heads))
        depth = max(self._form(self._centre, self._centre), EPSILON * self._heads[0] * self._heads[-1])
        along = _share(2 * self._form(self._centre, step), depth)
        return max(along, math.sqrt(_share(self._form(step, step), depth)))

    def _form(self, first: Mapping[int, float], second: Mapping[int, float]) -> float:
        heads = len(self._heads)
        return sum(
            value * first.get(heads - 1 - i, 0) if i < heads else -value * first.get(i, 0)
            for i, value in second.items()
        )


class _Matrix:
    """A definite matrix, real or Hermitian. Everything is scaled to give it a unit diagonal."""

    def __init__(self, margin: Margin, centre: Floats) -> None:
        block = margin.face.block
        self._roots = {i: math.sqrt(centre.get((block, i, i), 0)) for i in margin.rows}
        self._positions = {i: k for k, i in enumerate(margin.rows)}
        self._type = complex if margin.face.cone.is_complex else float
        self._centre = centre

    def size(self, key: Coordinate) -> float | None:
        _, i, j = key
        return self._roots[i] * self._roots[j] if i in self._roots and j in self._roots else None

    def used(self, move: Floats) -> float:
        step = self._scaled(move)
        length = math.hypot(*step.values())
        if not 0 < length < math.inf or all(i == j for _, i, j in self._centre):
            return length
        return float(np.linalg.norm(self._whitening.conj().T @ self._dense(step) @ self._whitening))

    @cached_property
    def _whitening(self) -> Array:
        centre = {key: value for key, value in self._scaled(self._centre).items() if math.isfinite(value)}
        values, vectors = np.linalg.eigh(self._dense(centre))
        return vectors / np.sqrt(np.maximum(values, EPSILON))

    def _scaled(self, entries: Floats) -> dict[Coordinate, float]:
        sizes = ((key, self.size(key)) for key in entries)
        return {
            key: math.copysign(_share(entries[key], s), entries[key]) for key, s in sizes if s is not None
        }

    def _dense(self, entries: Floats) -> Array:
        matrix = np.zeros((len(self._positions),) * 2, self._type)
        for (_, i, j), value in entries.items():
            row, column = self._positions[i], self._positions[j]
            entry = value if i <= j else -1j * value  # an imaginary part is that of entry (j, i)
            matrix[row, column] += entry
            if i != j:
                matrix[column, row] += entry.conjugate()
        return matrix
