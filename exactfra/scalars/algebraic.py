"""Real irrational numbers that are roots of integer polynomials, with exact arithmetic and order."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable
from fractions import Fraction
from functools import reduce
from typing import Any, Self

from flint import arb, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz

from ..errors import InputError
from .field import MAX_DEGREE, DegreeError, Field, dyadic, normalised, python_rational, sign_variations
from .joining import join, root_of

# Two numbers are first compared by enclosures of so many bits.
QUICK_BITS = 64


class Irrational:
    """The value at θ of `residue`, a polynomial that is not constant, in the field ℚ(θ).

    Numbers of different fields mix: the result lies in a field that holds both.
    """

    __slots__ = ("_ball", "field", "residue")
    field: Field
    residue: fmpq_poly
    _ball: arb | None

    def __init__(self, field: Field, residue: fmpq_poly) -> None:
        object.__setattr__(self, "field", field)
        object.__setattr__(self, "residue", residue)
        object.__setattr__(self, "_ball", None)

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("an exact number cannot be changed")

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpickled, (type(self), self.field, self.residue.numer().coeffs(), self.residue.denom())

    @classmethod
    def reduced(cls, field: Field, residue: fmpq_poly) -> Any:
        """The number with this residue, of a rational type if it is rational."""
        return cls(field, residue) if residue.degree() > 0 else cls._rational(residue[0])

    @staticmethod
    def _rational(value: fmpq) -> Any:
        raise NotImplementedError

    def coefficients(self) -> list[int | Fraction]:
        """Those of 1, θ, θ² …, where θ generates `field`."""
        return self.field.coefficients(self)

    def minimal_polynomial(self) -> tuple[int, ...]:
        """Its coprime integer coefficients, the constant term first."""
        field, columns = self.field, [self.residue]
        while len(columns) < field.degree:
            columns.append(columns[-1] * fmpq_poly([0, 1]) % field.modulus)
        power = fmpq_mat([[column[i] for i in range(field.degree)] for column in columns]).charpoly()
        return tuple(map(int, normalised((power // power.gcd(power.derivative())).numer()).coeffs()))

    def interval(self) -> tuple[int | Fraction, int | Fraction]:
        """Short rational bounds, between which the minimal polynomial has no other root."""
        return self.own_field().interval

    def own_field(self) -> Field:
        """The field whose generator is this number."""
        polynomial, bits = self.minimal_polynomial(), QUICK_BITS
        while sign_variations(list(polynomial), *self.bounds(bits)) > 1:
            bits *= 2
        return Field.at(polynomial, *self.bounds(bits))

    def enclosure(self, bits: int = QUICK_BITS) -> tuple[int | Fraction, int | Fraction]:
        """Rational bounds that agree in about so many leading bits."""
        low, high = self.bounds(bits)
        return python_rational(low), python_rational(high)

    def bounds(self, bits: int) -> tuple[fmpq, fmpq]:
        """`enclosure`, ready for computation."""
        ball = self.ball(bits + 2)
        mantissa, exponent = ball.mid().man_exp()
        unit = fmpq(2) ** int(mantissa.bit_length() + exponent - bits)
        below = (dyadic(ball.mid()) / unit).floor()
        return (below - 1) * unit, (below + 2) * unit

    def ball(self, bits: int) -> arb:
        """An enclosure with at least so many correct leading bits."""
        if self._ball is None or self._ball.rel_accuracy_bits() < bits:
            object.__setattr__(self, "_ball", self.field.ball(self.residue, bits))
        return self._ball

    def _operands(self, other: Any) -> tuple[Field, Any, Any] | None:
        """One field, and both numbers in a form that FLINT combines."""
        if isinstance(other, Irrational):
            if other.field is self.field:
                return self.field, self.residue, other.residue
            field = join(self.field, other.field)
            return field, field.written(self), field.written(other)
        if isinstance(other, int | fmpq | fmpz):
            return self.field, self.residue, other
        if isinstance(getattr(other, "denominator", None), int) and not hasattr(other, "is_Rational"):
            return self.field, self.residue, fmpq(int(other.numerator), int(other.denominator))
        return None

    def _inexact(self, operation: Callable[[Any, Any], Any], other: Any) -> Any:
        """With a float the result is a float, as it is for a Fraction."""
        return operation(float(self), other) if isinstance(other, float | complex) else NotImplemented

    def __add__(self, other: Any) -> Any:
        if (operands := self._operands(other)) is None:
            return self._inexact(operator.add, other)
        field, first, second = operands
        return self.reduced(field, first + second)

    def __sub__(self, other: Any) -> Any:
        if (operands := self._operands(other)) is None:
            return self._inexact(operator.sub, other)
        field, first, second = operands
        return self.reduced(field, first - second)

    def __mul__(self, other: Any) -> Any:
        if (operands := self._operands(other)) is None:
            return self._inexact(operator.mul, other)
        field, first, second = operands
        product = first * second
        return self.reduced(field, product if product.degree() < field.degree else product % field.modulus)

    def __truediv__(self, other: Any) -> Any:
        if (operands := self._operands(other)) is None:
            return self._inexact(operator.truediv, other)
        field, first, second = operands
        if isinstance(other, Irrational):
            return self.reduced(field, first * field.inverse(second) % field.modulus)
        return self.reduced(field, first / second)

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def __rtruediv__(self, other: Any) -> Any:
        return type(self)(self.field, self.field.inverse(self.residue)).__mul__(other)

    def __floordiv__(self, other: Any) -> int:
        return int(math.floor(self / other))

    def __pow__(self, exponent: int) -> Any:
        if not isinstance(exponent, int):
            return self._inexact(operator.pow, exponent)
        if exponent < 0:
            return (1 / self) ** -exponent
        if exponent == 0:
            return 1
        half = self ** (exponent // 2)
        return self * (half * half) if exponent % 2 else half * half

    def __neg__(self) -> Self:
        return type(self)(self.field, -self.residue)

    def __pos__(self) -> Self:
        return self

    def __abs__(self) -> Self:
        return self if self.ball(1) > 0 else -self

    def _sign_beside(self, other: Any) -> int | None:
        """That of self − other."""
        if isinstance(other, Irrational):
            first, second = self.ball(QUICK_BITS), other.ball(QUICK_BITS)
            if not first.overlaps(second):
                return 1 if first > second else -1
        elif isinstance(other, float):
            if not math.isfinite(other):
                return None if math.isnan(other) else -1 if other > 0 else 1
            other = Fraction(other)
        elif type(other) is int and other == 0:
            return 1 if self.ball(1) > 0 else -1
        difference = self.__sub__(other)
        return None if difference is NotImplemented else int(difference > 0) - int(difference < 0)

    def __lt__(self, other: Any) -> bool:
        return NotImplemented if (sign := self._sign_beside(other)) is None else sign < 0

    def __le__(self, other: Any) -> bool:
        return NotImplemented if (sign := self._sign_beside(other)) is None else sign <= 0

    def __gt__(self, other: Any) -> bool:
        return NotImplemented if (sign := self._sign_beside(other)) is None else sign > 0

    def __ge__(self, other: Any) -> bool:
        return NotImplemented if (sign := self._sign_beside(other)) is None else sign >= 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Irrational):
            return NotImplemented
        if other.field is self.field:
            return bool(self.residue == other.residue)
        return self._sign_beside(other) == 0

    def __hash__(self) -> int:
        return hash(self.floor_times(QUICK_BITS))  # the same in every field that holds the number

    def floor_times(self, exponent: int) -> int:
        """The floor of this number · 2^exponent."""
        mantissa, scale = self.ball(1).mid().man_exp()
        bits = max(int(mantissa.bit_length() + scale) + exponent, 0) + QUICK_BITS
        while True:
            low, high = ((end * fmpq(2) ** exponent).floor() for end in self.bounds(bits))
            if low == high:
                return int(low)
            bits *= 2

    def __floor__(self) -> int:
        return self.floor_times(0)

    def __ceil__(self) -> int:
        return self.floor_times(0) + 1

    def __trunc__(self) -> int:
        return self.floor_times(0) + (self < 0)

    __int__ = __trunc__

    def __round__(self, digits: int | None = None) -> int | Fraction:
        if digits is None:
            return (self.floor_times(1) + 1) // 2
        return round(self * Fraction(10) ** digits) / Fraction(10) ** digits

    def __float__(self) -> float:
        return float(self.ball(QUICK_BITS).mid())

    def __str__(self) -> str:
        from .notation import short

        return short(self)

    __repr__ = __str__


def _unpickled(kind: type[Irrational], field: Field, numerators: list[fmpz], denominator: fmpz) -> Irrational:
    return kind(field, fmpq_poly(numerators, denominator))


class Algebraic(Irrational):
    """An exact irrational number, such as √5 or a real root of x³ − x − 1.

    It is immutable, ordered and hashable, and mixes with `int` and `Fraction`; a rational result has one of
    those types. `float` and `sympy.sympify` convert it. `minimal_polynomial()` and `interval()` name it.
    Make one from an irrational SymPy number.

    >>> import sympy
    >>> golden = Algebraic((1 + sympy.sqrt(5)) / 2)
    >>> golden, golden * golden - golden, golden.minimal_polynomial(), golden.interval()
    ((1 + √5)/2, 1, (-1, -1, 1), (1, 2))
    """

    __slots__ = ()
    _rational = staticmethod(python_rational)

    def __init__(self, value: Any, residue: fmpq_poly | None = None) -> None:
        if residue is None:
            from .literals import exact

            number = exact(value, "Algebraic")
            if not isinstance(number, Irrational):
                raise InputError(f"Algebraic: {number} is rational; use it as an int or a Fraction")
            value, residue = number.field, number.residue
        super().__init__(value, residue)

    def _sympy_(self) -> Any:
        from .symbolic import to_sympy

        return to_sympy(self)

    def _latex(self, printer: Any) -> str:
        """For `sympy.latex`."""
        return str(printer.doprint(self._sympy_()))

    def _repr_latex_(self) -> str:
        from .notation import radicals

        written = radicals(self, latex=True) or rf"{self:.10f}\ldots"
        return f"${written}$"

    def __format__(self, specification: str) -> str:
        """Digits for a numeric format such as `.20f`, and else the text."""
        if specification[-1:] not in tuple("eEfFgG%"):
            return format(str(self), specification)
        from decimal import ROUND_HALF_EVEN, Decimal

        from .notation import in_decimal

        if "." not in specification:  # six places, as for a float; a Decimal would show all that it has
            specification = f"{specification[:-1]}.6{specification[-1]}"
        asked = int(specification[:-1].partition(".")[2] or 6) + math.floor(abs(self)).bit_length()
        return format(Decimal(in_decimal(self, ROUND_HALF_EVEN, asked + 20)), specification)


class FieldElement(Irrational):
    """An `Algebraic` ready for computation: its rational results are `int` or FLINT's `fmpq`."""

    __slots__ = ()

    @staticmethod
    def _rational(value: fmpq) -> Any:
        return int(value.p) if value.q == 1 else value


def common_field(numbers: Iterable[object]) -> Field | None:
    """A field that holds all these numbers; None if they are rational. May raise `DegreeError`."""
    fields = list(dict.fromkeys(number.field for number in numbers if isinstance(number, Irrational)))
    return reduce(join, sorted(fields, key=lambda field: -field.degree)) if fields else None


def positive_root(number: Any, order: int) -> Any:
    """The positive root of a positive number. Both are ready for computation."""
    irrational = isinstance(number, Irrational)
    polynomial = fmpq_poly(list(number.minimal_polynomial()) if irrational else [-number, 1])
    if order > MAX_DEGREE or polynomial.degree() * order > 4 * MAX_DEGREE:
        raise DegreeError

    def enclosure(bits: int) -> tuple[fmpq, fmpq]:
        with ctx.workprec(bits):
            ball = (number.ball(bits) if irrational else arb(number)).root(order)
        middle, radius = dyadic(ball.mid()), dyadic(ball.rad()) + dyadic(ball.mid()) / 2**bits
        return middle - radius, middle + radius

    return root_of(polynomial(fmpq_poly([0] * order + [1])), enclosure)
