"""Numbers and linear forms in Unicode mathematics."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context
from fractions import Fraction
from itertools import chain
from typing import TYPE_CHECKING, Any

from ..labels import sup
from ..scalars.algebraic import Irrational, common_field
from ..scalars.complex import Complex
from ..scalars.field import Field
from ..scalars.notation import LONGEST_POLYNOMIAL, described, polynomial_text, radicals
from ..scalars.rational import Rational, Real, is_rational, magnitude, plain, to_text

if TYPE_CHECKING:
    from ..certificate import Certificate
    from ..problem import Problem

#: Stands before every number that is not shown exactly.
ROUNDED = "≈"
#: An objective value is the answer, and is given to more digits than an entry.
VALUE_DIGITS = 12
# About twelve digits in all: a longer fraction says less to a reader than its first decimals.
SHORT_BITS = 40
# The most digits of a bound that fit a line.
_BOUND_DIGITS = 50
# An irrational number is rounded from a rational one that is this near.
_NEAR_BITS = 256
# Up to this degree it takes only a moment to write numbers in another generator.
_REWRITTEN_DEGREE = 6


@dataclass(frozen=True)
class Numerals:
    """How one text writes its numbers: by radicals, or else by `generator`, which generates `field`."""

    field: Field | None = None
    generator: str = "θ"
    unit: str = "i"
    #: A number that takes more than this is rounded.
    bits: int = SHORT_BITS
    #: The start of a symbol that is a word, and so stands apart from its coefficient.
    word: str = r"\W?[A-Za-z]{2}"
    #: The unknown of a minimal polynomial.
    variable: str = "x"

    def number(self, value: Any, digits: int = 4) -> str:
        """Exact if that is short, else to so many digits and with a mark.

        >>> [Numerals().number(x) for x in (Fraction(-1, 3), Fraction(1, 10**40), Fraction(2**70, 3**44))]
        ['−1/3', '10⁻⁴⁰', '≈1.199']
        """
        if isinstance(value, Complex):
            return self.linear([(value.real, ""), (value.imaginary, self.unit)])
        value = plain(value)
        if not is_rational(value):
            return radicals(value) or self._in_field(value) or ROUNDED + decimal(value, digits)
        if value.numerator.bit_length() + value.denominator.bit_length() <= self.bits:
            return to_text(value).replace("-", "−")
        text, exact = _decimal(value, digits, ROUND_HALF_EVEN)
        return text if exact else ROUNDED + text

    def equals(self, left: str, value: Any, digits: int = 4) -> str:
        """`left = value`, or `left ≈ value` if the value is shortened."""
        text = self.number(value, digits)
        return f"{left} {ROUNDED} {text[1:]}" if text.startswith(ROUNDED) else f"{left} = {text}"

    def vector(self, entries: Iterable[Any]) -> str:
        return f"({', '.join(map(self.number, entries))})"

    def linear(self, terms: Sequence[tuple[Any, str]], limit: int | None = None) -> str:
        """Σ coefficient · symbol, in which the empty symbol stands for 1.

        >>> Numerals().linear([(1, ""), (-1, "y₁"), (Fraction(2, 3), "y₂"), (2, "coal")])
        '1 − y₁ + (2/3)y₂ + 2 coal'
        """
        terms = [term for term in terms if term[0]]
        text = ""
        for coefficient, symbol in terms[:limit]:
            summand = self._summand(self.number(coefficient), symbol)
            if summand.startswith("−"):
                text += f" − {summand[1:]}" if text else summand
            else:
                text += f" + {summand}" if text else summand
        return (text or "0") + " + ⋯" * (limit is not None and len(terms) > limit)

    def definition(self) -> str:
        """What the generator is, in a phrase."""
        assert self.field is not None
        words = described(self.field.generator, self.generator, self.variable)
        return f"{self.generator} = {words}" if radicals(self.field.generator) else words

    def _summand(self, factor: str, symbol: str) -> str:
        if not symbol:
            return factor.replace(ROUNDED + "−", "−" + ROUNDED)
        sign = ""
        if not _is_sum(factor) and factor.lstrip(ROUNDED).startswith("−"):
            sign, factor = "−", factor.replace("−", "", 1)
        if factor == "1":
            return sign + symbol
        is_bracketed = re.fullmatch(rf"\([^()]*\){self.unit}", factor)
        if not is_bracketed and (_is_sum(factor) or re.search(f"[/·{ROUNDED}]", factor)):
            factor = f"({factor})"
        is_tight = is_bracketed or factor[-1] == ")" or re.fullmatch(f"[0-9]*(?:{self.unit})?", factor)
        return sign + factor + " " * bool(re.match(self.word, symbol) or not is_tight) + symbol

    def _in_field(self, value: Any) -> str | None:
        if self.field is None or value.residue.numer().height_bits() > 2 * self.bits:
            return None
        if common_field([self.field.generator, value]).degree > self.field.degree:  # type: ignore[union-attr]
            return None
        coefficients = self.field.coefficients(value)
        below = math.lcm(*(c.denominator for c in coefficients))
        text = polynomial_text([below * c for c in coefficients], self.generator)
        if below > 1:
            text = f"({text})/{below}" if _is_sum(text) else f"{text}/{below}"
        return text if len(text) <= LONGEST_POLYNOMIAL * self.bits // SHORT_BITS else None


def _is_sum(text: str) -> bool:
    """Whether a plus or a minus joins two terms outside all brackets."""
    depth = 0
    for character in text:
        depth += (character == "(") - (character == ")")
        if character == " " and not depth:
            return True
    return False


def problem_numbers(problem: Problem) -> Iterator[Real]:
    vectors: list[Any] = [*problem.A, problem.c, *(ray for cone in problem.cones for ray in cone.rays)]
    entries = chain.from_iterable(vector.values() for vector in vectors)
    return chain(entries, problem.b, [problem.offset])


def certificate_numbers(certificate: Certificate) -> Iterator[Real]:
    """Numbers that generate the field of a certificate."""
    yield from problem_numbers(certificate.problem)
    steps, points = list(certificate.steps), [certificate.point]
    if certificate.infeasibility:
        points += certificate.infeasibility.directions
    if value := certificate.value:
        steps += value.steps or ()
        points += [value.point, value.dual, *(value.directions or ()), *(value.approach or ())]
    for step in steps:
        points += step.maximal or ()
        yield from (step.w.entries if step.y is None else step.y).values()
    for point in filter(None, points):
        yield from (point.s.entries if point.y is None else point.y).values()


def field_of(certificate: Certificate) -> Field | None:
    """The field of a certificate's numbers. For rational data its generator is the value, if it can be."""
    field, exact = (
        common_field(certificate_numbers(certificate)),
        certificate.value and certificate.value.exact,
    )
    if field is None or field.degree > _REWRITTEN_DEGREE or not isinstance(exact, Irrational):
        return field
    own = exact.own_field()
    return (
        own
        if own.degree == field.degree and not common_field(problem_numbers(certificate.problem))
        else field
    )


