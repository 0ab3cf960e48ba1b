"""Irrational rows, as the integers that the numerical code works on."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

from ...cones import Coordinate, Entries
from ...linalg.elimination import Elimination
from ...linalg.sparse import has_irrational, scaled
from ...scalars.rational import Number, divide, magnitude, power_of_two, shifted
from ..system import Reduction, System


@dataclass(frozen=True)
class RoundedSystem(System):
    """`rows` are those of `original` to `bits` bits, each times its factor. Exact work uses the original."""

    original: System
    factors: list[Number]
    bits: int

    @property
    def elimination(self) -> Elimination[Coordinate]:
        """It tells which rows are independent."""
        return self.original.elimination

    @cached_property
    def exact_rows(self) -> list[Entries]:
        return [scaled(row, factor) for row, factor in zip(self.original.rows, self.factors)]

    def repaired(self, x: Entries, right: Mapping[int, Number]) -> Entries:
        return self.original.repaired(x, {i: divide(value, self.factors[i]) for i, value in right.items()})


def rounded(system: System, bits: int) -> Reduction:
    exponents = [
        bits - max(map(magnitude, row.values())) if has_irrational(row) else 0 for row in system.rows
    ]
    rows: list[Entries] = [
        {key: shifted(value, exponent) for key, value in row.items()}
        for row, exponent in zip(system.rows, exponents)
    ]
    factors = [power_of_two(exponent) for exponent in exponents]
    origins = [{i: factor} for i, factor in enumerate(factors)]
    return Reduction(RoundedSystem(system.cone, rows, system, factors, bits), origins, dict)
