"""The two kinds of exact number, and the ways between them.

Public objects hold `Real`s, whose rationals are Python's own. Computations use `Number`s, which are several
times faster. The two do not mix: `fmpq(1, 2) == Fraction(1, 2)` is false.
"""

from __future__ import annotations

import math
import numbers
from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from typing import TYPE_CHECKING, Any, Protocol, TypeAlias, TypeVar, cast, overload

from flint import arb, ctx, fmpq, fmpz

from .algebraic import Algebraic, FieldElement, Irrational

if TYPE_CHECKING:
    from typing_extensions import TypeIs


class FlintRational(Protocol):
    """FLINT's `fmpq` or `fmpz`, as a type checker should see it: no operation takes a `Fraction`."""

    @property
    def numerator(self) -> int: ...
    @property
    def denominator(self) -> int: ...
    def __add__(self, other: Number, /) -> Number: ...
    def __radd__(self, other: Number, /) -> Number: ...
    def __sub__(self, other: Number, /) -> Number: ...
    def __rsub__(self, other: Number, /) -> Number: ...
    def __mul__(self, other: Number, /) -> Number: ...
    def __rmul__(self, other: Number, /) -> Number: ...
    def __truediv__(self, other: Number, /) -> Number: ...
    def __rtruediv__(self, other: Number, /) -> Number: ...
    def __pow__(self, exponent: int, /) -> Number: ...
    def __neg__(self) -> Number: ...
    def __abs__(self) -> Number: ...
    def __lt__(self, other: Number, /) -> bool: ...
    def __le__(self, other: Number, /) -> bool: ...
    def __gt__(self, other: Number, /) -> bool: ...
    def __ge__(self, other: Number, /) -> bool: ...
    def __int__(self) -> int: ...
    def __float__(self) -> float: ...
    def __hash__(self) -> int: ...


Rational: TypeAlias = int | Fraction
Real: TypeAlias = int | Fraction | Algebraic
Number: TypeAlias = int | FlintRational | FieldElement
#: For code that works on either kind, but must not mix them.
Exact = TypeVar("Exact", Number, Real)
Key = TypeVar("Key")
Entry = TypeVar("Entry")

# Python refuses to convert between int and str beyond 4,300 digits; FLINT has no such limit.
_SHORT_BITS = 2000
# Up to this length a greatest common divisor takes less time than avoiding it.
_QUICK_GCD_BITS = 64


@overload
def is_rational(value: Real) -> TypeIs[Rational]: ...
@overload
def is_rational(value: Number) -> TypeIs[int | FlintRational]: ...
@overload
def is_rational(value: object) -> bool: ...
def is_rational(value: object) -> bool:
    return not isinstance(value, Irrational)


def fast(value: Real | Number) -> Number:
    """A number of either kind, ready for computation."""
    if type(value) is Fraction:
        top, bottom = value.as_integer_ratio()
        return top if bottom == 1 else fmpq(top, bottom)
    if type(value) is Algebraic:
        return FieldElement(value.field, value.residue)
    return value  # type: ignore[return-value]  # `type(…) is` is quick, but narrows nothing when false


def plain(value: Real | Number | Irrational) -> Any:
    """A number of either kind as a `Real`: an int if it is whole, else a Fraction or an `Algebraic`."""
    if type(value) is int:
        return value
    if type(value) is fmpq:
        top, bottom = int(value.numerator), int(value.denominator)  # type: ignore[union-attr]
        return top if bottom == 1 else coprime(top, bottom)
    if isinstance(value, Irrational):
        return value if type(value) is Algebraic else Algebraic(value.field, value.residue)
    if value.denominator == 1:
        return int(value.numerator)
    return value if type(value) is Fraction else coprime(int(value.numerator), int(value.denominator))


@numbers.Rational.register
class _LowestTerms:
    """`Fraction` takes the terms of any rational number as they are, where two integers would cost a gcd."""

    __slots__ = ("denominator", "numerator")

    def __init__(self, numerator: int, denominator: int) -> None:
        self.numerator, self.denominator = numerator, denominator


def coprime(numerator: int, denominator: int) -> Fraction:
    """The fraction of two integers that are known to be in lowest terms, with a positive denominator."""
    if denominator.bit_length() < _QUICK_GCD_BITS:
        return Fraction(numerator, denominator)
    return Fraction(cast(Fraction, _LowestTerms(numerator, denominator)))


