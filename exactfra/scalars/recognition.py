"""Recognise algebraic numbers from their digits, by lattice reduction. What comes out is a proposal."""

from __future__ import annotations

from flint import arb, ctx, fmpq, fmpz_poly

from .algebraic import FieldElement, common_field
from .field import GUARD_BITS, DegreeError, Field
from .joining import root_of
from .lattice import member, member_relation, relation, whole
from .rational import Number, simplest

# The degrees that are tried. A lattice for one degree also finds the polynomials of lower ones.
DEGREES = (2, 4, 6, 10, 16, 21, 28, 36, 48)
# Coefficients grow with the degree, so d is tried only with this many bits for each of d².
BITS_PER_SQUARED_DEGREE = 7
# A member of a field is first sought with this many times the bits that the one before it took.
HEADROOM = 1.25


def reachable_degree(bits: int) -> int:
    """The greatest degree that is tried with so many bits."""
    return max(d for d in DEGREES if d == DEGREES[0] or BITS_PER_SQUARED_DEGREE * d * d <= bits)


class Recogniser:
    """Takes numbers in turn, and enlarges `field` when one lies outside it, up to `most_degree`."""

    def __init__(self, field: Field | None = None, most_degree: int = DEGREES[-1]) -> None:
        self.field, self.most_degree = field, most_degree
        self._known: list[FieldElement] = []
        self._spent_bits = 0

    def __call__(self, near: int, bits: int) -> Number | None:
        """The simple number within about 2^−bits of near / 2^bits, if there is one."""
        if weights := relation([near, 1 << bits], bits):
            return simplest(fmpq(-weights[1], weights[0])) if weights[0] else None
        with ctx.workprec(max(bits, near.bit_length()) + GUARD_BITS):
            value = arb(near) / (1 << bits)
            for known in self._known:
                for sign in (1, -1):
                    if abs(sign * known.ball(bits) - value) < arb(2) ** (8 - bits):
                        return sign * known
            number = self._member(value, bits) if self.field else None
            if number is None:
                number = self._adjoined(value, bits)
        if isinstance(number, FieldElement):
            self._known.append(number)
        return number

    def _member(self, value: arb, bits: int) -> Number | None:
        field = self.field
        assert field is not None
        economical = int(HEADROOM * self._spent_bits) + GUARD_BITS
        for scale in [economical] * (self._spent_bits > 0 and economical < bits) + [bits]:
            if weights := member_relation(field, value, scale):
                self._spent_bits = len(weights) * max(map(abs, weights)).bit_length()
                return field.element(member(field, weights).coeffs())
        return None

    def _adjoined(self, value: arb, bits: int) -> Number | None:
        if self.most_degree < 2 * (self.field.degree if self.field else 1):
            return None
        polynomial = _polynomial_of(value, bits, self.most_degree)
        if polynomial is None:
            return None
        try:
            number = _root_near(polynomial, value, bits)
            field = common_field([number, self.field and self.field.generator])
        except (DegreeError, ValueError):
            return None
        if field is None or field.degree > self.most_degree:
            return None
        self.field, self._spent_bits = field, 0
        return field.element(field.written(number).coeffs())


def _polynomial_of(value: arb, bits: int, most_degree: int) -> fmpz_poly | None:
    """One that nearly vanishes at the value. The powers of a large value are taken downwards."""
    large = abs(value) > 1
    base = 1 / value if large else value
    for degree in sorted({min(d, most_degree) for d in DEGREES if d <= reachable_degree(bits)}):
        if weights := relation([whole(base**k, bits) for k in range(degree + 1)], bits):
            return fmpz_poly(weights[::-1] if large else weights)
    return None


def _root_near(polynomial: fmpz_poly, value: arb, bits: int) -> Number:
    """Raises `ValueError` unless exactly one root shares the first half of the value's bits."""
    asked = 0

    def enclosure(_: int) -> tuple[fmpq, fmpq]:
        nonlocal asked
        asked = 2 * asked or min(GUARD_BITS, bits // 2)
        if asked > bits:
            raise ValueError("the digits do not tell the roots apart")
        middle = whole(value, asked)
        return fmpq(middle - 2, 1 << asked), fmpq(middle + 2, 1 << asked)

    return root_of(polynomial, enclosure)
