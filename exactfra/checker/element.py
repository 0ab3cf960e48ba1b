"""A real number p(θ), for a rational polynomial p and a root θ of f (section 9).

f is not known to be irreducible. So a remainder of 0 proves a number zero, and only an enclosure proves that
it is not. Every comparison and truth test here is true of the real number, or raises ``Invalid``.
"""

from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from math import gcd, lcm
from operator import mul
from typing import NamedTuple

from .arithmetic import Number, written
from .polynomial import (
    MAX_INTERVAL_BITS,
    MAX_POLYNOMIAL_BITS,
    Interval,
    RealRoot,
    interval_length,
    isolates,
    length,
    plus,
    product,
    remainder,
)
from .syntax import Invalid, approximately, require

FIRST_BITS = 128
BITS_ALLOWED, BITS_PER_BIT = 16_384, 4  # the limit on refinement; the second is per bit of a coefficient
SHOWN_BITS = 48  # enough for the digits of a message


class Root(NamedTuple):
    """The only root of a polynomial in an interval. The constant term comes first."""

    polynomial: tuple[int, ...]
    interval: Interval

    def __str__(self) -> str:
        coefficients = ", ".join(map(written, self.polynomial))
        listed = f"coefficients {coefficients}, the constant first"
        shown = listed if len(coefficients) <= 60 else "long coefficients"
        degree = len(self.polynomial) - 1
        return f"{approximately(self.interval[0])}, a root of a polynomial of degree {degree} with {shown}"


