"""Where a model's numbers came from. Once they are exact, their values no longer tell."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

#: The significant digits of a double.
DOUBLE_DIGITS = 16
# A decimal of so many digits was printed from a float more often than typed.
LONG_DIGITS = 12
# The same two counts for the narrow floats of NumPy, by their size in bytes.
_NARROW_DIGITS = {4: 7, 2: 3}
_NARROW_SPARE_DIGITS = 2
# A fraction p/q is short, and so was meant, while |p|·q is below this.
_SHORT = 2**40


@dataclass
class Origins:
    """`digits` is the precision of the coarsest long float or decimal that was read, or None for none.

    `typed` holds the sizes of the long numbers that were given exactly. With `of_polynomials` the
    numbers are coefficients, from which the problem was built.
    """

    digits: int | None = None
    typed: set[Fraction | int] = field(default_factory=set)
    of_polynomials: bool = False


_CURRENT: ContextVar[Origins | None] = ContextVar("origins", default=None)


@contextmanager
def recording() -> Iterator[Origins]:
    """Collect the origins of the numbers that are made exact within this block."""
    origins = Origins()
    token = _CURRENT.set(origins)
    try:
        yield origins
    finally:
        _CURRENT.reset(token)


def long_digits(precision: int) -> int:
    """From how many digits on a decimal counts as rounded, among floats of this precision."""
    return LONG_DIGITS if precision == DOUBLE_DIGITS else max(precision - _NARROW_SPARE_DIGITS, 3)


def short_limit(precision: int) -> int:
    """A fraction p/q with |p|·q below this is too simple to have come from rounding."""
    return _SHORT if precision == DOUBLE_DIGITS else int(10 ** (long_digits(precision) - 1))


def is_short(number: Any, precision: int = DOUBLE_DIGITS) -> bool:
    return bool(abs(number.numerator) * number.denominator < short_limit(precision))


def note(given: Any, number: Any) -> None:
    """Record that the exact `number` was read from `given`, which may be the array that held it."""
    origins = _CURRENT.get()
    if origins is None or not isinstance(number, int | Fraction):
        return
    dtype = getattr(given, "dtype", None)
    inexact = getattr(dtype, "kind", "") in ("f", "c")
    size = getattr(dtype, "itemsize", 0) // (2 if getattr(dtype, "kind", "") == "c" else 1)
    precision = _NARROW_DIGITS.get(size, DOUBLE_DIGITS) if inexact else DOUBLE_DIGITS
    if is_short(number, precision):
        return
    decimal = isinstance(given, Decimal) or (isinstance(given, str) and "/" not in given)
    if inexact or decimal or isinstance(given, float | complex) or getattr(given, "is_Float", False):
        origins.digits = min(origins.digits or precision, precision)
    else:
        origins.typed.add(max(number, -number))
