"""Definiteness of a sparse symmetric matrix: by elimination, or from a witness (section 3)."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import repeat
from math import gcd
from operator import mul
from typing import Any, NamedTuple

from .arithmetic import Matrix, Number, Scaled, combine, lowest_terms
from .element import Element, simplest
from .syntax import numbers, require, whole_numbers

PACKED_BITS = 3000  # at this length, the arithmetic of a product outweighs the interpreter's work on it
MAX_IRRATIONAL_ORDER = 6  # without division, each pivot doubles the length of the numbers


class Pivot(NamedTuple):
    row: int
    negative: bool  # else it is zero


def magnitude(a: Number) -> Number:
    return -a if a < 0 else a


def bad_pivot(matrix: Matrix) -> Pivot | None:
    """A pivot that shows the matrix not to be definite, or None if it is definite."""
    if all(2 * row.get(k, 0) > sum(map(magnitude, row.values())) for k, row in matrix.items()):
        return None  # Gershgorin
    if any(Element in map(type, row.values()) for row in matrix.values()):
        matrix = {k: {j: simplest(a) for j, a in row.items()} for k, row in matrix.items()}
        if any(Element in map(type, row.values()) for row in matrix.values()):
            return _eliminate_without_division(matrix)
    return _eliminate(matrix)


def _eliminate_without_division(matrix: Matrix) -> Pivot | None:
    """A row is only ever scaled by a positive pivot, which keeps the sign of each later pivot."""
    detail = f"an irrational matrix of more than {MAX_IRRATIONAL_ORDER} real rows needs one"
    require(len(matrix) <= MAX_IRRATIONAL_ORDER, "witness", detail)
    rest = {k: dict(row) for k, row in matrix.items()}
    for k in matrix:
        row = rest.pop(k)
        pivot = row.pop(k, 0)
        if pivot <= 0:
            return Pivot(k, pivot < 0)
        for r, target in rest.items():
            if k in target:
                factor = target.pop(k)
                rest[r] = combine([(pivot, target), (-factor, row)])
    return None


def _eliminate(matrix: Matrix) -> Pivot | None:
    # Short rows go first, to limit fill. Each row has a denominator of its own and is touched only by pivots
    # in its connected component. Only the upper triangle is kept.
    order = sorted(matrix, key=lambda k: len(matrix[k]))
    turn = {k: t for t, k in enumerate(order)}
    upper = [lowest_terms({turn[j]: a for j, a in matrix[k].items() if turn[j] >= turn[k]}, 1) for k in order]
    for t, k in enumerate(order):
        row, denominator = upper[t]
        pivot: Any = row.pop(t, 0)  # an integer
        if pivot <= 0:
            return Pivot(k, pivot < 0)
        for r in sorted(row):
            target, below = upper[r]
            shared = gcd(below, pivot * denominator)
            up = pivot * denominator // shared
            upper[r] = lowest_terms(combine([(up, target), (-row[r] * (below // shared), row)]), below * up)
            del row[r]
    return None


def read_witness(proof: dict[str, Any], size: int) -> tuple[Scaled[int], list[list[int]]]:
    scale, factor = proof.get("scale", ()), proof.get("factor", ())
    complete = "scale" in proof and "factor" in proof and len(scale) == len(factor) == size
    require(complete, "syntax", "scale and factor must both have a member for each real row")
    d = numbers(dict(enumerate(scale)))
    require(sum(a > 0 for a in d.entries.values()) == size, "witness", "scale must be positive")
    lower = [whole_numbers(texts, "a row of factor") for texts in factor]
    for k, row in enumerate(lower, 1):
        require(len(row) <= k, "syntax", f"row {k} of factor must be at most {k} integers")
    return d, lower


def gram_rows(lower: list[list[int]]) -> Iterator[list[int]]:
    """Each row of L Lᵀ, on the columns of that row of L. Those end on the diagonal, and lack leading zeros.

    Several rows are packed into one row of long integers, so that one product gives as many entries.
    """
    # By Cauchy and Schwarz, every entry is less than `half` in size, so no slot runs into the next.
    bits = max((sum(map(mul, row, row)) for row in lower), default=0).bit_length() + 1
    half, mask, slots = 1 << (bits - 1), (1 << bits) - 1, max(PACKED_BITS // bits, 1)
    shifts = range(0, bits * slots, bits)
    bias = sum(half << shift for shift in shifts)
    packs: list[dict[int, int]] = []  # by column
    for k, row in enumerate(lower):
        first, shift = k + 1 - len(row), shifts[k % slots]
        if not shift:
            packs.append(defaultdict(int))
        for column, a in enumerate(row, first):
            packs[-1][column] += a << shift
        products = []
        for start in range(first - first % slots, k + 1, slots):
            packed = map(packs[start // slots].get, range(first, start + slots), repeat(0))
            total = sum(map(mul, row, packed), bias)
            products += [(total >> shift & mask) - half for shift in shifts[: k + 1 - start]]
        yield products[first % slots :]


def undominated_row(matrix: Matrix, denominator: int, proof: dict[str, Any]) -> int | None:
    """A row in which R = D (matrix / denominator) D - L Lᵀ is not diagonally dominant, if there is one."""
    (d, d_denominator), lower = read_witness(proof, len(matrix))
    turn = {q: k for k, q in enumerate(matrix)}
    unit = denominator * d_denominator**2  # R is computed times this
    margin: list[Number] = [0] * len(lower)
    for (q, k), products in zip(turn.items(), gram_rows(lower)):
        residual = {j: d[k] * d[j] * a for p, a in matrix[q].items() if (j := turn[p]) <= k}
        for j, product in enumerate(products, k + 1 - len(products)):
            residual[j] = residual.get(j, 0) - unit * product
        margin[k] = residual.pop(k, 0)
        sizes = [-a if a < 0 else a for a in residual.values()]
        margin[k] -= sum(sizes)
        for j, size in zip(residual, sizes):
            margin[j] -= size
    return next((q for q, k in turn.items() if margin[k] <= 0), None)
