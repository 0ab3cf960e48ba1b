"""Higher precision without leaving doubles.

When the central path has used up the accuracy of doubles, its scaling is rounded to an integer
automorphism of the cone and applied to the rows exactly. The rows are made near orthonormal, also
exactly. In that frame the last iterate is the identity, and the path starts afresh.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ..system import System
from .batch import Array
from .gradients import LargeRows
from .integers import doubles, integers, product, top_bits
from .layout import Layout, Scaling
from .projection import DenseRows, Rows

# Up to this many multiplications in a factorisation, dense rows cost less than importing SciPy.
DENSE_WORK = 1.5e8
# The most entries of dense rows in doubles and in exact integers: each fits in 2 GiB.
DENSE_ENTRIES, EXACT_ENTRIES = 2.5e7, 4e6
# Rows are made orthonormal if their condition number is above this: in the first frame, and in later ones.
FIRST_CONDITION, CONDITION = 2.0**22, 2.0**6
# Bounds the inverse of rows that doubles take for dependent.
REGULARISATION = 2.0**-44
# Bits kept beyond those that an automorphism needs in order to be nonsingular.
GUARD_BITS = 8


class Automorphism:
    """An integer map of the cone onto itself, near a multiple of the scaling G."""

    def __init__(self, scaling: Scaling) -> None:
        self.layout = layout = scaling.layout
        inverse = np.abs(scaling.dual(layout.identity)).max() * max(b.shape[-1] for b in layout.batches)
        bits = math.ceil(math.log2(inverse) / 2) + GUARD_BITS
        self.factors = [part.rounded(bits) for part in scaling.parts]

    def apply(self, vectors: Array, adjoint: bool = False) -> Array:
        """To each row of an integer matrix."""
        parts = [
            batch.act(factor, batch.of(vectors), adjoint).reshape(len(vectors), -1)
            for batch, factor in zip(self.layout.batches, self.factors)
        ]
        return np.concatenate(parts, axis=1)


class Frame:
    """The independent rows of a split system, seen through a sequence of automorphisms."""

    def __init__(self, system: System) -> None:
        self.system = system
        self.layout = Layout([block.cone for block in system.cone])
        self.numbers = system.elimination.independent
        rows = [system.rows[r] for r in self.numbers]
        self._triples = self.layout.triples(rows)
        #: The rows in doubles are the exact ones over 2^bits.
        self.bits = np.array([int(max(map(abs, row.values()))).bit_length() for row in rows], dtype=np.int64)
        self.first_bits = self.bits
        #: About the binary logarithm of the condition number of all the automorphisms together.
        self.depth = 0.0
        self.maps: list[Automorphism] = []
        self.mixes: list[Array] = []
        self._entries = len(rows) * self.layout.width
        self.rows: Rows
        if self._entries * len(rows) <= DENSE_WORK:
            self._densify()
        else:
            self.rows = LargeRows(self.layout, len(rows), *self._triples[:2], self._values())

    @property
    def stages(self) -> int:
        return len(self.maps)

    @property
    def rescalable(self) -> bool:
        """Whether the rows fit in memory as exact integers."""
        return self._entries <= EXACT_ENTRIES

    def advance(self, scaling: Scaling) -> bool:
        """Prepare a more accurate run, after one that ended at this scaling. False if memory forbids."""
        if self.rescalable:
            self.maps.append(Automorphism(scaling))
            self.depth += spread(scaling)
            self.exact_rows = self.maps[-1].apply(self.exact_rows, adjoint=True)
            self._balance()
        elif self._entries <= DENSE_ENTRIES and not isinstance(self.rows, DenseRows):
            self._densify()
        else:
            return False
        return True

    def lift(self, x: Array) -> Array:
        """An integer vector of this frame, in the coordinates of the system."""
        for automorphism in reversed(self.maps):
            x = automorphism.apply(x[None])[0]
        return x

    def lift_weights(self, y: Array) -> Array:
        """Integer weights on the exact rows of this frame, as weights on the independent rows."""
        for mix in reversed(self.mixes):
            y = y @ mix
        return y

    @cached_property
    def support(self) -> Array:
        """The places that the rows of the system touch."""
        return np.unique(self._triples[1])

    def products(self, x: Array) -> Array:
        """Of the exact rows of this frame with an integer vector."""
        if self.maps or self.mixes:
            return self.exact_rows @ x  # type: ignore[no-any-return]
        numbers, places, values = self._triples
        result = np.zeros(len(self.numbers), dtype=object)
        np.add.at(result, numbers, values * x[places])
        return result

    def combination(self, y: Array) -> Array:
        """Of the exact rows of this frame, with integer weights."""
        if self.maps or self.mixes:
            return y @ self.exact_rows  # type: ignore[no-any-return]
        numbers, places, values = self._triples
        result = np.zeros(self.layout.width, dtype=object)
        np.add.at(result, places, values * y[numbers])
        return result

    @cached_property
    def exact_rows(self) -> Array:
        numbers, places, values = self._triples
        matrix = np.zeros((len(self.numbers), self.layout.width), dtype=object)
        matrix[numbers, places] = values
        return matrix

    def _values(self) -> Array:
        return doubles(self._triples[2], self.bits[self._triples[0]])

    def _densify(self) -> None:
        matrix = np.zeros((len(self.numbers), self.layout.width))
        matrix[self._triples[:2]] = self._values()
        self.rows = DenseRows(matrix)
        if self.rescalable and np.abs(_inverse_factor(matrix)).max() > FIRST_CONDITION:
            self._balance()

    def _balance(self) -> None:
        """Each pass gains about as many bits as a double has."""
        while True:
            self.bits = top_bits(self.exact_rows)
            matrix = doubles(self.exact_rows, self.bits[:, None])
            inverse = _inverse_factor(matrix)
            if np.abs(inverse).max() <= CONDITION:
                self.rows = DenseRows(matrix)
                return
            mix = integers(inverse, GUARD_BITS + self.layout.width.bit_length())
            self.mixes.append(mix << (self.bits.max() - self.bits).astype(object))
            self.exact_rows = product(self.mixes[-1], self.exact_rows)


def fits_exact_rescaling(system: System) -> bool:
    """Whether a frame of this system would be `rescalable`, though its matrices are stored whole."""
    return 2 * len(system.rows) * system.cone.dimension <= EXACT_ENTRIES


def spread(scaling: Scaling) -> float:
    """About the binary logarithm of the condition number of the scaling point G(e)."""
    identity = scaling.layout.identity
    return math.log2(np.abs(scaling.primal(identity)).max() * np.abs(scaling.dual(identity)).max())


def _inverse_factor(matrix: Array) -> Array:
    """A lower triangular T that makes the rows of T · matrix orthonormal."""
    triangle = np.linalg.qr(np.vstack([matrix.T, REGULARISATION * np.eye(len(matrix))]), mode="r")
    return np.tril(np.linalg.inv(triangle).T)
