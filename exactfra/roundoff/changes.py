"""Changes of the suspect numbers, and what they do to products with the data.

A change is an array with a row for each suspect entry, and a column for each of several trials. Entries of
one size are copies of one float, so they change together.
"""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from random import Random
from typing import Any

import numpy as np
from flint import fmpq

from ..cones import Coordinate, Entries
from ..linalg.sparse import scaled
from ..problem import Problem
from ..scalars.rational import Number, Real, fast, magnitude, to_float
from .suspects import Suspect
from .table import Array, Table

# The chance that so many random changes all act a hundred times less than is typical is 1e-6.
TRIALS = 3
# A vector of a size within so many bits of 1 may become floats first, and be scaled afterwards.
DIRECT_EXPONENT = 300


class Changes:
    """The suspects, as entries of the rows (Aᵢ, −bᵢ) and (−c, −offset)."""

    def __init__(self, problem: Problem) -> None:
        self.lifted, self.table = problem.lifted(), (table := problem.data.once(Table, problem))
        self.extra, self.objective_row, self.keys = table.extra, table.objective_row, table.keys
        self._entries = np.flatnonzero(table.errors)
        self.rows, self.columns = table.rows[self._entries], table.columns[self._entries]
        values = table.values[self._entries]
        #: With the sign that makes copies of a number change alike.
        self.errors = np.sign(values) * table.errors[self._entries]
        #: For each entry, which of the distinct numbers it is.
        self.copies = np.unique(abs(values), return_inverse=True)[1]

    def suspect(self, index: int) -> Suspect:
        return self.table.suspect(self._entries[index])

    def numbers(self) -> list[Real]:
        return [self.table.numbers[entry] for entry in self._entries.tolist()]

    @cached_property
    def random(self) -> Array:
        """Up to twice the errors. The same in every run, so that a problem always gets the same caveats."""
        bits = Random(0).randbytes(4 * TRIALS * (int(self.copies.max()) + 1))
        trials = np.frombuffer(bits, "<i4").reshape(-1, TRIALS) / 2**30
        return self.errors[:, None] * trials[self.copies]

    def effects(
        self, *, weights: Mapping[int, float] | None = None, vector: Mapping[Coordinate, float] | None = None
    ) -> Array:
        """The factor of each suspect entry in a combination of the rows, a product with them, or both."""
        factors = np.ones(len(self.rows))
        if weights is not None:
            factors *= listed(weights, range(self.objective_row + 1))[self.rows]
        if vector is not None:
            factors *= (listed(vector, self.keys) * multiplicities(self.keys))[self.columns]
        return factors

    def present(self, uses_b: bool) -> Array:
        """Which suspects lie in the rows of a part."""
        return ~(self.table.in_c if uses_b else self.table.in_b)[self._entries]

    def data(self, uses_b: bool) -> list[Entries]:
        """The rows of a part, exactly."""
        data = self.lifted.data
        if not uses_b:
            return [*data.rows, scaled(data.c, -1) | {self.extra: -1}]
        return [row | {self.extra: -fast(right)} if right else row for row, right in zip(data.rows, data.b)]


def listed(vector: Mapping[Any, float], keys: Iterable[Any]) -> Array:
    return np.array([vector.get(key, 0.0) for key in keys])


def multiplicities(keys: Sequence[Coordinate]) -> Array:
    """An entry off the diagonal counts twice in an inner product."""
    return np.array([1 if i == j else 2 for _, i, j in keys])


def top_exponent(values: Iterable[Number]) -> int:
    return magnitude(max(map(abs, values), default=1))


def in_floats(vector: Mapping[Any, Real | Number], exponent: int = 0) -> dict[Any, float]:
    """The vector over 2^exponent."""
    if abs(exponent) < DIRECT_EXPONENT and set(map(type, vector.values())) <= {int, fmpq}:
        with suppress(OverflowError):
            unit = 2.0**-exponent
            return {key: float(value) * unit for key, value in vector.items()}
    return {key: to_float(value, -exponent) for key, value in vector.items()}
