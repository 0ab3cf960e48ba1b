"""A linear program in the symmetric form, whose dual is one of the same kind."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from flint import fmpq

from ...scalars.rational import Entry, Number

Line: TypeAlias = Mapping[int, Number]

# With no more quantities than this, exact pivots take less time than importing HiGHS.
TINY = 36


@dataclass(frozen=True)
class SymmetricForm:
    """Minimise cᵀx, with a condition on each of the *quantities* (x, Ax − b).

    A quantity that is `signed` must be nonnegative. Any other is free if it is a variable, and must be
    zero if it is a row. Quantities are numbered variables first.
    """

    rows: Sequence[Line]
    b: Sequence[Number]
    c: Sequence[Number]
    signed: Sequence[bool]

    @cached_property
    def columns(self) -> list[dict[int, Number]]:
        return transposed(self.rows, len(self.c))

    @property
    def tiny(self) -> bool:
        return len(self.signed) <= TINY

    def dual(self) -> SymmetricForm:
        """Minimise −bᵀu, with the quantities (u, c − Aᵀu)."""
        n = len(self.c)
        rows = [{i: -value for i, value in column.items()} for column in self.columns]
        return SymmetricForm(
            rows, [-v for v in self.c], [-v for v in self.b], [*self.signed[n:], *self.signed[:n]]
        )

    def directions(self) -> SymmetricForm:
        """The recession directions along which the objective does not rise. The last row is its fall."""
        fall = {j: -value for j, value in enumerate(self.c) if value}
        return replace(self, rows=[*self.rows, fall], b=[0] * (len(self.b) + 1), signed=[*self.signed, True])

    def quantity(self, k: int, x: Sequence[Number]) -> Number:
        n = len(self.c)
        return x[k] if k < n else product(self.rows[k - n], x) - self.b[k - n]

    def quantities(self, x: Sequence[Number]) -> list[Number]:
        return [*x, *(product(row, x) - right for row, right in zip(self.rows, self.b))]


def exactly(values: Sequence[float]) -> list[Number]:
    return [fmpq(*value.as_integer_ratio()) if value else 0 for value in values]


def product(line: Line, x: Sequence[Number]) -> Number:
    return sum([value * x[j] for j, value in line.items() if x[j]])


def transposed(lines: Sequence[Mapping[int, Entry]], width: int) -> list[dict[int, Entry]]:
    across: list[dict[int, Entry]] = [{} for _ in range(width)]
    for i, line in enumerate(lines):
        for j, value in line.items():
            across[j][i] = value
    return across