def simplest(value: Number) -> Number:
    """A FLINT rational as an int, if it is whole: arithmetic on those is faster."""
    return int(value) if type(value) is fmpq and value.denominator == 1 else value  # type: ignore[union-attr]


def fast_entries(entries: Mapping[Key, Any]) -> dict[Key, Number]:
    return {k: v if type(v) is int else fast(v) for k, v in entries.items() if v}


def plain_entries(entries: Mapping[Key, Any]) -> dict[Key, Any]:
    return {k: v if type(v) is int else plain(v) for k, v in entries.items() if v}


def divide(top: Number, bottom: Number) -> Number:
    if type(top) is int and type(bottom) is int:
        return top // bottom if top % bottom == 0 else fmpq(top, bottom)
    return (top if type(top) is FieldElement else fmpq(top)) / bottom


def power_of_two(exponent: int) -> Number:
    return 1 << exponent if exponent >= 0 else fmpq(1, 1 << -exponent)


def magnitude(value: Real | Number) -> int:
    """The binary logarithm of |value|, to within 1."""
    if isinstance(value, Irrational):
        return magnitude(value.bounds(8)[0])
    return int(value.numerator.bit_length() - value.denominator.bit_length())


def height(value: Real | Number) -> int:
    """The bits of its longest numerator or denominator; of those of its coefficients, if it is irrational."""
    if isinstance(value, Irrational):
        return int(max(value.residue.numer().height_bits(), value.residue.denom().bit_length()))
    return int(max(value.numerator.bit_length(), value.denominator.bit_length()))


def shifted(value: Real | Number, exponent: int) -> int:
    """The floor of value · 2^exponent."""
    if type(value) is int:
        return value << exponent if exponent >= 0 else value >> -exponent
    if isinstance(value, Irrational):
        return value.floor_times(exponent)
    top, bottom = int(value.numerator), int(value.denominator)
    return (top << exponent) // bottom if exponent >= 0 else (top >> -exponent) // bottom


def to_float(value: Real | Number, exponent: int = 0) -> float:
    """value · 2^exponent as a double, even if the value alone is out of range; infinite on overflow."""
    if isinstance(value, Irrational):
        return to_float(value.bounds(64)[0], exponent)
    try:
        if not exponent:
            return float(value)  # the same double, and several times quicker
        top, bottom = int(value.numerator), int(value.denominator)
        return (top << exponent) / bottom if exponent > 0 else top / (bottom << -exponent)
    except OverflowError:
        return math.inf if value.numerator > 0 else -math.inf


def ball(value: Number) -> arb:
    """An enclosure at FLINT's working precision."""
    return value.ball(ctx.prec) if isinstance(value, Irrational) else arb(value)


def to_text(value: Rational | FlintRational) -> str:
    """`p` or `p/q`, however long."""
    top, bottom = (
        value.as_integer_ratio() if type(value) is Fraction else (value.numerator, value.denominator)
    )
    if top.bit_length() < _SHORT_BITS > bottom.bit_length():
        return str(top) if bottom == 1 else f"{top}/{bottom}"
    return str(fmpz(top)) if bottom == 1 else f"{fmpz(top)}/{_denominator_text(bottom)}"


@lru_cache(maxsize=1024)
def _denominator_text(denominator: int) -> str:
    """The entries of a point repeat long denominators."""
    return str(fmpz(denominator))


def from_text(text: str) -> Rational:
    """The inverse of `to_text`."""
    top, _, bottom = text.partition("/")
    return plain(Fraction(int(fmpz(top)), int(fmpz(bottom)))) if bottom else int(fmpz(top))


def brief(value: Real | Number) -> str:
    """A number for a message: exact if that is short, else to six digits."""
    if isinstance(value, Irrational):
        from .notation import radicals

        return radicals(value) or brief(value.bounds(128)[0] + power_of_two(magnitude(value) - 120))
    if value.numerator.bit_length() + value.denominator.bit_length() <= 60:
        return str(value)
    exact = Fraction(plain(value))
    exponent = math.floor(math.log10(abs(exact.numerator)) - math.log10(exact.denominator))
    if -5 < exponent < 6:
        return f"about {float(exact):.6g}"
    return f"about {float(exact / Fraction(10) ** exponent):.6g}e{exponent}"
