"""Recognise algebraic numbers from their digits, by lattice reduction. What comes out is a proposal."""

from __future__ import annotations

import math
from collections.abc import Sequence

from flint import arb, arb_poly, ctx, fmpq, fmpz_mat, fmpz_poly

from .algebraic import common_field
from .field import GUARD_BITS, DegreeError, Field
from .joining import root_of
from .rational import Number, magnitude, simplest

# The degrees that are tried. A lattice for one degree also finds the polynomials of lower ones.
DEGREES = (2, 4, 6, 10, 16, 21, 28, 36, 48)
# Coefficients grow with the degree, so d is tried only with this many bits for each of d².
BITS_PER_SQUARED_DEGREE = 7
# A relation is believed if one as short would be there by chance once in 2 to this power.
EVIDENCE_BITS = 12
# A member of a field is first sought with this many times the bits that the one before it took.
HEADROOM = 1.25


def reachable_degree(bits: int) -> int:
    """The greatest degree that is tried with so many bits."""
    return max(d for d in DEGREES if d == DEGREES[0] or BITS_PER_SQUARED_DEGREE * d * d <= bits)


class Recogniser:
    """Takes numbers in turn, and enlarges `field` when one lies outside it, up to `most_degree`."""

    def __init__(self, field: Field | None = None, most_degree: int = DEGREES[-1]) -> None:
        self.field, self.most_degree = field, most_degree
        self._known: list[Number] = []
        self._spent_bits = 0

    def __call__(self, near: int, bits: int) -> Number | None:
        """The simple number within about 2^−bits of near / 2^bits, if there is one."""
        if relation := _relation([near, 1 << bits], bits):
            return simplest(fmpq(-relation[1], relation[0])) if relation[0] else None
        with ctx.workprec(max(bits, near.bit_length()) + GUARD_BITS):
            value = arb(near) / (1 << bits)
            for known in self._known:
                for sign in (1, -1):
                    if abs(sign * known.ball(bits) - value) < arb(2) ** (8 - bits):
                        return sign * known
            number = self._member(value, bits) if self.field else None
            if number is None:
                number = self._adjoined(value, bits)
        if hasattr(number, "field"):
            self._known.append(number)
        return number

    def _member(self, value: arb, bits: int) -> Number | None:
        """As g(θ) / f′(θ), in which g has far shorter coefficients than the number itself."""
        field = self.field
        assert field is not None
        theta, slope = field.generator.ball(bits + GUARD_BITS), field.modulus.derivative()
        terms = [value * arb_poly(slope.coeffs())(theta), *(theta**k for k in range(field.degree))]
        # The error of the value is magnified by f′(θ), and is all that limits the scale.
        magnified = max(magnitude(field.element(slope.coeffs())), 0)
        economical = int(HEADROOM * self._spent_bits) + GUARD_BITS
        for scale in [economical] * (self._spent_bits > 0 and economical < bits) + [bits]:
            relation = _relation([_whole(term, scale - magnified) for term in terms], scale)
            if relation and relation[0]:
                self._spent_bits = len(relation) * max(map(abs, relation)).bit_length()
                return field.element(relation[1:]) / field.element((-relation[0] * slope).coeffs())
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
        if relation := _relation([_whole(base**k, bits) for k in range(degree + 1)], bits):
            return fmpz_poly(relation[::-1] if large else relation)
    return None


def _root_near(polynomial: fmpz_poly, value: arb, bits: int) -> Number:
    """Raises `ValueError` unless exactly one root shares the first half of the value's bits."""
    asked = 0

    def enclosure(_: int) -> tuple[fmpq, fmpq]:
        nonlocal asked
        asked = 2 * asked or min(GUARD_BITS, bits // 2)
        if asked > bits:
            raise ValueError("the digits do not tell the roots apart")
        middle = _whole(value, asked)
        return fmpq(middle - 2, 1 << asked), fmpq(middle + 2, 1 << asked)

    return root_of(polynomial, enclosure)


def _whole(value: arb, exponent: int) -> int:
    """About value · 2^exponent."""
    mantissa, scale = map(int, value.mid().man_exp())
    shift = scale + exponent
    return mantissa << shift if shift >= 0 else mantissa >> -shift


def _relation(numbers: Sequence[int], bits: int) -> list[int] | None:
    """Small integer weights that all but cancel these numbers, unless they could do so by chance."""
    count = len(numbers)
    lattice = fmpz_mat([[int(i == j) for j in range(count)] + [number] for i, number in enumerate(numbers)])
    shortest = [int(entry) for entry in lattice.lll(delta=0.75).tolist()[0]]
    # A ball of radius r holds about its volume, over 2^bits, of vectors of such a lattice.
    radius_bits = math.log2(sum(entry * entry for entry in shortest)) / 2
    unit_ball_bits = (count / 2 * math.log(math.pi) - math.lgamma(count / 2 + 1)) / math.log(2)
    chance_bits = count * radius_bits + max(unit_ball_bits, 0) - bits
    return shortest[:-1] if chance_bits < -EVIDENCE_BITS - bits / 50 else None
