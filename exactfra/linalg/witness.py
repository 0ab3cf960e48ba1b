"""Witnesses of definiteness: a rounded factor L that leaves DMD − LLᵀ diagonally dominant."""

import math
from itertools import chain
from operator import mul
from typing import NamedTuple

from flint import fmpz_mat

from ..scalars.algebraic import FieldElement
from ..scalars.rational import Number, divide, height, magnitude, power_of_two, shifted, to_float

# Up to this order, Cholesky's method in integers is as quick as correcting a factor from doubles.
FIXED_POINT_ORDER = 30
# A matrix of shorter numbers that is singular in doubles is most likely singular.
SHORT_BITS = 24
# Rows that need less scaling than this are well inside the range of doubles.
FLOAT_SHIFT = 200


class Witness(NamedTuple):
    """The diagonal of D, and the rows of L, each without its leading zeros."""

    scale: list[Number]
    factor: list[list[int]]


def dominant(table: list[list[Number]]) -> bool:
    return all(2 * line[k] > sum(map(abs, line)) for k, line in enumerate(table))


def is_rational_table(table: list[list[Number]]) -> bool:
    return not any(FieldElement in map(type, line) for line in table)


def definite_witness(table: list[list[Number]], quick: bool = False, denominator: int = 1) -> Witness | None:
    """A witness for the nonsingular symmetric matrix table / denominator; None if it is not definite.

    With `quick`, the matrix may be singular, and None only means that doubles did not suffice.
    """
    order = len(table)
    if dominant(table):
        return Witness([1] * order, [[] for _ in table])
    if any(line[k] <= 0 for k, line in enumerate(table)):
        return None
    diagonal = [divide(line[k], denominator) for k, line in enumerate(table)]
    exponents = [-(magnitude(value) // 2) for value in diagonal]

    def triangle(bits: int) -> list[list[int]]:
        """The lower half of the equilibrated matrix times 4^bits, rounded down."""
        return [
            [
                shifted(value, 2 * bits + e + f) // denominator if value else 0
                for value, f in zip(line[: k + 1], exponents)
            ]
            for k, (line, e) in enumerate(zip(table, exponents))
        ]

    def fixed(bits: int) -> list[list[int]]:
        rows = triangle(bits)
        return [row + [below[k] for below in rows[k + 1 :]] for k, row in enumerate(rows)]

    def finished(bits: int, factor: list[list[int]]) -> Witness:
        starts = [next((j for j, value in enumerate(line) if value), k + 1) for k, line in enumerate(factor)]
        rows = [line[start : k + 1] for k, (line, start) in enumerate(zip(factor, starts))]
        return Witness([power_of_two(bits + e) for e in exponents], rows)

    from .factors import BITS, clear_factor, dominated_factor

    in_range = max(*map(abs, exponents), denominator.bit_length() // 2) < FLOAT_SHIFT
    in_doubles = in_range and is_rational_table(table)
    if in_doubles and (factor := clear_factor(table, to_float(divide(1, denominator)), exponents)):
        return finished(factor.bits, factor.lower.tolist())
    short = all(height(value) <= SHORT_BITS for value in diagonal)
    persist = order > FIXED_POINT_ORDER and not (quick and short)
    worth_a_try = persist or not (quick and in_doubles and short)
    if worth_a_try and (
        factor := dominated_factor(list(chain.from_iterable(triangle(BITS))), order, persist)
    ):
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