def shared_digits(lower: Real | None, upper: Real | None) -> int | None:
    """About how many leading digits two different bounds have in common, up to as many as are ever shown."""
    if lower is None or upper is None or lower == upper:
        return None
    bits = max(magnitude(lower), magnitude(upper)) - magnitude(upper - lower)
    return min(bits * 3 // 10, _BOUND_DIGITS)


def bounds(lower: Real | None, upper: Real | None) -> tuple[str, str]:
    """Two bounds, rounded outwards so that they stay true, with the digits that tell them apart."""
    shared = shared_digits(lower, upper)
    digits = VALUE_DIGITS if shared is None else min(max(shared + 4, 6), _BOUND_DIGITS)

    def bound(value: Any, rounding: str) -> str:
        if is_rational(value) and abs(value.numerator) * value.denominator < 10**6:
            return Numerals().number(value)
        return decimal(value, digits, rounding)

    return (
        "−∞" if lower is None else bound(lower, ROUND_FLOOR),
        "∞" if upper is None else bound(upper, ROUND_CEILING),
    )


def decimal(value: Any, digits: int, rounding: str = ROUND_HALF_EVEN) -> str:
    if not is_rational(value):
        below, above = value.enclosure(_NEAR_BITS)
        value = above if rounding == ROUND_CEILING else below
    text, _ = _decimal(value, digits, rounding)
    return text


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
