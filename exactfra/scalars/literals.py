"""What a number means: text means what it says, and a binary float the short number that rounds to it."""

import math
import re
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeVar

from ..errors import InputError
from .algebraic import Irrational
from .field import DegreeError
from .origins import note
from .rational import Rational, from_text, plain, to_text

MAX_DIGITS = 10_000  # of a number in text
MAX_EXPONENT = 10_000  # quadruple precision ends at 4,932

TEXT_RULE = "text, exactly as written"
FLOAT_RULE = "binary floats, each as the short fraction or decimal that rounds to it"

# About one float in 2^13 is matched by chance by a number that is this many bits shorter than the float.
_SPARE_BITS = 13
_SMALL_REMAINDER = 2.0 ** (5 - _SPARE_BITS)
# Fortran writes D for E, and drops the letter from an exponent of three digits.
_BARE_EXPONENT = re.compile(r"([+-]?\d*\.\d+)([+-]\d{3})", re.ASCII)
_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eEdD]([+-]?\d+))?", re.ASCII)
_EXPONENTS = {form.format(k): k for k in range(-40, 40) for form in ("{}", "{:+03}", "{:+04}")}
_POWERS = [10**k for k in range(80)]
# From so many numbers on, importing NumPy costs less than it saves, and a table of them is slow to fill.
_MANY = 20_000

Key = TypeVar("Key")
Value = TypeVar("Value")


class NumberError(ValueError):
    """Something is no usable number. Whoever catches this knows the place."""


class Memo(dict[Key, Value]):
    """A function as a table that fills itself: files repeat their numbers, and look-ups are fast."""

    def __init__(self, function: Callable[[Key], Value]) -> None:
        self.function = function

    def __missing__(self, key: Key) -> Value:
        self[key] = value = self.function(key)
        return value


class Numbers(dict[str, Rational]):
    """`parse` as such a table. It stops filling once it is clear that the numbers of a file do not repeat."""

    def __missing__(self, text: str) -> Rational:
        if len(self) > _MANY:
            return parse(text)
        self[text] = value = parse(text)
        return value


def exact(value: object, place: str) -> Any:
    """Any real number of Python, NumPy or SymPy, or its text, as a `Real`.

    >>> exact(0.1, "b[0]"), exact(1 / 3, "b[1]"), exact("1.5D+01", "b[2]")
    (Fraction(1, 10), Fraction(1, 3), 15)
    """
    if type(value) is int:
        return value
    try:
        number = _exact(value)
    except (NumberError, DegreeError) as error:
        raise InputError(f"{place}: {error}") from None
    note(value, number)
    return number


def _exact(value: Any) -> Any:
    if isinstance(value, Irrational):
        return plain(value)
    if isinstance(value, float):
        return from_double(float(value))
    if isinstance(value, str | Decimal):
        return parse(str(value).strip())
    if isinstance(getattr(value, "denominator", None), int) or hasattr(value, "q"):
        return plain(Fraction(int(value.numerator), int(value.denominator)))
    if isinstance(value, complex) or getattr(getattr(value, "dtype", None), "kind", "") == "c":
        if value.imag:
            raise NumberError(f"{value} is complex, but a real number is needed here")
        return _exact(value.real)
    if getattr(value, "shape", None) == ():  # a NumPy scalar
        if value.dtype.kind != "f":
            return _exact(value.item())
        return _from_numpy_float(value[()])
    if getattr(value, "is_Float", False):  # SymPy's, which may have been given more digits than a double has
        return from_double(float(value)) if value._prec <= 53 else parse(str(value))
    if hasattr(value, "is_commutative"):
        from .symbolic import real_number

        return plain(real_number(value))
    raise NumberError(f"{shown(str(value))} is not a number")


def _from_numpy_float(value: Any) -> Rational:
    import numpy

    bits = numpy.finfo(value.dtype).nmant + 1
    if bits < 53:
        return _from_binary(float(value), str(value), bits, type(value))
    return from_double(float(value)) if float(value) == value else parse(str(value))


def from_double(value: float) -> Rational:
    if value.is_integer() and abs(value) <= 2**53:
        return int(value)
    return _from_binary(value, repr(value), 53, float)


def long_doubles(values: Any) -> dict[Any, Rational]:
    """What `from_double` gives for those of many doubles that are short neither as fractions nor in binary.

    Measured data are nearly all of this kind, and it is much faster to rule out the fractions all at once.
    """
    if len(values) < _MANY:
        return {}
    import numpy

    distinct, short = numpy.unique(values), 2.0 ** (53 - _SPARE_BITS)
    with numpy.errstate(all="ignore"):
        size, long = abs(distinct), (numpy.frexp(distinct)[0] * short % 1 > 0) & (distinct % 1 > 0)
        q, last, rest, most = numpy.ones_like(size), 0, size % 1, numpy.sqrt(short / size)
        while (active := long & (q < most)).any():
            long &= ~(active & (numpy.rint(size * q) / q == size))
            whole, rest = numpy.divmod(1 / rest, 1)
            q, last = whole * q + last, q
    chosen = distinct[long].tolist()
    if chosen:
        note(chosen[0], parse(repr(chosen[0])))
    return dict(zip(chosen, map(parse, map(repr, chosen))))


