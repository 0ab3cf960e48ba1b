"""A semidefinite quadratic form as a weighted sum of squares."""

from collections.abc import Iterator, Mapping

from ..linalg.sparse import add_multiple, scaled
from ..scalars.rational import Number, divide


def complete_squares(upper: Mapping[tuple[int, int], Number]) -> Iterator[tuple[Number, dict[int, Number]]]:
    """The terms of X = Σ d·llᵀ, from the upper triangle of X ⪰ 0. Each l begins with 1."""
    rows: dict[int, dict[int, Number]] = {}
    for (i, j), value in upper.items():
        rows.setdefault(i, {})[j] = value
    for k in sorted(rows):
        if row := rows[k]:  # a zero pivot has a zero row
            line = scaled(row, divide(1, row[k]))
            yield row[k], line
            for i in row.keys() - {k}:
                add_multiple(rows[i], -line[i], {j: value for j, value in row.items() if j >= i})
