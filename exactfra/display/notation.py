"""Numbers, indices and linear forms in Unicode mathematics, and how much of a large object is shown."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from fractions import Fraction

from ..labels import sup
from ..scalars.rational import Rational, magnitude, to_text
from .document import Line, joined

#: Stands before every number that is not shown exactly.
ROUNDED = "≈"
#: An objective value is the answer, and is given to more digits than an entry.
VALUE_DIGITS = 12
# About twelve digits in all: a longer fraction says less to a reader than its first decimals.
_SHORT_BITS = 40
# The most digits of a bound that fit a line.
_BOUND_DIGITS = 50


@dataclass(frozen=True)
class Detail:
    """The most of each thing that is written out."""

    blocks: int
    entries: int
    equations: int
    steps: int
    directions: int


SCREEN = Detail(blocks=4, entries=8, equations=8, steps=8, directions=1)
PROOF = Detail(blocks=12, entries=40, equations=60, steps=60, directions=6)


def count(how_many: int, noun: str, plural: str = "") -> str:
    return f"{how_many:,} {noun if how_many == 1 else plural or noun + 's'}"


def number(value: Rational, digits: int = 4) -> str:
    """Exact if that is short, else to so many digits and with a mark.

    >>> number(Fraction(-1, 3)), number(Fraction(1, 10**40)), number(Fraction(2**70, 3**44))
    ('−1/3', '10⁻⁴⁰', '≈1.199')
    """
    if _is_short(value):
        return to_text(value).replace("-", "−")
    text, exact = _decimal(value, digits, ROUND_HALF_EVEN)
    return text if exact else ROUNDED + text


def bounds(lower: Rational | None, upper: Rational | None) -> tuple[str, str]:
    """Two bounds, rounded outwards so that they stay true, with the digits that tell them apart."""
    digits = VALUE_DIGITS
    if lower is not None and upper is not None and lower != upper:
        bits = max(magnitude(lower), magnitude(upper)) - magnitude(upper - lower)
        digits = min(max(bits * 3 // 10 + 4, 6), _BOUND_DIGITS)

    def bound(value: Rational | None, rounding: str, absent: str) -> str:
        if value is None:
            return absent
        return (
            number(value)
            if abs(value.numerator) * value.denominator < 10**6
            else (_decimal(value, digits, rounding)[0])
        )

    return bound(lower, ROUND_FLOOR, "−∞"), bound(upper, ROUND_CEILING, "∞")


def equals(left: str, value: Rational, digits: int = 4) -> str:
    """`left = value`, or `left ≈ value` if the value is shortened."""
    text = number(value, digits)
    return f"{left} {ROUNDED} {text[1:]}" if text.startswith(ROUNDED) else f"{left} = {text}"


def linear(terms: Sequence[tuple[Rational, str]], limit: int) -> str:
    """Σ coefficient · symbol, in which the empty symbol stands for 1.

    >>> linear([(1, ""), (-1, "y₁"), (Fraction(2, 3), "y₂")], limit=5)
    '1 − y₁ + (2/3)y₂'
    """
    terms = [term for term in terms if term[0]]
    text = ""
    for coefficient, symbol in terms[:limit]:
        factor = number(-coefficient if coefficient < 0 else coefficient)
        if symbol and not factor.isdecimal():
            factor = f"({factor})"
        text += (" − " if coefficient < 0 else " + ") + ("" if symbol and factor == "1" else factor) + symbol
    text = "−" + text[3:] if text.startswith(" −") else text[3:]
    return (text or "0") + " + ⋯" * (len(terms) > limit)


def some(lines: Iterable[Line], total: int, limit: int, separator: str = ", ") -> Line:
    """The first few of `total` things, and how many are left out."""
    shown = [line for _, line in zip(range(limit), lines)]
    return joined(shown + [[f"and {total - limit:,} more"]] * (total > limit), separator)


def ends(total: int, limit: int) -> list[int | None]:
    """All positions, or the first and the last few with None between them."""
    if total <= limit:
        return list(range(total))
    return [*range(limit - limit // 3), None, *range(total - limit // 3, total)]


def _is_short(value: Rational) -> bool:
    return value.numerator.bit_length() + value.denominator.bit_length() <= _SHORT_BITS


def _decimal(value: Rational, digits: int, rounding: str) -> tuple[str, bool]:
    """The value to so many digits, and whether that is exact."""
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    rounded = context.divide(value.numerator, value.denominator).normalize(context)
    exponent = rounded.adjusted()
    if -5 < exponent < 7:
        text = f"{rounded:f}"
    else:
        head = f"{rounded.scaleb(-exponent, context):f}"
        text = {"1": "", "-1": "-"}.get(head, head + "·") + "10" + sup(exponent)
    return text.replace("-", "−"), Fraction(rounded) == value
