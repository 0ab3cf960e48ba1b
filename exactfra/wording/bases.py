"""The range and the kernel of a face of a matrix block, as vectors to show."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..cones import BlockFace
from ..linalg.sparse import primitive
from ..scalars.complex import from_parts, parts
from ..scalars.rational import Number, is_rational

#: A sparse vector of real or complex `Number`s, by index.
Column = dict[int, Any]
_LARGEST_FACTOR = 10**6


def column(face: BlockFace, live: int) -> Column:
    """A column of V. For a face of rank 1 it spans the ray."""
    return {live: 1} | {q: row[live] for q, row in face.relations.items() if live in row}


def kernel_vector(face: BlockFace, dead: int) -> Column:
    """The vector that ties a dead row to the live ones. Every matrix of the face annihilates it."""
    row = face.relations.get(dead, {})
    vector = {dead: 1} | {p: -conjugate(value) for p, value in row.items()}
    # Whole entries are no help where the common denominator is that of floats.
    return tidy(vector) if abs(tidy_factor(vector)) < _LARGEST_FACTOR else vector


def conjugate(value: Any) -> Any:
    real, imaginary = parts(value)
    return from_parts(real, -imaginary)


def tidy(vector: Mapping[int, Any]) -> Column:
    """A real multiple with no sign in front, and with whole entries if it is rational."""
    factor = tidy_factor(vector)
    return {i: value * factor for i, value in vector.items()}


def tidy_factor(vector: Mapping[int, Any]) -> Number:
    numbers = [part for i in sorted(vector) for part in parts(vector[i]) if part]
    factor: Number = 1
    if all(map(is_rational, numbers)):
        _, factor = primitive(dict(enumerate(numbers)))
    return -factor if numbers[0] < 0 else factor


def dense(vector: Mapping[int, Any], size: int) -> list[Any]:
    return [vector.get(i, 0) for i in range(size)]
