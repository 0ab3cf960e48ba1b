"""The data of a problem in floats, entry by entry."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import chain, count
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ..cones import Coordinate
from ..problem import Problem
from ..scalars.rational import Number, to_float
from .parts import extra_coordinate
from .suspects import Judge, Suspect, numbers

Array: TypeAlias = Any


class Matrix(NamedTuple):
    """A sparse matrix. It is not SciPy's, which takes longer to load than most problems take to solve."""

    rows: Array
    columns: Array
    entries: Array
    shape: tuple[int, int]

    @staticmethod
    def of(rows: Sequence[Mapping[Coordinate, Number]]) -> tuple[list[Coordinate], Matrix]:
        """With the coordinate of each column."""
        keys, row_numbers, columns = _pattern(rows)
        entries = np.array([to_float(value) for row in rows for value in row.values()])
        return keys, Matrix(row_numbers, columns, entries, (len(rows), len(keys)))

    def transposed(self) -> Matrix:
        return Matrix(self.columns, self.rows, self.entries, (self.shape[1], self.shape[0]))

    def times(self, vectors: Array) -> Array:
        return sums(self.rows, self.entries[:, None] * vectors[self.columns], self.shape[0])


class Table:
    """The rows (Aᵢ, −bᵢ) and (−c, −offset) of the lifted problem, with the error of each entry."""

    def __init__(self, problem: Problem) -> None:
        lifted = problem.lifted()
        self.objective_row, self.extra = len(lifted.A), extra_coordinate(problem)
        keys, rows, columns = _pattern((*lifted.A, lifted.c))
        self.keys = [*keys, self.extra]
        self.rows = np.concatenate([rows, np.arange(self.objective_row + 1)])
        self.columns = np.concatenate([columns, np.full(self.objective_row + 1, len(keys))])
        self.in_b, self.in_c = self.columns == len(keys), self.rows == self.objective_row
        self.numbers = list(numbers(lifted))
        # A reader makes one object of the repeats of a number, so each is judged once.
        identities = np.fromiter(map(id, self.numbers), np.uintp, len(self.numbers))
        _, firsts, repeats = np.unique(identities, return_index=True, return_inverse=True)
        judged = map(Judge.of(lifted).estimate, map(self.numbers.__getitem__, firsts.tolist()))
        values, self.errors = np.fromiter(chain.from_iterable(judged), float).reshape(-1, 2)[repeats].T
        self.values = np.where(self.in_b | self.in_c, -values, values)

    def suspect(self, entry: int) -> Suspect:
        key = None if self.in_b[entry] else self.keys[self.columns[entry]]
        return Suspect(int(self.rows[entry]), key, self.numbers[entry], float(self.errors[entry]))

    def matrix(self, uses_b: bool) -> Matrix:
        """The rows of a part: (Aᵢ, −bᵢ), or else (Aᵢ, 0) and (−c, −1)."""
        values = np.where(self.in_b & self.in_c, -1, self.values)
        kept = (~self.in_c if uses_b else ~self.in_b | self.in_c) & (values != 0)
        shape = (self.objective_row + (not uses_b), len(self.keys))
        return Matrix(self.rows[kept], self.columns[kept], values[kept], shape)


def sums(groups: Array, terms: Array, count: int) -> Array:
    """Add up the rows of `terms` by group."""
    return np.stack([np.bincount(groups, column, count) for column in terms.T], axis=1)


def _pattern(rows: Sequence[Mapping[Coordinate, Any]]) -> tuple[list[Coordinate], Array, Array]:
    """The coordinates that occur, and the row and the column of each entry."""
    keys = list(chain.from_iterable(rows))
    positions = dict(zip(dict.fromkeys(keys), count()))
    columns = np.fromiter(map(positions.__getitem__, keys), int, len(keys))
    return list(positions), np.repeat(np.arange(len(rows)), np.fromiter(map(len, rows), int)), columns
