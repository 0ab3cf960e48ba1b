"""Cholesky factors in integers, proposed by doubles, for a matrix whose diagonal is near 1."""

import math
from typing import Any, NamedTuple, TypeAlias

import numpy as np

Array: TypeAlias = np.ndarray[Any, Any]

BITS = 52
# Doubles alone give a factor if the least eigenvalue is above this.
LEAST_EIGENVALUE = 2.0**-40
# The same for the matrix that is left to factor when a first factor is corrected.
LEAST_CORRECTED = 2.0**-26
# Times the greatest eigenvalue, a shift that is clear of round-off.
CLEAR_SHIFT = 2.0**-48
# Products of integers of this length can be added up exactly in doubles, for orders up to 2^17.
LIMB_BITS = 18
# Times the size of an entry, more than the error of its double and of the subtractions from it.
ENTRY_ERROR = 2.0**-50


class Factor(NamedTuple):
    """L is `lower` over 2^`bits`."""

    bits: int
    lower: Array


def clear_factor(table: list[list[Any]], unit: float, exponents: list[int]) -> Factor | None:
    """An L that leaves M − LLᵀ diagonally dominant, by so much that doubles can tell.

    M is the rational table times `unit`, with each row and column scaled by 2 to its exponent.
    """
    order, shifts = len(table), np.array(exponents)
    try:
        with np.errstate(all="raise"):
            matrix = np.ldexp(np.array(table, dtype=float) * unit, shifts + shifts[:, None])
            if not (least := np.linalg.eigvalsh(matrix)[0]) > LEAST_EIGENVALUE:
                return None
            lower = np.linalg.cholesky(matrix - least / 2 * np.eye(order))
    except (ArithmeticError, np.linalg.LinAlgError):
        return None
    bits = _bits_for(least, order)
    lower, head = _on_grid(lower, bits), _on_grid(lower, LIMB_BITS)
    # The product of the heads is exact, and the other terms are so small that their round-off is too.
    cross = (lower - head) @ (lower + head).T
    rest = matrix - head @ head.T - (cross + cross.T) / 2
    margins = 2 * rest.diagonal() - (np.abs(rest) + ENTRY_ERROR * np.abs(matrix)).sum(axis=1)
    return Factor(bits, np.ldexp(lower, bits).astype(np.int64)) if margins.min() > least / 16 else None


def _on_grid(array: Array, bits: int) -> Array:
    return np.ldexp(np.rint(np.ldexp(array, bits)), -bits)


def dominated_factor(triangle: list[int], order: int, persist: bool) -> Factor | None:
    """The same, tested exactly: for every M whose lower triangle is within 1 of these, over 4^`BITS`.

    None if doubles find none. If they are to `persist`, a first factor is corrected, for 26 more bits.
    """
    exact, matrix = np.array(triangle, dtype=object), np.zeros((order, order))
    if max(max(triangle), -min(triangle)).bit_length() > 2 * BITS + 4:
        return None
    matrix[np.tril_indices(order)] = np.ldexp(exact.astype(float), -2 * BITS)
    least, greatest = np.linalg.eigvalsh(matrix)[[0, -1]]
    shift = CLEAR_SHIFT * greatest
    try:
        if least > LEAST_EIGENVALUE:
            bits = _bits_for(least, order)
            factor = Factor(bits, _integers(np.linalg.cholesky(matrix - least / 2 * np.eye(order)), bits))
        elif persist and least > -shift / 2:
            factor = _corrected(exact, np.linalg.cholesky(matrix + shift * np.eye(order)))
        else:
            return None
    except np.linalg.LinAlgError:
        return None
    return factor if _leaves_dominant(exact, factor) else None


def _bits_for(least: float, order: int) -> int:
    """Rounding L to so many moves a row of LLᵀ by less than half the least eigenvalue."""
    return math.ceil(math.log2(16 * order / least))


def _corrected(exact: Array, first: Array) -> Factor:
    """From L₀ and the exact remainder: M = L₀(I + E)L₀ᵀ, so L = L₀ · chol(I + E). Raises `LinAlgError`."""
    order, identity = len(first), np.eye(len(first))
    whole = _integers(first, BITS)
    first, rest = np.ldexp(whole.astype(float), -BITS), np.zeros((order, order))
    rest[np.tril_indices(order)] = np.ldexp((exact - _gram(whole)).astype(float), -2 * BITS)
    inverse = np.linalg.inv(first)
    change = inverse @ (rest + np.tril(rest, -1).T) @ inverse.T
    if np.linalg.eigvalsh(identity + change)[0] < LEAST_CORRECTED:
        raise np.linalg.LinAlgError("singular, as far as doubles can tell")
    whole_inverse = np.linalg.solve(np.linalg.cholesky(identity + change), inverse)
    least = 1 / np.linalg.eigvalsh(whole_inverse.T @ whole_inverse)[-1]
    change -= least / 2 * inverse @ inverse.T
    second = np.linalg.cholesky(identity + change)
    step = np.tril(second, -1)
    # The diagonal of `second` less 1, without the cancellation.
    np.fill_diagonal(step, (change.diagonal() - (step * step).sum(axis=1)) / (second.diagonal() + 1))
    bits = max(_bits_for(least, order), BITS)
    envelope = np.logical_or.accumulate(first != 0, axis=1)
    return Factor(bits, (whole << (bits - BITS)) + _integers(first @ step * envelope, bits))


def _leaves_dominant(exact: Array, factor: Factor) -> bool:
    order, finer = len(factor.lower), 2 * (factor.bits - BITS)
    gram, rest = _gram(factor.lower), np.zeros((order, order), dtype=object)
    difference = (exact << finer) - gram if finer > 0 else exact - (gram << -finer)
    rest[np.tril_indices(order)] = np.abs(difference)
    diagonal = difference[np.cumsum(np.arange(1, order + 1)) - 1]
    sums = rest.sum(axis=0) + rest.sum(axis=1)  # each has the diagonal twice
    return bool((3 * diagonal > sums + (order << max(finer, 0))).all())


def _gram(lower: Array) -> Array:
    """The lower triangle of LLᵀ, exactly. L is cut into limbs, whose products BLAS gets right."""
    places = np.tril_indices(len(lower))
    entries, limbs = lower[places], []
    size = int(max(entries.max(), -entries.min())).bit_length()
    if size < 63:
        entries = entries.astype(np.int64)
    for _ in range(size // LIMB_BITS):
        limbs.append(entries & (1 << LIMB_BITS) - 1)
        entries = entries >> LIMB_BITS
    matrices = np.zeros((len(limbs) + 1, *lower.shape))
    matrices[:, places[0], places[1]] = [limb.astype(float) for limb in (*limbs, entries)]
    levels = np.zeros((2 * len(limbs) + 1, len(entries)), dtype=np.int64)
    for a, left in enumerate(matrices):
        for b, right in enumerate(matrices[: a + 1]):
            product = (left @ right.T).astype(np.int64)
            levels[a + b] += (product if a == b else product + product.T)[places]
    total: Array = levels[-1].astype(object)
    for level in levels[-2::-1]:
        total = (total << LIMB_BITS) + level.astype(object)
    return total


def _integers(array: Array, bits: int) -> Array:
    rounded = np.rint(np.ldexp(array, bits))
    if np.abs(rounded).max() < 2.0**63:
        return rounded.astype(np.int64).astype(object)
    return np.asarray(np.frompyfunc(int, 1, 1)(rounded))
