"""Changes of the suspect numbers, and what they do to products with the data.

A change is an array with a row for each suspect entry, and a column for each of several trials. Entries of
one size are copies of one float, so they change together.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ..cones import Coordinate, Entries
from ..linalg.sparse import scaled
from ..problem import Problem
from ..scalars.rational import Number, fast, fast_entries, magnitude, to_float
from .parts import extra_coordinate
from .suspects import Suspect

Array: TypeAlias = Any
# The chance that so many random changes all act a hundred times less than is typical is 1e-6.
TRIALS = 3


class Changes:
    """The suspects, as entries of the rows (Aᵢ, −bᵢ) and (−c, −offset)."""

    def __init__(self, problem: Problem, suspects: Sequence[Suspect]) -> None:
        self.lifted, self.suspects = problem.lifted(), suspects
        self.extra = extra_coordinate(problem)
        self.objective_row = len(self.lifted.A)
        positions: dict[Coordinate, int] = {}
        self.columns = np.array([positions.setdefault(s.key or self.extra, len(positions)) for s in suspects])
        self.keys = list(positions)
        self.rows = np.array([suspect.row for suspect in suspects])
        self._in_c = self.rows == self.objective_row
        self._in_b = self.columns == positions.get(self.extra, -1)
        values = np.array([to_float(suspect.value) for suspect in suspects])
        signs = np.sign(values) * np.where(self._in_b | self._in_c, -1, 1)
        #: With the sign that makes copies of a number change alike.
        self.errors = signs * np.array([suspect.error for suspect in suspects])
        #: For each entry, which of the distinct numbers it is.
        self.copies = np.unique(abs(values), return_inverse=True)[1]

    @cached_property
    def random(self) -> Array:
        """The same in every run, so that a problem always gets the same caveats."""
        trials = np.random.default_rng(0).standard_normal((self.copies.max() + 1, TRIALS))
        return self.errors[:, None] * trials[self.copies]

    def effects(
        self, *, weights: Mapping[int, float] | None = None, vector: Mapping[Coordinate, float] | None = None
    ) -> Array:
        """The factor of each suspect entry in a combination of the rows, a product with them, or both."""
        factors = np.ones(len(self.suspects))
        if weights is not None:
            factors *= np.array([weights.get(row, 0.0) for row in range(self.objective_row + 1)])[self.rows]
        if vector is not None:
            doubled = [vector.get(key, 0.0) * (1 if key[1] == key[2] else 2) for key in self.keys]
            factors *= np.array(doubled)[self.columns]
        return factors

    def present(self, uses_b: bool) -> Array:
        """Which suspects lie in the rows of a part."""
        return ~self._in_c if uses_b else ~self._in_b

    def data(self, uses_b: bool) -> list[Entries]:
        """The rows of a part."""
        return self._rows_with_b if uses_b else self._rows_with_c

    @cached_property
    def _rows_with_b(self) -> list[Entries]:
        pairs = zip(self._rows_with_c, self.lifted.b)
        return [row | {self.extra: -fast(right)} if right else row for row, right in pairs]

    @cached_property
    def _rows_with_c(self) -> list[Entries]:
        return [*map(fast_entries, self.lifted.A), scaled(fast_entries(self.lifted.c), -1) | {self.extra: -1}]


def sums(groups: Array, terms: Array, count: int) -> Array:
    """Add up the rows of `terms` by group."""
    return np.stack([np.bincount(groups, column, count) for column in terms.T], axis=1)


def top_exponent(values: Iterable[Number]) -> int:
    return max(map(magnitude, values), default=0)


def in_floats(vector: Mapping[Any, Number], exponent: int = 0) -> dict[Any, float]:
    """The vector over 2^exponent."""
    return {key: to_float(value, -exponent) for key, value in vector.items()}