class Element:
    """``coefficients`` at θ, over ``divisor``. A product is reduced by f only when it is used or tested.

    So a sum of products costs one reduction.
    """

    __slots__ = ("coefficients", "divisor", "known_sign", "reduced", "theta")
    denominator = 1  # to the code for vectors, an element is its own numerator

    def __init__(self, theta: RealRoot, coefficients: list[int], divisor: int = 1) -> None:
        self.theta, self.coefficients, self.divisor = theta, coefficients, divisor
        self.reduced = False
        self.known_sign: int | None = None

    @property
    def numerator(self) -> "Element":
        return self

    def reduce(self) -> "Element":
        """Write the same number with the least degree and divisor."""
        if not self.reduced:
            rest, up = remainder(self.coefficients, self.theta.f)
            down = gcd(self.divisor * up, *rest)
            self.coefficients, self.divisor = [a // down for a in rest], self.divisor * up // down
            self.reduced = True
        return self

    def __add__(self, other: Number) -> "Element":
        if not isinstance(other, Element):
            if not other:
                return self
            other = Element(self.theta, [other.numerator], other.denominator)
        unit = lcm(self.divisor, other.divisor)
        total = plus(self.coefficients, other.coefficients, unit // self.divisor, unit // other.divisor)
        return Element(self.theta, total, unit)

    def __mul__(self, other: Number) -> Number:
        if isinstance(other, Element):
            coefficients = product(self.reduce().coefficients, other.reduce().coefficients)
            return Element(self.theta, coefficients, self.divisor * other.divisor)
        if other in (0, 1):
            return self if other else 0
        coefficients = [other.numerator * a for a in self.coefficients]
        return Element(self.theta, coefficients, self.divisor * other.denominator)

    __radd__ = __add__
    __rmul__ = __mul__

    def __neg__(self) -> "Element":
        return Element(self.theta, [-a for a in self.coefficients], self.divisor)

    def __sub__(self, other: Number) -> "Element":
        return self + -other

    def __rsub__(self, other: Number) -> "Element":
        return -self + other

    def powers(self) -> Iterator["Element"]:
        """The first power, the second, and so on. They can be far longer than the file."""
        power = self.reduce()
        for k in count(1):
            most = MAX_POLYNOMIAL_BITS // max(k, len(self.theta.f) - 1)
            detail = f"power {k} of a number is beyond the limit of {most} bits"
            require(length([*power.coefficients, power.divisor]) <= most, "precision", detail)
            yield power
            numerators = product(power.coefficients, self.coefficients)
            power = Element(self.theta, numerators, power.divisor * self.divisor).reduce()

    def _enclosures(self) -> Iterator[tuple[int, int, int]]:
        """Ever closer bounds on the number, over a denominator. The limit ends them with a refusal."""
        limit = BITS_ALLOWED + BITS_PER_BIT * (length(self.coefficients) + length(self.theta.f))
        bits = FIRST_BITS
        while bits < 2 * limit:
            low, high = self.theta.enclose(self.coefficients, bits)
            yield low, high, self.divisor << bits
            bits *= 2
        detail = f"a number is undecided at the limit of {bits // 2} bits; the polynomial may be reducible"
        raise Invalid("precision", detail)

    def sign(self) -> int:
        if self.known_sign is None:
            if self.reduce().coefficients:
                positives = (low > 0 for low, high, _ in self._enclosures() if low > 0 or high < 0)
                self.known_sign = 1 if next(positives) else -1
            else:
                self.known_sign = 0
        return self.known_sign

    def __bool__(self) -> bool:
        return self.sign() != 0

    def __eq__(self, other: object) -> bool:
        return isinstance(other, int | Fraction | Element) and not self - other

    def __lt__(self, other: Number) -> bool:
        return (self - other).sign() < 0

    def __le__(self, other: Number) -> bool:
        return (self - other).sign() <= 0

    def __gt__(self, other: Number) -> bool:
        return (self - other).sign() > 0

    def __ge__(self, other: Number) -> bool:
        return (self - other).sign() >= 0

    def _intervals(self) -> Iterator[Interval]:
        """Ever narrower intervals around a nonzero number, with ends no longer than they need be."""
        wanted = SHOWN_BITS
        for low, high, unit in self._enclosures():
            while (high - low) << wanted < abs(low):
                size = Fraction(2) ** (low.bit_length() - unit.bit_length() - wanted)
                yield (low // (unit * size) - 1) * size, (high // (unit * size) + 1) * size
                wanted *= 2

    def __str__(self) -> str:
        return approximately(next(self._intervals())[0]) if self else "0"

    def identify(self) -> Root:
        """The number without its field. The polynomial is the minimal one if f is irreducible."""
        polynomial, intervals = self._annihilator(), self._intervals()
        most = MAX_INTERVAL_BITS // (len(polynomial) - 1)
        while interval_length(ends := next(intervals)) <= most:
            if isolates(polynomial, *ends):
                return Root(polynomial, ends)
        raise Invalid("precision", f"isolating the exact value is beyond the limit of {most} bits")

    def _annihilator(self) -> tuple[int, ...]:
        """In a field of degree d, the conjugates of a number of degree k each occur d / k times in a trace.

        So traces give its polynomial by Newton's identities, for one of the divisors k of d.
        """
        f, degree = self.theta.f, len(self.theta.f) - 1
        traces = [degree * f[-1] ** degree]  # of the powers of θ, times the d-th power of f's leading term
        for k in range(1, degree):
            earlier = sum(map(mul, f[degree - k + 1 : degree], traces[1:]))
            traces.append(-(k * f[degree - k] * f[-1] ** degree + earlier) // f[-1])
        powers, means = [Element(self.theta, [1])], []
        for k, power in zip(range(1, degree + 1), self.powers()):
            powers.append(power)
            means.append(Fraction(sum(map(mul, power.coefficients, traces)), power.divisor * traces[0]))
            if degree % k == 0:
                monic = [Fraction(1)]
                for j in range(1, k + 1):
                    monic.insert(0, Fraction(-k, j) * sum(map(mul, monic, means)))
                unit = lcm(*(a.denominator for a in monic))
                polynomial = tuple(int(a * unit) for a in monic)
                if not sum(map(mul, polynomial, powers)):
                    return polynomial
        raise AssertionError("by Cayley and Hamilton, k = d succeeds")


def simplest(x: Number) -> Number:
    """The same number, as a fraction if its remainder is a constant."""
    if isinstance(x, Element) and len(x.reduce().coefficients) <= 1:
        return Fraction(sum(x.coefficients), x.divisor)
    return x
