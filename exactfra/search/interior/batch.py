"""What the numerical search needs of a cone. Each plain cone has one file that provides it.

Blocks of one kind and size form a batch. Arrays have its blocks along one axis, and any axes before that
are carried along.
"""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

if TYPE_CHECKING:
    from scipy.sparse import csc_array

    from .complement import Complement

Array: TypeAlias = np.ndarray[Any, Any]
#: Adds what one batch gives the Schur complement, at the scaling of its `Algebra`.
SchurTerm: TypeAlias = Callable[["Complement", Any], None]


class Algebra(ABC):
    """The Jordan algebra of a batch in doubles, at two interior points x and s.

    It holds their Nesterov–Todd scaling G, for which G⁻¹x = Gᵀs = λ.
    """

    lam: Array
    #: The least eigenvalue of λ, over all blocks.
    smallest: float

    @abstractmethod
    def primal(self, v: Array) -> Array:
        """Gv: from the scaled space to that of x."""

    @abstractmethod
    def dual(self, v: Array) -> Array:
        """G⁻ᵀv: from the scaled space to that of s."""

    @abstractmethod
    def scaled(self, s: Array) -> Array:
        """Gᵀs: from the space of s to the scaled one."""

    @abstractmethod
    def product(self, u: Array, v: Array) -> Array:
        """u ∘ v."""

    @abstractmethod
    def quotient(self, v: Array) -> Array:
        """The u with λ ∘ u = v."""

    @abstractmethod
    def least(self, v: Array) -> Array:
        """For each block, the greatest t with v − tλ in the cone."""

    def nearly_least(self, v: Array) -> Array:
        """As `least`, but it may be a little too great where that saves much time."""
        return self.least(v)

    @abstractmethod
    def rounded(self, bits: int) -> Array:
        """Integers for `Batch.act`, whose map is near 4^bits · G."""


@dataclass(frozen=True)
class Spectrum:
    """A block as L · diag(2^levels) · Lᵀ, with the rows of L in this order."""

    levels: list[float]
    order: list[int]
    lower: Array | None = None


class Batch(ABC):
    """`shape` is that of the array of these blocks, and `span` its place in a flat vector."""

    def __init__(self, blocks: list[int], size: int, start: int) -> None:
        self.blocks, self.size = blocks, size
        self.shape = (len(blocks), *self.block_shape())
        self.span = slice(start, start + math.prod(self.shape))

    def block_shape(self) -> tuple[int, ...]:
        return (self.size,)

    def of(self, v: Array) -> Array:
        return v[..., self.span].reshape(v.shape[:-1] + self.shape)

    def greatest(self, point: Array) -> Array:
        """For each entry, the greatest of those that share its round-off: all of its block."""
        greatest = point.max(axis=tuple(range(1, point.ndim)), keepdims=True)
        return np.broadcast_to(greatest, point.shape)

    @abstractmethod
    def algebra(self, x: Array, s: Array) -> Algebra:
        """Raises `numpy.linalg.LinAlgError` if a point is not interior."""

    @abstractmethod
    def act(self, factor: Array, v: Array, adjoint: bool) -> Array:
        """The automorphism that `Algebra.rounded` gave, applied exactly to several integer vectors."""

    @abstractmethod
    def spectrum(self, point: Array) -> Spectrum:
        """Of one block, in doubles or in `Decimal`s."""

    @abstractmethod
    def schur_term(self, rows: csc_array) -> SchurTerm:
        """For the part of the rows that lies in this batch."""

    def schur_entries(self, rows: csc_array) -> float:
        """A bound on the entries that the term gives the complement: rows meet if they share a block."""
        return float((self.rows_by_block(rows) ** 2).sum())

    def rows_by_block(self, rows: csc_array) -> Array:
        """How many rows touch each block."""
        entries, height, count = rows.tocoo(), rows.shape[0], len(self.blocks)
        blocks = entries.col.astype(np.int64) // (rows.shape[1] // count)
        return np.bincount(np.unique(blocks * height + entries.row) // height, minlength=count).astype(float)


def level(value: float | Decimal) -> float:
    """The binary logarithm, also beyond the range of doubles."""
    if isinstance(value, Decimal):
        return math.log2(value.scaleb(-value.adjusted())) + value.adjusted() * math.log2(10)
    return math.log2(value)
