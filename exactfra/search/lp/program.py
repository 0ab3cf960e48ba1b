"""A linear program with bounds, as a simplex method sees it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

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
