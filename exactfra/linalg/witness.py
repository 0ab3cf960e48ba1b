"""Witnesses of definiteness: a rounded factor L that leaves DMD − LLᵀ diagonally dominant."""

import math
from itertools import chain
from operator import mul
from typing import NamedTuple

from flint import fmpz_mat

from ..scalars.rational import Number, height, magnitude, power_of_two, shifted

# Up to this order, Cholesky's method in integers is as quick as correcting a factor from doubles.
FIXED_POINT_ORDER = 30
# A matrix of shorter numbers that is singular in doubles is most likely singular.
SHORT_BITS = 24


class Witness(NamedTuple):
    """The diagonal of D, and the rows of L, each without its leading zeros."""

    scale: list[Number]
    factor: list[list[int]]


def dominant(table: list[list[Number]]) -> bool:
    return all(2 * line[k] > sum(map(abs, line)) for k, line in enumerate(table))


def definite_witness(table: list[list[Number]], quick: bool = False) -> Witness | None:
    """A verified witness for a nonsingular symmetric matrix, or None if it is not positive definite.

    With `quick`, the matrix may be singular, and None only means that doubles did not suffice.
    """
    order = len(table)
    if dominant(table):
        return Witness([1] * order, [[] for _ in table])
    if any(line[k] <= 0 for k, line in enumerate(table)):
        return None
    exponents = [-(magnitude(line[k]) // 2) for k, line in enumerate(table)]

    def triangle(bits: int) -> list[list[int]]:
        """The lower half of the equilibrated matrix times 4^bits, rounded down."""
        return [
            [shifted(value, 2 * bits + e + f) if value else 0 for value, f in zip(line[: k + 1], exponents)]
            for k, (line, e) in enumerate(zip(table, exponents))
        ]

    def fixed(bits: int) -> list[list[int]]:
        rows = triangle(bits)
        return [row + [below[k] for below in rows[k + 1 :]] for k, row in enumerate(rows)]

    def finished(bits: int, factor: list[list[int]]) -> Witness:
        starts = [next((j for j, value in enumerate(line) if value), k + 1) for k, line in enumerate(factor)]
        rows = [line[start : k + 1] for k, (line, start) in enumerate(zip(factor, starts))]
        return Witness([power_of_two(bits + e) for e in exponents], rows)

    from .factors import BITS, dominated_factor

    short = all(height(line[k]) <= SHORT_BITS for k, line in enumerate(table))
    persist = order > FIXED_POINT_ORDER and not (quick and short)
    if factor := dominated_factor(list(chain.from_iterable(triangle(BITS))), order, persist):
        return finished(factor.bits, factor.lower.tolist())
    bits = 64
    while not quick:
        # Rounding moves a row of LLᵀ by less than this, so a shift by it separates the two outcomes.
        matrix, margin = fixed(bits), 16 * order * order << bits
        lower = _fixed_point_factor(matrix, -margin)
        if lower and _leaves_dominant(matrix, lower):
            return finished(bits, lower)
        if not _fixed_point_factor(matrix, margin):
            return None
        bits *= 2
    return None


def _fixed_point_factor(matrix: list[list[int]], shift: int) -> list[list[int]] | None:
    """Cholesky's method on matrix + shift · I in integers; None if a pivot is not positive."""
    lower: list[list[int]] = []
    for k, line in enumerate(matrix):
        row: list[int] = []
        for j, above in enumerate(lower):
            row.append((line[j] - sum(map(mul, row, above))) // above[j])
        pivot = line[k] + shift - sum(map(mul, row, row))
        if pivot <= 0:
            return None
        lower.append([*row, math.isqrt(pivot)])
    return [row + [0] * (len(matrix) - len(row)) for row in lower]


def _leaves_dominant(matrix: list[list[int]], factor: list[list[int]]) -> bool:
    """Exactly, allowing for an error below 1 in each entry of the matrix."""
    lower = fmpz_mat(factor)
    rest = (fmpz_mat(matrix) - lower * lower.transpose()).tolist()
    return all(2 * line[k] > sum(map(abs, line)) + len(rest) for k, line in enumerate(rest))
