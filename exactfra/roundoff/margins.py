"""How much of the room around a point inside a cone a move takes up. At about 1 it may leave the cone."""

import math
import sys
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Protocol, TypeAlias

import numpy as np
from flint import acb, acb_mat, arb_mat, ctx

from ..cones import Coordinate, Entries
from ..scalars.rational import ball, to_float
from .changes import in_floats
from .parts import Margin
from .table import Array

#: The entries of one block.
Floats: TypeAlias = Mapping[Coordinate, float]

# Doubles cannot tell how far below this share of its size a point's distance to the boundary is.
RESOLVED = 1e-14
# Then a least eigenvalue is sought with so many bits. The second reaches the end of the range of doubles.
PRECISIONS = (256, 1100)
_GUARD_BITS = 32


class Room(Protocol):
    def size(self, key: Coordinate) -> float:
        """About how far this coordinate may move; infinite if the margin does not depend on it."""

    @property
    def leverage(self) -> float:
        """A bound on `used` for a move that takes no coordinate further than its size."""

    def used(self, move: Floats) -> float:
        """For a move of coordinates that have a finite size."""


def room(margin: Margin, centre: Entries, exponent: int) -> Room:
    """Around the centre over 2^exponent."""
    if margin.face.cone.is_matrix:
        return _Matrix(margin, centre, exponent)
    return (_Scalars if margin.face.matrix_like else _Quadratic)(margin, centre, exponent)


def _share(part: float, whole: float) -> float:
    return abs(part) / whole if whole > 0 else math.inf if part else 0


class _Scalars:
    leverage = 1

    def __init__(self, margin: Margin, centre: Entries, exponent: int) -> None:
        self._rows, self._centre = margin.rows, in_floats(centre, exponent)

    def size(self, key: Coordinate) -> float:
        return self._centre.get(key, 0.0) if key[1] in self._rows else math.inf

    def used(self, move: Floats) -> float:
        return max(_share(step, self.size(key)) for key, step in move.items())


class _Quadratic:
    """A vector inside a second-order cone, or one on its boundary, which need only stay away from 0."""

    def __init__(self, margin: Margin, centre: Entries, exponent: int) -> None:
        self._length, self._is_interior = margin.face.cone.size, margin.rows == margin.face.live
        self._exact, self._exponent = {i: value for (_, i, _), value in centre.items()}, exponent
        self._centre = in_floats(self._exact, exponent)
        self._heads = [self._centre.get(i, 0.0) for i in range(1 + margin.face.cone.is_rotated)]
        self._square = self._heads[0] * self._heads[-1]

    def size(self, key: Coordinate) -> float:
        if not self._is_interior:
            return max(self._heads)
        _, i, _ = key
        return self._heads[i] if i < len(self._heads) else math.sqrt(self._square)

    @property
    def leverage(self) -> float:
        return self._length * (_share(4 * self._square, self._depth()) if self._is_interior else 1)

    def used(self, move: Floats) -> float:
        step = {i: value for (_, i, _), value in move.items()}
        if not self._is_interior:
            return _share(math.hypot(*step.values()), max(self._heads))
        depth = self._depth()
        along = _share(2 * self._form(self._centre, step), depth)
        return max(along, math.sqrt(_share(self._form(step, step), depth)))

    def _depth(self) -> float:
        depth: float = self._form(self._centre, self._centre)
        if depth > RESOLVED * self._square:
            return depth
        return to_float(self._form(self._exact, self._exact), -2 * self._exponent)

    def _form(self, first: Mapping[int, Any], second: Mapping[int, Any]) -> Any:
        heads = len(self._heads)
        return sum(
            value * first.get(heads - 1 - i, 0) if i < heads else -value * first.get(i, 0)
            for i, value in second.items()
        )


class _Matrix:
    """A definite matrix, real or Hermitian. Everything is scaled to give it a unit diagonal."""

    def __init__(self, margin: Margin, centre: Entries, exponent: int) -> None:
        self._block, self._is_complex = margin.face.block, margin.face.cone.is_complex
        self._positions = positions = {i: k for k, i in enumerate(margin.rows)}
        self._exact = {
            key: value for key, value in centre.items() if key[1] in positions and key[2] in positions
        }
        self._exponent = exponent
        self._roots = {
            i: math.sqrt(to_float(centre.get((self._block, i, i), 0), -exponent)) for i in positions
        }
        self._is_diagonal = all(i == j for _, i, j in self._exact)

    def size(self, key: Coordinate) -> float:
        _, i, j = key
        return self._roots[i] * self._roots[j] if i in self._roots and j in self._roots else math.inf

    @property
    def leverage(self) -> float:
        least = 1 if self._is_diagonal else max(np.linalg.eigvalsh(self._centre)[0] - RESOLVED, 0)
        return _share(2 * len(self._roots), least)

    def used(self, move: Floats) -> float:
        step = self._scaled(move)
        if self._is_diagonal or not np.isfinite(step).all():
            return float(np.linalg.norm(step))
        return float(np.linalg.norm(self._whitening.conj().T @ step @ self._whitening))

    @cached_property
    def _centre(self) -> Array:
        return np.nan_to_num(self._scaled(in_floats(self._exact, self._exponent)), posinf=0, neginf=0)

    @cached_property
    def _whitening(self) -> Array:
        values, vectors = np.linalg.eigh(self._centre)
        if values[0] <= RESOLVED:
            values[values <= RESOLVED] = self._least_eigenvalue()
        return vectors / np.sqrt(values)

    def _least_eigenvalue(self) -> float:
        """To within the order of the matrix, by one step of inverse iteration in high precision."""
        order, kind = len(self._positions), acb_mat if self._is_complex else arb_mat
        start = kind([[math.cos(k * k)] for k in range(order)])
        for bits in PRECISIONS:
            with ctx.workprec(bits):
                try:
                    solution = self._in_balls(kind(order, order)).solve(start, algorithm="approx")
                except ZeroDivisionError:
                    continue
                growth = max(abs(entry).mid() for entry in solution.entries())
                if growth < 2 ** (bits - _GUARD_BITS):
                    return min(max(float(1 / growth), sys.float_info.min), RESOLVED)
        return sys.float_info.min

    def _in_balls(self, matrix: Any) -> Any:
        roots = {i: ball(self._exact[self._block, i, i]).sqrt() for i in self._positions}
        for (_, i, j), value in self._exact.items():
            entry, row, column = ball(value) / (roots[i] * roots[j]), self._positions[i], self._positions[j]
            matrix[row, column] += entry if i <= j else acb(0, -entry)
            if i != j:
                matrix[column, row] += entry if i < j else acb(0, entry)
        return matrix

    def _scaled(self, entries: Floats) -> Array:
        matrix = np.zeros((len(self._positions),) * 2, complex if self._is_complex else float)
        for key, value in entries.items():
            _, i, j = key
            share = math.copysign(_share(value, self._roots[i] * self._roots[j]), value)
            # An imaginary part is that of entry (j, i).
            matrix[self._positions[i], self._positions[j]] = share if i <= j else complex(0, -share)
        return matrix + matrix.conj().T - np.diag(matrix.diagonal())