def _from_binary(value: float, shortest: str, bits: int, rounded: Callable[[float], Any]) -> Rational:
    """A short decimal; else a short fraction; else the float if it is short in binary; else `shortest`."""
    if not math.isfinite(value):
        raise NumberError(f"{value} is not a finite number")
    if value.is_integer() and abs(value) <= 2**bits:
        return int(value)
    short = 1 << max(bits - _SPARE_BITS, bits // 2)
    if int(shortest.partition("e")[0].replace(".", "").strip("-0")) < short:
        return parse(shortest)
    # The denominators q of the continued fraction, in floats: a short fraction leaves next to no remainder.
    q, last, rest, most = 1.0, 0.0, abs(value) % 1, math.sqrt(short / abs(value))
    while q < most:
        if rest < _SMALL_REMAINDER and rounded((p := round(value * q)) / q) == value:
            return plain(Fraction(p, int(q)))
        whole, rest = divmod(1 / rest if rest else math.inf, 1)
        q, last = whole * q + last, q
    return plain(Fraction(value)) if (math.frexp(value)[0] * short).is_integer() else parse(shortest)


def parse(text: str) -> Rational:
    """A decimal, with an exponent or without, or a fraction of two."""
    mantissa, letter, exponent = text.lower().partition("e")
    whole, _, decimals = mantissa.partition(".")
    places = len(decimals) - (_EXPONENTS.get(exponent, 99) if letter else 0)
    short = places >= 0 and len(text) < 40 and text.isascii()
    if short and decimals.isdigit() and whole.removeprefix("-").isdigit():  # the usual case, and the fastest
        top, bottom = int(whole + decimals), _POWERS[places]
        return Fraction(top, bottom) if top % bottom else top // bottom
    if len(text) > MAX_DIGITS:
        raise NumberError(f"a number has {len(text):,} characters; the limit is {MAX_DIGITS:,}")
    if not (match := _DECIMAL.fullmatch(text)):
        return _parse_unusual(text)
    sign, whole, decimals, exponent = match.groups("")
    digits, power = whole + decimals, -len(decimals)
    if exponent:
        size = exponent.lstrip("+-0")
        if len(size) > 9 or int(size or 0) > MAX_EXPONENT:
            raise NumberError(f"the exponent of {shown(text)} is beyond the limit of ±{MAX_EXPONENT:,}")
        power += int(size or 0) * (-1 if exponent[0] == "-" else 1)
    top = int(digits) if len(digits) < 600 else int(from_text(digits))
    if sign == "-":
        top = -top
    if power >= 0:
        return top * 10**power
    bottom = 10**-power
    return Fraction(top, bottom) if top % bottom else top // bottom


def _parse_unusual(text: str) -> Rational:
    if "\N{MINUS SIGN}" in text:
        return parse(text.replace("\N{MINUS SIGN}", "-"))
    if match := _BARE_EXPONENT.fullmatch(text):
        return parse(f"{match[1]}e{match[2]}")
    parts = [part.strip() for part in text.split("/")]
    if len(parts) == 2 and all(map(_DECIMAL.fullmatch, parts)):
        if (bottom := parse(parts[1])) == 0:
            raise NumberError(f"{shown(text)} divides by zero")
        return plain(Fraction(parse(parts[0]), bottom))
    if re.search(r"\d,\d", text):
        raise NumberError(f"{shown(text)} has a comma; write a decimal point, and no thousands separator")
    finite = "finite " if text.lower().lstrip("+-") in ("nan", "inf", "infinity") else ""
    raise NumberError(f"{shown(text)} is not a {finite}number")


def is_number(text: str) -> bool:
    try:
        parse(text)
    except NumberError:
        return False
    return True


def parse_integer(text: str) -> int:
    """A size or an index. Programs that keep everything in floats write 1.000e+00 for 1."""
    value = parse(text)
    if not isinstance(value, int):
        raise NumberError(f"{shown(text)} is not a whole number")
    if abs(value) >= 10**18:
        raise NumberError(f"{shown(text)} is beyond the limit of any size or index")
    return value


def is_decimal(value: Rational) -> bool:
    """Whether the denominator divides a power of ten."""
    return pow(10, value.denominator.bit_length(), value.denominator) == 0


def decimal_text(value: Rational) -> str:
    """The exact text of a number whose denominator divides a power of ten.

    >>> decimal_text(Fraction(-1, 8)), decimal_text(Fraction(3, 10**40)), decimal_text(1200)
    ('-0.125', '3e-40', '1200')
    """
    if type(value) is int and abs(value) < 10**16:
        return str(value)
    places = value.denominator.bit_length() - 1
    padded = to_text(abs(value.numerator) * (10**places // value.denominator))
    digits = padded.rstrip("0")
    sign, exponent = "-" * (value < 0), len(padded) - len(digits) - places
    point = len(digits) + exponent
    if not -4 < point <= 16:
        return f"{sign}{digits[0]}{'.' * (len(digits) > 1)}{digits[1:]}e{point - 1}"
    if exponent >= 0:
        return sign + digits + "0" * exponent
    return f"{sign}{digits[:point]}.{digits[point:]}" if point > 0 else f"{sign}0.{'0' * -point}{digits}"


def shown(text: str) -> str:
    """A piece of a file for a message: short, quoted, and without control characters."""
    return repr(text if len(text) <= 40 else text[:37] + "...")
