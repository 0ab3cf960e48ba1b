"""A linear program with bounds, as a simplex method sees it, and the exact solution of a basis."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from ...linalg.elimination import Elimination
from ...linalg.scaled import Scaled
from ...linalg.sparse import combine
from ...scalars.rational import Number
from .symmetric import Line, SymmetricForm, product


@dataclass(frozen=True)
class Program:
    """Minimise costᵀx with bounds on the quantities (x, Ax), numbered in that order. None is no bound."""

    columns: Sequence[Line]
    cost: Sequence[Number]
    lower: Sequence[Number | None]
    upper: Sequence[Number | None]

    @staticmethod
    def of(system: SymmetricForm) -> Program:
        n = len(system.c)
        lower = [0 if signed else None for signed in system.signed[:n]] + list(system.b)
        upper = [None if signed else right for signed, right in zip(system.signed[n:], system.b)]
        return Program(system.columns, system.c, lower, [None] * n + upper)

    def quantities(self, x: Sequence[Number]) -> list[Number]:
        rows = combine({j: value for j, value in enumerate(x) if value}, self.columns)
        return [*x, *(rows.get(i, 0) for i in range(len(self.lower) - len(x)))]

    def prices(self, duals: Sequence[Number]) -> list[Number]:
        """The reduced costs of all the quantities."""
        return [*(cost - product(column, duals) for cost, column in zip(self.cost, self.columns)), *duals]

    def extended(self, columns: Sequence[Line], cost: Sequence[Number], upper: Number | None) -> Program:
        """With more variables, each between 0 and `upper`. `cost` is theirs; the others now cost nothing."""
        n, more = len(self.columns), len(columns)
        return Program(
            [*self.columns, *columns],
            [0] * n + list(cost),
            [*self.lower[:n], *[0] * more, *self.lower[n:]],
            [*self.upper[:n], *[upper] * more, *self.upper[n:]],
        )


@dataclass(frozen=True)
class Basis:
    """The quantities that are solved for. Each other one rests on a bound, the upper if it is `raised`."""

    basic: frozenset[int]
    raised: frozenset[int] = frozenset()

    @staticmethod
    def of_rows(program: Program) -> Basis:
        return Basis(frozenset(range(len(program.columns), len(program.lower))))


@dataclass(frozen=True)
class Estimate:
    """A primal and a dual solution that nearly belong to a basis."""

    x: Sequence[Number]
    duals: Sequence[Number]
    basis: Basis


class Vertex:
    """The exact solution that belongs to a basis. A basis that is singular is mended first."""

    def __init__(self, program: Program, basis: Basis) -> None:
        self.program = program
        n, size = len(program.columns), len(program.lower)
        tight = [k - n for k in range(n, size) if k not in basis.basic]
        rows: dict[int, dict[int, Number]] = {i: {} for i in tight}
        for j in sorted(basis.basic):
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
        self.basis = Basis(frozenset([*self._matrix.columns, *(n + i for i in self._slack)]), basis.raised)

    @cached_property
    def values(self) -> list[Number]:
        """All the quantities."""
        values: list[Number] = [0] * len(self.program.lower)
        for k, (lower, upper) in enumerate(zip(self.program.lower, self.program.upper)):
            if k not in self.basis.basic:
                raised = upper is not None and (lower is None or k in self.basis.raised)
                values[k] = (upper if raised else lower) or 0
        for k, value in self.response({k: value for k, value in enumerate(values) if value}).items():
            values[k] = value
        return values

    @cached_property
    def prices(self) -> list[Number]:
        """The reduced costs of all the quantities. Those of the rows are the dual solution."""
        return self.reduced(dict(enumerate(self.program.cost)))

    def estimate(self) -> Estimate:
        n = len(self.program.columns)
        return Estimate(self.values[:n], self.prices[n:], self.basis)

    def response(self, moves: Mapping[int, Number]) -> dict[int, Number]:
        """How the basic quantities move when the others move by this much."""
        columns, n = self.program.columns, len(self.program.columns)
        pushed = combine({j: value for j, value in moves.items() if j < n}, columns)
        right = {place: moves.get(n + i, 0) - pushed.get(i, 0) for i, place in self._tight.items()}
        solved = self._matrix.solve_scaled(right)
        assert solved is not None
        unit, reached = solved.denominator, combine(solved.entries, self._loose_columns)
        loose = {n + i: v for i in self._slack if (v := unit * pushed.get(i, 0) + reached.get(i, 0))}
        return Scaled(solved.entries | loose, unit).divided()

    def reduced(self, cost: Mapping[int, Number]) -> list[Number]:
        """The rate at which this objective on the quantities changes with each one that is not basic."""
        columns, n, size = self.program.columns, len(self.program.columns), len(self.program.lower)
        duals: list[Number] = [0] * (size - n)
        for i in self._slack:
            duals[i] = -cost.get(n + i, 0)
        solved = self._matrix.weights(
            {j: cost.get(j, 0) - product(columns[j], duals) for j in self._matrix.columns}
        )
        unit, basic = solved.denominator, self.basis.basic
        duals = [unit * value if value else 0 for value in duals]
        for i, place in self._tight.items():
            duals[i] = solved.entries.get(place, 0)
        pulls = (
            (k, -product(columns[k], duals) if k < n else duals[k - n]) for k in range(size) if k not in basic
        )
        rates = Scaled(
            {k: pull + unit * cost[k] if cost.get(k) else pull for k, pull in pulls}, unit
        ).divided()
        return [rates.get(k, 0) for k in range(size)]

    @cached_property
    def violations(self) -> dict[int, Number]:
        """By how much basic quantities are above their upper bounds, or (negative) below their lower."""
        excess = {}
        for k in self.basis.basic:
            value, lower, upper = self.values[k], self.program.lower[k], self.program.upper[k]
            if lower is not None and value < lower:
                excess[k] = value - lower
            elif upper is not None and value > upper:
                excess[k] = value - upper
        return excess

    def improving(self, rates: Sequence[Number]) -> list[int]:
        """The quantities that are free to move the way that lowers an objective with these reduced costs."""
        lower, upper, values = self.program.lower, self.program.upper, self.values
        return [k for k, rate in enumerate(rates) if rate and values[k] != (lower if rate > 0 else upper)[k]]

    @cached_property
    def _loose_columns(self) -> list[Line]:
        loose: list[Line] = [{}] * len(self.program.columns)
        for j in self._matrix.columns:
            loose[j] = {i: v for i, v in self.program.columns[j].items() if i not in self._tight}
        return loose
