"""The dense finish of an elimination, in FLINT: which rows are independent, and what the others are."""

from collections.abc import Mapping, Sequence
from itertools import chain
from typing import Any

from flint import fmpq_mat, fmpz_mat, nmod_mat

from ..scalars.field import Field
from ..scalars.rational import Number, divide, is_rational
from .fields import modular_images, primes, product, solved
from .sparse import primitive

# In a table of so many entries, the pivots are first sought among so many columns for each row.
LARGE_TABLE, SAMPLED_COLUMNS = 40_000, 3


class Core:
    """The dense remainder. Ranks modulo a prime propose the pivots, and exact products confirm them."""

    def __init__(self, rows: Mapping[int, Mapping[Any, Number]], spared: object = None) -> None:
        names = list(rows)
        columns = sorted(
            dict.fromkeys(chain.from_iterable(rows.values())), key=lambda column: column == spared
        )
        whole, factors = zip(*(primitive(row) for row in rows.values()))
        tried = _sample(columns, len(whole))
        for prime in primes():
            across = pivot_columns(nmod_mat(_matrix(whole, tried), prime))
            basic, down = [tried[j] for j in across], list(range(len(whole)))
            if len(basic) < len(whole):
                down = pivot_columns(nmod_mat(_matrix(whole, basic), prime).transpose())
            self._square = _matrix([whole[i] for i in down], basic)
            rest, weights = sorted(set(range(len(whole))).difference(down)), []
            if not rest:
                break
            combinations = self._square.transpose().solve(
                _matrix([whole[i] for i in rest], basic).transpose()
            )
            numerators, common = combinations.transpose().numer_denom()
            spanned = numerators * _matrix([whole[i] for i in down], columns)
            misses = spanned - _matrix([whole[i] for i in rest], columns) * common
            if misses.is_zero():
                weights = numerators.tolist()
                break
            # These columns raise the rank, unless the prime is to blame.
            more = [columns[j] for j in pivot_columns(nmod_mat(misses, prime))]
            tried = basic + more if more else columns
        self.rows, self.columns = [names[i] for i in down], basic
        self._factors = [factors[i] for i in down]
        self.operations = [
            (names[i], names[k], divide(-int(weight) * factors[k], int(common) * factors[i]))
            for i, line in zip(rest, weights)
            for k, weight in zip(down, line)
            if weight
        ]

    def solve(self, side: Mapping[int, Number]) -> dict[Any, Number]:
        right = [side.get(i, 0) * factor for i, factor in zip(self.rows, self._factors)]
        return {column: value for column, value in zip(self.columns, _solution(self._square, right)) if value}

    def weights(self, wanted: Mapping[Any, Number]) -> dict[int, Number]:
        solution = _solution(self._square.transpose(), [wanted.get(column, 0) for column in self.columns])
        return {i: value * factor for i, factor, value in zip(self.rows, self._factors, solution) if value}


class FieldCore:
    """The same over a number field."""

    def __init__(self, field: Field, rows: Mapping[int, Mapping[Any, Number]]) -> None:
        names = list(rows)
        columns = list(dict.fromkeys(column for row in rows.values() for column in row))
        in_field = (
            {c: field.element(field.written(v).coeffs()) for c, v in row.items()} for row in rows.values()
        )
        whole, factors = zip(*map(primitive, in_field))
        table = [[row.get(column, 0) for column in columns] for row in whole]
        for image in modular_images(field, table):
            across, down = pivot_columns(image), pivot_columns(image.transpose())
            rest, weights = sorted(set(range(len(table))).difference(down)), []
            if not rest:
                break
            weights = solved(_flipped(table, down, across), _flipped(table, rest, across))
            others = sorted(set(range(len(columns))).difference(across))
            if not others or product(_flipped(table, down, others), weights) == _flipped(table, rest, others):
                break
        self.rows, self.columns = [names[i] for i in down], [columns[j] for j in across]
        self._square = [[table[i][j] for j in across] for i in down]
        self._factors = [factors[i] for i in down]
        self.operations = [
            (names[i], names[k], -weight * divide(factors[k], factors[i]))
            for k, line in zip(down, weights)
            for i, weight in zip(rest, line)
            if weight
        ]

    def solve(self, side: Mapping[int, Number]) -> dict[Any, Number]:
        right = [[side.get(i, 0) * factor] for i, factor in zip(self.rows, self._factors)]
        return {column: value for column, (value,) in zip(self.columns, solved(self._square, right)) if value}

    def weights(self, wanted: Mapping[Any, Number]) -> dict[int, Number]:
        solution = solved(list(zip(*self._square)), [[wanted.get(column, 0)] for column in self.columns])
        return {i: value * factor for i, factor, (value,) in zip(self.rows, self._factors, solution) if value}


def _sample(columns: list[Any], height: int) -> list[Any]:
    """Some columns of a wide table, but never the last, which may have to be spared. Else all."""
    step = len(columns) // (SAMPLED_COLUMNS * height)
    return columns[:-1:step] if step > 1 and len(columns) * height >= LARGE_TABLE else columns


def _solution(square: fmpz_mat, right: list[Number]) -> list[Number]:
    if all(map(is_rational, right)):
        return list(fmpq_mat(square).solve(fmpq_mat(len(right), 1, right)).entries())
    return [value for (value,) in solved(square.tolist(), [[value] for value in right])]


def _flipped(table: list[list[Number]], rows: list[int], columns: list[int]) -> list[list[Number]]:
    """The transpose of a part of a table."""
    return [[table[i][j] for i in rows] for j in columns]


def _matrix(rows: Sequence[Mapping[Any, int]], columns: Sequence[Any]) -> fmpz_mat:
    """These columns of sparse integer rows."""
    if 4 * sum(map(len, rows)) > len(rows) * len(columns):
        return fmpz_mat([[row.get(column, 0) for column in columns] for row in rows])
    matrix, place = fmpz_mat(len(rows), len(columns)), {column: j for j, column in enumerate(columns)}
    for i, row in enumerate(rows):
        for column, value in row.items():
            if column in place:
                matrix[i, place[column]] = value
    return matrix


def pivot_columns(matrix: Any) -> list[int]:
    """The pivot columns of a FLINT matrix over a field."""
    echelon, rank = matrix.rref()
    return leading_columns(echelon, rank)


def leading_columns(echelon: Any, rank: int) -> list[int]:
    columns, j = [], 0
    for i in range(rank):
        while echelon[i, j] == 0:
            j += 1
        columns.append(j)
    return columns
