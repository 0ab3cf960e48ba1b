"""Vectors over a product of plain cones, as flat arrays in which blocks of one size lie together."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import chain

import numpy as np

from ...cones import PSD, Cone, Coordinate, Entries, Nonnegative, SecondOrder
from .batch import Array, Batch
from .nonnegative import NonnegativeBatch
from .psd import PSDBatch
from .second_order import SecondOrderBatch

#: The numerics of each plain cone.
BATCHES: dict[type[Cone], type[Batch]] = {
    Nonnegative: NonnegativeBatch,
    PSD: PSDBatch,
    SecondOrder: SecondOrderBatch,
}


class Layout:
    """For the cones in `BATCHES`. A matrix is stored whole, so ⟨u, v⟩ is u @ v."""

    def __init__(self, cones: Sequence[Cone]) -> None:
        self.cones = cones
        alike = defaultdict(list)
        for block, cone in enumerate(cones):
            alike[cone].append(block)
        self.batches: list[Batch] = []
        self._starts, self._strides = np.zeros((2, len(cones)), dtype=np.int64)
        self.width = 0
        for cone, blocks in alike.items():
            batch = BATCHES[type(cone)](blocks, cone.size, self.width)
            self.batches.append(batch)
            self._starts[blocks] = np.arange(self.width, batch.span.stop, math.prod(batch.shape[1:]))
            self._strides[blocks] = cone.size if cone.is_matrix else 0
            self.width = batch.span.stop
        centre = [key for block, cone in enumerate(cones) for key in cone.whole(block).identity()]
        self.identity = np.zeros(self.width)
        self.identity[self.places(centre)[0]] = 1
        self.degree = len(centre)
        self.dimension = sum(cone.dimension for cone in cones)

    def places(self, keys: Iterable[Coordinate]) -> tuple[Array, Array]:
        """Where these coordinates lie, and where their mirror images do."""
        block, i, j = np.fromiter(chain.from_iterable(keys), dtype=np.int64).reshape(-1, 3).T
        start, stride = self._starts[block], self._strides[block]
        return start + i * stride + j, start + j * stride + i

    def triples(self, rows: Sequence[Entries]) -> tuple[Array, Array, Array]:
        """The row, the place and the exact value of each entry of these rows, mirror images included."""
        upper, lower = self.places(chain.from_iterable(rows))
        numbers = np.repeat(np.arange(len(rows)), [len(row) for row in rows])
        values = np.fromiter(chain.from_iterable(row.values() for row in rows), object, len(numbers))
        off = upper != lower
        join = np.concatenate
        return join([numbers, numbers[off]]), join([upper, lower[off]]), join([values, values[off]])

    def entries(self, v: Array) -> Entries:
        """The nonzero entries of a flat vector, by coordinate."""
        keys, places = self._coordinates
        return {key: value for key, value in zip(keys, v[places].tolist()) if value}

    def greatest(self, point: Array) -> Array:
        """As `Batch.greatest`, at the places of the identity."""
        parts = [batch.greatest(batch.of(point))[batch.of(self.identity) > 0] for batch in self.batches]
        return np.concatenate(parts)

    def diagonal(self, values: Array) -> Array:
        """The vector with these values at the places of the identity."""
        vector = np.zeros(self.width)
        vector[self.identity > 0] = values
        return vector

    def packed(self, v: Array) -> Array:
        """Vectors without their mirror images, and with the same inner products."""
        places, weights = self._packing
        result: Array = v[..., places] * weights
        return result

    @cached_property
    def _packing(self) -> tuple[Array, Array]:
        upper, lower = self.places(self._coordinates[0])
        return upper, np.where(upper == lower, 1, math.sqrt(2))

    @cached_property
    def _coordinates(self) -> tuple[list[Coordinate], Array]:
        keys = [key for block, cone in enumerate(self.cones) for key in cone.whole(block).coordinates()]
        return keys, self.places(keys)[0]


class Scaling:
    """The Nesterov–Todd scaling of two interior points. The methods are those of `Algebra`, on flat arrays.

    Raises `numpy.linalg.LinAlgError` if a point is not interior.
    """

    def __init__(self, layout: Layout, x: Array, s: Array) -> None:
        self.layout, self.x, self.s = layout, x, s
        self.parts = [batch.algebra(batch.of(x), batch.of(s)) for batch in layout.batches]
        self.lam = _joined([part.lam.ravel() for part in self.parts])
        self.mu = float(self.lam @ self.lam) / layout.degree
        self.smallest = min(part.smallest for part in self.parts)

    def primal(self, v: Array) -> Array:
        return self._each("primal", v)

    def dual(self, v: Array) -> Array:
        return self._each("dual", v)

    def scaled(self, s: Array) -> Array:
        return self._each("scaled", s)

    def product(self, u: Array, v: Array) -> Array:
        return self._each("product", u, v)

    def quotient(self, v: Array) -> Array:
        return self._each("quotient", v)

    def least(self, v: Array) -> Array:
        """The greatest t with v − tλ in the cone; one for each row, if v has rows."""
        return self._each("least", v).min(axis=-1)

    def nearly_least(self, v: Array) -> Array:
        return self._each("nearly_least", v).min(axis=-1)

    def _each(self, method: str, *vectors: Array) -> Array:
        flat = (*vectors[0].shape[:-1], -1)
        results = [
            getattr(part, method)(*(batch.of(v) for v in vectors)).reshape(flat)
            for batch, part in zip(self.layout.batches, self.parts)
        ]
        return _joined(results)


def _joined(parts: list[Array]) -> Array:
    """Without a copy, if there is only one."""
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)
