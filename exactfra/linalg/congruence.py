"""The map M ↦ BᵀMB on sparse symmetric matrices, by dictionaries, FLINT or BLAS: whichever is cheapest."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Mapping
from functools import cached_property
from typing import TYPE_CHECKING, TypeAlias, cast

from flint import fmpq, fmpq_mat, fmpz_mat

from ..scalars.rational import Number, divide, simplest
from .sparse import combine, has_irrational, primitive, scaled

if TYPE_CHECKING:
    from .small import SmallCongruence

#: The upper triangle of a matrix, by (block, i, j).
Triangle: TypeAlias = dict[tuple[int, int, int], Number]

# From this many products for each entry of a matrix on, it is worth moving to FLINT.
DENSE_PRODUCTS = 3
# A matrix of this order will need NumPy anyway.
BLAS_ORDER = 40


class Congruence:
    """For the matrix B with these rows. The others are zero."""

    def __init__(self, block: int, rows: Mapping[int, Mapping[int, Number]]) -> None:
        self.block, self.rows = block, rows
        self._columns = sorted({p for row in rows.values() for p in row})
        self._irrational = any(map(has_irrational, rows.values()))
        self._whole = all(type(weight) is int for row in rows.values() for weight in row.values())

    def __call__(self, matrix: Triangle) -> Triangle:
        rows = self.rows
        matrix = {key: value for key, value in matrix.items() if key[1] in rows and key[2] in rows}
        if self._irrational or has_irrational(matrix):
            return self._in_two_products(matrix)
        products = sum(len(rows[i]) * len(rows[j]) for _, i, j in matrix)
        # Moving an entry to FLINT or back costs about as much as a product of Python's integers.
        if products * (2 if self._whole else 8) > len(self._columns) ** 2:
            return self._dense(matrix, products)
        return self._entry_by_entry(matrix)

    def _entry_by_entry(self, matrix: Triangle) -> Triangle:
        result: Triangle = defaultdict(int)
        block, rows = self.block, self.rows
        for (_, i, j), value in matrix.items():
            second = rows[j].items()
            for p, weight in rows[i].items():
                share = weight * value
                for r, other in second:
                    if p < r:
                        result[block, p, r] += share * other
                    elif i != j:
                        result[block, r, p] += share * other * (1 + (p == r))
                    elif p == r:
                        result[block, p, p] += share * other
        return {key: value for key, value in result.items() if value}

    def _in_two_products(self, matrix: Triangle) -> Triangle:
        """Bᵀ(MB), which takes the fewest products: over a field, those are what costs."""
        lines: dict[int, dict[int, Number]] = defaultdict(dict)
        for (_, i, j), value in matrix.items():
            lines[i][j] = lines[j][i] = value
        result: Triangle = defaultdict(int)
        for i, line in lines.items():
            half = combine(line, self.rows)
            for p, weight in self.rows[i].items():
                for r, value in half.items():
                    if p <= r:
                        result[self.block, p, r] += weight * value
        return {key: value for key, value in result.items() if value}

    def _dense(self, matrix: Triangle, products: int) -> Triangle:
        whole, factor = primitive(matrix)
        _, common = self._whole_basis
        order = len(self._columns)
        if order >= BLAS_ORDER and self._in_doubles.is_exact_for(whole):
            values = self._in_doubles(whole)
        elif self._whole and products < DENSE_PRODUCTS * order**2:
            values = self._entry_by_entry(whole)
        else:
            values = self._in_flint(whole)
        scale = simplest(1 / (fmpq(factor) * common**2))
        return values if scale == 1 else scaled(values, scale)

    def _in_flint(self, matrix: Triangle) -> Triangle:
        support, square = _square(matrix)
        lines, full = self._table
        basis = full if len(support) == len(lines) else fmpz_mat([lines[i] for i in support])
        entries = (basis.transpose() * (square * basis)).entries()
        return {key: int(entries[k]) for key, k in self._triangle if entries[k]}

    @cached_property
    def _whole_basis(self) -> tuple[dict[int, dict[int, int]], int]:
        """B times a common denominator, and that denominator."""
        common = math.lcm(
            *{int(cast(fmpq, w).denominator) for row in self.rows.values() for w in row.values()}
        )
        return {i: {p: int(w * common) for p, w in row.items()} for i, row in self.rows.items()}, common

    @cached_property
    def _in_doubles(self) -> SmallCongruence:
        from .small import SmallCongruence

        return SmallCongruence(self.block, self._whole_basis[0], self._columns)

    @cached_property
    def _table(self) -> tuple[dict[int, list[int]], fmpz_mat]:
        """The same multiple of B: by row, and as a whole."""
        lines = {i: [row.get(p, 0) for p in self._columns] for i, row in sorted(self._whole_basis[0].items())}
        return lines, fmpz_mat(list(lines.values()))

    @cached_property
    def _triangle(self) -> list[tuple[tuple[int, int, int], int]]:
        columns = list(enumerate(self._columns))
        return [((self.block, p, r), a * len(columns) + b) for a, p in columns for b, r in columns[a:]]


class Border:
    """The entries that VMVᵀ has beyond those of M, where V is the identity above these further rows."""

    def __init__(self, block: int, rows: Mapping[int, Mapping[int, Number]]) -> None:
        self.block, self.rows = block, rows
        self._irrational = any(map(has_irrational, rows.values()))
        self._columns: dict[int, dict[int, Number]] = defaultdict(dict)
        for q, row in rows.items():
            for p, weight in row.items():
                self._columns[p][q] = weight

    def __call__(self, matrix: Triangle) -> Triangle:
        columns, block = self._columns, self.block
        matrix = {key: value for key, value in matrix.items() if key[1] in columns or key[2] in columns}
        whole, factor = primitive(matrix)
        lines: dict[int, dict[int, Number]] = defaultdict(lambda: defaultdict(int))  # of the rows times M
        products = sum(len(columns.get(i, ())) + len(columns.get(j, ())) for _, i, j in whole)
        dense = products > DENSE_PRODUCTS * len(whole) and len(whole) > len(columns)
        if dense and not self._irrational and not has_irrational(whole):
            support, square = _square(whole)
            basis = fmpq_mat([[row.get(p, 0) for p in support] for row in self.rows.values()])
            half = basis * square
            for q, line, corner in zip(self.rows, half.tolist(), (half * basis.transpose()).tolist()):
                lines[q] = dict(zip([*support, *self.rows], map(simplest, line + corner)))
        else:
            for (_, i, j), value in whole.items():
                for p, r in ((i, j), (j, i)) if i != j else ((i, j),):
                    for q, weight in columns.get(p, {}).items():
                        lines[q][r] += weight * value
            for line in lines.values():
                for p, value in list(line.items()):
                    for q, weight in columns.get(p, {}).items():
                        line[q] += weight * value
        return {
            (block, q, r) if q < r else (block, r, q): value if factor == 1 else divide(value, factor)
            for q, line in lines.items()
            for r, value in line.items()
            if value
        }


def _square(matrix: Triangle) -> tuple[list[int], fmpz_mat]:
    """The indices that an integer matrix touches, and the matrix on them."""
    support = sorted({key[1] for key in matrix} | {key[2] for key in matrix})
    place, order = {i: k for k, i in enumerate(support)}, len(support)
    flat: list[Number] = [0] * order**2
    for (_, i, j), value in matrix.items():
        flat[place[i] * order + place[j]] = flat[place[j] * order + place[i]] = value
    return support, fmpz_mat(order, order, flat)
