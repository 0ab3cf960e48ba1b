"""Sparse vectors, held as numerators over one positive denominator."""

from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache
from itertools import repeat
from math import gcd, lcm
from operator import mul
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar, Union

if TYPE_CHECKING:
    from .element import Element

Key = TypeVar("Key")
Rational = int | Fraction
Number = Union[int, Fraction, "Element"]
Position = tuple[int, int, int]  # block, i, j; with i > j, the imaginary part of entry (j, i)
Row = dict[int, Number]
Matrix = dict[int, Row]

SAFE_DIGITS = 600  # int() and str() convert this many digits under any setting of the interpreter
GROWTH, SPARE_BITS = 16, 2048  # a common denominator this much longer than the mean still beats Fractions


class Scaled(NamedTuple, Generic[Key]):
    """The vector ``entries / denominator``. No entry is zero."""

    entries: dict[Key, Number]
    denominator: int


Vector = Scaled[Position]


@lru_cache(maxsize=256)
def _power_of_five(exponent: int) -> int:
    return int(5**exponent)


def from_digits(text: str) -> int:
    if len(text) <= SAFE_DIGITS:
        return int(text)
    half = len(text) // 2
    return (from_digits(text[:-half]) * _power_of_five(half) << half) + from_digits(text[-half:])


def written(x: Rational) -> str:
    """``str(x)``, for any number of digits."""
    if x.denominator != 1:
        return f"{written(x.numerator)}/{written(x.denominator)}"
    if x < 0:
        return "-" + written(-x)
    half = x.numerator.bit_length() * 3 // 20
    if 2 * half <= SAFE_DIGITS:
        return str(x)
    high, low = divmod(x.numerator, 10**half)
    return written(high) + written(low).zfill(half)


def divided(x: Number, denominator: int) -> Number:
    return Fraction(x, denominator) if isinstance(x, int) else x * Fraction(1, denominator)


def nonzero(entries: dict[Key, Number]) -> dict[Key, Number]:
    return entries if all(entries.values()) else {key: a for key, a in entries.items() if a}


def over_one_denominator(tops: Sequence[Number], bottoms: list[int]) -> tuple[Sequence[Number], int]:
    """The numerators are integers, unless unrelated or rare long denominators would make them enormous."""
    denominators = set(bottoms)
    if len(denominators) <= 1:
        return tops, max(denominators, default=1)
    mean_bits = sum(map(int.bit_length, bottoms)) // len(bottoms)
    common, most_bits = 1, GROWTH * mean_bits + SPARE_BITS
    for d in denominators:
        common = lcm(common, d) if common % d else common
        if common.bit_length() > most_bits:
            return list(map(divided, tops, bottoms)), 1
    cofactor = {d: common // d for d in denominators}
    return list(map(mul, tops, map(cofactor.__getitem__, bottoms))), common


def lowest_terms(row: Row, denominator: int) -> Scaled[int]:
    """The same vector with integer entries and the least denominator, if it is rational."""
    up = lcm(*[a.denominator for a in row.values()])
    integers: list[Any] = [a.numerator * (up // a.denominator) for a in row.values()]
    if not set(map(type, integers)) <= {int}:  # an irrational number reduces its own divisor
        return Scaled(nonzero({j: divided(a, denominator) for j, a in row.items()}), 1)
    down = gcd(denominator * up, *integers)
    return Scaled({j: a // down for j, a in zip(row, integers) if a}, denominator * up // down)


def dot(u: dict[Key, Number], v: dict[Key, Number]) -> Number:
    if len(u) > len(v):
        u, v = v, u
    return sum(map(mul, u.values(), map(v.get, u, repeat(0))))


def combine(terms: list[tuple[Number, dict[Key, Number]]]) -> dict[Key, Number]:
    """The sum of coefficient times row."""
    total: dict[Key, Number] = {}
    for coefficient, row in terms:
        for key, a in row.items():
            total[key] = total.get(key, 0) + coefficient * a
    return nonzero(total)
