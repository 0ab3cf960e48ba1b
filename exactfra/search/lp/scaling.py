"""Powers of two that bring exact data into the range where doubles work."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from ...linalg.sparse import mapped
from ...scalars.rational import Number, magnitude
from .symmetric import Line, transposed

#: The magnitudes of the entries of a line.
Sizes: TypeAlias = dict[int, int]

# Sweeps of medians settle ordinary data at once, but spread along a sparse matrix only slowly.
SWEEPS = 2
# If the entries are then still this many bits from 1 on average, rows and columns differ wildly in scale.
WILD_BITS = 6


def equilibrate(rows: Sequence[Line], right: Sequence[Number], width: int) -> tuple[list[int], list[int]]:
    """Exponents for the rows and the columns of a system of equations or inequalities.

    After them the largest entry of each row and column is near 1, and so is a typical right side.
    Medians come first: unlike means and maxima, they are not led astray by one entry of 1e±400.
    """
    sizes = mapped(magnitude, rows)
    if not any(any(row.values()) for row in sizes):  # as in most combinatorial programs
        length = typical(right, [0] * len(rows))
        return [-length] * len(rows), [length] * width
    columns = transposed(sizes, width)
    spread, across = _swept(sizes, columns, [0] * width)
    if spread > WILD_BITS * sum(map(len, sizes)):
        bordered = [row | {width: magnitude(value)} if value else row for row, value in zip(sizes, right)]
        across = min((spread, across), _swept(sizes, columns, _along_tree(bordered, width + 1)[:width]))[1]
    down = [-max([size + across[j] for j, size in row.items()], default=0) for row in sizes]
    across = [-max([size + down[i] for i, size in column.items()], default=0) for column in columns]
    length = typical(right, down)
    return [exponent - length for exponent in down], [exponent + length for exponent in across]


def typical(values: Iterable[Number], exponents: Iterable[int]) -> int:
    """The median magnitude of the nonzero values, each scaled by its exponent."""
    return _median([magnitude(value) + exponent for value, exponent in zip(values, exponents) if value])


def _swept(rows: Sequence[Sizes], columns: Sequence[Sizes], across: list[int]) -> tuple[int, list[int]]:
    """Centre each row and each column in turn. Also say how many bits from 1 the entries are, in all."""
    for _ in range(SWEEPS):
        down = [-_median([size + across[j] for j, size in row.items()]) for row in rows]
        across = [-_median([size + down[i] for i, size in column.items()]) for column in columns]
    return sum(
        abs(size + down[i] + across[j]) for i, row in enumerate(rows) for j, size in row.items()
    ), across


def _along_tree(rows: Sequence[Sizes], width: int) -> list[int]:
    """Column exponents that make the entries of a spanning forest 1, whatever the scaling was before."""
    columns, across, done = transposed(rows, width), dict[int, int](), set()
    for root in reversed(range(width)):
        if root in across:
            continue
        across[root], queue = 0, [root]
        for j in queue:
            for i in [i for i in columns[j] if i not in done]:
                done.add(i)
                for k in [k for k in rows[i] if k not in across]:
                    across[k] = across[j] + rows[i][j] - rows[i][k]
                    queue.append(k)
    return [across[j] for j in range(width)]


def _median(sizes: list[int]) -> int:
    sizes.sort()
    return (sizes[len(sizes) // 2] + sizes[(len(sizes) - 1) // 2]) // 2 if sizes else 0
