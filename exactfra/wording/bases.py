"""The range and the kernel of a face of a matrix block, as vectors to show."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..cones import BlockFace
from ..linalg.sparse import primitive
from ..scalars.rational import Number, fast, is_rational
from ..scalars.symbolic import complex_parts
from .numerals import Complex

#: A sparse vector, by index.
Column = dict[int, Complex]


def basis(face: BlockFace) -> list[list[Complex]]:
    """The rows of V."""
    if not face.cone.is_complex:
        return [[Complex(fast(value), 0) for value in row] for row in face.basis()]
    return [[Complex(*map(fast, complex_parts(value, "V"))) for value in row] for row in face.basis()]


def tied_rows(face: BlockFace) -> dict[int, Column]:
    """The rows of V that are neither live nor zero, by live index."""
    if not face.cone.is_complex:
        return {q: {p: Complex(value, 0) for p, value in row.items()} for q, row in face.relations.items()}
    rows, live = basis(face), sorted(face.live)
    return {
        q: {p: value for p, value in zip(live, row) if value}
        for q, row in enumerate(rows)
        if q not in face.live and any(row)
    }


def kernel_vector(q: int, row: Column) -> Column:
    """The vector that every matrix of a face annihilates because row q of V is `row`."""
    vector = {p: Complex(-value.real, value.imaginary) for p, value in row.items()}
    return tidy({q: Complex(1, 0), **vector})[0]


def tidy(vector: Mapping[int, Complex]) -> tuple[Column, Number]:
    """A real multiple with whole entries, if it is rational, and no sign in front; and the factor."""
    parts: dict[tuple[int, int], Any] = {
        (i, k): part for i in sorted(vector) for k, part in enumerate(vector[i]) if part
    }
    factor = primitive(parts)[1] if all(map(is_rational, parts.values())) else 1
    if next(iter(parts.values())) < 0:
        factor = -factor
    return {i: Complex(factor * value.real, factor * value.imaginary) for i, value in vector.items()}, factor


def dense(vector: Mapping[int, Complex], size: int) -> list[Complex]:
    return [vector.get(i, Complex(0, 0)) for i in range(size)]
