"""The two linear systems of a basis, and how their solutions change with a pivot."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

from ...linalg.elimination import Elimination
from ...linalg.scaled import Scaled
from ...linalg.sparse import combine
from ...scalars.rational import Number
from .program import Program
from .symmetric import Line, product


class Update(NamedTuple):
    """A pivot. `edge` is how all quantities move with the entering one.

    `row` is the equation that gives the leaving one by those that were not basic.
    """

    entering: int
    leaving: int
    edge: Scaled[int]
    row: Scaled[int]


class Factorisation:
    """Of the basic quantities that are proposed. If they are dependent, `basic` has rows in their place."""

    def __init__(self, program: Program, proposed: frozenset[int]) -> None:
        self._columns = program.columns
        n, size = len(program.columns), len(program.lower)
        tight = [k - n for k in range(n, size) if k not in proposed]
        rows: dict[int, dict[int, Number]] = {i: {} for i in tight}
        for j in sorted(proposed):
            for i, value in program.columns[j].items() if j < n else ():
                if i in rows:
                    rows[i][j] = value
        self._matrix = Elimination(list(rows.values()))
        if self._matrix.rank < len(tight):
            tight = [tight[place] for place in self._matrix.independent]
            self._matrix = Elimination([rows[i] for i in tight])
        #: The rows that rest on a bound, each with its place in the matrix.
        self._tight = {i: place for place, i in enumerate(tight)}
        self._slack = [i for i in range(size - n) if i not in self._tight]
        self.basic = frozenset([*self._matrix.columns, *(n + i for i in self._slack)])

    def response(self, moves: Mapping[int, Number]) -> Scaled[int]:
        """How all quantities move when those that are not basic move by this much."""
        n = len(self._columns)
        moves = {k: value for k, value in moves.items() if value and k not in self.basic}
        pushed = combine({j: value for j, value in moves.items() if j < n}, self._columns)
        right = {place: moves.get(n + i, 0) - pushed.get(i, 0) for i, place in self._tight.items()}
        solved = self._matrix.solve_scaled(right)
        assert solved is not None  # the matrix is square and has full rank
        unit, reached = solved.denominator, combine(solved.entries, self._loose_columns)
        loose = {n + i: v for i in self._slack if (v := unit * pushed.get(i, 0) + reached.get(i, 0))}
        return Scaled(solved.entries | loose | {k: unit * value for k, value in moves.items()}, unit)

    def reduced(self, cost: Mapping[int, Number]) -> Scaled[int]:
        """The rate at which this objective on the quantities changes with each one that is not basic."""
        columns, n = self._columns, len(self._columns)
        duals: list[Number] = [0] * (len(self._tight) + len(self._slack))
        for i in self._slack:
            duals[i] = -cost.get(n + i, 0)
        solved = self._matrix.weights(
            {j: cost.get(j, 0) - product(columns[j], duals) for j in self._matrix.columns}
        )
        unit = solved.denominator
        duals = [unit * value if value else 0 for value in duals]
        for i, place in self._tight.items():
            duals[i] = solved.entries.get(place, 0)
        rates = {}
        for k in range(n + len(duals)):
            if k not in self.basic:
                pull = -product(columns[k], duals) if k < n else duals[k - n]
                if rate := pull + unit * cost[k] if cost.get(k) else pull:
                    rates[k] = rate
        return Scaled(rates, unit)

    @cached_property
    def _loose_columns(self) -> list[Line]:
        loose: list[Line] = [{}] * len(self._columns)
        for j in self._matrix.columns:
            loose[j] = {i: v for i, v in self._columns[j].items() if i not in self._tight}
        return loose
