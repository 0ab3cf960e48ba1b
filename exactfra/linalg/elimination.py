"""Exact Gaussian elimination of a sparse matrix, with a dense finish in FLINT."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Generic

from ..scalars.algebraic import common_field
from ..scalars.field import Field
from ..scalars.rational import Key, Number, divide, is_rational
from .dense import Core, FieldCore
from .scaled import Scaled
from .sparse import add_multiple, has_irrational

# FLINT's dense solver is faster than dictionaries once this share of the remaining matrix is filled.
DENSE_SHARE = 0.15
DENSE_LEAST_ROWS = 4
# Over a field the dense solver works on a rational matrix that is larger by the degree each way. That pays
# only from so many rows for each unit of the degree.
FIELD_ROWS_PER_DEGREE = 6


class Elimination(Generic[Key]):
    """A factorisation of the matrix with the given sparse rows, which are not changed.

    The `spared` column is a pivot only if it must be.

    >>> matrix = Elimination([{"x": 1, "y": 1}, {"x": 2, "y": 2}, {"y": 1}])
    >>> matrix.rank, matrix.solve({0: 3, 1: 6, 2: 1}) == {"x": 2, "y": 1}, matrix.solve({0: 1})
    (2, True, None)
    """

    def __init__(self, rows: Sequence[Mapping[Key, Number]], spared: Key | None = None) -> None:
        self._rows: list[Any] = list(rows)
        self._spared = spared
        self._pivots: list[tuple[int, Key]] = []
        self._operations: list[tuple[int, int, Number]] = []  # row target += factor · row source
        self._core: Core | FieldCore | None = None
        self._inverses: dict[int, Number] = {}  # of irrational pivots, which are slow to work out
        if rest := {i: self._rows[i] for i in self._eliminate_sparsely()}:
            field = _field_of(rest.values())
            self._core = FieldCore(field, rest) if field else Core(rest, spared)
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
        solution = self.solve_scaled(right)
        return None if solution is None else solution.divided()

    def solve_scaled(self, right: Mapping[int, Number]) -> Scaled[Key] | None:
        """The same vector over a denominator, for more work on it."""
        side = {i: value for i, value in right.items() if value}
        if not side:
            return Scaled({})
        for target, source, factor in self._operations:
            if value := side.get(source):
                side[target] = side.get(target, 0) + factor * value
        if any(side.get(i) for i in self._dependent):
            return None
        scaled = Scaled.of(self._core.solve(side) if self._core else {})
        solution, unit = scaled.entries, scaled.denominator
        for i, column in reversed(self._pivots):
            row = self._rows[i]
            known = sum([row[c] * solution[c] for c in row if c in solution])
            if value := (unit * side[i] - known if i in side else -known):
                solution[column] = self._over_pivot(value, i, column)
        return scaled

    def weights(self, wanted: Mapping[Key, Number]) -> Scaled[int]:
        """Weights on the `independent` rows whose sum has these entries (0 if absent) in the `columns`."""
        rest, weights = dict(wanted), {}
        for i, column in self._pivots:
            if value := rest.get(column):
                weights[i] = self._over_pivot(value, i, column)
                add_multiple(rest, -weights[i], self._rows[i])
        scaled = Scaled.of(self._core.weights(rest) if self._core else {})
        total = scaled.entries
        total.update((i, scaled.denominator * weight) for i, weight in weights.items())
        for target, source, factor in reversed(self._operations):
            if value := total.get(target):
                total[source] = total.get(source, 0) + factor * value
        return Scaled({i: value for i, value in total.items() if value}, scaled.denominator)

    def _over_pivot(self, value: Number, i: int, column: Key) -> Number:
        pivot: Number = self._rows[i][column]
        if is_rational(pivot):
            return divide(value, pivot)
        if i not in self._inverses:
            self._inverses[i] = 1 / pivot
        return value * self._inverses[i]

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
                if len(where.get(column, ())) != 1 or column == self._spared:
                    continue
                (i,) = where[column]
            else:
                length, i = heapq.heappop(shortest)
                if i not in active or length != len(rows[i]):
                    continue
                dense = filled > DENSE_SHARE * len(active) * len(where)
                if length > 2 and dense and len(active) >= DENSE_LEAST_ROWS:
                    field = _field_of(rows[k] for k in active)
                    if field is None or len(active) >= FIELD_ROWS_PER_DEGREE * field.degree:
                        break
                column = _pivot_column(rows[i], where, self._spared)
            pivot = rows[i]
            active.remove(i)
            filled -= len(pivot)
            self._pivots.append((i, column))
            for c in pivot:
                where[c].remove(i)
            for target in sorted(where[column]):
                row = rows[target]
                factor = self._over_pivot(-row[column], i, column)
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
        shared: set[Key | None] = {self._spared}
        for row in self._rows:
            shared |= seen.intersection(row)
            seen.update(row)
        others = set()
        for i, row in enumerate(self._rows):
            if private := [column for column in row if column not in shared]:
                self._pivots.append((i, _cheapest(row, private, lambda _: 1)))
            elif row:
                others.add(i)
        return others


def _pivot_column(row: Mapping[Key, Number], where: Mapping[Key, set[int]], spared: Key | None) -> Key:
    candidates = [c for c in row if c != spared] if spared in row and len(row) > 1 else list(row)
    if not has_irrational(row):  # then the fill decides, and most entries need not be looked at
        fewest = min([len(where[c]) for c in candidates])
        candidates = [c for c in candidates if len(where[c]) == fewest]
    return _cheapest(row, candidates, lambda c: len(where[c]))


def _cheapest(row: Mapping[Key, Number], candidates: list[Key], users: Callable[[Key], int]) -> Key:
    """If the row is rational, all candidates have as many users."""
    if len(candidates) == 1:
        return candidates[0]
    if has_irrational(row):
        return min(candidates, key=lambda c: _pivot_cost(row[c], users(c)))
    sizes = list(map(abs, map(row.__getitem__, candidates)))
    return candidates[sizes.index(max(sizes))]


def _pivot_cost(value: Number, users: int) -> tuple[int, int, Number]:
    """A rational pivot first, then one that causes little fill, then a large one."""
    if is_rational(value):
        return 0, users, -abs(value)
    return 1, users, -value.ball(1).mid().abs_upper()


def _field_of(rows: Iterable[Mapping[Any, Number]]) -> Field | None:
    return common_field(value for row in rows if has_irrational(row) for value in row.values())
