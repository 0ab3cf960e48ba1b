"""Between arrays of doubles and arrays of exact integers."""

from typing import Any

import numpy as np
from flint import fmpz_mat

from .batch import Array

_whole: Any = np.frompyfunc(int, 1, 1)
_lengths = np.frompyfunc(int.bit_length, 1, 1)

# Below this many multiplications, converting to FLINT and back costs more than it saves.
FLINT_PRODUCTS = 4000


def integers(array: Array, exponent: int | Array = 0) -> Array:
    """array · 2^exponent, rounded to Python integers."""
    rounded = np.rint(np.ldexp(array, exponent))
    if np.abs(rounded).max(initial=0) < 2.0**63:
        return rounded.astype(np.int64).astype(object)
    result: Array = _whole(rounded)
    return result


def top_bits(array: Array) -> Array:
    """The bit length of the largest entry of each row."""
    return np.asarray(_lengths(np.abs(array).max(axis=-1)), dtype=np.int64)


def doubles(array: Array, bits: Array) -> Array:
    """array / 2^bits, where no entry is longer than its `bits`."""
    excess = np.maximum(bits - 900, 0)  # what would overflow
    short = array >> excess.astype(object) if excess.any() else array
    return np.ldexp(short.astype(float), excess - bits)


def nearest(array: Array, dropped: int) -> Array:
    """array / 2^dropped, rounded."""
    if dropped <= 0:
        return array
    result = array + (1 << dropped - 1)
    result >>= dropped
    return result


def product(left: Array, right: Array) -> Array:
    """The product of two integer matrices."""
    if left.size * right.shape[1] < FLINT_PRODUCTS:
        result: Array = left @ right
        return result
    entries = (fmpz_mat(left.tolist()) * fmpz_mat(right.tolist())).entries()
    return np.fromiter(map(int, entries), object, len(entries)).reshape(len(left), -1)
