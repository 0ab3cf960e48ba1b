"""Exact Gaussian elimination of a sparse matrix, with a dense finish in FLINT."""

import heapq
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Generic

from flint import fmpq, fmpq_mat, fmpz, fmpz_mat, nmod_mat

from ..scalars.rational import Key, Number, divide
from .sparse import add_multiple, primitive

# FLINT's dense solver is faster than dictionaries once this share of the remaining matrix is filled.
DENSE_SHARE = 0.15
DENSE_LEAST_ROWS = 4


class Elimination(Generic[Key]):
    """A factorisation of the matrix with the given sparse rows, which are not changed.

    >>> matrix = Elimination([{"x": 1, "y": 1}, {"x": 2, "y": 2}, {"y": 1}])
    >>> matrix.rank, matrix.solve({0: 3, 1: 6, 2: 1}) == {"x": 2, "y": 1}, matrix.solve({0: 1})
    (2, True, None)
    """

    def __init__(self, rows: Sequence[Mapping[Key, Number]]) -> None:
        self._rows: list[Any] = list(rows)
        self._pivots: list[tuple[int, Key]] = []
        self._operations: list[tuple[int, int, Number]] = []  # row target += factor · row source
        self._core: _Core | None = None
        if rest := self._eliminate_sparsely():
            self._core = _Core({i: self._rows[i] for i in rest})
            self._operations += self._core.operations
        #: The rows of a basis of the row space.
        self.independent = sorted([i for i, _ in self._pivots] + (self._core.rows if self._core else []))
        #: The columns of a basis of the column space. `solve` uses no others.
        self.columns: list[Key] = [c for _, c in self._pivots] + (self._core.columns if self._core else [])
        self.rank = len(self.independent)
        self._dependent = sorted(set(range(len(rows))).difference(self.independent))

    def left_kernel(self) -> list[dict[int, Number]]:
        """A basis of the weights that combine the rows to zero: one vector for each dependent row."""
        needed, used = set(self._dependent), []
        for operation in reversed(self._operations):
            if operation[0] in needed:
                needed.add(operation[1])
                used.append(operation)
        weights: dict[int, dict[int, Number]] = {i: {i: 1} for i in needed}
        for target, source, factor in reversed(used):
            add_multiple(weights[target], factor, weights[source])
        return [weights[i] for i in self._dependent]

    def solve(self, right: Mapping[int, Number]) -> dict[Key, Number] | None:
        """A vector whose dot product with row i is right[i] (0 if absent), or None if there is none."""
        side = {i: value for i, value in right.items() if value}
        if not side:
            return {}
        for target, source, factor in self._operations:
            if value := side.get(source):
                side[target] = side.get(target, 0) + factor * value
        if any(side.get(i) for i in self._dependent):
            return None
        solution = self._core.solve(side) if self._core else {}
        for i, column in reversed(self._pivots):
            row = self._rows[i]
            if value := side.get(i, 0) - sum(row[c] * solution[c] for c in row.keys() & solution.keys()):
                solution[column] = divide(value, row[column])
        return solution

    def _eliminate_sparsely(self) -> list[int]:
        """Pivot by Markowitz's rule while the matrix is sparse, and return the rows that are left."""
        rows = self._rows
        where: dict[Key, set[int]] = defaultdict(set)
        active = self._take_private_columns()
        for i in active:
            rows[i] = dict(rows[i])
            for column in rows[i]:
                where[column].add(i)
        filled = sum(len(rows[i]) for i in active)
        lonely = [column for column, users in where.items() if len(users) == 1]
        shortest = [(len(rows[i]), i) for i in active]
        heapq.heapify(shortest)
        while active:
            if lonely:
                column = lonely.pop()
                if len(where.get(column, ())) != 1:
                    continue
                (i,) = where[column]
            else:
                length, i = heapq.heappop(shortest)
                if i not in active or length != len(rows[i]):
                    continue
                dense = filled > DENSE_SHARE * len(active) * len(where)
                if length > 2 and dense and len(active) >= DENSE_LEAST_ROWS:
                    break
                column = min(rows[i], key=lambda c: (len(where[c]), -abs(rows[i][c])))
            pivot = rows[i]
            active.remove(i)
            filled -= len(pivot)
            self._pivots.append((i, column))
            for c in pivot:
                where[c].remove(i)
            for target in sorted(where[column]):
                row = rows[target]
                factor = divide(-row[column], pivot[column])
                self._operations.append((target, i, factor))
                filled -= len(row)
                for c, value in pivot.items():
                    if c not in row:
                        row[c] = factor * value
                        where[c].add(target)
                    elif total := row[c] + factor * value:
                        row[c] = total
                    else:
                        del row[c]
                        where[c].remove(target)
                filled += len(row)
                if row:
                    heapq.heappush(shortest, (len(row), target))
                else:
                    active.remove(target)
            for c in pivot:
                if not where[c]:
                    del where[c]
                elif len(where[c]) == 1:
                    lonely.append(c)
        return sorted(active)

    def _take_private_columns(self) -> set[int]:
        """Pivot each row that has a column to itself on the largest such entry. Return the other rows."""
        seen: set[Key] = set()
        shared: set[Key] = set()
        for row in self._rows:
            shared |= seen.intersection(row)
            seen.update(row)
        others = set()
        for i, row in enumerate(self._rows):
            if private := [column for column in row if column not in shared]:
                self._pivots.append((i, max(private, key=lambda c: abs(row[c]))))
            elif row:
                others.add(i)
        return others


class _Core:
    """The dense remainder. Ranks modulo a prime propose the pivots, and exact products confirm them."""

    def __init__(self, rows: Mapping[int, Mapping[Any, Number]]) -> None:
        names = list(rows)
        columns = list(dict.fromkeys(column for row in rows.values() for column in row))
        whole, factors = zip(*(primitive(row) for row in rows.values()))
        table = _matrix(whole, columns)
        for prime in _primes():
            across = pivot_columns(nmod_mat(table, prime))
            basic, down = [columns[j] for j in across], list(range(len(whole)))
            if len(across) < len(whole):
                down = pivot_columns(nmod_mat(_matrix(whole, basic), prime).transpose())
            self._square = _matrix([whole[i] for i in down], basic)
            rest, weights = sorted(set(range(len(whole))).difference(down)), []
            if not rest:
                break
            solved = self._square.transpose().solve(_matrix([whole[i] for i in rest], basic).transpose())
            numerators, common = solved.transpose().numer_denom()
            spanned = numerators * _matrix([whole[i] for i in down], columns)
            if spanned == _matrix([whole[i] for i in rest], columns) * common:
                weights = numerators.tolist()
                break
        self.rows, self.columns = [names[i] for i in down], basic
        self._factors = [factors[i] for i in down]
        self.operations = [
            (names[i], names[k], divide(-int(weight) * factors[k], int(common) * factors[i]))
            for i, line in zip(rest, weights)
            for k, weight in zip(down, line)
            if weight
        ]

    def solve(self, side: Mapping[int, Number]) -> dict[Any, Number]:
        right = [fmpq(side.get(i, 0) * factor) for i, factor in zip(self.rows, self._factors)]
        solution = fmpq_mat(self._square).solve(fmpq_mat(len(right), 1, right)).entries()
        return {column: value for column, value in zip(self.columns, solution) if value}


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


def _primes() -> Iterator[int]:
    candidate = 2**59 - 55
    while True:
        yield candidate
        candidate -= 2
        while not fmpz(candidate).is_prime():
            candidate -= 2
