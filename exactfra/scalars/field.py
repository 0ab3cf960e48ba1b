"""A real number field ℚ(θ). Its members are written as polynomials in θ, of less than its degree."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any
from weakref import WeakValueDictionary

from flint import arb, arb_poly, ctx, fmpq, fmpq_poly, fmpz_poly

from ..errors import InputError

if TYPE_CHECKING:
    from .algebraic import FieldElement

#: The greatest degree that the certificate format allows.
MAX_DEGREE = 128
# Ball arithmetic starts with this many bits beyond those asked for.
GUARD_BITS = 64


class DegreeError(InputError):
    """Some numbers need a field whose degree is beyond the limit."""

    def __init__(self, message: str = "") -> None:
        super().__init__(message or f"the numbers need too large a field; its degree may be {MAX_DEGREE}")


class Field:
    """θ is the only root in `interval` of the irreducible `polynomial`, whose constant term comes first.

    Make one with `Field.at`, which gives the same object for the same root.
    """

    _known: WeakValueDictionary[tuple[Any, ...], Field] = WeakValueDictionary()

    def __init__(self, polynomial: fmpz_poly, low: fmpq, high: fmpq) -> None:
        self.polynomial = tuple(map(int, polynomial.coeffs()))
        self.degree = len(self.polynomial) - 1
        self.modulus = fmpq_poly(polynomial)
        self._root = _Root(polynomial, low, high)
        self.interval = self._root.simplest_cell()
        #: The generators of the subfields that have been met, each as a polynomial in θ.
        self.subfields: dict[Field, fmpq_poly] = {}

    @staticmethod
    def at(polynomial: Sequence[int], low: Any, high: Any) -> Field:
        """For an irreducible polynomial that has exactly one root between two rational numbers."""
        if len(polynomial) - 1 > MAX_DEGREE:
            raise DegreeError
        ends = (fmpq(int(end.numerator), int(end.denominator)) for end in (low, high))
        field = Field(normalised(fmpz_poly(list(polynomial))), *ends)
        return Field._known.setdefault((field.polynomial, field.interval), field)

    def __repr__(self) -> str:
        return f"<Field of degree {self.degree}, θ ≈ {float(self.generator):.10g}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # Fields of one degree may each hold the other, and pickle cannot follow such a circle.
        images = [(f, image.coeffs()) for f, image in self.subfields.items() if f.degree < self.degree]
        return _unpickled, (self.polynomial, self.interval, images)

    @property
    def generator(self) -> FieldElement:
        from .algebraic import FieldElement

        return FieldElement(self, fmpq_poly([0, 1]))

    def element(self, coefficients: Sequence[Any]) -> Any:
        """Σ coefficients[k] θᵏ, ready for computation."""
        from .algebraic import FieldElement

        exact = [fmpq(int(value.numerator), int(value.denominator)) for value in coefficients]
        return FieldElement.reduced(self, fmpq_poly(exact) % self.modulus)

    def coefficients(self, number: Any) -> list[int | Fraction]:
        """Those of 1, θ, θ² … in a number of this field, without zeros at the end."""
        return [python_rational(value) for value in self.written(number).coeffs()]

    def written(self, number: Any) -> fmpq_poly:
        """A number of this field as a polynomial in θ. Raises `ValueError` if it is not one."""
        own = getattr(number, "field", None)
        if own is None:
            return fmpq_poly([fmpq(int(number.numerator), int(number.denominator))])
        if own is self:
            return number.residue
        if own not in self.subfields:
            from .joining import embed

            if not embed(own, self):
                raise ValueError(f"{own} is not a subfield of {self}")
        return self.substituted(number.residue, self.subfields[own])

    def substituted(self, polynomial: fmpq_poly, member: fmpq_poly) -> fmpq_poly:
        """The value of a polynomial at a member of this field."""
        total = fmpq_poly()
        for coefficient in reversed(polynomial.coeffs()):
            total = total * member % self.modulus + coefficient
        return total

    def inverse(self, member: fmpq_poly) -> fmpq_poly:
        return member.xgcd(self.modulus)[1]

    @cached_property
    def inverse_slope(self) -> fmpq_poly:
        """1 / f′(θ)."""
        return self.inverse(self.modulus.derivative())

    def adopt(self, subfield: Field, generator: fmpq_poly) -> None:
        """Record a subfield, given by its generator, and with it all of its own."""
        self.subfields[subfield] = generator
        for smaller, image in list(subfield.subfields.items()):
            if smaller is not self and smaller not in self.subfields:
                self.subfields[smaller] = self.substituted(image, generator)

    def ball(self, member: fmpq_poly, bits: int) -> arb:
        """An enclosure of a nonzero member, with so many correct leading bits."""
        precision = bits + GUARD_BITS
        while True:
            with ctx.workprec(precision):
                value = arb_poly(member.numer().coeffs())(self._root.ball(precision)) / member.denom()
            if value.rel_accuracy_bits() >= bits:
                return value
            precision *= 2


def _unpickled(polynomial: Sequence[int], interval: Sequence[Any], images: list[tuple[Field, Any]]) -> Field:
    field = Field._known.get((tuple(polynomial), tuple(interval))) or Field.at(polynomial, *interval)
    for subfield, coefficients in images:
        field.subfields.setdefault(subfield, fmpq_poly(coefficients))
    return field


class _Root:
    """A simple irrational root, in a bracket that shrinks as more of its bits are asked for."""

    def __init__(self, polynomial: fmpz_poly, low: fmpq, high: fmpq) -> None:
        self._polynomial, self._bracket = polynomial, (low, high)
        self._rising = polynomial(low) < 0
        self._bits = _width_bits(low, high)

    def ball(self, bits: int) -> arb:
        """At the working precision, of width 2^−bits at most."""
        low, high = self._narrowed(bits)
        return arb(low).union(arb(high))

    def simplest_cell(self) -> tuple[int | Fraction, int | Fraction]:
        """A wide interval (n, n + 1) / 2ᵏ in which Descartes' rule finds this root alone."""
        level, bits = 0, 8
        while True:
            low, high = ((end * 2**level).floor() for end in self._narrowed(level + bits))
            if low != high:
                bits *= 2
                continue
            cell = fmpq(low, 2**level), fmpq(low + 1, 2**level)
            if sign_variations(self._polynomial, *cell) == 1:
                return python_rational(cell[0]), python_rational(cell[1])
            level += 1 + level // 4

    def _narrowed(self, bits: int) -> tuple[fmpq, fmpq]:
        """Newton's method proposes, and signs confirm. The gain that is tried doubles with each success."""
        gain = max(self._bits, 4)
        while self._bits < bits:
            low, high = self._bracket
            middle = (low + high) / 2
            if bracket := self._newton(middle, min(self._bits + gain, bits) + 2):
                gain *= 2
            else:
                bracket = (middle, high) if self._is_below(middle) else (low, middle)
                gain = max(gain // 2, 4)
            self._bracket, self._bits = bracket, _width_bits(*bracket)
        return self._bracket

    def _newton(self, start: fmpq, bits: int) -> tuple[fmpq, fmpq] | None:
        with ctx.workprec(2 * abs(bits) + self._polynomial.height_bits() + GUARD_BITS):
            x, polynomial = arb(start), arb_poly(self._polynomial.coeffs())
            moved = x - polynomial(x) / polynomial.derivative()(x)
        if not moved.is_finite():
            return None
        unit = fmpq(2) ** -bits
        centre = (dyadic(moved.mid()) / unit).floor()
        low, high = max((centre - 1) * unit, self._bracket[0]), min((centre + 2) * unit, self._bracket[1])
        return (low, high) if low < high and self._is_below(low) and not self._is_below(high) else None

    def _is_below(self, x: fmpq) -> bool:
        precision = x.height_bits() + GUARD_BITS
        while True:
            with ctx.workprec(precision):
                value = arb_poly(self._polynomial.coeffs())(arb(x))
            if not value.contains(0):
                return bool((value < 0) == self._rising)
            precision *= 2


def _width_bits(low: fmpq, high: fmpq) -> int:
    """A k with high − low ≤ 2^−k."""
    width = high - low
    return int(width.q.bit_length() - width.p.bit_length()) - 1


def sign_variations(polynomial: Any, low: fmpq, high: fmpq) -> int:
    """Descartes' bound on the roots strictly between two numbers. If it is 0 or 1, it is their number."""
    on_unit_interval = fmpq_poly(polynomial)(fmpq_poly([low, high - low])).numer()
    on_half_line = fmpz_poly(on_unit_interval.coeffs()[::-1])(fmpz_poly([1, 1]))
    signs = [value > 0 for value in on_half_line.coeffs() if value]
    return sum(first != second for first, second in zip(signs, signs[1:]))


def normalised(polynomial: fmpz_poly) -> fmpz_poly:
    """With coprime coefficients, of which the leading one is positive."""
    sign = 1 if polynomial.leading_coefficient() > 0 else -1
    return polynomial // (sign * polynomial.content())


def dyadic(exact: arb) -> fmpq:
    """The value of a ball of radius 0."""
    mantissa, exponent = exact.man_exp()
    return mantissa * fmpq(2) ** int(exponent)


def python_rational(value: fmpq) -> int | Fraction:
    return int(value.p) if value.q == 1 else Fraction(int(value.p), int(value.q))
