"""Integer polynomials, constant term first, and their real roots (section 9)."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise, zip_longest
from math import ceil, floor, gcd, lcm

from .syntax import require

Polynomial = Sequence[int]
Interval = tuple[Fraction, Fraction]

MAX_POLYNOMIAL_BITS = 1 << 22  # the degree times the bits of the longest coefficient
MAX_INTERVAL_BITS = 1 << 18  # the degree times the bits of the longest integer in the interval
MAX_WORK = 1 << 40  # on narrowing one root, in products of two bits: a few seconds
KARATSUBA_BITS = 1000  # below this, a product of two coefficients costs less than the bookkeeping


def length(p: Polynomial) -> int:
    """The number of bits of the longest coefficient."""
    return max(map(int.bit_length, p), default=0)


def interval_length(ends: Interval) -> int:
    return length([integer for end in ends for integer in end.as_integer_ratio()])


def plus(p: Polynomial, q: Polynomial, times_p: int = 1, times_q: int = 1) -> list[int]:
    return [times_p * a + times_q * b for a, b in zip_longest(p, q, fillvalue=0)]


def product(p: Polynomial, q: Polynomial) -> list[int]:
    total = [0] * (len(p) + len(q) - 1)
    half = max(len(p), len(q)) // 2
    if min(len(p), len(q)) <= max(half, 1) or min(length(p), length(q)) < KARATSUBA_BITS:
        for i, a in enumerate(p):
            for j, b in enumerate(q, i):
                total[j] += a * b
        return total
    low, high = product(p[:half], q[:half]), product(p[half:], q[half:])
    both = product(plus(p[:half], p[half:]), plus(q[:half], q[half:]))
    middle = plus(both, plus(low, high), 1, -1)
    for start, part in ((0, low), (half, middle), (2 * half, high)):
        for k, a in enumerate(part, start):
            total[k] += a
    return total


def remainder(p: Polynomial, f: Polynomial) -> tuple[list[int], int]:
    """The remainder of p by f, as numerators with no zero at the top, and their positive denominator."""
    rest, denominator = list(p), 1
    while rest and (len(rest) >= len(f) or not rest[-1]):
        top = rest.pop()
        if top:
            up = abs(f[-1]) // gcd(top, f[-1])
            shifted = [0] * (len(rest) + 1 - len(f)) + list(f[:-1])
            rest, denominator = plus(rest, shifted, up, -top * up // f[-1]), denominator * up
    return rest, denominator


def sign_at(f: Polynomial, x: Fraction) -> int:
    value, power = 0, 1
    for a in reversed(f):
        value, power = value * x.numerator + a * power, power * x.denominator
    return (value > 0) - (value < 0)


def isolates(f: Polynomial, low: Fraction, high: Fraction) -> bool:
    """Whether Descartes' rule shows that f has one root between the ends, a simple one, and none at them."""
    unit = lcm(low.denominator, high.denominator)
    numerator = [int(low * unit), int(high * unit)]
    moved: list[int] = []  # a positive multiple of (1 + x)^d f((low + high x) / (1 + x))
    binomials, power = [1], 1
    for a in reversed(f):
        moved = plus(product(moved, numerator), binomials, 1, a * power)
        binomials, power = product(binomials, [1, 1]), power * unit
    signs = [a > 0 for a in moved if a]
    variations = sum(left != right for left, right in pairwise(signs))
    return low < high and moved[0] != 0 and moved[-1] != 0 and variations == 1


def enclose(p: Polynomial, centre: int, radius: int, bits: int) -> tuple[int, int]:
    """Bounds on p(x) for all x within the radius of the centre. All four are in units of 2^-bits."""
    reach = ((abs(centre) + radius) >> bits) + 1  # at least |x|
    value = error = 0
    for a in reversed(p):
        error = error * reach + (abs(value) * radius >> bits) + 2  # each of two shifts loses under a unit
        value = (value * centre >> bits) + (a << bits)
    return value - error, value + error


class RealRoot:
    """The one root of f in an interval that isolates it. The interval narrows on demand."""

    def __init__(self, f: Polynomial, low: Fraction, high: Fraction) -> None:
        self.f, self.low, self.high = f, low, high
        self.sign_below = sign_at(f, low)
        self.work = 0
        self.centres: dict[int, int] = {}

    def enclose(self, p: Polynomial, bits: int) -> tuple[int, int]:
        """Bounds on p at the root, in units of 2^-bits."""
        if bits not in self.centres:
            while (self.high - self.low) * (1 << bits) > 1:
                if not self._newton_step():
                    self._bisect()
            self.centres[bits] = floor(self.low * (1 << bits)) + 1
        return enclose(p, self.centres[bits], 1, bits)

    def _spend(self, argument_bits: int, value_bits: int) -> None:
        """Count the work of one evaluation of f, before it is done. A short file could ask for any amount."""
        self.work += len(self.f) * argument_bits * (value_bits + length(self.f))
        require(self.work <= MAX_WORK, "precision", "narrowing the root is beyond the limit on work")

    def _bisect(self) -> None:
        middle = (self.low + self.high) * Fraction(1, 2)
        bits = length(middle.as_integer_ratio())
        self._spend(bits, len(self.f) * bits)
        sign = sign_at(self.f, middle)
        require(sign, "field", "the root is rational, so the polynomial is reducible")
        if sign == self.sign_below:
            self.low = middle
        else:
            self.high = middle

    def _newton_step(self) -> bool:
        """Halve the interval at least, if the mean value theorem can: root = x - f(x) / f'(somewhere)."""
        width = self.high - self.low
        known = max(width.denominator.bit_length() - width.numerator.bit_length(), 0)
        bits = 2 * known + len(self.f) * ceil(abs(self.low) + 1).bit_length() + 64
        self._spend(bits, bits)
        low, high = floor(self.low * (1 << bits)), ceil(self.high * (1 << bits))
        x = (low + high) // 2
        slopes = enclose([k * a for k, a in enumerate(self.f)][1:], x, high - x, bits)
        if min(slopes) <= 0 <= max(slopes):
            return False
        moves = [(value << bits) // slope for value in enclose(self.f, x, 0, bits) for slope in slopes]
        self.low = max(self.low, Fraction(x - max(moves) - 1, 1 << bits))
        self.high = min(self.high, Fraction(x - min(moves), 1 << bits))
        return 2 * (self.high - self.low) <= width
