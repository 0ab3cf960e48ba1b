"""Witnesses of definiteness: a rounded factor L that leaves DMD − LLᵀ diagonally dominant."""

import math
from operator import mul
from typing import NamedTuple

from flint import fmpz_mat

from ..scalars.rational import Number, magnitude, power_of_two, shifted

# Doubles propose a factor only if the least eigenvalue of the equilibrated matrix is above this.
LEAST_FLOAT_EIGENVALUE = 2.0**-40
# The matrix reaches doubles as integers, times 4 to this power.
FLOAT_BITS = 30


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

    def fixed(bits: int) -> list[list[int]]:
        """The equilibrated matrix times 4^bits, rounded down."""
        rows = [
            [shifted(value, 2 * bits + e + f) if value else 0 for value, f in zip(line[: k + 1], exponents)]
            for k, (line, e) in enumerate(zip(table, exponents))
        ]
        return [row + [below[k] for below in rows[k + 1 :]] for k, row in enumerate(rows)]

    def finished(bits: int, factor: list[list[int]]) -> Witness:
        starts = [next((j for j, value in enumerate(line) if value), k + 1) for k, line in enumerate(factor)]
        rows = [line[start : k + 1] for k, (line, start) in enumerate(zip(factor, starts))]
        return Witness([power_of_two(bits + e) for e in exponents], rows)

    if proposal := _float_factor(matrix := fixed(FLOAT_BITS)):
        bits, factor = proposal
        dropped = 2 * (FLOAT_BITS - bits)
        matrix = [[value >> dropped for value in line] for line in matrix] if dropped >= 0 else fixed(bits)
        if _leaves_dominant(matrix, factor):
            return finished(bits, factor)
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


def _float_factor(matrix: list[list[int]]) -> tuple[int, list[list[int]]] | None:
    import numpy as np

    order = len(matrix)
    if max(max(map(abs, line)) for line in matrix) >> 64:
        return None
    array = np.array(matrix, dtype=float) / 4.0**FLOAT_BITS
    least = np.linalg.eigvalsh(array)[0]
    if least < LEAST_FLOAT_EIGENVALUE:
        return None
    lower = np.linalg.cholesky(array - least / 2 * np.eye(order))
    bits = math.ceil(math.log2(16 * order / least))
    return bits, np.rint(lower * 2.0**bits).astype(np.int64).tolist()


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
